"""The toolbar in real Calc. Only the user's clicks inside dialogs are made up, by stand_in.py."""

import shutil
from pathlib import Path

import pytest
import xlsxwriter

from tests.support.buttons import example_register, lots_in, own_log
from tests.support.calc import Calc
from tests.support.registers import DATA
from xlrel.hosts.libreoffice import profile
from xlrel.hosts.libreoffice._inside import typed
from xlrel.hosts.machine import Machine

HERE = Path(__file__).parent
CANCEL, OK, YES = range(3)


class Window(Calc):
    def click(self, label, *replies, at="Sheet1!A1"):
        return self._ask("click", label, at, replies)

    def explain(self, at):
        [message], _ = self.click("Explain", at=f"Sheet1!{at}")
        return message

    def type(self, at, text):
        return self._ask("type", f"Sheet1!{at}", text)

    def formula(self, at):
        return self._ask("formula", f"Sheet1!{at}").upper()


@pytest.fixture(scope="module")
def window(libreoffice, tmp_path_factory):
    folder = tmp_path_factory.mktemp("toolbar")
    profile.install(Machine.this(), folder)
    shutil.copy(HERE / "stand_in.py", folder / "user/Scripts/python")
    with Window(folder, HERE / "toolbar_driver.py") as running:
        yield running


@pytest.fixture
def sheet(window):
    window.open()["Sheet1!Z1"] = "=NCRIT(0.9;0.9)"
    assert window["Sheet1!Z1"] == 22
    return window


@pytest.fixture
def folder(tmp_path):
    (made := tmp_path / "лоты; $(x)").mkdir()
    return made


def test_make_report_saves_with_consent_and_opens_the_report(window, folder):
    register = Path(shutil.copy(DATA / "register-format-1.xlsx", folder / '-R&D "1" 100%.xlsx'))
    window.open(register)["Default_confidence"] = 0.8
    [question], opened = window.click("Make report", CANCEL, at="Lots!A5")
    assert "Save it now?" in question and not opened
    _, opened = window.click("Make report", OK, at="Lots!A5")
    assert str(register.with_stem(f"{register.stem}-report")) in opened


def test_certificate_and_import_in_a_register(window, folder):
    register = example_register(folder)
    window.open(register)["Certified_lot"] = "DS-411"
    _, opened = window.click("Certificate", OK, at="Lots!A5")
    assert opened == [str(folder / "certificate-DS-411.xlsx")]
    log = own_log(folder / "log.csv", "Ж-1")
    messages, opened = window.click("Import", str(log), YES, OK, at="Lots!A5")
    assert str(folder / "R&D-2.xlsx") in opened and "Use the copy" in messages[-1]
    assert lots_in(folder / "R&D-2.xlsx") == [*lots_in(register), "Ж-1"]


def test_import_needs_no_register(sheet, folder):
    _, opened = sheet.click("Import", str(own_log(folder / "log.csv", "A")))
    assert opened == [str(folder / "log-register.xlsx")]


def test_a_new_workbook_must_be_saved_first(sheet):
    [message], opened = sheet.click("Make report")
    assert message.startswith("Save this workbook") and not opened


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("=NCRIT(95;90)", "NCRIT: reliability is 95"),
        ("=NCRIT(C1/100;C9)", "NCRIT: confidence is blank"),
        ('=1+CP_PH(NCRIT(0.9;"a;b)");0;0.9)', 'NCRIT: confidence is "a;b)"'),
        ("=WELCH_TEST(C1:C3;C1:C2)", '"many"'),
        ("=CP_PH(D2;0;0.9)", "cell D1 of Sheet1, which shows #NUM!.\n\nNCRIT: reliability is 90"),
        ("=NCRIT(0.9;0.9;0;1)", "too many arguments"),
        ('=IFERROR(NCRIT(2;0.9);"")', "hides an error"),
        ("=NCRT(0.9;0.9)", "Did you mean NCRIT?"),
        ("=BAYES_N(0.9;0.9;0;jeffreys)", "Put text in quotes"),
        ("=NCRIT(0.9;0.9)/0", "does not come from an xlrel formula"),
        ("=AQL_PLAN(500;1)", "only a part of the answer"),
        ("=NCRIT(0.9;0.9)", "shows no error"),
    ],
)
def test_explain(sheet, formula, words):
    sheet.write("Sheet1!C1", [[90, "=NCRIT(C1;0.9)"], [91, "=D1+1"], ["many", None]])
    sheet["Sheet1!F1"] = "=NCRIT(77+0*NOW();0.9)"  # is refused at every recalculation
    sheet["Sheet1!A1"] = formula
    message = sheet.explain("A1")
    assert words in message and "77" not in message


def test_explain_leaves_the_workbook_as_it_was(sheet, tmp_path):
    sheet.write("Sheet1!B1", [["=NCRIT(77+0*NOW();0.9)"], ["=B1"]])
    sheet.open(sheet.save(tmp_path / "book.xlsx"))
    assert "reliability is 77" in sheet.explain("B2")
    assert sheet._ask("state") == ["$Sheet1.$B$2", False] and sheet["Sheet1!B1"] is None


def test_explain_follows_names_and_other_sheets(window, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        first, other, hidden = map(book.add_worksheet, ("Sheet1", "It's mine", "Hidden"))
        first.write_column("A1", ["=SUM('It''s mine'!B1:B3)", "=Needed+1", "=Hidden!B2"])
        other.write_column("B1", [1, "=NCRIT(0.9,77)"])
        hidden.write_array_formula("A1:F2", "=AQL_PLAN(500,77)")
        hidden.hide()
        book.define_name("Needed", "='It''s mine'!$B$2")
    window.open(tmp_path / "book.xlsx").recalculate()
    for cell in ("A1", "A2"):
        assert "B2 of It's mine, which shows #NUM!.\n\nNCRIT: confidence" in window.explain(cell)
    assert "AQL_PLAN: aql is 77" in window.explain("A3")


def test_a_table_typed_in_one_cell_fills_its_cells_and_one_undo_takes_it_back(sheet):
    assert sheet.type("A1", "=AQL_PLAN(500;1)") == []
    assert sheet["Sheet1!A1:C2"] == [["Letter", "AQL", "Tested"], ["H", 1, 50]]
    sheet._ask("undo")
    assert sheet["Sheet1!A1:C2"] == [[""] * 3] * 2


def test_a_table_never_covers_anything(sheet):
    sheet["Sheet1!F2"] = "mine"
    [message] = sheet.type("A1", "=AQL_PLAN(500;1)")
    assert "only the first cell of a table" in message and sheet["Sheet1!F2"] == "mine"


@pytest.mark.parametrize("text", ["=INDEX(AQL_PLAN(500;1);2;3)", "=AQL_PLAN(500;1)&T(1)"])
def test_a_part_of_a_table_stays_one_cell(sheet, text):
    assert sheet.type("A1", text) == [] and sheet.formula("A1") == text


def test_insert_formula_comes_back_after_a_refusal(sheet):
    sheet["Sheet1!B1"] = 0.9
    first, second = ["BAYES_N", {0: "90", 1: "B1", 3: "jeffreys"}], ["", {0: "90%"}]
    [message], _ = sheet.click("Insert formula", first, second)
    assert "reliability is 90" in message and sheet["Sheet1!A1"] == 13
    assert sheet.formula("A1") == '=BAYES_N(90%;B1;"";"JEFFREYS")'


def test_an_empty_box_is_no_limit_of_0(sheet):
    sheet.write("Sheet1!B1", [[1], [2], [3]])
    assert sheet.click("Insert formula", ["PPK", {0: "B1:B3", 2: "11"}])[0] == []
    assert sheet["Sheet1!A1"] == pytest.approx((11 - 2) / 3)


def test_insert_formula_enters_a_table_and_changes_its_size(sheet):
    assert sheet.click("Insert formula", ["PICK_ITEMS", {0: "100", 1: "5", 2: "7"}])[0] == []
    long = [row[0] for row in sheet["Sheet1!A1:A9"] if row[0] != ""]
    assert sheet.click("Insert formula", ["", {1: "3"}], at="Sheet1!A2")[0] == []
    short = [row[0] for row in sheet["Sheet1!A1:A9"] if row[0] != ""]
    assert len(long) >= 5 and short == long[:-2]


def test_insert_formula_replaces_nothing_of_the_users(sheet):
    sheet["Sheet1!A1"] = "mine"
    [message], _ = sheet.click("Insert formula", ["NCRIT", {0: "0.9", 1: "0.9"}])
    assert "Select an empty cell" in message and sheet["Sheet1!A1"] == "mine"


@pytest.mark.parametrize(
    ("text", "argument"),
    [
        ("0,95", "0.95"),
        ("95 %", "95%"),
        ("0.950", "0.950"),
        ("1,000", '"1,000"'),
        ("$'It''s'.$B$2:$B$9", "$'It''s'.$B$2:$B$9"),
        ("Data!B2:B9", "Data.B2:B9"),
        ("Required", "Required"),
        ("II", '"II"'),
        ('"B2"', '"B2"'),
        ('a");SUM(1;"', '"a"");SUM(1;"""'),
        ("=B2/100", "B2/100"),
    ],
)
def test_what_a_box_stands_for(text, argument):
    is_name = {"Required"}.__contains__
    assert typed.argument(text, is_name) == argument
    assert typed.argument(typed.box(argument, is_name), is_name) == argument
