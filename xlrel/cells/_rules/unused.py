"""Why each column that is not used is harmless, or else a question about it."""

from xlrel.cells._rules import demands, figures, outcomes
from xlrel.cells._rules.counted import DESCRIBES, Counted
from xlrel.cells.layout.answers import COLUMNS
from xlrel.cells.layout.columns import Column, is_date
from xlrel.cells.layout.draft import NOT_UNDERSTOOD
from xlrel.cells.layout.faults import Fault

_NOT_ALWAYS_OURS = ("Test", "Seed", "Expires", "Void because", "Unit")
# From the most particular kind of column to the least. The first that fits gives the account.
_KINDS = (
    demands.requirement,
    demands.limits,
    figures.rate,
    outcomes.void_flags,
    figures.counts,
    outcomes.flags,
    outcomes.results,
    figures.counts_in_words,
)


def account_for(counted: Counted, column: Column) -> str | Fault:
    if not column.filled:
        return "empty"
    layout, text = counted.layout, column.title.text
    is_ours = text in (*COLUMNS, "Reliability") and text not in _NOT_ALWAYS_OURS
    is_count = layout.takes_counts and column.meaning in ("Failed", "Passed")
    if is_ours and not (is_count or column.meaning in layout.wanted):
        return "not needed here"  # one range may serve several formulas
    for kind in _KINDS:
        if account := kind(counted, column):
            return account
    if column.meaning or column.cues & {"label", "measure", "rate", "plan", "signature"}:
        return DESCRIBES
    return "dates" if column.all(is_date) else NOT_UNDERSTOOD
