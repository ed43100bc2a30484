"""Dates that can be read two ways, or not at all, which are a fault only where they matter."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from xlrel.cells import values
from xlrel.cells.dates import Readings, read_date
from xlrel.cells.tables import Table
from xlrel.register.candidates import candidates
from xlrel.register.model import LogRow, Lot

_NO_DATE = Readings(None, None)


class Made(NamedTuple):
    """A lot's date as it was typed, and where."""

    lot: Lot
    readings: Readings
    table: Table
    row: int


def _reading(readings: Readings, day_first: bool) -> datetime.date | None:
    first, second = readings.day_first, readings.month_first
    return (first or second) if day_first else (second or first)


def _orders(dates: Sequence[Readings]) -> list[bool]:
    """Whether the day comes first: one answer if the dates prove it, or else both."""
    proven = {d.day_first is not None for d in dates if bool(d.day_first) != bool(d.month_first)}
    return list(proven) if len(proven) == 1 else [True, False]


def _both_ways(
    dates: Sequence[Readings],
) -> list[tuple[datetime.date | None, datetime.date | None]]:
    """Each date of one column, day first and month first, unless the column proves its order."""
    orders = _orders(dates)
    return [(_reading(date, orders[0]), _reading(date, orders[-1])) for date in dates]


def _readings(table: Table) -> dict[values.Cell, Readings]:
    def read(cell: values.Cell) -> Readings:
        try:
            return read_date(cell)
        except values.BadValue:
            return _NO_DATE

    return {cell: read(cell) for cell in set(table.cells("Date"))}


def days_of_tests(table: Table, other_way: bool = False) -> list[datetime.date | None]:
    """Each row's day, or None. Where its column does not tell, the day comes first."""
    readings = _readings(table)
    day_first = _orders(list(readings.values()))[-other_way]
    days = {cell: _reading(found, day_first) for cell, found in readings.items()}
    return list(map(days.__getitem__, table.cells("Date")))


class OrderCheck:
    """For a lot whose verdict depends on the order of its tests."""

    def __init__(self) -> None:
        self._other: dict[Table, list[datetime.date | None]] = {}
        self._cells: dict[Table, list[values.Cell]] = {}

    def __call__(self, name: str, tests: list[tuple[Table, int, LogRow]]) -> None:
        for table in {table for table, _, _ in tests} - self._other.keys():
            self._other[table] = days_of_tests(table, other_way=True)
            self._cells[table] = table.cells("Date")
        cells = [self._cells[table][row] for table, row, _ in tests]
        if len(tests) < 2 or all(map(values.is_blank, cells)):
            return
        why = f"Lot {name} is judged by the order of its tests, so type the date as 2025-01-31."
        undated = [at for at, (_, _, test) in enumerate(tests) if test.day is None]
        for at in undated:
            what = (
                "blank" if values.is_blank(cells[at]) else f"{values.show(cells[at])}, not a date"
            )
            tests[at][0].fault(
                tests[at][1], "Date", f"Date is {what}. {why}", cause="undated", code="undated"
            )
        if undated:
            return
        days = [test.day or datetime.date.min for _, _, test in tests]
        others = [self._other[table][row] or datetime.date.min for table, row, _ in tests]
        one, two = (
            [tests[at][2][1:4] for at in sorted(range(len(tests)), key=order.__getitem__)]
            for order in (days, others)
        )
        if one != two:
            at = next(at for at in range(len(tests)) if days[at] != others[at])
            text = f"Date can be read as {days[at]} or {others[at]}. {why}"
            tests[at][0].fault(tests[at][1], "Date", text, cause="two ways", code="date-two-ways")


def settle_made(dated: Sequence[Made], lots: Sequence[Lot], months: int) -> None:
    """Give each lot its date. One that reads two ways is refused only if pooling depends on it."""
    by_table: dict[Table, list[Readings]] = {}
    for made in dated:
        by_table.setdefault(made.table, []).append(made.readings)
    orders = {table: _orders(dates) for table, dates in by_table.items()}
    doubtful = []
    for made in dated:
        made.lot.made = _reading(made.readings, orders[made.table][0])
        if made.lot.made != _reading(made.readings, orders[made.table][-1]):
            doubtful.append(made)
    if not doubtful:
        return
    other = {made.lot.name: made.readings.month_first for made in doubtful}
    swapped = [replace(lot, made=other.get(lot.name, lot.made)) for lot in lots]
    one, two = (
        {frozenset(lot.name for lot in group) for group in candidates(version, months)}
        for version in (lots, swapped)
    )
    if one == two:
        return
    affected = frozenset().union(*(one ^ two))
    for _, readings, table, row in [m for m in doubtful if m.lot.name in affected] or doubtful:
        text = (
            f"Made can be read as {readings.day_first} or {readings.month_first}, and that "
            "changes which lots may pool. Type it as year-month-day."
        )
        table.fault(row, "Made", text, cause="two ways", code="date-two-ways")
