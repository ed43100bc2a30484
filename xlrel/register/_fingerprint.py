"""A short code for all that a lot's rows say, so that a later change to them can be detected.

It rests on what the cells mean, not on where they stand or how they are stored. So it is the same
in a live sheet and in a file, and after sorting or saving in another format.

Certificates are kept for years: a change to what goes in here would make every one seem altered.
"""

import datetime
import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from xlrel.cells import values
from xlrel.cells.dates import EPOCH
from xlrel.cells.priors import prior_text
from xlrel.register import _other_columns
from xlrel.register._release import cells
from xlrel.register._release.terms import Reading
from xlrel.register.intake.listing import Listed
from xlrel.register.lots import LotResult

_DIGITS = 20


def _plain(cell: Any) -> str:
    """A live sheet gives a date or TRUE as a number, and a CSV file gives a number as text."""
    if isinstance(cell, str):
        try:
            cell = float(cell)
        except ValueError:
            return values.tidy(cell)
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(EPOCH, cell)
    elif isinstance(cell, datetime.date) and not isinstance(cell, datetime.datetime):
        cell = datetime.datetime.combine(cell, datetime.time())
    if isinstance(cell, datetime.datetime):
        cell = cell.replace(tzinfo=None) - EPOCH
    if isinstance(cell, datetime.timedelta):
        cell = cell / datetime.timedelta(1)
    return "" if cell is None else f"{cell:.10g}" if isinstance(cell, (int, float)) else str(cell)


def _exact(cell: Any) -> str:
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, (int, float)) else str(cell)


def _other_cells(lot: Listed) -> Iterator[list[Any]]:
    """Those in people's own columns, each row's with the test that it has."""
    tests = {
        (id(table), row): [cells.text(table, row, "Serial"), *test]
        for table, rows, log in (*lot.parts, *lot.voided)
        for row, test in zip(rows, log)
    }
    for table, rows, _ in lot.named:
        titles = _other_columns.indexes(table)
        for row in rows if titles else ():
            found = enumerate(table.grid.rows[table.lines[row]])
            said = ((titles[index], _plain(cell)) for index, cell in found if index in titles)
            if filled := sorted(f"{title}={text}" for title, text in said if text):
                yield ["other", *tests.get((id(table), row), ()), *filled]


def _rows(result: LotResult, listed: Listed | None) -> Iterator[list[Any]]:
    lot = result.lot
    seen_by = listed.facts.get("Seen by") if listed else None
    yield ["lot", lot.product, lot.made, lot.size, lot.used, lot.expires, lot.regrouped_into]
    yield ["seed", lot.seed, seen_by]
    for test in (each.lot for each in result.tests or [result]):
        yield [
            *("test", test.test, test.specification, test.revision, test.method, test.required),
            *(test.confidence, test.contract and test.contract.text, test.good, test.mission_hours),
            *(test.lower_limit, test.upper_limit, test.unit, test.resolution, test.destroys),
            test.prior and prior_text(test.prior),
        ]
    for made in {*lot.decisions, *filter(None, [result.decision])}:
        yield [
            *("decision", made.day, made.kind, made.by, made.quantity, made.until),
            *(made.reference, made.reason),
        ]
    yield from _other_cells(listed) if listed else ()


def fingerprint(
    result: LotResult, readings: Sequence[Reading], origins: Mapping[str, Listed]
) -> str:
    """Of a lot and its members: their rows in Lots, Tests and Decisions, and their plan."""
    rows = [
        [each.lot.name.casefold(), *row]
        for each in (result, *result.members)
        for row in _rows(each, origins.get(each.lot.name))
    ]
    rows += [
        [
            *(row.lot.casefold(), "reading", row.test.casefold(), row.day, row.serial, row.tested),
            *(row.failures, row.value, row.hours, row.note, row.tested_by, row.void_because),
            row.seen_by,
        ]
        for row in readings
    ]
    lines = sorted(json.dumps(list(map(_exact, row))) for row in rows)
    code = hashlib.sha256("\n".join(lines).encode()).hexdigest()[:_DIGITS].upper()
    return "-".join(code[at : at + 4] for at in range(0, _DIGITS, 4))
