"""The limits in a text such as 9.9 to 10.1, 10 ± 0.1 or max 5, in a cell or in a header."""

import math
import re
from typing import NamedTuple

from xlrel.cells import values, words
from xlrel.cells.layout import free_text
from xlrel.cells.values import Cell

NUMBER = _N = r"([+-]?\d+(?:[.,]\d+)?)"
_U = r" ?(?:[^\d\s.,+±~…–-][^\d\s+±~…–-]{0,5})? ?"
_BETWEEN = re.compile(rf"{_N}{_U}(?:-|–|~|\.{{2,3}}|…|÷| (?:to|bis|à|a|do|до) ) ?{_N}{_U}")
_AROUND = re.compile(rf"{_N}?{_U}(?:±|\+/?-) ?{_N} ?(%)?{_U}")
_SKEWED = re.compile(rf"{_N}?{_U}\+ ?{_N} ?/? ?- ?{_N}{_U}")
_ONE = re.compile(rf"(\D*?){_N}(\D*)")
_IN_HEADER = re.compile(r"[(\[]([^()\[\]]*\d[^()\[\]]*)[)\]]|((?:[<>≥≤]|\bm(?:in|ax)\b\.? ?\d).*)")


class Span(NamedTuple):
    """A value on a `strict` limit, such as <5, is outside it."""

    lower: float | None = None
    upper: float | None = None
    strict: bool = False

    def holds(self, value: float) -> bool:
        if self.strict and value in (self.lower, self.upper):
            return False
        lower = -math.inf if self.lower is None else self.lower
        return lower <= value <= (math.inf if self.upper is None else self.upper)


def span_in(cell: Cell, nominal: float | None = None) -> Span | None:
    """The limits in a text such as 9.9-10.1, 10 ± 0.1, 10 +0.2/-0.1, max 5 or >= 550 bar."""
    text = (values.tidy(cell) if isinstance(cell, str) else values.show(cell)).replace(
        "\u2212", "-"
    )
    if len(text) > 40 or (re.search(r"[1-9],\d{3}(?!\d)", text) and "0," not in text):
        return None  # 1,200 can be read two ways

    def number(part: str | None) -> float | None:
        return float(part.replace(",", ".")) if part else nominal

    if found := _AROUND.fullmatch(text):
        middle, reach = number(found[1]), abs(number(found[2]) or 0)
        reach *= abs(middle or 0) / 100 if found[3] and not found[1] else 1
        if found[3] and found[1]:
            return None  # 10 ± 2% of a percentage can be read two ways
        return None if middle is None else around(middle, reach, reach)
    if found := _SKEWED.fullmatch(text):
        middle, above, below = map(number, found.groups())
        return None if middle is None else around(middle, below or 0, above or 0)
    if found := _BETWEEN.fullmatch(text):
        lower, upper = number(found[1]) or 0, number(found[2]) or 0
        return Span(lower, upper) if lower < upper else None
    return one_sided(text)


def one_sided(text: str) -> Span | None:
    if (found := _ONE.fullmatch(text)) is None:
        return None
    limit, sign = float(found[2].replace(",", ".")), found[1].strip()
    said = f"{found[1]} {'' if words.key(found[3]) in ('min', 'мин') else found[3]}"  # 5 minutes
    if (
        sign[:1] in ("<", "≤")
        or words.hints_at(said, "upper", "shapes")
        or free_text.says(said, "ceiling")
    ):
        return Span(None, limit, sign == "<")
    if (
        sign[:1] in (">", "≥")
        or words.hints_at(said, "lower", "shapes")
        or free_text.says(said, "floor")
    ):
        return Span(limit, None, sign == ">")
    return None


def around(middle: float, below: float, above: float) -> Span:
    return Span(round(middle - abs(below), 12), round(middle + abs(above), 12))


def in_header(text: str) -> tuple[str, str] | None:
    """A header such as Load (min 500 N), parted into its name and its limits."""
    for found in _IN_HEADER.finditer(text):
        for part in re.split(r"[;:]|, ", found[1] or found[2].strip(")] ")):
            if span_in(part.strip()):
                return values.tidy(text.replace(found[0], "")).strip(" ,:(["), part.strip()
    return None
