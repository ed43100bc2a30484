"""The new rows of Lots and Tests.

Their standard columns are written from the register as it was read, so that no meaning can drift.
The old rows' other columns stand beside them.
"""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from xlrel.cells import values
from xlrel.cells.dates import read_date
from xlrel.cells.layout.answers import IGNORE, Answers
from xlrel.cells.layout.columns import Column, as_result
from xlrel.cells.tables import Grid, Table, column_letters
from xlrel.cells.values import BadValue, Cell, Rows
from xlrel.register.intake.listing import Listed
from xlrel.register.loading import Loaded
from xlrel.register.model import LogRow, Lot
from xlrel.register.sheets import table_in
from xlrel.workbooks.register.inputs import LOT_FIELDS, TEST_FIELDS

CALCULATED = ("Verdict", "Next step", "Check")
_LOT_TITLES = tuple(column.title for column in LOT_FIELDS)
_TEST_TITLES = tuple(column.title for column in TEST_FIELDS)
# An answer goes by name, so one for a column with such a title would also hit ours.
_OUR_NAMES = (*_LOT_TITLES, *_TEST_TITLES, "Lots", "Tests", "Settings")


def free_name(name: str, taken: Iterable[str], longest: int = 255) -> str:
    """The name itself, or else with Old before it, and then a number after it."""
    used = {values.tidy(other).casefold() for other in taken}
    found, number = name[:longest], 0
    while values.tidy(found).casefold() in used:
        number += 1
        end = f" {number}" if number > 1 else ""
        found = f"Old {name}"[: longest - len(end)].rstrip(" '") + end
    return found


class _Old:
    """A table of the old register."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._cells = {name: table.cells(name) for name in table.columns}
        self._serial = next((c for c in table.layout.columns if _is_serial(c)), None)

    def cell(self, name: str, row: int) -> Cell:
        """As it was read for a standard column."""
        cell = self._cells[name][row] if name in self._cells else None
        if cell is values.UNSAVED:  # by now the grid has the formula's text
            return self.table.grid.rows[self.table.lines[row]][self.table.columns[name]]
        return None if values.is_blank(cell) else cell

    def typed(self, column: Column, row: int) -> Cell:
        cell = self.table.grid.rows[self.table.lines[row]][column.index]
        return None if values.is_blank(cell) else cell

    def serial(self, row: int) -> Cell:
        cell = self.cell("Serial", row) if self._serial else None
        return cell if cell is None or values.is_broken(cell) else values.label(cell)

    @cached_property
    def _doubtful_dates(self) -> dict[str, set[Cell]]:
        return {name: _read_two_ways(self._cells.get(name, ())) for name in ("Date", "Made")}

    def date(self, name: str, row: int, day: datetime.date | None) -> Cell:
        """A date that reads two ways stays as it was typed, lest a guess pass for a fact."""
        cell = self.cell(name, row)
        is_kept = isinstance(cell, datetime.date) or cell in self._doubtful_dates[name]
        return cell if is_kept or day is None else day

    def other_columns(self, on_tests: bool) -> list[Column]:
        """Those that no standard column stands for, on Tests or else on Lots."""
        layout = self.table.layout
        uses = ("Serial",) if on_tests else ("Note", "Serial", "Date", "Value", "Hours")
        return [
            column
            for column in layout.columns
            if (column.use is None or column.use in uses or self._is_second_note(column))
            and not (on_tests and column is self._serial)
            and not (layout.own and column.title.text in CALCULATED)
        ]

    def _is_second_note(self, column: Column) -> bool:
        return column.use == "Note" and column.index != self.table.columns.get("Note")


def _is_serial(column: Column) -> bool:
    """Not a sample's number, which may start again each day."""
    return column.use == "Serial" and (column.title.meaning == "Serial" or column.answered)


def _read_two_ways(cells: Iterable[Cell]) -> set[Cell]:
    """The dates such as 01/02/2025, unless the others prove whether the day comes first."""
    both, proven = set(), set()
    for cell in set(cells):
        try:
            readings = read_date(cell)
        except BadValue:
            continue
        if not (readings.day_first and readings.month_first):
            proven.add(readings.day_first is None)
        elif readings.day_first != readings.month_first:
            both.add(cell)
    return set() if len(proven) == 1 else both


@dataclass
class NewSheet:
    """`declined` has the extra columns that the user has answered with Ignore."""

    name: str
    titles: Sequence[str]
    rows: Rows = field(default_factory=list)
    extra_titles: list[str] = field(default_factory=list)
    declined: set[int] = field(default_factory=set)

    def places(self, table: Table, columns: Sequence[Column]) -> dict[int, Column]:
        """A place for each column, shared with other tables' columns of the same title."""
        places: dict[int, Column] = {}
        for column in columns:
            taken = (*self.titles, *CALCULATED, *(self.extra_titles[at] for at in places))
            title = free_name(column.title.text or f"Unnamed {column_letters(column.index)}", taken)
            if title not in self.extra_titles:
                self.extra_titles.append(title)
            places[at := self.extra_titles.index(title)] = column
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
        header = [*self.titles, *self.extra_titles]
        rows = [row + [None] * (len(header) - len(row)) for row in self.rows]
        grid = Grid(self.name, [header, *rows], sheet=self.name)
        table = table_in(grid, answers=Answers()) if self.extra_titles else None
        if table is None:
            return set()
        faults = (*table.layout.faults, *table.layout.warnings)
        found = {
            column.index for column in table.layout.columns if column.use not in (None, "Note")
        }
        found |= {fault.column for fault in faults if fault.column is not None}
        return self.declined | {at - len(self.titles) for at in found if at >= len(self.titles)}


@dataclass
class Moved:
    """`became` has the new rows that each old table's lines went into, and `lot_of` their lots."""

    lots: NewSheet = field(default_factory=lambda: NewSheet("Lots", _LOT_TITLES))
    tests: NewSheet = field(default_factory=lambda: NewSheet("Tests", _TEST_TITLES))
    became: dict[Table, dict[int, Rows]] = field(default_factory=dict)
    lot_of: dict[Table, dict[int, str]] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)


def move(loaded: Loaded) -> Moved:
    moved, sheets = Moved(), loaded.sheets
    old = {table: _Old(table) for table in sheets.tables}
    on_lots: dict[Table, dict[int, Column]] = {}
    on_tests: dict[Table, dict[int, Column]] = {}
    for table, source in old.items():
        moved.became[table], moved.lot_of[table] = defaultdict(list), {}
        columns = source.other_columns(on_tests=table in sheets.tests)
        has_a_row_a_lot = len(set(table.cells("Lot"))) == len(table)
        if table in sheets.lots and has_a_row_a_lot:
            on_lots[table] = moved.lots.places(table, columns)
        else:
            on_tests[table] = moved.tests.places(table, columns)

    def extra(places: dict[Table, dict[int, Column]], table: Table, row: int) -> dict[int, Cell]:
        return {at: old[table].typed(column, row) for at, column in places.get(table, {}).items()}

    tests = []
    for lot in loaded.register.lots:
        listed = loaded.origins[lot.name]
        new = moved.lots.add(_lot(lot, listed, old), extra(on_lots, listed.table, listed.row))
        for table, rows, _ in listed.named:
            for row in rows:
                moved.became[table][table.lines[row]].append(new)
                moved.lot_of[table][table.lines[row]] = lot.name
        tests += [(table, row, lot.name, test) for table, row, test in listed.tests()]
    seen: set[tuple[Cell, ...]] = set()
    order = {table: number for number, table in enumerate(sheets.tests)}
    for table, row, name, test in sorted(tests, key=lambda found: (order[found[0]], found[1])):
        cells = _test(name, test, old[table], row)
        if test.day and (test.tested > 1 or test.hours):
            _tell_apart(cells, seen, table.place(row))
        new = moved.tests.add(cells, extra(on_tests, table, row))
        moved.became[table][table.lines[row]].append(new)
    for sheet in (moved.lots, moved.tests):
        for at in sorted(sheet.disturbing()):
            others = [*_OUR_NAMES, *sheet.extra_titles[:at], *sheet.extra_titles[at + 1 :]]
            sheet.extra_titles[at] = free_name(sheet.extra_titles[at], others)
            moved.ignored.append(sheet.extra_titles[at])
    return moved


def _lot(lot: Lot, listed: Listed, old: dict[Table, _Old]) -> dict[str, Cell]:
    """What the lot's own cells stated. What it took from the settings stays blank."""

    def stating(name: str) -> tuple[_Old, int]:
        rows = ((old[part.table], row) for part in listed.named for row in part.rows)
        return next((source, row) for source, row in rows if source.cell(name, row) is not None)

    cells = listed.facts | {"Lot": lot.name}
    if "Made" in cells:
        source, row = stating("Made")
        cells["Made"] = source.date("Made", row, lot.made)
    if "Prior" in cells:
        source, row = stating("Prior")
        cells["Prior"] = source.cell("Prior", row)
    return cells


def _test(name: str, test: LogRow, source: _Old, row: int) -> dict[str, Cell]:
    cells = {
        "Lot": name,
        "Date": source.date("Date", row, test.day),
        "Value": test.value,
        "Hours": test.hours,
        "Note": source.cell("Note", row),
        "Serial": source.serial(row),
    }
    passed = as_result(source.cell("Result", row))
    if test.tested and passed is (test.failures == 0):
        cells["Result"] = "Pass" if passed else "Fail"
    is_item = "Result" in cells and test.tested == 1
    if source.cell("Tested", row) is not None or (test.tested and not is_item):
        cells["Tested"] = test.tested
    if "Tested" in cells or source.cell("Failures", row) is not None or test.hours is not None:
        cells["Failures"] = test.failures
    return cells


def _tell_apart(cells: dict[str, Cell], seen: set[tuple[Cell, ...]], place: str) -> None:
    """The formulas see no extra column or answer, and would take such a row for a pasted copy."""
    key = tuple(map(cells.get, _TEST_TITLES))
    if key in seen:
        note = "" if cells["Note"] is None else f"{cells['Note']} "
        cells["Note"] = f"{note}(from {place})"
    seen.add(key)
