import os

import pytest

from tests.support.calc import Calc, uno_python
from xlrel.hosts.libreoffice import profile
from xlrel.hosts.machine import Machine


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("XLREL_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"A skip is a failure here: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def libreoffice():
    if uno_python() is None:
        pytest.skip("needs LibreOffice Calc with its Python bindings (see docs/development.md)")


@pytest.fixture(scope="session")
def calc(libreoffice, tmp_path_factory):
    """Real Calc, with xlrel installed in a scratch profile."""
    folder = tmp_path_factory.mktemp("profile")
    profile.install(Machine.this(), folder)
    with Calc(folder) as running:
        yield running


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
