"""The Settings sheet: labels with a value to their right, or headers with a value below."""

from collections.abc import Callable, Iterator
from typing import Any

from xlrel.cells import values, words
from xlrel.cells.layout.columns import as_share
from xlrel.cells.tables import HEADER_SEARCH_ROWS, Grid, is_blank_row, title_key
from xlrel.cells.values import BadValue, Cell
from xlrel.register.model import FORMAT_VERSION, Settings


def _version(cell: Cell, mark: str | None = None) -> int:
    version = values.count(cell)
    if version > FORMAT_VERSION:
        raise BadValue(f"is {version}, so a newer xlrel made this register. Update xlrel.")
    return version


def _floor(cell: Cell, mark: str | None = None) -> float:
    floor = values.number(cell)
    if floor < 1:
        raise BadValue(f"is {values.show(cell)}. Type 1 or more, such as 2, or leave it blank.")
    return floor


_READERS: dict[str, tuple[str, Callable[..., Any]]] = {
    "required": ("required", values.probability),
    "reliability": ("required", values.probability),
    "confidence": ("confidence", values.probability),
    "method": ("method", values.method),
    "destructive": ("destructive", values.yes_no),
    "alpha": ("alpha", values.probability),
    "months": ("months", values.count),
    "testcost": ("test_cost", values.amount),
    "producerrisk": ("producer_risk", values.probability),
    "poolingfloor": ("pooling_floor", _floor),
    "company": ("company", values.label),
    "site": ("site", values.label),
    "certificateprefix": ("certificate_prefix", values.label),
    "formatversion": ("version", _version),
}


def looks_like_settings(grid: Grid) -> bool:
    """A sheet must say that it holds settings; a text file need only name one."""
    keys = {title_key(cell) for row in grid.rows[:HEADER_SEARCH_ROWS] for cell in row[:20]}
    titled = "setting" in keys or title_key(grid.sheet) == "setting"
    if not titled and not keys.isdisjoint(("tested", "failures", "result")):
        return False
    return (titled or grid.sheet is None) and not keys.isdisjoint(_READERS)


def _entries(grid: Grid) -> Iterator[tuple[str, int, int]]:
    """Each label, with the row and column of its value."""
    for line, row in enumerate(grid.rows):
        filled = [column for column, cell in enumerate(row) if not values.is_blank(cell)]
        if sum(title_key(row[column]) in _READERS for column in filled[:2]) == 2:
            below = (n for n in range(line + 1, len(grid.rows)) if not is_blank_row(grid.rows[n]))
            under = next(below, None)
            if under is not None:
                yield from ((str(row[column]), under, column) for column in filled)
            return
        if filled and filled[0] + 1 < len(row):
            yield str(row[filled[0]]), line, filled[0] + 1


def _states_requirement(label: str, cell: Cell) -> bool:
    return bool(words.cues(label) & {"requirement", "confidence"}) and (as_share(cell) or 0) >= 0.5


def read_settings(grids: list[Grid], faults: list[str], notices: list[str]) -> Settings:
    found: dict[str, Any] = {}
    for grid in grids:
        for label, line, column in _entries(grid):
            cell, place = grid.rows[line][column], grid.place(line, column)
            if values.is_blank(cell) or title_key(label) == "setting":
                continue
            if title_key(label) not in _READERS and _states_requirement(label, cell):
                faults.append(
                    f"{place}: {values.show(label)} is no setting, but may be a requirement. "
                    "Label it Required or Confidence."
                )
                continue
            if title_key(label) not in _READERS:
                notices.append(f"{place}: {values.show(label)} is no setting, so it is not used.")
                continue
            name, reader = _READERS[title_key(label)]
            try:
                value = reader(values.with_percent(cell) if "%" in label else cell)
                if found.setdefault(name, value) != value:
                    raise BadValue("is set twice, to different values. Delete one.")
            except BadValue as problem:
                faults.append(f"{place}: {values.tidy(label)} {problem}")
    found.pop("version", None)
    return Settings(**found)
