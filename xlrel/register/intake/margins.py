"""What stands outside the tables: titles, remarks and other sheets, which must hide nothing."""

import re
from collections.abc import Iterable, Iterator, Sequence

from xlrel.cells import values, words
from xlrel.cells.layout.answers import COUNT, Answer
from xlrel.cells.layout.columns import as_count, as_result, as_share
from xlrel.cells.layout.draft import RESULTS
from xlrel.cells.layout.faults import Fault
from xlrel.cells.layout.rows import REMARK
from xlrel.cells.layout.titles import read_title
from xlrel.cells.layout.unused import NOT_UNDERSTOOD
from xlrel.cells.tables import HEADER_SEARCH_ROWS, Grid, Table, find_header
from xlrel.cells.values import Cell
from xlrel.phrases import percent
from xlrel.register.intake.listing import Listed
from xlrel.register.model import Lot
from xlrel.register.sheets import NO_TABLE, Sheets, table_in

_SHARE = re.compile(r"(?<![\d.,/-])(0[.,][5-9]\d*|[5-9]\d(?:[.,]\d+)? ?%)")
_BARE = re.compile(r"(?<=[:=)%] )([5-9]\d(?:\.\d+)?)\b(?![./-])|(?<=\D )([5-9]\d(?:\.\d+)?)$")
_LETTERED = re.compile(r"\b([RC])(?: ?[=≥>]=? ?)?(0[.,]\d+|[5-9]\d(?:[.,]\d+)?)(?![\d-])")
_PAIR = re.compile(r"(?<![\d/])([89]\d(?:\.\d)?) ?%? ?/ ?([6-9]\d(?:\.\d)?)(?![\d/])")
_TEXTS_SEARCHED = 5000


def _text(row: Iterable[Cell]) -> str:
    filled = (cell for cell in row if not values.is_blank(cell))
    return " ".join(values.tidy(c) if isinstance(c, str) else values.show(c) for c in filled)[:400]


def _asked_for(text: str) -> str | None:
    cues = words.cues(text.replace("%", ""))
    if "confidence" in cues:
        return "Confidence"
    return "Required" if "requirement" in cues and not cues & {"failure", "rate"} else None


def _stated(row: Sequence[Cell]) -> Iterator[tuple[str | None, str]]:
    """The figures in a line such as "Reliability 99% at 95% confidence", or "R95/C90"."""
    text = _text(row)
    lettered = _LETTERED.findall(text)
    if len({letter for letter, _ in lettered}) > 1 or (lettered and re.search("R ?[=≥>]", text)):
        yield from (("Required" if sign == "R" else "Confidence", n) for sign, n in lettered)
    elif not any(map(str.isdigit, text)):
        return
    elif (pair := _PAIR.search(text)) and (_asked_for(text) or words.hints_at(text, "plan")):
        first = next(filter(None, map(_asked_for, words.tokens(text))), None)
        yield from zip(
            ("Required", "Confidence")[:: -1 if first == "Confidence" else 1], pair.groups()
        )
    else:
        pieces = _SHARE.split(text if _SHARE.search(text) else _BARE.sub(r"\1\2%", text))
        words_follow = _asked_for(pieces[-1]) is not None
        for at in range(1, len(pieces), 2):
            before, after = _asked_for(pieces[at - 1]), _asked_for(pieces[at + 1])
            yield (after or before) if words_follow else (before or after), pieces[at]


def _stated_in(grid: Grid, lines: Iterable[int]) -> Iterator[tuple[int, str, float]]:
    for line in lines:
        row = grid.rows[line][:50]
        for name, figure in _stated(row):
            if name and (share := as_share(figure)):
                yield line, name, share
        above = grid.rows[line - 1][:50] if line else ()
        for label, cell in zip(above, row):  # a label with its value under it
            name = read_title(label).meaning if isinstance(label, str) else None
            if name in ("Required", "Confidence") and (level := as_share(cell) or 0) >= 0.5:
                yield line, name, level


def check_requirements(sheets: Sheets, listed: Sequence[tuple[Listed, Lot]]) -> None:
    """A requirement in a title is not used, so it must be the one that the lots are given."""
    places: list[tuple[Grid, Table | None, Sequence[int]]] = [
        (grid, None, range(min(len(grid.rows), HEADER_SEARCH_ROWS)))
        for grid, why in sheets.left_out
        if why == NO_TABLE
    ]
    for table in (table for table in sheets.tables if not table.layout.own):
        remarks = [line for line, why in table.layout.left_out if why == REMARK]
        places.append((table.grid, table, table.layout.title_lines + remarks[:_TEXTS_SEARCHED]))
    for grid, source, lines in places:
        for line, name, share in _stated_in(grid, lines):
            lot = next(_differing(listed, source, name, share), None)
            if lot is None:
                continue
            flag = "--reliability" if name == "Required" else "--confidence"
            text = (
                f"this line asks for {percent(share)}, but lot {lot.name} would be judged with "
                f"{name} {percent(getattr(lot, name.lower()))}. Put the right figure in a {name} "
                f"column or in Settings, or give {flag} {share:g}."
            )
            if source is None or not source.layout.counts_in_full:
                offer = Answer(grid.sheet or grid.name, COUNT if source else "Ignore")
                sheets.questions.append((grid, Fault(line, None, text, (offer,))))


def _differing(
    listed: Sequence[tuple[Listed, Lot]], table: Table | None, name: str, share: float
) -> Iterator[Lot]:
    for source, lot in listed:
        if table is None or any(part.table is table for part in source.named):
            used = getattr(lot, name.lower())
            if abs(used - share) > 1e-9 and (name not in source.facts or (table and used < share)):
                yield lot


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
    known = _Known(lots)
    for table in sheets.tables:
        if not table.layout.own:
            _check_above(table, known)
    for grid, why in sheets.left_out:
        if why == NO_TABLE and (what := _why_suspect(grid, known, sheets)):
            remedy = (
                "If it holds tests, give it the headers Lot, and Result or Tested and Failures."
            )
            sheets.ask(grid, f"is not read, but {what}. {remedy}", may_count=False)


def _holds_results(row: Sequence[Cell]) -> bool:
    return sum(as_count(cell) is not None for cell in row) > 1 or any(
        as_result(cell) is not None for cell in row
    )


def _is_header(row: list[Cell]) -> bool:
    meanings = {read_title(cell).meaning for cell in row if isinstance(cell, str)}
    return "Lot" in meanings and not meanings.isdisjoint(RESULTS) and ":" not in _text(row)


def _check_above(table: Table, known: _Known) -> None:
    rows, at = table.grid.rows, table.columns["Lot"]
    for line in table.layout.title_lines:
        is_ours = any(map(known.whole, rows[line][at : at + 1]))
        if _holds_results(rows[line]) and (is_ours or (line and _is_header(rows[line - 1]))):
            text = (
                "this row is above the header, but seems to hold a test. Move such rows under the "
                "header, or to a sheet of their own."
            )
            table.layout.doubt(line, None, text, "above")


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
        return f"it names lot {lot}, and speaks of failures or retests"
    rows = (row for row in grid.rows if not named.isdisjoint(row)) if table is None else ()
    return f"it names lot {lot}" if any(_tells_more(row, named) for row in rows) else None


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
