"""Storage life, from items that were each tested once at a known age.

With a curve, an age is proven when the results refute every Weibull curve that falls to the
requirement at that age. The evidence is the signed root of the likelihood ratio. In small samples
that is far from normal, so its critical value is raised until simulated results of the same tests
reach it no more often than the risk allows, under each shape that the results leave plausible.

Without a curve, the tested ages are proven one by one from the youngest, each by the tests at that
age and older, and the first that fails ends the list. A wrong claim must then pass the first age
that is truly too old, so trying several ages adds no risk. It assumes only that age never helps.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

import numpy as np
import scipy
from scipy import special

from xlrel.errors import InputError
from xlrel.stats import binomial
from xlrel.stats.numeric import Array, complement
from xlrel.stats.weibull import STEEPEST, Lines, Results

_FARTHEST = 40.0  # in ln(age), either side of the tested ages
_FITTED_AGES, _SIMULATED_AGES = 500, 12  # more ages than these are joined with their neighbours
_SHAPES = (0, 0.25, 0.5, 0.8, 1.3, 2, 3.2, 5, 8, 13)
_IMPLAUSIBLE = 4.0  # a fall in log likelihood that the true shape shows about once in 200 times
_FIRST_SLOPES = np.sinh(np.linspace(0, math.asinh(STEEPEST), 60))
_MOST_RAISED = 3.0  # above the normal critical value; results rarely ask for more than 1
_DRAWS = 1024
_ANCHORS = (0.999, 0.99, 0.98, 0.95, 0.9, 0.85, 0.8, 0.7, 0.5)

# Multiples of the roots of primes cover the cube more evenly than random numbers do.
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
_UNIFORMS = np.outer(np.sqrt(_PRIMES), np.arange(_DRAWS) + 0.5) % 1


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a rising function passes 0, or the nearer end if it does not."""
    rising = lru_cache(rising)
    if rising(low) >= 0:
        return low
    if rising(high) <= 0:
        return high
    return scipy.optimize.brentq(rising, low, high, xtol=1e-6)


def _level(reliability: float) -> float:
    return math.log(-math.log(reliability))


def _older(counts: Array) -> Array:
    """The sum at each age and older."""
    return np.cumsum(counts[::-1], axis=0)[::-1]


def _demonstrated(tested: Array, failed: Array, reliability: float, confidence: float) -> Array:
    """Whether each age, and every younger one, is proven by the tests at that age and older."""
    failures = _older(failed)
    passes = _older(tested) - failures
    chance = np.where(passes > 0, special.betainc(passes, failures + 1, reliability), 1)
    return np.logical_and.accumulate(chance <= complement(confidence) * (1 + 1e-13))


def _simulated(design: Results, level: float, shapes: Array) -> Array:
    """Failures by age, shape and draw. Wide binomial laws are read at 64 evenly spaced counts."""
    size = design.tested[:, :, None]
    hazard = np.exp(np.clip(level + design.places * shapes, -30, 3))[:, :, None]
    share = -np.expm1(-hazard)
    reach = 5 * np.sqrt(size * share * (1 - share)) + 4
    counts = np.maximum(0, np.floor(size * share - reach)) + np.ceil(reach / 31) * np.arange(64)
    logs = counts * (np.log(share) + hazard)
    logs -= special.gammaln(counts + 1) + special.gammaln(np.maximum(size - counts + 1, 0))
    below = np.cumsum(special.softmax(logs, axis=2), axis=2)
    return np.array(
        [
            [own[np.searchsorted(law, uniforms)] for own, law in zip(*by_shape)]
            for uniforms, *by_shape in zip(_UNIFORMS[len(size) - 1 :: -1], counts, below)
        ]
    )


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
        self._results = Results(
            np.log(self.ages[aged, None]), self._tested[aged, None], self._failures[aged, None]
        ).grouped(_FITTED_AGES)
        self._calibrated = lru_cache(maxsize=64)(self._calibrate)

    @cached_property
    def has_trend(self) -> bool:
        """Whether the failed items are older, on average, than the ones that passed."""
        failures = self._results.failed.sum()
        return bool(0 < failures == self._failures.sum() and self._results.has_trend[0])

    @cached_property
    def _best(self) -> tuple[float, Lines]:
        """A place among the failures, and the likeliest line as seen from there."""
        results = self._results
        place = float(np.average(results.places, weights=results.failed))
        flat = math.log(-math.log1p(-results.failed.sum() / results.tested.sum()))
        return place, results.seen_from(place).best(np.array([flat]), np.zeros(1), False, 1e-11)

    def _fitted(self, place: float) -> float:
        centre, line = self._best
        return float(line.level[0] + line.slope[0] * (place - centre))

    def _through(self, place: float, level: float) -> Lines:
        results = self._results.seen_from(place)
        slopes = _FIRST_SLOPES / np.ptp(results.places)
        start = slopes[[np.argmax(results.judge(level, slopes)[0])]]
        return results.best(np.array([level]), start, True, 1e-8)

    def _signed_root(self, place: float, level: float) -> float:
        """The likelihood-ratio z against curves that pass through this point."""
        drop = self._best[1].fit[0] - self._through(place, level).fit[0]
        return math.copysign(math.sqrt(2 * max(0, drop)), level - self._fitted(place))

    def _place(self, level: float, critical: float) -> float:
        """The ln(age) at which the signed root is this large; minus infinity if there is none."""
        places, (centre, line) = self._results.places[:, 0], self._best
        earliest, latest = places[0] - _FARTHEST, places[-1] + _FARTHEST
        likeliest = centre + (level - line.level[0]) / max(1e-12, line.slope[0])
        middle = min(latest, max(earliest, likeliest))

        def short(away: float) -> float:
            return self._signed_root(middle - math.sinh(away) / 10, level) - critical

        farthest = math.asinh(10 * (middle - earliest))
        away = _root(short, 0, farthest)
        return middle - math.sinh(away) / 10 if away < farthest else -math.inf

    def _refutes(self, place: float, reliability: float, confidence: float) -> bool:
        """Whether evidence like ours is rare enough, if the storage life ends at this ln(age).

        Simulated results that show no ageing count too when they prove the age without a curve,
        because `limit` would then claim it.
        """
        level, results = _level(reliability), self._results.seen_from(place)
        own, shapes = self._through(place, level), np.array(_SHAPES)
        plausible = results.judge(level, shapes)[0] > own.fit - _IMPLAUSIBLE
        shapes = np.append(shapes[plausible], own.slope)
        design = results.grouped(_SIMULATED_AGES)
        failed = _simulated(design, level, shapes).reshape(len(design.places), -1)
        _, first, back = np.unique(
            np.sqrt(_PRIMES[: len(failed)]) @ failed, return_index=True, return_inverse=True
        )
        draws = Results(design.places, design.tested, failed[:, first])
        roots = draws.signed_roots(level, shapes[first // _DRAWS])
        claims = roots >= self._signed_root(place, level) - 1e-3
        if (age := np.searchsorted(design.places[:, 0], 0)) < len(failed):
            flat = ~(draws.has_trend | claims)
            proven = _demonstrated(design.tested, draws.failed[:, flat], reliability, confidence)
            claims[flat] = proven[age]
        return bool(claims[back].reshape(-1, _DRAWS).mean(axis=1).max() <= 1 - confidence)

    def _calibrate(self, reliability: float, confidence: float) -> tuple[float, float]:
        """The proven ln(age), and the critical value that gives it: at least the normal one."""
        level = _level(reliability)

        def enough(place: float) -> bool:
            return place == -math.inf or self._refutes(place, reliability, confidence)

        low = high = normal = float(special.ndtri(confidence))
        late = early = self._place(level, high)
        # No age at all is proven until a product that was never good enough is refuted.
        never = self._results.places[0, 0] - _FARTHEST
        doubtful = early > never and self._signed_root(never, level) < normal + _MOST_RAISED
        if doubtful and not enough(never):
            return -math.inf, high
        step = 0.16
        while high < normal + _MOST_RAISED and not enough(early):
            low, high, step = high, high + step, step * 1.5
            late, early = early, self._place(level, high)
        while high - low > 0.025 and late > early + 0.002:
            if late - early < 1:
                place = (early + late) / 2
                critical = self._signed_root(place, level)
            else:
                critical = (low + high) / 2
                place = self._place(level, critical)
            if enough(place):
                early, high = place, critical
            else:
                late, low = place, critical
        return early, high

    def limit(self, reliability: float, confidence: float) -> float:
        """The age up to which the reliability is proven, as described above; 0 if there is none.

        The lots must have been made and stored alike, and must age along a Weibull curve.

        >>> Ageing([2, 5], [22, 22], [0, 0]).limit(0.9, 0.9)  # no failure, so no curve
        5.0
        """
        if not self.has_trend:
            return self.limit_without_curve(reliability, confidence)
        return math.exp(self._calibrated(reliability, confidence)[0])

    def limit_without_curve(self, reliability: float, confidence: float) -> float:
        """The oldest tested age that the tests prove by themselves; 0 if there is none."""
        proven = _demonstrated(self._tested, self._failures, reliability, confidence)
        return float(self.ages[proven].max(initial=0))

    def curve(
        self, age: float, confidence: float, reliability: float | None = None
    ) -> tuple[float | None, float | None]:
        """The fitted reliability and its lower bound, where the tests give them.

        The bound crosses `reliability`, and each of the usual requirements, exactly at its `limit`.
        Between those ages the critical value is interpolated.
        """
        if not self.has_trend:
            bounds = self._bounds_without_curve(confidence)[self.ages >= age]
            return None, float(bounds[0]) if len(bounds) else None
        at = math.log(max(age, 1e-100))
        # The requirements proven either side of this age, each with its ln(age) and critical value.
        below, above = 0.0, 1.0
        places, criticals = [], []
        for anchor in sorted({*_ANCHORS, reliability or _ANCHORS[0]}, reverse=True):
            place, critical = self._calibrated(anchor, confidence)
            places.append(max(place, self._results.places[0, 0] - _FARTHEST))
            criticals.append(critical)
            if at <= place + 1e-12:
                below = anchor
                break
            above = anchor - 1e-9
        critical = float(np.interp(at, places[-2:], criticals[-2:]))
        fitted = min(6.0, max(-60.0, self._fitted(at)))
        level = _root(lambda level: self._signed_root(at, level) - critical, fitted, 6.0)
        return math.exp(-math.exp(fitted)), max(below, min(above, math.exp(-math.exp(level))))

    def _bounds_without_curve(self, confidence: float) -> Array:
        older = _older(self._tested), _older(self._failures)
        return np.minimum.accumulate(binomial.lower_bounds(*older, np.array(confidence)))
