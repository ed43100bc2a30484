"""What a lot's rows must satisfy for its verdict to mean what it says."""

import datetime
from collections.abc import Iterator
from functools import cache

from xlrel._schema import methods
from xlrel.cells import values
from xlrel.cells.tables import Table
from xlrel.phrases import counted
from xlrel.register._release import cells, readings, stock
from xlrel.register._release.building import Built
from xlrel.register._release.gathering import Gathered
from xlrel.register._release.splitting import TestRows
from xlrel.register._release.terms import Reading
from xlrel.register.intake.dating import days_of_tests
from xlrel.register.items import counted_against_limits
from xlrel.register.methods._contract import band_for
from xlrel.register.model import Lot, Settings


def size_objections(lot: Lot, settings: Settings, counts_once: bool) -> Iterator[tuple[str, str]]:
    """What does not go with a lot's Size, each with the column to mend."""
    if lot.size is None:
        for method in _needing_size(lot, planned=False):
            yield "Size", f"has no Size, which {method} needs. Fill it in."
        return
    if lot.used > lot.size:
        text = f"has {lot.used} Used, more than its Size of {lot.size}. Correct one of the two."
        yield "Used", text
        return
    rows = sum(test.evidence.tested + len(test.log) + len(test.voided) for test in lot._tests)
    if not counts_once or rows + sum(row.tested for row in lot.voided) <= lot.size - lot.used:
        return
    tests = [counted_against_limits(test)[0] for test in lot._tests]
    gone, most = stock.destroyed(tests, settings), max(test.evidence.tested for test in tests)
    if gone > lot.size - lot.used or most > lot.size:
        holds = f"{lot.size}, of which {lot.used} are used" if lot.used and gone else lot.size
        text = f"has {max(gone, most)} tested, but it holds only {holds}."
        yield "Size", f"{text} Correct the lot or its tests."


def _needing_size(lot: Lot, planned: bool) -> list[str]:
    chosen = dict.fromkeys(test.method for test in lot._tests if test.planned == planned)
    return [method for method in chosen if "Size" in methods.named(method).needs]


def check_planned_size(built: Built, found: Gathered) -> None:
    """A Size that does not go with its plan costs only its own lot."""
    source, lot, _ = built
    for method in _needing_size(lot, planned=True) if lot.size is None else ():
        text = f"this lot has no Size, which {method} needs. Fill it in."
        found.fault("plan-size", text, cells.place(source.table, source.row, "Size"), lot.name)
    for contract in (test.contract for test in lot._tests if test.contract):
        if band_for(contract, lot.size) is None:
            what = "is blank" if lot.size is None else f"is {lot.size:,}"
            remedy = "Fill it in." if lot.size is None else "Correct it, or the Contract."
            text = f"Size {what}, so the contract {contract.text} gives no plan. {remedy}"
            where = cells.place(source.table, source.row, "Size")
            found.fault("contract-size", text, where, lot.name)


def review_voided(built: Built, found: Gathered) -> None:
    """Even a voided pass matters: dropping the lowest of ten values nearly doubles the risk."""
    for row in readings.in_parts(built.lot.name, built.source.voided):
        text = f"Lot {row.lot} has a voided row ({result_of(row)}), because: {row.void_because}"
        found.review("voided", text, row.place, row.lot, row.seen_by)


def result_of(row: Reading) -> str:
    """A row in a few words."""
    parts = [row.test, row.serial, str(row.day or "")]
    if row.tested:
        parts.append(f"{row.tested:,} tested, {counted(row.failures, 'failure')}")
    if row.value is not None:
        parts.append(f"value {row.value:.10g}")
    if row.hours:
        parts.append(f"{row.hours:.10g} hours")
    return ", ".join(part for part in parts if part) or "no result"


class DateCheck:
    """For tests that count by their day."""

    def __init__(self, found: Gathered) -> None:
        self.found = found
        self._other = cache(self._other_way)

    @staticmethod
    def _other_way(table: Table) -> list[datetime.date | None]:
        return days_of_tests(table, other_way=True)

    def __call__(self, rows: TestRows, why: str, *lots: str) -> None:
        for table, own, log in rows.parts:
            for row, test in zip(own, log):
                if test.day is None:
                    typed = cells.text(table, row, "Date")
                    what = f"{values.show(typed)}, not a date" if typed else "blank"
                    code, text = "undated", f"Date is {what}. Type it as 2025-01-31."
                elif test.day != (other := self._other(table)[row]):
                    code, text = "date-two-ways", cells.two_ways("Date", test.day, other)
                else:
                    continue
                self.found.fault(code, f"{text} {why}", cells.place(table, row, "Date"), *lots)
