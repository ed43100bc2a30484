"""Limits and measurements under other headers, which must not let a bad value pass."""

import re
from statistics import median

from xlrel.cells import values, words
from xlrel.cells.layout.columns import Column, as_number, has_digit
from xlrel.cells.layout.draft import Layout
from xlrel.cells.values import Cell

LIMITS = ("Lower limit", "Upper limit")
_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_BETWEEN = re.compile(rf"{_NUMBER} ?[^\d\s.,-]{{0,3}} ?(?:-|–|~|\.{{2,3}}|…|to) ?{_NUMBER}\D*")
_AROUND = re.compile(rf"{_NUMBER}? ?[^\d\s]{{0,3}} ?(?:±|\+/?-) ?{_NUMBER}[^\d%]*")
_ONE_SIDED = re.compile(rf"(>=?|≥|min\.?|<=?|≤|max\.?) ?{_NUMBER}\D*", re.IGNORECASE)


def settle(layout: Layout) -> None:
    """Beside a column of values, Min and Max are its limits."""
    for meaning, limit in zip(("Min", "Max"), LIMITS):
        if limit in layout.wanted and layout.meaning("Value") and not layout.meaning(limit):
            for column in layout.meaning(meaning):
                column.meaning = limit


def _tolerance(cell: Cell, nominal: Cell) -> tuple[float, float] | None:
    """The limits in a text such as 9.9-10.1, 10 ± 0.1 or max 5; a bare ±0.1 is round `nominal`."""
    text = values.tidy(cell) if isinstance(cell, str) else values.show(cell)
    if as_number(cell) is not None:
        text = f"±{text}"
    if found := _ONE_SIDED.fullmatch(text):
        limit, is_lower = as_number(found[2]) or 0.0, found[1][:2].lower() in (">", ">=", "≥", "mi")
        return (limit, float("inf")) if is_lower else (float("-inf"), limit)
    if found := _AROUND.fullmatch(text):
        middle, reach = as_number(found[1] or nominal), as_number(found[2]) or 0.0
        return None if middle is None else (round(middle - reach, 12), round(middle + reach, 12))
    if found := _BETWEEN.fullmatch(text):
        return as_number(found[1]) or 0.0, as_number(found[2]) or 0.0
    return None


def is_limit(column: Column) -> bool:
    cues = column.title.cues
    named = "limit" in cues or column.meaning in ("Min", "Max", "Tolerance", *LIMITS)
    other = cues & {"failure", "tested", "requirement", "confidence"}
    return named and not other and not column.none(has_digit)


def outside(layout: Layout, limit: Column, measured: Column) -> list[bool]:
    """For each row, whether its measurement breaks its limit."""
    nominal = next((c.cells for c in layout.meaning("Target")), [None] * len(limit.cells))
    parts = {*words.tokens(limit.title.text), limit.meaning}
    sign = "<" if parts & {"max", "maximum", "upper", "Max", "Upper limit"} else ""
    sign = sign or (">" if parts & {"min", "minimum", "lower", "Min", "Lower limit"} else "")
    pairs = list(zip(limit.cells, nominal))
    ranges = {
        pair: _tolerance(f"{sign}{pair[0]}" if sign else pair[0], pair[1]) for pair in set(pairs)
    }
    return [
        value is not None and span is not None and not span[0] <= value <= span[1]
        for value, span in zip(measured.each(as_number), map(ranges.get, pairs))
    ]


def limits_on(layout: Layout, column: Column) -> list[Column]:
    """The columns of limits that an unused column of numbers lies near, and so may be held to."""
    if is_limit(column) or column.meaning not in (None, "Value") or not column.all(as_number):
        return []
    middle = median(as_number(cell) or 0 for cell in column.filled[:200])
    return [
        limit
        for limit in layout.meaning("Min", "Max", *LIMITS)
        if any(n and 0.67 < middle / n < 1.5 for n in map(as_number, limit.filled[:200]))
    ]
