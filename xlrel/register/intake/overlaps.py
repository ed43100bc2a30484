"""Evidence that two tables would both supply: a copied sheet, a summary, an overlapping export."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from xlrel.cells import words
from xlrel.cells.tables import Table
from xlrel.register.intake._by_test import one_test_each
from xlrel.register.intake._found import Found, record
from xlrel.register.intake.listing import Listed, Part
from xlrel.register.model import LogRow
from xlrel.register.sheets import Sheets

_COMPARED = 12  # sheets with one result in common that a further one is held against


def check_overlaps(sheets: Sheets, lots: Sequence[Listed]) -> None:
    record(_sheets_twice(sheets, lots), sheets)


def _sheets_twice(sheets: Sheets, lots: Sequence[Listed]) -> Iterator[Found]:
    questioned = {id(grid) for grid, _ in sheets.questions}
    asked = {table for table in sheets.tests if id(table.grid) in questioned}
    shared = [lot for lot in lots if len(lot.parts) > 1]
    needed: set[Table] | None = None
    for lot in one_test_each(shared):
        for part, other, what in _suspects(lot.parts) if len(lot.parts) > 1 else ():
            pair = {part.table, other.table}
            if pair & asked or any(table.layout.counts_in_full for table in pair):
                continue
            asked.add(part.table)
            needed = _with_tests_of_their_own(lots) if needed is None else needed
            code = "sheets-overlap" if part.table in needed else "sheet-twice"
            text = f"{what} {other.table.grid.name}, so tests of lot {lot.name} may count twice."
            text, grid = f"{text} Keep each test in one place.", part.table.grid
            yield Found(grid, sheets._question(code, grid, text))


def _with_tests_of_their_own(lots: Sequence[Listed]) -> set[Table]:
    """The tables that have a day, or more tests or failures, than the others have for a lot."""
    tables = set()
    for lot in lots:
        days = [{test.day for test in part.log if test.day} for part in lot.parts]
        times, totals = Counter(day for own in days for day in own), _totals(*lot.parts)
        for part, own in zip(lot.parts, days):
            has_new_day = times.total() > len(own) and any(times[day] == 1 for day in own)
            if has_new_day or any(2 * n > total for n, total in zip(_totals(part), totals)):
                tables.add(part.table)
    return tables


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
    def another(part: Part) -> Part:
        return parts[part is parts[0]]

    for part in parts:
        if _is_copy(part.table) and not _is_copy(another(part).table):
            yield part, another(part), "may, by its name, be a copy or a summary of"
    seen: dict[tuple[LogRow, str], Part] = {}
    for part in parts:
        for test in _identified(part):
            if seen.setdefault(test, part) is not part:
                yield part, seen[test], "has the same rows as"
    rows, totals = sum(len(part.rows) for part in parts), _totals(*parts)
    for part in reversed(parts):
        if len(part.rows) == 1 and _may_sum_up(part, rows - 1, totals):
            yield part, another(part), "may be a summary of"
    for part, other in _pairs_alike(parts):
        if not (_is_period(part.table) and _is_period(other.table)) and _may_repeat(part, other):
            yield part, other, "has the same results as"


def _pairs_alike(parts: list[Part]) -> Iterator[tuple[Part, Part]]:
    """Each part with the first few of each sort before it that share a serial or a result."""
    earlier: dict[object, dict[tuple[bool, ...], list[int]]] = {}
    for at, part in enumerate(parts):
        serials = part.table.layout.cells.get("Serial")
        marks: set[object] = {_totals(part), *(test[1:] for test in part.log)}
        marks.update(str(serials[row]) for row in part.rows if serials)
        sort = (_is_dated(part), _is_period(part.table), _has_serials(part))
        others: set[int] = set()
        for mark in marks:
            sorts = earlier.setdefault(mark, {})
            others.update(*sorts.values())
            if len(alike := sorts.setdefault(sort, [])) < _COMPARED:
                alike.append(at)
        yield from ((part, parts[other]) for other in sorted(others))


def _may_sum_up(part: Part, other_rows: int, totals: tuple[int, int]) -> bool:
    """For a table that has one row for the lot. The `totals` include that row."""
    layout, name = part.table.layout, part.table.grid.sheet or part.table.grid.name
    if any(map(words.month, words.tokens(name))):
        return False
    if any(c.use == "Result" and c.title.meaning == "Status" for c in layout.columns):
        return True
    is_half = tuple(2 * count for count in _totals(part)) == totals
    return other_rows > 1 and (is_half or not (_is_dated(part) or _is_period(part.table)))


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
