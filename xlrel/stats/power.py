"""How often a pooling test would notice a difference that matters in the smallest lot."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from xlrel.stats.counts import Counts
from xlrel.stats.numeric import Array

RATE_STEP = 0.10
HAZARD_FACTOR = 3.0
_STEPS = 256  # of the grid of surprises
_WAVES = np.exp(-2j * np.pi / _STEPS * np.outer(np.arange(_STEPS), np.arange(_STEPS // 2 + 1)))


def of_means(sizes: list[int], alpha: float) -> float:
    """The power of the test of means when the smallest lot is shifted by one sd.

    With m of N normal values in that lot, the statistic is noncentral F with the noncentrality m (N
    - m) / N.

    >>> round(of_means([17, 17], 0.05), 2)
    0.81
    """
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
    settles clear cases. Near 50%, where small counts make it unreliable, the law of the
    exact test is worked out on a grid.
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
    few = len(exposure) <= 100 and expected < min(300, 40 * len(exposure))
    sure = rough > 0.9 and exposure[0] * rates[0] > 5  # a lot may else show no failure at all
    if few and not sure and rough > (0.38 if freedom < 10 else 0.15):
        return _gridded(exposure, rates, timed, alpha)
    return rough


def _gridded(exposure: Array, rates: Array, timed: bool, alpha: float) -> float:
    """The chance, at these rates, of an outcome whose p-value given its total is at most alpha.

    With each lot's surprises (see `counts`) rounded to a grid, the joint law of total failures and
    total surprise is a convolution, found by Fourier transforms. Among lots that are alike it gives
    the outcomes that the test rejects, and at `rates` it gives their chance.
    """
    pooled = np.dot(exposure, rates) / exposure.sum()
    largest = np.max(exposure * np.maximum(rates, pooled))
    count = np.arange(int(largest + 4 * largest**0.5 + 4))
    laws = [_chances(exposure, r, count, timed) for r in (np.full(len(rates), pooled), rates)]
    surprises = -np.log((laws[0] + 1e-300) / laws[0].max(axis=1, keepdims=True))
    # Both sums wrap around, so each axis must hold all but a negligible share of both laws.
    span = 4 + max(_far_above(law, surprises) for law in laws)
    totals = 3 + int(max(_far_above(law, count) for law in laws))
    along = _WAVES[np.rint(np.minimum(surprises / span, 0.99) * _STEPS).astype(int)]
    across = np.exp(-2j * np.pi / totals * np.outer(np.arange(totals), count))
    alike, unlike = (
        np.fft.irfft2(math.prod(map(np.matmul, across * law[:, None, :], along))) for law in laws
    )
    tails = np.cumsum(alike[:, ::-1], axis=1)[:, ::-1]
    return float(np.clip(unlike[tails <= alpha * tails[:, :1]].sum(), 0, 1))


def _far_above(chances: Array, values: Array) -> float:
    """Five standard deviations above the mean of the lots' sum."""
    means = (chances * values).sum(axis=1, keepdims=True)
    return float(means.sum() + 5 * np.sqrt((chances * (values - means) ** 2).sum()))


def _chances(exposure: Array, rates: Array, count: Array, timed: bool) -> Array:
    """Poisson or binomial probabilities: a row for each lot and a column for each count."""
    size, rate = exposure[:, None], rates[:, None]
    if timed:
        return np.exp(special.xlogy(count, size * rate) - size * rate - special.gammaln(count + 1))
    passed = np.maximum(size - count, 0)
    ways = -np.log1p(size) - special.betaln(passed + 1, count + 1)
    logs = ways + special.xlogy(count, rate) + special.xlog1py(passed, -rate)
    return np.where(count > size, 0, np.exp(logs))
