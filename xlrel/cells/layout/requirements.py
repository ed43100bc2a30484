"""Columns that may set what a lot must prove: a target, a confidence, and limits for its values."""

import re
from statistics import median

from xlrel.cells import values
from xlrel.cells.layout.columns import Column, as_count, as_number, as_share
from xlrel.cells.layout.draft import RESULTS, Layout
from xlrel.cells.values import Cell

_CUSTOMARY = {0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.98, 0.99, 0.995, 0.999, 0.9999}
_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_BETWEEN = re.compile(rf"{_NUMBER} ?[^\d\s.,-]{{0,3}} ?(?:-|–|~|\.{{2,3}}|…|to) ?{_NUMBER}\D*")
_AROUND = re.compile(rf"{_NUMBER}? ?[^\d\s]{{0,3}} ?(?:±|\+/?-) ?{_NUMBER}[^\d%]*")
_ONE_SIDED = re.compile(rf"(>=?|≥|min\.?|<=?|≤|max\.?) ?{_NUMBER}\D*", re.IGNORECASE)


def is_customary(cell: Cell) -> bool | None:
    """Whether it is one of the round levels that people ask for, such as 90% or 0.95."""
    return as_share(cell) in _CUSTOMARY or None


def settle(layout: Layout) -> None:
    if "Required" not in layout.wanted:
        return
    for meaning, limit in (("Min", "Lower limit"), ("Max", "Upper limit")):
        for column in layout.meaning(meaning):
            if layout.meaning("Value") and not layout.meaning(limit):
                column.meaning = limit
    if "Lot" not in layout.wanted:
        for column in layout.meaning("Target") if not layout.meaning("Required") else ():
            column.meaning = "Required"
        return
    for column in layout.meaning("Reliability"):
        _settle_reliability(layout, column)
    for column in layout.meaning("Target", "Required"):
        if not column.firm:
            _settle_target(layout, column)
    for column in layout.meaning("Confidence"):
        if not column.firm and layout.meaning(*RESULTS):
            _settle_confidence(layout, column)


def _settle_reliability(layout: Layout, column: Column) -> None:
    """Beside counts, Reliability may be the share that passed."""
    tested, failures = layout.meaning("Tested"), layout.meaning("Failures", "Failed")
    if layout.meaning("Required"):
        column.leave_out("another column gives the requirement")
        return
    column.meaning = "Required"
    if not (tested and failures):
        return
    rows = zip(tested[0].each(as_count), failures[0].each(as_count), column.each(as_number))
    shares = [(1 - (f or 0) / n, x if x <= 1 else x / 100) for n, f, x in set(rows) if n and x]
    observed = bool(shares) and all(abs(passed - given) < 0.0051 for passed, given in shares)
    if observed and not column.all(is_customary):
        column.leave_out("the share that passed")


def _is_nominal(layout: Layout, column: Column) -> bool:
    """Whether measurements lie round it."""
    targets = [number for number in map(as_number, column.filled[:200]) if number]
    measured = [c for c in layout.columns if c.meaning == "Value" and c.filled]
    for other in measured if targets and not any("%" in str(c) for c in column.filled) else ():
        numbers = [number for number in map(as_number, other.filled[:200]) if number is not None]
        if numbers and 0.5 < median(numbers) / median(targets or [1]) < 2:
            return True
    return False


def _settle_target(layout: Layout, column: Column) -> None:
    is_target = column.meaning == "Target"
    has_unit = column.title.unit not in ("", "%")
    if has_unit or _is_nominal(layout, column):
        column.meaning, column.why = "Target", "the nominal value of a measurement"
    elif not is_target:
        return
    elif layout.meaning("Required") or not column.filled:
        column.why = "another column gives the requirement" if column.filled else "empty"
    elif all((as_share(cell) or 0) < 0.5 for cell in column.filled):
        column.why = "no reliability, to judge by its values"
        if any(map(values.is_broken, column.filled)):
            column.meaning, column.why = "Required", ""
    else:
        measured = [
            c
            for c in layout.columns
            if c.meaning in (None, "Value") and c.all(as_number) and not c.all(as_count)
        ]
        is_log = layout.meaning(*RESULTS)
        if not is_log or (
            not measured and not column.title.qualifier and column.all(_is_high_level)
        ):
            column.meaning = "Required"
        else:
            text = (
                f"{column.shown} may be the required reliability, or the nominal value of a "
                "measurement. Head it Required, or give it its unit."
            )
            layout.ask(column, text, "Required")


def _is_high_level(cell: Cell) -> bool | None:
    return (is_customary(cell) and (as_share(cell) or 0) >= 0.8) or None


def _settle_confidence(layout: Layout, column: Column) -> None:
    """In a test log, Confidence may be an instrument's score for each reading."""
    shares = [share for share in map(as_share, column.filled[:500]) if share is not None]
    by_item = not layout.meaning("Tested", "Required")
    scattered = len(set(shares)) > 1 and not set(shares) <= _CUSTOMARY
    if shares and (min(shares) < 0.5 or (by_item and (scattered or shares[0] not in _CUSTOMARY))):
        text = (
            f"{column.shown} holds values such as {min(shares):g}, which look more like a score "
            "for each test than the confidence that a lot needs. Rename it if so."
        )
        layout.ask(column, text, "Confidence")


def tolerance(cell: Cell, nominal: Cell) -> tuple[float, float] | None:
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
