"""What a sample from several lots is worth, when it is not spread like their items.

Bad items hide best in the lot that is sampled most thinly. So the sample counts only as many tests
as all the lots would have had at that lot's rate.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from xlrel.errors import InputError
from xlrel.register.model import CLASSICAL
from xlrel.stats import binomial, open_ended
from xlrel.stats.numeric import decimal


def counts_as(tested: Sequence[int], left: Sequence[int]) -> int:
    items = sum(left)
    worth = (count * items // own for count, own in zip(tested, left) if own > 0)
    return min(worth, default=sum(tested))


@lru_cache(maxsize=256)
def floor_share(required: float, floor: float | None) -> float:
    """What each lot must prove alone; 0 when that is nothing."""
    return max(0.0, float(1 - decimal(floor) * (1 - decimal(required)))) if floor else 0.0


@lru_cache(maxsize=4096)
def needed(method: str, required: float, confidence: float, failures: int) -> int | None:
    """The tests that accept with so many failures, as Classical or else as Sequential."""
    if required <= 0:
        return 0
    try:
        if method == CLASSICAL:
            return binomial.critical_size(required, confidence, failures)
        return open_ended.accept_at(required, confidence, failures)
    except InputError:
        return None


def further(
    tested: Sequence[int], left: Sequence[int], goal: int, least: Sequence[int], destroys: bool
) -> list[int] | None:
    """The further tests of each lot that make the sample count as `goal`.

    Each lot reaches its `least` too. None if the lots hold too few items.
    """
    held = [own + count * destroys for count, own in zip(tested, left)]
    sampled = sum(own for own, rest in zip(held, left) if rest > 0)
    if not sampled:
        return None
    counts = [max(pair) for pair in zip(tested, least)]
    if counts_as(counts, [own - n * destroys for own, n in zip(held, counts)]) < goal:
        shares = [goal * own // sampled * (rest > 0) for own, rest in zip(held, left)]
        counts = [max(pair) for pair in zip(counts, shares)]
    while all(count <= own for count, own in zip(counts, held)):
        rest = [own - count * destroys for own, count in zip(held, counts)]
        if not any(rest):
            break
        if counts_as(counts, rest) >= goal:
            return [count - before for count, before in zip(counts, tested)]
        rates = {at: Fraction(counts[at], own) for at, own in enumerate(rest) if own}
        thinnest = min(rates.values())
        for at, rate in rates.items():  # the rate rises only once all of the thinnest have
            counts[at] += rate == thinnest
    return None


def from_each(more_from: dict[str, int]) -> str:
    """A list of things to do is never cut short."""
    return ", ".join(f"{count:,} from {name}" for name, count in more_from.items())
