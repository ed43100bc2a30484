"""A column for each lot: `Sample, Lot 5521, Lot 5522`, or a summary on its side."""

import re

from xlrel.cells._shapes import headers, limits, margins
from xlrel.cells._shapes.draft import (
    ITEMS,
    NUMBERING,
    ONE_ITEM,
    OUTCOMES,
    Draft,
    Strip,
    column,
    is_filled,
    title_of,
)
from xlrel.cells._shapes.labels import is_heading, labels_in, lot_in
from xlrel.cells._shapes.sheet import MADE_UP, Sheet, says, text_of
from xlrel.cells._shapes.spreading import is_again
from xlrel.cells.layout.columns import as_result, has_digit, is_date
from xlrel.cells.layout.header import SEARCH_ROWS
from xlrel.cells.values import Cell

SHAPE = "lots across"
_CODE = re.compile(r"[^\s]*\d{2}[^\s]*")


def drafts(sheet: Sheet) -> list[Draft]:
    """One for each block of lots."""
    starts: dict[int, dict[int, Cell]] = {}
    for line in range(len(sheet.rows)):
        if not starts and line > SEARCH_ROWS:
            break
        if lots := _lots_in(sheet, line, is_first=not starts):
            starts[line] = lots
    sheet.top = min(starts, default=0)
    ends = [*list(starts)[1:], len(sheet.rows)]
    found = [_draft(sheet, line, end, lots) for (line, lots), end in zip(starts.items(), ends)]
    for draft in filter(None, found):
        draft.about = margins.limits_above(sheet, range(sheet.top))
    return [] if None in found else list(filter(None, found))


def _lots_in(sheet: Sheet, line: int, is_first: bool) -> dict[int, Cell]:
    """The lots that head columns in this row."""
    cells = sheet.filled(line)
    if len(cells) < 2:
        return {}
    shown = {at: sheet.grid.shown.get((line, at), cell) for at, cell in cells[1:]}
    named = {at: lot[0] for at, cell in cells if (lot := lot_in(text_of(cell))) and lot[1]}
    told = {at: lot[0] for at, cell in cells[1:] if (lot := lot_in(text_of(cell)))}
    if len(told) > max(1, len(named)) and _has_items_below(sheet, line, cells[0][0]):
        return told
    if named and min(named) > 0:
        return named if len(named) > 1 or _has_items_below(sheet, line, cells[0][0]) else {}
    corner = title_of(cells[0][1])
    lots = {at: cell for at, cell in shown.items() if not is_heading(cell) and not _is_side(cell)}
    above = [title_of(cell).meaning for _, cell in sheet.filled(line - 1)]
    is_under = above[-1:] == ["Lot"] and len(above) < 3 and len(lots) == len(shown)
    if corner.meaning == "Lot" or (is_under and _has_items_below(sheet, line, cells[0][0])):
        kinds = set(map(has_digit, lots.values()))
        is_row = kinds == {True} or (kinds == {None} and len(lots) == len(shown))
        return lots if len(lots) > 1 and is_row else {}
    is_coded = all(_CODE.fullmatch(text_of(cell)) and not is_date(cell) for cell in lots.values())
    if (
        not is_first
        or len(lots) < 2
        or not is_coded
        or not _has_items_below(sheet, line, cells[0][0])
    ):
        return {}
    whole = range(sheet.width)
    labels = (label for above in range(line) for label in labels_in(sheet, above, whole))
    stems = {(headers.numbered(text_of(cell)) or ("", 0))[0] for cell in lots.values()}
    is_long = all(len(text_of(cell)) > 3 for cell in lots.values())
    is_free = not any("lot" in label.meaning.lower() for label in labels)
    return lots if is_free and is_long and not any(title_of(s).meaning for s in stems) else {}


def _is_side(cell: Cell) -> bool:
    return not has_digit(cell) and bool(limits.kind_of(title_of(cell)) or title_of(cell).cues)


def _has_items_below(sheet: Sheet, line: int, index: int) -> bool:
    below = [sheet.cell(line + step, index) for step in range(1, 12)]
    meanings = [title_of(cell).meaning for cell in below if not has_digit(cell)]
    corner = text_of(sheet.cell(line, index))
    is_headed = title_of(corner).meaning in (*ITEMS, "Check") or says(corner, "characteristic")
    numbers = [found[1] for cell in below if (found := headers.numbered(text_of(cell)))]
    return is_headed or numbers[:2] == [1, 2] or sum(m in OUTCOMES for m in meanings) > 1


def _draft(sheet: Sheet, line: int, end: int, lots: dict[int, Cell]) -> Draft | None:
    """Each row of the sheet becomes a column. Columns of limits say something of every one."""
    titles = {at: title_of(cell) for at, cell in sheet.filled(line) if at not in lots}
    kinds = {at: kind for at, title in titles.items() if (kind := limits.kind_of(title))}
    kinds = {
        at: k
        for at, k in kinds.items()
        if k != limits.UNIT or not has_digit(sheet.cell(line + 1, at) or "")
    }
    left = [at for at in range(min(lots)) if at not in kinds]
    names = [
        at for at in left if sum(is_filled(sheet.cell(n, at)) for n in range(line + 1, end)) > 1
    ]
    between = (at for at in range(min(lots), max(lots)) if at not in lots)
    if not names or any(is_filled(sheet.cell(n, at)) for at in between for n in (line, line + 2)):
        return None
    tests = [at for at in names if at in titles and _names_checks(sheet, at, range(line, end))]
    items = [at for at in names if at in titles and titles[at].meaning in ITEMS]
    if tests and items:
        return None
    key = (tests or items or names)[0]
    strips = [Strip.of("Lot", [(name, sheet.spot(line, at)) for at, name in lots.items()])]
    corner = titles.get(key)
    if corner and (corner.meaning or says(corner.text, "characteristic") or len(corner.text) < 9):
        strips[0].head = sheet.spot(line, key)
    above = [at for at, cell in sheet.filled(line - 1) if title_of(cell).meaning == "Lot"]
    sheet.understand([sheet.spot(line - 1, at) for at in above])
    sheet.understand([sheet.spot(line, at) for at in kinds])
    for below in range(line + 1, end):
        cells = [sheet.cell(below, at) for at in lots]
        title = title_of(sheet.cell(below, key))
        if not any(map(is_filled, cells)):
            is_spare = headers.numbered(title.text) is not None
            sheet.understand([sheet.spot(below, key)] * is_spare)
            continue
        if any(as_result(c) is None and title_of(c).meaning in ("Result", "Value") for c in cells):
            return None  # it heads a table of its own
        spots = [sheet.spot(below, at) for at in lots]
        strips.append(column(sheet, title, cells, spots, sheet.spot(below, key)))
        number = headers.numbered(title.text) if items else None
        if number and not is_again(number[0]) and not strips[-1].answered:
            strips[-1].meaning = ONE_ITEM
        for at, kind in kinds.items():
            if is_filled(sheet.cell(below, at)):
                strips[-1].about[kind] = sheet.cell(below, at), sheet.spot(below, at)
    heads = [(sheet.cell(line, at), sheet.spot(line, at)) for at in lots]
    more = [not (lot_in(text_of(cell)) or (0, True))[1] for cell, _ in heads]
    if any(more):  # a header such as "Lot 5522 (on hold)" is for the review
        strips.append(Strip.of("Note", [h if m else (None, MADE_UP) for h, m in zip(heads, more)]))
    if not any(s.mostly(lambda cell: headers.is_evidence(cell) or None) for s in strips[1:]):
        return None
    return Draft(sheet, strips, [SHAPE], is_turned=True)


def _names_checks(sheet: Sheet, index: int, lines: range) -> bool:
    """Beside a running number, a column that words every row differently names its check."""
    title, *cells = (text_of(sheet.cell(line, index)) for line in lines)
    texts, meaning = [text for text in cells if text], title_of(title).meaning
    if meaning == "Check" or says(title, "characteristic"):
        return True
    is_worded = len({*texts}) == len(texts) and not any(text[-1].isdigit() for text in texts)
    return index > 0 and meaning in (None, "Item", "Description") and is_worded


def turned(draft: Draft) -> Draft:
    """A table whose headers run down its first column, and whose items stand across."""
    corner, items = draft.strips[0], [s for s in draft.strips[1:] if has_digit(s.title.text)]
    strips = [Strip.of(NUMBERING, [(item.title.text, item.head) for item in items])]
    strips[0].head = corner.head if corner.head != MADE_UP else items[0].head
    for row, label in enumerate(corner.cells):
        cells, spots = zip(*(item.held(row) for item in items))
        strips.append(column(draft.sheet, title_of(label), list(cells), spots, corner.spots[row]))
    return Draft(draft.sheet, strips, ["samples across"], is_turned=True)
