"""How often a storage life is claimed beyond the age at which reliability falls to 90%."""

import itertools
from collections.abc import Iterator

import numpy as np
from scipy import stats

from benchmarks.life_coverage import Study
from benchmarks.risks import Risk
from xlrel.stats.storage import Ageing

STATED, RUNS = 0.1, 1000


def _with_curve() -> Iterator[Risk]:
    for study, case in (
        (Study((3, 7, 12), (60,) * 3, 9, 2), "60 tests at ages 3, 7 and 12; life 9, shape 2"),
        (
            Study((2, 5, 8), (22,) * 3, 7.99, 8),
            "22 tests at ages 2, 5 and 8; life just under 8, shape 8",
        ),
    ):
        missed = 1 - study.coverage(RUNS)
        yield Risk("LIFE_LIMIT", case, True, STATED, missed, sum(study.tested), RUNS)
    flat = Study((2, 5, 8), (22,) * 3, 1, 0)
    claimed = sum(
        stats.binom.pmf(failures, 22, 0.1).prod()
        for failures in itertools.product(range(4), range(7), range(12))  # the rest are negligible
        if flat.limit(failures) > 0
    )
    case = "22 tests at ages 2, 5 and 8; a product at 90% from the start, which does not age"
    yield Risk("LIFE_LIMIT", case, True, STATED, claimed, sum(flat.tested))
    sudden, runs = Study((2, 5, 8), (100,) * 3, 9, 1), RUNS // 4
    missed = 1 - sudden.coverage(runs, np.array([0.002, 0.005, 0.008]))
    case = "Slow ageing up to the oldest test at 8, then a new kind of failure at 9"
    yield Risk("LIFE_LIMIT", case, False, STATED, missed, sum(sudden.tested), runs)


def _claims(tested: tuple[int, ...], fails: tuple[float, ...]) -> float:
    """The exact chance of proving any of the ages 1, 2 and 3."""
    return sum(
        stats.binom.pmf(failures, tested, fails).prod()
        for failures in itertools.product(range(7), repeat=3)  # more than 6 prove nothing here
        if Ageing((1, 2, 3), tested, failures).limit_without_curve(0.9, 1 - STATED)
    )


def _without_curve() -> Iterator[Risk]:
    path, tested = "LIFE_LIMIT without a curve", (14, 16, 22)
    case = "Three ages, each with just enough tests; all at 90%"
    yield Risk(path, case, True, STATED, _claims(tested, (0.1, 0.1, 0.1)), sum(tested))
    case = "The two older lots were made better (99%) than the youngest (90%)"
    yield Risk(path, case, False, STATED, _claims(tested, (0.1, 0.01, 0.01)), sum(tested))


def rows() -> Iterator[Risk]:
    yield from _with_curve()
    yield from _without_curve()
