"""The rules for one table, once `layout` has decided what its columns and rows are.

A rule is a function that reads a `Counted` and yields faults. It changes nothing, and sees nothing
that another rule has found, so their order does not matter. Rules that span lots or sheets are in
`register.intake._rules`.
"""

from collections.abc import Callable, Iterable, Iterator

from xlrel.cells._rules import demands, marks, missing, notes, unused
from xlrel.cells._rules.counted import Counted
from xlrel.cells.layout.draft import IGNORED, IN_QUESTION, Layout
from xlrel.cells.layout.faults import Fault

Rule = Callable[[Counted], Iterable[Fault]]


def limits_in_headers(counted: Counted) -> Iterator[Fault]:
    for column in counted.layout.columns:
        if column.use in (None, "Value") and column.why not in (IGNORED, IN_QUESTION):
            yield from demands.limit_in_header(counted, column)


RULES: list[Rule] = [
    limits_in_headers,
    marks.doubtful_passes,
    marks.struck_rows,
    marks.void_columns,
    marks.void_words,
    missing.half_of_the_counts,
    missing.tested_for_failures,
    notes.in_cells,
    notes.in_comments,
    notes.in_remarks,
]


def check(layout: Layout) -> None:
    """Account for the unused columns, each against the used ones alone, and apply the rules."""
    counted = Counted(layout)
    spare = [column for column in layout.columns if not column.use and not column.why]
    for column, account in [(column, unused.account_for(counted, column)) for column in spare]:
        if isinstance(account, Fault):
            layout.faults.append(account)
            column.leave_out(IN_QUESTION)
        else:
            column.why = account
    found = [fault for rule in RULES for fault in rule(counted)]
    layout._record(sorted(found, key=lambda f: (f.line, f.column or 0, f.code, f.text)))
