"""Requirements stated in titles, remarks and other sheets, where they are not read."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from xlrel.cells import words
from xlrel.cells.grids import row_text
from xlrel.cells.layout.answers import COUNT, IGNORE, Answer
from xlrel.cells.layout.columns import as_share
from xlrel.cells.layout.faults import Fault
from xlrel.cells.layout.rows import REMARK
from xlrel.cells.layout.titles import read_title
from xlrel.cells.tables import HEADER_SEARCH_ROWS, Grid, Table
from xlrel.cells.values import Cell
from xlrel.phrases import percent
from xlrel.register.intake._found import Found, doubt, record
from xlrel.register.intake.listing import Listed
from xlrel.register.model import Lot
from xlrel.register.sheets import NO_TABLE, Sheets

_SHARE = re.compile(r"(?<![\d.,/-])(0[.,][5-9]\d*|[5-9]\d(?:[.,]\d+)? ?%)")
_BARE = re.compile(r"(?<=[:=)%] )([5-9]\d(?:\.\d+)?)\b(?![./-])|(?<=\D )([5-9]\d(?:\.\d+)?)$")
_LETTERED = re.compile(r"\b([RC])(?: ?[=≥>]=? ?)?(0[.,]\d+|[5-9]\d(?:[.,]\d+)?)(?![\d-])")
_PAIR = re.compile(r"(?<![\d/])([89]\d(?:\.\d)?) ?%? ?/ ?([6-9]\d(?:\.\d)?)(?![\d/])")
_TEXTS_SEARCHED = 5000


def _asked_for(text: str) -> str | None:
    cues = words.cues(text.replace("%", ""))
    if "confidence" in cues:
        return "Confidence"
    return "Required" if "requirement" in cues and not cues & {"failure", "rate"} else None


def _stated(row: Sequence[Cell]) -> Iterator[tuple[str | None, str]]:
    """The figures in a line such as "Reliability 99% at 95% confidence", or "R95/C90"."""
    text = row_text(row)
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
        yield from _labelled(line, above, row, ("Required", "Confidence"))


def _labelled(
    line: int, labels: Iterable[Cell], cells: Iterable[Cell], meanings: Sequence[str]
) -> Iterator[tuple[int, str, float]]:
    for label, cell in zip(labels, cells):
        if isinstance(label, str) and (level := as_share(cell) or 0) >= 0.5:
            name = read_title(label).meaning
            if name and name in meanings:
                yield line, name.replace("Reliability", "Required"), level


def _beside(table: Table) -> Iterator[tuple[int, str, float]]:
    """A label with its value to the right, in the header's row, where both pass for headers."""
    row = table.grid.rows[table.header]
    return _labelled(table.header, row, row[1:], ("Required", "Reliability", "Confidence"))


def check_requirements(sheets: Sheets, listed: Sequence[tuple[Listed, Lot]]) -> None:
    """A requirement in a title is not used, so it must be the one that the lots are given."""
    record(_stated_elsewhere(sheets, listed), sheets)


def _stated_elsewhere(sheets: Sheets, listed: Sequence[tuple[Listed, Lot]]) -> Iterator[Found]:
    places: list[tuple[Grid, Table | None, Sequence[int]]] = [
        (grid, None, range(min(len(grid.rows), HEADER_SEARCH_ROWS)))
        for grid, why in sheets.left_out
        if why == NO_TABLE
    ]
    for table in (table for table in sheets.tables if not table.layout.own):
        remarks = [line for line, why in table.layout.left_out if why == REMARK]
        places.append((table.grid, table, table.layout.title_lines + remarks[:_TEXTS_SEARCHED]))
        yield from _stated_on_rows(table, listed)
    for grid, source, lines in places:
        beside = _beside(source) if source is not None else ()
        for line, name, share in chain(_stated_in(grid, lines), beside):
            lot = next(_differing(listed, source, name, share), None)
            if lot is None:
                continue
            text = _asks_more("this line", lot, name, share)
            if source is None or not source.layout.counts_in_full:
                offer = Answer(grid.sheet or grid.name, COUNT if source else IGNORE)
                offers = (Answer(name, percent(share)), offer)
                yield Found(grid, Fault(line, None, text, offers, code="requirement-stated"))


def _stated_on_rows(table: Table, listed: Sequence[tuple[Listed, Lot]]) -> Iterator[Found]:
    """A row's own words, such as "99% reliability required", must not ask more than is given."""
    for column in (
        c for c in table.layout.columns if c.use in (None, "Note") and c.meaning != "Target"
    ):
        if column.why.startswith("ignored"):
            continue
        texts = (cell for cell in column.filled if isinstance(cell, str) and " " in cell)
        asked = {
            text: found
            for text in islice(filter(_SHARE.search, texts), _TEXTS_SEARCHED)
            if (
                found := [(name, as_share(figure) or 0) for name, figure in _stated([text]) if name]
            )
        }
        for source, lot in listed if asked else ():
            rows = (row for part in source.named if part.table is table for row in part.rows)
            for row in rows:
                for name, share in asked.get(column.cells[row], ()):
                    if share > getattr(lot, name.lower()):
                        text = _asks_more(column.name, lot, name, share)
                        ignore = Answer(column.name, IGNORE)
                        yield doubt("requirement-stated", table, row, column, text, ignore)


def _asks_more(subject: str, lot: Lot, name: str, share: float) -> str:
    return (
        f"{subject} asks for {percent(share)}, but lot {lot.name} would be judged with {name} "
        f"{percent(getattr(lot, name.lower()))}. Put the right figure in a {name} column or in "
        "Settings."
    )


def _differing(
    listed: Sequence[tuple[Listed, Lot]], table: Table | None, name: str, share: float
) -> Iterator[Lot]:
    for source, lot in listed:
        if table is None or any(part.table is table for part in source.named):
            used = getattr(lot, name.lower())
            if abs(used - share) > 1e-9 and (name not in source.facts or (table and used < share)):
                yield lot
