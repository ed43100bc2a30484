"""A table of the old register, with each cell as the new one should hold it."""

import datetime
from collections.abc import Callable, Container
from typing import Any

from xlrel._schema import columns as schema
from xlrel._schema.columns import Kind
from xlrel.cells import values
from xlrel.cells.dates import read_date
from xlrel.cells.layout.columns import Column
from xlrel.cells.layout.draft import CALCULATED
from xlrel.cells.tables import Table
from xlrel.cells.values import BadValue, Cell

# Written as text, these could be read in another way once the file's decimal mark is gone.
_NUMBERS: dict[Kind, Callable[..., Any]] = {
    Kind.COUNT: values.count,
    Kind.SIZE: values.count,
    Kind.SHARE: values.probability,
    Kind.NUMBER: values.number,
    Kind.AMOUNT: values.number,
    Kind.POSITIVE: values.number,
}
_COUNTED = ("Lot", "Result", "Tested", "Failures", "Passed")
_OF_LOTS = schema.names(schema.LOTS)


class OldTable:
    """`is_typed` tells whether a person typed the cell at this line of a calculated column."""

    def __init__(self, table: Table, is_typed: Callable[[int, int], bool]) -> None:
        self.table, self._is_typed = table, is_typed
        self._cells: dict[str, list[Cell]] = {}
        self._standard: dict[str, list[Cell]] = {}
        self._serial = next((c for c in table.layout.columns if _is_serial(c, table)), None)

    def cells(self, name: str) -> list[Cell]:
        """As they were read for a standard column."""
        if name not in self._cells:
            cells = self.table.cells(name)
            blanks = {cell for cell in set(cells) if values.is_blank(cell)} - {None}
            if blanks:
                cells = [None if cell in blanks else cell for cell in cells]
            if values.UNSAVED in cells:  # by now the grid has the formula's text
                typed = self._typed(self.table.columns[name])
                cells = [its if cell is values.UNSAVED else cell for cell, its in zip(cells, typed)]
            self._cells[name] = cells
        return self._cells[name]

    def standard(self, column: schema.Column) -> list[Cell]:
        """The same, with numbers as numbers and dates as dates."""
        if column.name not in self._standard:
            self._standard[column.name] = self._converted(column)
        return self._standard[column.name]

    def _converted(self, column: schema.Column) -> list[Cell]:
        name, cells = column.name, self.cells(column.name)
        if name not in self.table:
            return cells
        if column.kind in _NUMBERS:
            read = self.table.read(name, _or_none(_NUMBERS[column.kind]))
            return [cell if number is None else number for cell, number in zip(cells, read)]
        if column.kind is Kind.DATE:
            days = _days(cells)
            return [days.get(cell, cell) for cell in cells]
        if name == "Serial" and not self._serial:
            return [None] * len(cells)
        if column.kind in (Kind.NAME, Kind.LISTED_LOT, Kind.TEST):
            return [c if c is None or values.is_broken(c) else values.label(c) for c in cells]
        return cells

    def _typed(self, index: int) -> list[Cell]:
        rows = map(self.table.grid.rows.__getitem__, self.table.lines)
        cells = (row[index] if index < len(row) else None for row in rows)
        return [None if cell == "" or values.is_blank(cell) else cell for cell in cells]

    def typed(self, column: Column) -> list[Cell]:
        """As they stand. Of a calculated column, only what people typed over its formulas."""
        cells = self._typed(column.index)
        if column.why != CALCULATED:
            return cells
        pairs = zip(self.table.lines, cells)
        return [c if c is None or self._is_typed(line, column.index) else None for line, c in pairs]

    def other_columns(self, sheet: str, tests: Container[int]) -> list[Column]:
        """Those that no standard column stands for, when they are to stand on this sheet.

        `tests` are the rows that also become rows of Tests.
        """

        def is_with_tests(column: Column) -> bool:
            if sheet != schema.LOTS or not self._is_standard(column, schema.TESTS):
                return False
            return all(cell is None or n in tests for n, cell in enumerate(self.typed(column)))

        columns = self.table.layout.columns
        return [c for c in columns if not (self._is_standard(c, sheet) or is_with_tests(c))]

    def _is_standard(self, column: Column, sheet: str) -> bool:
        if column.why == CALCULATED:
            return self.typed(column).count(None) == len(self.table)
        if column.use == "Serial":
            return column is self._serial and sheet == schema.TESTS
        if column.use in _COUNTED:
            return True
        is_first = column.index == self.table.columns.get(column.use or "")
        has_place = column.use in schema.names(sheet) or column.use in _OF_LOTS
        return is_first and has_place


def _or_none(reader: Callable[..., Any]) -> Callable[..., Any]:
    def read(cell: Cell, mark: str | None) -> Any:
        try:
            return reader(cell, mark)
        except BadValue:
            return None

    return read


def _is_serial(column: Column, table: Table) -> bool:
    """A sample's number may start again each day. It serves only to link an item's tests."""
    if column.use != "Serial":
        return False
    if column.title.meaning == "Serial" or column.answered:
        return True
    rows = [row for row in zip(*map(table.cells, ("Lot", "Test", "Serial"))) if row[2] is not None]
    return ("Test" in table or bool(table.layout.voided)) and len(set(rows)) == len(rows)


def _days(cells: list[Cell]) -> dict[Cell, datetime.date]:
    """The day of each date that is not stored as one.

    One such as 01/02/2025 has none, lest a guess pass for a fact, unless the others prove whether
    the day comes first.
    """
    read = {}
    for cell in set(cells):
        if not isinstance(cell, datetime.date) and (days := _or_none(read_date)(cell, None)):
            read[cell] = days.day_first, days.month_first
    orders = {days.index(None) for days in read.values() if None in days}
    ruled_out = orders.pop() if len(orders) == 1 else None
    found = {}
    for cell, days in read.items():
        possible = {day for n, day in enumerate(days) if day and n != ruled_out}
        if len(possible) == 1:
            found[cell] = possible.pop()
    return found
