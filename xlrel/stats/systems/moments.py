"""The exact mean and variance of a system's reliability, and what each block does to them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlrel.errors import InputError
from xlrel.stats.bayes import log_choose
from xlrel.stats.beta import Beta
from xlrel.stats.numeric import Array, Deadline
from xlrel.stats.systems.structure import Block, Group, log_works

_PERFECT = Beta(1e12, 1e-6)


def _failed_twice(block: Block) -> Array:
    """The joint chances of the failed copies in two systems that share the block's reliability."""
    failed, total = np.arange(block.copies + 1), np.arange(2 * block.copies + 1)
    runs = block.belief.log_moment(2 * block.copies - total, total)
    ways = log_choose(block.copies, failed)
    return np.exp(ways[:, None] + ways + runs[failed[:, None] + failed])


def _added(first: Array, second: Array) -> Array:
    small, large = sorted((first, second), key=len)
    size = len(large)
    total = np.zeros((len(small) + size - 1,) * 2)
    for (row, column), chance in np.ndenumerate(small):
        total[row : row + size, column : column + size] += chance * large
    return total


def _of_group(group: Group, deadline: Deadline) -> tuple[float, float]:
    """ln E[R] and ln(E[R^2] / E[R]^2), both of which add up over groups in series."""
    joint = np.ones((1, 1))
    for member in group.members:
        deadline.check()
        joint = _added(joint, _failed_twice(member))
    edge = group.fatal
    works, fails = joint[:edge].sum(), joint[edge:].sum()
    if fails < works:
        variance = joint[edge:, edge:].sum() - fails**2
    else:
        variance = joint[:edge, :edge].sum() - works**2
    return float(log_works(works, fails)), math.log1p(max(0, variance) / max(works**2, 1e-300))


def _matching(log_mean: float, spread: float) -> Beta:
    mean, rest = math.exp(log_mean), -math.expm1(log_mean)
    variance = mean**2 * math.expm1(min(spread, 700))
    strength = mean * rest / variance - 1 if variance > 0 else 0.0
    try:
        return Beta(mean * strength, rest * strength)
    except InputError:
        raise InputError(
            f"blocks give a system reliability of {mean:.15g}, too extreme to be written as a "
            "prior. Use SYSTEM_PH."
        ) from None


def _deadline() -> Deadline:
    return Deadline("Use fewer different blocks in one group.")


def as_prior(groups: Sequence[Group]) -> Beta:
    """The Beta with the exact mean and variance of the system's posterior, for independent blocks.

    Its shape suits a series, and not a system with backups.

    >>> round(as_prior([Group((Block("A", tested=8),))] * 2).mean, 4)
    0.81
    """
    deadline = _deadline()
    return _matching(*np.sum([_of_group(group, deadline) for group in groups], axis=0))


@dataclass(frozen=True)
class Influence:
    """`if_perfect` is the rise in the system's mean; `next_pass` the rise in its lower bound."""

    block: Block
    if_perfect: float
    next_pass: float


def influences(groups: Sequence[Group], confidence: float) -> list[Influence]:
    """The bound here is that of the matching Beta, which is close enough to rank the blocks."""
    deadline = _deadline()
    own = np.array([_of_group(group, deadline) for group in groups])
    total = own.sum(axis=0)
    bound = _matching(*total).quantile(1 - confidence)

    def changed(index: int, old: Block, new: Block) -> Array:
        members = tuple(new if member is old else member for member in groups[index].members)
        return total - own[index] + _of_group(replace(groups[index], members=members), deadline)

    found = []
    for index, group in enumerate(groups):
        for block in group.members:
            perfect = changed(index, block, replace(block, tested=0, failures=0, prior=_PERFECT))
            passed = changed(index, block, replace(block, tested=block.tested + 1))
            rise = _matching(*passed).quantile(1 - confidence) - bound
            found.append(Influence(block, math.exp(perfect[0]) - math.exp(total[0]), rise))
    return found
