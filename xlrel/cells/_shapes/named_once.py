"""A lot whose name stands on its first row only, while the items' numbers restart with each lot."""

import re

from xlrel.cells._shapes import limits
from xlrel.cells._shapes.characteristics import names_tests
from xlrel.cells._shapes.draft import Draft, Strip, is_filled
from xlrel.cells._shapes.headers import is_evidence
from xlrel.cells._shapes.labels import is_label
from xlrel.cells._shapes.sheet import text_of
from xlrel.cells.layout.columns import as_number, as_result
from xlrel.cells.values import Cell

SHAPE = "each lot named once"
_LAST_NUMBER = re.compile(r"(\d{1,9})\D*$")
_OF_THE_LOT = ("Lot", "Product", "Item", "Date", "Made", "Size", "Check", "Test")


def reshape(draft: Draft) -> None:
    """A blank could also be a name that was forgotten, so the rows must show where lots start."""
    lot = draft.lot
    if all(map(is_filled, lot.distinct)):
        return
    shared = [s for s in draft.strips if s.meaning in _OF_THE_LOT or limits.kind_of(s.title)]
    for key in draft.strips:
        is_named = key.numbers_rows or names_tests(key)
        is_listed = key.is_unknown and key.none(as_result) and key.none(as_number)  # Hot, Cold
        if key is lot or not (is_named or is_listed):
            continue
        own = [s.each(is_evidence) for s in draft.strips if s is not key and s not in shared]
        has_data = list(map(any, zip(*own))) or [False] * len(draft)
        groups = _groups(lot, key, has_data)
        if sum(len(rows) > 1 for rows in groups) < (1 if is_named else 2):
            continue
        for strip in shared:
            _fill(strip, groups if strip is not key else [])
        headings = {rows[0] for rows in groups if rows[1:] and not is_filled(key.cells[rows[0]])}
        draft.keep([row for row in range(len(draft)) if row not in headings])
        draft.shapes.append(SHAPE)
        return


def _number(cell: Cell) -> int | None:
    found = _LAST_NUMBER.search(text_of(cell))
    return int(found[1]) if found else None


def _restarts(run: list[int]) -> bool:
    """Numbers start at 1, and serials such as M57001 at 01. Neither comes back to its start."""
    start = run[0]
    is_serial = start % 100 == 1 and max(run) < start + 99
    return (start <= 1 or is_serial) and all(number > start for number in run[1:])


def _name(cell: Cell) -> str | None:
    return None if is_label(cell) else text_of(cell) or None


def _groups(lot: Strip, key: Strip, has_data: list[bool]) -> list[list[int]]:
    """Each lot's rows, if the key starts again at every name and nowhere else.

    A lot's first row may be only a heading, with no key and no results.
    """
    is_number = key.mostly(_number)
    keys = key.each(_number if is_number else _name)
    groups: list[list[int]] = []
    for row, name in enumerate(lot.each(text_of)):
        if name and not is_label(name):
            groups.append([row])
        elif not name and keys[row] is not None and (is_number or has_data[row]):
            if not groups:
                return []
            groups[-1].append(row)
    if any(rows[1:] and keys[rows[0]] is None and has_data[rows[0]] for rows in groups):
        return []
    runs = [run for rows in groups if (run := [keys[r] for r in rows if keys[r] is not None])]
    if is_number:
        is_sure = all(map(_restarts, runs))
    else:
        is_sure = all(run[0] == runs[0][0] and len(set(run)) == len(run) for run in runs)
    return groups if is_sure else []


def _fill(strip: Strip, groups: list[list[int]]) -> None:
    cells, spots = list(strip.cells), list(strip.spots)
    for first, *rest in groups:
        if not any(is_filled(cells[row]) for row in rest):
            for row in rest:
                cells[row], spots[row] = cells[first], spots[first]
    strip.replace(cells)
    strip.spots = spots
