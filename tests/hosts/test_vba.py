"""The VBA's own logic, on a made-up Windows and xlwings' real CallUDF. tests/wine has the rest."""

import datetime
import re
import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.support.excel import Book, Excel
from tests.support.registers import DATA, workbook
from xlrel.commands import reporting
from xlrel.errors import Faults
from xlrel.hosts.excel import client, vba

PYTHON = r"C:\xlrel\Scripts\python.exe"
CANCEL = 2


class Lines:
    def __init__(self, lines):
        self.lines = lines

    AtEndOfStream = property(lambda self: not self.lines)

    def ReadLine(self):
        return self.lines.pop(0)

    def Close(self):
        pass


class MadeUpWindows:
    """Both the DLLs and the FileSystemObject."""

    def __init__(self, server):
        self.server, self.python, self.running = server, PYTHON, False
        self.folder, self.starts = r"C:\Downloads", []

    def call_dll(self, declaration, arguments):
        return getattr(self, declaration.name)(*arguments) or 0

    def ExpandEnvironmentStringsW(self, pattern, buffer, _):
        buffer.value = pattern.value + "\0"

    def GetCurrentDirectoryW(self, _, buffer):
        buffer.value = self.folder + "\0"

    def SetCurrentDirectoryW(self, folder):
        self.folder = folder.value
        return 1

    def LoadLibraryW(self, dll):
        return int("Scripts" not in dll.value)

    def XLPyDLLActivateAuto(self, reply, command, start):
        if start:
            self.starts.append((self.folder, command))
            self.running = self.server is not None
        reply.value = self.server if self.running else "it exited" if start else None
        return int(start and not self.running)

    def create_object(self, _):
        return self

    def FileExists(self, path):
        return path == r"%USERPROFILE%\.xlrel\xlrel.conf" and bool(self.python)

    def OpenTextFile(self, _):
        return Lines(['"OTHER","1"', "", f'"interpreter_win","{self.python}"'])


@pytest.fixture
def windows(xlpy):
    return MadeUpWindows(xlpy)


@pytest.fixture
def excel(windows):
    return Excel(windows)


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
    assert not re.search(r"ActiveWorkbook|\.Sheets|\bShell\b|cmd\.exe", code)
    assert "ThisWorkbook" not in code.partition(f"Sub {vba.BUTTON_MACRO}")[0]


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


@pytest.fixture
def register(tmp_path):
    return Path(shutil.copy(DATA / "register-format-1.xlsx", tmp_path / "-R&D 100% 'a'.xlsx"))


def test_the_button_saves_reports_and_opens_and_keeps_earlier_reports(excel, register):
    before, book = register.read_bytes(), Book(register, saved=False)
    messages, [first] = excel.click_make_report(book)
    assert "Save it now?" in messages[0] and book.Saved
    assert first == str(register.with_stem(f"{register.stem}-report"))
    assert openpyxl.load_workbook(first).sheetnames
    assert excel.click_make_report(book) == ([], [first.replace(".xlsx", "-2.xlsx")])
    assert register.read_bytes() == before


@pytest.mark.parametrize(("read_only", "words"), [(False, "Save it now?"), (True, "leave out")])
def test_the_button_reports_on_unsaved_work_only_with_consent(excel, register, read_only, words):
    book = Book(register, saved=False, read_only=read_only)
    excel.answer_dialogs(CANCEL)
    [message], opened = excel.click_make_report(book)
    assert words in message and not opened and not book.Saved
    assert list(Path().iterdir()) == [Path(register.name)]


def test_the_button_shows_a_refusal_with_its_cell(excel):
    lots = [["Lot", "Required", "Confidence", "Tested", "Failures"], ["A", 0.9, 0.9, 5, 9]]
    [message], opened = excel.click_make_report(Book(workbook(Lots=lots).absolute()))
    assert message.startswith("No report was made.") and "E2" in message and not opened


def test_a_long_refusal_fits_a_message_box(excel, register, monkeypatch):
    def refuse(*_):
        raise Faults([f"Cell A{row} is not a number. Type one." for row in range(1, 100)])

    monkeypatch.setattr(reporting, "_assess_into", refuse)
    [message], _ = excel.click_make_report(Book(register))
    assert len(message) < 1000 and "A20 " in message and message.endswith("to mend after this.")


def test_the_button_tries_python_at_once_and_says_if_it_fails(excel, windows, register):
    windows.server = None
    excel.formula("NCRIT", 0.9, 0.9)
    [message], _ = excel.click_make_report(Book(register))
    assert "Set up xlrel" in message and len(windows.starts) == 2
