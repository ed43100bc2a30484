"""The Timed method: running hours prove the chance of surviving one mission."""

import math

from xlrel.phrases import percent
from xlrel.register.methods.fixed import may_be_topped_up
from xlrel.register.methods.ruling import Ruling, next_step, shown
from xlrel.register.model import Lot
from xlrel.stats import mtbf
from xlrel.stats.numeric import complement
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE, Judgement

_ASSUMPTION = "The failure rate is constant, and the hours were fixed before testing."


def failures_of(lot: Lot) -> int:
    """Every failure counts, also one that was logged without hours."""
    untimed = sum(row.failures for row in lot.log if not row.hours)
    timed = sum(row.failures for row in lot.log if row.hours)
    return untimed + max(timed, lot.evidence.timed_failures)


def timed(lot: Lot, mission: float) -> Ruling:
    """`more_tests` counts further runs of one mission each."""
    hours, failures = lot.evidence.hours, failures_of(lot)
    wanted = mission / -math.log1p(-complement(lot.required))
    short = mtbf.hours_needed(wanted, lot.confidence, failures) - hours
    lower, upper = 0.0, 1.0
    if hours:
        lower = math.exp(-mission / mtbf.lower_bound(hours, failures, lot.confidence))
        upper = math.exp(-mission / mtbf.upper_bound(hours, failures, lot.confidence))
    more_hours = None
    if short <= hours * 1e-13:  # an exact tie passes
        judgement = Judgement(max(lower, lot.required), upper, ACCEPT, 0)
    elif upper < lot.required:
        judgement = Judgement(lower, upper, REJECT, None)
    else:
        more_hours = _rounded_up(short)
        judgement = Judgement(lower, upper, TEST_MORE, math.ceil(short / mission))
    words = shown(judgement, lot.required, lot.confidence, f"last {_hours(mission)}")
    words += ", if the failure rate is constant"
    words += f" and {_hours(hours)} were fixed beforehand." if failures else "."
    step = next_step(judgement)
    if more_hours:
        words = words if hours else "No running hours yet."
        words += f" Another {_hours(more_hours)} without a failure would show"
        words += f" {percent(lot.required)}."
        step = f"Run {_hours(more_hours)} more without a failure."
    warnings = []
    if failures and (more_hours or (judgement.verdict == ACCEPT and may_be_topped_up(lot.log))):
        warnings.append("Running on after failures raises the real risk. Fix the hours first.")
    runs = [row.hours / max(1, row.tested) for row in lot.log if row.hours]
    if judgement.verdict == ACCEPT and max(runs, default=mission) < mission:
        warnings.append("No logged run lasted a whole mission, so wear may not have shown.")
    bound = judgement.lower_bound
    return Ruling(judgement, bound, words, step, _ASSUMPTION, warnings, more_hours=more_hours)


def _rounded_up(hours: float) -> float:
    """To whole hours, or to two digits below ten."""
    scale = 10 ** max(0, 1 - math.floor(math.log10(hours)))
    return math.ceil(hours * scale) / scale


def _hours(hours: float) -> str:
    return f"{hours:,.10g} hour{'' if hours == 1 else 's'}"
