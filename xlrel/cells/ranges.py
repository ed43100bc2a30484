"""Ranges without headers: a list of values, or several lists side by side."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from xlrel.cells import values, words
from xlrel.cells.grids import Grid, is_blank_row
from xlrel.cells.layout.columns import as_count
from xlrel.cells.layout.titles import read_title
from xlrel.cells.values import BadValue, Cell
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


def is_title(cell: Cell) -> bool:
    """Whether the cell holds text that is no number."""
    if not isinstance(cell, str) or values.is_blank(cell) or values.is_broken(cell):
        return False
    try:
        values.number(cell, ".")
    except BadValue:
        return True
    return False


def is_numbering(title: Cell, below: Sequence[Cell]) -> bool:
    """Whether a column only numbers or dates the rows, as one headed No. does."""
    found = read_title(title if isinstance(title, str) else "")
    if found.meaning in ("Date", "Serial") or (found.meaning == "Piece" and found.numbered):
        return True
    counts = [as_count(cell) for cell in below if not values.is_blank(cell)]
    is_label = found.meaning in ("Sample", "Piece", "Item", "Check") or found.cues == {"label"}
    is_label = is_label or words.key(found.text) in ("", "n", "i", "id")
    start = (counts[0] or 0) if counts and found.text else 1
    in_order = counts == list(range(start, start + len(counts)))
    return is_label and in_order and not any(map(str.isdigit, found.text))


def _is_header(cell: Cell, reader: Callable[..., Any], below: Sequence[Cell]) -> bool:
    """A mistyped value is no header: above words, a header must be one that is known."""
    if not is_title(cell) or not cell.strip()[0].isalpha() or words.is_word(cell, "nothing"):
        return False
    try:
        reader(cell)
    except BadValue:
        title, parts = read_title(cell), words.tokens(cell)
        filled = [value for value in below if not values.is_blank(value)]
        if filled and not is_title(filled[0]):
            if reader is not values.number and title.meaning is not None:
                return True  # Failed, above counts
            failed = "failure" in title.cues and "measure" not in title.cues and not title.unit
            misspelt = re.fullmatch(r"[\dOol.,]{2,}", title.text)
            return not (misspelt or failed or words.is_word(cell, "pass", "fail"))
        if title.meaning in ("Result", "Status"):
            return True
        negated = "failure" in title.cues or words.is_word(parts[0], "no") or parts[0] == "not"
        return (title.meaning == "Check" or "result" in title.cues) and not negated
    return False


def without_header(grid: Grid, reader: Callable[..., Any]) -> tuple[Grid, int]:
    """The range with its text headers made blank, and how many rows or cells they take up."""
    rows = grid.rows
    if len(rows) == 1:
        skipped = len(rows[0]) > 1 and _is_header(rows[0][0], reader, rows[0][1:9])
        return (replace(grid, rows=[[None, *rows[0][1:]]]), 1) if skipped else (grid, 0)
    first = next((line for line, row in enumerate(rows) if not is_blank_row(row)), 0)
    titles = [(at, cell) for at, cell in enumerate(rows[first]) if not values.is_blank(cell)]
    below = rows[first + 1 :]
    if not titles or not all(
        _is_header(cell, reader, [row[at] for row in below[:50]]) for at, cell in titles
    ):
        return grid, 0
    for at, title in titles if len(titles) > 1 else ():
        if is_numbering(title, [row[at] for row in below]):
            raise InputError(
                f"{grid.name}, column {at + 1} is headed {values.show(title)}, so it holds no "
                "values. Leave it out of the range."
            )
    return replace(grid, rows=[*rows[:first], [None] * len(rows[first]), *below]), first + 1


def column(grid: Grid, reader: Callable[..., T]) -> list[T | None]:
    """One row or column, with None for a blank or a header, to line up with its neighbours."""
    if len(grid.rows) > 1 and len(grid.rows[0]) > 1:
        raise InputError(
            f"{grid.name} has {len(grid.rows)} rows and {len(grid.rows[0])} columns. "
            "Select one column or one row."
        )
    return [value for row in cells(without_header(grid, reader)[0], reader) for value in row]


def numbers(grid: Grid) -> list[float]:
    """The numbers in a range of any shape, under its headers if it has any."""
    found = cells(without_header(grid, values.number)[0], values.number)
    return [value for row in found for value in row if value is not None]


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
