"""The rules across rows and sheets: no test is left out, counted twice or given to another lot.

A rule reads the sheets and their lots, and yields what it finds. It changes nothing, and sees
nothing that another rule has found, so their order does not matter.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from xlrel.cells.tables import Table
from xlrel.register.intake import kinds, margins, names, overlaps, repeats
from xlrel.register.intake._by_test import Pieces, one_test_each
from xlrel.register.intake._found import Found, record
from xlrel.register.intake.listing import Listed
from xlrel.register.sheets import Sheets, ask_what_is_not_understood

Rule = Callable[[Sheets, Sequence[Listed]], Iterable[Found]]

_COPIES = ("sheet-twice", "sheets-overlap")


def _in_each_table(rule: Callable[[Table, repeats.Parts], Iterable[Found]]) -> Rule:
    def in_each(sheets: Sheets, lots: Sequence[Listed]) -> Iterator[Found]:
        if not all(table.layout.own for table in sheets.tests):
            for table, parts in repeats._long_parts(lots).items():
                yield from () if table.layout.own else rule(table, parts)

    return in_each


def _rows_twice(sheets: Sheets, lots: Sequence[Listed]) -> Iterator[Found]:
    for table, parts in repeats._long_parts(lots).items():
        yield from repeats._rows_twice(table, parts, sheets.answers is not None)


OF_LOTS: list[Rule] = [
    margins._extracts,
    margins._tests_above,
    margins._unread_sheets,
    names._look_alikes,
    names._lost_zeros,
    names._odd_names,
    names._two_owners,
    overlaps._sheets_twice,
]
# These are given each lot that may repeat an item, once for each of its tests.
OF_TESTS: list[Rule] = [
    _in_each_table(kinds._kinds_added),
    _in_each_table(repeats._blocks_twice),
    _in_each_table(repeats._checks_twice),
    _in_each_table(repeats._running_totals),
    lambda _, lots: repeats._serials_twice(lots),
]


def check(sheets: Sheets, lots: Sequence[Listed], pieces: Pieces | None = None) -> None:
    found = [each for rule in OF_LOTS for each in rule(sheets, lots)]
    # While a whole sheet may be a copy, each of its rows would be found again as a repeat.
    if not sheets.questions and not any(each.fault.code in _COPIES for each in found):
        found += _rows_twice(sheets, lots)
        split = one_test_each(repeats._may_repeat(lots), pieces)
        found += [each for rule in OF_TESTS for each in rule(sheets, split)]
    record(_one_a_cause(found), sheets)
    if sheets.answers is not None and not any(lot.parts for lot in lots):
        for table in sheets.tables:
            if not table.layout.own and not table.layout.faults:
                ask_what_is_not_understood(table)


def _one_a_cause(found: list[Found]) -> list[Found]:
    """In a fixed order. A column of checks on the same items also names kinds of test."""
    checks = {(id(f.within), f.fault.column) for f in found if f.fault.code == "same-items"}
    kept = (
        each
        for each in found
        if each.fault.code != "kinds-added" or (id(each.within), each.fault.column) not in checks
    )
    return sorted(kept, key=lambda each: (each.fault.line, each.fault.code))
