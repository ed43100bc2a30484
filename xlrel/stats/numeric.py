"""Decimal arithmetic, ties and searches that the other modules share."""

import math
import time
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlrel import limits
from xlrel.errors import InputError

Array = NDArray[Any]

EXACT_TRIALS = 2_000  # up to here a near tie is settled in whole-number arithmetic


def decimal(value: float) -> Fraction:
    """The decimal that a spreadsheet shows for this float: 0.95 is exactly 19/20."""
    return Fraction(Decimal(f"{value:.15g}"))


def complement(probability: float) -> float:
    """1 - probability in decimal, so that 1 - 0.95 is 0.05 and not 0.05000000000000004."""
    return float(1 - Decimal(f"{probability:.15g}"))


def at_most(value: float, limit: float, exact: Callable[[], Fraction] | None = None) -> bool:
    """Whether value <= limit, where a true tie passes although floats blur it."""
    if exact is not None and abs(value - limit) <= 1e-10 * limit:
        return exact() <= decimal(limit)
    return value <= limit * (1 + 1e-13)


def first_true(holds: Callable[[int], bool], low: int, high: int) -> int | None:
    """The smallest n in low..high for which a condition, once true always true, holds."""
    if low > high:
        return None
    below, step, candidate = low - 1, 1, low
    while not holds(candidate):
        if candidate == high:
            return None
        below, candidate, step = candidate, min(high, candidate + step), step * 4
    while candidate - below > 1:
        middle = (below + candidate) // 2
        if holds(middle):
            candidate = middle
        else:
            below = middle
    return candidate


def sample_size(enough: Callable[[int], bool], low: int) -> int:
    """The smallest sample from `low` up that is enough; refused beyond the count limit."""
    size = first_true(enough, low, limits.COUNT)
    if size is None:
        raise too_many_tests()
    return size


def too_many_tests(remedy: str = "Lower the reliability or the confidence.") -> InputError:
    return InputError(f"more than {limits.COUNT:,} tests would be needed. {remedy}")


def crossing(beyond: Callable[[float], bool], low: float, high: float, steps: int = 200) -> float:
    """The point in low..high where a condition turns true, by bisection."""
    for _ in range(steps):
        middle = (low + high) / 2
        if not low < middle < high:
            break
        if beyond(middle):
            high = middle
        else:
            low = middle
    return (low + high) / 2


def summit(height: Callable[[Array], Array], grid: Array, zooms: int) -> float:
    """Where a function with one peak is highest: the best of `grid`, refined 25-fold each zoom."""
    for _ in range(zooms):
        best = int(np.argmax(height(grid)))
        grid = np.linspace(grid[max(0, best - 1)], grid[min(len(grid) - 1, best + 1)], 51)
    return float(grid[np.argmax(height(grid))])


def rounded_up(value: float) -> int:
    """The next whole number, except that rounding noise does not push a whole one up."""
    if not value <= limits.COUNT:
        raise too_many_tests()
    return math.ceil(value * (1 - 1e-12))


def check_counts(tested: float, failures: float, prefix: str = "") -> None:
    if failures > tested:
        raise InputError(
            f"{prefix}failures is {failures:.0f}, more than the {tested:.0f} tested. "
            f"{prefix}tested counts every item, failed ones too: correct one of the two."
        )


class Budget:
    """Refuses a calculation that would run too long, by its work and not by a clock.

    An input therefore gets the same answer on a busy computer as on an idle one.
    """

    def __init__(self, remedy: str) -> None:
        self._left = limits.SECONDS * 1e6
        self._remedy = remedy

    def spend(self, microseconds: float) -> None:
        """Charge what the next step takes on an ordinary computer."""
        self._left -= microseconds
        if self._left < 0:
            raise _too_long(self._remedy)


def _too_long(remedy: str) -> InputError:
    return InputError(f"this would keep the spreadsheet waiting too long. {remedy}")


class Deadline:
    """Refuses a calculation that has run too long, where its work cannot be counted."""

    def __init__(self, remedy: str, seconds: float | None = None) -> None:
        self._end = time.thread_time() + (seconds or limits.SECONDS)
        self._remedy = remedy

    def check(self) -> None:
        if time.thread_time() > self._end:
            raise _too_long(self._remedy)
