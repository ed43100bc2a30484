"""How often a pooling test would notice a difference that matters in the smallest lot."""

from functools import lru_cache

import numpy as np
from scipy import special

from xlrel.stats.counts import Counts
from xlrel.stats.numeric import Array

RATE_STEP = 0.10
HAZARD_FACTOR = 3.0
_DRAWS = 4000


def of_means(sizes: list[int], alpha: float) -> float:
    """The power of the test of means when the smallest lot is shifted by one sd (noncentral F)."""
    total, lots, smallest = sum(sizes), len(sizes), min(sizes)
    if total == lots:
        return 0.0
    critical = special.fdtri(lots - 1, total - lots, 1 - alpha)
    shift = smallest * (total - smallest) / total
    missed = special.ncfdtr(lots - 1, total - lots, shift, critical)
    return 1.0 if np.isnan(missed) else float(1 - missed)


def of_counts(counts: Counts, alpha: float, step: float = RATE_STEP) -> float:
    """The power of the exact test when the smallest lot fails more often than the pooled rate.

    Its failure rate is `step` higher, or its failures per hour tripled. A noncentral chi-square
    settles clear cases. Near 50%, where small counts make it unreliable, the exact test is
    simulated from a fixed seed.
    """
    return _of_counts(counts.exposure, counts.rate, counts.timed, alpha, step)


@lru_cache(maxsize=4096)
def _of_counts(
    exposures: tuple[float, ...], rate: float, timed: bool, alpha: float, step: float
) -> float:
    exposure = np.array(exposures, float)
    rates = np.full(len(exposure), rate)
    rates[0] = rate * HAZARD_FACTOR if timed else min(1.0, rate + step)
    if rates[0] == rate:
        return 0.0
    pooled = np.dot(exposure, rates) / exposure.sum()
    distance = special.kl_div(rates, pooled)
    if not timed:
        distance += special.kl_div(1 - rates, 1 - pooled)
    freedom, shift = len(exposure) - 1, 2 * np.dot(exposure, distance)
    rough = float(1 - special.chndtr(special.chdtri(freedom, alpha), freedom, min(shift, 1e6)))
    expected = np.dot(exposure, rates)
    few = len(exposure) <= 100 and expected < 1000 and (timed or exposure.sum() < 10**9)
    if few and (0.38 if freedom < 10 else 0.15) < rough < 0.9:
        return _simulated(exposure, rates, timed, alpha)
    return rough


def _simulated(exposure: Array, rates: Array, timed: bool, alpha: float) -> float:
    random = np.random.default_rng(1)
    shape = (_DRAWS, len(exposure))
    if timed:
        tables = random.poisson(exposure * rates, shape)
    else:
        tables = random.binomial(exposure.astype(np.int64), rates, shape)
    totals, surprises = tables.sum(axis=1), _surprises(exposure, tables, timed)
    # Neighbouring totals have all but the same power, so a spread of them stands for the rest.
    seen, times = np.unique(np.sort(totals)[_DRAWS // 80 :: _DRAWS // 40], return_counts=True)
    rejected = [
        np.mean(surprises[totals == total] > _critical(tuple(exposure), int(total), timed, alpha))
        for total in seen
    ]
    return float(np.average(rejected, weights=times))


def _surprises(exposure: Array, tables: Array, timed: bool) -> Array:
    """Minus the log probability of each table, up to a constant for each total."""
    count = np.arange(tables.max() + 1.0)[:, None]
    if timed:
        own = special.gammaln(count + 1) - count * np.log(exposure)
    else:
        own = special.gammaln(count + 1) + special.gammaln(np.maximum(exposure - count, 0) + 1)
    return own[tables, np.arange(len(exposure))].sum(axis=1)


@lru_cache(maxsize=4096)
def _critical(exposures: tuple[float, ...], total: int, timed: bool, alpha: float) -> float:
    """The surprise beyond which a table with this many failures is rejected."""
    exposure, random = np.array(exposures), np.random.default_rng(total)
    if timed:
        tables = random.multinomial(total, exposure / exposure.sum(), _DRAWS // 2)
    else:
        sparse = exposure.sum() < 10**4 and total < 8 * len(exposure)
        tables = random.multivariate_hypergeometric(
            exposure.astype(np.int64), total, _DRAWS // 2, method="count" if sparse else "marginals"
        )
    surprises = _surprises(exposure, tables, timed)
    return float(np.quantile(surprises, 1 - alpha, method="higher")) + 1e-6
