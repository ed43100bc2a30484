"""Evidence that would count twice within a lot: pasted rows, repeated serials, running totals."""

import datetime
import math
from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from xlrel.cells import values, words
from xlrel.cells.layout import _tests
from xlrel.cells.layout.answers import COUNT, IGNORE, Answer
from xlrel.cells.layout.columns import Column, as_number, is_nothing
from xlrel.cells.layout.draft import CALCULATED
from xlrel.cells.layout.titles import joined
from xlrel.cells.tables import Table
from xlrel.register.intake import _serials
from xlrel.register.intake._by_test import one_test_each
from xlrel.register.intake._found import Found, doubt, fault, record
from xlrel.register.intake.kinds import _kinds_added
from xlrel.register.intake.listing import Listed, Part

Parts = list[tuple[Listed, Part]]

_CHANCE = 100  # counts that rise in every lot by a chance of less than 1 in this are suspect


def check_repeats(lots: Sequence[Listed], can_answer: bool) -> None:
    split = one_test_each(lots)
    record(_serials_twice(split))
    for table, several in _long_parts(split).items():
        record(_rows_twice(table, several, can_answer))
        for rule in (_blocks_twice, _checks_twice, _running_totals):
            record(rule(table, several))
        record(() if table.layout.own else _kinds_added(table, several))


def _long_parts(lots: Sequence[Listed]) -> dict[Table, Parts]:
    """Each table's parts that have more than one row."""
    parts: dict[Table, Parts] = {}
    for lot in lots:
        for part in (part for part in lot.parts if len(part.rows) > 1):
            parts.setdefault(part.table, []).append((lot, part))
    return parts


def _has_serials(table: Table) -> bool:
    return any(table.layout.cells.get("Serial", ()))


def _serials_of(lots: Sequence[Listed]) -> dict[Table, list[str]]:
    tables = {part.table for lot in lots for part in lot.parts}
    return {table: _serials.keys(table) for table in tables if _has_serials(table)}


def _has_one_twice(lot: Listed, serials: dict[Table, list[str]]) -> bool:
    names: list[str] = []
    for table, rows, _ in lot.parts:
        if its := serials.get(table):
            names += filter(None, [its[row] for row in rows])
    return len(set(names)) < len(names)


def _may_repeat(lots: Sequence[Listed]) -> list[Listed]:
    """In xlrel's own register, only a Serial can show that two rows are of one item."""
    ours = {lot for lot in lots if all(part.table.layout.own for part in lot.parts)}
    serials = _serials_of(list(ours))
    return [lot for lot in lots if lot not in ours or _has_one_twice(lot, serials)]


def _serials_twice(lots: Sequence[Listed]) -> Iterator[Found]:
    serials = _serials_of(lots)
    for lot in lots if serials else ():
        if _has_one_twice(lot, serials):
            yield from _repeated_serials(lot, serials)


def _rows_twice(table: Table, parts: Parts, can_answer: bool) -> Iterator[Found]:
    counted = (set(table.layout.cells.get(name, ())) for name in ("Tested", "Hours"))
    for lot, part in parts if any(cells - {None, ""} for cells in counted) else ():
        yield from _pasted_rows(lot, part, can_answer)


def _blocks_twice(table: Table, parts: Parts) -> Iterator[Found]:
    for lot, part in () if table.layout.own or _has_serials(table) else parts:
        yield from _pasted_block(lot, part)


def _checks_twice(table: Table, parts: Parts) -> Iterator[Found]:
    if not (table.layout.own or _has_serials(table)):
        for column in filter(_names_checks, table.layout.columns):
            are_runs = column.meaning == "Check" and _tests._numbers_runs(column)
            for lot, part in () if table.layout.answers.meaning(column.name, [COUNT]) else parts:
                if not are_runs or len({column.cells[row] for row in part.rows}) < len(part.rows):
                    yield from _same_items(lot, part, column)


def _repeated_serials(lot: Listed, serials: dict[Table, list[str]]) -> Iterator[Found]:
    """A sample's number may start again each day, or on each sheet. A serial number may not."""
    seen: dict[tuple[object, ...], tuple[Table, int]] = {}
    for table, row, test in lot.tests():
        is_item = test.tested or (test.value is not None and test.hours is None)
        if table not in serials or not is_item or not (serial := serials[table][row]):
            continue
        column = next(column for column in table.layout.columns if column.use == "Serial")
        is_ordinal = column.title.meaning == "Sample" or serial.isdigit()
        restarts = is_ordinal and column.title.meaning != "Serial" and not column.answered
        key = (serial, bool(test.tested), *((table, test.day) if restarts else ()))
        first = seen.setdefault(key, (table, row))
        if first != (table, row):
            text = (
                f"{column.name} {values.show(column.cells[row])} of lot {lot.name} is also in "
                f"{first[0].place(first[1])}, so one item would count as several. Give each item "
                "one row, with its overall result."
            )
            yield fault("serial-twice", table, row, "Serial", text, Answer(column.name, IGNORE))


def _cells(table: Table, row: int) -> tuple[values.Cell, ...]:
    """What tells a row from another. A later revision of the same report does not."""
    typed = [c for c in table.layout.columns if c.why != CALCULATED and c.use != "Lot"]
    reports = [c for c in typed if {"record", "label"} <= c.title.cues and c.cells[row]]
    if reports and any("revision" in c.title.cues for c in typed):
        typed = reports + [c for c in typed if c.use in ("Tested", "Test")]
    return tuple(column.cells[row] for column in typed)


def _pasted_rows(lot: Listed, part: Part, can_answer: bool) -> Iterator[Found]:
    """Single items may well be alike. Counts are suspect when nothing tells their rows apart."""
    table = part.table
    times = Counter(
        test for test in part.log if test.tested > 1 or (test.hours and not test.tested)
    )
    seen: dict[tuple[values.Cell, ...], int] = {}
    for row, test in zip(part.rows, part.log) if max(times.values(), default=0) > 1 else ():
        if times[test] > 1 and (test.day or can_answer) and (test.tested or test.day):
            section = bisect(table.layout.sections, (table.lines[row], ""))
            first = seen.setdefault((section, *_cells(table, row)), row)
            if first != row:
                text = (
                    f"this row of lot {lot.name} is the same as what is already in "
                    f"{table.place(first)}, so it may be pasted twice. If they are two tests, tell "
                    "them apart by a date or a note."
                )
                yield doubt("row-twice", table, row, table.layout.key, text)


def _pasted_block(lot: Listed, part: Part) -> Iterator[Found]:
    """The same measurements, times of day or row numbers, twice over in the same order."""
    table, half = part.table, len(part.rows) // 2
    if half < 3 or part.log[:half] != part.log[half:]:
        return
    cells = [_cells(table, row) for row in part.rows]
    times = {c for row in cells for c in row if isinstance(c, datetime.datetime) and c.hour}
    numbers = (
        {column.cells[row] for row in part.rows}
        for column in table.layout.columns
        if joined("number").issuperset(words.tokens(column.title.text))
    )
    varied = max(len({test.value for test in part.log}), len(times), *map(len, numbers)) > 2
    if varied and cells[:half] == cells[half:]:
        text = (
            f"the {half} rows of lot {lot.name} from here repeat the ones before them, so they may "
            "be pasted twice. If they are other items, tell them apart by a Serial column."
        )
        yield doubt("rows-twice", table, part.rows[half], table.layout.key, text)


def _names_checks(column: Column) -> bool:
    """Whether its values are the checks made, or the classes of defect that were counted."""
    if column.use or len(column.filled) < 2 or not column.none(as_number):
        return False
    is_class = len(column.filled) < 20 and column.all(
        lambda c: words.hints_at(str(c), "failure") or None
    )
    return column.meaning == "Check" or is_class or {"failure", "measure"} <= column.title.cues


def _same_items(lot: Listed, part: Part, column: Column) -> Iterator[Found]:
    """Checks on one day that take turns, or have equally many items, are of the same items."""
    days: dict[datetime.date | None, Counter[values.Cell]] = {}
    for row, test in zip(part.rows, part.log):
        if not is_nothing(column.cells[row]) and (column.meaning == "Check" or test.tested > 1):
            days.setdefault(test.day, Counter())[column.cells[row]] += test.tested
    cells = [column.cells[row] for row in part.rows]
    alternates = "Tested" not in part.table and sum(a != b for a, b in pairwise(cells)) > len(
        set(cells)
    )
    for tested in days.values():
        if len(tested) > 1 and (len(set(tested.values())) == 1 or alternates) and tested.total():
            text = (
                f"lot {lot.name} has rows for more than one {column.name}, which may be of the "
                "same items. Those would count several times. Give each item one overall result."
            )
            ignore = Answer(column.name, IGNORE)
            yield doubt("same-items", part.table, part.rows[0], column, text, ignore)
            return


def _running_totals(table: Table, several: Parts) -> Iterator[Found]:
    if "Tested" not in table or table.layout.own:
        return
    parts = [part for _, part in several]
    rising = all(
        a.tested < b.tested and a.failures <= b.failures for p in parts for a, b in pairwise(p.log)
    )
    orders = math.prod(math.factorial(min(len(part.rows), 6)) for part in parts[:20])
    column = next(c for c in table.layout.columns if c.index == table.columns["Tested"])
    numbers = orders > 2 and all(p.log[-1].tested == len(p.log) for p in parts)
    if rising and (orders > _CHANCE or numbers) and not column.answered:
        text = (
            f"{column.name} rises from each row of a lot to the next, like a running (cumulative) "
            "total or the items' numbers. Give each row's own count."
        )
        meanings = ("Serial" if numbers else "", "Tested")
        offers = (Answer(column.name, meaning) for meaning in meanings)
        yield doubt("running-total", table, parts[0].rows[0], column, text, *offers)
