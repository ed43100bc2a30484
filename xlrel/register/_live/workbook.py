"""What a register of format 3 tells of itself, in two columns of its Working sheet."""

import datetime
from dataclasses import dataclass, replace
from itertools import zip_longest

from xlrel import limits
from xlrel.cells import values
from xlrel.cells.dates import read_date
from xlrel.cells.grids import Grid, column_letters
from xlrel.cells.values import BadValue, Cell
from xlrel.errors import InputError

_NOT_OURS = "workbook is for the lot-register template alone. Leave it out."


@dataclass(frozen=True)
class Asked:
    """The day, the lines that the workbook has `room` for, and what its yellow cells choose."""

    on: datetime.date
    room: int
    results_room: int
    state: str | None = None
    product: str | None = None
    detail: str | None = None
    certified: str | None = None
    pulled: str | None = None


class Workbook:
    def __init__(self, grid: Grid) -> None:
        self._said: dict[str, Cell] = {str(row[0]): row[-1] for row in grid.rows}
        try:
            day = read_date(self._said.get("today")).day_first
        except BadValue:
            day = None
        if day is None:
            raise InputError(_NOT_OURS)
        self._today = day

    def _number(self, label: str) -> int:
        try:
            return min(values.positive_count(self._said.get(label)), limits.FILE_ROWS)
        except BadValue:
            raise InputError(_NOT_OURS) from None

    def _text(self, label: str) -> str | None:
        cell = self._said.get(label)
        return None if values.is_blank(cell) or values.is_broken(cell) else values.label(cell)

    def placed(self, grid: Grid) -> Grid:
        """Plans or Decisions, where it stands on its sheet."""
        top = self._number(f"{grid.name} row") - 1
        return Grid(grid.name.title(), grid.rows, from_a1=True, top=top)

    def asked(self, state: str | None, product: str | None, certified: str | None) -> Asked:
        rooms = self._number("room"), self._number("results room")
        detail, pulled = self._text("detail"), self._text("pulled")
        return Asked(self._today, *rooms, state, product, detail, certified, pulled)

    def joined(self, grid: Grid, beyond: Grid | None, notices: list[str]) -> Grid:
        """The table with the columns that people put to the right of the calculated ones."""
        if beyond is None:
            return grid
        calculated = self._number(f"{grid.name} calculated")
        gap, empty = [None] * calculated, [None] * len(beyond.rows[0])
        first = column_letters(len(grid.rows[0]) + calculated)
        notices.append(
            f"{grid.name.title()} has something from column {first} on. It is read, but the filter "
            "does not sort it with its rows. Move it among the yellow columns."
        )
        pairs = zip_longest(grid.rows, beyond.rows[: len(grid.rows)])
        return replace(grid, rows=[[*row, *gap, *(more or empty)] for row, more in pairs])
