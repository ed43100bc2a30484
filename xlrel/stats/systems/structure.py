"""Blocks and groups, and the chance that they work when each block's reliability is known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlrel.stats.beta import UNIFORM, Beta
from xlrel.stats.numeric import Array


@dataclass(frozen=True)
class Block:
    """`copies` identical units that share one unknown reliability."""

    name: str
    copies: int = 1
    tested: int = 0
    failures: int = 0
    prior: Beta = UNIFORM
    reliability: float = 1.0
    required: float = 0.0

    @property
    def belief(self) -> Beta:
        return self.prior.after(self.tested, self.failures)


@dataclass(frozen=True)
class Group:
    members: tuple[Block, ...]
    needed: int = 1

    @property
    def units(self) -> int:
        return sum(member.copies for member in self.members)

    @property
    def fatal(self) -> int:
        """The fewest failed units that stop the group."""
        return self.units - self.needed + 1


def k_of_n(needed: int, units: int, works: Array, fails: Array) -> tuple[Array, Array]:
    """The chances that identical, independent units work and fail as a group.

    At least k of n work with the binomial chance I_p(k, n - k + 1). Each of the two is accurate
    when it is tiny.

    >>> round(float(k_of_n(2, 3, np.array(0.9), np.array(0.1))[0]), 4)
    0.972
    """
    fatal = units - needed + 1
    if units == 1:
        return works, fails
    return special.betainc(needed, fatal, works), special.betainc(fatal, needed, fails)


def chances(group: Group, works: Sequence[Array], fails: Sequence[Array]) -> tuple[Array, Array]:
    """As `k_of_n`, from each member's chances."""
    if len(group.members) == 1:
        return k_of_n(group.needed, group.units, works[0], fails[0])
    if group.needed <= group.fatal:
        return _at_least(group.needed, group, works, fails)
    return _at_least(group.fatal, group, fails, works)[::-1]


def _at_least(
    count: int, group: Group, yes: Sequence[Array], no: Sequence[Array]
) -> tuple[Array, Array]:
    so_far = np.zeros((count, *np.shape(yes[0])))  # the chances of 0, 1 ... count - 1
    so_far[0] = 1
    reached = np.zeros(np.shape(yes[0]))
    for member, happens, does_not in zip(group.members, yes, no):
        for _ in range(member.copies):
            moved = so_far * happens
            so_far *= does_not
            so_far[1:] += moved[:-1]
            reached += moved[-1]
    return reached, so_far.sum(axis=0)


def log_works(works: Array, fails: Array) -> Array:
    """ln of the first chance, from whichever of the two holds more digits."""
    return np.where(
        fails < 0.5, np.log1p(-np.minimum(fails, 0.5)), np.log(np.maximum(works, 1e-300))
    )


def predicted(groups: Sequence[Group]) -> float:
    """The product, over the groups, of the chance that enough members work, all independently.

    >>> pair = Group((Block("Pump", copies=2, reliability=0.9),))
    >>> round(predicted([pair, Group((Block("Valve", reliability=0.5),))]), 4)
    0.495
    """
    result = 1.0
    for group in groups:
        works = [np.array(member.reliability) for member in group.members]
        result *= float(chances(group, works, [1 - chance for chance in works])[0])
    return result


def misses_requirements(groups: Sequence[Group]) -> float:
    """The probability that too few blocks meet their Required; a block's copies go together."""
    log_all_meet = 0.0
    for group in groups:
        meeting = np.zeros(group.units + 1)
        meeting[0] = 1
        for member in group.members:
            moved = np.roll(meeting, member.copies) * member.belief.above(member.required)
            meeting = meeting * member.belief.below(member.required) + moved
        short = meeting[: group.needed].sum()
        log_all_meet += float(log_works(meeting[group.needed :].sum(), short))
    return 0.0 - math.expm1(log_all_meet)
