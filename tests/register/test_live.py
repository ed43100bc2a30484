"""What a register of format 3 shows, read from REGISTER_VIEW as its sheets read it."""

import datetime
import random

import pytest

from xlrel import InputError, call
from xlrel.register._live import pages
from xlrel.register._live.table import HEADERS, Words
from xlrel.register.view import PIECES
from xlrel.workbooks.register.example import EXAMPLE

SETTINGS = [["Required", 0.9], ["Confidence", 0.9], ["Method", "Sequential"], ["Pooling floor", 2]]
NO_TESTS = [["Lot", "Tested", "Failures"]]


def square(rows):
    return [[*row, *[None] * (len(rows[0]) - len(row))] for row in rows]


class Seen:
    def __init__(self, lots, tests=NO_TESTS, plans=None, decisions=None, lot=None, **asked):
        said = {"today": "2026-12-01", "room": 600, "results room": 500} | asked
        said |= {"plans row": 4, "decisions row": 4}
        first = (square(lots), square(tests), SETTINGS, 4, 4, 3, None, None, lot)
        later = (plans and square(plans), decisions and square(decisions), *[None] * 4)
        given = repr((first, later))
        self.table = call("REGISTER_VIEW", *first, *later, list(map(list, said.items())))[1:]
        assert repr((first, later)) == given, "Calc's rows are kept from one call to the next"

    def column(self, name):
        return [row[HEADERS.index(name)] for row in self.table if row[HEADERS.index(name)] != ""]

    def __getitem__(self, name):
        start = Words._fields.index(name) * PIECES
        return "".join(str(row[0]) for row in self.table[start : start + PIECES])

    def page(self, name):
        """The text of its last column."""
        return " ".join(line.split(pages.BAR)[-1] for line in self.column(name))


def month(**asked):
    return Seen(*(EXAMPLE.entries[n] for n in ("Lots", "Tests", "Plans", "Decisions")), **asked)


def test_wrapping_loses_no_letter_and_fills_no_line_too_far():
    draw = random.Random(3)
    for _ in range(200):
        words = ["".join(draw.choices("aiW7é漢", k=draw.choice([1, 4, 9, 300]))) for _ in range(9)]
        lines = pages.wrapped(" ".join(words), 40)
        assert "".join(lines).replace(" ", "") == "".join(words)
        assert all(0 < len(line) <= 50 for line in lines)


def test_a_long_list_of_things_to_do_is_whole():
    names = [f"Store lot {number}" for number in range(30)]
    members = [[name, "Seal", "2020-01-01", 100, "G"] for name in names]
    lots = [["Lot", "Product", "Made", "Size", "Regrouped into"], *members]
    seen = Seen([*lots, ["G", "Seal", "2026-11-01", 3000]])
    assert seen.column("next_step")[-1].endswith("See To do.")
    for page in ("To do", "Regrouping"):
        assert all(f"11 from {name}" in seen.page(page) for name in names)


def test_a_note_is_shown_in_full_in_cells_that_excel_takes():
    note = " ".join(f"word{number}¦" for number in range(300))
    tests = [["Lot", "Tested", "Failures", "Note"], ["A" * 200, 22, 0, note]]
    seen = Seen([["Lot", "Product"], ["A" * 200, "P" * 400]], tests, lot="A" * 200)
    assert seen.column("release") == ["REVIEW"]
    assert all(note.replace("¦", "|") in seen.page(name) for name in ("To do", "Certificate"))
    assert max(len(cell) for row in seen.table for cell in row if isinstance(cell, str)) <= 255


def test_a_sheet_that_is_full_says_how_much_is_missing():
    seen = Seen([["Lot"], *([f"L{lot}"] for lot in range(50))], room=20, **{"results room": 10})
    lines = seen.column("To do")
    assert len(lines) == 20 and "NOT COMPLETE" in lines[-1] and "32 more lines" in lines[-1]
    assert seen["counts"].startswith("50 lots in all: 50 NOT READY. Only 10 of them are shown.")
    assert "NOT COMPLETE" in month(lot="IF-2611", room=60).column("Certificate")[-1]


def test_the_day_that_is_passed_in_decides_what_has_expired():
    lots, tests = [["Lot", "Expires"], ["A", "2027-01-10"]], [*NO_TESTS, ["A", 22, 0]]
    assert "left" not in Seen(lots, tests, today="2026-10-01").page("To do")
    assert "It has 40 days left." in Seen(lots, tests).page("To do")
    late = Seen(lots, tests, today="2027-01-11")
    assert late.column("release") == ["EXPIRED"] and "Judged on 2027-01-11" in late["counts"]


def test_the_example_stands_the_same_for_years():
    first, last = month(today="2026-11-30"), month(today=datetime.date(2041, 7, 1))
    for name in ("release", "verdict", "next_step", "To do", "Regrouping"):
        assert first.column(name) == last.column(name)


def test_a_decision_on_an_unknown_lot_is_shown_and_costs_no_lot():
    decisions = [["Date", "Lot", "Decision", "By"], ["2026-11-01", "AA", "Hold", "QA"]]
    seen = Seen([["Lot"], ["A"]], [*NO_TESTS, ["A", 22, 0]], decisions=decisions)
    assert seen["notice"].startswith("Decisions, cell B5") and seen["notice"] in seen.page("To do")
    assert seen.column("verdict") == ["ACCEPT"]


def test_a_faulty_plan_says_so_beside_its_row():
    plans = [["Product", "Test", "Contract"], ["Seal", "Leak", "some"], ["Fuse", "Blow"]]
    seen = Seen([["Lot", "Product"], ["A", "Seal"], ["B", "Fuse"]], plans=plans)
    faulty, sound = seen.column("beside_next_step")[-2:]
    assert "Contract" in faulty and sound == "Test 22; none may fail."
    assert seen.column("verdict") == ["NO VERDICT", "TEST MORE"]
    assert seen.column("Offered") == ["Leak", "Blow"]


def test_the_pull_list_goes_on_where_the_tests_stopped():
    lots = [["Lot", "Size", "Seed"], ["A", 500, "oak"], ["B", 500]]
    whole = Seen(lots, pulled="A").column("Pull list")
    assert len(set(whole)) == 22
    assert Seen(lots, [*NO_TESTS, ["A", 10, 0]], pulled="A").column("Pull list") == whole[10:]
    assert "under its Seed" in Seen(lots, pulled="B")["pull_list_notice"]


def test_a_call_that_lost_its_last_arguments_is_refused():
    with pytest.raises(InputError, match="xlrel install"):
        call("REGISTER_VIEW", [["Lot"]], NO_TESTS, *[None] * 7, [["Product", "Test"]])


def test_register_lots_gives_the_same_releases():
    lots, tests, plans, decisions = (
        EXAMPLE.entries[name] for name in ("Lots", "Tests", "Plans", "Decisions")
    )
    given = (lots, tests, SETTINGS, None, None, None, plans, decisions)
    header, *rows = call("REGISTER_LOTS", *given, "2026-12-01")
    assert header[-3:] == ["Warnings", "Release", "Next step"]
    assert [row[-2] for row in rows] == month().column("release")
    assert call("REGISTER_LOTS", *given, "2026-10-01")[-1][-2] == "NOT READY"
