import pytest

from tests.support.excel import Excel
from tests.support.made_up_windows import MadeUpWindows
from tests.support.windows import com_server


@pytest.fixture(scope="module")
def xlpy():
    with com_server() as server:
        yield server


@pytest.fixture
def windows(xlpy):
    return MadeUpWindows(xlpy)


@pytest.fixture
def excel(windows):
    return Excel(windows)
