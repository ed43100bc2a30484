"""Repeated, forced and lengthened tests, under a Weibull life with a known shape."""

import math

from xlrel.errors import InputError
from xlrel.stats import binomial
from xlrel.stats.numeric import too_many_tests


def worth(lives: float, shape: float) -> float:
    """lives^shape: the ordinary trials that one survived test of this many lives stands for.

    A Weibull item that lasts one life with the chance R lasts t lives with R^(t^shape).

    >>> worth(3, 2)
    9
    """
    if not abs(shape * math.log(lives)) < 230:
        raise InputError(
            f"a duration of {lives:g} lives with a shape of {shape:g} is too extreme. "
            "Check the duration and the shape."
        )
    return lives**shape


def critical_size(
    reliability: float, confidence: float, duration: float, shape: float, failures: int
) -> int:
    """`binomial.critical_size` at the reliability R^(duration^shape). The shape must be known.

    >>> critical_size(0.9, 0.9, duration=2, shape=1, failures=0)
    11
    """
    survives = reliability ** worth(duration, shape)
    if survives > 1 - 1e-14:
        raise too_many_tests()
    return binomial.critical_size(max(survives, 1e-300), confidence, failures)
