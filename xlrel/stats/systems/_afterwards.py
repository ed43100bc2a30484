"""The system tests that hold the risk when their number is chosen after the block results are in.

Testing just until the cautious bound passes gives a system a fresh chance for each result that its
blocks might have had, and those chances add up. So the risk is shared out beforehand.

Take a system at exactly the required reliability. Its block tests all pass with a chance of at most
p0, and otherwise have a p-value p (see `cautious`). The system tests are then an open-ended test
(see `open_ended`) that may accept it with the chance

    min(1, 3/4 x risk / p0)   if all block tests passed,   min(1, c / p)   if not.

The constant c spends the rest of the risk when p is uniform above p0, as in Fisher's combination of
two p-values. That is the worst case, since the chance only falls as p grows.
"""

import math
from collections.abc import Sequence

from scipy import special

from xlrel.stats import open_ended
from xlrel.stats.numeric import complement, crossing
from xlrel.stats.systems import cautious
from xlrel.stats.systems.structure import Group

_CLEAN_SHARE = 0.75
_WEAKEST = 0.4  # a larger p-value is not reliable, and counts as 1


def _risk_left(groups: Sequence[Group], reliability: float, confidence: float) -> float:
    """The chance with which the system tests may accept a system that just misses."""
    risk, loss = complement(confidence), -math.log(reliability)
    parts = cautious._tested_parts(groups)
    if not parts:
        return risk
    clean, found = cautious._evidence(parts, confidence)
    all_pass = max(1e-300, math.exp(-loss * clean.trials(loss)))
    if all_pass >= _CLEAN_SHARE:  # too few block tests to be worth a share
        return risk
    if found is None:
        return _CLEAN_SHARE * risk / all_pass
    weakest = max(_WEAKEST, all_pass)

    def overspends(c: float) -> bool:
        sure = min(max(c, all_pass), weakest)  # up to this p-value no system test is needed
        spent = sure - all_pass + c * (math.log(weakest / sure) + 1 - weakest)
        return spent > risk - min(all_pass, _CLEAN_SHARE * risk)

    constant = crossing(overspends, 0.0, risk)
    p_value = max(all_pass, float(special.ndtr(-found.score(loss))))
    return min(constant / (p_value if p_value <= _WEAKEST else 1), _CLEAN_SHARE * risk / all_pass)


def tests_needed(
    groups: Sequence[Group], reliability: float, confidence: float, failures: int
) -> int:
    """The system tests at which to accept with this many failures among them so far.

    It is never fewer than the cautious bound needs. The numbers of block tests must have been fixed
    beforehand.
    """
    left = _risk_left(groups, reliability, confidence)
    size = 0
    if left < 1:
        size = open_ended.accept_at(reliability, min(complement(left), 1 - 1e-15), failures)
    return cautious.tests_needed(groups, reliability, confidence, failures, size)
