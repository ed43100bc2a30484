"""Measured and Timed verdicts, plans by variables, and an AQL plan read as proof.

Every lot just misses: exactly 1 - Required of its items lie outside the limits, or fail within the
mission. The verdicts come from the register's own `judge`.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import stats

from benchmarks.risks import Risk
from xlrel import call
from xlrel.register.lots import LotResult, judge
from xlrel.register.model import (
    MEASURED,
    MEASURED_SEQUENTIAL,
    TIMED,
    TIMED_SEQUENTIAL,
    Lot,
    Settings,
)
from xlrel.stats import binomial, mtbf, normal
from xlrel.stats.homogeneity import Evidence
from xlrel.stats.numeric import Array
from xlrel.stats.plans import aql, variables
from xlrel.stats.verdicts import ACCEPT, TEST_MORE

CONFIDENCE, STATED = 0.9, 0.1
FINE_RUNS, ROUGH_RUNS = 10_000, 2_000
MISSION, MOST_VALUES = 100.0, 300
_SETTINGS = Settings()


@dataclass(frozen=True)
class Population:
    """Draws values of which the share 1 - `required` lies outside the limits."""

    draw: Callable[[tuple[int, int]], Array]
    required: float
    lower: float
    upper: float | None = None


def _of(law: stats.rv_continuous, required: float, above: float = 0.0) -> Population:
    """`above` is the part of the failures that lie above an upper limit."""
    random, missing = np.random.default_rng(0), 1 - required
    return Population(
        lambda size: law.rvs(size=size, random_state=random),
        required,
        law.ppf(missing * (1 - above)),
        law.isf(missing * above) if above else None,
    )


def _with_duds(required: float) -> Population:
    """Good items lie 8 sd inside the limit; the failures are a separate kind, which gives 0."""
    random = np.random.default_rng(0)
    return Population(
        lambda size: random.normal(20, 1, size) * (random.random(size) < required), required, 12
    )


def _measured(lot: Population, values: list[float], method: str = MEASURED) -> LotResult:
    listed = Lot("", lot.required, CONFIDENCE, method, evidence=Evidence(values=values))
    listed.lower_limit, listed.upper_limit = lot.lower, lot.upper
    return judge(listed, _SETTINGS)


def _fixed(case: str, lot: Population, size: int, holds: bool) -> Risk:
    runs = FINE_RUNS if holds else ROUGH_RUNS
    samples = lot.draw((runs, size)).tolist()
    accepted = sum(_measured(lot, values).judgement.verdict == ACCEPT for values in samples)
    case = f"{case}; {size} values at {lot.required:.0%}"
    return Risk("Measured", case, holds, STATED, accepted / runs, size, runs)


def _topped_up(case: str, step: Callable[[int], int]) -> Risk:
    """From 5 values on; `step` turns More tests into the items added. A failure ends the test."""
    lot, accepted, items = _of(stats.norm(), 0.9), 0, 0
    most = binomial.critical_size(lot.required, CONFIDENCE)
    for values in lot.draw((ROUGH_RUNS, most)).tolist():
        size = normal.FEWEST_VALUES
        while True:
            result = _measured(lot, values[:size])
            more = result.judgement.more_tests
            if result.judgement.verdict != TEST_MORE or result.failures or not more:
                break
            size += step(more)
        accepted, items = accepted + (result.judgement.verdict == ACCEPT), items + size
    case = f"Normal at 90%; from 5 values, {case}"
    runs = ROUGH_RUNS
    return Risk("Measured", case, False, STATED, accepted / runs, items / runs, runs)


def _at_will(case: str, lot: Population, holds: bool, fixed_first: int = 0) -> Risk:
    """Judged after each value up to a failure, and as advised from then on."""
    accepted = items = 0
    for values in lot.draw((ROUGH_RUNS, MOST_VALUES)).tolist():
        size = fixed_first or normal.FEWEST_VALUES
        method = MEASURED if fixed_first else MEASURED_SEQUENTIAL
        while True:
            result = _measured(lot, values[:size], method)
            step = result.judgement.more_tests if result.failures else 1
            if result.judgement.verdict != TEST_MORE or not step or size + step > MOST_VALUES:
                break
            size, method = size + step, MEASURED_SEQUENTIAL
        accepted, items = accepted + (result.judgement.verdict == ACCEPT), items + size
    case, runs = f"{case}; at {lot.required:.0%}, to at most {MOST_VALUES}", ROUGH_RUNS
    return Risk(MEASURED_SEQUENTIAL, case, holds, STATED, accepted / runs, items / runs, runs)


def _measured_rows() -> Iterator[Risk]:
    skewed, heavy = stats.gumbel_l(), stats.t(3)
    for size in (5, 10, 22):
        yield _fixed("Normal, one limit", _of(stats.norm(), 0.9), size, True)
    yield _fixed("Normal, one limit", _of(stats.norm(), 0.99), 10, True)
    yield _fixed("Normal, near one of two limits", _of(stats.norm(), 0.9, 0.001), 10, True)
    for required in (0.9, 0.99):
        yield _fixed("Skewed towards the limit (Gumbel)", _of(skewed, required), 10, False)
        yield _fixed("Heavy tails (t, 3 degrees)", _of(heavy, required), 10, False)
        yield _fixed("Contaminated: the failures are duds", _with_duds(required), 10, False)
    yield _topped_up("judged after each", lambda more: 1)
    yield _topped_up("topped up as advised", lambda more: more)
    for case, lot, holds in (
        ("Normal, one limit", _of(stats.norm(), 0.9), True),
        ("Normal, one limit", _of(stats.norm(), 0.99), True),
        ("Normal, near one of two limits", _of(stats.norm(), 0.9, 0.001), True),
        ("Normal, centred between two limits", _of(stats.norm(), 0.9, 0.5), True),
        ("Skewed towards the limit (Gumbel)", _of(skewed, 0.9), False),
        ("Contaminated: the failures are duds", _with_duds(0.9), False),
    ):
        yield _at_will(case, lot, holds)
    late = "Normal, but chosen after Measured fell short at 10 values"
    yield _at_will(late, _of(stats.norm(), 0.9), False, 10)


def _variables_rows() -> Iterator[Risk]:
    """The plan's own rule, which has no check of normality."""
    plan, risks = variables.smallest(0.999, 0.99, 0.05, STATED), "good 99.9%, bad 99%"
    size, root = plan.tested, math.sqrt(plan.tested)
    exact = stats.nct.sf(plan.factor * root, size - 1, stats.norm.ppf(0.99) * root)
    yield Risk("VARIABLES_PLAN", f"Normal; {risks}", True, STATED, round(exact, 8), size)
    lot = _of(stats.gumbel_l(), 0.99)
    values = lot.draw((FINE_RUNS, size))
    margins = (values.mean(axis=1) - lot.lower) / values.std(axis=1, ddof=1)
    true = float(np.mean(margins >= plan.factor))
    yield Risk("VARIABLES_PLAN", f"Skewed (Gumbel); {risks}", False, STATED, true, size, FINE_RUNS)


def _timed(hours: float, failures: int, method: str = TIMED) -> LotResult:
    evidence = Evidence(hours=hours, timed_failures=failures)
    lot = Lot("", 0.9, CONFIDENCE, method, evidence=evidence, mission_hours=MISSION)
    return judge(lot, _SETTINGS)


def _timed_fixed(case: str, items: int, each: float, shape: float) -> Risk:
    """Each item runs `each` hours and is repaired as it was, so the failures are Poisson."""
    expected = items * -math.log(0.9) * (each / MISSION) ** shape
    passing = [f for f in range(100) if _timed(items * each, f).judgement.verdict == ACCEPT]
    true = float(stats.poisson.pmf(passing, expected).sum())
    return Risk("Timed", f"{case}; {each:g} h each", shape == 1, STATED, true, items)


def _timed_topped_up(most_hours: float, method: str) -> Risk:
    """Run on as advised after each failure, and follow the chance of each count still running."""
    rate, counts = -math.log(0.9) / MISSION, np.arange(100)
    running, hours, accepted = (counts == 0).astype(float), 0.0, 0.0
    at_will = method == TIMED_SEQUENTIAL
    for failures in counts.tolist():
        goal = (mtbf.accept_hours if at_will else mtbf.hours_needed)(1 / rate, CONFIDENCE, failures)
        if goal > most_hours:
            break
        assert _timed(goal, failures, method).judgement.verdict == ACCEPT
        running = np.convolve(running, stats.poisson.pmf(counts, rate * (goal - hours)))[:100]
        accepted, hours = accepted + running[failures], goal
        running[failures] = 0
    case = f"Constant rate; run on after failures, up to {most_hours / MISSION:g} missions"
    return Risk(method, case, at_will, STATED, float(accepted), None)


def _aql_rows() -> Iterator[Risk]:
    plan = aql.plan(1000, 1.0)
    proves = binomial.lower_bound(plan.tested, plan.accept, CONFIDENCE)
    for case, reliability, holds in (
        ("at what it Proves", proves, True),
        ("read as proof of 99%", 0.99, False),
    ):
        true = round(binomial.cdf(plan.tested, plan.accept, reliability), 8)
        yield Risk("AQL_PLAN", f"AQL 1.0, lot of 1,000, {case}", holds, STATED, true, plan.tested)
    _, _, tested, _, reject, proves = call("AQL_PLAN", 2000, 1.0, "II", "reduced")[1]
    true = round(float(stats.binom.cdf(reject - 1, tested, 1 - proves)), 8)
    case = "AQL 1.0, lot of 2,000, reduced, at what it Proves"
    yield Risk("AQL_PLAN", case, True, STATED, true, tested)


def rows() -> Iterator[Risk]:
    yield from _measured_rows()
    yield from _variables_rows()
    yield _timed_fixed("Constant rate", 22, MISSION, 1)
    yield _timed_fixed("Rising rate (Weibull shape 2)", 22, MISSION, 2)
    yield _timed_fixed("Rising rate (Weibull shape 2)", 220, MISSION / 10, 2)
    yield _timed_topped_up(100 * MISSION, TIMED)
    yield _timed_topped_up(100 * MISSION, TIMED_SEQUENTIAL)
    yield from _aql_rows()
