"""Rows that are seconds apart, with no Serial: a logger's readings of one item look like that."""

import datetime
import re
from collections.abc import Iterator
from itertools import pairwise

from xlrel.cells.layout.columns import Column
from xlrel.cells.values import Cell
from xlrel.register._review.context import Context, Rows
from xlrel.register._review.piles import Pile, Rank, Sight, written

_CLOCK = re.compile(r"(?<![\d:])(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)")
_QUICK = 10  # seconds, in which a person hardly changes the item and tests the next
_FEWEST = 3  # quick steps in a lot
_SAMPLED = 20  # cells that show whether a column holds times


def seconds_apart(context: Context) -> Iterator[Pile]:
    for rows in context.tables:
        if rows.table not in context.sheets.tests or rows.layout.own:
            continue
        if any(column.filled for column in rows.columns if column.use in ("Serial", "Tested")):
            continue
        for column in rows.columns:
            if any(map(_seconds, column.filled[:_SAMPLED])) and (own := _quick(rows, column)):
                lots, text = rows.lots_of(own), written(column.cells[own[0]])
                keys = (rows.first_lot,)
                sight = Sight(text, rows.grid, rows.lines_of(own), column.index, lots, True, keys)
                subject = "Counted as separate items, although only seconds lie between them"
                yield Pile("readings", Rank.ODD, subject, [sight], scope=column.title.text)
                break


def _seconds(cell: Cell) -> float | None:
    """Since midnight."""
    if isinstance(cell, (datetime.datetime, datetime.time)):
        return 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
    found = _CLOCK.search(cell) if isinstance(cell, str) else None
    if found is None:
        return None
    return 3600 * int(found[1]) + 60 * int(found[2]) + float(found[3].replace(",", "."))


def _quick(rows: Rows, column: Column) -> list[int]:
    """The rows that follow quickly on the one before, in lots where half of the steps are so."""
    times = column.each(_seconds)
    found: list[int] = []
    for own in rows.of_each_lot:
        timed = [row for row in own if times[row] is not None]
        steps = {b: abs(times[b] - times[a]) for a, b in pairwise(timed) if times[a] != times[b]}
        quick = [row for row, step in steps.items() if step <= _QUICK]
        found += quick if len(quick) >= max(_FEWEST, len(steps) / 2) else ()
    return found
