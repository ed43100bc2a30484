"""Cells that come from a user's own file, written so that each keeps its kind and shows it."""

import datetime
import math
from collections.abc import Sequence

from xlrel.cells.values import Cell
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book, Sheet

_LONGEST_NAME = 31  # Excel's limit for a sheet
_IN_NO_NAME = dict.fromkeys(map(ord, "[]:*?/\\"), "_")
_MOMENTS = {
    datetime.date: "yyyy-mm-dd",
    datetime.datetime: "yyyy-mm-dd hh:mm",
    datetime.time: "hh:mm:ss",
    datetime.timedelta: "[h]:mm:ss",
}


def storable(cell: Cell) -> Cell:
    return "#NUM!" if isinstance(cell, float) and not math.isfinite(cell) else cell


def style_for(cell: Cell, style: look.Style) -> look.Style:
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        cell = cell.date()
    shown = _MOMENTS.get(type(cell))
    return style | {"num_format": shown, "shrink": True} if shown else style


def add_sheet(book: Book, title: str, rows: Sequence[Sequence[Cell]]) -> None:
    """Under its own name, or the nearest one that is free."""
    taken = {name.casefold() for name in (*book.sheets, "Help", "Working", "History")}
    name = base = title.translate(_IN_NO_NAME)[:_LONGEST_NAME].strip("'") or "Sheet"
    number = 1
    while name.casefold() in taken:
        number += 1
        name = f"{base[: _LONGEST_NAME - len(f' ({number})')]} ({number})"
    sheet = Sheet(book, name, [16] * max(map(len, rows), default=1), landscape=True)
    sheet.worksheet.hide_gridlines(1)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell is not None:
                sheet.write(row, column, storable(cell), book.format(style_for(cell, {})))
