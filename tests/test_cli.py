import errno
import hashlib
import json
import os
import re
import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.support.registers import SAMPLE, text_files, workbook
from xlrel import __version__, terminal
from xlrel.cli import main
from xlrel.register.assessment import assess
from xlrel.workbooks import catalogue

FILES = list(map(str, SAMPLE))


def cells(path, sheet):
    return [cell for row in openpyxl.load_workbook(path)[sheet].iter_rows() for cell in row]


def words(path, sheet):
    return "\n".join(str(cell.value) for cell in cells(path, sheet) if cell.value is not None)


def test_json_has_the_promised_keys_and_writes_no_report(capsys):
    assert main(["assess", *FILES, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    counts = {"tested", "failures", "lower_bound", "verdict"}
    assert counts | {"lot", "size", "remaining", "more_tests"} <= printed["lots"][0].keys()
    assert counts | {"lots"} <= printed["groups"][0].keys()
    assert os.listdir() == []


def test_the_summary_and_the_report(capsys):
    assert main(["assess", *FILES]) == 0
    printed = capsys.readouterr().out
    assert "B-008 NOT READY REJECT 20 6 58.1% 95% 260" in " ".join(printed.split())
    summary, trace = (words("lots-report.xlsx", sheet) for sheet in ("Summary", "Trace"))
    for text in (printed, summary, words("lots-report.xlsx", "Groups")):
        assert "WEAK EVIDENCE" in text
    assert "save 39 tests" in summary and "Signature" in summary
    assert __version__ in trace and hashlib.sha256(SAMPLE[1].read_bytes()).hexdigest() in trace


def test_users_text_stays_text_in_the_report():
    names = ["=1+1", "+cmd|x", "<r>a&b</r>", "{=A1}", "http://localhost/x"]
    (path,) = text_files(
        "\n".join(["Lot,Product,Made,Tested,Failures", *(f"{n},=2,2025-01-01,5,0" for n in names)])
    )
    assert (
        main(
            ["assess", str(path), "--out", "r.xlsx", "--reliability", "90%", "--confidence", "0,9"]
        )
        == 0
    )
    for sheet in openpyxl.load_workbook("r.xlsx").sheetnames:
        assert all(c.data_type != "f" and not c.hyperlink for c in cells("r.xlsx", sheet))
    assert set(names) <= set(words("r.xlsx", "Lots").splitlines())


def test_a_long_register_keeps_its_summary_to_one_page():
    rows = [[f"L{n}", 30, 15 * (n == 99), 0.9, 0.9] for n in range(100)]
    book = workbook(Lots=[["Lot", "Tested", "Failures", "Required", "Confidence"], *rows])
    assert main(["assess", str(book), "--out", "r.xlsx"]) == 0
    assert "L99\nNOT READY\nREJECT" in words("r.xlsx", "Summary")
    assert openpyxl.load_workbook("r.xlsx")["Summary"].max_row < 40


def test_nothing_is_overwritten_unasked(capsys):
    Path("lots-report.xlsx").write_text("mine")
    assert main(["assess", *FILES]) == 0
    assert main(["assess", *FILES, "--out", "lots-report.xlsx"]) == 2
    assert main(["new", "planner", "lots-report.xlsx"]) == 2
    assert "--force" in capsys.readouterr().err
    assert Path("lots-report.xlsx").read_text() == "mine" and Path("lots-report-2.xlsx").exists()
    assert main(["assess", *FILES, "--out", "lots-report.xlsx", "--force"]) == 0


def test_an_input_is_never_changed_even_by_force(capsys):
    shutil.copy(catalogue.folder() / "lot-register-example.xlsx", "mine.xlsx")
    assert main(["assess", "mine.xlsx", "--out", "./mine.xlsx", "--force"]) == 2
    assert "never changed" in capsys.readouterr().err


@pytest.mark.parametrize("how", ["lock file", "sharing violation"])
def test_a_report_that_is_open_gives_a_plain_message_and_survives(how, monkeypatch, capsys):
    def refuse(*_):
        raise PermissionError

    Path("r.xlsx").write_text("signed")
    if how == "lock file":
        Path("~$r.xlsx").touch()
    else:
        monkeypatch.setattr(os, "replace", refuse)
    assert main(["assess", *FILES, "--out", "r.xlsx", "--force"]) == 2
    assert "is open in a spreadsheet program" in capsys.readouterr().err
    assert Path("r.xlsx").read_text() == "signed" and not list(Path().glob("*.part"))


@pytest.mark.parametrize(
    ("arguments", "broken"),
    [
        (["new", "planner", "plan.xlsx"], "os.fsync"),
        (["new", "planner", "plan.xlsm"], "pathlib.Path.write_bytes"),
        (["assess", *FILES], "os.fsync"),
    ],
)
def test_a_full_disk_is_called_that(arguments, broken, monkeypatch, capsys):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(broken, refuse)
    assert main(arguments) == 2
    assert "the disk is full" in capsys.readouterr().err and os.listdir() == []


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["assess", *FILES, "--confidence", "95"], "--confidence is"),
        (["assess", *FILES, "--out", "r.pdf"], "must end in .xlsx"),
        (["new", "planner", "plan.csv"], "must end in .xlsx or .xlsm"),
        (["new", "planner", f"{FILES[0]}/plan.xlsx"], "a file has the name of its folder"),
        (["attach", FILES[0]], "not an .xlsx or .xlsm"),
    ],
)
def test_bad_input_exits_with_2(arguments, said, capsys):
    assert main(arguments) == 2
    assert said in capsys.readouterr().err


def test_the_demo(capsys):
    assert main(["demo", "show"]) == 0
    first, _, later = (
        capsys.readouterr().out.partition("Open these first")[2].partition("Then open")
    )
    assert "report.xlsx" in first and "plain-register" in first and "lot-register" not in first
    assert all(Path("show", name).exists() for name in re.findall(r"\S+\w\.xls.", first + later))
    assert "RELEASED" in words("show/certificate.xlsx", "Certificate")
    with_macros = catalogue.TEMPLATES.keys() - {catalogue.MACRO_FREE}
    assert len(os.listdir("show")) == len(catalogue.TEMPLATES) + len(with_macros) + 3
    lots = assess([Path("show/lot-register-example.xlsm")]).as_json()["lots"]
    assert {"ACCEPT", "TEST MORE", "REJECT"} <= {lot["verdict"] for lot in lots}
    assert main(["demo", "show"]) == 2


def test_an_empty_register_is_explained(capsys):
    assert main(["new", "lot-register", "empty.xlsx"]) == 0
    assert main(["assess", "empty.xlsx"]) == 2
    assert "no lots in empty.xlsx" in capsys.readouterr().err


def test_only_a_long_run_shows_progress(capsys):
    assess(SAMPLE, progress=terminal.Progress(patience=3600))
    assert capsys.readouterr().err == ""
    assess(SAMPLE, progress=terminal.Progress(patience=0))
    assert capsys.readouterr().err.startswith("Reading lots.csv")
