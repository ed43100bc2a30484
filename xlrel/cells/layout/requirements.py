"""Columns that may set what a lot must prove: a reliability and a confidence."""

from statistics import median

from xlrel.cells.layout.answers import IGNORE
from xlrel.cells.layout.columns import Column, as_count, as_number, as_share
from xlrel.cells.layout.draft import RESULTS, Layout
from xlrel.cells.layout.faults import _NO_GUESS
from xlrel.cells.values import Cell

_CUSTOMARY = {0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.98, 0.99, 0.995, 0.999, 0.9999}


def is_customary(cell: Cell) -> bool | None:
    """Whether it is one of the round levels that people ask for, such as 90% or 0.95."""
    return as_share(cell) in _CUSTOMARY or None


def settle(layout: Layout) -> None:
    if "Required" not in layout.wanted:
        return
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
    if layout.meaning("Required"):
        column.leave_out("another column gives the requirement")
        return
    column.meaning = "Required"
    tested, failures, passed = (
        next((c.each(as_count) for c in layout.meaning(*names)), [None] * len(column.cells))
        for names in (["Tested"], ["Failures", "Failed"], ["Passed"])
    )
    shares = set()
    for n, failed, good, given in set(zip(tested, failures, passed, column.each(as_number))):
        total = n or (failed or 0) + (good or 0)
        if total and given is not None and (failed, good) != (None, None):
            share = (total - (failed or 0) if good is None else good) / total
            shares.add((share, given if given <= 1 else given / 100))
    if not shares or any(abs(share - given) > 0.0051 for share, given in shares):
        return
    if len(shares) > 1 or not column.all(is_customary):
        column.leave_out("the share that passed")
    else:
        text = f"{column.shown} may be the share that passed. If it is not, head it Required."
        layout.ask(column, text, *_offered(column), code="may-require")


def _is_nominal(column: Column, measured: list[Column]) -> bool:
    """Whether measurements lie round it."""
    targets = [number for number in map(as_number, column.filled[:200]) if number]
    if not targets or not median(targets) or any("%" in str(cell) for cell in column.filled):
        return False
    for other in measured:
        numbers = [number for number in map(as_number, other.filled[:200]) if number is not None]
        if numbers and 0.5 < median(numbers) / median(targets) < 2:
            return True
    return False


def _settle_target(layout: Layout, column: Column) -> None:
    """Required and Target may be a measurement's nominal value. Only Target is so by default."""
    is_target, is_log = column.meaning == "Target", bool(layout.meaning(*RESULTS))
    measured = layout.meaning("Value") + [
        other
        for other in layout.columns
        if other.meaning is None and "rate" not in other.title.cues and other.all(as_number)
        if not other.all(as_count)
    ]
    is_low = column.none(lambda cell: (as_share(cell) or 0) >= 0.5 or None)
    if column.title.unit not in ("", "%") or (
        is_target and (is_low or _is_nominal(column, measured))
    ):
        column.meaning, column.why = "Target", "the nominal value of a measurement"
    elif is_target and (layout.meaning("Required") or not column.filled):
        column.why = "another column gives the requirement" if column.filled else "empty"
    elif not is_log or _is_surely_required(layout, column, measured, is_low):
        column.meaning = "Required"
    else:
        text = (
            f"{column.shown} may be the required reliability, or something else, such as the "
            "nominal value of a measurement. If so, give its header a unit."
        )
        layout.ask(column, text, *_offered(column), code="may-require")


def _is_surely_required(
    layout: Layout, column: Column, measured: list[Column], is_low: bool
) -> bool:
    is_high = column.all(_is_high_level)
    if column.meaning == "Target":
        return is_high and not measured and not column.title.qualifier
    if is_low:
        return not column.all(as_share)  # its cells are then refused one by one
    by_counts = layout.meaning("Tested") or (is_high and layout.meaning("Confidence"))
    return bool(by_counts) or not _is_nominal(column, measured)


def _offered(column: Column) -> tuple[str, ...]:
    """A guess must not lower the bar."""
    is_high = column.all(lambda cell: (as_share(cell) or 0) >= 0.9 or None)
    return ("Required",) if is_high else (_NO_GUESS, "Required")


def _is_high_level(cell: Cell) -> bool | None:
    return (is_customary(cell) and (as_share(cell) or 0) >= 0.8) or None


def _settle_confidence(layout: Layout, column: Column) -> None:
    """In a test log, Confidence may be an instrument's score for each reading."""
    shares = [share for share in map(as_share, column.filled[:500]) if share is not None]
    by_item = not layout.meaning("Tested", "Required")
    is_one_level = len(set(shares)) == 1 and column.all(_is_high_level)
    if shares and (min(shares) < 0.5 or (by_item and not is_one_level)):
        text = (
            f"{column.shown} holds values such as {min(shares):g}, which look more like a score "
            "for each test than the confidence that a lot needs. Rename it if so."
        )
        if not column.all(_is_high_level):
            layout.ask(column, text, IGNORE, "Confidence", code="score")
        else:
            layout.ask(column, text, "Confidence", code="may-require")
