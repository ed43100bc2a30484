"""The rows of a table that hold no item: its limits, its units, its totals and its signatures."""

from collections.abc import Collection, Iterable
from itertools import count, islice
from statistics import median

from xlrel.cells import values, words
from xlrel.cells._shapes import limits
from xlrel.cells._shapes.draft import Draft, Strip, is_filled, title_of
from xlrel.cells._shapes.headers import is_evidence
from xlrel.cells._shapes.labels import is_heading, is_label, is_statistic, labels_in
from xlrel.cells._shapes.sheet import MADE_UP, Sheet, text_of
from xlrel.cells.layout.columns import as_number, has_digit
from xlrel.cells.values import Cell


def limits_above(sheet: Sheet, lines: Iterable[int]) -> dict[str, tuple[Cell, int]]:
    """The limits that labels in these lines give."""
    labels = (label for line in lines for label in labels_in(sheet, line, range(sheet.width)))
    return {kind: (cell, spot) for kind, cell, spot in labels if kind in limits.KINDS}


def limits_in_titles(draft: Draft, values: Iterable[Cell]) -> str | None:
    """Those that one title gives, if they are of the size of the values. It is still reviewed."""
    sheet = draft.sheet
    cells = (cell for line in range(sheet.top) for _, cell in sheet.filled(line))
    found = {limits.in_title(cell) for cell in cells if isinstance(cell, str) and has_digit(cell)}
    found.discard(None)
    numbers = [number for cell in islice(values, 200) if (number := as_number(cell))]
    if len(found) != 1 or not numbers or not (span := limits.span_in(text := found.pop())):
        return None
    is_near = any(1 / 3 < (end or 0) / median(numbers) < 3 for end in span[:2] if median(numbers))
    return text if is_near else None


def note_above(draft: Draft, lines: Iterable[int], span: range) -> None:
    """Rows above the header may give each column its limits. The last of the rest is a heading."""
    sheet, by_index = draft.sheet, {strip.index: strip for strip in draft.strips}
    for line in lines:
        (index, first), *cells = sheet.filled(line, span)
        kind = limits.kind_of(title_of(first))
        if kind and len(cells) > 1 and all(kind == limits.UNIT or has_digit(c) for _, c in cells):
            for at, cell in cells:
                sheet.labels[sheet.spot(line, at)] = sheet.spot(line, index)
                if at in by_index:
                    by_index[at].about[kind] = cell, sheet.spot(line, at)
        elif isinstance(first, str) and not (is_heading if cells else is_label)(first):
            is_plain = not any(labels_in(sheet, line, span))
            draft.heading = (first, sheet.spot(line, index)) if is_plain else draft.heading


def _names(draft: Draft) -> list[Strip]:
    """The columns in which a row's label can stand."""
    own = [strip for strip in draft.strips if strip.head >= 0 and not draft.is_turned]
    is_named = ("Lot", "Serial", "Piece", "Sample", "Date")
    return [
        s
        for n, s in enumerate(own[:6])
        if s.meaning in is_named or (n == 0 and s.mostly(has_digit) and not has_digit(s.title.text))
    ]


def _labelled(draft: Draft) -> dict[int, tuple[Cell, int]]:
    found: dict[int, tuple[Cell, int]] = {}
    for strip in reversed(_names(draft)):
        texts = (c for c in strip.distinct if isinstance(c, str) and not c[-1:].isdigit())
        odd = {
            c for c in texts if is_label(c) or limits.kind_of(title_of(c)) or c == strip.title.text
        }
        if odd:
            found |= {row: strip.held(row) for row, cell in enumerate(strip.cells) if cell in odd}
    if len(draft) > 1 and not draft.is_turned and not is_filled(draft.lot.cells[0]):
        cells = [strip.cells[0] for strip in draft.strips if strip.head >= 0]
        if all(words.is_word(cell, "unit") for cell in cells if is_filled(cell)):
            draft.sheet.understand([strip.spots[0] for strip in draft.strips])
            found[0] = limits.UNIT, MADE_UP
    return found


def has_limits(draft: Draft) -> bool:
    labelled = _labelled(draft)
    return any(_kind(cell, row, _start(labelled)) for row, (cell, _) in labelled.items())


def _start(labelled: Collection[int]) -> int:
    return next(row for row in count() if row not in labelled)


def _kind(label: Cell, row: int, start: int) -> str | None:
    """Under the items, Min and Max are of their values. Before them they are limits."""
    title = title_of(label)
    is_late = row > start and (is_statistic(title.text) or title.meaning in ("Min", "Max"))
    return None if is_late else limits.kind_of(title)


def _tells(cell: Cell) -> bool:
    """Whether it makes its row one of data, and no remark under the table."""
    return is_evidence(cell) or values.is_broken(cell) or 0 < len(text_of(cell)) < 4


def take_out(draft: Draft) -> None:
    """Leave only the rows of items. Limits go to their columns, and the rest to the review."""
    labelled, sheet = _labelled(draft), draft.sheet
    start = _start(labelled)
    for row, (label, spot) in sorted(labelled.items()):
        held = [(strip, *strip.held(row)) for strip in draft.strips if strip.head >= 0]
        held = [(s, cell, at) for s, cell, at in held if is_filled(cell) and at != spot]
        if kind := _kind(label, row, start):
            for strip, cell, at in held:
                strip.about[kind], sheet.labels[at] = (cell, at), spot
        elif all(text_of(cell) == strip.title.text for strip, cell, _ in held) or (
            is_statistic(text_of(label))
            and not words.hints_at(text_of(label), "failure")
            and all(as_number(cell) is not None for _, cell, _ in held)
        ):
            sheet.understand([spot, *(at for _, _, at in held)] if held else [])
    is_keyed = draft.lot.head >= 0  # else every row has its lot, and was chosen as data
    own = [s.each(is_filled if s is draft.lot else _tells) for s in draft.strips if is_keyed]
    filled = map(any, zip(*own)) if own else [True] * len(draft)
    draft.keep([row for row, is_used in enumerate(filled) if is_used and row not in labelled])
