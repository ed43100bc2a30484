"""Rows of a text file whose cells an unquoted delimiter has pushed to the right."""

import re
from itertools import compress, pairwise

from xlrel.cells import values
from xlrel.cells.layout.draft import Layout
from xlrel.cells.layout.titles import COUNTS
from xlrel.cells.values import Cell


def refuse(layout: Layout) -> None:
    if layout.grid.delimiter:
        _refuse_overflow(layout)
    if layout.grid.delimiter == ",":
        _refuse_split_thousands(layout)


def _refuse_overflow(layout: Layout) -> None:
    """An unquoted delimiter in a cell, as in 0,95, pushes the rest of its row to the right."""
    header = layout.grid.rows[layout.header.line]
    width = header.index(None) if None in header else len(header)
    beyond = [c for c in layout.columns if c.index >= width and not c.title.text and not c.answered]
    text = (
        "this row has more cells than the header, so its columns may have shifted. "
        f"Put quotation marks round any cell that holds {layout.grid.delimiter!r}."
    )
    for line in compress(
        layout.lines, layout.rows_where(beyond, lambda cell: not values.is_blank(cell))
    ):
        layout.fault(line, beyond[0], text, code="shifted")
    for column in beyond:
        column.leave_out("beyond the header")


def _is_padded(cell: Cell) -> object:
    return re.fullmatch(r"0\d\d", str(cell))


def _refuse_split_thousands(layout: Layout) -> None:
    """An unquoted 1,000 leaves a cell of 000, even where the row has room for the extra cell."""
    for left, column in pairwise(layout.columns):
        if (
            left.meaning in COUNTS
            and column.meaning in COUNTS
            and not any(map(_is_padded, left.filled))
        ):
            split = {c for c in column.filled if _is_padded(c)}
            rows = zip(layout.lines, left.cells, column.cells) if split else ()
            for line, before, cell in rows:
                if cell in split:
                    text = (
                        f"{before},{cell} may be one number that its comma has split in two. "
                        "Write it without the comma, or the count without its leading zero."
                    )
                    layout.fault(line, left, text, code="shifted")
