"""Fixed plans: test n items, and accept if at most c of them fail."""

from dataclasses import dataclass

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats import binomial, finite
from xlrel.stats.numeric import Budget, complement, first_true, too_many_tests


@dataclass(frozen=True)
class FixedPlan:
    tested: int
    allowed: int
    producer_risk: float
    consumer_risk: float


def accept_chance(tested: int, allowed: int, reliability: float, lot_size: int | None) -> float:
    """The operating characteristic: binomial, or hypergeometric for a lot of known size.

    >>> round(accept_chance(2, 0, 0.9, None), 4), round(accept_chance(2, 0, 0.9, 10), 4)
    (0.81, 0.8)
    """
    if lot_size is None:
        return binomial.cdf(tested, allowed, reliability)
    finite.check_sample(lot_size, tested)
    return finite.cdf(lot_size, finite.defectives(lot_size, reliability), tested, allowed)


def _check(good: float, bad: float, lot_size: int | None) -> None:
    if good <= bad:
        raise InputError(
            f"good is {good:.15g} and bad is {bad:.15g}, but both are reliabilities, so good must "
            "be the higher. Swap or correct them."
        )
    if lot_size and finite.defectives(lot_size, good) == finite.defectives(lot_size, bad):
        raise InputError(
            f"lot_size is {lot_size}, in which good and bad mean the same number of defective "
            "items. Move them further apart."
        )


def smallest(
    good: float, bad: float, producer_risk: float, consumer_risk: float, lot_size: int | None = None
) -> FixedPlan:
    """The smallest (n, c) that rejects `good` and accepts `bad` no more often than the two risks.

    Each risk sets a floor under the other figure, and raising both in turn finds the least. The
    risks are exact, by `accept_chance`.

    >>> found = smallest(0.99, 0.9, 0.05, 0.1)
    >>> found.tested, found.allowed
    (52, 2)
    """
    _check(good, bad, lot_size)

    def rarely_accepts(tested: int, allowed: int) -> bool:
        if lot_size is None:
            return binomial.cdf_at_most(tested, allowed, bad, consumer_risk)
        defective = finite.defectives(lot_size, bad)
        return finite.unlikely(lot_size, defective, tested, 0, allowed, consumer_risk)

    def rarely_rejects(tested: int, allowed: int) -> bool:
        if allowed >= tested:
            return True
        if lot_size is None:
            passes = tested - allowed - 1
            return binomial.cdf_at_most(tested, passes, complement(good), producer_risk)
        defective = finite.defectives(lot_size, good)
        return finite.unlikely(lot_size, defective, tested, allowed + 1, tested, producer_risk)

    def next_size(start: int, allowed: int) -> int:
        size = first_true(lambda n: rarely_accepts(n, allowed), start, lot_size or limits.COUNT)
        if size is None:
            raise too_many_tests("Move good and bad further apart, or allow larger risks.")
        return size

    def next_allowance(tested: int, start: int) -> int:
        return first_true(lambda c: rarely_rejects(tested, c), start, tested) or 0

    budget = Budget("Move good and bad further apart.")
    tested, allowed = next_size(1, 0), 0
    while not rarely_rejects(tested, allowed):
        budget.spend(600 + 6 * allowed**0.5 if lot_size else 200)
        allowed = next_allowance(tested, allowed)
        tested = next_size(tested, allowed)
    accepts = [accept_chance(tested, allowed, reliability, lot_size) for reliability in (good, bad)]
    return FixedPlan(tested, allowed, 1 - accepts[0], accepts[1])
