"""A lot whose name stands on its first row only, while the items' numbers restart with each lot."""

from xlrel.cells._shapes import limits
from xlrel.cells._shapes.characteristics import names_tests
from xlrel.cells._shapes.draft import Draft, Strip, is_filled
from xlrel.cells._shapes.headers import numbered
from xlrel.cells._shapes.labels import is_label
from xlrel.cells._shapes.sheet import text_of
from xlrel.cells.values import Cell

SHAPE = "each lot named once"
_OF_THE_LOT = ("Lot", "Product", "Item", "Date", "Check", "Test")


def reshape(draft: Draft) -> None:
    """A blank could also be a name that was forgotten, so the rows must show where lots start."""
    lot = draft.lot
    if all(map(is_filled, lot.distinct)):
        return
    named = lot.each(lambda cell: is_filled(cell) and not is_label(cell))
    for strip in draft.strips:
        is_key = strip is not lot and (strip.numbers_rows or names_tests(strip))
        groups = _groups(lot, named, strip) if is_key else []
        if not any(len(rows) > 1 for rows in groups):
            continue
        for other in draft.strips:
            if other is not strip and (other.meaning in _OF_THE_LOT or limits.kind_of(other.title)):
                _fill(other, groups)
        headings = {rows[0] for rows in groups if rows[1:] and not is_filled(strip.cells[rows[0]])}
        draft.keep([row for row in range(len(draft)) if row not in headings])
        draft.shapes.append(SHAPE)
        return


def _number(cell: Cell) -> int | None:
    found = numbered(text_of(cell))
    return found[1] if found else None


def _groups(lot: Strip, named: list[bool], key: Strip) -> list[list[int]]:
    """Each lot's rows, if the key starts again at every name and nowhere else."""
    is_number = key.mostly(_number)
    keys = key.each(_number if is_number else lambda c: None if is_label(c) else text_of(c) or None)
    groups: list[list[int]] = []
    for row, is_named in enumerate(named):
        if is_named:
            groups.append([row])
        elif keys[row] is not None and not is_filled(lot.cells[row]):
            if not groups:
                return []
            groups[-1].append(row)
    runs = [run for rows in groups if (run := [keys[r] for r in rows if keys[r] is not None])]
    if is_number:
        is_sure = all(run[0] <= 1 and run == sorted(set(run)) for run in runs)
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
