"""Signs that an item or a lot counts twice, where the reader is not sure enough to ask."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from xlrel._schema.findings import Offer
from xlrel.cells._shapes.headers import numbered
from xlrel.cells.layout.columns import Column, _counts_from_one, as_count, is_date
from xlrel.cells.layout.titles import read_title
from xlrel.cells.values import Cell
from xlrel.register._review import numbers
from xlrel.register._review.columns import is_unread
from xlrel.register._review.context import Context, Rows, label
from xlrel.register._review.piles import Lots, Pile, Rank, Sight, written

_ENDING = re.compile(r"(.*\d)(?:[ _./-]*([^\W\d_]{1,8})\d?|[_./-]\d)")
_AGAIN = ("r", "rt", "re", "rw", "bis", "w", "wdh")
_RUN = 3  # rows in a row that repeat earlier ones
_FEWEST = 8  # rows of a lot, in which a pattern can be told


def items(context: Context) -> Iterator[Pile]:
    for rows in context.tables:
        if rows.table not in context.sheets.tests or rows.grid.origin:
            continue
        serials = [column for column in rows.columns if column.use == "Serial" and column.filled]
        if serials and not rows.layout.own:
            yield from _in_two_lots(rows, serials[0])
        elif not serials and not rows.layout.own:
            yield from _copied_rows(rows)
            for column in rows.columns:
                if is_unread(rows, column) and len(column.distinct) >= _FEWEST:
                    yield from _in_one_lot(rows, column)


def readings(context: Context) -> Iterator[Pile]:
    """Items that only a header such as Reading, or columns from Test 1 on, tell apart."""
    for rows in context.tables:
        is_theirs = not rows.layout.own and len(rows.lines) > 1
        if is_theirs and (found := _numbered_as_readings(rows)):
            column, header = found
            lots = rows.lots_of(range(len(rows.lines)))
            sight = Sight(header, rows.grid, rows.lines[:1], column.index, lots)
            subject = "Counted as separate items, although they may be checks of one"
            yield Pile("readings", Rank.ROUTINE, subject, [sight], apart=True)


def _numbered_as_readings(rows: Rows) -> tuple[Column, str] | None:
    serial = next((c for c in rows.columns if c.use == "Serial" and c.filled), None)
    if serial is None:
        found = (c for c in rows.columns if c.title.meaning == "Value" and is_unread(rows, c))
        return next(((c, c.title.text) for c in found if _counts_from_one(c)), None)
    if not rows.grid.origin or not (at := rows.grid.origin.cell(rows.lines[0], serial.index)):
        return None
    header = written(rows.grid.origin.source.rows[at[0]][at[1]])
    stem, _ = numbered(header) or ("", 0)
    return (serial, header) if read_title(stem).meaning in ("Check", "Test", "Value") else None


def _names_items(cells: list[Cell]) -> bool:
    """Whether these are codes, or whole numbers that mostly go up, and not measurements."""
    sample = cells[:50]
    if all(numbers.number(cell) is None for cell in sample):
        return all(re.fullmatch(r"\S*\d\S*", str(cell)) and not is_date(cell) for cell in sample)
    counts = [count for cell in sample if (count := as_count(cell)) is not None]
    return sum(b > a for a, b in pairwise(counts)) >= 0.8 * len(sample)


def _in_one_lot(rows: Rows, column: Column) -> Iterator[Pile]:
    """An unread column that tells the items apart has one of them twice."""
    for own in rows.of_each_lot:
        cells = [column.cells[row] for row in own]
        counts = Counter(cells)
        if len(own) >= _FEWEST and len(own) / 2 <= len(counts) < len(own) and _names_items(cells):
            twice = {cell: written(cell) for cell, count in counts.items() if count > 1}
            among = [row for row, cell in zip(own, cells) if cell in twice]
            kind = ("twice", Rank.ODD, f'"{column.name}" has the same twice')
            yield from rows.remarks(column, twice, kind, (Offer(column.name, "Serial"),), among)


def _in_two_lots(rows: Rows, column: Column) -> Iterator[Pile]:
    """Serials that two lots share, unless every lot numbers its items in the same way."""
    if len(column.distinct) == len(column.cells):
        return
    serials = [{column.cells[row] for row in own} for own in rows.of_each_lot]
    times = Counter(serial for own in serials for serial in own)
    shared = {cell for cell in column.filled if times[cell] > 1 and len(written(cell)) > 3}
    restarting = sum(2 * len(shared & own) > len(own) for own in serials)
    if not shared or restarting > 0.7 * len(serials):
        return
    for (lots, seen_by), own in rows.by_lot(rows.having(column, shared)).items():
        text = f'"{written(column.cells[own[0]])}"'
        lines, keys = rows.lines_of(own), (f"{text} {len(own)}",)
        sights = [Sight(text, rows.grid, lines, column.index, lots, False, keys)]
        subject = f'"{column.name}" is also in another lot'
        yield Pile("twice", Rank.ODD, subject, sights, label(lots), seen_by=seen_by)


def _copied_rows(rows: Rows) -> Iterator[Pile]:
    """Rows that differ in a time or a reading, and then come again in the same order."""
    if not any(2 * len(column.distinct) > len(column.cells) for column in rows.columns):
        return
    marks = list(map(hash, zip(*(column.cells for column in rows.columns))))
    for own in rows.of_each_lot:
        its = list(map(marks.__getitem__, own))
        if len(set(its)) == len(its):
            continue
        first: dict[tuple[int, ...], int] = {}
        runs = enumerate(zip(*(its[shift:] for shift in range(_RUN))))
        again = [at for at, run in runs if len(set(run)) == _RUN and first.setdefault(run, at) < at]
        if again:
            copies = sorted({own[at + shift] for at in again for shift in range(_RUN)})
            lots, text = rows.lots[own[0]], f"{len(copies):,} rows repeat earlier ones"
            sights = [Sight(text, rows.grid, rows.lines_of(copies), None, lots, False)]
            seen_by = rows.seen_by[copies[0]] * all(rows.seen_by[row] for row in copies)
            subject = "Perhaps entered twice"
            yield Pile("twice", Rank.ODD, subject, sights, label(lots), seen_by=seen_by)


def lots_tested_again(context: Context) -> Iterator[Pile]:
    """A lot that has another's name and an ending, such as A-101-R, may be that lot once more."""
    for lot in context.listed:
        ending = _ENDING.fullmatch(lot.name)
        first = ending and context.names.exactly(ending[1])
        if not (ending and first):
            continue
        failures = context.failures.get((first,), 0)
        if failures or (ending[2] or "").lower() in _AGAIN:
            lots: Lots = (lot.name,)
            rows = next(rows for rows in context.tables if rows.table is lot.table)
            text = f"it is named after lot {first}" + f", in which {failures:,} failed" * bool(
                failures
            )
            column = lot.table.columns["Lot"]
            sights = [Sight(text, rows.grid, [rows.lines[lot.row]], column, lots, False)]
            subject = "Perhaps a retest under a new name"
            yield Pile("retest", Rank.ODD, subject, sights, lot.name, seen_by=rows.seen_by[lot.row])
