"""Repeated, forced and lengthened tests, under a Weibull life with a known shape."""

import math

from xlrel.errors import InputError
from xlrel.stats import binomial
from xlrel.stats.numeric import too_many_tests


def worth(lives: float, shape: float) -> float:
    """How many ordinary trials one survived test of this many lives stands for."""
    if not abs(shape * math.log(lives)) < 230:
        raise InputError(
            f"a duration of {lives:g} lives with a shape of {shape:g} is too extreme. "
            "Check the duration and the shape."
        )
    return lives**shape


def critical_size(
    reliability: float, confidence: float, duration: float, shape: float, failures: int
) -> int:
    survives = reliability ** worth(duration, shape)
    if survives > 1 - 1e-14:
        raise too_many_tests()
    return binomial.critical_size(max(survives, 1e-300), confidence, failures)
