"""Released names for rules in `xlrel.cells._rules`."""

from xlrel.cells._rules import marks, notes, outcomes
from xlrel.cells.layout.columns import Column
from xlrel.cells.layout.unused.counted import DESCRIBES, Counted, _asking, _recording

flags, results = _asking(outcomes.flags), _asking(outcomes.results)
check_notes, check_reservations = _recording(notes.in_column), _recording(marks.doubtful_pass)


def void_flags(counted: Counted, column: Column) -> str | None:
    counted.layout._record(marks.void_column(counted, column))
    return DESCRIBES if outcomes.void_flags(counted, column) else None
