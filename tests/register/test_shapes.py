"""Sheets of other shapes give the counts of the standard table, or a question that settles them."""

import csv
import random
import re
import tomllib
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill

from tests.support.registers import DATA, typed, workbook
from xlrel import InputError
from xlrel.cells import files
from xlrel.cells._shapes import standardise
from xlrel.cells.layout.answers import Answers, _answer
from xlrel.register.assessment import assess

REMARK = "left in the van overnight"


def cases():
    text = (DATA / "registers" / "shapes.txt").read_text("utf-8")
    for case in text.split("\n== ")[1:]:
        head, body = case.split("\n", 1)
        name, right = head.split(": ", 1)
        _, *parts = re.split(r"^-- (.*)\n", body, flags=re.MULTILINE)
        sheets = dict(zip(parts[::2], parts[1::2])) or {"Record": body}
        for form in ("xlsx", "csv")[: 1 if parts else 2]:
            yield pytest.param(sheets, right, form, id=f"{name} {form}")


def saved(sheets, form):
    rows = {name: typed(text) for name, text in sheets.items()}
    if form == "xlsx":
        return workbook(**rows)
    with open("register.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(*rows.values())
    return Path("register.csv")


def outcome(path, right, *answers):
    try:
        lots = assess([path], 0.9, 0.9, answers=answers).as_json()["lots"]
    except InputError as refusal:
        return f"? {refusal}"
    named = [(lot["lot"], lot) for lot in lots]
    if re.search("/[A-Za-z]", right):
        named = [(f"{name}/{test['test']}", test) for name, lot in named for test in lot["tests"]]
    return " ".join(f"{name}={found['tested']},{found['failures']}" for name, found in named)


@pytest.mark.parametrize(("sheets", "right", "form"), list(cases()))
def test_a_shape_is_read_or_asked_about(sheets, right, form):
    path = saved(sheets, form)
    first, *settled = right.split(" => ")
    found = outcome(path, first)
    if first.startswith("? "):
        assert found.startswith("? ") and first[2:] in found
    else:
        assert found == first
    for answer, counts in (part.split(": ") for part in settled):
        answers = (_answer(*one.split("=")) for one in answer.split("+"))
        assert outcome(path, counts, *answers) == counts


READ = [case.values for case in cases() if case.values[2] == "xlsx" and case.values[1][0] != "?"]


@pytest.mark.parametrize("seed", range(0, len(READ), 3))
def test_a_remark_in_any_empty_cell_is_shown_or_refused_and_changes_no_count(seed):
    sheets, right, form = READ[seed]
    path, rng = saved(sheets, form), random.Random(seed)
    book = openpyxl.load_workbook(path)
    sheet = rng.choice(book.worksheets)
    rows = sheet.iter_rows(max_row=sheet.max_row + 2, max_col=sheet.max_column + 2)
    rng.choice([cell for row in rows for cell in row if cell.value is None]).value = REMARK
    book.save(path)
    if not (found := outcome(path, right)).startswith("? "):
        assert found == right
        assert any(REMARK in item["text"] for item in read(path)["review"])


def read(path):
    return assess([path], 0.9, 0.9).as_json()


def across(*rows):
    return workbook(Log=[["Lot", "Remarks", *range(1, 23)], *rows])


def waiting(path):
    return {item["text"]: (item["where"], item["lots"]) for item in read(path)["review"]}


def test_a_remark_beside_samples_holds_only_its_own_lot():
    path = across(["A1", None, *["P"] * 22], ["A2", REMARK, *["P"] * 22])
    assert [lot["release"] for lot in read(path)["lots"]] == ["READY", "REVIEW"]
    assert [*waiting(path).values()] == [("book.xlsx, sheet Log, cell B3", ["A2"])]


def test_a_comment_and_a_colour_on_a_sample_are_shown_at_their_own_cells():
    path = across(*([f"A{lot}", None, *["P"] * 22] for lot in range(1, 5)))
    book = openpyxl.load_workbook(path)
    book.active["H2"].comment = Comment(REMARK, "QA")
    book.active["K4"].fill = PatternFill("solid", fgColor="7030A0")
    book.save(path)
    found = {(where[-2:], *lots) for where, lots in waiting(path).values()}
    assert found == {("H2", "A1"), ("K4", "A3")}


def test_a_blank_between_two_samples_is_reviewed():
    path = across(["A1", None, *["P"] * 6, None, *["P"] * 15])
    (text,) = waiting(path)
    assert "from 6 to 8" in text


def test_a_fault_names_the_users_own_cell():
    path = workbook(Log=typed("Sample | Lot 1 | Lot 2\n1 | Pass | Pass\n2 | Pass | #REF!"))
    assert "sheet Log, cell C3" in outcome(path, "")


def test_the_statement_says_which_shape_was_read():
    lines = assess([across(["A1", None, *["P"] * 22])], 0.9, 0.9).reading.lines()
    assert "samples across" in lines[0]


LIMITED = "Lot | Product | Characteristic | LSL | USL | Unit | S1 | S2"


def plans(*rows):
    found = assess([workbook(Log=typed("\n".join((LIMITED, *rows))))], 0.9, 0.9)
    return found, [(row.product, row.test, *row.stated.values()) for row in found.plans]


def test_limits_units_and_characteristics_become_plans_that_hold_for_every_lot():
    found, rows = plans(
        "A1 | Pin | Length | 9 | 11 | mm | 10 | 10.5",
        "A1 | Pin | Mass | 2 | | g | 2.5 | 2.6",
        "A2 | Pin | Length | 9 | 11 | mm | 10 | 10.1",
    )
    assert rows == [("Pin", "Length", 9, 11, "mm"), ("Pin", "Mass", 2, "g")]
    assert [test["tested"] for test in found.as_json()["lots"][1]["tests"]] == [2, 0]


def test_lots_that_differ_in_their_limits_keep_their_own():
    found, rows = plans(
        "A1 | Pin | Length | 9 | 11 | mm | 10 | 11.5", "A2 | Pin | Length | 9 | 12 | mm | 10 | 11.5"
    )
    assert rows == [] and [lot["failures"] for lot in found.as_json()["lots"]] == [1, 0]


def test_many_characteristics_of_one_item_destroy_one_item():
    rows = [["A1", 100, f"Check {name}", "Pass"] for name in "ABCDEFGHIJKLMNOPQRSTUVWX"]
    (lot,) = read(workbook(Log=[["Lot", "Size", "Parameter", "Status"], *rows]))["lots"]
    assert (lot["verdict"], lot["tested"], lot["remaining"]) == ("TEST MORE", 1, 99)


@pytest.mark.parametrize("kind", ["innocent", "doubtful"])
def test_no_standard_table_is_taken_for_a_shape(kind):
    for case in tomllib.loads((DATA / "registers" / f"{kind}.toml").read_text("utf-8")).values():
        grids = files.read(saved(case["sheets"], "xlsx")).grids
        assert standardise(grids, [True] * len(grids), Answers()).shapes == {}


def test_merged_cells_hold_for_their_rows_and_columns():
    path = workbook(
        Log=typed("""
            Lot | Feature | Limits | | Readings | |
             | | Min | Max | 1 | 2 | 3
            A1 | Bore | 1 | 2 | 1.1 | 1.2 | 1.3
             | Depth | 5 | 6 | 5.1 | 6.2 | 5.3
            A2 | Depth | 5 | 6 | 5.1 | 5.2 | 5.3
             | Bore | 1 | 2 | 1.1 | 1.2 | 1.3
        """)
    )
    book = openpyxl.load_workbook(path)
    for area in ("A1:A2", "B1:B2", "C1:D1", "E1:G1", "A3:A4", "A5:A6"):
        book.active.merge_cells(area)
    book.save(path)
    right = "A1/Bore=3,0 A1/Depth=3,1 A2/Bore=3,0 A2/Depth=3,0"
    assert outcome(path, right) == right


def test_a_lot_keeps_the_zeros_that_its_cell_shows_and_a_struck_sample_is_asked_about():
    path = across([7, None, *["P"] * 22])
    book = openpyxl.load_workbook(path)
    book.active["A2"].number_format = "000"
    book.save(path)
    assert outcome(path, "") == "007=22,0"
    book.active["E2"].font = Font(strike=True)
    book.save(path)
    assert "cell E2" in outcome(path, "")
