"""Sampling from a lot of known size, without putting items back.

A random sample of n from a lot of N with D defective items shows a hypergeometric number of
failures. Write H(f; N, D, n) for the chance of at most f. The results speak of this lot alone, and
assume that n was fixed beforehand.
"""

import math
from fractions import Fraction

import numpy as np

from xlrel.errors import InputError
from xlrel.stats.numeric import EXACT_TRIALS, Array, at_most, complement, decimal, first_true


def defectives(lot_size: int, reliability: float) -> int:
    """The fewest defective items that put the lot at or below `reliability`."""
    return math.ceil(lot_size * (1 - decimal(reliability)))


def check_sample(lot_size: int, tested: int) -> None:
    if tested > lot_size:
        raise InputError(
            f"tested is {tested}, more than the lot_size of {lot_size}. Correct one of the two."
        )


def _distribution(lot_size: int, bad: int, tested: int) -> tuple[Array, Array]:
    """Failure counts and their probabilities, leaving out tails below 1e-30.

    Built from the ratios of neighbouring terms, so that a lot of 10^9 costs milliseconds.
    """
    share = bad / lot_size
    mean = tested * share
    reach = 12 * math.sqrt(mean * (1 - share) * (1 - tested / lot_size)) + 40
    first = max(0, tested + bad - lot_size, int(mean - reach))
    counts = np.arange(first, min(bad, tested, int(mean + reach)) + 1, dtype=float)
    k = counts[:-1]
    ratios = (bad - k) * (tested - k) / ((k + 1) * (lot_size - bad - tested + k + 1))
    logs = np.concatenate(([0.0], np.cumsum(np.log(ratios))))
    weights = np.exp(logs - logs.max())
    return counts, weights / weights.sum()


def _chance(lot_size: int, bad: int, tested: int, fewest: int, most: int) -> float:
    counts, weights = _distribution(lot_size, bad, tested)
    return min(1.0, float(weights[(counts >= fewest) & (counts <= most)].sum()))


def cdf(lot_size: int, bad: int, tested: int, failures: int) -> float:
    """H(failures; lot_size, bad, tested): the sum of C(D, k) C(N - D, n - k) / C(N, n) up to f.

    >>> round(cdf(10, 1, 3, 0), 4)
    0.7
    """
    return _chance(lot_size, bad, tested, 0, failures)


def unlikely(lot_size: int, bad: int, tested: int, fewest: int, most: int, risk: float) -> bool:
    """Whether P(fewest <= failures <= most) <= risk; an exact tie passes."""
    drawn, marked = sorted((bad, tested))  # the distribution is symmetric in the two

    def exact() -> Fraction:
        ways = sum(
            math.comb(marked, k) * math.comb(lot_size - marked, drawn - k)
            for k in range(fewest, min(most, drawn) + 1)
        )
        return Fraction(ways, math.comb(lot_size, drawn))

    chance = _chance(lot_size, bad, tested, fewest, most)
    return at_most(chance, risk, exact if drawn <= EXACT_TRIALS // 4 else None)


def _size_against(lot_size: int, bad: int, failures: int, risk: float, start: int) -> int | None:
    return first_true(lambda n: unlikely(lot_size, bad, n, 0, failures, risk), start, lot_size)


def critical_size(
    lot_size: int, reliability: float, confidence: float, failures: int = 0, point: bool = False
) -> int:
    """The smallest n with H(failures; N, D, n) <= 1 - confidence, where D = ceil(N (1 - R)).

    With `point`, only the probability of exactly `failures` counts, past the top of its curve. That
    is Pham's (2006) equation, and above 0 failures it understates the risk.

    >>> critical_size(100, 0.9, 0.9)
    20
    """
    bad, risk = defectives(lot_size, reliability), complement(confidence)
    if bad <= failures:
        raise InputError(
            f"failures is {failures}, but a lot of {lot_size} at reliability {reliability:.15g} "
            f"holds only {bad} defective, so no sample can rule it out. "
            f"Allow at most {bad - 1} failures."
        )
    fewest, start = 0, failures + 1
    if point:
        fewest, start = failures, max(1, failures * (lot_size + 1) // bad)
    size = first_true(lambda n: unlikely(lot_size, bad, n, fewest, failures, risk), start, lot_size)
    assert size is not None  # testing the whole lot finds all its defectives
    return size


def most_defectives(lot_size: int, tested: int, failures: int, confidence: float) -> int:
    """The largest D with H(failures; N, D, n) > 1 - confidence: the exact upper bound on D."""
    risk, ceiling = complement(confidence), lot_size - tested + failures
    ruled_out = first_true(
        lambda bad: unlikely(lot_size, bad, tested, 0, failures, risk), failures + 1, ceiling
    )
    return ceiling if ruled_out is None else ruled_out - 1


def lower_bound(
    lot_size: int, tested: int, failures: int, confidence: float, remaining: bool = False
) -> Fraction:
    """1 - D / N, with D from `most_defectives`; for the untested rest, 1 - (D - f) / (N - n).

    >>> float(lower_bound(100, 20, 0, 0.9)), float(lower_bound(100, 20, 0, 0.9, remaining=True))
    (0.91, 0.8875)
    """
    check_sample(lot_size, tested)
    if remaining and tested == lot_size:
        raise InputError(f'tested is {tested}, the whole lot, so nothing remains. Use basis "lot".')
    bad = most_defectives(lot_size, tested, failures, confidence)
    if remaining:
        return 1 - Fraction(bad - failures, lot_size - tested)
    return 1 - Fraction(bad, lot_size)


def size_to_accept(
    lot_size: int, tested: int, failures: int, required: float, confidence: float, remaining: bool
) -> int | None:
    """The smallest sample from `tested` up whose bound, with no more failures, reaches `required`.

    On the remaining basis each test shrinks the rest and so the defectives it may hold, and the
    bound does not rise steadily. Solving for one allowance at a time finds the first success.
    """
    risk, allowed, size = complement(confidence), 1 - decimal(required), tested
    while True:
        if remaining:
            too_many = failures + math.floor((lot_size - size) * allowed) + 1
        else:
            too_many = math.floor(lot_size * allowed) + 1
        needed = _size_against(lot_size, too_many, failures, risk, size)
        if needed is None or (remaining and needed == lot_size):
            return None
        if needed == size:
            return size
        size = needed
