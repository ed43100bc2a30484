import pytest

from tests.support import windows


@pytest.fixture(scope="module")
def xlpy():
    with windows.com_server() as server:
        yield server
