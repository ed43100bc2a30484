"""REGISTER_VIEW: what the register workbook shows, read as its sheets read it."""

import datetime

import pytest

from tests.support.format_2 import EXAMPLE
from xlrel import InputError, call, limits
from xlrel.register import view
from xlrel.register.certificate import TEST_LINES, Remarks, listed_tests
from xlrel.register.model import LogRow
from xlrel.workbooks.register.inputs import LOT_FIELDS, TEST_FIELDS

SETTINGS = [["Required", 0.9], ["Confidence", 0.9], ["Method", "Sequential"]]
SEALS = [["A", "Seal", "2025-01-14"], ["B", "Seal", "2025-02-14"], ["C", "Fuse", "2025-03-14"]]


def headed(fields, rows):
    return [[field.title for field in fields], *map(list, rows)]


def passes(lot, count):
    return [lot, None, None, count, 0]


class Seen:
    def __init__(self, lots, tests, *choices, settings=SETTINGS):
        self.given = (headed(LOT_FIELDS, lots), headed(TEST_FIELDS, tests), settings, 4, 4, 3)
        self.table = call("REGISTER_VIEW", *self.given, *choices)[1:]

    def __getitem__(self, name):
        start = view.WORD_NAMES.index(name) * view.PIECES
        pieces = [row[view.WORDS] for row in self.table[start : start + view.PIECES]]
        return "".join(pieces) if isinstance(pieces[0], str) else pieces[0]

    def line(self, index):
        return view.Line(*self.table[index][view.FIRST_FIELD :])

    def beside(self, row, start=0):
        packed = self.table[start + row // view.PACKED][view.ROWS]
        number = packed[row % view.PACKED * view.DIGITS :][: view.DIGITS].strip()
        return self.line(int(number) - 1) if number else None

    def beside_test(self, row):
        return self.beside(row, self["test_rows_start"])

    @property
    def verdicts(self):
        return {line.lot: line.verdict for line in map(self.line, range(self["lots_shown"]))}

    @property
    def pools(self):
        return {row[0]: row[2] for row in self.table[self["groups_start"] :]}


def test_an_unfinished_row_costs_only_its_own_lot_the_verdict():
    seen = Seen(SEALS, [passes("A", 22), passes("B", 22), passes("C", 22), ["C"]])
    assert seen.verdicts == {"A": "ACCEPT", "B": "ACCEPT", "C": "NO VERDICT"}
    assert seen.pools == {"A, B": "ACCEPT"} and seen["fault"] == ""
    assert "cell C8" in seen.beside(2).next_step and "cell C8" in seen.beside_test(3).next_step
    with pytest.raises(InputError, match="cell C8"):
        call("REGISTER_LOTS", *seen.given)


def test_a_failure_under_an_unknown_name_withholds_every_accept():
    seen = Seen(SEALS, [passes("A", 22), passes("B", 11), ["Z", None, "Fail"]], None, None, "A")
    assert seen.verdicts == {"A": "WITHHELD", "B": "TEST MORE", "C": "TEST MORE"}
    assert seen.pools == {"A, B": "WITHHELD"} and seen["verdict"] == "WITHHELD"
    assert "cell A7" in seen["fault"] and "cell A7" in seen.beside_test(2).next_step
    assert not any("ACCEPT" in str(cell) for row in seen.table for cell in row)


def test_a_pool_waits_for_a_faulty_lot_of_its_product():
    lots = [*SEALS, ["D", "Seal", "2025-02-01"]]
    seen = Seen(lots, [passes("A", 22), passes("B", 22), ["D", None, None, 3, 9]])
    assert seen.verdicts["A"] == "ACCEPT" and seen.pools == {"A, B": "WITHHELD"}


def test_every_kind_of_edit_changes_a_remembered_verdict():
    tests = [passes("A", 22), passes("B", 11), passes("C", 22)]
    edits = [
        (SEALS, [*tests, ["A", None, "Fail"]], SETTINGS),
        ([[*SEALS[0], None, None, 0.95], *SEALS[1:]], tests, SETTINGS),
        (SEALS, tests, [["Required", 0.95], *SETTINGS[1:]]),
    ]
    for lots, edited, settings in edits:
        assert Seen(SEALS, tests).pools == {"A, B": "ACCEPT"}
        seen = Seen(lots, edited, settings=settings)
        assert seen.verdicts["A"] == "TEST MORE" and "ACCEPT" not in seen.pools.values()


def test_a_fault_in_settings_leaves_no_verdict():
    seen = Seen(SEALS, [passes("A", 22)], settings=[["Required", 90], ["Confidence", 0.9]])
    assert seen.verdicts == {} and seen.beside(0) is None and "cell B3" in seen["fault"]


def test_each_row_gets_its_own_lot_past_gaps_and_look_alike_names():
    names = ["007", "7", "A*", "AB", "A?", "~A"]
    tests = [passes(names[row % 6], 1) if row % 7 else [None] for row in range(200)]
    seen = Seen([[None], *([name] for name in names)], [*tests, passes(7.0, 1), passes(" ab", 1)])
    assert seen.beside(0) is None and [seen.beside(row).lot for row in range(1, 7)] == names
    found = [line and line.lot for line in map(seen.beside_test, range(202))]
    assert found == [*(row[0] for row in tests), "7", "AB"]


def test_narrowing_changes_results_but_not_the_rows():
    tests = [passes("A", 22), passes("B", 9), passes("C", 20)]
    assert Seen(SEALS, tests)["to_test"].startswith("Test next: C (2 more), B (13 more).")
    seen = Seen(SEALS, tests, "TEST MORE", "seal")
    assert seen.verdicts == {"B": "TEST MORE"} and "C (" not in seen["to_test"]
    assert seen["counts"] == "3 lots: 1 ACCEPT, 2 TEST MORE. Narrowed to 1 of them."
    assert [seen.beside(row).lot for row in range(3)] == ["A", "B", "C"]
    assert [row[view.PRODUCTS] for row in seen.table[:4]] == ["All", "Fuse", "Seal", ""]


def test_the_example_agrees_with_register_lots():
    settings = [list(pair) for pair in EXAMPLE.settings.items()]
    seen = Seen(EXAMPLE.lots, EXAMPLE.tests, settings=settings)
    for index, row in enumerate(call("REGISTER_LOTS", *seen.given)[1:]):
        line = seen.line(index)
        assert (line.lot, line.verdict, line.lower_bound) == (row[0], row[1], row[3])
        assert line.classical_bound == row[10]
        assert line.next_step and (row[1], row[2]) != ("TEST MORE", 0)
    assert len({seen.line(index).method for index in range(len(EXAMPLE.lots))}) == 6
    assert seen["fault"] == seen["notice"] == ""


def test_a_bound_that_just_misses_is_not_shown_as_the_requirement():
    line = Seen([["A", None, None, None, None, 0.9006, 0.9001]], [passes("A", 22)]).line(0)
    assert 0.90055 < 0.0999 ** (1 / 22) < 0.9006
    assert (line.verdict, line.lower_bound) == ("TEST MORE", 0.9005)


def test_long_text_comes_whole_in_pieces_that_excel_takes():
    unused = ["Beta(9; 1)", 0.99, None, None, 5]
    lots = [["A", "Seal", None, 26, None, None, None, "Classical", *unused]]
    seen = Seen(lots, [passes("A", 22)], None, None, "a")
    warnings = call("REGISTER_LOTS", *seen.given)[1][13]
    assert len(warnings) > view.PIECE and seen["warnings"] == warnings
    assert seen.line(0).meaning.startswith("Warning: ")
    assert max(len(str(cell)) for row in seen.table for cell in row) <= limits.CELL_TEXT


def test_the_certificate_warns_of_a_row_of_its_lot_that_may_be_pasted_twice():
    tests = [["A", "2026-02-01", None, 11, 0]] * 2 + [passes("B", 22)]
    doubted, other = (Seen(SEALS, tests, None, None, lot) for lot in "AB")
    assert doubted["verdict"] == "ACCEPT" and doubted["notice"] in doubted["warnings"]
    assert "twice" in other["notice"] and other["warnings"] == "None."


def test_the_certificate_lists_its_own_lots_tests_by_date():
    tests = [
        ["A", "2026-02-02", "Fail", None, None, None, None, "Cracked", "S9"],
        passes("B", 5),
        ["A", "2026-02-01", None, 9, 0],
    ]
    seen = Seen(SEALS, tests, None, None, "A")
    listed = [list(seen.line(seen["tests_start"] + row)[:7]) for row in range(seen["tests"])]
    assert listed == [
        ["2026-02-01", "", 9, 0, "", "", ""],
        ["2026-02-02", "S9", 1, 1, "", "", "Cracked"],
    ]
    assert (seen["totals"], seen["method"]) == ("10 tested, 1 failed", "Sequential")
    unknown = Seen(SEALS, tests, None, None, "Z")
    assert unknown["verdict"] == "" and "not on the Lots sheet" in unknown["certificate_notice"]


@pytest.mark.parametrize(("rows", "days"), [(24, 1), (25, 1), (40, 5), (400, 90)])
def test_a_long_log_is_added_up_and_loses_no_test(rows, days):
    start = datetime.date(2026, 1, 1)
    log = [LogRow(start + datetime.timedelta(n % days), 2, int(n % 9 == 4)) for n in range(rows)]
    lines = listed_tests(log, [Remarks()] * rows)
    assert len(lines) <= TEST_LINES and (len(lines) == rows) == (rows <= TEST_LINES)
    assert sum(line[2] for line in lines) == 2 * rows
    assert sum(line[3] for line in lines) == sum(row.failures for row in log)
