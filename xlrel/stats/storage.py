"""Storage life, from items that were each tested once at a known age.

Under a Weibull life, the *level* ln(-ln reliability) is a straight line in ln(age). The log
likelihood is concave in that line's height and slope, so every search here has one answer.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import scipy
from scipy import special

from xlrel.errors import InputError
from xlrel.stats import binomial
from xlrel.stats.numeric import Array, Deadline

_STEEPEST = 1e4  # across the tested ages: as good as a step
_FARTHEST = 40.0  # in ln(age), either side of the tested ages


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a rising function passes 0, or the nearer end if it does not."""
    if rising(low) >= 0:
        return low
    if rising(high) <= 0:
        return high
    return scipy.optimize.brentq(rising, low, high, xtol=1e-11, maxiter=300)


class Ageing:
    def __init__(
        self, ages: Sequence[float], tested: Sequence[int], failures: Sequence[int]
    ) -> None:
        distinct, which = np.unique(ages, return_inverse=True)
        trials, failed = np.bincount(which, tested), np.bincount(which, failures)
        if not trials.any():
            raise InputError("tested is 0 at every age. Give at least one test.")
        self.ages, self._tested, self._failures = (
            v[trials > 0] for v in (distinct, trials, failed)
        )
        aged = self.ages > 0  # a pass at age 0 says nothing about a curve that starts at 1
        self._logs = np.log(self.ages[aged])
        self._failed, self._passed = self._failures[aged], (self._tested - self._failures)[aged]
        self._deadline = Deadline("Round the ages, so that there are fewer different ones.")

    @cached_property
    def has_trend(self) -> bool:
        """Whether the failed items are older, on average, than the ones that passed."""
        failed, passed = self._failed, self._passed
        if not (failed.any() and passed.any()) or failed.sum() < self._failures.sum():
            return False
        older = np.average(self._logs, weights=failed) - np.average(self._logs, weights=passed)
        return bool(older > 1e-9)

    def _hazards(self, place: float, level: float, slope: float) -> Array:
        self._deadline.check()
        return np.exp(np.clip(level + slope * (self._logs - place), -600, 200))

    def _pulls(self, place: float, level: float, slope: float) -> Array:
        """The derivative of the log likelihood by each age's level."""
        hazards = self._hazards(place, level, slope)
        return self._failed / special.exprel(np.minimum(hazards, 700)) - self._passed * hazards

    def _best_slope(self, line: Callable[[float], tuple[float, float]]) -> float:
        def falling(log: float) -> float:
            slope = math.sinh(log) / np.ptp(self._logs)
            place, level = line(slope)
            return -math.asinh(np.dot(self._pulls(place, level, slope), self._logs - place))

        return math.sinh(_root(falling, 0, math.asinh(_STEEPEST))) / float(np.ptp(self._logs))

    def _log_likelihood(self, place: float, level: float, slope: float) -> float:
        hazards = self._hazards(place, level, slope)
        return float(np.dot(self._failed, np.log(-np.expm1(-hazards))) - self._passed @ hazards)

    @cached_property
    def _best(self) -> tuple[float, float, float]:
        place = float(np.average(self._logs, weights=self._failed))

        def line(slope: float) -> tuple[float, float]:
            reach = 30 + slope * np.ptp(self._logs)
            return place, _root(
                lambda level: -math.asinh(self._pulls(place, level, slope).sum()), -reach, reach
            )

        slope = max(1e-12, self._best_slope(line))
        return *line(slope), slope

    def _doubt(self, place: float, level: float) -> float:
        """The likelihood-ratio z against curves that pass through this point."""
        slope = self._best_slope(lambda _: (place, level))
        drop = self._log_likelihood(*self._best) - self._log_likelihood(place, level, slope)
        return math.sqrt(2 * max(0, drop))

    def _older(self) -> tuple[Array, Array]:
        """Tests and failures at each age and older."""
        return np.cumsum(self._tested[::-1])[::-1], np.cumsum(self._failures[::-1])[::-1]

    def limit(self, reliability: float, confidence: float) -> float:
        """The age up to which the reliability is proven; 0 if there is none."""
        if not self.has_trend:
            for age, tested, failures in zip(*(v[::-1] for v in (self.ages, *self._older()))):
                self._deadline.check()
                if binomial.demonstrates(int(tested), int(failures), reliability, confidence):
                    return float(age)
            return 0.0
        place, height, slope = self._best
        level, z = math.log(-math.log(reliability)), special.ndtri(confidence)
        earliest, latest = self._logs[0] - _FARTHEST, self._logs[-1] + _FARTHEST
        likeliest = min(latest, max(earliest, place + (level - height) / slope))
        found = _root(lambda log_age: z - self._doubt(log_age, level), earliest, likeliest)
        return math.exp(found) if found > earliest else 0.0

    def curve(self, age: float, confidence: float) -> tuple[float | None, float | None]:
        """The fitted reliability and its lower bound, where the tests give them."""
        if not self.has_trend:
            bounds = binomial.lower_bounds(*self._older(), np.array(confidence))[self.ages >= age]
            return None, float(bounds.max()) if len(bounds) else None
        place, height, slope = self._best
        at, z = math.log(max(age, 1e-100)), special.ndtri(confidence)
        fitted = min(6.0, max(-60.0, height + slope * (at - place)))
        level = _root(lambda level: self._doubt(at, level) - z, fitted, 6.0)
        return math.exp(-math.exp(fitted)), math.exp(-math.exp(level))
