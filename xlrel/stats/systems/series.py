"""The classical bound for blocks in series: Lindstrom and Madden's equivalent sample."""

import math
from collections.abc import Callable, Sequence

from xlrel.errors import InputError
from xlrel.stats import binomial
from xlrel.stats.numeric import sample_size
from xlrel.stats.systems.structure import Group


def lower_bound(groups: Sequence[Group], confidence: float, tested: int, failures: int) -> float:
    """The Clopper-Pearson bound of an equivalent sample (Lindstrom and Madden).

    The system counts as tested as often as its least tested block, with the product of the blocks'
    shares of passes. Its own tests are added. Blocks must fail independently, assembly must add no
    faults, and the numbers of tests must be fixed beforehand.

    >>> from xlrel.stats.systems.structure import Block
    >>> blocks = [Group((Block("A", tested=15),)), Group((Block("B", tested=99),))]
    >>> round(lower_bound(blocks, 0.9, 7, 0), 4)  # as 22 tests
    0.9006
    """
    for group in groups:
        if group.fatal > 1:
            raise InputError(
                f"method is classical, which needs a plain series, but block "
                f"{group.members[0].name} has redundancy. Use method cautious."
            )
    blocks = [member for group in groups for member in group.members]
    trials = min(block.tested / block.copies for block in blocks)
    if trials == 0:
        return binomial.lower_bound(tested, failures, confidence)
    works = math.prod((1 - block.failures / block.tested) ** block.copies for block in blocks)
    return binomial.lower_bound(trials + tested, trials * (1 - works) + failures, confidence)


def size_for(
    bound: Callable[[int, int], float], reliability: float, failures: int, start: int = 0
) -> int:
    """The fewest system tests, from `start` up, for which bound(tested, failures) is enough."""
    tie = reliability * (1 - 1e-15) - 1e-12 * min(reliability, 1 - reliability)
    return sample_size(lambda tested: bound(tested, failures) >= tie, max(start, failures))
