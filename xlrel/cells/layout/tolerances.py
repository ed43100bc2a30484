"""Limits and measurements under other headers, which must not let a bad value pass."""

import re
from statistics import median

from xlrel.cells import values, words
from xlrel.cells.layout import free_text
from xlrel.cells.layout.columns import Column, as_number, has_digit
from xlrel.cells.layout.draft import Layout
from xlrel.cells.values import Cell

LIMITS = ("Lower limit", "Upper limit")
_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_BETWEEN = re.compile(rf"{_NUMBER} ?[^\d\s.,-]{{0,3}} ?(?:-|–|~|\.{{2,3}}|…|to) ?{_NUMBER}\D*")
_AROUND = re.compile(rf"{_NUMBER}? ?[^\d\s]{{0,3}} ?(?:±|\+/?-) ?{_NUMBER}[^\d%]*")
_ONE_SIDED = re.compile(rf"(>=?|≥|min\.?|<=?|≤|max\.?) ?{_NUMBER}\D*", re.IGNORECASE)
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


def _sign(limit: Column) -> str:
    """On which side of a bare number in this column the good values lie, if its header says."""
    parts = {*map(words.header_meaning, words.tokens(limit.title.text)), limit.meaning}
    if parts & {"Max", "Upper limit"} or free_text.says(limit.title.text, "ceiling"):
        return "<"
    is_floor = parts & {"Min", "Lower limit"} or free_text.says(limit.title.text, "floor")
    return ">" if is_floor else ""


def outside(layout: Layout, limit: Column, measured: Column) -> list[bool]:
    """For each row, whether its measurement breaks its limit."""
    nominal = next((c.cells for c in layout.meaning("Target")), [None] * len(limit.cells))
    sign, pairs = _sign(limit), list(zip(limit.cells, nominal))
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
    limits = layout.meaning("Min", "Max", *LIMITS)
    limits += [c for c in layout.columns if c not in limits and _may_limit(layout, c, column)]
    return [limit for limit in limits if any(0.67 < middle / n < 1.5 for n in _bounds(limit) if n)]


def _may_limit(layout: Layout, limit: Column, measured: Column) -> bool:
    """As Min load (N) does Load (N), and Spec any measurement."""
    if limit.use or layout.answers.column(limit.name) or not is_limit(limit):
        return False
    if limit.cues & {"plan", "rate"} or measured.cues & {"label", "rate"}:
        return False
    if limit.meaning == "Tolerance" or measured.meaning == "Value":
        return True
    named = (word for word in words.tokens(measured.title.text) if not words.is_word(word, "unit"))
    return any(len(word) > 1 and word in words.fold(limit.title.text) for word in named)


def _bounds(limit: Column) -> list[float | None]:
    cells = limit.filled[:200]
    spans = filter(None, (_tolerance(cell, None) for cell in cells))
    return [*map(as_number, cells), *(end for span in spans for end in span)]


def outside_own_header(column: Column) -> list[bool]:
    """For each row, whether it breaks a limit in the column's header, as in Load (min 500 N)."""
    found = _IN_HEADER.search(column.title.text)
    span = found and _tolerance(found[0].strip(), None)
    if not span or column.cues & {"failure", "passed", "tested", "label", "rate"}:
        return []
    return [n is not None and not span[0] <= n <= span[1] for n in column.each(as_number)]
