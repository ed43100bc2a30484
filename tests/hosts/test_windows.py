"""Install, uninstall and doctor on a made-up Windows PC in a scratch folder."""

import dataclasses
import re
import sys
from importlib import metadata
from pathlib import Path

import pytest

import run
from tests.support.contents import files
from xlrel import FileError
from xlrel.hosts import doctor, pythons, setup
from xlrel.hosts.excel import diagnosis, installing, package
from xlrel.hosts.machine import Machine
from xlrel.workbooks import catalogue

CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
OTHER_RULE = "56a863a9-875e-4185-98a7-b882c64b5ce5"


@pytest.fixture
def pc(tmp_path, monkeypatch):
    monkeypatch.setattr(catalogue, "TEMPLATES", {"planner": "one is enough here"})
    python = tmp_path / "AppData/Local/xlrel/Scripts/python.exe"
    python.parent.mkdir(parents=True)
    python.touch()
    for bits in (32, 64):
        (python.parents[1] / f"xlwings{bits}-{doctor.XLWINGS}.dll").touch()
    return Machine("win32", tmp_path, tmp_path / "AppData/Roaming", python, None, lambda *_: None)


def problems(checks):
    return "\n".join(check.finding for check in checks if check.remedy)


def test_install_twice_and_uninstall_twice(pc):
    before = files(pc.home)
    for _ in range(2):
        list(setup.install(pc))
    assert installing.settings_file(pc).read_bytes() == (
        f'"INTERPRETER_WIN","{pc.python}"\r\n"ADD_WORKBOOK_TO_PYTHONPATH","false"\r\n'
        '"PYTHONPATH","*none*"\r\n'.encode()
    )
    assert (pc.home / "Documents/xlrel templates/planner-example.xlsm").exists()
    assert problems(diagnosis.diagnose(pc)) == ""
    assert setup.uninstall(pc) == ["The formulas are removed from Excel."]
    assert setup.uninstall(pc) == ["Nothing was installed."]
    assert files(pc.home) == before


def test_the_users_own_files_survive(pc):
    settings = installing.settings_file(pc)
    settings.parent.mkdir()
    settings.write_bytes(b'"SHOW CONSOLE","True"\r\n')
    list(setup.install(pc))
    assert installing.read_settings(pc)["SHOW CONSOLE"] == "True"
    filled_in = pc.documents / "xlrel templates/planner.xlsm"
    filled_in.write_text("a week of work")
    assert any("Kept" in line for line in setup.install(pc))
    assert any("Kept" in line for line in setup.uninstall(pc))
    assert filled_in.read_text() == "a week of work"
    assert settings.read_bytes() == b'"SHOW CONSOLE","True"\r\n'


def test_templates_follow_a_moved_documents_folder(pc):
    moved = dataclasses.replace(pc, registry=lambda *_: str(pc.home / "OneDrive"))
    list(setup.install(moved))
    assert (pc.home / "OneDrive/xlrel templates/Check xlrel.cmd").exists()


def test_a_name_outside_the_code_page_is_left_to_windows_or_refused(pc, monkeypatch):
    monkeypatch.setattr(installing.locale, "getencoding", lambda: "cp1252")
    home = pc.home / "Иван"
    ivans = dataclasses.replace(pc, home=home, python=home / "xlrel/python.exe")
    list(setup.install(ivans))
    assert installing.read_settings(ivans)["INTERPRETER_WIN"].startswith("%USERPROFILE%")
    assert installing.interpreter(ivans) == ivans.python
    with pytest.raises(FileError, match="Set up xlrel"):
        list(setup.install(dataclasses.replace(ivans, python=Path("/Программы/python.exe"))))


@pytest.mark.parametrize(
    ("platform", "prefix", "words"),
    [
        ("win-amd64", r"C:\Program Files\Python312", ""),
        ("win-amd64", r"C:\WindowsApps\PythonSoftwareFoundation.Python.3.12_x64", "Store"),
        ("win-arm64", r"C:\Python312-arm64", "ARM64"),
        ("win32", r"C:\Python312-32", "32-bit"),
    ],
)
def test_which_pythons_are_passed_over(monkeypatch, capsys, platform, prefix, words):
    monkeypatch.setattr(pythons.sysconfig, "get_platform", lambda: platform)
    monkeypatch.setattr(sys, "base_prefix", prefix)
    assert run.main("suits") == bool(words) and words in capsys.readouterr().out


def dll(pc):
    return next(pc.python.parents[1].glob("xlwings64*"))


@pytest.mark.parametrize(
    ("mishap", "words"),
    [
        (lambda pc: installing.settings_file(pc).unlink(), "no Python interpreter set"),
        (lambda pc: pc.python.unlink(), "which is gone"),
        (lambda pc: dll(pc).unlink(), "antivirus"),
        (lambda pc: dll(pc).rename(dll(pc).with_name("xlwings64-0.1.0.dll")), "another version"),
        (lambda pc: installing.add_in_file(pc).write_text("broken"), "add-in is missing"),
        (lambda pc: (pc.home / diagnosis._STORE_OFFICE).mkdir(parents=True), "Microsoft Store"),
    ],
)
def test_doctor_finds_each_mishap(pc, mishap, words):
    list(setup.install(pc))
    mishap(pc)
    assert words in problems(diagnosis.diagnose(pc))


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        (CHILD_PROCESSES, "1", "starting other programs"),
        (CHILD_PROCESSES, "2", ""),
        ("ASRRules", f"{CHILD_PROCESSES.upper()}=6|{OTHER_RULE}=0", "starting other programs"),
        ("ASRRules", f"{OTHER_RULE}=1|{CHILD_PROCESSES}=2", ""),
        ("VBAWarnings", "4", "unsigned macros"),
    ],
)
def test_doctor_reads_policies(pc, name, value, words):
    list(setup.install(pc))
    managed = dataclasses.replace(pc, registry=lambda _, asked: value if asked == name else None)
    found = problems(diagnosis.diagnose(managed))
    assert words in found and bool(found) == bool(words)


def test_doctor_examines_a_workbook(monkeypatch):
    book = Path("plan.xlsm")
    book.write_bytes(package.attach("plan.xlsx", catalogue.packaged("planner", False))[0])
    assert problems(diagnosis.diagnose_workbook(book)) == ""
    Path("plan.xlsm:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3")
    monkeypatch.setattr(package.vba, "__version__", "99.0")
    found = problems(diagnosis.diagnose_workbook(book))
    assert "another version" in found and "from the internet" in found


def test_doctor_starts_python_for_real(tmp_path):
    machine = Machine("linux", tmp_path, tmp_path, Path(sys.executable), None)
    assert problems(doctor.diagnose(machine, None, [])).startswith("Neither LibreOffice nor Excel")
    gone = dataclasses.replace(machine, python=tmp_path / "python")
    assert problems(doctor.diagnose(gone, None, [])).startswith("Python does not start")


def test_the_pin_is_the_version_that_doctor_expects():
    assert metadata.version("xlwings") == doctor.XLWINGS
    assert f'"xlwings=={doctor.XLWINGS}"' in (run.ROOT / "pyproject.toml").read_text()


def test_the_set_up_installs_a_private_copy_and_then_checks_it(tmp_path, monkeypatch):
    steps = []
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    monkeypatch.setattr(run, "prepared", lambda *given: steps.append(given) or "python")
    monkeypatch.setattr(run.subprocess, "call", lambda words: steps.append(words[-1]) or 0)
    assert run.main("setup") == 0
    assert steps == [(tmp_path / "xlrel", str(run.ROOT)), "install", "doctor"]


def test_the_file_to_double_click_has_every_label_it_jumps_to():
    script = (run.ROOT / "Set up xlrel.cmd").read_bytes().decode("ascii")
    assert script.count("\n") == script.count("\r\n")
    assert set(re.findall(r"(?:goto |call :)(\w+)", script)) == set(
        re.findall(r"(?m)^:(\w+)", script)
    )
