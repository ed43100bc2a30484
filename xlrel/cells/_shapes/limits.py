"""Limits as people write them: in columns, in rows round the header, or in the header itself."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import islice

from xlrel.cells import values, words
from xlrel.cells._shapes.sheet import is_a, says, text_of
from xlrel.cells.layout import free_text
from xlrel.cells.layout._spans import NUMBER, Span, around, in_header, one_sided, span_in
from xlrel.cells.layout.titles import Title
from xlrel.cells.values import BadValue, Cell

__all__ = ["Span", "in_header", "span_in"]

LOWER, UPPER, SPAN, NOMINAL, UNIT = "Lower limit", "Upper limit", "Tolerance", "Target", "Unit"
BELOW, ABOVE, REACH = "Below", "Above", "Reach"  # from the nominal value: down, up, or either way
KINDS = (LOWER, UPPER, SPAN, NOMINAL, BELOW, ABOVE, REACH, UNIT)
_WITH_UNIT = re.compile(rf"{NUMBER} ?(\D{{1,5}})")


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
            span = one_sided(text_of(given[kind])) or Span()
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
