"""Reliability growth over development stages: the Lloyd-Lipow curve, by least squares."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats.numeric import rounded_up


@dataclass(frozen=True)
class Curve:
    """P(stage) = limit - a / stage."""

    limit: float
    a: float

    def at(self, stage: int) -> float:
        return min(1.0, max(0.0, self.limit - self.a / stage))

    def stage_reaching(self, reliability: float) -> int:
        room = self.limit - reliability
        if self.a <= 1e-12 and room >= -1e-12:
            return 1
        if room <= 0 or self.a / room > limits.COUNT:
            raise InputError(
                f"reliability is {reliability:.15g}, but the growth curve levels off at "
                f"{min(1, max(0, self.limit)):.4g}. More stages of this kind will not reach it: "
                "change the design or the target."
            )
        return max(1, rounded_up(self.a / room))


def fit(tested: Sequence[int], failures: Sequence[int]) -> Curve:
    """Least squares of each stage's share of passes on 1 / stage, with every stage weighted alike.

    It describes a trend, and proves nothing.

    >>> round(fit([10, 10], [5, 3]).limit, 4)
    0.9
    """
    if len(tested) < 2:
        raise InputError("tested holds one stage, and a curve needs at least 2. Add a stage.")
    if 0 in tested:
        raise InputError(f"tested is 0 at stage {tested.index(0) + 1}. Leave that stage out.")
    passed = 1 - np.divide(failures, tested)
    slope, limit = np.polyfit(1 / np.arange(1, len(tested) + 1), passed, 1)
    return Curve(float(limit), float(-slope))
