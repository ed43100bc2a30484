"""The schema's columns as a sheet shows them, and a register's contents in that order."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlrel._schema import columns
from xlrel._schema.columns import LOTS, TESTS
from xlrel.cells.values import Cell
from xlrel.workbooks.register import inputs
from xlrel.workbooks.register.inputs import Contents, Field


@dataclass(frozen=True)
class Arranged:
    """An entry sheet: our `fields` from column A, then people's `own` columns.

    `places` has the sheet column, from 0, of each column that was given.
    """

    fields: Sequence[Field]
    own: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    places: Sequence[int]


def _given(contents: Contents, table: str) -> tuple[Sequence[Cell], Sequence[Sequence[Cell]]]:
    if table in contents.entries:
        header, *rows = contents.entries[table]
        return header, rows
    if table == LOTS:
        return [*(f.title for f in inputs.LOT_FIELDS), *contents.extra_lot_columns], contents.lots
    if table == TESTS:
        titles = [field.title for field in inputs.TEST_FIELDS]
        return [*titles, *contents.extra_test_columns], contents.tests
    return [], []


def arranged(contents: Contents, table: str) -> Arranged:
    """The first column with a title of ours is ours. Every other one is kept as people's own."""
    header, given = _given(contents, table)
    fields = [inputs._field(column) for column in columns.of(table)]
    free = {field.title: index for index, field in enumerate(fields)}
    own: list[str] = []
    places = []
    for title in ("" if cell is None else str(cell) for cell in header):
        if title not in free:
            own.append(title)
        places.append(free.pop(title, len(fields) + len(own) - 1))
    rows = []
    for number, cells in enumerate(given, 1):
        if len(cells) > len(places):
            raise ValueError(f"{table}: row {number} has more cells than there are columns")
        row: list[Cell] = [None] * (len(fields) + len(own))
        for place, cell in zip(places, cells):
            row[place] = cell
        rows.append(row)
    return Arranged(fields, own, rows, places)
