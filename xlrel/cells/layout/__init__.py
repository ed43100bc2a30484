"""What each column and row of a table is, decided from its header and its values together.

Everything under a header ends in one of three ways: it is used, it is left out as harmless with the
reason recorded, or it leaves a question among the faults. The steps, in order:

    header     where the header is, and each column's title
    meanings   which column names the rows
    rows       data, total, remark or void
    meanings   what each column is, now that its values can be seen
    counts     Result, Tested and Failures from however they were written
    unused     whether any other column holds evidence
"""

from collections.abc import Sequence

from xlrel.cells.grids import Grid
from xlrel.cells.layout import counts, meanings, rows, unused
from xlrel.cells.layout.answers import Answers
from xlrel.cells.layout.draft import Layout
from xlrel.cells.layout.header import read_header


def understand(grid: Grid, header: int, wanted: Sequence[str], answers: Answers | None) -> Layout:
    """`answers` is None where none can be given, as in a formula."""
    layout = Layout(grid, read_header(grid, header), wanted, answers)
    meanings.find_names(layout)
    rows.sort(layout)
    meanings.decide(layout)
    counts.standardise(layout)
    unused.check(layout)
    counts.check_complete(layout)
    return layout
