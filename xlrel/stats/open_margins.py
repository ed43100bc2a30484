"""The margins that hold the consumer's risk when measuring goes on until the lot passes.

Take a normal lot at exactly the required reliability. Its values may accept it with three quarters
of the risk; the last quarter is kept for counting them as passes and failures. By n values,
1 - 4/n of their share is spent, so some is always left. The margin b(n) is the one that the lot
first reaches at n values with just the chance that n adds.

That needs s(k), the chance that a sample of n with the margin k reached no earlier b. Given its
mean and sd, the last value lies w (n - 1) / sqrt(n) standard deviations from the mean, where
(w + 1) / 2 is Beta(n/2 - 1, n/2 - 1) whatever the lot (Thompson, 1935). Without that value, the
margin was (k - w / sqrt(n)) / sqrt((1 - w^2) (n - 1) / (n - 2)). So each s is a mean of the one
before. Beyond `FOLLOWED` values s is taken as 1, which asks for a little too much.

    >>> [round(accept_k(tested, 0.9, 0.9), 1) for tested in (5, 10, 20)]
    [4.8, 2.9, 2.3]
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from xlrel.errors import InputError
from xlrel.stats import normal, tolerance
from xlrel.stats.normal import FEWEST_VALUES
from xlrel.stats.numeric import Array, complement, first_true

FOLLOWED = 100
_VALUES_SHARE = 0.75
_MARGINS, _LAST_VALUES = 240, 120  # points of the grids in k and in w


def confidence_for_counts(confidence: float) -> float:
    """What passes and failures must show, with the risk that the values leave to them."""
    return min(1 - (1 - _VALUES_SHARE) * complement(confidence), 1 - 1e-15)


def _spent_at(tested: int, confidence: float) -> float:
    return _VALUES_SHARE * complement(confidence) * (FEWEST_VALUES - 1) / (tested * (tested - 1))


def _margin_above(tested: int, true: float, chance: float) -> float:
    return tolerance.quantile(tested, true, -float(special.ndtri(chance)))


@lru_cache(maxsize=FOLLOWED)
def _last_values(tested: int) -> Array:
    """Equally likely values of w."""
    shape = tested / 2 - 1
    return 2 * special.betaincinv(shape, shape, (np.arange(_LAST_VALUES) + 0.5) / _LAST_VALUES) - 1


class _Margins:
    """The b found so far, and the newest s as `_unreached` at the margins `_grid`."""

    def __init__(self, reliability: float, confidence: float) -> None:
        self._true, self._confidence = tolerance.score(reliability), confidence
        first = _margin_above(FEWEST_VALUES, self._true, _spent_at(FEWEST_VALUES, confidence))
        self._found = [first]
        self._grid, self._unreached = np.array([first]), np.ones(1)

    def at(self, tested: int) -> float:
        if tested > FOLLOWED:
            return _margin_above(tested, self._true, _spent_at(tested, self._confidence))
        while FEWEST_VALUES + len(self._found) <= tested:
            self._extend(FEWEST_VALUES + len(self._found))
        return self._found[tested - FEWEST_VALUES]

    def _extend(self, tested: int) -> None:
        spent = _spent_at(tested, self._confidence)
        ends = (math.asinh(_margin_above(tested, self._true, p)) for p in (spent / 100, 0.999))
        edges = np.sinh(np.linspace(next(ends), next(ends), _MARGINS + 1))  # falling
        grid, w = (edges[1:] + edges[:-1]) / 2, _last_values(tested)
        before = grid[:, None] - w / math.sqrt(tested)
        before /= np.sqrt((1 - w * w) * (tested - 1) / (tested - 2))
        earlier = np.interp(before, self._grid, self._unreached, left=1.0)
        unreached = (earlier * (before < self._found[-1])).mean(axis=1)
        above = tolerance.chances_above(tested, edges, self._true)
        first_time = np.cumsum(np.append(above[0], np.diff(above) * unreached))
        self._found.append(float(np.interp(math.log(spent), np.log(first_time), edges)))
        self._grid, self._unreached = grid[::-1], unreached[::-1]


_margins = lru_cache(maxsize=1024)(_Margins)


def accept_k(tested: int, reliability: float, confidence: float) -> float:
    """b(n): how many standard deviations the mean of n normal values must lie inside one limit.

    The sharing of the risk described above is xlrel's own.
    """
    if tested < FEWEST_VALUES:
        raise InputError(f"tested is {tested}, but a verdict needs {FEWEST_VALUES} values or more.")
    return _margins(reliability, confidence).at(tested)


def accepts(tested: int, shown: Sequence[float], reliability: float, confidence: float) -> bool:
    """For the margins of `normal.margins`. Two are held to the confidence that b(n) gives one."""
    needed = accept_k(tested, reliability, confidence)
    if shown[0] < needed or len(shown) == 1:
        return shown[0] >= needed
    level, ample = _for_two_limits(tested, needed, reliability)
    return min(shown) > ample or normal.share_within(tested, tuple(shown), level) >= reliability


@lru_cache(maxsize=4096)
def _for_two_limits(tested: int, needed: float, reliability: float) -> tuple[float, float]:
    """The normal quantile of that confidence, and a margin that is enough at both limits."""
    chance = tolerance.chance(tested, needed, tolerance.score(reliability), True)
    level = -float(special.ndtri(chance))
    half_outside = 0.001 - tolerance.score(complement(reliability) / 2)  # a little to spare
    return level, tolerance.quantile(tested, half_outside, level)


def size_to_accept(
    shown: Sequence[float], reliability: float, confidence: float, fewest: int, most: int
) -> int | None:
    """The smallest sample from `fewest` to `most` that is accepted if it shows these margins."""
    if shown[0] <= tolerance.score(reliability):
        return None

    def enough(size: int) -> bool:
        return accepts(size, shown, reliability, confidence)

    # The margin steps up after FOLLOWED values, so each side is searched alone.
    early = first_true(enough, max(fewest, FEWEST_VALUES), min(most, FOLLOWED))
    return early or first_true(enough, max(fewest, FOLLOWED + 1), most)
