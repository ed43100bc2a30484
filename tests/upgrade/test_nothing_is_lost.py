"""Whatever people stored in a register is in the upgraded one, or listed there."""

import random
import re
import warnings
import zipfile
from itertools import count
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from openpyxl.cell import MergedCell
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill
from openpyxl.workbook.defined_name import DefinedName

from tests.support.registers import DATA, LOTS, SAMPLE, TESTS, text_files, workbook
from tests.support.upgrading import DEFAULTS, NEW, column, said, sheets_of, standing, upgraded
from xlrel.workbooks import catalogue
from xlrel.workbooks.upgrade.kept import _pages

FORMAT_1, FORMAT_2 = (DATA / f"register-format-{number}.xlsx" for number in (1, 2))
PLAIN = catalogue.folder() / "plain-register-example.xlsx"
MINE = Path("mine.xlsx")
CALCULATED = ("Release", "Verdict", "Next step", "Meaning")
ENTRY_SHEETS = ("Lots", "Tests", "Plans", "Decisions")


def opened(path):
    """Without the thousands of empty rows of formulas, which only take time."""
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(path)
    for sheet in book:
        for at in [at for at in sheet._cells if at[0] > 120]:
            del sheet._cells[at]
    return book


def under(sheet, title, row=5):
    return next(cell for cell in sheet[4] if cell.value == title).offset(row - 4)


def all_text(path):
    with zipfile.ZipFile(path) as archive:
        return " ".join(archive.read(name).decode(errors="ignore") for name in archive.namelist())


def strew(book, chance):
    """Marks in every kind of place where they leave the register readable."""
    numbers = count()

    def mark():
        return f"Mk{next(numbers)}q"

    def any_cell(sheet):
        cell = sheet.cell(chance.randint(1, 9), chance.randint(1, 9))
        return any_cell(sheet) if isinstance(cell, MergedCell) else cell

    for name in ("Calculator", "Results", "Plans", "Decisions", "Working", "Pull list", "Notes"):
        if name not in book.sheetnames:
            own = book.create_sheet(name, chance.randint(1, len(book.sheetnames)))
            own["A1"] = mark()
            own.merge_cells("A1:F1")
            own.sheet_state = chance.choice(["visible", "hidden", "veryHidden"])
    for sheet in book:
        top = next((c.row for c in sheet["A"][:5] if c.value in ("Lot", "Product", "Date")), None)
        if sheet.title in ENTRY_SHEETS and top:
            titles = [cell.value for cell in sheet[top]]
            rows = [row for row in range(top + 1, 40) if sheet.cell(row, 1).value]
            for at, title in enumerate(titles, 1):
                if title in CALCULATED and rows:
                    sheet.cell(chance.choice(rows), at, mark())
            names = ("Verdict", "Next step", "Seed" if "Seed" not in titles else "Bin", mark())
            for at, title in enumerate(names if rows else (), len(titles) + 1):
                sheet.cell(top, at, title)
                sheet.cell(chance.choice(rows), at, mark())
        elif sheet.title != "Settings":
            for _ in range(4):
                cell = sheet.cell(chance.randint(3, 110), chance.randint(1, 16))
                if not isinstance(cell, MergedCell) and sheet.title != "Working":
                    cell.value = mark() if chance.random() < 0.8 else f'="{mark()}"'
        else:
            sheet.cell(chance.randint(4, 30), 5, mark())
        for cell in {any_cell(sheet), any_cell(sheet), sheet.cell(60, 3)}:
            if not isinstance(cell, MergedCell):
                cell.comment = Comment(mark(), mark())
        for cell in {any_cell(sheet), any_cell(sheet)}:
            if cell.value is not None:
                kinds = (
                    "https://example.com/{}",
                    "papers/{}.pdf",
                    "#{}!A1",
                    "mailto:{}@example.com",
                )
                cell.hyperlink = chance.choice(kinds).format(mark())
        chance.choice([sheet.oddHeader, sheet.oddFooter, sheet.firstHeader]).center.text = mark()
    book["Working"]["A115"] = mark()
    book.defined_names["Mine"] = DefinedName("Mine", attr_text=f'"{mark()}"')
    book.properties.subject = mark()


def marks(path):
    return set(re.findall(r"Mk\d+q", all_text(path)))


def format_3():
    upgraded(*SAMPLE, out=Path("three.xlsx"))
    return Path("three.xlsx")


SOURCES = {
    "format 1": lambda: FORMAT_1,
    "format 2": lambda: FORMAT_2,
    "plain": lambda: PLAIN,
    "format 3": format_3,
    "their own": lambda: workbook(Lots=LOTS, Tests=TESTS),
}


@pytest.mark.parametrize(("seed", "source"), list(enumerate(SOURCES)))
def test_every_mark_is_found_again(seed, source):
    book = opened(SOURCES[source]())
    strew(book, random.Random(seed))
    book.save(MINE)
    upgraded(MINE)
    assert len(marks(MINE)) > 60 and marks(MINE) - marks(NEW) == set()
    upgraded(NEW, out=Path("again.xlsx"))
    assert marks(MINE) - marks("again.xlsx") == set()


@pytest.mark.parametrize("suffix", [".xlsx", ".ods", ".xls"])
def test_after_calc_has_saved_it(calc, tmp_path, suffix):
    book = opened(FORMAT_2)
    under(book["Lots"], "Verdict").value = "Mk0q"
    under(book["Tests"], "Next step").value = "REJECT"
    book["Help"]["A70"] = "Mk1q"
    book["Tests"]["A5"].hyperlink = "https://example.com/Mk2q"
    book.save(MINE)
    new = upgraded(calc.open(MINE).save(tmp_path / f"saved{suffix}"))
    assert marks(NEW) == {"Mk0q", "Mk1q", "Mk2q"}
    assert new.keys() - set(_pages()) - {"Not carried over"} == {"Old Help", "Columns"}
    assert ("Not carried over" in new) == (suffix == ".xls")
    assert [cell for cell in column(new["Tests"], "Old Next step (ignored)") if cell] == ["REJECT"]


@pytest.mark.parametrize("path", [FORMAT_1, FORMAT_2, PLAIN], ids=lambda path: path.stem)
def test_our_own_pages_are_not_copied(path):
    new = upgraded(path)
    assert new.keys() - set(_pages()) <= {"Columns", "Old Calculator"}
    assert not any(str(title).startswith("Old") for title in new["Lots"].rows[3])


def test_each_thing_stays_with_its_cell_or_sheet():
    book = opened(FORMAT_1)
    lots = book["Lots"]
    lots["J4"], lots["J6"] = "Verdict", "ask the customer"
    lots["B6"].comment = Comment("relabelled", "QA")
    lots["A7"].hyperlink = "papers/A 103.pdf"
    lots.oddHeader.center.text = "Form 12"
    own = book.create_sheet("Calculator")
    own["A1"], own["A2"], own.sheet_state = "Prices", "=1+1", "veryHidden"
    own.merge_cells("A1:D1")
    book.save(MINE)
    assert column(upgraded(MINE)["Lots"], "Old Verdict")[:3] == ["", "ask the customer", ""]
    new = openpyxl.load_workbook(NEW)
    lots, own = new["Lots"], new["Calculator"]
    assert (lots["B6"].comment.text, lots["B6"].comment.author) == ("relabelled", "QA")
    assert (lots["A7"].value, lots["A7"].hyperlink.target) == ("A-103", "papers/A%20103.pdf")
    assert lots.oddHeader.center.text == "Form 12"
    assert (own["A1"].value, own.sheet_state) == ("Prices", "veryHidden")
    assert str(own.merged_cells) == "A1:D1"


def test_own_columns_and_sheets_with_the_names_of_new_ones():
    book = opened(FORMAT_2)
    lots = book["Lots"]
    lots["P4"], lots["P5"], lots["Q4"], lots["Q5"] = "Expires", "see label", "Seed", "wheat"
    book["Tests"]["L4"], book["Tests"]["L5"] = "Void because", "not void"
    book.create_sheet("Plans").append(["Move the rig in May"])
    book.create_sheet("Decisions").append(["Buy a new gauge"])
    book.save(MINE)
    new = upgraded(MINE)
    keys = ("lot", "tested", "verdict", "expires")
    before, after = ([[lot[k] for k in keys] for lot in said(p)[0]] for p in (FORMAT_2, NEW))
    assert before == after and not any(column(new["Lots"], "Seed"))
    assert {"see label", "wheat"} <= {*new["Lots"].rows[4]} and "not void" in new["Tests"].rows[4]
    assert new["Old Plans"].rows == [["Move the rig in May"]]
    assert new["Old Decisions"].rows == [["Buy a new gauge"]]


@pytest.mark.parametrize("source", ["format 2", "their own"])
@pytest.mark.parametrize("kind", ["colour", "comment", "hidden row", "sheet", "text"])
def test_a_lot_that_waits_for_review_still_waits(source, kind):
    book = opened(SOURCES[source]())
    tests = book["Tests"]
    cell = next(c for row in tests.iter_rows(max_row=30) for c in row if c.value == "B-007")
    if kind == "colour":
        cell.fill = PatternFill("solid", fgColor="7030A0")
    elif kind == "comment":
        cell.comment = Comment("<r>Second try</r>", "QA & QE")
    elif kind == "hidden row":
        tests.row_dimensions[cell.row].hidden = True
    elif kind == "sheet":
        book.create_sheet("Cage").append(["B-007 is in the cage"])
    else:
        book.worksheets[0].cell(1, 30, "Ask the customer before shipping")
    book.save(MINE)
    assert standing(MINE)["B-007"][2:] == ("ACCEPT", "REVIEW")
    new = upgraded(MINE)
    assert standing(NEW)["B-007"][2:] == ("ACCEPT", "REVIEW")
    assert source == "format 2" or column(new["Lots"], "Release")[3] == "REVIEW"


def test_what_cannot_be_carried_over_is_listed(capsys):
    with xlsxwriter.Workbook(MINE) as book:
        log = book.add_worksheet("Log")
        log.write_row(0, 0, ["Lot", "Tested", "Failures"])
        for row in (1, 2, 3):
            log.write_row(row, 0, [f"L{row}", None, 0])
            log.write_formula(row, 1, f"=C{row + 1}+22", None, 22)
        log.insert_textbox("F2", "Call the supplier")
    lines = upgraded(MINE, *DEFAULTS)["Not carried over"].rows[2:]
    assert [line[1:] for line in lines] == [
        ["", "Text box or shape", "Call the supplier"],
        ["B2:B4", "Formula (its value is kept)", "=C2+22"],
    ]
    assert "Not carried over: Text box or shape; Formula" in capsys.readouterr().out


def test_a_lot_named_like_markup():
    (path,) = text_files("Lot,Product,Tested,Failures\n<r>x</r>,<r>&</r>,22,0")
    upgraded(path, *DEFAULTS)
    assert said(NEW) == said(path, reliability=0.9, confidence=0.9)
    assert column(sheets_of(NEW)["Lots"], "Lot") == ["<r>x</r>"]
