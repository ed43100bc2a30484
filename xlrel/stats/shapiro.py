"""The Shapiro-Wilk test of normality, by Royston's approximations (1992, and AS R94 of 1995).

SciPy has the same test, but importing scipy.stats takes longer than judging a whole register, and
one call there costs as much as all else that a lot needs. The tests compare the two.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from xlrel.stats.numeric import Array

FEWEST, MOST = 3, 5000  # the sample sizes for which the approximations were fitted

# Polynomials, constant term first.
_END_WEIGHTS = (  # corrections to the last weight and the last but one, in 1 / sqrt(n)
    (0.0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056),
    (0.0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633),
)
_SMALL_SHIFT = (-2.273, 0.459)  # these three in n, for 4 to 11 values
_SMALL_MEAN = (0.5440, -0.39978, 0.025054, -0.0006714)
_SMALL_LOG_SD = (1.3822, -0.77857, 0.062767, -0.0020322)
_LARGE_MEAN = (-1.5861, -0.31082, -0.083751, 0.0038915)  # these two in log n, from 12 up
_LARGE_LOG_SD = (-0.4803, -0.082676, 0.0030302)


def _polynomial(terms: tuple[float, ...], x: float) -> float:
    return sum(term * x**power for power, term in enumerate(terms))


def normal_scores(count: int) -> Array:
    """Where the sorted values of a standard normal sample are expected to lie (Blom's rule)."""
    return special.ndtri((np.arange(1, count + 1) - 0.375) / (count + 0.25))


@lru_cache(maxsize=256)
def _weights(count: int) -> Array:
    scores = normal_scores(count)
    weights = scores / np.linalg.norm(scores)
    if count > 3:
        ends = 2 if count > 5 else 1
        for place in range(ends):
            weights[-1 - place] += _polynomial(_END_WEIGHTS[place], count**-0.5)
            weights[place] = -weights[-1 - place]
        inner = weights[ends:-ends]
        inner *= math.sqrt((1 - 2 * np.sum(weights[:ends] ** 2)) / inner.dot(inner))
    return weights


def p_value(standardised: Array, unseen: float = 0.0) -> float:
    """For 3 to 5,000 values that are sorted, and have mean 0 and sample standard deviation 1.

    W = (sum of weight x value)^2 / (sum of squares), and `unseen` is added to that sum of squares.
    """
    count = len(standardised)
    fit = float(_weights(count).dot(standardised)) ** 2 / (count - 1 + unseen)
    if fit >= 1:
        return 1.0
    if count == 3:  # exact
        return max(0.0, 6 / math.pi * math.asin(math.sqrt(fit)) - 2)
    misfit = math.log1p(-fit)
    if count <= 11:
        misfit = -math.log(_polynomial(_SMALL_SHIFT, count) - misfit)
        mean, log_sd = _polynomial(_SMALL_MEAN, count), _polynomial(_SMALL_LOG_SD, count)
    else:
        size = math.log(count)
        mean, log_sd = _polynomial(_LARGE_MEAN, size), _polynomial(_LARGE_LOG_SD, size)
    return float(special.ndtr((mean - misfit) / math.exp(log_sd)))
