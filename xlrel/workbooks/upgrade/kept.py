"""Copies of the old sheets that hold anything for which the new Lots and Tests have no place."""

import datetime
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import PurePath

from xlrel.cells import values
from xlrel.cells.files.annotations import Annotations
from xlrel.cells.layout.answers import HEADERS, IGNORE, is_table_of_answers
from xlrel.cells.tables import Grid, Table, column_letters, title_key
from xlrel.cells.values import UNSAVED, Cell, Rows
from xlrel.errors import InputError
from xlrel.register.loading import Loaded
from xlrel.register.sheets import NO_TABLE
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.page import Column, Page
from xlrel.workbooks.register import plain_values
from xlrel.workbooks.register.inputs import SETTINGS
from xlrel.workbooks.upgrade.rows import CALCULATED, Moved, free_name

_FORMAT_1_PAGES = ("Start here", "Results", "Pooling", "Help", "Working")
_PAGES = (*_FORMAT_1_PAGES, "Certificate", "Calculator")
_RESERVED = (*_PAGES, "Lots", "Tests", "Settings", "Columns", "History")
_LABELS = {"Setting", "Format version", *(setting.label for setting in SETTINGS)}
_LONGEST_NAME, _LONGEST_TEXT, _WIDEST = 31, 32_767, 16_384  # Excel's limits
_ANSWERS_TITLE = "What xlrel assess leaves out of this workbook. Delete a line to be asked again."
_TOP_LINES = 3  # of our own pages: the title, the status and the line for a fault


@dataclass
class Kept:
    name: str
    rows: Rows
    is_ignored: bool = True
    struck: frozenset[tuple[int, int]] = field(default_factory=frozenset)


def _filled(grid: Grid) -> Iterator[tuple[int, int, Cell]]:
    for line, row in enumerate(grid.rows):
        if row.count("") < len(row):
            yield from ((line, at, c) for at, c in enumerate(row) if c is not None and c != "")


def make_storable(loaded: Loaded, annotations: Mapping[str, Annotations]) -> None:
    """Replace each formula that has no value by its text, and refuse what no workbook holds."""
    for source in loaded.sources:
        for grid in source.grids:
            formulas = annotations[source.sha256].formulas.get(grid.sheet or "", {})
            for line, column, cell in _filled(grid):
                if cell is UNSAVED:
                    grid.rows[line][column] = formulas.get((line, column), "(a formula)")
                elif column >= _WIDEST or (isinstance(cell, str) and len(cell) > _LONGEST_TEXT):
                    raise InputError(
                        f"{grid.place(line, column)} would be lost: a workbook holds {_WIDEST:,} "
                        f"columns, and {_LONGEST_TEXT:,} characters a cell. Split it up."
                    )


def _plain(cell: Cell) -> Cell:
    """The same for the number 22 and the text 22, and for a date and its standard spelling."""
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        cell = cell.date()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return values.tidy(str(cell))


def _title_width(grid: Grid) -> int:
    """Our pages start with a title across them. Whatever stands further right is the user's."""
    return next((last + 1 for row, first, last in grid.merged_across if row == first == 0), 0)


def _has_more(table: Table, moved: Moved, is_own_book: bool) -> bool:
    """Whether any cell of the table's sheet is not in its new rows."""
    grid, layout = table.grid, table.layout
    calculated = {c.index for c in layout.columns if layout.own and c.title.text in CALCULATED}
    header = [*moved.lots.titles, *moved.tests.titles]
    header += [*moved.lots.extra_titles, *moved.tests.extra_titles]
    became = moved.became[table] | {table.header: [header]}
    for line, column, cell in _filled(grid):
        if line < table.header:
            is_ours = is_own_book and column == 0 and line < _TOP_LINES
            if not is_ours or (line == 0 and cell != grid.sheet):
                return True
        elif column not in calculated and not values.is_blank(cell):
            new = became.get(line, ())
            if not any(cell in row for row in new) and not any(
                _plain(cell) in map(_plain, row) for row in new
            ):
                return True
    return bool(grid.struck)


def _is_our_page(grid: Grid) -> bool:
    """With nothing typed to its right, nor apart below its text."""
    if grid.sheet == "Working":
        return True
    places = [(line, column) for line, column, _ in _filled(grid)]
    has_gap = any(below[0] - above[0] > 1 for above, below in pairwise(places))
    if has_gap and grid.sheet == "Start here":
        return False
    return max(column for _, column in places) < _title_width(grid)


def _is_our_settings(grid: Grid) -> bool:
    labels = (row[0] for row in grid.rows[_TOP_LINES:] if not all(map(values.is_blank, row)))
    return _is_our_page(grid) and _LABELS.issuperset(labels)


def _is_made_anew(grid: Grid, own_pages: Sequence[str]) -> bool:
    """One of our pages, or a Columns sheet that only lists what to ignore, as `write` left it."""
    if grid.rows[0][0] == _ANSWERS_TITLE:
        return all(at == 0 or cell == IGNORE for line, at, cell in _filled(grid) if line > 1)
    return grid.sheet in own_pages and _is_our_page(grid)


def _own_pages(grids: Sequence[Grid]) -> Sequence[str]:
    """The names that are xlrel's in this file; none if it was not made from a template."""
    settings = (row for grid in grids if grid.sheet == "Settings" for row in grid.rows)
    versions = [row[1] for row in settings if row[1:] and title_key(row[0]) == "formatversion"]
    return () if not versions else _FORMAT_1_PAGES if versions[0] == 1 else _PAGES


def _copy(grid: Grid) -> Rows:
    rows = [[None if cell == "" else cell for cell in row] for row in grid.rows]
    for (line, column), text in grid.shown.items():
        if not re.fullmatch(r"[1-9]?\d*[.,]\d+", text):  # a count or measurement stays a number
            rows[line][column] = text
    if is_table_of_answers(grid):  # under their own header, they would still be obeyed
        old = {title.casefold(): f"{title} (old)" for title in HEADERS}
        rows = [[old.get(_plain(cell).casefold(), cell) for cell in row] for row in rows]
    return rows


def sheets(loaded: Loaded, moved: Moved, annotations: Mapping[str, Annotations]) -> list[Kept]:
    tables = {id(table.grid): table for table in loaded.sheets.tables}
    settings = {id(grid) for grid in loaded.sheets.settings}
    harmless = {id(grid) for grid, why in loaded.sheets.left_out if why == NO_TABLE}
    taken = [*_RESERVED, *moved.lots.titles, *moved.tests.titles]
    taken += [*moved.lots.extra_titles, *moved.tests.extra_titles]
    found: list[Kept] = []
    comments: Rows = []

    def keep(title: str, rows: Rows, is_ignored: bool, struck: frozenset = frozenset()) -> None:
        legal = re.sub(r"[\[\]:*?/\\]", "_", values.tidy(title))[:_LONGEST_NAME].strip("' ")
        taken.append(free_name(legal or "Sheet", taken, _LONGEST_NAME))
        found.append(Kept(taken[-1], rows, is_ignored, struck))

    for source in loaded.sources:
        own = _own_pages(source.grids)
        for grid in source.grids:
            title, table = grid.sheet or PurePath(source.name).stem, tables.get(id(grid))
            lots = moved.lot_of[table] if table else {}
            comments += [
                [grid.name, f"{column_letters(column)}{line + 1}", lots.get(line), text]
                for (line, column), text in annotations[source.sha256]
                .comments.get(title, {})
                .items()
            ]
            if table:
                if _has_more(table, moved, bool(own)):
                    keep(f"Old {title}", _copy(grid), True, grid.struck)
            elif id(grid) in settings:
                if not (own and _is_our_settings(grid)):
                    keep(f"Old {title}", _copy(grid), True, grid.struck)
            elif any(_filled(grid)) and not _is_made_anew(grid, own):
                keep(title, _copy(grid), id(grid) not in harmless, grid.struck)
    if comments:
        keep("Old comments", [["Where", "Cell", "Lot", "Comment"], *comments], True)
    return found


def write(book: Book, kept: Sequence[Kept], ignored: Sequence[str]) -> None:
    if ignored:
        page = Page(book, "Columns", (48, 32))
        page.text(_ANSWERS_TITLE)
        columns = [Column(title, look.WORDS) for title in HEADERS]
        page.table(columns, [[name, IGNORE] for name in dict.fromkeys(ignored)])
    for sheet in kept:
        plain_values.add_sheet(book, sheet.name, sheet.rows)
        worksheet = book.sheets[sheet.name].worksheet
        for column, cells in enumerate(zip(*sheet.rows[:500])):
            lengths = sorted(len(_plain(cell)) for cell in cells if cell is not None)[-2:]
            # The longest is often a title, which may run on into the empty cells beside it.
            worksheet.set_column(column, column, min(60, max([10, *lengths[:1]]) + 2))
        if sheet.is_ignored and sheet.name.startswith("Old "):  # a test typed here would not count
            worksheet.set_tab_color("#A6A6A6")
            worksheet.protect(options={"format_columns": True, "format_rows": True})
        for line, column in sorted(sheet.struck):
            cell = plain_values.storable(sheet.rows[line][column])
            style = plain_values.style_for(cell, {"font_strikeout": True})
            book.sheets[sheet.name].write(line, column, cell, book.format(style))
