"""A column of measurements that was not read: its range, and the numbers that stand out."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from xlrel._schema.findings import Offer
from xlrel.cells.layout.columns import Column
from xlrel.cells.values import Cell
from xlrel.register._review.context import Rows, label
from xlrel.register._review.piles import Pile, Rank, Sight, written

_WITH_UNIT = re.compile(r"([-+]?\d+(?:[.,]\d+)?) ?([^\d\s]{0,5})")
_LEAST_MEASUREMENT = 10  # whole numbers that all lie below it may be counts of failures
_FAR = 4.5  # robust standard deviations from the median
_FEWEST = 5  # numbers, among which one can be told to stand out
_MOST_SHOWN = 8  # that stand out in one lot, beyond which their range is shown
_STEP = 1.5  # a column whose median has moved by more than about this factor comes up again

Numbers = tuple[tuple[float, str], ...]


def number(cell: Cell) -> float | None:
    """The number in a cell such as 21.5, "21,5" or "68 °C"."""
    if isinstance(cell, str):
        found = _WITH_UNIT.fullmatch(cell.strip())
        return float(found[1].replace(",", ".")) if found and len(found[1]) < 30 else None
    is_number = isinstance(cell, (int, float)) and abs(cell) < 1e100
    return float(cell) if is_number else None


def _unit(cell: Cell) -> str:
    return cell.strip().lstrip("+-0123456789., ") if isinstance(cell, str) else ""


def measurements(column: Column, texts: Mapping[Cell, str]) -> dict[Cell, float]:
    """The cells that are measurements, all in one unit. Counts are not: each of those matters."""
    found = {cell: value for cell in texts if (value := number(cell)) is not None}
    units = list(map(_unit, found))
    if len(set(units)) > 1:
        usual = max(set(units[:200]), key=units[:200].count)
        found = {cell: found[cell] for cell, unit in zip(found, units) if unit == usual}
    if not found or 2 * len(found) < len(texts):
        return {}
    are_whole = not _unit(next(iter(found))) and all(v.is_integer() for v in found.values())
    least, most = min(found.values()), max(found.values())
    is_measured = bool(column.title.unit) or "measure" in column.title.cues
    is_small = most < _LEAST_MEASUREMENT or (least == 0 and len(found) < 20)
    is_measured |= least > 0 and len(found) > 3 and "label" in column.title.cues  # cartons, nests
    may_count = are_whole and least >= 0 and is_small and not is_measured
    return {} if may_count or least == most == 0 else found


def standing_out(column: Column, found: Mapping[Cell, float]) -> tuple[float, set[Cell]]:
    """The median, and the cells that lie far from it."""
    given = np.array([found[cell] for cell in column.cells if cell in found])
    middle = float(np.median(given))
    if len(given) < _FEWEST:
        return middle, set()
    distances = np.abs(given - middle)
    spread = 1.4826 * float(np.median(distances)) or 1.2533 * float(np.mean(distances)) / 2
    return middle, {cell for cell, value in found.items() if abs(value - middle) > _FAR * spread}


def _ends(cells: Iterable[Cell], found: Mapping[Cell, float]) -> Numbers:
    """Enough of these values to tell their range."""
    ordered = sorted(cells, key=found.__getitem__)
    kept = ordered if len(ordered) < _FEWEST else [*ordered[: _FEWEST - 1], ordered[-1]]
    return tuple((found[cell], written(cell)) for cell in kept)


def span(numbers: Numbers) -> str:
    texts = list(dict(sorted(numbers)).values())
    return ", ".join(texts) if len(texts) < _FEWEST else f"{texts[0]} to {texts[-1]}"


def _size(value: float) -> list[str]:
    """Names for how large a number is: its own, and then its neighbours'."""
    if not value:
        return ["0"]
    step = round(math.log(abs(value), _STEP))
    return [f"numbers {value > 0} {step + shift}" for shift in (0, -1, 1)]


def ranges(
    rows: Rows, column: Column, found: Mapping[Cell, float], subject: str, offers: tuple[Offer, ...]
) -> Iterator[Pile]:
    if not found:
        return
    middle, far = standing_out(column, found)
    usual = found.keys() - far
    by_initials: dict[str, list[int]] = {}
    for row in rows.having(column, usual):
        by_initials.setdefault(rows.seen_by[row], []).append(row)
    for seen_by, own in by_initials.items():
        ends = _ends(set(map(column.cells.__getitem__, own)), found)
        lines, lots, keys = rows.lines_of(own), rows.lots_of(own), tuple(_size(middle))
        sights = [Sight(span(ends), rows.grid, lines, column.index, lots, False, keys, 0, ends)]
        scope = column.title.text
        yield Pile("column", Rank.ROUTINE, subject, sights, "", scope, offers, True, seen_by)
    yield from outliers(rows, column, found, far, subject, offers)


def outliers(
    rows: Rows,
    column: Column,
    found: Mapping[Cell, float],
    far: set[Cell],
    subject: str,
    offers: tuple[Offer, ...] = (),
) -> Iterator[Pile]:
    if not far:
        return
    subject = f"{subject}, far from the usual {span(_ends(found.keys() - far, found))}"
    for (lots, seen_by), own in rows.by_lot(rows.having(column, far)).items():
        by_cell: dict[Cell, list[int]] = {}
        for row in own:
            by_cell.setdefault(column.cells[row], []).append(row)
        groups = {written(cell): its for cell, its in by_cell.items()}
        if len(groups) > _MOST_SHOWN:
            groups = {span(_ends(by_cell, found)): own}
        sights = [
            Sight(text, rows.grid, rows.lines_of(its), column.index, lots, False)
            for text, its in groups.items()
        ]
        scope = column.title.text
        yield Pile(
            "stands-out", Rank.ODD, subject, sights, label(lots), scope, offers, False, seen_by
        )
