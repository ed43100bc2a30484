"""What xlrel did not understand, as items that a person must see before an accepted lot is READY.

A list of words may clear something as harmless, but nothing is harmless because no list knows it.
Each rule only reads, and gives piles of things to show. `clearing` takes out what was seen, and
`grouping` words the rest as a few items, the likeliest trouble first.
"""

from collections.abc import Collection, Sequence

from xlrel._schema.findings import Finding
from xlrel.register._review import (
    columns,
    doubts,
    marks,
    other_sheets,
    outside,
    rejects,
    serials,
    times,
    twice,
    typed,
)
from xlrel.register._review.clearing import Seen
from xlrel.register._review.context import Context
from xlrel.register._review.grouping import MOST_ITEMS, findings
from xlrel.register.intake.listing import Listed
from xlrel.register.sheets import Sheets

RULES = (
    rejects.own_results,
    rejects.plan_numbers,
    doubts.in_our_register,
    typed.over_formulas,
    typed.beside_values,
    serials.breaks,
    twice.items,
    twice.lots_tested_again,
    twice.readings,
    times.seconds_apart,
    marks.comments,
    marks.colours,
    marks.hidden_and_struck,
    columns.unread,
    outside.around_tables,
    other_sheets.unread_sheets,
    other_sheets.own_pages,
)


def items(
    sheets: Sheets,
    listed: Sequence[Listed],
    about: Collection[str] | None = None,
    most: int = MOST_ITEMS,
) -> list[Finding]:
    """The items that wait, and then those that were seen. `about` keeps to those of some lots.

    Beyond the `most` that wait, one further item holds the lots that have more. No answer clears
    it: what it stands for comes up as the others are seen.
    """
    context = Context(sheets, listed)
    piles = [pile for rule in RULES for pile in rule(context)]
    if about is not None:
        piles = [pile for pile in piles if pile.holds_any(about)]
    return findings(piles, Seen(sheets.answers), list(context.names.order), most)
