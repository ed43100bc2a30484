"""Limits as people write them: in columns, in rows round the header, or in the header itself."""

import math
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from xlrel.cells import values, words
from xlrel.cells._shapes.sheet import is_a, says, text_of
from xlrel.cells.layout import free_text
from xlrel.cells.layout.titles import Title
from xlrel.cells.values import BadValue, Cell

LOWER, UPPER, SPAN, NOMINAL, UNIT = "Lower limit", "Upper limit", "Tolerance", "Target", "Unit"
BELOW, ABOVE, REACH = "Below", "Above", "Reach"  # from the nominal value: down, up, or either way
KINDS = (LOWER, UPPER, SPAN, NOMINAL, BELOW, ABOVE, REACH, UNIT)
_N = r"([+-]?\d+(?:[.,]\d+)?)"
_U = r" ?(?:[^\d\s.,+±~…–-][^\d\s+±~…–-]{0,5})? ?"
_BETWEEN = re.compile(rf"{_N}{_U}(?:-|–|~|\.{{2,3}}|…|÷| (?:to|bis|à|a|do|до) ) ?{_N}{_U}")
_AROUND = re.compile(rf"{_N}?{_U}(?:±|\+/?-) ?{_N} ?(%)?{_U}")
_SKEWED = re.compile(rf"{_N}?{_U}\+ ?{_N} ?/? ?- ?{_N}{_U}")
_ONE = re.compile(rf"(\D*?){_N}(\D*)")
_IN_HEADER = re.compile(r"[(\[]([^()\[\]]*\d[^()\[\]]*)[)\]]|((?:[<>≥≤]|\bm(?:in|ax)\b\.? ?\d).*)")
_WITH_UNIT = re.compile(rf"{_N} ?(\D{{1,5}})")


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


Reader = Callable[[Cell], float | None]


def reader(cells: Iterable[Iterable[Cell]], delimiter: str | None) -> Reader:
    """Reads numbers with the decimal mark of these columns, and gives None for anything else."""
    marks = {values.decimal_mark(cell) for column in cells for cell in islice(column, 2000)} - {
        None
    }
    mark = marks.pop() if len(marks) == 1 else "." if delimiter == "," and not marks else None

    def read(cell: Cell) -> float | None:
        if isinstance(cell, str) and (found := _WITH_UNIT.fullmatch(cell.strip())):
            cell = found[1] if words.is_word(found[2], "unit") else cell
        try:
            return None if cell is None else values.number(cell, mark)
        except BadValue:
            return None

    return read


@lru_cache(maxsize=4096)
def kind_of(title: Title) -> str | None:
    """The kind of limit that a header or a row's label names, alone or in Burst min (bar)."""
    text = title.text
    if title.meaning in (LOWER, UPPER, NOMINAL):
        return title.meaning
    if is_a(text, "unit"):
        return UNIT
    if title.meaning not in (None, "Min", "Max", SPAN) or len(text) > 40:
        return None
    cues, parts = title.cues, words.tokens(text)
    counts_failures = "failure" in cues and "measure" not in cues and not unit_in(text)
    if counts_failures or cues & {"plan", "tested", "confidence"} or re.search(r"\d", text):
        return None
    if NOMINAL in map(words.header_meaning, parts):
        return NOMINAL
    if says(text, "observed") or "Reliability" in map(words.header_meaning, parts):
        return None
    lower, upper = says(text, "lower"), says(text, "upper")
    if says(text, "deviation") and not re.search(r"±|\+/?-", text) and "limit" not in text.lower():
        is_signed = re.search(r"^[+-]|[+-]\)?$", text)
        lower, upper = (lower, upper) if not is_signed else ("-" in text, "+" in text)
        if lower or upper:
            return ABOVE if upper else BELOW
    if lower != upper:
        return LOWER if lower else UPPER
    if title.meaning == SPAN or (
        says(text, "deviation") and SPAN in map(words.header_meaning, parts)
    ):
        return REACH if says(text, "deviation") else SPAN
    return None


def is_soft(title: Title) -> bool:
    """Min and Max may also be the least and the most that were measured."""
    parts = [
        part for part in words.tokens(title.text) if says(part, "lower") or says(part, "upper")
    ]
    is_plain = bool(parts) and all(
        part[:2] in ("mi", "ma", "ми", "ма", "最小", "最大") for part in parts
    )
    return is_plain and not any(
        words.header_meaning(part) == SPAN for part in words.tokens(title.text)
    )


def subject(title: Title) -> frozenset[str]:
    """The words of a header that name what is measured: {"burst"} for Burst min (bar)."""
    return frozenset(
        word
        for word in words.tokens(title.text)
        if not any(says(word, kind) for kind in ("lower", "upper", "deviation"))
        and not words.cues(word) & {"limit", "result"}
        and not words.is_word(word, "unit")
        and words.header_meaning(word) not in (SPAN, NOMINAL, "Value")
    )


def span_in(cell: Cell, nominal: float | None = None) -> Span | None:
    """The limits in a text such as 9.9-10.1, 10 ± 0.1, 10 +0.2/-0.1, max 5 or >= 550 bar."""
    text = text_of(cell).replace("\u2212", "-")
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
    return _one_sided(text)


def _one_sided(text: str) -> Span | None:
    if (found := _ONE.fullmatch(text)) is None:
        return None
    limit, sign = float(found[2].replace(",", ".")), found[1].strip()
    said = f"{found[1]} {'' if words.key(found[3]) in ('min', 'мин') else found[3]}"  # 5 minutes
    if sign[:1] in ("<", "≤") or says(said, "upper") or free_text.says(said, "ceiling"):
        return Span(None, limit, sign == "<")
    if sign[:1] in (">", "≥") or says(said, "lower") or free_text.says(said, "floor"):
        return Span(limit, None, sign == ">")
    return None


def around(middle: float, below: float, above: float) -> Span:
    return Span(round(middle - abs(below), 12), round(middle + abs(above), 12))


def span_of(said: dict[str, Cell], read: Reader) -> Span | str | None:
    """The limits that these cells give together, or else the kind of the one that is not clear."""
    given = {kind: cell for kind, cell in said.items() if text_of(cell).strip("-–—/")}
    numbers = {
        kind: read(cell) for kind, cell in given.items() if not words.is_word(cell, "nothing")
    }
    nominal = numbers.get(NOMINAL)
    sides = [kind for kind in (LOWER, UPPER, BELOW, ABOVE) if kind in numbers]
    for kind in sides:
        if numbers[kind] is None:
            span = _one_sided(text_of(given[kind])) or Span()
            numbers[kind] = {LOWER: span.lower, UPPER: span.upper}.get(kind)
        if numbers[kind] is None:
            return kind
    if LOWER in sides or UPPER in sides:
        return Span(numbers.get(LOWER), numbers.get(UPPER))
    if sides:
        return _deviating(nominal, numbers.get(BELOW), numbers.get(ABOVE)) or sides[0]
    if nominal is not None and (reach := numbers.get(REACH)) and "%" not in text_of(given[REACH]):
        return around(nominal, reach, reach)
    if kind := next((kind for kind in (SPAN, REACH) if kind in numbers), ""):
        text = text_of(given[kind])
        return (
            span_in(
                f"±{text}" if kind == REACH and text[-1] == "%" and text[0].isdigit() else text,
                nominal,
            )
            or kind
        )
    return span_in(given[NOMINAL]) if NOMINAL in numbers and nominal is None else None


def _deviating(nominal: float | None, below: float | None, above: float | None) -> Span | None:
    """Tolerances that lie round the nominal value, or have none, are the limits themselves."""
    if below and above and 0 < below < above and below <= (nominal or below) <= above:
        return Span(below, above)
    return None if nominal is None or (above or 0) < 0 else around(nominal, below or 0, above or 0)


def in_header(text: str) -> tuple[str, str] | None:
    """A header such as Load (min 500 N), parted into its name and its limits."""
    for found in _IN_HEADER.finditer(text):
        for part in re.split(r"[;:]|, ", found[1] or found[2].strip(")] ")):
            if span_in(part.strip()):
                return values.tidy(text.replace(found[0], "")).strip(" ,:(["), part.strip()
    return None


def in_title(text: str) -> str | None:
    """The limits in a title such as "Burst pressure (bar), minimum 550", if it has just one."""
    found = []
    for part in re.split(r"[;:()\[\]]|, | [-–] (?=\D)", text):
        starts = [word.start() for word in re.finditer(r"(?<!\S)\S", part)]
        ends = [end for at in starts if span_in(end := part[at:].strip())]
        is_called = "limit" in words.cues(text) or re.search("[<>≤≥±]", part)
        if ends and is_called and "°" not in part and not free_text.says(part, "condition"):
            found.append(ends[0])
    return found[0] if len(found) == 1 else None


def unit_in(text: str) -> str:
    """The unit at the end of a header or of a limit, as it is written."""
    parts = reversed(re.split(r"[\s\d()\[\],_]+", text)[1:])
    last = next(filter(None, parts), "")
    is_set_off = len(last) > 1 or re.search(rf"[\d(\[,] ?{re.escape(last)}[)\]]?$", text)
    return last if words.is_word(last, "unit") and is_set_off else ""
