"""The files that staff double-click, and the commands, under a real cmd.exe and registry."""

import shutil

import pytest

from tests.support.registers import DATA
from tests.wine.pc import SET_UP
from xlrel.workbooks import catalogue

DROP = "Drop a register here for a report.cmd"
POLICY = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"


@pytest.fixture
def download(pc, folder):
    """The set-up with only what it needs to choose a Python, so that it can install nothing."""
    for name in (
        SET_UP,
        "run.py",
        "xlrel/__init__.py",
        "xlrel/errors.py",
        "xlrel/_schema/__init__.py",
        "xlrel/_schema/findings.py",
        "xlrel/hosts/pythons.py",
    ):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(pc.download / name, folder / name)
    (folder / "xlrel/hosts/__init__.py").touch()
    return folder


def set_up_with(pc, download, code):
    """The set-up, with `code` run at the start of every Python. Its offer of winget is declined."""
    (download / "sitecustomize.py").write_text(code)
    variables = {"PYTHONPATH": pc.name_of(download)}
    return pc.double_click(download / SET_UP, variables=variables, keys=b"N\r\n")


def test_a_crash_is_not_taken_for_success(pc, download):
    crash = "import os, sys; 'setup' in sys.orig_argv and os._exit(-1073741819)"
    done = set_up_with(pc, download, crash)
    assert done.code == 1 and "not complete" in done.said and "is ready" not in done.said


@pytest.mark.parametrize(
    ("disguise", "words"),
    [
        ("import sysconfig; sysconfig.get_platform = lambda: 'win-arm64'", "ARM64"),
        (
            r"import sys; sys.base_prefix = r'C:\WindowsApps\PythonSoftwareFoundation.Python.3.12'",
            "Microsoft Store",
        ),
    ],
    ids=["ARM64", "Store"],
)
def test_an_unsuitable_python_is_passed_over_with_the_reason(pc, download, disguise, words):
    done = set_up_with(pc, download, disguise)
    assert done.code == 1 and words in done.said and "none was found" in done.said


def test_the_check_shortcut_finds_a_centrally_managed_defender_rule(pc):
    rules = "56a863a9-875e-4185-98a7-b882c64b5ce5=1|D4F940AB-401B-4EFC-AADC-AD5F3C50688A=1"
    assert pc.run("reg", "add", POLICY, "/v", "ASRRules", "/d", rules, "/f").code == 0
    try:
        said = pc.double_click(pc.templates / "Check xlrel.cmd").said
    finally:
        pc.run("reg", "delete", POLICY, "/f")
    assert said.count("PROBLEM") == 1 and "stops Office from starting other programs" in said


def test_the_report_shortcut_explains_itself_when_double_clicked(pc):
    said = pc.double_click(pc.templates / DROP).said
    assert "Drag a saved register onto this shortcut" in said and "usage" not in said


def test_the_report_shortcut_takes_several_files_with_awkward_names(pc, folder):
    files = [
        shutil.copy(DATA / "lots.csv", folder / "R & D (1) Иван!.csv"),
        shutil.copy(DATA / "tests.csv", folder / "-tests.csv"),
    ]
    said = pc.double_click(pc.templates / DROP, *files).said
    assert (folder / "R & D (1) Иван!-report.xlsx").exists() and "ACCEPT" in said, said


def test_the_report_shortcut_runs_no_part_of_a_name(pc, folder):
    book = shutil.copy(DATA / "register-format-1.xlsx", folder / "R&mkdir,ran,.xlsx")
    pc.double_click(pc.templates / DROP, book)
    assert not list(pc.templates.glob("*ran*"))


def test_the_commands_and_their_libraries_run(pc, folder):
    assert pc.run(pc.python, "-c", "import charset_normalizer, lxml.etree, pandas").code == 0
    example = catalogue.file_name("lot-register", True).replace(".xlsx", ".xlsm")
    for words in (
        ("demo", "."),
        ("assess", example),
        ("attach", "report.xlsx"),
    ):
        done = pc.xlrel(*words, folder=folder)
        assert done.code == 0, done.said
    assert (folder / "lot-register-example-report.xlsx").exists()
    assert (folder / "report-xlrel.xlsm").exists()
