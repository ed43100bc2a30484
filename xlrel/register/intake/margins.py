"""Tests that may stand outside the tables: above a header, or on a sheet that is not read."""

from collections.abc import Iterator, Sequence

from xlrel.cells import values, words
from xlrel.cells.grids import row_text
from xlrel.cells.layout.columns import as_count, as_result
from xlrel.cells.layout.draft import NOT_UNDERSTOOD, RESULTS
from xlrel.cells.layout.titles import read_title
from xlrel.cells.tables import Grid, Table, find_header
from xlrel.cells.values import Cell
from xlrel.register.intake._found import Found, record
from xlrel.register.intake.extracts import _only_a_part
from xlrel.register.intake.listing import Listed
from xlrel.register.sheets import NO_TABLE, Sheets, table_in

_TEXTS_SEARCHED = 5000


class _Known:
    """The lots' names, to find them in other places."""

    def __init__(self, lots: Sequence[Listed]) -> None:
        # A name such as 1 or A would be found everywhere.
        self.names = {lot.name.casefold(): lot.name for lot in lots}
        self.telling = {k: n for k, n in self.names.items() if len(k) > 2 - (not k.isdigit())}

    def whole(self, cell: Cell) -> str | None:
        text = values.tidy(cell) if isinstance(cell, str) else values.show(cell)
        return self.telling.get(text.casefold())

    def within(self, text: str) -> str | None:
        parts = (part.strip(".,:;()[]#*") for part in text.casefold().split())
        return self.whole(text) or next(filter(None, map(self.telling.get, parts)), None)


def check_outside(sheets: Sheets, lots: Sequence[Listed]) -> None:
    """Ask about rows above a header, and sheets not read, that may hold tests of these lots."""
    for rule in (_tests_above, _extracts, _unread_sheets):
        record(rule(sheets, lots), sheets)


def _tests_above(sheets: Sheets, lots: Sequence[Listed]) -> Iterator[Found]:
    tables = [table for table in sheets.tables if table.layout.title_lines and not table.layout.own]
    known = _Known(lots if tables else ())
    for table in tables:
        yield from _above(table, known)


def _extracts(sheets: Sheets, lots: Sequence[Listed]) -> Iterator[Found]:
    for table in (table for table in sheets.tests if not table.layout.own):
        yield from _only_a_part(table)


def _unread_sheets(sheets: Sheets, lots: Sequence[Listed]) -> Iterator[Found]:
    known = _Known(lots if sheets.left_out else ())
    for grid, why in sheets.left_out:
        if why == NO_TABLE and (what := _why_suspect(grid, known, sheets)):
            remedy = (
                "If it holds tests, give it the headers Lot, and Result or Tested and Failures."
            )
            text = f"is not read, but {what}. {remedy}"
            yield Found(grid, sheets._question("sheet-unread", grid, text, may_count=False))


def _holds_results(row: Sequence[Cell]) -> bool:
    return sum(as_count(cell) is not None for cell in row) > 1 or any(
        as_result(cell) is not None for cell in row
    )


def _is_header(row: list[Cell]) -> bool:
    meanings = {read_title(cell).meaning for cell in row if isinstance(cell, str)}
    return "Lot" in meanings and not meanings.isdisjoint(RESULTS) and ":" not in row_text(row)


def _above(table: Table, known: _Known) -> Iterator[Found]:
    rows, at = table.grid.rows, table.columns["Lot"]
    for line in table.layout.title_lines:
        is_ours = any(map(known.whole, rows[line][at : at + 1]))
        if _holds_results(rows[line]) and (is_ours or (line and _is_header(rows[line - 1]))):
            text = (
                "this row is above the header, but seems to hold a test. Move such rows under the "
                "header, or to a sheet of their own."
            )
            yield Found(table, table.layout._doubt("above-header", line, None, text))


def _why_suspect(grid: Grid, known: _Known, sheets: Sheets) -> str | None:
    if lot := known.names.get((grid.sheet or "").casefold()) or known.within(grid.sheet or ""):
        return f"it is named after lot {lot}"
    table = table_in(grid, answers=sheets.answers)
    if table is None and _is_nameless_log(grid):
        return "it holds test results with no Lot column"
    if table is not None and any(column.why == NOT_UNDERSTOOD for column in table.layout.columns):
        return "it has a Lot column beside columns that are not understood"
    if words.is_period(grid.sheet or "") and table is None and any(map(_holds_results, grid.rows)):
        return "it is named after a period, and holds figures"
    cells = [c for c in {c for row in grid.rows for c in row} if not values.is_blank(c)]
    texts = sorted(cell for cell in cells if isinstance(cell, str))
    named = {cell for cell in cells if known.whole(cell)}
    lot = min(filter(None, [*map(known.whole, named), *map(known.within, texts)]), default=None)
    if lot is None:
        return None
    said = (grid.sheet or "", *texts[:_TEXTS_SEARCHED])
    if any(words.hints_at(text, "failure") or words.hints_at(text, "retest") for text in said):
        return f"it names lot {lot}{_naming(grid, known, lot)}, and speaks of failures or retests"
    rows = (row for row in grid.rows if not named.isdisjoint(row)) if table is None else ()
    if any(_tells_more(row, named) for row in rows):
        return f"it names lot {lot}{_naming(grid, known, lot)}"
    return None


def _naming(grid: Grid, known: _Known, lot: str) -> str:
    """The first row that names the lot, so that nobody leaves the sheet out without seeing it."""
    texts = map(row_text, grid.rows)
    return next((f' in "{text}"' for text in texts if known.within(text) == lot), "")


def _tells_more(row: Sequence[Cell], names: set[Cell]) -> bool:
    """Whether the row holds more than a list or a cover page does: names, and their label."""
    others = (cell for cell in row if cell not in names and not values.is_blank(cell))
    return any(not isinstance(cell, str) or read_title(cell).meaning != "Lot" for cell in others)


def _is_nameless_log(grid: Grid) -> bool:
    line = find_header(grid, ("Result", "Tested", "Failures", "Serial", "Value"))
    if line is None or not any(map(_holds_results, grid.rows[line + 1 : line + 9])):
        return False
    titles = [read_title(cell) for cell in grid.rows[line] if isinstance(cell, str)]
    meanings = {title.meaning for title in titles}
    if {"Size", "Passed"} <= meanings or words.hints_at(grid.sheet or "", "plan"):
        return False  # a table of sampling plans
    if meanings & {"Failures", "Failed"} and meanings & {"Tested", "Sample", "Passed"}:
        return True
    if words.meanings("sheets").get(words.key(grid.sheet or "")) == "Tests":
        return True
    # Calibrations and lists to choose from have results too.
    names = (grid.sheet or "", *(title.text for title in titles))
    elsewhere = any(words.cues(name) & {"equipment", "copy"} for name in names)
    has_subject = bool(meanings & {"Serial", "Piece", "Sample", "Date", "Value", "Product"})
    return "Result" in meanings and has_subject and not elsewhere
