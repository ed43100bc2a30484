"""Rows of cells as a file or a formula gives them, before anything is known of their meaning."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlrel import limits
from xlrel._schema.findings import Place
from xlrel.cells import values
from xlrel.cells._colours import Colour
from xlrel.cells._origin import Origin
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
    # By row and then column. Rows that are alike share a mapping.
    colours: Mapping[int, Mapping[int, Colour]] = field(default_factory=dict)
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    hidden: bool = False  # the whole sheet
    unseen: tuple[str, ...] = ()  # what the sheet may show and was not read: "conditional colours"
    floating: tuple[str, ...] = ()  # text that is in no cell: text boxes, page headers and footers
    origin: Origin | None = None  # if it was reshaped from another grid
    formulas: Mapping[int, Collection[int]] | None = None  # each row's columns; None if not known

    @classmethod
    def of_sheet(
        cls, file: str, sheet: str, rows: Rows, merged: Sequence[tuple[int, int, int]]
    ) -> "Grid":
        return cls(f"{file}, sheet {sheet}", rows, from_a1=True, sheet=sheet, merged=merged)

    @property
    def file(self) -> str:
        return self.name.removesuffix(f", sheet {self.sheet}")

    def place(self, row: int, column: int | None = None) -> str:
        return str(self._place(row, column))

    def _place(self, row: int, column: int | None = None) -> Place:
        """The user's own cell, or row."""
        grid, row, column = self._source(row, column)
        letters = column_letters(column) if grid.from_a1 and column is not None else ""
        return Place(grid.name, grid.top + row + 1, letters)

    def _source(self, row: int, column: int | None = None) -> tuple["Grid", int, int | None]:
        """The grid as it was read, and the row and column there.

        A whole row, and a cell that was made up, stand where the row's lowest cell does.
        """
        if self.origin is None:
            return self, row, column
        source, cell = self.origin.source, self.origin.cell
        if column is not None and (at := cell(row, column)):
            return source._source(*at)
        width = len(self.rows[row]) if 0 <= row < len(self.rows) else 0
        known = [at for index in range(width) if (at := cell(row, index))]
        return source._source(max(known)[0] if known else 0)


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
