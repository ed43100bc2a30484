"""Ppk: the distance from the mean to the nearer limit, in three sample standard deviations."""

import math

import numpy as np
from scipy import special

from xlrel.stats import normal, tolerance
from xlrel.stats.normal import Values
from xlrel.stats.numeric import crossing


def ppk(
    values: Values,
    lower: float | None = None,
    upper: float | None = None,
    confidence: float | None = None,
) -> float:
    """min(mean - lower, upper - mean) / (3 sd), or with a confidence its lower bound.

    The bound assumes normal values. 3 Ppk sqrt(n) is noncentral t for one limit (see `tolerance`),
    so the bound is exact. For two it is the smaller of the two bounds, which is too high only if
    the one for the truly nearer limit is.

    >>> five = [50.1, 49.6, 50.4, 50.0, 49.8]
    >>> round(ppk(five, 48, 53), 2), round(ppk(five, 48, 53, 0.9), 2)
    (2.18, 1.1)
    """
    shown = normal.margins(values, lower, upper)[0]
    if confidence is None:
        return shown / 3
    level = tolerance.score(confidence)
    proven = tolerance.proven_margin(len(values), shown, level)
    if abs(proven) >= tolerance.WIDEST_MARGIN:
        sign = math.copysign(1, shown)
        proven = sign * _wide_margin(len(values), abs(shown), sign * level)
    return proven / 3


def _wide_margin(tested: int, shown: float, level: float) -> float:
    """`tolerance.proven_margin` beyond its widest, where the mean over Z is the smoother one.

    P(K > k) = E[P(chi-square < (n - 1) ((z + Z / sqrt(n)) / k)^2)], by Gauss-Hermite.
    """
    points, weights = np.polynomial.hermite_e.hermegauss(40)
    offsets, weights = points / math.sqrt(tested), weights / weights.sum()
    tail, sign = (special.chdtr, 1) if level > 0 else (special.chdtrc, -1)
    allowed = special.ndtr(-abs(level))

    def too_high(true: float) -> bool:
        chance = tail(tested - 1, (tested - 1) * ((true + offsets) / shown) ** 2).dot(weights)
        return bool(sign * (chance - allowed) > 0)

    return crossing(too_high, tolerance.WIDEST_MARGIN, 10 * shown + 20)
