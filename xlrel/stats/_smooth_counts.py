"""A quick p-value for many lots that each expect several failures."""

from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from xlrel.stats.numeric import Array

if TYPE_CHECKING:
    from xlrel.stats.counts import Counts

_MOST_CELLS = 240_000


def p_value(lots: "Counts") -> float | None:
    """Within 0.015 of the exact value, and within 0.004 below 0.1. None where it would not be."""
    count = len(lots.exposure)
    if count < 8 or lots.variance(min(lots.exposure)) < max(5, 100 / count):
        return None
    most = max(lots.support(max(lots.exposure), 20)[1], *lots.failures)
    if count * most > _MOST_CELLS:
        return None
    return _gamma_tail(lots.surprises(most), np.array(lots.failures))


def _gamma_tail(surprises: Array, failures: Array) -> float:
    """The tail of a gamma law with the first three moments of the total surprise (see `counts`).

    `surprises` has a row for each lot and a column for each count from 0. Fixing the total of
    failures takes out the part of the surprise that follows it, and one degree of freedom: half a
    chi-square, whose first three cumulants are 1/2, 1/2 and 1.
    """
    chances = np.exp(surprises.min(axis=1, keepdims=True) - surprises)
    chances /= chances.sum(axis=1, keepdims=True)

    def centred(table: Array) -> Array:
        return table - (chances * table).sum(axis=1, keepdims=True)

    own, counts = centred(surprises), centred(np.arange(surprises.shape[1]))
    gap = own[np.arange(len(own)), failures].sum() + 0.5
    own -= counts * (chances * own * counts).sum() / (chances * counts**2).sum()
    variance, third = (chances * own**2).sum() - 0.5, (chances * own**3).sum() - 1
    scale = third / (2 * variance)
    shape = variance / scale**2
    return float(special.gammaincc(shape, max(0.0, shape + gap / scale)))
