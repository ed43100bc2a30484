"""Rows of cells as a file or a formula gives them, before anything is known of their meaning."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlrel import limits
from xlrel.cells import values
from xlrel.cells.values import BadValue, Cell, Rows


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


@dataclass(frozen=True)
class Grid:
    """Rows of cells, and how to point a person to one of them."""

    name: str
    rows: Rows
    from_a1: bool = False  # whether the first column is A, so that addresses can be given
    delimiter: str | None = None  # of the text file that it came from
    sheet: str | None = None
    top: int = 0  # sheet rows above the first of `rows`
    merged: Sequence[tuple[int, int, int]] = ()  # first row, last row and column of merged cells
    struck: frozenset[tuple[int, int]] = frozenset()  # row and column of struck-through cells
    merged_across: Sequence[tuple[int, int, int]] = ()  # row, first column and last column
    shown: Mapping[tuple[int, int], str] = field(default_factory=dict)  # a number shown as 007
    comments: Mapping[tuple[int, int], str] = field(default_factory=dict)  # by row and column

    @classmethod
    def of_sheet(
        cls, file: str, sheet: str, rows: Rows, merged: Sequence[tuple[int, int, int]]
    ) -> "Grid":
        return cls(f"{file}, sheet {sheet}", rows, from_a1=True, sheet=sheet, merged=merged)

    @property
    def file(self) -> str:
        return self.name.removesuffix(f", sheet {self.sheet}")

    def place(self, row: int, column: int | None = None) -> str:
        if self.from_a1 and column is not None:
            return f"{self.name}, cell {column_letters(column)}{self.top + row + 1}"
        return f"{self.name}, row {self.top + row + 1}"


def as_rows(given: Any) -> Rows:
    """A formula's argument as a rectangle of cells, without the blank rows at its end."""
    if hasattr(given, "tolist"):
        given = given.tolist()
    if not isinstance(given, (list, tuple)):
        return [[given]]
    kinds = set(map(type, given))
    if not kinds <= {list, tuple}:
        if kinds & {list, tuple}:
            raise BadValue("mixes rows and single cells. Give a rectangular range.")
        return [list(given)]
    widths = set(map(len, given))
    width = max(widths, default=0)
    if width == 0:
        return [[None]]
    end = len(given)
    while end > limits.DATA_ROWS + 1 and given[end - 1].count(None) == len(given[end - 1]):
        end -= 1  # a whole column is fine when the part in use is within the limit
    if end > limits.DATA_ROWS + 1 or end * width > limits.RANGE_CELLS:
        raise BadValue(
            f"has {end:,} rows of {width:,} cells, beyond the limit of {limits.DATA_ROWS:,} rows "
            f"and {limits.RANGE_CELLS:,} cells. Select a smaller range."
        )
    if len(widths) == 1 and kinds == {list}:
        return list(given[:end])
    return [[*row, *[None] * (width - len(row))] for row in given[:end]]


def is_blank_row(row: Iterable[Cell]) -> bool:
    return all(map(values.is_blank, row))


def row_text(row: Iterable[Cell]) -> str:
    """The start of a row, read as one line."""
    filled = (cell for cell in row if not values.is_blank(cell))
    return " ".join(values.tidy(c) if isinstance(c, str) else values.show(c) for c in filled)[:400]
