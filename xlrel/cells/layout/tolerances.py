"""Limits and measurements under other headers, which must not let a bad value pass."""

import re
from functools import lru_cache
from statistics import median

from xlrel.cells import values, words
from xlrel.cells.layout import free_text
from xlrel.cells.layout.columns import Column, as_number, has_digit
from xlrel.cells.layout.draft import Layout
from xlrel.cells.values import Cell

LIMITS = ("Lower limit", "Upper limit")
_SIGNS = {"Max": "<", "Upper limit": "<", "Min": ">", "Lower limit": ">"}
_MOST_LIMITS = 50  # different ones in a column that is known only by its cells
_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_BETWEEN = re.compile(rf"{_NUMBER} ?[^\d\s.,-]{{0,3}} ?(?:-|–|~|\.{{2,3}}|…|to) ?{_NUMBER}\D*")
_AROUND = re.compile(rf"{_NUMBER}? ?[^\d\s]{{0,3}} ?(?:±|\+/?-) ?{_NUMBER}[^\d%]*")
_ONE_SIDED = re.compile(rf"(>=?|≥|min\.?|<=?|≤|max\.?) ?{_NUMBER}\D*", re.IGNORECASE)
_ONE_NUMBER = re.compile(rf"(\D*?){_NUMBER}(\D*)")
_HEADER_PARTS = re.compile(r"[()\[\]:;]| [-–] |, ")
_IN_HEADER = re.compile(
    rf"(?:[<>]=?|[≥≤]|\bmin\.?|\bmax\.?) ?{_NUMBER}|{_NUMBER} ?(?:±|\+/-) ?{_NUMBER}(?![\d%])"
    rf"|(?<=[(\[]){_NUMBER} ?(?:-|–|to) ?{_NUMBER}",
    re.IGNORECASE,
)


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
    return _worded(text)


def _worded(text: str) -> tuple[float, float] | None:
    """The limit in a text such as "at least 50 N" or "220 N min". But "5 min" is a time."""
    found = _ONE_NUMBER.fullmatch(text) if len(text) < 40 else None
    if found is None:
        return None
    said = f"{found[1]} {'' if words.key(found[3]) in ('min', 'мин') else found[3]}"
    limit, side = as_number(found[2]) or 0.0, _side(said)
    return {">": (limit, float("inf")), "<": (float("-inf"), limit)}.get(side)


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
        span = _tolerance(cell, None) if isinstance(cell, str) and "%" not in cell else None
        return span if span and span[1] - span[0] == float("inf") else None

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
        pair: (sign and _tolerance(f"{sign}{pair[0]}", None)) or _tolerance(*pair)
        for pair in set(pairs)
    }
    return [
        value is not None and span is not None and not span[0] <= value <= span[1]
        for value, span in zip(measured.each(as_number), map(ranges.get, pairs))
    ]


def bounds(limit: Column) -> list[float]:
    """The numbers in a column of limits."""
    cells = limit.filled[:200]
    spans = filter(None, (_tolerance(cell, None) for cell in cells))
    found = (*map(as_number, cells), *(end for span in spans for end in span))
    return [number for number in found if number and abs(number) != float("inf")]


def outside_own_header(column: Column) -> list[bool]:
    """For each row, whether it breaks a limit in the column's header, as in Load (min 500 N)."""
    found = _IN_HEADER.search(column.title.text)
    worded = filter(None, map(_worded, _HEADER_PARTS.split(column.title.text)))
    span = _tolerance(found[0].strip(), None) if found else next(worded, None)
    if not span or column.cues & {"failure", "passed", "tested", "label", "rate"}:
        return []
    return [n is not None and not span[0] <= n <= span[1] for n in column.each(as_number)]
