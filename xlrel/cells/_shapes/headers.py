"""Where a sheet's tables start, and their columns."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from xlrel.cells import words
from xlrel.cells._shapes import limits
from xlrel.cells._shapes.draft import ITEMS, OUTCOMES, Draft, Strip, column, is_filled, title_of
from xlrel.cells._shapes.labels import is_heading, is_label, lot_in
from xlrel.cells._shapes.sheet import Sheet, is_a, says, text_of
from xlrel.cells.grids import column_letters
from xlrel.cells.layout.columns import as_number, as_result, has_digit, is_date, is_mark
from xlrel.cells.layout.header import read_header
from xlrel.cells.layout.titles import Title, joined, read_title
from xlrel.cells.values import Cell

_NUMBERED = re.compile(r"(\D*?)(\d{1,9})(\D*)")
_ORDINAL = re.compile(r"st|nd|rd|th|er|e|ème|[.ºª°]")
_SHARED = ("Lot", "Product", "Item", "Date", "Made", "Check", "Test", "Serial", "Piece")


class Heads(NamedTuple):
    """A header that takes up the lines from `line` to `last`, with each column's title."""

    line: int
    last: int
    titles: dict[int, Title]
    lower: Collection[int] = ()  # the columns whose header is in the last line alone


def numbered(text: str) -> tuple[str, int] | None:
    """A header such as Probe 7 or cap_7 as its stem and its number."""
    found = _NUMBERED.fullmatch(text) if len(text) < 60 else None
    if found is None:
        return None
    after = "" if _ORDINAL.fullmatch(found[3]) else found[3].strip()
    return f"{found[1].strip(' _-.')} {after}".strip(), int(found[2])


def _counts_up(cells: Sequence[Cell], least: int) -> bool:
    """Whether this many neighbours are numbered one after another."""
    run = 1
    for a, b in pairwise(numbered(text_of(cell)) for cell in cells[:200]):
        run = run + 1 if a and b and (a[0], a[1] + 1) == b else 1
        if run >= least:
            return True
    return False


def is_evidence(cell: Cell) -> bool:
    if isinstance(cell, str):
        is_word = as_result(cell) is not None or is_mark(cell) or is_a(cell, "untested")
        return bool(is_word) or cell.strip()[:1].isdigit() or as_number(cell) is not None
    return isinstance(cell, (int, float))


def _meaning(sheet: Sheet, index: int, cell: Cell) -> str | None:
    if sheet.answers:
        said = sheet.answers.column(f"column {column_letters(index)}")
        if said := said or sheet.answers.column(text_of(cell)):
            return said
    return read_title(cell).meaning if isinstance(cell, str) else None


def heads_lots(sheet: Sheet, line: int) -> int | None:
    """The column of lots that this row heads. A label such as `Lot: | A-101` heads none."""
    cells = sheet.filled(line)
    at = next((n for n, cell in enumerate(cells) if _meaning(sheet, *cell) == "Lot"), None)
    if at is None or len(cells) < 2:
        return None
    index, others = cells[at][0], [cell for _, cell in cells[at + 1 :]]
    if title_of(cells[at][1]).meaning != "Lot" and any(map(has_digit, cells[at][1:])):
        return None  # an answer by letter fits every row
    below = [sheet.cell(line + step, index) for step in range(1, 7)]
    if not others or title_of(others[0]).meaning:
        return index
    known = sum(title_of(cell).meaning is not None for _, cell in cells)
    is_labelled = is_heading(below[0]) and not words.is_total(text_of(below[0]))
    if title_of(below[0]).meaning == "Lot" or (
        _counts_up(others, 2) and (numbered(text_of(others[0])) or ("", 0))[1] == 1
    ):
        are_headers = is_labelled and any(title_of(cell).meaning in OUTCOMES for cell in below)
        stems = (found[0] for cell in below if (found := numbered(text_of(cell))))
        return None if are_headers or any(title_of(s).meaning in ITEMS for s in stems) else index
    if text_of(cells[at][1]).endswith(":") and not has_digit(below[0]):
        return None
    if has_digit(others[0]):
        is_sideways = _counts_up(below, 3) and known == 1 and all(map(has_digit, others))
        is_name = has_digit(below[0]) and not is_sideways
        return index if is_name or (known > 2 and is_filled(below[0]) and not is_labelled) else None
    return None if is_labelled and known < 3 and len(cells) < 5 else index


def heads_results(sheet: Sheet, line: int, span: range) -> bool:
    """Whether this row is the header of a table of results that has no column of lots."""
    cells = sheet.filled(line, span)
    texts = [cell for _, cell in cells]
    if _counts_up(texts, 3) and _heads_samples(sheet, line, cells):
        return True
    if not cells or not all(map(_is_wording, texts)):
        return False
    if any(cell.rstrip().endswith((":", "：")) or lot_in(cell) for cell in texts):
        return False
    if any("Lot" in (title_of(cell).meaning, _meaning(sheet, at, cell)) for at, cell in cells):
        return False
    outcomes = {as_result(cell) for cell in texts} - {None}
    anchors = [
        index
        for index, cell in cells
        if _anchors(_meaning(sheet, index, cell), cell, len(cells))
        and (as_result(cell) is None or (len(outcomes) == 2 and len(cell) > 1))
    ]
    first = [text_of(sheet.cell(line + step, cells[0][0])) for step in (1, 2, 3)]
    is_numbered = len(cells) > 1 and not outcomes and first == ["1", "2", "3"]  # Disc, Flare
    is_told = len(cells) > 1 and not outcomes and line == 0 and sheet.answers.lot(sheet.name)
    for below in range(line + 1, line + 7) if anchors or is_numbered or is_told else ():
        under = sheet.filled(below, span)
        if not under or limits.kind_of(title_of(under[0][1])):
            continue
        if is_label(under[0][1]) or title_of(under[0][1]).meaning in ("Lot", "Product", "Date"):
            return False
        if any(
            as_result(cell) is not None and _is_worded(sheet.cell(below, at)) for at, cell in cells
        ):
            return False
        if any(is_evidence(sheet.cell(below, at)) for at, _ in cells):
            return True
        if below > line + 2:
            break
    return False


def _heads_samples(sheet: Sheet, line: int, cells: list[tuple[int, Cell]]) -> bool:
    """A row of values may count up by chance, but has no header such as Sample beside it."""
    found = {index: number for index, cell in cells if (number := numbered(text_of(cell)))}
    others = [cell for index, cell in cells if index not in found]
    if not all(map(_is_wording, others)):
        return False
    below = [sheet.cell(line + 1, index) for index in found]
    is_named = any(title_of(cell).meaning or says(cell, "characteristic") for cell in others)
    is_sure = len(found) > 4 or any(stem for stem, _ in found.values())
    starts = any(number == 1 for _, number in found.values())
    has_marks = any(as_result(cell) is not None for cell in below)
    is_header = has_marks or (is_named and as_result(cells[-1][1]) is None) or (is_sure and starts)
    return is_header and any(map(is_evidence, below))


def _is_wording(cell: Cell) -> bool:
    return isinstance(cell, str) and as_number(cell) is None and not is_date(cell)


def _is_worded(cell: Cell) -> bool:
    return as_result(cell) is not None and not is_mark(cell)


def _anchors(meaning: str | None, text: str, among: int) -> bool:
    if meaning in (*OUTCOMES, *ITEMS, "Value"):
        return among > 1 or meaning in ("Result", "Value")
    if meaning in ("Check", "Test") or says(text, "characteristic"):
        return among > 2
    parts = words.tokens(text)
    return among > 1 and (
        text == "№"
        or is_a(text, "sample")
        or (0 < len(parts) < 4 and parts[-1] in joined("number"))
    )


def read_heads(sheet: Sheet, line: int, span: range) -> Heads:
    """Numbers under a heading such as Samples are the headers of their columns."""
    lower = sheet.filled(line + 1, span)
    upper = dict(sheet.filled(line, span))
    if lower and upper and lower[0][0] > min(upper) and _counts_up([cell for _, cell in lower], 3):
        titles, group = {index: title_of(cell) for index, cell in upper.items()}, ""
        starts = [n for _, cell in lower if (n := numbered(text_of(cell))) and n[1] == 1]
        for index, cell in lower:
            group = text_of(upper.get(index)) or group
            is_one = len(starts) < 2 or not numbered(text_of(cell))
            titles[index] = title_of(cell if is_one else f"{group} {text_of(cell)}")
        known = (at for at, cell in upper.items() if len(starts) > 1 or title_of(cell).meaning)
        sheet.understand([sheet.spot(line, at) for at in known])
        return Heads(line, line + 1, dict(sorted(titles.items())), dict(lower).keys())
    header = read_header(sheet.grid, line)
    if header.last > line and _is_data(sheet, line + 1, span):
        header = replace(
            header, first=line, last=line, titles=list(map(title_of, sheet.rows[line]))
        )
    titles = {index: title for index, title in enumerate(header.titles) if index in span}
    return Heads(line, header.last, titles)


def _is_data(sheet: Sheet, line: int, span: range) -> bool:
    """A row of marks may look like the second row of a header, and a row of limits like units."""
    cells = [cell for _, cell in sheet.filled(line, span)]
    outcomes = [as_result(cell) for cell in cells]
    return max(outcomes.count(True), outcomes.count(False)) > 1 or is_a(cells[0], "unit")


def draft_of(sheet: Sheet, heads: Heads, lines: Sequence[int]) -> Draft:
    """The columns under a header. Merged cells and ditto marks hold for the rows below."""
    rows, width = [sheet.rows[line] for line in lines], sheet.width
    strips = []
    for index, title in heads.titles.items():
        spots: Sequence[int]
        if isinstance(lines, range):
            spots = range(sheet.spot(lines.start, index), lines.stop * width, width)
        else:
            spots = [line * width + index for line in lines]
        cells = [row[index] if index < len(row) else None for row in rows]
        head = sheet.spot(heads.last if index in heads.lower else heads.line, index)
        strip = column(sheet, title, cells, spots, head)
        if title.text or strip.filled:
            strips.append(strip)
    under = range(heads.line + 1, heads.last + 1)
    sheet.understand([sheet.spot(line, index) for line in under for index in heads.titles])
    merged: dict[int, set[int]] = {}
    for top, bottom, index in sheet.grid.merged:
        if lines and top >= lines[0] and top <= lines[-1]:
            merged.setdefault(index, set()).update(range(top + 1, min(bottom, lines[-1]) + 1))
    for strip in strips:
        if strip.meaning in _SHARED or limits.kind_of(strip.title):
            _inherit(strip, lines, merged.get(strip.index, set()))
    return Draft(sheet, strips)


def _inherit(strip: Strip, lines: Sequence[int], merged: set[int]) -> None:
    dittos = {cell for cell in strip.distinct if words.is_word(cell, "ditto")}
    if merged or dittos:
        cells = strip.cells
        strip.fill_down(
            row
            for row in range(1, len(lines))
            if cells[row] in dittos or (lines[row] in merged and not is_filled(cells[row]))
        )
