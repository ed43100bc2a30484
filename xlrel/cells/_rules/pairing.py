"""Which column of limits belongs to which unused column of numbers."""

import re
from statistics import median

from xlrel.cells import words
from xlrel.cells.layout import free_text, tolerances
from xlrel.cells.layout.columns import Column, as_number
from xlrel.cells.layout.draft import Layout
from xlrel.cells.layout.titles import unit_in
from xlrel.cells.layout.tolerances import LIMITS

_AFTER_NUMBER = re.compile(r"\d ?([^\d\s]+)\D*$")
_CYRILLIC = "\u0400"
_NEAR, _FAR = 1.5, 5  # times a limit, within which the usual value lies


def limits_on(layout: Layout, column: Column) -> list[Column]:
    """The columns of limits that an unused column of numbers may be held to."""
    return pairs(layout).get(column, [])


def pairs(layout: Layout) -> dict[Column, list[Column]]:
    """Those for every such column. Min load (N) limits Load (N), and Spec any measurement."""
    standard = layout.meaning("Min", "Max", *LIMITS)
    worded = [c for c in layout.columns if c not in standard and _may_limit(layout, c)]
    measured = list(filter(_may_be_measured, layout.columns)) if standard or worded else []
    measurements = sum(map(_is_measurement, measured))
    by_word: dict[str, list[Column]] = {}
    for column in measured:
        for word in _subject(column):
            by_word.setdefault(word, []).append(column)
    found = {column: list(standard) for column in measured}
    values = [column for column in measured if column.meaning == "Value"]
    for limit in worded:
        title = words.fold(limit.title.text)
        alike = {column for word in by_word if word in title for column in by_word[word]}
        named = [column for column in alike if _share_word(limit, column)]
        is_general = limit.meaning == "Tolerance" or (not named and tolerances.spells_limits(limit))
        for column in measured if is_general else {*named, *values}:
            if not column.cues & {"label", "rate"}:
                found[column].append(limit)
    return {
        column: [
            limit
            for limit in limits
            if _belongs(layout, limit, column, has_rival=measurements > _is_measurement(column))
        ]
        for column, limits in found.items()
        if limits and column.all(as_number)
    }


def _may_be_measured(column: Column) -> bool:
    """Not so a column that numbers the items 1, 2, 3."""
    if column.meaning not in (None, "Value") or tolerances.is_limit(column):
        return False
    first = [as_number(cell) for cell in column.filled[:50]]
    is_counter = len(first) > 2 and first == [*range(1, len(first) + 1)]
    return bool(first) and None not in first and not (is_counter and not _is_named(column))


def _is_named(column: Column) -> bool:
    """Whether its header is that of a measurement."""
    text = column.title.text
    has_unit = unit_in(text) or unit_in(text.replace("/", ")("))  # as in (N/mm)
    return bool(column.meaning or "measure" in column.cues or has_unit)


def _is_measurement(column: Column) -> bool:
    is_condition = free_text.says(column.title.text, "condition")
    return not is_condition and _is_named(column) and _may_be_measured(column)


def _may_limit(layout: Layout, limit: Column) -> bool:
    is_free = not (limit.use or layout.answers.column(limit.name) or limit.cues & {"plan", "rate"})
    return is_free and tolerances.is_limit(limit)


def _subject(column: Column) -> set[str]:
    """The words of its header that say what is measured."""
    parts = (word for word in words.tokens(column.title.text) if len(word) > 1 and word.isalpha())
    return {w for w in parts if not (words.is_word(w, "unit") or words.hints_at(w, "limit"))}


def _share_word(limit: Column, measured: Column) -> bool:
    """As Min load and Peak load do. Min core height and Core hardness are of two things."""
    own, other = _subject(limit), _subject(measured)
    in_limit = {word for word in other if word in words.fold(limit.title.text)}
    in_both = {word for word in own if any(part in word for part in in_limit)}
    rest = own - in_both, other - in_limit
    return bool(in_limit) and not (all(rest) and any(words.hints_at(w, "measure") for w in rest[0]))


def _belongs(layout: Layout, limit: Column, column: Column, has_rival: bool) -> bool:
    """By their units, and by how near the values lie. A rival is another measurement."""
    unit, own = _unit_of(limit), unit_in(column.title.text)
    is_one_script = (unit < _CYRILLIC) == (own < _CYRILLIC)  # kN and кН are one unit
    if unit and own and unit != own and is_one_script:
        return False
    is_its_own = (unit and unit == own) or _share_word(limit, column)
    if has_rival and not is_its_own and free_text.says(column.title.text, "condition"):
        return False
    middle = median(as_number(cell) or 0 for cell in column.filled[:200])
    ratios = [middle / bound for bound in tolerances.bounds(limit)]
    if any(1 / _NEAR < ratio < _NEAR for ratio in ratios):
        return True
    if has_rival or not _is_measurement(column) or not any(1 / _FAR < r < _FAR for r in ratios):
        return False
    return 2 * sum(tolerances.outside(layout, limit, column)) < len(column.cells)


def _unit_of(limit: Column) -> str:
    """From its header, or from a cell such as "min 50 N"."""
    found = _AFTER_NUMBER.search(str(limit.filled[0])) if limit.filled else None
    typed = found[1] if found else ""
    is_unit = words.is_word(typed, "unit") or free_text.says(typed, "time")
    return unit_in(limit.title.text) or (words.key(typed) if is_unit else "")
