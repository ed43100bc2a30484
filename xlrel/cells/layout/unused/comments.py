"""Released names for rules in `xlrel.cells._rules`."""

from xlrel.cells._rules import notes
from xlrel.cells.layout.unused.counted import Counted


def check(counted: Counted) -> None:
    counted.layout._record(notes.in_comments(counted))
