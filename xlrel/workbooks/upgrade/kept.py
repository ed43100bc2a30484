"""Copies of the old sheets that hold anything for which the new register has no place."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import PurePath
from typing import Any

from xlrel.cells import values
from xlrel.cells.files.annotations import Annotations
from xlrel.cells.layout.answers import HEADERS, IGNORE, is_table_of_answers
from xlrel.cells.tables import Grid, Table
from xlrel.cells.values import UNSAVED, Rows
from xlrel.errors import InputError
from xlrel.register._ours import WORKING
from xlrel.register.loading import Loaded
from xlrel.register.sheets import NO_TABLE
from xlrel.workbooks.kit._text import LONGEST
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.register import plain_values
from xlrel.workbooks.register.inputs import Contents
from xlrel.workbooks.templates import lot_register
from xlrel.workbooks.upgrade import _dress, _left_over, _lists, _unplaced
from xlrel.workbooks.upgrade._authorship import Authorship, OldSheet, filled
from xlrel.workbooks.upgrade._dress import Dress
from xlrel.workbooks.upgrade._stored.model import At
from xlrel.workbooks.upgrade.rows import Moved, free_name

_LONGEST_NAME, _WIDEST = 31, 16_384  # Excel's limits
_COMMENTS = "Old comments"


@dataclass
class Kept:
    """`old` is the sheet that it copies, and `dress` what its cells have beside their values."""

    name: str
    rows: Rows
    is_ignored: bool = True
    struck: frozenset[tuple[int, int]] = field(default_factory=frozenset)
    old: OldSheet | None = None
    dress: dict[At, Dress] = field(default_factory=dict)


@cache
def _pages() -> tuple[str, ...]:
    """The names of the new register's own sheets."""
    return (*lot_register.filled(Contents(), 2, 2).sheets, "Help", WORKING)


def make_storable(loaded: Loaded, annotations: Mapping[str, Annotations]) -> None:
    """Replace each formula that has no value by its text, and refuse what no workbook holds."""
    for source in loaded.sources:
        for grid in source.grids:
            formulas = annotations[source.sha256].formulas.get(grid.sheet or "", {})
            for line, column, cell in filled(grid):
                if cell is UNSAVED:
                    grid.rows[line][column] = formulas.get((line, column), "(a formula)")
                elif column >= _WIDEST or (isinstance(cell, str) and len(cell) > LONGEST):
                    raise InputError(
                        f"{grid.place(line, column)} would be lost: a workbook holds {_WIDEST:,} "
                        f"columns, and {LONGEST:,} characters a cell. Split it up."
                    )


def _copy(grid: Grid) -> Rows:
    rows = [[None if cell == "" else cell for cell in row] for row in grid.rows]
    for (line, column), text in grid.shown.items():
        if not re.fullmatch(r"[1-9]?\d*[.,]\d+", text):  # a count or measurement stays a number
            rows[line][column] = text
    if is_table_of_answers(grid):  # under their own header, they would still be obeyed
        old = {title.casefold(): f"{title} (old)" for title in HEADERS}
        rows = [[old.get(_unplaced.plain(cell).casefold(), cell) for cell in row] for row in rows]
    return rows


def _copy_of_ours(old: OldSheet, places: set[At], table: Table | None) -> Rows:
    """Only the rows in which people left something, each where it stood."""
    lines = {line for line, _ in places} | ({table.header} if table else set())
    rows = _copy(old.grid)[: max(lines, default=0) + 1]
    if old.page == WORKING:
        return [
            [c if (n, at) in places else None for at, c in enumerate(r)] for n, r in enumerate(rows)
        ]
    return [row if line in lines else [None] * len(row) for line, row in enumerate(rows)]


def sheets(loaded: Loaded, moved: Moved, annotations: Mapping[str, Annotations]) -> list[Kept]:
    return _sheets(loaded, moved, Authorship(loaded, annotations))


def _sheets(loaded: Loaded, moved: Moved, authorship: Authorship) -> list[Kept]:
    tables = {id(table.grid): table for table in moved.became}
    read = {id(grid) for grid in loaded.sheets.settings}
    read |= {id(table.grid._source(table.header)[0]) for table in moved.became}
    harmless = {id(grid) for grid, why in loaded.sheets.left_out if why == NO_TABLE}
    taken = [*_pages(), "History", *(sheet.name for sheet in _lists.ALL)]
    taken += [title for sheet in moved._sheets.values() for title in sheet._header]
    found: list[Kept] = []

    def name_for(title: str) -> str:
        legal = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", values.tidy(title))[:_LONGEST_NAME]
        taken.append(free_name(legal.strip("' ") or "Sheet", taken, _LONGEST_NAME))
        return taken[-1]

    for old in authorship.sheets.values():
        grid, table, dress = old.grid, tables.get(id(old.grid)), _dress.of_sheet(old)
        said = (at for at, its in dress.items() if its.comment or its.link or at in grid.struck)
        if table:
            places = {at for at in said if not _has_cell(at, table, moved)}
            unplaced = _unplaced.of_table(old, table, moved)
        else:
            places, unplaced = set(said), _unplaced.of_page(old)
        if old.page:
            places |= set(unplaced)
            dress = {at: dress[at] for at in places & dress.keys()}
        elif not any(sheet.is_in(grid) for sheet in _lists.ALL):
            places |= {at for at in [next(unplaced, None)] if at}
            places |= {(0, 0)} if _dress.margins(old) else set()
        if places:
            title = grid.sheet or PurePath(grid.name).stem
            name = name_for(f"Old {title}" if old.page or id(grid) in read else title)
            rows = _copy_of_ours(old, places, table) if old.page else _copy(grid)
            is_ignored = bool(old.page) or id(grid) not in harmless
            found.append(Kept(name, rows, is_ignored, grid.struck, old, dress))
    if comments := _comments(moved, authorship, tables):
        found.append(Kept(name_for(_COMMENTS), [["Where", "Cell", "Lot", "Comment"], *comments]))
    return found


def _has_cell(at: At, table: Table, moved: Moved) -> bool:
    is_moved = at[0] in moved.became[table] or at[0] == table.header
    return is_moved and at[1] in moved.columns[table]


def _comments(moved: Moved, authorship: Authorship, tables: Mapping[int, Table]) -> Rows:
    """Those of cells that move, to tell where they stood. In today's register none does."""
    return [
        [old.grid.name, _left_over.address(at), moved.lot_of[table].get(at[0]), text]
        for old in authorship.sheets.values()
        if (table := tables.get(id(old.grid))) and old.book.ours.format < 3
        for at, text in sorted(old.comments.items())
    ]


def write(book: Book, kept: Sequence[Kept], ignored: Sequence[str]) -> None:
    if ignored:
        _lists.ANSWERS.write(book, [[name, IGNORE] for name in dict.fromkeys(ignored)])
    for copy in kept:
        plain_values.add_sheet(book, copy.name, copy.rows)
        sheet = book.sheets[copy.name]
        worksheet = sheet.worksheet
        hidden = copy.old.grid.hidden_columns if copy.old else ()
        for column, cells in enumerate(zip(*copy.rows[:500])):
            lengths = sorted(len(_unplaced.plain(cell)) for cell in cells if cell is not None)[-2:]
            # The longest is often a title, which may run on into the empty cells beside it.
            width = min(60, max([10, *lengths[:1]]) + 2)
            worksheet.set_column(column, column, width, None, {"hidden": column in hidden})
        if copy.is_ignored and copy.name.startswith("Old "):  # a test typed here would not count
            worksheet.set_tab_color("#A6A6A6")
            worksheet.protect(options={"format_columns": True, "format_rows": True})
        struck = {at: Dress(style={"font_strikeout": True}) for at in copy.struck if not copy.old}
        for (line, column), dress in (struck | copy.dress).items():
            row = copy.rows[line] if line < len(copy.rows) else []
            _dress.put(sheet, (line, column), row[column] if column < len(row) else None, dress, {})
        if copy.old:
            _dress.put_page(worksheet, copy.old)
            _keep_shape(worksheet, copy.old)


def _keep_shape(worksheet: Any, old: OldSheet) -> None:
    """Merged cells, and hidden rows."""
    if old.page:
        return
    grid = old.grid
    down = {(top, left): bottom for top, bottom, left in grid.merged}
    across = {(top, left): right for top, left, right in grid.merged_across}
    # XlsxWriter's merge_range would overwrite the cells, of which more than one may hold text.
    worksheet.merge += [[*at, down.get(at, at[0]), across.get(at, at[1])] for at in down | across]
    for line in grid.hidden_rows:
        if line < len(grid.rows):
            worksheet.set_row(line, None, None, {"hidden": True})
