"""Each lot's results as one estimate with a 95% interval, for a chart."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlrel.stats import binomial
from xlrel.stats.homogeneity import Evidence

_SIDE = 0.975


@dataclass(frozen=True)
class Summary:
    lot: str
    results: int
    estimate: float
    low: float | None
    high: float | None
    measure: str


def _measured(name: str, lot: Evidence) -> Summary:
    count, mean = len(lot.values), math.fsum(lot.values) / len(lot.values)
    if count == 1:
        return Summary(name, count, mean, None, None, "Mean value")
    reach = special.stdtrit(count - 1, _SIDE) * np.std(lot.values, ddof=1) / math.sqrt(count)
    return Summary(name, count, mean, mean - reach, mean + reach, "Mean value")


def _counted(name: str, lot: Evidence) -> Summary:
    low = binomial.lower_bound(lot.tested, lot.failures, _SIDE)
    high = binomial.upper_bound(lot.tested, lot.failures, _SIDE)
    share = (lot.tested - lot.failures) / lot.tested
    return Summary(name, lot.tested, share, low, high, "Share that passed")


def _timed(name: str, lot: Evidence) -> Summary:
    failures, scale = lot.timed_failures, 1000 / lot.hours
    low = float(special.gammaincinv(failures, 1 - _SIDE)) * scale if failures else 0.0
    high = float(special.gammaincinv(failures + 1, _SIDE)) * scale
    return Summary(name, failures, failures * scale, low, high, "Failures in 1000 hours")


def summarise(lots: Mapping[str, Evidence]) -> list[Summary]:
    """On one scale: measurements if any lot has them, else pass/fail results, else lifetimes."""
    for kind, summary in (("measured", _measured), ("passfail", _counted), ("lifetime", _timed)):
        if found := [summary(name, lot) for name, lot in lots.items() if kind in lot.kinds]:
            return found
    return []
