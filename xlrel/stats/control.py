"""A control chart of failure shares (a p chart), with exact binomial limits.

The centre is the failure share of all the samples together. A sample's limits leave at most
0.135% of Binomial(tested, centre) on each side, as three standard deviations do for a normal
curve. The usual three-sigma limits give far more false alarms when failures are few.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from xlrel.stats import binomial
from xlrel.stats.numeric import first_true

FALSE_ALARM = 0.00135


@dataclass(frozen=True)
class ControlChart:
    """`limits` gives each sample size the fewest and the most failures that chance explains."""

    centre: float
    limits: dict[int, tuple[int, int]]


def control_chart(tested: Sequence[int], failures: Sequence[int]) -> ControlChart:
    """The centre and the limits, as above. Lots are taken to share one failure rate.

    >>> control_chart([20, 20], [1, 3]).limits
    {20: (0, 7)}
    """
    centre = sum(failures) / sum(tested)
    return ControlChart(centre, {size: _limits(size, 1 - centre) for size in set(tested)})


@lru_cache(maxsize=4096)
def _limits(tested: int, reliability: float) -> tuple[int, int]:
    def at_most(failures: int) -> float:
        return binomial.cdf(tested, failures, reliability)

    fewest = first_true(lambda failures: at_most(failures) > FALSE_ALARM, 0, tested)
    most = first_true(lambda failures: 1 - at_most(failures) <= FALSE_ALARM, 0, tested)
    return fewest or 0, most or 0
