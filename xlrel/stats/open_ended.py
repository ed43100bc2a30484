"""Acceptance points that hold the consumer's risk when testing goes on until the lot passes.

Take a lot at exactly the required reliability R, and let the risk be 1 - confidence. Accepting
after n(0) tests without a failure spends R^n(0) of that risk. Each later point n(f) is the first
one after n(f-1) that spends at most 1/(f+1) of what is left. Some risk is therefore always left,
and the chance of ever being accepted stays below the risk, however long testing goes on.

The only runs that stop at n(f) had exactly f failures at n(f-1) and none since. So it is enough
to carry the failure counts of the undecided runs from one point to the next.
"""

import math
from decimal import Decimal, localcontext
from functools import lru_cache

import numpy as np

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats import binomial
from xlrel.stats.numeric import Array, complement, too_many_tests

MOST_FAILURES = 10_000
_NEGLIGIBLE = 1e-60  # the least that a point can be allowed to spend is about 1e-39


def _failure_chances(tested: int, reliability: float) -> tuple[int, Array]:
    """The fewest plausible failures, and the binomial chances from there up to `MOST_FAILURES`."""
    failing = complement(reliability)
    mean = tested * failing
    reach = 17 * math.sqrt(mean * reliability) + 50
    fewest = max(0, int(mean - reach))
    if fewest > MOST_FAILURES:
        return fewest, np.zeros(1)
    counts = np.arange(fewest, min(tested, int(mean + reach)), dtype=float)
    ratios = (tested - counts) / (counts + 1) * (failing / reliability)
    logs = np.concatenate(([0.0], np.cumsum(np.log(ratios))))
    chances = np.exp(logs - logs.max())
    return fewest, chances / chances.sum()


class _Points:
    """The points found so far. `_undecided[i]` is the chance of `_fewest + i` failures."""

    def __init__(self, reliability: float, confidence: float, first: int) -> None:
        self._reliability = reliability
        self._found = [first]
        self._fewest, self._undecided = _failure_chances(first, reliability)
        with localcontext(prec=80):  # in decimal, so that an exact tie leaves exactly nothing
            spent = Decimal(f"{reliability:.15g}") ** first
            self._unspent = float(1 - Decimal(f"{confidence:.15g}") - spent)

    def at(self, failures: int) -> int:
        if failures and self._unspent <= 0:
            raise InputError(
                f"accepting after {self._found[0]:,} tests without a failure spends all of the "
                "risk, so none is left for a failure. Set first to a larger number."
            )
        while len(self._found) <= failures:
            self._extend()
        return self._found[failures]

    def _extend(self) -> None:
        failures = len(self._found)
        decided = max(0, failures - self._fewest)
        undecided = self._undecided[decided:]
        undecided = undecided[: 1 + np.flatnonzero(undecided > _NEGLIGIBLE).max(initial=0)]
        fewest = self._fewest + decided
        chance = float(undecided[0]) if fewest == failures and len(undecided) else 0.0
        allowed = self._unspent / (failures + 1)
        per_pass = math.log1p(-complement(self._reliability))
        passes = 1
        if chance > allowed:  # the margin lets an exact tie pass
            passes = max(1, math.ceil((math.log(allowed / chance) + 1e-12) / per_pass))
        if self._found[-1] + passes > limits.COUNT:
            raise too_many_tests()
        added, chances = _failure_chances(passes, self._reliability)
        self._found.append(self._found[-1] + passes)
        self._unspent -= chance * math.exp(passes * per_pass)
        self._fewest = fewest + added
        self._undecided = np.convolve(undecided, chances) if len(undecided) else undecided


_points = lru_cache(maxsize=256)(_Points)
_critical_size = lru_cache(maxsize=256)(binomial.critical_size)


def accept_at(
    reliability: float, confidence: float, failures: int = 0, first: int | None = None
) -> int:
    """The number of tests, failed ones included, at which this many failures are accepted.

    `first` is the point for no failures. A later one than the least leaves more risk for the rest.

    >>> [accept_at(0.9, 0.9, failures) for failures in range(4)]
    [22, 77, 106, 131]
    """
    least = _critical_size(reliability, confidence)
    if first is not None and first < least:
        raise InputError(
            f"first is {first}, too few to show {reliability:.15g} even without a failure. "
            f"Type at least {least:,}, or leave it blank."
        )
    if failures > MOST_FAILURES:
        raise InputError(
            f"failures is {failures:,}, beyond the limit of {MOST_FAILURES:,}. "
            "Fix the number of tests beforehand, and use NCRIT."
        )
    return _points(reliability, confidence, first or least).at(failures)
