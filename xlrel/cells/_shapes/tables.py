"""The tables of a sheet that has a column of lots, one under another or side by side."""

from dataclasses import replace

from xlrel.cells._shapes import headers, limits, margins
from xlrel.cells._shapes.draft import OUTCOMES, Draft, Strip, joined, title_of
from xlrel.cells._shapes.labels import is_label
from xlrel.cells._shapes.sheet import Sheet
from xlrel.cells.layout.header import SEARCH_ROWS

SIDE_BY_SIDE = "tables side by side"


def first_header(sheet: Sheet) -> tuple[int, int] | None:
    """The line and column of the header Lot, unless it only labels the head of a form."""
    for line in range(min(len(sheet.rows), SEARCH_ROWS)):
        if (index := headers.heads_lots(sheet, line)) is not None:
            meanings = {title_of(cell).meaning for _, cell in sheet.filled(line)}
            below, whole = range(line + 2, line + 8), range(sheet.width)
            is_head = meanings.isdisjoint((*OUTCOMES, "Value")) and any(
                headers.heads_results(sheet, at, whole)
                and headers.heads_lots(sheet, at) is None
                and not any(sheet.filled(between) for between in range(line + 2, at - 1)[:1])
                for at in below
            )
            return None if is_head else (line, index)
    return None


def drafts(sheet: Sheet, line: int, index: int) -> list[Draft]:
    whole = range(sheet.width)
    names = {
        cell for row in sheet.rows[line:] for cell in row[index : index + 1] if type(cell) is str
    }
    again = {name for name in names if not name[-1:].isdigit() and title_of(name).meaning == "Lot"}
    starts = [line] + [
        at
        for at in range(line + 2, len(sheet.rows))
        if str(sheet.cell(at, index)) in again and headers.heads_lots(sheet, at) is not None
    ]
    found: list[Draft] = []
    floor = 0
    about: dict[str, tuple[object, int]] = {}
    for start, end in zip(starts, [*starts[1:], len(sheet.rows)]):
        heads = headers.read_heads(sheet, start, whole)
        above = [at for at in range(floor, heads.line) if sheet.filled(at)]
        while end < len(sheet.rows) and end > heads.last + 2 and _is_text(sheet, end - 1):
            end -= 1
        draft = headers.draft_of(sheet, heads, range(heads.last + 1, max(end, heads.last + 1)))
        margins.note_above(draft, above, whole)
        draft.about = about = margins.limits_above(sheet, above) or about
        sheet.top, floor = sheet.top if found else heads.line, end
        found.append(draft)
    return found


def _is_text(sheet: Sheet, line: int) -> bool:
    cells = sheet.filled(line)
    return len(cells) < 2 or is_label(cells[0][1]) or bool(limits.kind_of(title_of(cells[0][1])))


def unfold(draft: Draft) -> None:
    """Columns that repeat, as in `No., Result, No., Result`, go on under the first ones."""
    own = [strip for strip in draft.strips if strip.head >= 0 and strip.title.text]
    names = [_name(strip) for strip in own]
    size = next((n for n in range(2, len(names) // 2 + 1) if names[n] == names[0]), 0)
    is_keyed = size and (own[0].meaning == "Lot" or own[0].numbers_rows)
    if not is_keyed or names != names[:size] * (len(names) // size):
        return
    if own[0].meaning != "Lot" and not set(own[0].filled).isdisjoint(own[size].filled):
        return
    shared = [strip for strip in draft.strips if strip.head < 0]
    parts = []
    for start in range(0, len(own), size):
        part = replace(draft, strips=[*shared, *own[start : start + size]])
        used = zip(
            *(strip.each(lambda c: c not in (None, "")) for strip in own[start + 1 : start + size])
        )
        spare = [not any(row) for row in used]
        if own[0].meaning != "Lot":
            draft.sheet.understand(
                [spot for spot, is_spare in zip(own[start].spots, spare) if is_spare]
            )
        named = own[start].each(lambda cell: own[0].meaning == "Lot" and cell not in (None, ""))
        part.keep([row for row, is_spare in enumerate(spare) if named[row] or not is_spare])
        for strip, first in zip(part.strips[len(shared) :], own):
            strip.title, strip.meaning = first.title, first.meaning
        parts.append(part)
    draft.strips = joined(parts).strips
    draft.shapes.append(SIDE_BY_SIDE)


def _name(strip: Strip) -> str:
    return strip.meaning or strip.title.text
