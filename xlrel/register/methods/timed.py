"""The Timed methods: running hours prove the chance of surviving one mission."""

import math

from xlrel._schema import methods
from xlrel.phrases import percent
from xlrel.register.methods.fixed import may_be_topped_up
from xlrel.register.methods.ruling import Ruling, next_step, shown
from xlrel.register.model import TIMED, TIMED_SEQUENTIAL, Lot, Settings
from xlrel.stats import mtbf
from xlrel.stats.numeric import complement
from xlrel.stats.open_ended import MOST_FAILURES
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE, Judgement

_RUN_ON_WARNING = (
    "Running on after failures raises the real risk. Fix the hours first, or choose Timed "
    "sequential before you start."
)


def _rule(lot: Lot, settings: Settings) -> Ruling:
    assert lot.mission_hours is not None
    return timed(lot, lot.mission_hours)


def failures_of(lot: Lot) -> int:
    """Every failure counts, also one that was logged without hours."""
    untimed = sum(row.failures for row in lot.log if not row.hours)
    timed = sum(row.failures for row in lot.log if row.hours)
    return untimed + max(timed, lot.evidence.timed_failures)


def timed(lot: Lot, mission: float) -> Ruling:
    """`more_tests` counts further runs of one mission each."""
    hours, failures = lot.evidence.hours, failures_of(lot)
    at_will = lot.method == TIMED_SEQUENTIAL
    judgement, more_hours = _judged(lot, mission, at_will)
    if judgement.verdict == TEST_MORE and not hours:
        words = "No running hours yet."
    else:
        words = shown(judgement, lot.required, lot.confidence, f"last {_hours(mission)}")
        words += ", if the failure rate is constant"
        words += f" and {_hours(hours)} were fixed beforehand." if failures and not at_will else "."
    step = next_step(judgement)
    if more_hours:
        words += f" Another {_hours(more_hours)} without a failure would show"
        words += f" {percent(lot.required)}."
        step = f"Run {_hours(more_hours)} more without a failure."
    warnings = []
    accepted = judgement.verdict == ACCEPT
    if failures and not at_will and (more_hours or (accepted and may_be_topped_up(lot.log))):
        warnings.append(_RUN_ON_WARNING)
    runs = [row.hours / max(1, row.tested) for row in lot.log if row.hours]
    if accepted and max(runs, default=mission) < mission:
        warnings.append("No logged run lasted a whole mission, so wear may not have shown.")
    bound = judgement.lower_bound
    assumption = methods.named(TIMED_SEQUENTIAL if at_will else TIMED).assumption
    return Ruling(judgement, bound, words, step, assumption, warnings, more_hours=more_hours)


def _judged(lot: Lot, mission: float, at_will: bool) -> tuple[Judgement, float | None]:
    """With the further hours that are needed."""
    hours, failures = lot.evidence.hours, failures_of(lot)
    wanted = mission / -math.log1p(-complement(lot.required))
    lower, upper = 0.0, 1.0
    if hours:
        upper = math.exp(-mission / mtbf.upper_bound(hours, failures, lot.confidence))
    undecided = REJECT if upper < lot.required else TEST_MORE
    if at_will and failures > MOST_FAILURES:
        return Judgement(lower, upper, undecided, None), None
    if hours:
        stopped = "sequential" if at_will else "time"
        lower = math.exp(-mission / mtbf.lower_bound(hours, failures, lot.confidence, stopped))
    needed = mtbf.accept_hours if at_will else mtbf.hours_needed
    short = needed(wanted, lot.confidence, failures) - hours
    if short <= hours * 1e-13:  # an exact tie passes
        return Judgement(max(lower, lot.required), upper, ACCEPT, 0), None
    if undecided == REJECT:
        return Judgement(lower, upper, REJECT, None), None
    return Judgement(lower, upper, TEST_MORE, math.ceil(short / mission)), _rounded_up(short)


def _rounded_up(hours: float) -> float:
    """To whole hours, or to two digits below ten."""
    scale = 10 ** max(0, 1 - math.floor(math.log10(hours)))
    return math.ceil(hours * scale) / scale


def _hours(hours: float) -> str:
    return f"{hours:,.10g} hour{'' if hours == 1 else 's'}"
