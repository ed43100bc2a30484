"""What a product's earlier lots do for a later one: AQL switching, and the credit of a run."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from xlrel._copying import replace
from xlrel._schema.findings import Finding, Severity, review_id
from xlrel.register._release.terms import ACCEPTANCES
from xlrel.register.items import counted_against_limits
from xlrel.register.lots import LotResult
from xlrel.register.methods import _contract
from xlrel.register.methods._run import RUN
from xlrel.register.model import LogRow, Lot, Settings
from xlrel.stats.plans import aql
from xlrel.stats.verdicts import ACCEPT, TEST_MORE

_LAST = datetime.date.max
_STOPPED = (
    "The AQL rules stopped acceptance for {}, after 5 lots were rejected on tightened inspection. "
    "See that the fault has been corrected, and then give the test a new revision in Plans."
)


class _Turn(NamedTuple):
    """One test of one lot, by their positions. Lots that are not tested yet come last."""

    day: datetime.date
    lot: int
    test: int


def first_day(lot: Lot, rows: Sequence[LogRow]) -> datetime.date:
    days = [row.day for row in rows if row.day]
    return min(days, default=(lot.made or datetime.date.min) if rows else _LAST)


def _turns(lots: Sequence[Lot], wanted: Callable[[Lot], bool]) -> Iterator[list[_Turn]]:
    """For each test, its wanted lots in order of their first test, and then of row.

    A regrouped lot has no tests of its own, so its turn is the day of regrouping.
    """
    turns: dict[str, list[_Turn]] = defaultdict(list)
    groups = {lot.regrouped_into for lot in lots}
    for position, lot in enumerate(lots):
        for number, test in enumerate(lot._tests):
            if wanted(test):
                day = lot.made if lot.name in groups and lot.made else first_day(lot, test.log)
                turns[test.test.casefold()].append(_Turn(day, position, number))
    return map(sorted, turns.values())


def _with(lot: Lot, number: int, **facts: object) -> Lot:
    tests = lot._tests
    tests[number] = replace(tests[number], **facts)  # type: ignore[arg-type]
    return replace(tests[0], further_tests=tests[1:])


def with_inspections(lots: Sequence[Lot], settings: Settings) -> tuple[list[Lot], list[Finding]]:
    """Each lot with the inspection that it is due, and the lots to review after a stop."""
    due, stopped = list(lots), []
    for turns in _turns(lots, lambda test: bool(test.contract and test.contract.aql)):
        stopped += _switch(due, turns, settings)
    return due, stopped


def _switch(lots: list[Lot], turns: Sequence[_Turn], settings: Settings) -> list[Finding]:
    decided: list[bool] = []
    steps = aql.switching(iter(decided.pop, None))
    inspection, found = aql.NORMAL, []
    stopped: set[datetime.date | None] = set()  # the revisions under which it came to a stop
    for _, position, number in turns:
        if inspection != aql.NORMAL:
            lots[position] = _with(lots[position], number, inspection=inspection)
        test = lots[position]._tests[number]
        if test.revision in stopped:
            found.append(_after_stop(test))
        if not test.log:
            continue
        counted = counted_against_limits(test)[0]
        verdict = _contract.rule(counted, settings).judgement.verdict
        if verdict != TEST_MORE:
            decided.append(verdict == ACCEPT)
            state = next(steps).next
            stopped |= {test.revision} if state == aql.STOP else set()
            inspection = aql.TIGHTENED if state == aql.STOP else state
    return found


def _after_stop(test: Lot) -> Finding:
    return Finding(
        "aql-stop",
        Severity.REVIEW,
        _STOPPED.format(test.test),
        (test.place,) if test.place else (),
        (test.name,),
        id=review_id("aql-stop", [test.name, test.test]),
        seen_by=test.seen_by,
    )


def with_credit(lots: Sequence[Lot], judge: Callable[[Lot], LotResult]) -> list[LotResult]:
    """Every lot's result, where each test by Run has the items that its run shipped before it.

    A lot earns credit only if it is accepted on every test, which may rest on credit in another
    test's run. So all lots are trusted at first, and those that fail are dropped until none does.
    """
    lots, results = list(lots), [judge(lot) for lot in lots]
    runs = list(_turns(lots, lambda test: test.method == RUN))
    if not runs:
        return results
    ends = _failures(results)
    trusted = {
        position
        for position, lot in enumerate(lots)
        if lot.product and not (lot.decisions and lot.decisions[-1].keeps_back)
    }
    while True:
        for turns in runs:
            name = lots[turns[0].lot]._tests[turns[0].test].test.casefold()
            shipped: dict[object, int] = defaultdict(int)
            waiting = sorted(ends[name], reverse=True)
            for turn in turns:
                while waiting and waiting[-1] < turn[:2]:
                    waiting.pop()
                    shipped.clear()
                test = lots[turn.lot]._tests[turn.test]
                run = (test.revision, test.required, test.confidence)
                if test.shipped != shipped[run]:
                    lots[turn.lot] = _with(lots[turn.lot], turn.test, shipped=shipped[run])
                    results[turn.lot] = judge(lots[turn.lot])
                own = results[turn.lot].tests[turn.test]
                if turn.lot in trusted and _accepts(own) and not own.failures:
                    shipped[run] += (test.size or 0) - own.destroyed
        dropped = {position for position in trusted if not _accepts(results[position])}
        if not dropped:
            return results
        trusted -= dropped


def _accepts(result: LotResult) -> bool:
    return result.judgement.verdict in ACCEPTANCES


def _failures(results: Sequence[LotResult]) -> dict[str, list[tuple[datetime.date, int]]]:
    """When each test failed, under whatever method. A lot's own Method cannot save a run.

    A failure in a lot that was begun earlier comes before all lots that are begun on its day.
    """
    found: dict[str, list[tuple[datetime.date, int]]] = defaultdict(list)
    for position, result in enumerate(results):
        for test in (test.lot for test in result.tests if test.failures):
            begun = first_day(test, test.log)
            for day in {first_day(test, [row]) for row in test.log if row.failures}:
                found[test.test.casefold()].append((day, position if day == begun else -1))
    return found
