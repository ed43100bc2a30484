"""Lots that could be regrouped before they are tested, and the items that it would save."""

import datetime
from collections.abc import Sequence

from xlrel._copying import replace
from xlrel.phrases import counted, percent
from xlrel.register._release import regrouping, spread, status, terms
from xlrel.register._release.terms import Candidate
from xlrel.register.candidates import _alike
from xlrel.register.lots import LotResult, judge
from xlrel.register.methods._run import RUN
from xlrel.register.model import BY_HOURS, Lot, Settings
from xlrel.stats.homogeneity import Evidence
from xlrel.stats.verdicts import TEST_MORE

_MOST_MEMBERS = 200  # beyond this they are production, and no store
_RECENT = datetime.timedelta(365)  # regrouping must not be a way to start afresh after a failure


def candidates(
    results: Sequence[LotResult], settings: Settings, on: datetime.date
) -> list[Candidate]:
    """Only lots that need tests are proposed, and only where regrouping destroys fewer items."""
    waiting = {result.lot.name: result for result in results if _needs_tests(result, on)}
    lots = [_untested(result) for result in waiting.values()]
    groups = (group for group in _alike(lots, settings.months) if len(group) <= _MOST_MEMBERS)
    found = (_candidate(group, [waiting[x.name] for x in group], settings, on) for group in groups)
    return [candidate for candidate in found if candidate]


def _needs_tests(result: LotResult, on: datetime.date) -> bool:
    lot, is_open = result.lot, result.judgement.verdict == TEST_MORE
    if result.members or lot.regrouped_into or not result.remaining or lot.method in BY_HOURS:
        return False
    if status.runs_out(result, on):
        is_accepted = result.judgement.verdict in terms.ACCEPTANCES
        waits = result.release != terms.HOLD and (is_open or is_accepted)
    else:
        waits = is_open and result.release == terms.NOT_READY
        waits = waits and not any(test.lot.method == RUN for test in result.tests)
    failed = (row.day for test in result.tests for row in test.lot.log if row.failures)
    return waits and not any(day is None or on - day < _RECENT for day in failed)


def _untested(result: LotResult) -> Lot:
    """The lot as it is today, before the tests that would be proof."""
    first, *others = (
        replace(
            test.lot,
            size=result.remaining,
            used=0,
            evidence=Evidence(),
            log=[],
            voided=[],
            serials=[],
            destroyed_otherwise=0,
            further_tests=[],
        )
        for test in result.tests
    )
    return replace(first, further_tests=others)


def _candidate(
    lots: Sequence[Lot], results: Sequence[LotResult], settings: Settings, on: datetime.date
) -> Candidate | None:
    alone = sum(
        _alone(judge(lot, settings) if status.runs_out(result, on) else result, settings)
        for lot, result in zip(lots, results)
    )
    without = _regrouped(lots, settings, None)
    with_floor = _regrouped(lots, settings, settings.pooling_floor)
    if without is None or without >= alone:
        return None
    words = f"Alone, these {len(lots)} lots need {counted(alone, 'test')} that destroy. "
    if with_floor is None:
        words += "They hold too few items for each to prove the Pooling floor. "
    elif with_floor >= alone:
        words += f"Regrouped, they need {with_floor:,}, which saves nothing. "
    else:
        words += f"Regrouped, they need {with_floor:,}, which saves {alone - with_floor:,}. "
    floor = max(spread.floor_share(t.required, settings.pooling_floor) for t in lots[0]._tests)
    if with_floor != without:
        words += f"With no floor they need {without:,}, but nothing is proven of any one lot."
    elif floor:
        words += f"Of each lot alone, only {percent(floor)} is then proven."
    else:
        words += "Nothing is proven of any one lot."
    names, items = [lot.name for lot in lots], sum(lot.size or 0 for lot in lots)
    return Candidate(lots[0].product or "", names, items, alone, with_floor, without, words)


def _alone(result: LotResult, settings: Settings) -> int:
    """A lot that is too small for its tests loses every item, and still proves too little."""
    tests = (test for test in result.tests if test.lot._destroys(settings))
    left = result.remaining or 0
    needs = (test.judgement.more_tests for test in tests)
    return min(left, sum(left if more is None else more for more in needs))


def _regrouped(lots: Sequence[Lot], settings: Settings, floor: float | None) -> int | None:
    left = [lot.size or 0 for lot in lots]
    size = sum(left)
    for test in (test for test in lots[0]._tests if test._destroys(settings)):
        test = replace(regrouping.as_counts(test), size=size)
        share = spread.floor_share(test.required, floor) if test.required else 0
        goal, least = regrouping.goal(test), spread.needed(test.method, share, test.confidence, 0)
        if goal is None or least is None:
            return None
        asks = spread.further([0] * len(left), left, goal, [least] * len(left), True)
        if asks is None:
            return None
        left = [own - taken for own, taken in zip(left, asks)]
    return size - sum(left)
