"""A summary beside a sheet for each lot. If it agrees with them, it only lists the lots."""

from collections import Counter
from collections.abc import Collection, Sequence

from xlrel.cells import words
from xlrel.cells._shapes.sheet import text_of
from xlrel.cells.layout.columns import as_count, as_result
from xlrel.cells.tables import Table

IN_THE_LOG = "the test log has the results"  # why a list of lots does not use its own


def agreeing(tables: Sequence[Table], reshaped: Collection[str]) -> Table | None:
    """The one table of counts, if it has the tests and failures of every lot's own sheet."""
    counted = [table for table in tables if "Tested" in table]
    if len(counted) != 1 or len(tables) < 2 or "Failures" not in counted[0]:
        return None
    summary = counted[0]
    if summary.layout.counts_in_full or words.is_period(summary.grid.sheet or ""):
        return None
    found = []
    for table in (table for table in tables if table is not summary):
        names = set(_names(table))
        if table.grid.name not in reshaped or len(names) != 1 or "Result" not in table:
            return None
        results = Counter(map(as_result, table.cells("Result")))
        found.append((names.pop(), results[True] + results[False], results[False]))
    counts = (map(as_count, summary.cells(name)) for name in ("Tested", "Failures"))
    stated = [row for row in zip(_names(summary), *counts) if row[1] or row[2]]
    if Counter(stated) != Counter(row for row in found if row[1]):
        return None
    text = "its counts agree with the lots' own sheets, and are not counted again."
    summary.layout._record([summary.layout._note("read-as", summary.header, text)])
    return summary


def _names(table: Table) -> list[str]:
    return [text_of(cell).casefold() for cell in table.cells("Lot")]
