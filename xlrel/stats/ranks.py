"""Tests that samples come from one distribution, from the order of their values alone.

Both allow for tied readings, which every gauge gives. SciPy's Kolmogorov-Smirnov test does not,
and loading its other test takes longer than judging a whole register.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from xlrel.stats.numeric import Array

_EXACT_VALUES = 20_000

# Scholz and Stephens (1987), table 2: a level, then b0, b1 and b2 of its critical value.
_CRITICAL = np.array(
    [
        (0.25, 0.675, -0.245, -0.105),
        (0.1, 1.281, 0.25, -0.305),
        (0.05, 1.645, 0.678, -0.362),
        (0.025, 1.96, 1.149, -0.391),
        (0.01, 2.326, 1.822, -0.396),
        (0.005, 2.573, 2.364, -0.345),
        (0.001, 3.085, 3.615, -0.154),
    ]
)


def kolmogorov_smirnov(first: Array, second: Array) -> tuple[float, float, bool]:
    """The largest gap between two distribution functions, its p-value, and whether that is exact.

    The p-value is the share of the ways to deal the pooled values into two such samples that give
    as large a gap (Schroer and Trenkler, 1995). Beyond 20,000 values it is Kolmogorov's limit,
    which with ties is too high.
    """
    fewer, more = sorted((np.sort(first), np.sort(second)), key=len)
    size, total = len(fewer), len(fewer) + len(more)
    distinct = np.unique(np.concatenate((fewer, more)))
    own = np.searchsorted(fewer, distinct, "right")
    dealt = own + np.searchsorted(more, distinct, "right")
    gap = int(np.abs(own * total - dealt * size).max())
    statistic = gap / (size * len(more))
    if total > _EXACT_VALUES:
        limit = special.kolmogorov(statistic * math.sqrt(size * len(more) / total))
        return statistic, float(limit), False
    return statistic, _chance_of_gap(gap, size, total, set(dealt.tolist())), True


def _chance_of_gap(gap: int, size: int, total: int, run_ends: set[int]) -> float:
    """Deal the values in rising order, and look at the gap wherever a run of equal ones ends.

    `chances[i]` is the probability that the first sample holds i of the values dealt and no such
    gap has been seen. What leaves is added up, so a tiny p-value keeps its digits.
    """
    chances, wanted = np.zeros(size + 2), size - np.arange(size + 2.0)
    chances[0], low, high, reached = 1.0, 0, 0, 0.0
    for dealt in range(1, total + 1):
        moving = chances[low : high + 1] * wanted[low : high + 1] / (total - dealt + 1)
        chances[low : high + 1] -= moving
        chances[low + 1 : high + 2] += moving
        low, high = max(low, size - total + dealt), min(size, high + 1)
        if dealt in run_ends:
            while low <= high and dealt * size - low * total >= gap:
                reached, low = reached + chances[low], low + 1
            while low <= high and high * total - dealt * size >= gap:
                reached, chances[high], high = reached + chances[high], 0, high - 1
            if low > high:
                return 1.0
    return min(1.0, float(reached))


def anderson_darling(samples: Sequence[Array]) -> tuple[float, float]:
    """The standardised k-sample statistic with midranks, and its approximate p-value.

    It is equation 7 of Scholz and Stephens (1987), with the square multiplied out. A sample's count
    of values so far then enters only where it steps up, so the work does not grow with the lots.
    """
    lots, sizes = len(samples), np.array([len(sample) for sample in samples])
    total = int(sizes.sum())
    _, places, tied = np.unique(np.concatenate(samples), return_inverse=True, return_counts=True)
    midranks = np.cumsum(tied) - tied / 2
    weights = tied / total / (midranks * (total - midranks) - total * tied / 4)
    later = np.cumsum(weights[::-1])[::-1] - weights
    keys = np.repeat(np.arange(lots), sizes) * len(tied) + places
    steps, rises = np.unique(keys, return_counts=True)
    lot, place = np.divmod(steps, len(tied))
    before = np.cumsum(rises) - rises - (np.cumsum(sizes) - sizes)[lot]
    squares = rises * (later[place] * (2 * before + rises) + weights[place] * (before + rises / 4))
    raw = (total - 1) * (total * np.sum(squares / sizes[lot]) - weights @ midranks**2)
    statistic = float(raw - lots + 1) / math.sqrt(_variance(sizes))
    return statistic, _anderson_darling_tail(statistic, lots - 1)


def _variance(sizes: Array) -> float:
    """Equation 4 of Scholz and Stephens."""
    k, n, inverses = len(sizes), int(sizes.sum()), float(np.sum(1 / sizes))
    harmonic = np.cumsum(1 / np.arange(1, n))
    h = harmonic[-1]
    g = np.sum((h - harmonic[:-1]) / np.arange(n - 1, 1, -1))
    cubic = (4 * g - 6) * (k - 1) + (10 - 6 * g) * inverses
    square = (2 * g - 4) * k**2 + 8 * h * (k - 1) + (2 * g - 14 * h - 4) * inverses + 4 * g - 6
    linear = (6 * h + 2 * g - 2) * k**2 + (4 * h - 4 * g + 6) * k + (2 * h - 6) * inverses + 4 * h
    constant = (2 * h + 6) * k**2 - 4 * h * k
    return float((((cubic * n + square) * n + linear) * n + constant) / math.perm(n - 1, 3))


def _anderson_darling_tail(statistic: float, freedom: int) -> float:
    """A parabola through the table; outside it, a gamma law with the limit law's three moments."""
    levels = _CRITICAL[:, 0]
    critical = _CRITICAL[:, 1:] @ (1, freedom**-0.5, 1 / freedom)
    if critical[0] <= statistic <= critical[-1]:
        return math.exp(np.polyval(np.polyfit(critical, np.log(levels), 2), statistic))
    variance, third = 2 * (math.pi**2 / 3 - 3), 8 * (10 - math.pi**2)
    shape = 4 * freedom * variance**3 / third**2
    tail = special.gammaincc(shape, max(0.0, shape + statistic * math.sqrt(shape)))
    return float(max(levels[0], tail) if statistic < critical[0] else min(levels[-1], tail))
