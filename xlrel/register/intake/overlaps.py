"""Evidence that two tables would both supply: a copied sheet, a summary, an overlapping export."""

from collections.abc import Iterator, Sequence
from functools import cache
from operator import gt

from xlrel.cells import words
from xlrel.cells.tables import Table
from xlrel.register.intake._by_test import one_test_each
from xlrel.register.intake._found import Found, record
from xlrel.register.intake.listing import Listed, Part
from xlrel.register.model import LogRow
from xlrel.register.sheets import Sheets


def check_overlaps(sheets: Sheets, lots: Sequence[Listed]) -> None:
    record(_sheets_twice(sheets, lots), sheets)


def _sheets_twice(sheets: Sheets, lots: Sequence[Listed]) -> Iterator[Found]:
    asked = {table for table in sheets.tests for grid, _ in sheets.questions if grid is table.grid}
    for lot in one_test_each([lot for lot in lots if len(lot.parts) > 1]):
        for part, other, what in _suspects(lot.parts) if len(lot.parts) > 1 else ():
            pair = {part.table, other.table}
            if pair & asked or any(table.layout.counts_in_full for table in pair):
                continue
            asked.add(part.table)
            text = f"{what} {other.table.grid.name}, so tests of lot {lot.name} may count twice."
            code = "sheet-twice" if _adds_nothing(part.table, lots) else "sheets-overlap"
            text, grid = f"{text} Keep each test in one place.", part.table.grid
            yield Found(grid, sheets._question(code, grid, text))


def _adds_nothing(table: Table, lots: Sequence[Listed]) -> bool:
    """Whether the other tables hold all its days, and at least its tests and failures."""
    for lot in lots:
        own, others = ([p for p in lot.parts if (p.table is table) == is_it] for is_it in (1, 0))
        days, known = ({t.day for p in parts for t in p.log if t.day} for parts in (own, others))
        if (known and days - known) or any(map(gt, _totals(*own), _totals(*others))):
            return False
    return True


@cache
def _named(name: str) -> tuple[bool, bool]:
    """Whether a sheet's name tells of a stretch of time, and whether of a copy or a summary."""
    return words.is_period(name), words.is_copy(name)


def _is_period(table: Table) -> bool:
    return _named(table.grid.sheet or table.grid.name)[0]


def _is_copy(table: Table) -> bool:
    return _named(table.grid.sheet or table.grid.name)[1]


def _totals(*parts: Part) -> tuple[int, int]:
    tests = [test for part in parts for test in part.log]
    return sum(test.tested for test in tests), sum(test.failures for test in tests)


def _is_dated(part: Part) -> bool:
    return any(test.day for test in part.log)


def _has_serials(part: Part) -> bool:
    return any(c.use == "Serial" and c.filled for c in part.table.layout.columns)


def _identified(part: Part) -> set[tuple[LogRow, str]]:
    """The dated tests, each with its serial number if it has one."""
    serials = part.table.layout.cells.get("Serial")
    names = (str(serials[row]).removesuffix(".0") if serials else "" for row in part.rows)
    # A copy of a row of counts may have been corrected since.
    tests = (test._replace(failures=0) if test.tested > 1 else test for test in part.log)
    return {(test, name) for test, name in zip(tests, names) if test.day}


def _suspects(parts: list[Part]) -> Iterator[tuple[Part, Part, str]]:
    for part in parts:
        others = [other for other in parts if other is not part]
        if _is_copy(part.table) and not _is_copy(others[0].table):
            yield part, others[0], "may, by its name, be a copy or a summary of"
    seen: dict[tuple[LogRow, str], Part] = {}
    for part in parts:
        for test in _identified(part):
            if seen.setdefault(test, part) is not part:
                yield part, seen[test], "has the same rows as"
    for at, part in reversed(list(enumerate(parts))):
        others = parts[:at] + parts[at + 1 :]
        if len(part.rows) == 1 and _may_sum_up(part, others):
            yield part, others[0], "may be a summary of"
    for at, part in enumerate(parts):
        for other in parts[:at]:
            if not (_is_period(part.table) and _is_period(other.table)) and _may_repeat(
                part, other
            ):
                yield part, other, "has the same results as"


def _may_sum_up(part: Part, others: list[Part]) -> bool:
    """For a table that has one row for the lot."""
    layout, name = part.table.layout, part.table.grid.sheet or part.table.grid.name
    if any(map(words.month, words.tokens(name))):
        return False
    if any(c.use == "Result" and c.title.meaning == "Status" for c in layout.columns):
        return True
    if sum(len(other.rows) for other in others) < 2:
        return False
    return _totals(part) == _totals(*others) or not (_is_dated(part) or _is_period(part.table))


def _may_repeat(part: Part, other: Part) -> bool:
    """For rows that dates do not tell apart."""
    if _has_serials(part) and _has_serials(other):
        mine, theirs = (
            [str(p.table.layout.cells["Serial"][row]) for row in p.rows] for p in (part, other)
        )
        return not (_is_dated(part) and _is_dated(other)) and not set(mine).isdisjoint(theirs)
    if _is_dated(part) and _is_dated(other):
        return _has_serials(part) != _has_serials(other) and not set(part.log).isdisjoint(other.log)
    one, two = ([test[1:] for test in p.log] for p in (part, other))
    counts_alike = any(test[0] > 1 for test in set(one) & set(two))
    shared = min(len(one), len(two))
    return counts_alike or one[:shared] == two[:shared] or _totals(part) == _totals(other) != (0, 0)
