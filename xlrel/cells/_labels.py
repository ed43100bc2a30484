"""Columns that name or number the lots, in a range that would otherwise be read as measurements."""

import itertools
from collections.abc import Sequence

from xlrel.cells import ranges, values, words
from xlrel.cells.grids import Grid
from xlrel.cells.layout.columns import as_result
from xlrel.cells.layout.titles import read_title
from xlrel.cells.values import Cell
from xlrel.errors import InputError

_HEADERS = "Lot, Tested, Failures; or Lot, Result; or Lot, Value"


def _below(grid: Grid, line: int, column: int) -> list[Cell]:
    cells = (row[column] for row in grid.rows[line + 1 : line + 51])
    return [cell for cell in cells if not values.is_blank(cell)]


def _is_known_header(text: str) -> bool:
    return read_title(text).meaning in ("Lot", "Serial", "Date") and not any(map(str.isdigit, text))


def check_headed(grid: Grid, first: int) -> None:
    """Refuses a list of lots' names and results whose first row is a result like the others."""
    row = grid.rows[first]
    filled = [column for column, cell in enumerate(row) if not values.is_blank(cell)]
    named = [column for column in filled if ranges.is_title(row[column])]
    if any(_is_known_header(row[column]) for column in named):
        return
    if not named or not all(
        (below := _below(grid, first, column)) and all(map(ranges.is_title, below))
        for column in named
    ):
        return
    if len(named) < len(filled) or any(words.is_word(row[at], "pass", "fail") for at in named):
        raise InputError(
            f"{grid.name} has no header row: it starts with {values.show(row[named[0]])}. "
            f"Select the headers too, or type them in the row above: {_HEADERS}."
        )


def not_measurements(grid: Grid, column: int, title: Cell) -> InputError:
    headed = "" if values.is_blank(title) else f" is headed {values.show(title)} and"
    return InputError(
        f"{grid.name}, column {column + 1}{headed} seems to name the lots, not to measure one. "
        "If so, head it Lot and head the measurements Value. If every column is one lot's "
        "measurements, head them Lot A, Lot B and so on."
    )


def holds_names(cells: Sequence[Cell]) -> bool:
    return len(cells) > 1 and all(ranges.is_title(c) and as_result(c) is None for c in cells)


def _of_a_series(titles: Sequence[str]) -> bool:
    """Whether the headers are of one kind, as A and B are, or Lot A and Lot B, or L-7 and M-12."""
    return all(titles) and (
        all(len(title) <= 2 or any(map(str.isdigit, title)) for title in titles)
        or len({title.split()[0].casefold() for title in titles}) == 1
    )


def _in_a_pattern(numbers: Sequence[float]) -> bool:
    """Whether the numbers are 1, 2, 3... in any order, or come in blocks or in rounds."""
    different = list(dict.fromkeys(numbers))
    blocks = [len(list(block)) for _, block in itertools.groupby(numbers)]
    return len(different) > 1 and (
        sorted(different) == list(range(1, len(different) + 1))
        or (len(blocks) == len(different) and min(blocks) > 1)
        or (
            len(numbers) >= 2 * len(different)
            and all(a == b for a, b in zip(numbers, itertools.cycle(different)))
        )
    )


def numbers_the_lots(titles: Sequence[str], columns: Sequence[Sequence[float]]) -> int | None:
    """Which column holds labels such as 1, 1, 1, 2, 2, 2. A title is "" where there is none."""
    if len(columns) < 2 or _of_a_series(titles):
        return None
    whole = [all(number.is_integer() for number in column) for column in columns]
    spans = [(min(column), max(column)) for column in columns]
    for place in itertools.compress(range(len(columns)), whole):
        title, (least, most) = read_title(titles[place]), spans[place]
        if title.meaning in ("Sample", "Piece", "Item", "Check") or title.cues == {"label"}:
            return place
        if _in_a_pattern(columns[place]):
            apart = sum(low <= most and least <= high for low, high in spans) == 1
            if not all(whole) or (apart and titles[place]):
                return place
    return None
