"""Reading the register's own columns: one reader for each kind of value."""

import datetime
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from xlrel._schema import columns
from xlrel._schema.columns import Kind
from xlrel._schema.findings import Place
from xlrel.cells import values
from xlrel.cells.dates import Readings, read_date
from xlrel.cells.priors import read_prior
from xlrel.cells.tables import Table
from xlrel.cells.values import BadValue
from xlrel.errors import InputError
from xlrel.register._release.contracts import read_contract
from xlrel.register.intake.dating import _both_ways

READERS: dict[Kind, Callable[..., Any]] = {
    **dict.fromkeys((Kind.NAME, Kind.TEXT, Kind.LISTED_LOT, Kind.TEST), values.label),
    Kind.DATE: read_date,
    Kind.COUNT: values.count,
    Kind.SIZE: values.positive_count,
    Kind.SHARE: values.probability,
    Kind.NUMBER: values.number,
    Kind.AMOUNT: values.amount,
    Kind.POSITIVE: values.positive,
    Kind.RESULT: values.passed,
    Kind.YES_NO: values.yes_no,
    Kind.METHOD: values.method,
    Kind.PRIOR: read_prior,
    Kind.CONTRACT: read_contract,
    Kind.DECISION: values.one_of(*columns.DECISION_WORDS),
}


def place(table: Table, row: int, name: str, otherwise: str = "Lot") -> Place:
    column = table.columns.get(name, table.columns.get(otherwise))
    return table.grid._place(table.lines[row], column)


def text(table: Table, row: int, name: str) -> str:
    """A cell as it reads, or "" if it is blank or its column is missing."""
    return _text(table.layout.cells[name][row]) if name in table else ""


@lru_cache(maxsize=1024, typed=True)
def _text(cell: values.Cell) -> str:
    return "" if values.is_blank(cell) or values.is_broken(cell) else values.label(cell)


class Rows:
    """A table of Plans or Decisions: each row's `stated` values, and its `faults`, by column."""

    def __init__(self, table: Table, name: str, **readers: Callable[..., Any]) -> None:
        self.table = table
        self.stated: list[dict[str, Any]] = [{} for _ in table.lines]
        self.faults: list[dict[str, str]] = [{} for _ in table.lines]
        for column in columns.of(name):
            self._read(column, readers.get(column.name, READERS[column.kind]))
            if column.kind is Kind.DATE:
                self._settle_dates(column.name)

    def _read(self, column: columns.Column, reader: Callable[..., Any]) -> None:
        name, table = column.name, self.table
        in_percent = name in table and "%" in str(table.titles[table.columns[name]])
        for row, cell in enumerate(table.cells(name)):
            try:
                if not values.is_blank(cell):
                    given = values.with_percent(cell) if in_percent else cell
                    self.stated[row][name] = reader(
                        given, table.mark if type(cell) is str else None
                    )
                elif column.needed:
                    raise BadValue("is blank. Fill it in.")
            except BadValue as problem:
                self.faults[row][name] = f"{name} {problem}"

    def _settle_dates(self, name: str) -> None:
        rows = [row for row, stated in enumerate(self.stated) if name in stated]
        readings: list[Readings] = [self.stated[row].pop(name) for row in rows]
        for row, (one, other) in zip(rows, _both_ways(readings)):
            if one == other:
                self.stated[row][name] = one
            else:
                self.faults[row][name] = two_ways(name, one, other)


def two_ways(name: str, one: datetime.date | None, other: datetime.date | None) -> str:
    return f"{name} can be read as {one} or {other}. Type it as year-month-day."


def one_day(name: str, given: values.Cell) -> datetime.date:
    """The day that an argument gives, or today if it gives none."""
    try:
        one, other = _both_ways([read_date(given or datetime.date.today())])[0]
    except BadValue as problem:
        raise InputError(f"{name} {problem}") from None
    if one is None or one != other:
        raise InputError(two_ways(name, one, other))
    return one
