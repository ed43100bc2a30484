"""What a fixed plan ships and costs when every rejected lot is inspected in full (Dodge and Romig).

Defective items that are found are replaced by good ones. With Pa the binomial chance of acceptance,
only the untested items of an accepted lot can be defective: AOQ = Pa q (N - n) / N at the failure
share q. The items inspected are ATI = n + (1 - Pa)(N - n).
"""

import numpy as np
from scipy import special

from xlrel.stats import binomial, finite
from xlrel.stats.numeric import Array, complement, summit


def _untested(tested: int, lot_size: int) -> int:
    finite.check_sample(lot_size, tested)
    return lot_size - tested


def outgoing_share(tested: int, allowed: int, reliability: float, lot_size: int) -> float:
    """AOQ = Pa q (N - n) / N.

    >>> round(outgoing_share(1, 0, 0.9, 10), 4)
    0.081
    """
    accepted = binomial.cdf(tested, allowed, reliability)
    return accepted * complement(reliability) * _untested(tested, lot_size) / lot_size


def items_inspected(tested: int, allowed: int, reliability: float, lot_size: int) -> float:
    """ATI = n + (1 - Pa)(N - n).

    >>> round(items_inspected(1, 0, 0.9, 11), 4)
    2.0
    """
    return tested + (1 - binomial.cdf(tested, allowed, reliability)) * _untested(tested, lot_size)


def worst_outgoing_share(tested: int, allowed: int, lot_size: int) -> float:
    """AOQL, the largest AOQ. q Pa(q) is log-concave, with its peak below (allowed + 1) / tested.

    >>> round(worst_outgoing_share(1, 0, 2), 4)
    0.125
    """
    untested = _untested(tested, lot_size) / lot_size
    if allowed >= tested:
        return untested

    def shipped(share: Array) -> Array:
        return share * special.betaincc(allowed + 1, tested - allowed, share)

    worst = summit(shipped, np.linspace(0, (allowed + 1) / tested, 51), zooms=6)
    return float(shipped(np.array(worst))) * untested
