"""Measured by range, a Ppk contract, and a coarse gauge.

Every lot just misses, and the verdicts come from the register's own `judge`.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats

from benchmarks.risks import Risk
from benchmarks.risks.measured import CONFIDENCE, STATED, Population, _of, _with_duds
from xlrel import call
from xlrel._schema import methods
from xlrel.register._release.contracts import read_contract
from xlrel.register.lots import judge
from xlrel.register.model import CLASSICAL, MEASURED, MEASURED_SEQUENTIAL, Lot, Settings
from xlrel.stats.homogeneity import Evidence
from xlrel.stats.numeric import Array, crossing
from xlrel.stats.verdicts import ACCEPT

RUNS, BY_RANGE = 4_000, "Measured by range"
_WORST = stats.weibull_max(1)  # the log of a uniform value


def _accepts(lot: Population, values: list[float], method: str, **facts: Any) -> bool:
    limits: dict[str, Any] = {"lower_limit": lot.lower, "upper_limit": lot.upper} | facts
    listed = Lot("", lot.required, CONFIDENCE, method, evidence=Evidence(values=values), **limits)
    listed.test = "Strength"  # in a named test, a value is an item
    return judge(listed, Settings()).judgement.verdict == ACCEPT


def _share(lot: Population, samples: Array, method: str, **facts: Any) -> float:
    return float(np.mean([_accepts(lot, values, method, **facts) for values in samples.tolist()]))


def _by_range() -> Iterator[Risk]:
    lognormal = stats.lognorm(1.5)
    long_above = Population(_of(lognormal, 0.99).draw, 0.99, -1e9, lognormal.isf(0.01))
    for case, lot, size, holds in (
        ("Normal", _of(stats.norm(), 0.99), 10, True),
        ("Skewed towards the limit (Gumbel)", _of(stats.gumbel_l(), 0.99), 10, True),
        ("The worst law that it allows", _of(_WORST, 0.99), 10, True),
        ("The worst law that it allows", _of(_WORST, 0.9), 10, True),
        (
            "Long tails (Laplace), centred between two limits",
            _of(stats.laplace(), 0.9, 0.5),
            10,
            True,
        ),
        ("Heavy tails (t, 3 degrees)", _of(stats.t(3), 0.99), 10, False),
        ("Lognormal, with its long tail towards the limit", long_above, 10, False),
        ("Contaminated: the failures are duds", _with_duds(0.9), 10, False),
        ("Contaminated: the failures are duds", _with_duds(0.99), 10, False),
    ):
        true = _share(lot, lot.draw((RUNS, size)), BY_RANGE)
        case = f"{case}; {size} values at {lot.required:.0%}"
        yield Risk(BY_RANGE, case, holds, STATED, true, size, RUNS)
    lot, runs = _of(_WORST, 0.99), RUNS // 4
    looks = range(5, 41, 5)
    ends = [
        next((size for size in looks if _accepts(lot, values[:size], BY_RANGE)), 0)
        for values in lot.draw((runs, looks[-1])).tolist()
    ]
    true, items = float(np.mean(np.array(ends) > 0)), np.mean([end or looks[-1] for end in ends])
    case = "The worst law that it allows, at 99%; topped up by 5 values at a time, to 40"
    yield Risk(BY_RANGE, case, False, STATED, true, float(items), runs)
    lot = _of(_WORST, 0.9)
    samples = lot.draw((RUNS, 22)).tolist()
    passes = [any(_accepts(lot, all_22[:n], BY_RANGE) for n in (10, 22)) for all_22 in samples]
    true = float(np.mean(passes))
    case = "The worst law that it allows, at 90%; 10 values, and if they fall short, 22"
    yield Risk(BY_RANGE, case, False, STATED, true, None, RUNS)


def _ppk() -> Iterator[Risk]:
    """The contract states no confidence, so only its printed bound is held to one."""
    goal, size = 1.33, 30
    terms = {"contract": read_contract(f"Ppk {goal}")}
    for true_ppk in (goal, 1.0):
        lot = Population(_of(stats.norm(), 0.9).draw, 0.0, -3 * true_ppk)
        true = _share(lot, lot.draw((RUNS, size)), methods.CONTRACT.name, **terms)
        case = f"Ppk {goal} read as proof of {goal}; a normal process at {true_ppk:g}"
        yield Risk("Contract, Ppk", case, False, STATED, true, size, RUNS)
    # The bound rises with the sample's own Ppk, so one sample gives the critical figure.
    sample = stats.zscore(np.arange(size), ddof=1)[:, None].tolist()
    critical = crossing(lambda k: call("PPK", sample, -k, None, CONFIDENCE) >= goal, 0, 9)
    true = stats.nct.sf(critical * math.sqrt(size), size - 1, 3 * goal * math.sqrt(size))
    case = f"A normal process at {goal}, whose bound is higher"
    yield Risk("PPK with a confidence", case, True, STATED, round(true, 7), size)
    lot = _of(stats.gumbel_l(), stats.norm.cdf(3 * goal))
    values = lot.draw((RUNS, size))
    true = float(np.mean((values.mean(axis=1) - lot.lower) / values.std(axis=1, ddof=1) > critical))
    case = f"Skewed (Gumbel), with as many items outside as a normal process at {goal}"
    yield Risk("PPK with a confidence", case, False, STATED, true, size, RUNS)


def _coarse(method: str, lot: Population, size: int, step: float, told: bool) -> Risk:
    """The limit lies on a step of the gauge, which favours a value that is just beyond it."""
    rounded = lot.lower + step * np.round((lot.draw((RUNS, size)) - lot.lower) / step)
    true = _share(lot, rounded, method, resolution=step if told else None)
    case = f"A gauge step of {step:g} sd, {'with' if told else 'with no'} Resolution; "
    case += f"{size} values at {lot.required:.0%}"
    return Risk(method, case, told, STATED, true, size, RUNS)


def _resolution() -> Iterator[Risk]:
    for told in (False, True):
        for step in (0.25, 1):
            yield _coarse(CLASSICAL, _of(stats.norm(), 0.9), 22, step, told)
        yield _coarse(BY_RANGE, _of(_WORST, 0.99), 10, 1, told)
    for step in (0.25, 1):
        yield _coarse(MEASURED, _of(stats.norm(), 0.99), 10, step, True)
    yield _coarse(MEASURED_SEQUENTIAL, _of(stats.norm(), 0.99), 5, 0.5, True)


def rows() -> Iterator[Risk]:
    for topic in (_by_range, _ppk, _resolution):
        yield from topic()
