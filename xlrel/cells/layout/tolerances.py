"""Limits and measurements under other headers, which must not let a bad value pass."""

import re
from functools import lru_cache
from statistics import median

from xlrel.cells import words
from xlrel.cells.layout import free_text
from xlrel.cells.layout._spans import Span, in_header, one_sided, span_in
from xlrel.cells.layout.columns import Column, as_number, has_digit, is_nothing
from xlrel.cells.layout.draft import Layout
from xlrel.cells.values import Cell

LIMITS = ("Lower limit", "Upper limit")
_SIGNS = {"Max": "<", "Upper limit": "<", "Min": ">", "Lower limit": ">"}
_MOST_LIMITS = 50  # different ones in a column that is known only by its cells


def settle(layout: Layout) -> None:
    """Beside a column of values, Min and Max are its limits."""
    for meaning, limit in zip(("Min", "Max"), LIMITS):
        if limit in layout.wanted and layout.meaning("Value") and not layout.meaning(limit):
            for column in layout.meaning(meaning):
                column.meaning = limit
    for measured in (column for column in layout.meaning("Value") if column.answered):
        for limit in (limit for limit in LIMITS if limit in layout.wanted):
            fitting = [c for c in layout.columns if _limits_answered(c, limit, measured)]
            if len(fitting) == 1 and not layout.meaning(limit):
                fitting[0].meaning = limit


def _limits_answered(column: Column, limit: str, measured: Column) -> bool:
    """Whether a header such as Min load goes with the values that the user has pointed out."""
    if column.meaning or column.why or _sign(column) != _SIGNS[limit] or not is_limit(column):
        return False
    numbers = [number for number in map(as_number, measured.filled[:200]) if number]
    near = (0.2 < median(numbers) / bound < 5 for bound in bounds(column))
    return bool(numbers) and column.all(as_number) and not column.cues & {"plan"} and all(near)


def _tolerance(cell: Cell, nominal: Cell = None) -> Span | None:
    """A bare 0.1 or ±0.1 is round `nominal`."""
    text = cell if as_number(cell) is None else f"±{cell}"
    return None if is_nothing(cell) else span_in(text, as_number(nominal))


@lru_cache(maxsize=256)
def _side(text: str) -> str:
    """On which side of a limit with these words the good values lie, if they say."""
    signs = {_SIGNS.get(words.header_meaning(word) or "") for word in words.tokens(text)}
    if "<" in signs or free_text.says(text, "ceiling"):
        return "<"
    return ">" if ">" in signs or free_text.says(text, "floor") else ""


def is_limit(column: Column) -> bool:
    cues = column.title.cues
    if spells_limits(column):
        return True
    named = "limit" in cues or column.meaning in ("Min", "Max", "Tolerance", *LIMITS)
    other = cues & {"failure", "tested", "requirement", "confidence"}
    return named and not other and not column.none(has_digit)


def spells_limits(column: Column) -> bool:
    """Whether every cell is like "min 50 N", which is a limit whatever the header says."""

    def one_sided(cell: Cell) -> object:
        span = _tolerance(cell) if isinstance(cell, str) and "%" not in cell else None
        return span if span and None in span[:2] else None

    may_be = column.meaning is None and not column.use and len(column.filled) < _MOST_LIMITS
    return may_be and not column.cues & {"failure", "tested", "label"} and column.all(one_sided)


def _sign(limit: Column) -> str:
    """On which side of a bare number in this column the good values lie, if its header says."""
    return _SIGNS.get(limit.meaning or "") or _side(limit.title.text)


def outside(layout: Layout, limit: Column, measured: Column) -> list[bool]:
    """For each row, whether its measurement breaks its limit."""
    nominal = next((c.cells for c in layout.meaning("Target")), [None] * len(limit.cells))
    sign, pairs = _sign(limit), list(zip(limit.cells, nominal))
    ranges = {
        pair: (sign and span_in(f"{sign}={pair[0]}")) or _tolerance(*pair) for pair in set(pairs)
    }
    return [
        value is not None and span is not None and not span.holds(value)
        for value, span in zip(measured.each(as_number), map(ranges.get, pairs))
    ]


def bounds(limit: Column) -> list[float]:
    """The numbers in a column of limits."""
    cells = limit.filled[:200]
    spans = filter(None, (_tolerance(cell) for cell in cells))
    found = (*map(as_number, cells), *(end for span in spans for end in span[:2]))
    return [number for number in found if number]


def outside_own_header(column: Column) -> list[bool]:
    """For each row, whether it breaks a limit in the column's header, as in Load (min 500 N)."""
    found = in_header(column.title.text)
    parts = (part.strip() for part in re.split(r"[()\[\]:;]| [-–] |, ", column.title.text))
    span = span_in(found[1]) if found else next(filter(None, map(one_sided, parts)), None)
    if not span or column.cues & {"failure", "passed", "tested", "label", "rate"}:
        return []
    return [n is not None and not span.holds(n) for n in column.each(as_number)]
