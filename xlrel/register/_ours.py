"""Which sheets and texts of a workbook xlrel wrote, told by what they hold and not by their names.

A register carries a mark for each of its pages, with a checksum of every constant text on it.
Formats 1 and 2 carry none, so theirs are kept in `_released_marks.json`.
"""

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

from xlrel.cells import values
from xlrel.cells.grids import Grid
from xlrel.cells.values import Cell

WORKING = "Working"
_MARK = "Written by xlrel|"
_VERSION = "Format version"
_ROWS_SEARCHED = 120
_ENOUGH = 0.6  # the share of a page's texts that a sheet must still have

Pages = dict[str, frozenset[str]]


def _checksum(text: str) -> str:
    return f"{zlib.crc32(' '.join(text.split()).encode(errors='replace')):08x}"


def marks(pages: Mapping[str, Iterable[str]]) -> list[str]:
    """The texts to keep on the Working sheet, given the constant texts of each page."""
    return [
        f"{_MARK}{page}|{' '.join(sorted({_checksum(text) for text in texts if text.strip()}))}"
        for page, texts in pages.items()
    ]


def _pages(texts: Iterable[str]) -> Pages:
    parts = (text.removeprefix(_MARK).rpartition("|") for text in texts if text.startswith(_MARK))
    return {page: frozenset(sums.split()) for page, _, sums in parts}


@cache
def _released() -> list[Pages]:
    listed = json.loads(Path(__file__).with_name("_released_marks.json").read_text())
    return [_pages(texts) for texts in listed.values()]


def _texts(grid: Grid) -> Iterator[str]:
    return (c for row in grid.rows[:_ROWS_SEARCHED] for c in row if isinstance(c, str) and c)


def _version(grids: Sequence[Grid]) -> int:
    rows = (row for grid in grids if grid.sheet for row in grid.rows[:_ROWS_SEARCHED])
    for row in rows:
        if _VERSION in row[:-1]:
            try:
                return values.count(row[row.index(_VERSION) + 1])
            except values.BadValue:
                return 1
    return 0


def _match(pages: Pages, grids: Sequence[Grid], found: list[set[str]]) -> dict[int, str]:
    """Each page's sheet, by its number. Of a page and its copy, the one with its name is ours."""
    matched: dict[int, str] = {}
    for page, sums in pages.items():
        shares = {n: len(sums & its) / max(1, len(sums)) for n, its in enumerate(found)}
        fitting = [n for n, share in shares.items() if share >= _ENOUGH and n not in matched]
        if fitting and page != WORKING:
            matched[max(fitting, key=lambda n: (grids[n].sheet == page, shares[n]))] = page
    return matched


class Ours:
    """`format` is the register format of one file's grids, or 0 if no template of ours made it."""

    def __init__(self, grids: Sequence[Grid]) -> None:
        self._grids = grids  # so that their ids stay theirs
        self._names: dict[int, str] = {}
        self._pages: Pages = {}
        self.format = _version(grids)
        if not self.format:
            return
        texts = [set(_texts(grid)) for grid in grids]
        found = [set(map(_checksum, its)) for its in texts]
        marked = [(grid, pages) for grid, pages in zip(grids, map(_pages, texts)) if pages]
        tried = [(_match(p, grids, found), p) for p in [p for _, p in marked] or _released()]
        matched, pages = max(
            tried, key=lambda one: sum(len(one[1][page] & found[n]) for n, page in one[0].items())
        )
        if len(matched) < 2:
            self.format = 0
            return
        self._pages = pages
        self._names = {id(grids[number]): page for number, page in matched.items()}
        # Without a mark it may hold nothing but errors. No register calculates without it.
        working = [grid for grid, _ in marked] or [g for g in grids if g.sheet == WORKING]
        self._names |= {id(grid): WORKING for grid in working[:1]}

    def page(self, grid: Grid) -> str | None:
        """The name under which xlrel wrote this sheet; None if it is the user's."""
        return self._names.get(id(grid))

    def wrote(self, grid: Grid, cell: Cell) -> bool:
        """Whether this is one of the constant texts of that page."""
        page = self.page(grid)
        if page is None or not isinstance(cell, str):
            return False
        return cell.startswith(_MARK) or _checksum(cell) in self._pages.get(page, ())
