"""The VBA's own logic, on a made-up Windows and xlwings' real CallUDF. tests/wine has the rest."""

import datetime
import re

import pytest

from tests.support.excel import Excel
from xlrel.hosts.excel import client, vba


def test_the_wrappers_run(excel, windows):
    for cell, value in {"A1": 0.9, "B2": 1, "B3": 2, "B4": 4, "C2": 3, "C3": 9}.items():
        excel.sheet(1).set_value(cell, value)
    assert excel.evaluate('NCRIT(Range("A1"), 0.9)') == 22
    assert excel.evaluate('NCRIT(Range("A1"), 0.9, Range("Z9"))') == 22
    assert excel.formula("NCRIT", 95, 0.9) == "Error 2036"  # #NUM!
    assert excel.evaluate('IsError(WELCH_TEST(Range("B2:B3,B4"), Range("C2:C3")))') is True
    assert 0 < excel.evaluate('WELCH_TEST(Range("B:B"), Range("C1:C9"))') < 1
    assert len(windows.starts) == 1


@pytest.mark.parametrize(("given", "sent"), [("B:B", "$B$1:$B$4"), ("B2:B9", "$B$2:$B$9")])
def test_only_whole_columns_are_cut_down(windows, given, sent):
    source = vba.module_source().replace(".Value2", ".Address")
    excel = Excel(windows, source.replace("Private Function XlrelCells", "Function XlrelCells"))
    excel.sheet(1).set_value("B4", 1)
    assert excel.evaluate(f'XlrelCells(Range("{given}"))') == sent


@pytest.mark.parametrize("user", ["anna", "R&D, 100% (1)", "Иван", "José", "a$(b)"])
def test_python_starts_in_its_own_folder_by_the_command_that_doctor_uses(excel, windows, user):
    folder = rf"C:\Users\{user}\xlrel\Scripts" + "\\"
    windows.python = folder + "python.exe"
    assert excel.formula("NCRIT", 0.9, 0.9) == 22
    assert windows.starts == [(folder, client.command(windows.python))]
    assert windows.starts[0][1].isascii() and windows.folder == r"C:\Downloads"


def test_no_workbook_can_choose_what_is_started():
    code = "\n".join(line for line in vba.module_source().splitlines() if line.strip()[:1] != "'")
    assert not re.search(r"\.Sheets|\bShell\b|cmd\.exe", code)
    starting = code.partition("Function XlrelCells")[0]
    assert "Function XLPy()" in starting and "Workbook" not in starting


def test_a_failed_start_is_tried_again_only_later(excel, windows, xlpy):
    windows.server, noon = None, datetime.datetime(2026, 1, 5, 12)
    for seconds, starts in ((0, 1), (0, 1), (15, 1), (25, 2), (-3600, 3)):  # a clock can go back
        excel.freeze_clock(noon + datetime.timedelta(seconds=seconds))
        assert excel.formula("NCRIT", 0.9, 0.9) == "Error 2015"  # #VALUE!
        assert len(windows.starts) == starts and windows.folder == r"C:\Downloads"
    windows.server = xlpy
    excel.freeze_clock(noon + datetime.timedelta(minutes=1))
    assert excel.formula("NCRIT", 0.9, 0.9) == 22


def test_the_status_says_what_to_do_where_xlrel_was_never_set_up(excel, windows):
    windows.python = ""
    status = excel.formula("XLREL_STATUS", 45658.5)
    assert status.startswith("NOT LIVE:") and "Set up xlrel" in status and len(status) <= 125
    assert windows.starts == []
