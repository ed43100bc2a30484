"""Reliability from the range of measured values, with no bell curve assumed.

The method is Hanson and Koopmans', and k is `hk_ext_z(n, 1, n, ...)` of R's cmstatr. With n values,
largest - k x range is a lower tolerance limit for every law whose distribution function F is
log-concave, as the normal, lognormal, Weibull, gamma and uniform laws are. For an upper limit the
same is asked of 1 - F, which a lognormal law does not meet. A lot with a few duds meets neither.

For k >= 1 the limit lies below both ends of the sample, and there the concave log F lies under the
straight line through those ends. So the worst law has a straight log F: it is that of the log of a
uniform value. With c = -ln(1 - reliability), the chance that the limit is too hopeful is then

    the integral from 0 to c of  n exp(-n t) (1 - exp(-(c - t)/k))^(n - 1)  dt.

Between the ends of the sample that argument fails, so k is never below 1, and values beyond a limit
count as failures. The number of values must be fixed beforehand.

    >>> round(range_k(10, 0.99, 0.95), 4)
    3.5727
"""

import math
from functools import cache, lru_cache

import numpy as np
from scipy import special

from xlrel.errors import InputError
from xlrel.stats import binomial, normal, tolerance
from xlrel.stats.normal import Values
from xlrel.stats.numeric import Array, complement

_DEEPEST = -math.log(1e-15)  # no sample proves that every item is within its limits


@cache
def _nodes() -> tuple[Array, Array]:
    points, weights = np.polynomial.legendre.leggauss(48)
    return (points + 1) / 2, weights / 2


def _risk_score(tested: int, depth: float, k: float) -> float:
    """The normal quantile of the integral above, where `depth` is c."""
    # The integrand is log-concave, so it falls at least as fast as it does at 0.
    fall = tested + (tested - 1) / (k * math.expm1(depth / k))
    end = min(depth, 40 / fall)
    points, weights = _nodes()
    t = end * points
    logs = (tested - 1) * np.log(-np.expm1((t - depth) / k)) - tested * t
    return float(special.ndtri(min(1.0, tested * end * np.exp(logs).dot(weights))))


@lru_cache(maxsize=4096)
def range_k(tested: int, reliability: float, confidence: float) -> float:
    """How many ranges a lower limit must lie below the largest of this many values.

    It is 1 from the size at which passes alone prove the reliability.
    """
    if tested < 2:
        raise InputError(f"tested is {tested}, but a range needs at least 2 values.")
    normal.check_not_tiny(reliability, confidence)
    if binomial.demonstrates(tested, 0, reliability, confidence):
        return 1.0
    depth, level = -math.log(complement(reliability)), tolerance.score(confidence)

    def excess(log_k: float) -> float:
        return -_risk_score(tested, depth, math.exp(log_k)) - level

    return math.exp(tolerance._root(excess, math.log(max(1.0, depth)), 3.0, 0.0, 60.0))


@lru_cache(maxsize=64)
def _share_beyond(tested: int, k: float, confidence: float) -> float:
    """The most that can lie beyond a limit which is k >= 1 ranges from the far end."""
    level, k = tolerance.score(confidence), min(k, 1e100)

    def excess(log_depth: float) -> float:
        return _risk_score(tested, math.exp(log_depth), k) + level

    found = tolerance._root(excess, math.log(k), 3.0, -40.0, math.log(_DEEPEST))
    return math.exp(-math.exp(found))


def _ends(values: Values, resolution: float) -> tuple[float, float]:
    """The least and the most that the items can have measured before the gauge rounded them."""
    if len(values) < 2:
        raise InputError(f"values holds too few numbers ({len(values)}). Give at least 2.")
    if not resolution and not normal.summary(values).sd:
        raise InputError(
            f"values are all {values[0]:.15g}, so their range is unknown. "
            "Give the gauge's resolution, or count them as passes with CP_PH."
        )
    return float(min(values)) - resolution / 2, float(max(values)) + resolution / 2


def factors(
    values: Values, lower: float | None, upper: float | None, resolution: float = 0.0
) -> list[float]:
    """For the lower and then the upper limit: its distance from the far end, in ranges."""
    normal.check_limits(lower, upper)
    least, most = _ends(values, resolution)
    distances = [] if lower is None else [most - lower]
    distances += [] if upper is None else [upper - least]
    return [distance / max(most - least, 1e-300) for distance in distances]


def lower_bound(
    values: Values,
    confidence: float,
    lower: float | None = None,
    upper: float | None = None,
    resolution: float = 0.0,
) -> float:
    """The share within the limits that the range proves: 1 less the share beyond each limit.

    Each end of the sample is moved outward by half of `resolution`, so give the limits as they are
    specified. Adding two shares, each at the full confidence, has no proof; the risk benchmark
    finds that it holds.

    >>> round(lower_bound([50.1, 49.6, 50.4, 50.0, 49.8], 0.9, lower=47), 3)
    0.975
    """
    shown, tested = factors(values, lower, upper, resolution), len(values)
    sides = [] if lower is None else [(lower + resolution / 2, None)]
    beyond = 0.0
    for k, side in zip(shown, [*sides, (None, (upper or 0.0) - resolution / 2)]):
        if k >= 1:
            beyond += _share_beyond(tested, k, confidence)
        else:
            beyond += 1 - binomial.lower_bound(tested, normal.outside(values, *side), confidence)
    return max(0.0, 1 - beyond)
