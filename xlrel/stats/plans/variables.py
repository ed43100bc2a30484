"""Plans by variables: measure n items, and accept if the mean lies K sd inside the one limit.

K is the tolerance factor of the bad reliability at the confidence 1 - consumer's risk, so that risk
is exact. The producer's risk then falls as n grows, and the plan is the first n that holds it.
With the lot's own sd known, the sample's margin is normal; otherwise see `stats.tolerance`.
"""

import math
from dataclasses import dataclass

from scipy import special

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats import tolerance
from xlrel.stats.numeric import at_most, complement, first_true, too_many_tests


@dataclass(frozen=True)
class VariablesPlan:
    tested: int
    factor: float
    producer_risk: float
    consumer_risk: float


def smallest(
    good: float, bad: float, producer_risk: float, consumer_risk: float, known_sd: bool = False
) -> VariablesPlan:
    """The first n, with its K, that holds both risks for normal values and one limit.

    >>> smallest(0.95, 0.85, 0.05, 0.075).tested
    49
    """
    if good <= bad:
        raise InputError(f"good is {good:.15g}, not above bad, {bad:.15g}. Swap or correct them.")
    good_margin, bad_margin = tolerance.score(good), tolerance.score(bad)

    def of_size(tested: int) -> VariablesPlan:
        if known_sd:
            factor = bad_margin - tolerance.score(consumer_risk) / math.sqrt(tested)
            rejected = float(special.ndtr((factor - good_margin) * math.sqrt(tested)))
        else:
            factor = tolerance.one_sided(tested, bad, complement(consumer_risk))
            rejected = tolerance.chance(tested, factor, good_margin, above=False)
        return VariablesPlan(tested, factor, rejected, consumer_risk)

    size = first_true(
        lambda n: at_most(of_size(n).producer_risk, producer_risk), 2 - known_sd, limits.COUNT
    )
    if size is None:
        raise too_many_tests("Move good and bad further apart, or allow larger risks.")
    return of_size(size)
