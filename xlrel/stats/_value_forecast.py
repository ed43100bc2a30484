"""The items that the methods by values take from a lot on average, by seeded simulation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from scipy import special

from xlrel.stats import _forecast, _range, normal, open_margins, tolerance
from xlrel.stats._forecast import Forecast
from xlrel.stats.numeric import Array, complement
from xlrel.stats.plans.lattice import Plan

_LOTS, _MOST = 600, open_margins.FOLLOWED
_POOLED_WEIGHT = 10  # a lot's own spread is mixed with this many values' worth of the pooled one
_FAR = 1e6  # the margin to a limit that is not there
_SIZES = (*range(normal.FEWEST_VALUES, 16), 18, 20, 25, 30, 35, 40, 50, 60, 80, 100)


@dataclass(frozen=True)
class Scatter:
    """How past lots lay between their limits, in standard deviations.

    `margins` has a row for each lot, with its distance to the lower and to the upper limit. `steps`
    has each lot's gauge step, and `deviations` every value's distance from its own lot's mean.
    """

    margins: Array
    steps: Array
    deviations: Array
    freedom: int

    def wider(self, confidence: float) -> "Scatter":
        """With the standard deviation at its upper bound."""
        shrink = math.sqrt(special.chdtri(self.freedom, confidence) / self.freedom)
        return replace(self, margins=self.margins * shrink)

    @property
    def has_strays(self) -> bool:
        """Whether a value lies further towards a limit than even an exponential tail explains."""
        ends = np.array([-self.deviations.min(), self.deviations.max()])
        limited = self.margins.min(axis=0) < _FAR / 2
        return bool((ends[limited] > math.log(len(self.deviations)) + 2).any())


def scatter(
    lots: Sequence[Sequence[float]], lower: float | None, upper: float | None, resolution: float
) -> Scatter | None:
    """Of lots with at least two values each. None if the values have no spread."""
    counts = np.array([len(values) for values in lots])
    values, starts = np.concatenate(lots), np.cumsum(counts) - counts
    means = np.add.reduceat(values, starts) / counts
    deviations = values - np.repeat(means, counts)
    squares, freedom = np.add.reduceat(deviations**2, starts), int(counts.sum() - len(lots))
    pooled = squares.sum() / freedom
    if pooled <= (1e-14 * np.abs(values).max()) ** 2:
        return None
    sds = np.sqrt((squares + _POOLED_WEIGHT * pooled) / (counts - 1 + _POOLED_WEIGHT))
    margins = np.full((len(lots), 2), _FAR)
    if lower is not None:
        margins[:, 0] = (means - lower) / sds
    if upper is not None:
        margins[:, 1] = (upper - means) / sds
    scale = np.repeat(np.sqrt(pooled * (counts - 1) / counts), counts)
    return Scatter(np.clip(margins, -_FAR, _FAR), resolution / sds, deviations / scale, freedom)


@cache
def _normal_lots() -> tuple[Array, Array, Array, Array]:
    """The mean, sd, least and most of the first 5, 6... values of standard normal lots."""
    values, count = np.random.default_rng(0).normal(size=(_LOTS, _MOST)), np.arange(1, _MOST + 1)
    means = values.cumsum(axis=1) / count
    squares = np.maximum((values**2).cumsum(axis=1) - count * means**2, 0)
    sds, first = np.sqrt(squares / np.maximum(count - 1, 1)), normal.FEWEST_VALUES - 1
    least, most = np.minimum.accumulate(values, 1), np.maximum.accumulate(values, 1)
    return means[:, first:], sds[:, first:], least[:, first:], most[:, first:]


@lru_cache(maxsize=256)
def _needed(required: float, confidence: float, most: int) -> Array:
    sizes = range(normal.FEWEST_VALUES, most + 1)
    return np.array([open_margins.accept_k(size, required, confidence) for size in sizes])


def of_margins(past: Scatter, required: float, confidence: float, counts: Plan) -> Forecast:
    """Measured sequential on normal lots, judged after each value.

    `counts` is the plan that passes and failures follow. The check of normality is left out: it
    holds back one lot in twenty, mostly for a few values.
    """
    most = max(normal.FEWEST_VALUES, min(_MOST, counts.accept_at[0]))
    needed, true = _needed(required, confidence, most), tolerance.score(required)
    margins = np.resize(past.margins - past.steps[:, None] / 2, (_LOTS, 2))
    below, above = margins[:, :1], margins[:, 1:]
    means, sds, least, largest = (part[:, : len(needed)] for part in _normal_lots())
    outside = (least < -below) | (largest > above)
    # The margin that a sample proves is nearly in proportion to the one that it shows.
    proven = np.array([below + means, above - means]) * (true / needed / sds)
    passes = (special.ndtr(-proven).sum(axis=0) <= complement(required)) & ~outside
    accepted = passes.any(axis=1)
    items = float((passes.argmax(axis=1) + normal.FEWEST_VALUES)[accepted].sum())
    if accepted.all():
        return Forecast(items / _LOTS, 1.0)
    works = 1 - float(special.ndtr(-margins[~accepted]).sum(axis=1).mean())
    process = ((1.0, min(max(works, 1e-6), 1 - 1e-6)),)
    failed = _forecast.after_a_failure(counts, most, process)
    clean = np.subtract(_forecast.of_plan(counts, process), failed)
    chance = process[0][1] ** most
    broke = int((~accepted & outside[:, -1]).sum())
    rest = np.multiply(failed, broke / (1 - chance))
    rest += clean * ((~accepted).sum() - broke) / max(chance, 1e-12)
    return Forecast((items + rest[0]) / _LOTS, (accepted.sum() + rest[1]) / _LOTS)


@lru_cache(maxsize=1024)
def _log_shares(size: int, confidence: float) -> tuple[Array, Array]:
    """Factors, and the log of the share beyond a limit that each proves: nearly a straight line."""
    factors = np.array([1, 1.5, 2, 3, 5, 8, 15, 40])
    return factors, np.log([_range._share_beyond(size, k, confidence) for k in factors.tolist()])


@cache
def _places() -> Array:
    """The least and the most of the first 1, 2... uniform values of each lot."""
    places = np.random.default_rng(1).random((_LOTS, _MOST))
    return np.array([np.minimum.accumulate(places, 1), np.maximum.accumulate(places, 1)])


def of_range(past: Scatter, size: int, required: float, confidence: float) -> Forecast:
    """Measured by range with this many values, drawn from the past lots' own deviations."""
    ordered = np.sort(past.deviations)
    least, most = ordered[(_places()[:, :, size - 1] * len(ordered)).astype(int)]
    half = np.resize(past.steps, _LOTS) / 2
    least, most = least - half, most + half
    below, above = np.resize(past.margins, (_LOTS, 2)).T
    shown = np.array([below + most, above - least]) / np.maximum(most - least, 1e-9)
    beyond = np.exp(np.interp(shown, *_log_shares(size, confidence), left=0)).sum(axis=0)
    return Forecast(size, float(np.mean(beyond <= complement(required))))


def range_size(past: Scatter, required: float, confidence: float, chance: float) -> int | None:
    """The fewest values with which lots pass this often, from a history of five times as many."""
    sizes = (size for size in _SIZES if 5 * size <= len(past.deviations))
    passing = (n for n in sizes if of_range(past, n, required, confidence).accepted >= chance)
    return next(passing, None)
