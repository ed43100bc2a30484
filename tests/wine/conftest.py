import shutil

import pytest

from tests.wine.pc import PC, lacking, work_folder


@pytest.fixture(scope="session")
def work():
    if reason := lacking():
        pytest.skip(f"Windows under Wine {reason}")
    return work_folder()


@pytest.fixture(scope="session")
def pc(work):
    """A PC on which the set-up has been double-clicked."""
    with PC(work, "anna").switched_on() as running:
        yield running.set_up()


@pytest.fixture(scope="module")
def ivans_pc(work, pc):
    """The same, for a user whose name is outside the code page."""
    with PC(work, "Иван").switched_on() as running:
        running.take_libraries_of(pc)
        yield running.set_up()


@pytest.fixture
def folder(pc, tmp_path):
    """An empty folder on the PC."""
    path = pc.home / "Documents" / tmp_path.name
    shutil.rmtree(path, ignore_errors=True)
    path.mkdir()
    return path
