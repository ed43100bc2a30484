"""Which sheet is which table, which column is the Test, and which rows are voided."""

import random
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.support.registers import DATA, typed
from xlrel._schema import columns as schema
from xlrel.cells import files
from xlrel.cells.layout.answers import Answer, Answers
from xlrel.cells.tables import Grid
from xlrel.register.intake.listing import list_lots
from xlrel.register.intake.overlaps import check_overlaps
from xlrel.register.intake.repeats import check_repeats
from xlrel.register.sheets import NO_TABLE, _plain_table, recognise
from xlrel.register.statement import statement

LOG = "Lot | Tested | Failures\nA | 22 | 0"


def grid(name, text):
    rows = typed(text)
    width = max(map(len, rows))
    return Grid.of_sheet("book", name, [row + [None] * (width - len(row)) for row in rows], ())


def read(*answers, **texts):
    grids = [grid(name, text) for name, text in texts.items()]
    return recognise([grids], Answers(Answer(*answer) for answer in answers))


def complaints(sheets):
    lots = list_lots(sheets)
    check_overlaps(sheets, lots)
    check_repeats(lots, True)
    said = [text for table in sheets._all_tables for text in (*table.messages(), *table.warnings())]
    return said + [fault.text for _, fault in sheets.questions]


def log_of(header, *names):
    return f"Lot | {header} | Tested | Failures\n" + "\n".join(
        f"A | {name} | {10 + number} | 0" for number, name in enumerate(names)
    )


@pytest.mark.parametrize("header", ["Test", "Characteristic", "Type of test", "Prüfung"])
@pytest.mark.parametrize(
    "names",
    [
        ("Drop", "Leak"),
        ("Drop",),
        ("IP54", "IP67"),
        ("Hot fire", "Cold fire"),
        ("Drop 1 m", "Drop 2 m"),
    ],
)
def test_kinds_of_test_are_read_as_test(header, names):
    sheets = read(Log=log_of(header, *names))
    assert sheets.tests[0].cells("Test") == list(names) and not complaints(sheets)


@pytest.mark.parametrize(
    "names",
    [
        ("Test 1", "Test 2"),
        ("1", "2"),
        ("Run #3", "Run #7"),
        ("Drop", "drop 2"),
        ("T-1001", "T-1002", "T-1004"),
        ("Hot", "Cold", "Room temperature"),
        ("-40 °C", "+85 °C"),
        ("Incoming", "Final inspection"),
    ],
)
def test_runs_and_conditions_are_tests_only_by_an_answer_or_a_plan(names):
    log = log_of("Test", *names)
    assert "Test" not in read(Log=log).tests[0]
    assert "Test" in read(("Test", "Test"), Log=log).tests[0]
    assert "Test" in read(Log=log, Plans=f"Product | Test\nSeal | {names[0]}").tests[0]


@pytest.mark.parametrize("answer", ["Ignore", "Count"])
def test_an_answer_adds_the_kinds_up(answer):
    sheets = read(("Test", answer), Log=log_of("Test", "Drop", "Leak"))
    assert "Test" not in sheets.tests[0] and not complaints(sheets)


def test_repeats_are_sought_within_one_test():
    log = "Lot | Date | Test | Serial | Result\nA | 2026-01-05 | Leak | S1 | Pass\n"
    assert not complaints(read(Log=log + "A | 2026-01-05 | Burst | S1 | Pass"))
    assert "Serial" in complaints(read(Log=log + "A | 2026-01-05 | leak | S1 | Pass"))[0]
    assert "Serial" in complaints(read(Log=log + "A | 2026-01-05 | | S1 | Pass"))[0]
    assert not complaints(read(One=log_of("Test", "Drop"), Two=log_of("Test", "Leak")))
    assert complaints(read(One=log_of("Test", "Drop"), Two=log_of("Test", "Drop")))


@pytest.mark.parametrize("cells", ["Fail | |", "| |", "No test | |", "| 5 |", "Pass | |"])
@pytest.mark.parametrize("reason", ["VOID, the rig failed", "not tested", "All leads came off"])
def test_a_voided_row_is_no_repeat_and_needs_no_result(cells, reason):
    log = "Lot | Serial | Result | Tested | Failures | Note | Void because\nA | S1 | {} | {} | {}\n"
    sheets = read(Log=log.format(cells, "invalid, 1 failed", reason) + "A | S1 | Pass")
    assert not complaints(sheets) and sheets.tests[0].cells("Void because") == [reason, None]


@pytest.mark.parametrize("reason", ["-", "n/a", "No", "0"])
def test_a_dash_or_a_no_voids_nothing(reason):
    sheets = read(Log=f"Lot | Result | Void because\nA | Fail | {reason}")
    assert sheets.tests[0].cells("Void because") == [None]


@pytest.mark.parametrize("seed", range(5))
def test_every_declared_column_is_read_in_any_order(seed):
    texts = {}
    for table in (schema.LOTS, schema.TESTS, schema.PLANS, schema.DECISIONS):
        names = schema.names(table)
        texts[f"Sheet{len(texts)}"] = " | ".join(random.Random(seed).sample(names, len(names)))
    sheets = read(**texts)
    found = [{*tables[0].columns} for tables in (sheets.tests, sheets.plans, sheets.decisions)]
    assert found == [{*schema.names(t)} for t in (schema.TESTS, schema.PLANS, schema.DECISIONS)]
    assert {*sheets.lots[0].columns} == {*schema.names(schema.LOTS)} and not complaints(sheets)


def test_plans_and_decisions_are_plain_and_stand_in_the_statement():
    sheets = read(
        ("Quantity", "Tested"),
        Log=LOG,
        One="Title\nProduct | Test | LSL | Owner | Meaning\nSeal | Total | 5 | QA | x\n| | | | x",
        Two="Date | Lot | Decision | By | Reason\n2026-01-05 | A | Scrap | QA | 3 failed, void",
    )
    assert sheets.plans[0].cells("Lower limit") == [5] and not complaints(sheets)
    assert sheets.decisions[0].cells("Decision") == ["Scrap"] and len(sheets.tables) == 1
    said = " ".join(statement(sheets).lines())
    assert "1 row of plans" in said and "1 row of decisions" in said and '"Owner" (not' in said


@pytest.mark.parametrize(
    "text",
    [
        "Product | Test | Result\nSeal | Leak | Pass",
        "Lot | Product | Test\nA | Seal | Leak",
        "Date | Lot | Decision | By\n2026-01-05 | A | Accept | QA",
        "Date | Lot | Decision | By | Tested | Failures\n2026-01-05 | A | Hold | QA | 5 | 1",
    ],
)
def test_a_log_is_neither(text):
    sheets = read(Log=LOG, Other=text)
    assert sheets.plans == sheets.decisions == []


def test_a_missing_header_is_named():
    sheets = read(Log=LOG, Plans="Product | Required\nSeal | 0.99")
    assert "no column headed Test" in complaints(sheets)[0]
    sheets = read(Log=LOG, Other="Prodcut | Test | Required | Confidence\nSeal | Leak | 0.99 | 0.9")
    assert "no column headed Product" in complaints(sheets)[0]
    assert _plain_table(grid("Plans", "a | b"), schema.PLANS) is None


def test_in_an_earlier_format_a_later_header_and_a_page_of_ours_are_the_users_own():
    book = openpyxl.load_workbook(DATA / "register-format-2.xlsx", data_only=True)
    tests = book["Tests"]
    header = next(row for row in tests.iter_rows() if row[0].value == "Lot")
    for below, text in enumerate(("Void because", "the rig")):
        tests.cell(header[0].row + below, len(header) + 1, text)
    book.create_sheet("To do").append(["Ring the supplier"])
    book["Help"].title = "Hilfe"
    book.save("old.xlsx")
    sheets = recognise([files.read(Path("old.xlsx")).grids])
    assert "Void because" not in sheets.tests[0] and not sheets.tests[0].layout.voided
    why = {grid.sheet: why for grid, why in sheets.left_out}
    assert (why["To do"], why["Hilfe"]) == (NO_TABLE, "xlrel's own pages")


def test_a_trial_column_needs_one_declaration():
    script = """
from xlrel._schema import columns as c
c.COLUMNS += (c.Column(c.TESTS, "Rig load", c.Kind.NUMBER, "A trial."),)
from xlrel.cells import values
from xlrel.cells.layout.answers import Answer
from xlrel.register.sheets import table_in, Grid
table = table_in(Grid("Log", [["rig load", "Lot", "Result"], ["2,5", "A", "Pass"]]))
answer = Answer.for_column("x", "Rig load")
print(table.read("Rig load", values.number), table.messages(), answer.flag)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == '[2.5] [] --column "x=Rig load"', done.stderr


@pytest.mark.parametrize("form", ["Test {}", "T-00{}", "{}"])
def test_numbered_runs_are_no_repeats(form):
    names = [form.format(number) for number in (1, 2, 3)]
    items = "Lot | Test | Result\n" + "\n".join(f"A | {name} | Pass" for name in names)
    assert not complaints(read(Log=items)) and not complaints(read(Log=log_of("Test", *names)))


def test_a_planned_test_may_be_named_like_a_result():
    sheets = read(Log=log_of("Test", "F", "P"), Plans="Product | Test\nSeal | F\nSeal | P")
    assert sheets.tests[0].cells("Test") == ["F", "P"] and not complaints(sheets)


def test_values_with_nothing_to_judge_them_say_what_to_add():
    assert "Lower limit" in " ".join(read(Log="Lot | Value\nA | 8.1\nA | 8.2").notices)
    assert not read(Log="Lot | Value | LSL\nA | 8.1 | 7\nA | 8.2 | 7").notices
