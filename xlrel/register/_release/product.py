"""The verdicts of one product's lots. No other lot has a bearing on them."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Sequence

from xlrel._copying import replace
from xlrel.register._release import life, regrouping, series
from xlrel.register.lots import LotResult, judge, withheld
from xlrel.register.model import FaultyLot, Lot, Settings
from xlrel.stats.verdicts import REJECT


def judge_product(
    lots: Sequence[Lot],
    faulty: Sequence[FaultyLot],
    settings: Settings,
    step: Callable[[], None] = lambda: None,
) -> list[LotResult]:
    """`step` is called for each lot, so that the caller can give up."""

    def judged(lot: Lot) -> LotResult:
        step()
        return judge(lot, settings)

    groups = {lot.regrouped_into for lot in lots}
    due, stopped = series.with_inspections(lots, settings)
    ordinary = series.with_credit([lot for lot in due if lot.name not in groups], judged)
    results = {result.lot.name: result for result in ordinary}
    members: dict[str | None, list[LotResult]] = defaultdict(list)
    for result in ordinary:
        members[result.lot.regrouped_into].append(result)
    for lot in (lot for lot in due if lot.name in groups):
        step()
        results[lot.name] = regrouping.judge_group(lot, members[lot.name], settings)
    for found in stopped:
        for name in found.lots or ():
            results[name] = replace(results[name], findings=[*results[name].findings, found])
    limit = life.limits(ordinary)
    return _allowing_for(faulty, [life.with_life(results[lot.name], limit) for lot in lots])


def _allowing_for(faulty: Sequence[FaultyLot], results: list[LotResult]) -> list[LotResult]:
    """A faulty lot's failures are missing from the run, and the AQL switching, of later lots."""
    missing = sorted((lot.tested_since, lot.name) for lot in faulty if lot.tested_since)
    if not missing:
        return results
    since, name = missing[0]
    why = f"A fault keeps out the tests of lot {name}, which bear on this one. Mend it."
    rejected = (t.lot for result in results for t in result.tests if t.judgement.verdict == REJECT)
    days = [*(day for day, _ in missing), *(series.first_day(t, t.log) for t in rejected)]
    may_tighten = sorted(days)[1] if len(days) > 1 else datetime.date.max  # it takes two rejections

    def depends(test: Lot) -> bool:
        day = series.first_day(test, test.log)
        by_aql = bool(test.contract and test.contract.aql) and may_tighten <= day
        return since <= day and (by_aql or test.shipped > 0)

    return [
        withheld(result, why) if any(depends(test.lot) for test in result.tests) else result
        for result in results
    ]
