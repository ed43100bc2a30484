"""Credit for a run of lots without a failure: a promise about all the items that the run ships.

Write q for 1 - reliability, and take a lot of N with n tested. One bad item escapes a random sample
with the chance 1 - n/N, and several escape together with at most the product of their chances. Once
the run has shipped S items, it has shipped too many bad ones if K = floor(q S) + 1 have escaped.
Each lot is therefore asked for

    (1 - n/N)^K <= 1 - confidence,

with its own items counted in S. K only grows, so every earlier lot meets this for the present K
too. K bad items, however they are placed among the lots, then all escape with a chance of at most
1 - confidence. That rests on random picking alone: there is no prior and no model of the process.

The second condition is the floor. The sample must also rule out, by the hypergeometric law, that
this lot alone ships more than floor x q of bad items.

    >>> run_size(500, 0.9, 0.9), run_size(500, 0.9, 0.9, 476), run_size(500, 0.9, 0.9, 964)
    (24, 12, 11)
"""

import math
from fractions import Fraction
from functools import lru_cache

from xlrel.errors import InputError
from xlrel.stats import finite
from xlrel.stats.numeric import EXACT_TRIALS, at_most, complement, decimal, first_true

FLOOR = 2.0


def _too_many(ships: int, reliability: float, shipped: int, floor: float) -> tuple[int, int]:
    """The fewest bad items that break the promise for the run, and the floor for this lot."""
    allowed = 1 - decimal(reliability)
    in_run, in_lot = allowed * (shipped + ships), decimal(floor) * allowed * ships
    return math.floor(in_run) + 1, math.floor(in_lot) + 1


def _rules_out(lot_size: int, tested: int, too_many: tuple[int, int], risk: float) -> bool:
    if tested >= lot_size:
        return True
    in_run, in_lot = too_many
    escape = math.exp(in_run * math.log1p(-tested / lot_size))
    exact = (lambda: (1 - Fraction(tested, lot_size)) ** in_run) if in_run <= EXACT_TRIALS else None
    if not at_most(escape, risk, exact):
        return False
    return in_lot > lot_size - tested or finite.unlikely(lot_size, in_lot, tested, 0, 0, risk)


def run_accepts(
    lot_size: int,
    tested: int,
    reliability: float,
    confidence: float,
    shipped: int = 0,
    floor: float = FLOOR,
    destroyed: int | None = None,
) -> bool:
    """Whether this very number of tests, all passed, meets both conditions.

    `destroyed` counts the items that do not ship, by default the tested ones. One more test can
    undo an acceptance, since fewer items ship and so fewer bad ones are allowed among them.
    """
    gone = tested if destroyed is None else destroyed
    return size_to_accept(lot_size, tested, reliability, confidence, shipped, floor, gone) == tested


@lru_cache(maxsize=4096)
def size_to_accept(
    lot_size: int,
    tested: int,
    reliability: float,
    confidence: float,
    shipped: int = 0,
    floor: float = FLOOR,
    destroyed: int | None = None,
    destroys: bool = True,
) -> int | None:
    """The first number of tests from `tested` up that meets both conditions and leaves an item.

    Each further test takes one more item if it `destroys`. The allowances only shrink as the sample
    grows, so solving for one allowance at a time passes over no answer.
    """
    risk, size = complement(confidence), tested
    left = lot_size - (tested if destroyed is None else destroyed)
    while (ships := left - (size - tested) * destroys) > 0:
        too_many = _too_many(ships, reliability, shipped, floor)
        needed = _size_against(lot_size, too_many, risk, size)
        if needed is None or needed == size:
            return needed
        size = needed
    return None


def _size_against(lot_size: int, too_many: tuple[int, int], risk: float, start: int) -> int | None:
    return first_true(lambda n: _rules_out(lot_size, n, too_many, risk), start, lot_size)


def run_size(
    lot_size: int, reliability: float, confidence: float, shipped: int = 0, floor: float = FLOOR
) -> int:
    """The fewest tests, all passed, for the next lot of a run that has shipped this many items."""
    size = size_to_accept(lot_size, 0, reliability, confidence, shipped, floor)
    if size is None:
        raise InputError(
            f"lot_size is {lot_size}, too small to prove {reliability:.15g} and still leave an "
            "item to ship. Make larger lots, or lower the reliability or the confidence."
        )
    return size
