"""Which cells of the old files people typed, and which xlrel wrote or calculates."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property

from xlrel.cells.files.annotations import Annotations
from xlrel.cells.tables import Grid, Table
from xlrel.cells.values import Cell
from xlrel.register import view
from xlrel.register._live.table import EACH_TEST, LOTS_ONLY
from xlrel.register._ours import WORKING, Ours
from xlrel.register._release.terms import RELEASES
from xlrel.register.loading import Loaded
from xlrel.workbooks.upgrade import _stored
from xlrel.workbooks.upgrade._stored.model import At, Stored, StoredSheet

ENTRY_PAGES = ("Lots", "Tests", "Plans", "Decisions")
HEADER_LINE = 3  # of those
_ON_WORKING = re.compile(r"\bWorking[!.]")
_PRINT_NOTICE = "Only the first"  # the one formula of format 1 that reads nothing from Working
_OF_FORMULAS = (WORKING, "Calculator")  # pages whose formulas need not mention Working
_STATUS = ("Live: xlrel", "NOT LIVE:")
_CHOICE_LINES = 5  # a page's drop-down lists stand in its first lines
_CHOICES = {*view.VERDICTS, *RELEASES, view.ALL, LOTS_ONLY, EACH_TEST}


def filled(grid: Grid) -> Iterator[tuple[int, int, Cell]]:
    for line, row in enumerate(grid.rows):
        if row.count("") < len(row):
            yield from ((line, at, c) for at, c in enumerate(row) if c is not None and c != "")


class OldSheet:
    """`page` is the name under which xlrel wrote the sheet, or None if it is the user's."""

    def __init__(self, grid: Grid, book: "OldBook") -> None:
        self.grid, self.book, self.page = grid, book, book.ours.page(grid)
        self.stored: StoredSheet = _stored.of_sheet(book.annotations, grid)
        self.comments = {**book.annotations.comments.get(grid.sheet or "", {}), **grid.comments}

    @cached_property
    def own_formulas(self) -> dict[At, str]:
        """Those that the user wrote."""
        formulas = self.stored.formulas or {}
        if self.page is None:
            return formulas
        texts = {text for text in set(formulas.values()) if not self.book.has_our_signs(text)}
        if self.page in _OF_FORMULAS or not texts:
            return {}
        return {at: text for at, text in formulas.items() if text in texts}

    def is_calculated(self, at: At) -> bool:
        """By a formula of ours."""
        if self.stored.formulas is None:  # their text is not known, but their places may be
            return self.page is not None and at[1] in (self.grid.formulas or {}).get(at[0], ())
        if at in self.stored.formulas:
            return self.page is not None and at not in self.own_formulas
        return any(
            first[0] <= at[0] <= last[0] and first[1] <= at[1] <= last[1]
            for first, last in self.stored.arrays
            if self.is_calculated(first)
        )

    def is_ours(self, line: int, column: int, cell: Cell) -> bool:
        if self.page is None:
            return False
        if self.is_calculated((line, column)) or self.book.ours.wrote(self.grid, cell):
            return True
        if self.page == WORKING:  # whatever it holds is the same as before, unless it is words
            return not (self.book.knows_formulas and isinstance(cell, str) and len(cell) > 2)
        if line < _CHOICE_LINES and isinstance(cell, str):
            return cell.startswith(_STATUS) or cell in self.book.choices
        above = self.grid.rows[line - 1][column] if line else None
        return self.page == "Calculator" and column == 0 and cell in (1, _next(above))


def _next(cell: Cell) -> Cell:
    return cell + 1 if isinstance(cell, (int, float)) else None


class OldBook:
    def __init__(self, grids: list[Grid], annotations: Annotations, choices: set[str]) -> None:
        self.ours, self.annotations, self.choices = Ours(grids), annotations, choices
        self.sheets = [OldSheet(grid, self) for grid in grids]
        names = annotations.names if isinstance(annotations, Stored) else ()
        self._names = {name for name, meaning in names if _ON_WORKING.search(meaning)}
        self._by_grid = {id(sheet.grid): sheet for sheet in self.sheets}
        self._headers: dict[tuple[Table, int], bool] = {}
        self._working = [sheet for sheet in self.sheets if sheet.page == WORKING]
        self.knows_formulas = any(s.stored.formulas or s.grid.formulas for s in self._working)

    def has_our_signs(self, formula: str) -> bool:
        """Every formula of ours reads Working, by a cell's address or by a name."""
        is_direct = _ON_WORKING.search(formula) or _PRINT_NOTICE in formula
        return bool(is_direct) or not self._names.isdisjoint(re.findall(r"\w+", formula))

    def is_typed(self, table: Table, line: int, column: int) -> bool:
        """For a cell under a header such as Verdict.

        Where formulas cannot be told from values, ours are those that Working has for the lot.
        """
        if not self._wrote(table, column):
            return True
        if self.knows_formulas:
            return not self._by_grid[id(table.grid)].is_calculated((line, column))
        row = table.grid.rows[line]
        lot = row[table.columns["Lot"]] if "Lot" in table else row[column]
        return row[column] not in self._results.get(lot, ())

    def _wrote(self, table: Table, column: int) -> bool:
        if (table, column) not in self._headers:
            self._headers[table, column] = self.ours.wrote(table.grid, table.titles[column])
        return self._headers[table, column]

    @cached_property
    def _results(self) -> dict[Cell, set[Cell]]:
        """For each text on Working, such as a lot's name, what stands on the same rows."""
        found: dict[Cell, set[Cell]] = {}
        for row in (set(row) for sheet in self._working for row in sheet.grid.rows):
            for cell in row - {""}:
                found.setdefault(cell, set()).update(row)
        return found


class Authorship:
    """`annotations` goes by a file's SHA-256."""

    def __init__(self, loaded: Loaded, annotations: Mapping[str, Annotations]) -> None:
        lots = loaded.register.lots
        choices = {*_CHOICES, *(lot.name for lot in lots), *(lot.product or "" for lot in lots)}
        self.books = {
            source.name: OldBook(
                source.grids, annotations.get(source.sha256, Annotations()), choices
            )
            for source in loaded.sources
        }
        self.sheets = {id(s.grid): s for book in self.books.values() for s in book.sheets}

    def is_typed(self, table: Table, line: int, column: int) -> bool:
        sheet = self.sheets.get(id(table.grid))
        return sheet is None or sheet.book.is_typed(table, line, column)
