"""A quick p-value for many lots that each expect several failures."""

import numpy as np
from scipy import special

from xlrel.stats.numeric import Array


def p_value(surprises: Array, failures: Array) -> float:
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
