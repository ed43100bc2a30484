"""Ranges without headers: a list of values, or several lists side by side."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from xlrel.cells import values
from xlrel.cells.tables import Grid
from xlrel.cells.values import BadValue
from xlrel.errors import InputError

T = TypeVar("T")


def position(name: str, row: int, column: int, shape: tuple[int, int]) -> str:
    """How a message points into a range; `row` and `column` count from 0."""
    down = f", row {row + 1}" if shape[0] > 1 else ""
    return name + down + (f", column {column + 1}" if shape[1] > 1 else "")


def cells(grid: Grid, reader: Callable[..., T]) -> list[list[T | None]]:
    """Every cell read, with None for a blank."""
    found: list[list[T | None]] = []
    for row in grid.rows:
        line: list[T | None] = []
        try:
            for cell in row:
                line.append(None if values.is_blank(cell) else reader(cell))
        except BadValue as problem:
            place = position(grid.name, len(found), len(line), (len(grid.rows), len(row)))
            raise InputError(f"{place} {problem}") from None
        found.append(line)
    return found


def column(grid: Grid, reader: Callable[..., T]) -> list[T | None]:
    """One row or column, with None for a blank, so that it lines up with its neighbours."""
    if len(grid.rows) > 1 and len(grid.rows[0]) > 1:
        raise InputError(
            f"{grid.name} has {len(grid.rows)} rows and {len(grid.rows[0])} columns. "
            "Select one column or one row."
        )
    return [value for row in cells(grid, reader) for value in row]


def numbers(grid: Grid) -> list[float]:
    """The numbers in a range of any shape."""
    return [value for row in cells(grid, values.number) for value in row if value is not None]


def aligned(**columns: Sequence[Any]) -> list[list[Any]]:
    """The columns without the rows that are blank in all. A half-filled row is refused."""
    names = list(columns)
    length = max(map(len, columns.values()))
    padded = [[*given, *[None] * (length - len(given))] for given in columns.values()]
    kept = []
    for number, row in enumerate(zip(*padded), 1):
        line = dict(zip(names, row))
        if None not in row:
            if "tested" in line and line.get("failures", 0) > line["tested"]:
                raise InputError(
                    f"failures, row {number} is {line['failures']}, more than the "
                    f"{line['tested']} tested. Correct one of the two."
                )
            kept.append(row)
        elif row.count(None) < len(row):
            raise InputError(
                f"{names[row.index(None)]}, row {number} is blank or missing, but the rest of that "
                f"row is filled in. Give {', '.join(names)} for every row."
            )
    if not kept:
        raise InputError(f"{names[0]} is blank. Select the cells that hold it.")
    return [list(column) for column in zip(*kept)]
