"""Excel's buttons: the real VBA and xlwings' CallUDF, with made-up workbooks and cells."""

from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest
from lxml import etree

from tests.support.buttons import example_register, lots_in, own_log
from tests.support.contents import parts
from tests.support.excel import Book, Cell
from tests.support.registers import workbook
from xlrel.commands import reporting
from xlrel.errors import Faults
from xlrel.hosts.excel import package

CANCEL, YES = 2, 6


@pytest.fixture
def register(tmp_path):
    lots = [["Lot", "Required", "Confidence", "Tested", "Failures"], ["A", 0.9, 0.9, 22, 0]]
    return workbook(Lots=lots).rename(tmp_path / "-R&D 100% 'a'.xlsx")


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


def test_the_button_of_a_released_workbook_gets_its_two_answers(xlpy, register):
    report, refusal = xlpy.CallUDF("xlrel.udfs", "make_report", (str(register), False))
    assert Path(report).exists() and not refusal
    report, refusal = xlpy.CallUDF("xlrel.udfs", "make_report", ("gone.xlsx", False))
    assert not report and refusal.startswith("No report was made.")


def test_each_button_of_the_ribbon_leads_to_the_active_workbook(excel, register):
    add_in = parts(package.add_in())
    [part] = [link.get("Target") for link in etree.fromstring(add_in["_rels/.rels"])][-1:]
    buttons = {b.get("label"): b for b in etree.fromstring(add_in[part]).iter("{*}button")}
    assert list(buttons) == ["Make report", "Certificate", "Import", "Explain"]
    button = buttons["Make report"]
    control = SimpleNamespace(ID=button.get("id"))
    _, [report] = excel.click(button.get("onAction"), None, control, ActiveWorkbook=Book(register))
    assert Path(report).stem == f"{register.stem}-report"


def test_certificate_is_for_the_chosen_lot(excel, tmp_path):
    book = Book(example_register(tmp_path), lot="DS-411")
    assert excel.click("XlrelCertificate", book) == (
        [],
        [str(tmp_path / "certificate-DS-411.xlsx")],
    )


@pytest.mark.parametrize(
    ("lot", "words"), [(None, "Choose a lot"), ("", "Choose a lot"), (7.0, 'no lot "7"')]
)
def test_certificate_without_a_lot_says_what_to_do(excel, tmp_path, lot, words):
    [message], opened = excel.click("XlrelCertificate", Book(example_register(tmp_path), lot=lot))
    assert message.startswith("No certificate was made.") and words in message and not opened


def test_import_makes_a_register_and_then_adds_to_a_copy(excel, tmp_path):
    first = own_log(tmp_path / "log.csv", "A")
    [message], [made] = excel.click("XlrelImport", GetOpenFilename=str(first))
    assert made == str(tmp_path / "log-register.xlsm") and message.startswith("Wrote")
    later = own_log(tmp_path / "later.csv", "A", "B")
    excel.answer_dialogs(YES)
    _, [copy] = excel.click("XlrelImport", Book(Path(made), lot=""), GetOpenFilename=str(later))
    assert lots_in(made) == ["A"] and lots_in(copy) == ["A", "B"]


@pytest.mark.parametrize("picked", [False, "log.csv"])
def test_import_can_be_cancelled(excel, register, picked):
    own_log(Path("log.csv"), "A")
    excel.answer_dialogs(CANCEL)
    assert excel.click("XlrelImport", Book(register, lot=""), GetOpenFilename=picked)[1] == []
    assert len(list(Path().iterdir())) == 2


def explained(excel, cell):
    [message], _ = excel.click("XlrelExplain", ActiveCell=cell)
    return message


def test_explain_gives_the_innermost_reason(excel):
    def nested(excel):
        return excel.run("CP_PH", excel.run("NCRIT", 95, 90), 0, 0.9)

    message = explained(excel, Cell(excel, "A1", "=CP_PH(NCRIT(95,90),0,0.9)", nested))
    assert message.startswith("NCRIT: reliability is 95") and "CP_PH" not in message


def test_explain_follows_an_error_to_the_cell_that_it_comes_from(excel):
    sound = Cell(excel, "B1", "0.9", lambda _: 0.9)
    source = Cell(excel, "B2", "=NCRIT(0.9,B9)", lambda x: x.run("NCRIT", 0.9, ""))
    middle = Cell(excel, "B3", "=Needed+1", lambda _: source.Value2, Needed=source)
    uses = {"B1": sound, "B3": middle}
    last = Cell(
        excel, "B4", "=CP_PH(B3,0,B1)", lambda x: x.run("CP_PH", source.Value2, 0, 0.9), **uses
    )
    message = explained(excel, last)
    assert "cell B2 of Plan, which shows #NUM!" in message and "confidence is blank" in message


def test_explain_on_a_sound_cell_says_how_to_use_it(excel):
    assert "Select a cell that shows an error" in explained(
        excel, Cell(excel, "A1", "", lambda _: None)
    )


@pytest.mark.parametrize(
    ("formula", "more", "first"),
    [
        ("=AQL_PLAN(500,1)", {}, "TABLE: select 2 rows and 6 columns"),  # Excel 2016
        ("=AQL_PLAN(500,1)", {"Formula2": "=@AQL_PLAN(500,1)"}, "TABLE: select"),
        ("=AQL_PLAN(500,1)", {"Formula2": "=AQL_PLAN(500,1)"}, "Letter"),  # it will spill
        ("=AQL_PLAN(500,1)", {"Count": 12}, "Letter"),
        ('=HLOOKUP("Letter",AQL_PLAN(500,1),2,0)', {}, "Letter"),
    ],
)
def test_a_table_in_one_cell_says_that_it_is_one(excel, formula, more, first):
    cell = SimpleNamespace(**{"Formula": formula, "Count": 1} | more)
    assert excel.formula("AQL_PLAN", 500, 1, caller=cell)[0][0].startswith(first)
    assert excel.formula("AQL_PLAN", 500, 1)[0][0] == "Letter"  # as another macro would call it


def test_text_never_takes_the_place_of_a_number(excel):
    cell = SimpleNamespace(Formula="=NCRIT(A1:A2,0.9)", Count=1)
    assert excel.formula("NCRIT", [[0.9], [0.95]], 0.9, caller=cell) == [[22], [45]]
