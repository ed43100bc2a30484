"""The new rows of Lots, Tests, Plans and Decisions.

Their standard columns are written from the register as it was read, so that no meaning can drift.
The old rows' other columns stand beside them.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from xlrel._schema import columns as schema
from xlrel._schema.columns import DECISIONS, LOTS, PLANS, TESTS
from xlrel.cells import values
from xlrel.cells.layout.answers import _IGNORED, IGNORE, Answers
from xlrel.cells.layout.columns import Column, as_result
from xlrel.cells.tables import Grid, Table, column_letters
from xlrel.cells.values import Cell, Rows
from xlrel.register.intake.listing import LIMITS, Listed
from xlrel.register.loading import Loaded
from xlrel.register.model import LogRow
from xlrel.register.sheets import table_in
from xlrel.workbooks.upgrade import _planning
from xlrel.workbooks.upgrade._authorship import Authorship
from xlrel.workbooks.upgrade._old import OldTable

CALCULATED = ("Release", "Verdict", "Next step", "Check", "Meaning")
_COUNTS = ("Result", "Tested", "Failures", "Value", "Hours")


def free_name(name: str, taken: Iterable[str], longest: int = 255) -> str:
    """The name itself, or else with Old before it, and then a number after it."""
    used = {values.tidy(other).casefold() for other in taken}
    found, number = name[:longest], 0
    while values.tidy(found).casefold() in used:
        number += 1
        end = f" {number}" if number > 1 else ""
        found = f"Old {name}"[: longest - len(end)].rstrip(" '") + end
    return found


@dataclass
class NewSheet:
    """`declined` has the extra columns that the user has answered with Ignore."""

    name: str
    titles: Sequence[str]
    rows: Rows = field(default_factory=list)
    extra_titles: list[str] = field(default_factory=list)
    declined: set[int] = field(default_factory=set)

    @property
    def _header(self) -> list[str]:
        return [*self.titles, *self.extra_titles]

    def _extra(self, title: str) -> int:
        """The place in a row of the extra column with this title, which is added if need be."""
        if title not in self.extra_titles:
            self.extra_titles.append(title)
        return len(self.titles) + self.extra_titles.index(title)

    def _grid(self) -> Grid:
        header = self._header
        rows = [row + [None] * (len(header) - len(row)) for row in self.rows]
        return Grid(self.name, [[*header], *rows], from_a1=True, sheet=self.name)

    def places(self, table: Table, columns: Sequence[Column]) -> dict[int, Column]:
        """A place for each column, shared with other tables' columns of the same title."""
        places: dict[int, Column] = {}
        for column in columns:
            taken = (*self.titles, *LIMITS, *CALCULATED, *(self.extra_titles[at] for at in places))
            title = free_name(column.title.text or f"Unnamed {column_letters(column.index)}", taken)
            places[at := self._extra(title) - len(self.titles)] = column
            answers = table.layout.answers
            if IGNORE in (answers.column(column.address), answers.column(column.title.text)):
                self.declined.add(at)
        return places

    def add(self, standard: dict[str, Cell], extra: dict[int, Cell]) -> list[Cell]:
        row = [*map(standard.get, self.titles), *map(extra.get, range(len(self.extra_titles)))]
        self.rows.append(row)
        return row

    def disturbing(self) -> set[int]:
        """The extra columns that a later reading would use or ask about.

        The others get no answer, so that failures typed there later are still noticed.
        """
        may_disturb = self.extra_titles and self.name in (LOTS, TESTS)
        table = table_in(self._grid(), answers=Answers()) if may_disturb else None
        if table is None:
            return self.declined
        faults = (*table.layout.faults, *table.layout.warnings)
        found = {
            column.index for column in table.layout.columns if column.use not in (None, "Note")
        }
        found |= {fault.column for fault in faults if fault.column is not None}
        found -= {at for at, title in enumerate(self._header) if title in LIMITS}
        return self.declined | {at - len(self.titles) for at in found if at >= len(self.titles)}


def _empty(name: str) -> NewSheet:
    return NewSheet(name, schema.names(name))


@dataclass
class Moved:
    """`became` has the new rows that each old table's lines went into, and `lot_of` their lots.

    `columns` tells where each old column went: to which sheet, and to which place in its rows.
    `untested` has the lines that say only that a test is still to come.
    """

    lots: NewSheet = field(default_factory=lambda: _empty(LOTS))
    tests: NewSheet = field(default_factory=lambda: _empty(TESTS))
    became: dict[Table, dict[int, Rows]] = field(default_factory=dict)
    lot_of: dict[Table, dict[int, str]] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    plans: NewSheet = field(default_factory=lambda: _empty(PLANS))
    decisions: NewSheet = field(default_factory=lambda: _empty(DECISIONS))
    columns: dict[Table, dict[int, tuple[str, int]]] = field(default_factory=dict)
    untested: set[tuple[Table, int]] = field(default_factory=set)

    @property
    def _sheets(self) -> dict[str, NewSheet]:
        return {sheet.name: sheet for sheet in (self.lots, self.tests, self.plans, self.decisions)}


def move(loaded: Loaded) -> Moved:
    """Lots and Tests are in the order that `Contents.lots` and `Contents.tests` take."""
    moved = _Mover(loaded, Authorship(loaded, {})).moved
    _planning.add_plans(moved, loaded, None)
    _tell_apart(moved)
    _set_aside(moved)
    for sheet in (moved.lots, moved.tests):
        _as_format_2(moved, sheet)
    return moved


def _as_format_2(moved: Moved, sheet: NewSheet) -> None:
    """The columns of later formats go last, among the extra ones, if they are filled."""
    header, rows = sheet._header, sheet._grid().rows[1:]
    first = [column.name for column in schema.of(sheet.name) if column.since <= 2]
    later = [at for at, title in enumerate(sheet.titles) if title not in first]
    order = [*map(header.index, first), *range(len(sheet.titles), len(header))]
    order += [at for at in later if any(row[at] is not None for row in rows)]
    for row, whole in zip(sheet.rows, rows):
        row[:] = [whole[at] for at in order]
    sheet.titles, sheet.extra_titles = first, [header[at] for at in order[len(first) :]]
    for homes in moved.columns.values():
        for column, (name, at) in list(homes.items()):
            if name == sheet.name and at in order:
                homes[column] = name, order.index(at)


class _Mover:
    def __init__(self, loaded: Loaded, authorship: Authorship) -> None:
        self.moved, sheets = Moved(), loaded.sheets
        self._old: dict[Table, OldTable] = {}
        self._extra: dict[tuple[Table, str], dict[int, list[Cell]]] = {}
        self._tests = _tests_by_row(loaded)
        for table in sheets.tables:
            has_a_row_a_lot = table in sheets.lots and len(set(table.cells("Lot"))) == len(table)
            is_a_log = "Date" in table and len(self._tests[table]) == len(table)
            self._take(table, LOTS if has_a_row_a_lot and not is_a_log else TESTS, authorship)
        self._add_lots(loaded)
        self._add_tests(loaded)
        for name, tables in ((PLANS, sheets.plans), (DECISIONS, sheets.decisions)):
            for table in tables:
                self._take(table, name, authorship)
                for row, cells in enumerate(self._rows(table, name)):
                    self._add(name, cells, table, row)

    def _take(self, table: Table, name: str, authorship: Authorship) -> None:
        """Find a place for each column. Those that are not ours go to the sheet of this name."""
        moved, sheet = self.moved, self.moved._sheets[name]
        old = self._old[table] = OldTable(table, partial(authorship.is_typed, table))
        places = sheet.places(table, old.other_columns(name, self._tests[table]))
        self._extra[table, name] = {at: old.typed(column) for at, column in places.items()}
        moved.became[table], moved.lot_of[table] = defaultdict(list), {}
        homes = (sheet, moved.lots, moved.tests)
        moved.columns[table] = {
            column.index: (home.name, home.titles.index(column.use))
            for column in table.layout.columns
            for home in reversed(homes)
            if column.use is not None and column.use in home.titles
        } | {column.index: (name, len(sheet.titles) + at) for at, column in places.items()}

    def _rows(self, table: Table, name: str) -> Iterator[dict[str, Cell]]:
        columns = [column for column in schema.of(name) if column.name in table]
        names = [column.name for column in columns]
        return (dict(zip(names, row)) for row in zip(*map(self._old[table].standard, columns)))

    def _add(self, name: str, cells: dict[str, Cell], table: Table, row: int) -> list[Cell]:
        extra = {at: typed[row] for at, typed in self._extra.get((table, name), {}).items()}
        new = getattr(self.moved, name.lower()).add(cells, extra)
        self.moved.became[table][table.lines[row]].append(new)
        return new

    def _add_lots(self, loaded: Loaded) -> None:
        for lot in loaded.register.lots:
            listed = loaded.origins[lot.name]
            cells = dict(self._stated(listed, loaded.sheets.tests)) | {"Lot": lot.name}
            new = self._add(LOTS, cells, listed.table, listed.row)
            for table, rows, _ in listed.named:
                for row in rows:
                    self.moved.lot_of[table][table.lines[row]] = lot.name
                    if (table, row) != (listed.table, listed.row):
                        self.moved.became[table][table.lines[row]].append(new)

    def _stated(self, listed: Listed, logs: Sequence[Table]) -> Iterator[tuple[str, Cell]]:
        """What the lot's own cells stated. What it took from the settings stays blank."""
        for column in schema.of(LOTS):
            fact = listed.facts.get(column.name)
            if isinstance(fact, (str, int, float)) and column.name not in self.moved.tests.titles:
                yield column.name, fact
                continue
            cells = (
                self._old[table].standard(column)[row]
                for table, rows, _ in listed.named
                if column.name in table and (fact is not None or column.name not in LIMITS)
                if fact is not None or table not in logs or (table, LOTS) in self._extra
                for row in rows
            )
            yield column.name, next((cell for cell in cells if cell is not None), None)

    def _add_tests(self, loaded: Loaded) -> None:
        for table in loaded.sheets.tests:
            for row, cells in enumerate(self._rows(table, TESTS)):
                if row not in self._tests[table]:
                    continue
                name, test = self._tests[table][row]
                counts = _counts(test, cells)
                if cells.get("Void because") or any(cell is not None for cell in counts.values()):
                    self._add(TESTS, cells | counts | {"Lot": name}, table, row)
                else:
                    self.moved.untested.add((table, table.lines[row]))


def _tests_by_row(loaded: Loaded) -> dict[Table, dict[int, tuple[str, LogRow]]]:
    """The lot and the test of each row that has one."""
    tests: dict[Table, dict[int, tuple[str, LogRow]]] = defaultdict(dict)
    for listed in loaded.origins.values():
        for table, rows, log in (*listed.parts, *listed.voided):
            tests[table] |= {row: (listed.name, test) for row, test in zip(rows, log)}
    return tests


def _counts(test: LogRow, read: dict[str, Cell]) -> dict[str, Cell]:
    """A result in the standard words, however the row gave it."""
    cells = dict.fromkeys(_COUNTS) | {"Value": test.value, "Hours": test.hours}
    passed = as_result(read.get("Result"))
    if test.tested and passed is (test.failures == 0):
        cells["Result"] = "Pass" if passed else "Fail"
    is_item = cells["Result"] and test.tested == 1
    if read.get("Tested") is not None or (test.tested and not is_item):
        cells["Tested"] = test.tested
    if (cells["Tested"], read.get("Failures"), test.hours) != (None, None, None):
        cells["Failures"] = test.failures
    return cells


def _tell_apart(moved: Moved) -> None:
    """Dated rows of counts that differed only in what was left behind are no pasted copies."""
    sheet = moved.tests
    day, tested, hours, note = map(sheet.titles.index, ("Date", "Tested", "Hours", "Note"))
    seen: set[tuple[Cell, ...]] = set()
    twins = set()
    for row in sheet.rows:
        if row[day] and ((row[tested] or 0) > 1 or row[hours]):
            if (key := tuple(filter(_is_filled, enumerate(row)))) in seen:
                twins.add(id(row))
            seen.add(key)
    for table, lines in moved.became.items() if twins else ():
        for line, rows in () if table.layout.own else lines.items():
            for row in (row for row in rows if id(row) in twins):
                said = "" if row[note] is None else f"{row[note]} "
                row[note] = f"{said}(from {table.grid.place(line)})"


def _is_filled(pair: tuple[int, Cell]) -> bool:
    return pair[1] is not None


def _set_aside(moved: Moved) -> None:
    """Head the extra columns that no reading may use so that it leaves them out."""
    for sheet in moved._sheets.values():
        for at in sorted(sheet.disturbing()):
            title = sheet.extra_titles[at]
            if not title.casefold().endswith(_IGNORED):
                title = free_name(f"{title} {_IGNORED}", sheet.extra_titles)
            sheet.extra_titles[at] = title
            moved.ignored.append(title)
