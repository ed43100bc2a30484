"""Exact normal tolerance factors, and the law of a sample's margin that they come from.

A *margin* is the distance from the mean to a limit, in standard deviations. A normal lot with true
margin z has the share Phi(z) inside that limit. A sample of n shows the margin
K = (z + Z/sqrt(n))/S, where Z is standard normal and (n - 1) S^2 is chi-square. So sqrt(n) K is
noncentral t (Johnson and Welch, 1940), and

    P(K <= k) = E[Phi(sqrt(n) (k S - z))].

SciPy's noncentral t gives NaN in tails that ordinary margins reach, so this mean is taken here by
the trapezoid rule in log S. Its terms are all positive, and so a small tail keeps its relative
accuracy; the tests compare it with mpmath down to 1e-12.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from xlrel.stats.numeric import Array, complement

WIDEST_MARGIN = 9.0  # beyond it the share outside the limit is lost in a float's rounding


@lru_cache(maxsize=2048)
def _spreads(tested: int, widest: float = WIDEST_MARGIN) -> tuple[Array, Array]:
    """Values of S and their weights, close enough together for any true margin up to `widest`."""
    freedom = tested - 1
    reach = 11 / math.sqrt(2 * freedom)
    step = 0.7 / (widest * math.sqrt(tested) + 4)
    logs = np.arange(-reach - 55 / freedom, min(reach, 2.6), step)
    weights = np.exp(freedom * (logs - np.expm1(2 * logs) / 2))
    kept = weights > 1e-25
    return np.exp(logs[kept]), weights[kept] / weights.sum()


def chance(tested: int, shown: float, true: float, above: bool) -> float:
    """P(a sample shows a margin above `shown`, or else below it), when the lot's is `true`."""
    size = abs(true)
    spreads, weights = _spreads(tested, 3.0 if size < 3 else 5.0 if size < 5 else WIDEST_MARGIN)
    scale = math.sqrt(tested) * (-1 if above else 1)
    return float(special.ndtr(spreads * (scale * shown) - scale * true).dot(weights))


def chances_above(tested: int, shown: Array, true: float) -> Array:
    """`chance` of lying above each of these margins."""
    spreads, weights = _spreads(tested)
    return special.ndtr(math.sqrt(tested) * (true - np.outer(shown, spreads))).dot(weights)


def score(probability: float) -> float:
    """The normal quantile, taking a probability near 1 at its decimal value."""
    if probability > 0.5:
        return -float(special.ndtri(complement(probability) or 1 - probability))
    return float(special.ndtri(probability))


def _score_below(tested: int, shown: float, true: float, near: float) -> float:
    """The normal quantile of P(K <= shown), from the tail that is small at the score `near`."""
    tail = float(special.ndtri(min(1.0, chance(tested, shown, true, above=near > 0))))
    return -tail if near > 0 else tail


def _root(
    rising: Callable[[float], float], start: float, slope: float, low: float, high: float
) -> float:
    """Where a nearly straight, rising function is 0: secant steps, kept within a bracket.

    The answer is `low` or `high` when the root lies beyond it. scipy.optimize would cost more to
    import than a whole register takes to judge.
    """
    untried = {low, high}
    here = min(high, max(low, start))
    value = rising(here)
    for _ in range(200):
        untried.discard(here)
        low, high = (here, high) if value < 0 else (low, here)
        ahead = here - value / slope
        if abs(ahead - here) < 1e-9 or high - low < 1e-13:
            return min(high, max(low, ahead))
        if not low < ahead < high:
            end = high if value < 0 else low
            ahead = end if end in untried else (low + high) / 2
        found = rising(ahead)
        secant = (found - value) / (ahead - here)
        here, value, slope = ahead, found, secant if 0 < secant < math.inf else slope
    return here


def _error(tested: int, margin: float) -> float:
    """Roughly the standard error of a sample's margin."""
    return math.hypot(1 / math.sqrt(tested), margin / math.sqrt(2 * tested - 2))


def rough_margin(tested: int, shown: float, level: float) -> float:
    """`proven_margin` if K were normal: a starting point for searches."""
    return shown * (1 - 0.27 / (tested - 1)) - level * _error(tested, shown)


def proven_margin(tested: int, shown: float, level: float) -> float:
    """The bound on the true margin, at the confidence whose normal quantile is `level`.

    A negative `level` gives the upper bound.
    """
    shown = min(1e150, max(-1e150, shown))
    return _root(
        lambda true: level - _score_below(tested, shown, true, level),
        rough_margin(tested, shown, level),
        1 / _error(tested, shown),
        -WIDEST_MARGIN,
        WIDEST_MARGIN,
    )


@lru_cache(maxsize=16384)
def one_sided(tested: int, reliability: float, confidence: float) -> float:
    """The margin that a sample must show: the `confidence` quantile of K at `reliability`.

    That is t / sqrt(n), for the quantile t of the noncentral t law with n - 1 degrees of freedom
    and the noncentrality sqrt(n) Phi^-1(reliability).
    """
    return quantile(tested, score(reliability), score(confidence))


def quantile(tested: int, true: float, level: float) -> float:
    """The margin that samples stay below with the chance whose normal quantile is `level`."""
    error = _error(tested, true)
    start = true + level * error
    found = _root(  # in asinh(k), as the factors of two values run into the millions
        lambda x: _score_below(tested, math.sinh(x), true, level) - level,
        math.asinh(start),
        math.hypot(1, start) / error,
        -60.0,
        60.0,
    )
    return math.sinh(found)


def two_sided(tested: int, reliability: float, confidence: float) -> float:
    """The k for which mean +- k sd holds the share `reliability` with this confidence.

    With r(c) the half-width that holds that share around a centre c, the confidence is
    E[P(k S > r(Z / sqrt(n)))] (Odeh and Owen, 1980), taken by the trapezoid rule in Z.
    """
    offsets = np.arange(0.025, 10, 0.05)
    weights = np.exp(-(offsets**2) / 2)
    weights /= weights.sum()
    widths = _half_widths(offsets / math.sqrt(tested), reliability)
    freedom, level = tested - 1, score(confidence)
    tail, sign = (special.chdtr, -1) if level > 0 else (special.chdtrc, 1)

    def excess(log_factor: float) -> float:
        share = tail(freedom, freedom * (widths / math.exp(log_factor)) ** 2).dot(weights)
        return sign * float(special.ndtri(min(1.0, share))) - level

    slope = math.sqrt(2 * freedom)
    centre = math.log(widths.dot(weights))
    return math.exp(_root(excess, centre + level / slope, slope, centre - 60, centre + 60))


def _half_widths(centres: Array, share: float) -> Array:
    """For each centre, the half-width that holds this share of a standard normal, by bisection."""
    low, high, outside = np.zeros_like(centres), centres + WIDEST_MARGIN, complement(share)
    for _ in range(60):
        middle = (low + high) / 2
        short = special.ndtr(centres - middle) + special.ndtr(-centres - middle) > outside
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return high
