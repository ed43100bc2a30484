"""The verdicts of one product's lots. No other lot has a bearing on them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from xlrel.register._release import regrouping, series
from xlrel.register._release.life import with_life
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
    found_all = [with_life(results[lot.name], ordinary) for lot in lots]
    return _allowing_for(faulty, found_all) if faulty else found_all


def _allowing_for(faulty: Sequence[FaultyLot], results: Sequence[LotResult]) -> list[LotResult]:
    """A faulty lot's failures are missing from its run, and from the switching of an AQL."""
    why = f"A fault keeps out the tests of lot {faulty[0].name}, which bear on this one. Mend it."
    may_tighten = len(faulty) + sum(result.judgement.verdict == REJECT for result in results) > 1

    def depends(test: Lot) -> bool:
        return bool(test.shipped or (may_tighten and test.contract and test.contract.aql))

    return [
        withheld(result, why) if any(depends(test.lot) for test in result.tests) else result
        for result in results
    ]
