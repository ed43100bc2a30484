"""What each column and row of a table is, decided from its header and its values together.

Everything under a header ends in one of three ways: it is used, it is left out with the reason
recorded, or it leaves a question among the faults. A wrong guess should cost a question and never a
wrong count. Each step adds to a `draft.Layout`, and none goes back on an earlier one:

1. header: where the header is, and what each title says (titles).
2. naming: which column names the rows.
3. rows: which rows are data, and not totals, remarks, examples, withdrawn or shifted.
4. meanings: what each column is, given its values (quantities, _tests, requirements, tolerances).
5. counts: Result, Tested and Failures, from however they were written (items).

The rules in `xlrel.cells._rules` then only read it.
"""

from collections.abc import Sequence

from xlrel.cells.grids import Grid
from xlrel.cells.layout import _tests, counts, meanings, naming, rows
from xlrel.cells.layout.answers import Answers
from xlrel.cells.layout.draft import Layout
from xlrel.cells.layout.header import read_header


def understand(grid: Grid, header: int, wanted: Sequence[str], answers: Answers | None) -> Layout:
    """`answers` is None where none can be given, as in a formula."""
    from xlrel.cells import _rules  # they import this package

    layout = Layout(grid, read_header(grid, header), wanted, answers)
    naming.find_names(layout)
    _tests.find_voided(layout)
    rows.sort(layout)
    meanings.decide(layout)
    counts.standardise(layout)
    _rules.check(layout)
    return layout
