"""What was not understood holds an accepted lot until a person has seen it."""

import csv
import datetime
import random
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill

from tests.support.registers import DATA, workbook
from xlrel import InputError, terminal
from xlrel._schema import columns
from xlrel.cells.layout.answers import SEEN, Answer
from xlrel.register import _review
from xlrel.register.assessment import assess
from xlrel.register.loading import load

LOTS = ("G-410", "G-411", "G-412")
OWN = ["Lot", "Date", "Result", "Tested", "Failures", "Value", "Hours", "Note", "Serial", "Seen by"]


def log(header=None, usual="", odd=None, lots=LOTS):
    """22 passes a lot. Sample 5 of the second lot, in row 28, has the `odd` value."""
    rows = [["Lot", "Sample", "Result", "Operator", header]]
    rows += [[lot, n, "Pass", "JB", usual] for lot in lots for n in range(1, 23)]
    if odd is not None:
        rows[27][4] = odd
    return rows


def summary(header, *cells):
    return [["Lot", "Tested", "Failures", header], *([n, 22, 0, c] for n, c in zip(LOTS, cells))]


def saved(rows, name="log.csv"):
    if isinstance(rows, Path):
        return rows
    with open(name, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return Path(name)


def judged(rows, seen=()):
    return assess([saved(rows)], 0.9, 0.9, answers=[Answer(item.id, SEEN) for item in seen])


def waiting(rows, seen=()):
    return [item for item in judged(rows, seen).findings if item.waits]


def held(rows, seen=()):
    return [result.lot.name for result in judged(rows, seen).lots if result.release == "REVIEW"]


def edited(rows, change):
    book = openpyxl.load_workbook(rows if isinstance(rows, Path) else workbook(Log=rows))
    change(book)
    book.save("edited.xlsx")
    return Path("edited.xlsx")


def with_cell(rows, line, column, cell):
    rows[line][column] = cell
    return rows


def filled(rgb):
    return PatternFill("solid", rgb)


TRAPS = {
    "note": (log("Notes", "", "lit on the third strike"), '"lit on the third strike"'),
    "note that looks calm": (log("Notes", "", "OK?"), '"OK?"'),
    "remark among words": (log("Befund am Teil", "sauber", "verpufft"), '"verpufft"'),
    "no header": (log(None, "", "smoke only"), '"smoke only"'),
    "flag": (log("Housing fragmented", "no", "yes"), '"yes"'),
    "count": (log("Pulls to fire", 1, 3), '"3"'),
    "far number": (log("Delay (ms)", 3.1, 412), "412"),
    "not initials": (with_cell(log(), 27, 3, "see Dan"), '"see Dan"'),
    "serial": (with_cell(log(), 27, 1, "5 (repeat)"), '"5 (repeat)"'),
    "serial with a letter": (with_cell(log(), 27, 1, "5R"), '"5R"'),
    "number left out": (with_cell(log(), 27, 1, 23), "from 4 to 6"),
    "own hold": (summary("Status", "Released", "On hold", "Released"), '"On hold"'),
    "phrase": (summary("Findings", "Fine", "two fizzled", "Fine"), '"two fizzled"'),
    "own plan": (
        [["Lot", "Tested", "Failures", "Ac", "Re"], ["G-410", 80, 0, 1, 2], ["G-411", 80, 2, 1, 2]],
        '2 failed, and "Re" is 2',
    ),
    "own result": (
        [["Lot", "Tested", "Failures", "Result"], ["G-411", 125, 3, "Reject"]],
        '"Reject"',
    ),
}


@pytest.mark.parametrize(("rows", "shown"), TRAPS.values(), ids=TRAPS)
def test_the_trouble_comes_first_and_holds_only_its_lot(rows, shown):
    first, *others = waiting(rows)
    assert shown in first.text and first.lots == ("G-411",)
    assert held(rows, others) == ["G-411"]
    assert held(rows, [first, *others]) == []


MARKS = {
    "fill": (lambda log: setattr(log["A28"], "fill", filled("800080")), "A28", "purple fill"),
    "empty cell": (lambda log: setattr(log["F28"], "fill", filled("FF0000")), "F28", "red fill"),
    "font": (lambda log: setattr(log["C28"], "font", Font(color="FF0000")), "C28", "red text"),
    "strike": (lambda log: setattr(log["D28"], "font", Font(strike=True)), "D28", '"JB"'),
    "comment": (lambda log: setattr(log["C28"], "comment", Comment("Dim", "")), "C28", '"Dim"'),
    "hidden": (lambda log: setattr(log.row_dimensions[28], "hidden", True), "row 28", "hidden"),
}


@pytest.mark.parametrize(("mark", "cell", "shown"), MARKS.values(), ids=MARKS)
def test_a_mark_on_a_row(mark, cell, shown):
    [item] = waiting(edited(log(), lambda book: mark(book["Log"])))
    assert item.where.endswith(cell) and shown in item.text and item.lots == ("G-411",)


def test_a_red_lot_is_set_apart_although_it_has_most_rows():
    rows = [*log(lots=LOTS[:2]), ["G-411", 23, "Pass", "JB"]]

    def paint(book):
        for line in range(24, 47):
            book["Log"].cell(line, 1).fill = filled("FF0000")

    assert held(edited(rows, paint)) == ["G-411"]


def test_stripes_and_a_red_failure_set_nothing_apart():
    def paint(book):
        for line in range(2, 68, 2):
            book["Log"].cell(line, 1).fill = filled("DDEBF7")
        book["Log"]["C28"].fill = filled("FF0000")

    assert waiting(edited(with_cell(log(), 27, 2, "Fail"), paint)) == []


def test_a_mark_in_another_shape_names_the_cell_that_has_it():
    rows = [["Sample", "Lot 551", "Lot 552"], *([n, "Pass", "Pass"] for n in range(1, 23))]
    path = edited(rows, lambda book: setattr(book["Log"]["C9"], "comment", Comment("Dim", "")))
    [item] = waiting(path)
    assert item.where.endswith("C9") and len(item.lots) == 1 and item.lots[0].endswith("552")


@pytest.mark.parametrize("note", ["", "OK", "none", "-", "n/a", "No issues"])
def test_a_tidy_log_has_nothing_to_review(note):
    assert waiting(log("Notes", note)) == []


def test_a_note_holds_the_lots_that_it_names():
    assert held(log("Notes", "", "same powder as 412")) == ["G-411", "G-412"]


def test_text_outside_the_table_holds_every_lot():
    assert held([*log(), [], ["Week 20 got wet in the store"]]) == list(LOTS)
    [item] = waiting(workbook(Log=log(), Cage=[["All of May stays here"]]))
    assert item.lots is None and '"All of May stays here"' in item.text


def test_what_may_count_twice():
    rows = log("Can", "")
    for line, row in enumerate(rows[1:]):
        row[1], row[4] = None, 5000 + line - 9 * (line == 40)
    assert '"5031"' in waiting(rows)[0].text
    again = [["Lot", "Tested", "Failures"], ["G-411", 22, 3], ["G-411-R", 22, 0]]
    assert held(again) == ["G-411-R"]


def test_only_a_new_note_comes_up():
    rows = log("Notes", "", "windy")
    seen = waiting(rows)
    rows[30][4] = "new cable"
    [item] = waiting(rows, seen)
    assert "new cable" in item.text and "windy" not in item.text
    rows.insert(1, ["G-410", 0, "Pass", "JB", ""])
    assert waiting([rows[0], *rows[:0:-1]], [*seen, item]) == []


def test_the_same_note_on_another_lot_comes_up():
    rows = log("Notes", "", "slow to light")
    seen = waiting(rows)
    assert held(with_cell(rows, 50, 4, "slow to light"), seen) == ["G-412"]


def test_a_cleared_column_stays_cleared_next_month_but_for_a_new_word():
    may = log("Finish", "Matt")
    for row in may[1::2]:
        row[4] = "Gloss"
    seen = waiting([["Burst tests"], *may])
    june = [["Burst tests"], *log("Finish", "Gloss", lots=("H-1", "H-2"))]
    assert len(seen) == 2 and waiting(saved(june, "june.csv"), seen) == []
    [item] = waiting(with_cell(june, 3, 4, "Blistered"), seen)
    assert "Blistered" in item.text and "Gloss" not in item.text and item.lots == ("H-1",)


def test_cleared_numbers_come_up_when_they_stand_out_or_have_moved():
    def peaks(mean, seed):
        draw, rows = random.Random(seed), log("Peak (bar)")
        for row in rows[1:]:
            row[4] = round(draw.gauss(mean, 3), 1)
        return rows

    seen = waiting(peaks(200, 1))
    assert held(peaks(205, 2), seen) == []
    assert held(with_cell(peaks(205, 2), 27, 4, 90), seen) == ["G-411"]
    assert held(peaks(60, 2), seen) == list(LOTS)


def test_a_seen_footer_does_not_clear_the_form_of_another_lot():
    def form(lot):
        return [*log(lots=[lot]), [], ["Keep this one in the cage"]]

    assert held(form("H-1"), waiting(form("G-410"))) == ["H-1"]


def test_many_lots_with_remarks_need_few_items_and_each_stays_cleared():
    rows = [["Lot", "Tested", "Failures", "Notes"]]
    rows += [[f"K-{n}", 22, 0, f"on bench {chr(65 + n)}"] for n in range(24)]
    items = waiting(rows)
    assert len(items) <= 6 and max(len(item.text) for item in items) <= 500
    assert held([*rows[:1], *rows[9:], ["K-99", 22, 0, "on bench B"]], items) == ["K-99"]


def test_beyond_the_limit_nothing_is_cleared_unseen():
    notes = [f"shot {n} {'went well ' * 20}" for n in range(66)]
    rows = [[*row[:4], note] for row, note in zip(log(), ["Notes", *notes])]
    answers, shown = [], ""
    for _ in range(10):
        loaded = load([saved(rows)], 0.9, 0.9, answers)
        items = _review.items(loaded.sheets, list(loaded.origins.values()), most=10)
        items = [item for item in items if item.waits]
        assert len(items) <= 11
        if not items:
            break
        shown += " ".join(item.text for item in items)
        answers += [Answer(item.id, SEEN) for item in items]
    assert not items and all(note.strip() in shown for note in notes)


@pytest.mark.parametrize(("initials", "clears"), [("QA", True), ("J. Berg", True), ("no", False)])
def test_initials_clear_their_row(initials, clears):
    rows = [OWN, ["A", "", "", 22, 0, "", "", "windy", "", initials], ["B", "", "", 22, 0]]
    assert held(rows) == ([] if clears else ["A"])


def test_a_row_pasted_twice_into_our_register_holds_its_lot():
    row = ["A", "2026-02-16", "", 11, 0]
    assert held([OWN, row, row]) == ["A"]


@pytest.mark.parametrize("version", [1, 2])
def test_our_register_shows_only_what_people_wrote(version):
    assert {item.code for item in waiting(DATA / f"register-format-{version}.xlsx")} == {"note"}


def test_text_typed_into_our_register():
    def change(book):
        book["Lots"]["O8"] = "3 samples failed"
        book["Results"]["T3"] = "Hold all of March"

    items = waiting(edited(DATA / "register-format-2.xlsx", change))
    first, second = (item for item in items if item.code != "note")
    assert (first.lots, first.where[-2:]) == (("B-007",), "O8") and "3 samples" in first.text
    assert second.lots is None and "Hold all of March" in second.text


def test_the_terminal_shows_an_item_in_full_and_how_to_clear_it():
    assessment = judged(log("Notes", "", "lit on the third strike"))
    [item] = (finding for finding in assessment.findings if finding.waits)
    said = " ".join(terminal.summary(assessment).split())
    assert "G-411 REVIEW ACCEPT" in said and "log.csv, cell E28 (holds G-411)" in said
    assert f'"lit on the third strike". --seen {item.id}' in said
    assert "--" not in terminal.summary(assessment, flags=False)


def test_a_number_with_a_unit_names_no_lot():
    assert held(log("Notes", "", "opened at 412 bar")) == ["G-411"]


def test_a_missing_sign_off_and_a_telling_sheet_name():
    assert waiting(summary("Released by", "MK", "", "MK"))[0].lots == ("G-411",)
    [item] = waiting(workbook(**{"Do not ship": log()}))
    assert "Do not ship" in item.text and item.lots is None


SHAPES = {
    "log": [["Burst tests"], [], *log("Date", "2026-03-02", lots=LOTS[:1]), ["Total", 22]],
    "samples across": [["Lot", "Date", *range(1, 6)], ["G-410", "2026-03-02", *["OK"] * 5]],
    "lots across": [["Sample", "Lot 551", "Lot 552"], *([n, "OK", "OK"] for n in range(1, 6))],
    "form": [["Batch no.", "G-410"], [], ["Sample", "Result"], *([n, "OK"] for n in range(1, 6))],
}


@pytest.mark.parametrize("rows", SHAPES.values(), ids=SHAPES)
def test_words_added_to_any_cell_are_shown_or_asked_about(rows):
    draw, width = random.Random(21), max(map(len, rows)) + 2
    for _ in range(60):
        strewn = [[*row, *[None] * (width - len(row))] for row in [*rows, [], []]]
        row, at = draw.choice(strewn), draw.randrange(width)
        row[at] = "zebra gone wonky" if row[at] is None else f"{row[at]} (zebra gone wonky)"
        try:
            assessment = judged(strewn)
        except InputError:
            continue
        shown = [item.text for item in assessment.findings if item.waits]
        assert "wonky" in " ".join([*shown, *(r.lot.name for r in assessment.lots)]), strewn


@pytest.mark.parametrize(
    ("header", "lots"), [("Housing", []), ("Ask before shipping", ["A"]), ("STOP NOW", ["A"])]
)
def test_a_remark_over_an_empty_column(header, lots):
    assert held([[*OWN, header], ["A", "", "", 22, 0]]) == lots


def test_every_header_of_ours_is_harmless():
    def table(name, **cells):
        return [list(columns.names(name)), [cells.get(title) for title in columns.names(name)]]

    path = workbook(
        Lots=table("Lots", Lot="A", Product="Seal"),
        Tests=table("Tests", Lot="A", Tested=22, Failures=0),
        Plans=table("Plans", Product="Seal", Test="Pull"),
        Decisions=table("Decisions", Date="2026-03-02", Lot="A", Decision="Release", By="QA"),
    )
    assert waiting(path) == []


def test_sights_that_are_made_on_demand_give_the_same_review(monkeypatch):
    notes = ["cracked", "cracked", "as lot B", *(f"bay {number} was cold" for number in range(70))]
    rows = [["Lot", "Serial", "Result", "Note"]]
    rows += [["AB"[number > 40], f"S{number}", "Pass", note] for number, note in enumerate(notes)]
    kept = waiting(rows)
    monkeypatch.setattr("xlrel.register._review.context._MOST_KEPT", 0)
    assert waiting(rows) == kept and len(kept) > 3
    assert waiting(rows, seen=kept) == []


def logged_at(step, written_as):
    start = datetime.datetime(2026, 3, 2, 8, 0, 0)
    rows = [["Lot", "Time", "Result"]]
    for lot in LOTS:
        gap = datetime.timedelta(seconds=step if lot == LOTS[1] else 95)
        rows += [[lot, written_as(start + n * gap), "Pass"] for n in range(22)]
    return rows


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S", "%H:%M:%S", "%Y-%m-%dT%H:%M:%S.%f"])
@pytest.mark.parametrize("step, lots", [(0.5, ["G-411"]), (5, ["G-411"]), (40, [])])
def test_rows_that_are_seconds_apart_may_be_readings_of_one_item(form, step, lots):
    rows = logged_at(step, lambda time: time.strftime(form))
    assert held(rows) == lots and held(rows, waiting(rows)) == []


def test_a_serial_shows_that_quick_rows_are_of_different_items():
    rows = logged_at(2, lambda time: time)
    assert held(workbook(Log=rows)) == ["G-411"]
    serials = ["Serial", *(f"SN{n}" for n in range(100, 166))]
    assert held(workbook(Log=[[*row, serial] for row, serial in zip(rows, serials)])) == []
