"""`xlrel upgrade` keeps every lot's method and verdict, and loses no cell."""

import datetime
import os
import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

from tests.support.registers import DATA, LOTS, SAMPLE, TESTS, text_files, workbook
from tests.support.upgrading import DEFAULTS, NEW, column, said, upgraded
from xlrel.cells import files
from xlrel.cli import main
from xlrel.errors import InputError
from xlrel.hosts.excel import package
from xlrel.register.assessment import assess
from xlrel.workbooks import upgrade
from xlrel.workbooks.upgrade.kept import _pages

FORMAT_1 = DATA / "register-format-1.xlsx"


def test_format_1_keeps_its_methods_verdicts_and_settings():
    new = upgraded(FORMAT_1)
    assert said(NEW) == said(FORMAT_1) and new.keys() == set(_pages())
    settings = assess([NEW]).settings
    assert settings == assess([FORMAT_1]).settings
    assert (settings.method, settings.pooling_floor) == ("Classical", None)
    assert "Valves stuck" in column(new["Tests"], "Note")


def test_what_a_user_added_to_our_register_is_kept():
    book = openpyxl.load_workbook(FORMAT_1, data_only=True)
    top = next(cell.row for cell in book["Lots"]["A"] if cell.value == "Lot")
    book["Lots"].cell(top, 10, "Shelf")
    book["Lots"].cell(top + 1, 10, "B4")
    book["Results"]["R9"] = "ask Maria"
    book["Start here"]["A40"] = "Kept by Maria"
    book.create_sheet("Certificate").append(["Our own form"])
    book.save("mine.xlsx")
    new = upgraded("mine.xlsx")
    assert column(new["Lots"], "Shelf")[:2] == ["B4", ""]
    assert new["Old Results"].rows[8][17] == "ask Maria"
    assert new["Old Start here"].rows[39][0] == "Kept by Maria"
    assert new["Old Certificate"].rows == [["Our own form"]]


def test_several_files_with_stored_results_of_their_own():
    new = upgraded(*SAMPLE)
    assert said(NEW) == said(*SAMPLE)
    assert column(new["Lots"], "Verdict") == [lot["verdict"] for lot in said(*SAMPLE)[0]]
    assert not any("D-550" in row for grid in new.values() for row in grid.rows)


LOG = """Incoming inspection 2026;;;;;
Batch;Sample #;Test date;Outcome;Inspector;Remarks
007;1;25.01.2026;OK;=Ann;"=1+1"
007;2;25.01.2026;NOK;Bob;seal leaks
007;1;26.01.2026;OK;Bob;
B 2;1;26.01.2026;OK;Ann;
Checked by: Maria;;;;;
"""


def test_a_users_own_log_loses_no_cell():
    (path,) = text_files(LOG)
    new = upgraded(path, *DEFAULTS)
    assert said(NEW) == said(path, reliability=0.9, confidence=0.9)
    tests = new["Tests"]
    assert column(tests, "Lot") == ["007", "007", "007", "B 2"]
    assert column(tests, "Result") == ["Pass", "Fail", "Pass", "Pass"]
    assert column(tests, "Date")[0] == datetime.date(2026, 1, 25)
    assert column(tests, "Note")[:2] == ["=1+1", "seal leaks"]
    assert column(tests, "Inspector")[0] == "=Ann" and column(tests, "Serial") == [""] * 4
    assert column(tests, "Sample # (ignored)") == ["1", "2", "1", "1"]
    assert new["Old file1"].rows == files.read(path).grids[0].rows


def test_upgrading_again_adds_nothing():
    first = upgraded(*text_files(LOG), *DEFAULTS)
    second = upgraded(NEW, out=Path("again.xlsx"))
    assert list(first) == list(second)
    assert all(first[name].rows == second[name].rows for name in first)


def test_answers_are_not_needed_again():
    path = workbook(
        Log=[["Lot", "Tested", "Duds", "Failures"], ["A", 30, 1, 9]],
        Copy=[["Lot", "Tested", "Failures"], ["A", 30, 1]],
        Columns=[["Name", "Read as"], ["Failures", "Ignore"]],
    )
    new = upgraded(path, *DEFAULTS, "--column", "Duds=Failures", "--ignore", "Copy")
    assert [(lot["tested"], lot["failures"]) for lot in said(NEW)[0]] == [(30, 1)]
    assert column(new["Tests"], "Old Failures (ignored)") == [9]
    assert new["Copy"].rows[1] == ["A", 30, 1] and new["Old Columns"].rows[1][0] == "Failures"


def test_a_harmless_column_is_still_watched():
    text = "Lot,Date,Tested,Failures,Critical defects\nA,2026-01-05,20,0,0\nA,2026-01-06,9,0,0"
    upgraded(*text_files(text), *DEFAULTS)
    book = openpyxl.load_workbook(NEW, data_only=True)
    title = next(c for row in book["Tests"].rows for c in row if c.value == "Critical defects")
    title.offset(1).value = 2
    book.save(NEW)
    with pytest.raises(InputError, match="Critical defects"):
        assess([NEW])


def test_rows_that_only_an_extra_column_tells_apart_both_count():
    text = "Lot,Date,Tested,Failures,Shift\nA,2026-01-05,11,0,early\nA,2026-01-05,11,0,late"
    new = upgraded(*text_files(text), *DEFAULTS)
    assert column(new["Tests"], "Note") == ["", ""]
    assert column(new["Lots"], "Verdict") == ["ACCEPT"]


def test_a_date_that_reads_two_ways_is_not_settled_by_a_guess():
    text = "Lot,Made,Date,Tested,Failures\nA,01/02/2025,03/04/2026,5,0\nB,,25/04/2026,5,0"
    new = upgraded(*text_files(text), *DEFAULTS)
    assert column(new["Lots"], "Made") == ["01/02/2025", ""]
    assert column(new["Tests"], "Date")[0] == datetime.date(2026, 4, 3)


EVERY_METHOD = {
    "Lots": [
        ["Lot", "Method", "Prior", "Good reliability", "Lower limit", "Mission hours", "Size"],
        ["S", "Sequential", None, 0.99],
        ["B", None, "40 tested, 1 failed"],
        ["M", "Measured", None, None, 5],
        ["T", "Timed", None, None, None, 10],
        ["F", "Finite lot", None, None, None, None, 40],
        ["U"],
    ],
    "Tests": [
        ["Lot", "Result", "Tested", "Failures", "Value", "Hours"],
        ["S", None, 30, 0],
        ["B", "Pass", 4, 0],
        ["S", "Fail"],
        *(["M", None, None, None, value] for value in (8.1, 7.9, 8.2, 8.0, 8.05)),
        ["T", None, None, 1, None, 900],
        ["F", None, 18, 1],
    ],
}


def test_every_method_comes_through():
    path = workbook(**EVERY_METHOD)
    new = upgraded(path, *DEFAULTS)
    assert said(NEW) == said(path, reliability=0.9, confidence=0.9)
    assert column(new["Lots"], "Prior")[1] == "40 tested, 1 failed" and new.keys() == set(_pages())


def marked_up():
    rows = [["Lot", "Tested", "Failures", "Note"], ["A", 9, 0, "=B2*3"], ["A", 5, 5]]
    book = openpyxl.load_workbook(path := workbook(Log=rows))
    book["Log"]["B2"].comment = Comment("two lines\nof comment", "Maria")
    for cell in book["Log"][3]:
        cell.font = Font(strike=True)
    book.save(path)
    return path


SKIP_STRUCK = ("--ignore", "struck rows")


def test_comments_struck_rows_and_formulas_without_a_value_are_kept():
    new = upgraded(marked_up(), *DEFAULTS, *SKIP_STRUCK)
    assert new["Old comments"].rows[1][1:] == ["B2", "A", "two lines\nof comment"]
    assert new["Old Log"].struck == {(2, 0), (2, 1), (2, 2)}
    assert new["Old Log"].rows[1][3] == "=B2*3" and column(new["Tests"], "Tested") == [9]


@pytest.mark.parametrize("suffix", [".xls", ".ods"])
def test_comments_in_other_formats(calc, tmp_path, suffix):
    calc.open(marked_up())
    new = upgraded(calc.save(tmp_path / f"saved{suffix}"), *DEFAULTS, *SKIP_STRUCK)
    assert new["Old comments"].rows[1][1:] == ["B2", "A", "two lines\nof comment"]


def test_the_new_workbook_is_live_in_calc(calc, tmp_path):
    upgraded(*text_files(LOG), *DEFAULTS)
    calc.open(NEW.resolve())
    grid = next(grid for grid in files.read(NEW).grids if grid.sheet == "Tests")
    free = 2 + max(line for line, row in enumerate(grid.rows) if row[0] == "B 2")
    calc.write(f"Tests!A{free}", [["B 2", "", "", "", 21, 0]])
    saved = {grid.sheet: grid for grid in files.read(calc.save(tmp_path / "saved.xlsx")).grids}
    assert column(saved["Lots"], "Verdict")[1] == "ACCEPT"


def many(lots):
    rows = (f"L{number},25,0" for number in range(lots))
    return text_files("\n".join(["Lot,Tested,Failures", *rows]))


def test_the_workbook_grows_to_hold_a_large_register(capsys):
    assert column(upgraded(*many(90), *DEFAULTS)["Lots"], "Verdict") == ["ACCEPT"] * 90
    assert "room for 200 lots" in capsys.readouterr().out


def test_a_register_too_large_for_any_workbook_is_refused(capsys):
    assert main(["upgrade", *map(str, many(5001)), *DEFAULTS]) == 2
    assert "holds at most 5,000" in capsys.readouterr().err and os.listdir() == ["file1.csv"]


def test_nothing_is_written_if_a_verdict_would_change(monkeypatch, capsys):
    settings = upgrade._settings
    monkeypatch.setattr(upgrade, "_settings", lambda s: settings(s) | {"Method": "Sequential"})
    assert main(["upgrade", *map(str, SAMPLE), "--out", "new.xlsx"]) == 2
    assert "Nothing was written" in capsys.readouterr().err and os.listdir() == []


def test_a_cell_too_long_for_a_workbook_is_not_cut(capsys):
    (path,) = text_files("Lot,Tested,Failures,Note\nA,5,0," + "x" * 40_000)
    assert main(["upgrade", str(path), *DEFAULTS]) == 2
    assert "cell D2 would be lost" in capsys.readouterr().err


def test_names_flavours_and_force(capsys):
    shutil.copy(workbook(Lots=LOTS, Tests=TESTS), "mine.xlsm")
    assert main(["upgrade", "mine.xlsm"]) == 0
    assert package.wrappers_in("new", Path("mine-upgraded.xlsm").read_bytes())
    assert main(["upgrade", "mine.xlsm"]) == 2
    assert main(["upgrade", "mine.xlsm", "--force"]) == 0
    assert main(["upgrade", "mine.xlsm", "--out", "mine.xlsm", "--force"]) == 2
    assert "never changed" in capsys.readouterr().err
