"""How many of a lot's items its tests have destroyed."""

import datetime
from collections.abc import Sequence
from itertools import zip_longest

from xlrel.register.model import LogRow, Lot, Settings


def voided_items(row: LogRow) -> int:
    """A voided row is no test, but its item is gone, even if the rig gave no result."""
    return row.tested or 1


def destroyed(tests: Sequence[Lot], settings: Settings, before: datetime.date | None = None) -> int:
    """An item is destroyed once, however many rows name its serial. Count the values first."""
    gone = 0
    named: set[str] = set()
    for test in tests:
        if not test._destroys(settings):
            continue
        if not (test.serials or test.voided or before):
            gone += test.evidence.tested
            continue
        rows = [(row.day, row.tested) for row in test.log]
        rows += [(row.day, voided_items(row)) for row in test.voided]
        for (day, items), serial in zip_longest(rows, test.serials):
            if before and not (day and day < before):
                continue
            if serial and items == 1:
                named.add(serial)
            else:
                gone += items
    return gone + len(named)
