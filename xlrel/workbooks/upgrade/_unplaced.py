"""The cells of an old sheet that people typed, and that no cell of the new register holds."""

import datetime
from collections.abc import Iterator
from functools import lru_cache

from xlrel.cells import values
from xlrel.cells.layout.draft import CALCULATED
from xlrel.cells.tables import Table, title_key
from xlrel.cells.values import Cell
from xlrel.workbooks.register.inputs import _ALL_SETTINGS
from xlrel.workbooks.upgrade._authorship import OldSheet, filled
from xlrel.workbooks.upgrade._stored.model import At
from xlrel.workbooks.upgrade.rows import Moved

_LABELS = {"formatversion", *(title_key(setting.label) for setting in _ALL_SETTINGS)}


@lru_cache(maxsize=4096, typed=True)
def plain(cell: Cell) -> str:
    """The same for the number 22 and the text 22, and for a date and its standard spelling."""
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        cell = cell.date()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return values.tidy(str(cell))


def of_table(sheet: OldSheet, table: Table, moved: Moved) -> Iterator[At]:
    """A cell that was reworded, as OK is to Pass, is among them."""
    layout, went = table.layout, moved.columns[table]
    calculated = {c.index for c in layout.columns if c.why == CALCULATED}
    header: list[Cell] = [title for new in moved._sheets.values() for title in new._header]
    header += [str(title).removeprefix("Old ") for title in header]
    became = moved.became[table] | {table.header: [header]}
    for line, column, cell in filled(table.grid):
        new = became.get(line, ())
        place = went[column][1] if column in went else len(header)
        for row in new:
            if place < len(row) and (row[place] == cell or plain(row[place]) == plain(cell)):
                break
        else:
            if line <= table.header or column not in calculated:
                is_held = any(cell in row or plain(cell) in map(plain, row) for row in new)
                is_held = is_held or (line <= table.header and sheet.is_ours(line, column, cell))
            else:
                is_held = not sheet.book.is_typed(table, line, column)
            if not is_held and not (new and values.is_blank(cell)):
                yield line, column


def of_page(sheet: OldSheet) -> Iterator[At]:
    """For a sheet with no table of the register."""
    rows = sheet.grid.rows
    for line, column, cell in filled(sheet.grid):
        is_setting = sheet.page == "Settings" and column and title_key(rows[line][column - 1])
        if is_setting not in _LABELS and not sheet.is_ours(line, column, cell):
            yield line, column
