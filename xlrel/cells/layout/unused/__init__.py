"""Whether a column that is not used is harmless, or holds evidence that would be left out.

Each check gives the reason why a column is harmless, or asks about it, or gives None if the column
is not of its kind.
"""

from xlrel.cells.layout.answers import COLUMNS
from xlrel.cells.layout.columns import Column, is_date
from xlrel.cells.layout.draft import Layout
from xlrel.cells.layout.unused import comments, demands, figures, outcomes
from xlrel.cells.layout.unused.counted import DESCRIBES, NOT_UNDERSTOOD, PLAN, Counted

__all__ = ["NOT_UNDERSTOOD", "PLAN", "check"]

_NOT_ALWAYS_OURS = ("Test", "Seed", "Expires", "Void because", "Unit")
_CHECKS = (
    demands.requirement,
    demands.limits,
    figures.rate,
    outcomes.void_flags,
    figures.counts,
    outcomes.flags,
    outcomes.results,
    figures.counts_in_words,
)


def check(layout: Layout) -> None:
    counted = Counted(layout)
    comments.check(counted)
    for column in layout.columns:
        if column.use in (None, "Value") and not column.why:
            demands.check_limit_in_header(counted, column)
        if column.use == "Note":
            outcomes.check_notes(counted, column)
        elif column.use == "Result":
            outcomes.check_reservations(counted, column)
        elif not column.use and not column.why:
            column.why = _account_for(counted, column) if column.filled else "empty"


def _account_for(counted: Counted, column: Column) -> str:
    layout = counted.layout
    is_count = layout.takes_counts and column.meaning in ("Failed", "Passed")
    if column.title.text in (*COLUMNS, "Reliability") and not (
        is_count or column.meaning in layout.wanted or column.title.text in _NOT_ALWAYS_OURS
    ):
        return "not needed here"  # one range may serve several formulas
    for look in _CHECKS:
        if why := look(counted, column):
            return why
    outcomes.check_notes(counted, column)
    if column.meaning or column.cues & {"label", "measure", "rate", "plan", "signature"}:
        return DESCRIBES
    return "dates" if column.all(is_date) else NOT_UNDERSTOOD
