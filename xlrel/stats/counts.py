"""Do several lots share one failure rate? Exact conditional tests on failure counts.

Given the total of failures, the p-value is the probability of every way to share them out that is
no likelier than the one seen. Treating the lots as independent at the pooled rate and keeping the
outcomes with the right total gives the same conditional distribution, and lets each lot be handled
alone. A lot's *surprise* at a count is minus the log of that count's probability.
"""

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from xlrel.stats import _smooth_counts
from xlrel.stats.numeric import Array

_TIE = 1e-7  # outcomes this close in log probability are equally likely, as in R
_EXACT_WORK = 4_000_000  # partial outcomes to enumerate; under a second
_LISTED_WORK = 60_000  # outcomes times lots, below which a plain list is quickest
_SAMPLED_FAILURES = 40
_DRAWS = 5_000  # in one batch
_INVERSION_WORK = 400_000_000
ROUGH_ERROR = 0.03  # what a fiftieth of that work is good for, with room to spare


@dataclass(frozen=True)
class Counts:
    """Failures of several lots against their exposure: items tested, or hours when `timed`."""

    exposure: tuple[float, ...]
    failures: tuple[int, ...]
    timed: bool

    @classmethod
    def of(cls, exposure: Sequence[float], failures: Sequence[int], timed: bool) -> "Counts":
        """The lots that have any exposure, in an order that does not depend on the caller's."""
        lots = sorted((e, f) for e, f in zip(exposure, failures) if e > 0)
        return cls(tuple(e for e, _ in lots), tuple(f for _, f in lots), timed)

    @cached_property
    def rate(self) -> float:
        return sum(self.failures) / sum(self.exposure)

    @property
    def uninformative(self) -> bool:
        return len(self.exposure) < 2 or self.rate == 0 or (self.rate == 1 and not self.timed)

    def surprise(self, exposure: Array | float, count: Array) -> Array:
        rate = self.rate
        if self.timed:
            mean = np.maximum(exposure * rate, 1e-300)
            return mean - count * np.log(mean) + special.gammaln(count + 1)
        ways = -np.log1p(exposure) - special.betaln(exposure - count + 1, count + 1)
        return -(ways + count * math.log(rate) + (exposure - count) * math.log1p(-rate))

    def surprises(self, most: int) -> Array:
        """A row for each lot and a column for 0 to `most` failures."""
        exposure, count = np.array(self.exposure, float)[:, None], np.arange(most + 1)
        if self.timed:
            return self.surprise(exposure, count)
        return np.where(count > exposure, 1e6, self.surprise(exposure, np.minimum(count, exposure)))

    def least_surprise(self, exposure: float) -> float:
        mode = math.floor((exposure if self.timed else exposure + 1) * self.rate)
        return float(self.surprise(exposure, np.array(mode)))

    def variance(self, exposure: float) -> float:
        return exposure * self.rate * (1 if self.timed else 1 - self.rate)

    def support(self, exposure: float, depth: float) -> tuple[int, int]:
        """The first and last count whose probability can exceed e^-depth (Bernstein's bound)."""
        mean = exposure * self.rate
        reach = math.sqrt(2 * depth * self.variance(exposure)) + depth
        most = sum(self.failures) if self.timed else min(exposure, sum(self.failures))
        return max(0, int(mean - reach)), int(min(most, mean + reach))

    @property
    def observed(self) -> float:
        return float(self.surprise(np.array(self.exposure, float), np.array(self.failures)).sum())

    @property
    def log_twins(self) -> float:
        """ln of the number of outcomes that only swap counts between lots of equal exposure."""
        equal = Counter(self.exposure).values()
        same = Counter(zip(self.exposure, self.failures)).values()
        return sum(math.lgamma(n + 1) for n in equal) - sum(math.lgamma(n + 1) for n in same)

    @property
    def log_total(self) -> float:
        """ln of the probability that independent lots give the observed total."""
        return -float(self.surprise(float(sum(self.exposure)), np.array(sum(self.failures))))


@dataclass(frozen=True)
class PValue:
    value: float
    error: float = 0.0


@lru_cache(maxsize=4096)
def p_value(counts: Counts, alpha: float | None = None) -> PValue:
    """The conditional p-value described above.

    For items it is Fisher's exact test as Freeman and Halton extended it, and for hours the exact
    test of Poisson rates. Lots must be independent samples. With `alpha`, a rough value will do as
    long as it is clearly on one side of alpha.

    >>> round(p_value(Counts.of([4, 4], [0, 4], timed=False)).value * 70, 6)
    2.0
    """
    if alpha is not None and (quick := quick_p_value(counts, alpha)):
        return quick
    if counts.uninformative:
        return PValue(1.0)
    exact = enumerated(counts)
    return PValue(inverted(counts), 0.002) if exact is None else PValue(exact)


def quick_p_value(counts: Counts, alpha: float) -> PValue | None:
    """An exact value if that is cheap, or a rough one; None if that is too near alpha to decide."""
    if counts.uninformative:
        return PValue(1.0)
    lots, total = len(counts.exposure), sum(counts.failures)
    if total <= 100 and lots * math.comb(total + lots - 1, total) <= _LISTED_WORK:
        return PValue(_listed(counts))
    if total <= 100 and len(set(counts.exposure)) <= 4:
        # Few sizes of lot give lumps of equally likely outcomes, which the inversion handles worst.
        exact = enumerated(counts, _EXACT_WORK // 80) if lots <= 20 else None
        return _sampled(counts, alpha, 16) if exact is None else PValue(exact)
    sampled = _sampled(counts, alpha, 2) if total <= _SAMPLED_FAILURES else None
    return sampled or _smoothed(counts, alpha) or _roughly_inverted(counts, alpha)


def _smoothed(counts: Counts, alpha: float) -> PValue | None:
    rough = _smooth_counts.p_value(counts)
    margin = 0.008 if alpha <= 0.1 else ROUGH_ERROR
    return None if rough is None or abs(rough - alpha) <= margin else PValue(rough, ROUGH_ERROR)


def _roughly_inverted(counts: Counts, alpha: float) -> PValue | None:
    exact = enumerated(counts, _EXACT_WORK // 80) if len(counts.exposure) <= 20 else None
    if exact is not None:
        return PValue(exact)
    rough = inverted(counts, _INVERSION_WORK // 50)
    # With many unequal lots the tail is smooth, and a rough value is within 0.0005 there.
    smooth = len(counts.exposure) >= 8 and len(set(counts.exposure)) > 4 and alpha <= 0.1
    margin = 0.003 if smooth else ROUGH_ERROR
    return PValue(rough, ROUGH_ERROR) if abs(rough - alpha) > margin else None


@lru_cache(maxsize=256)
def _shares(total: int, lots: int) -> Array:
    """Every way to share the failures out: a row for each lot and a column for each way."""
    ways = np.array(list(itertools.combinations_with_replacement(range(lots), total)))
    return (ways == np.arange(lots)[:, None, None]).sum(axis=2)


def _listed(counts: Counts) -> float:
    """The exact p-value of a few failures, from a plain list of the outcomes."""
    lots, total = len(counts.exposure), sum(counts.failures)
    table, each = counts.surprises(total), np.arange(lots)
    surprises = table[each[:, None], _shares(total, lots)].sum(axis=0)
    chances = np.exp(surprises.min() - surprises)
    extreme = surprises >= table[each, counts.failures].sum() - _TIE
    return min(1.0, float(chances[extreme].sum() / chances.sum()))


@lru_cache(maxsize=64)
def _spots(total: int, batch: int) -> Array:
    """Where each failure falls along the whole exposure, from 0 to 1: a column for each outcome."""
    return np.sort(np.random.default_rng([total, batch]).random((total, _DRAWS), np.float32), 0)


def _sampled(counts: Counts, alpha: float, batches: int) -> PValue | None:
    """The p-value from seeded random outcomes; None unless it is surely on one side of alpha.

    Failures are dropped on the lots in proportion to their exposure, which is the exact law for
    hours. An item can fail only once, so for items each outcome is weighted by its chance of that.
    """
    total, exposure = sum(counts.failures), np.array(counts.exposure, float)
    table = counts.surprises(total)
    rises = np.diff(table).ravel()
    seen = (table[np.arange(len(table)), counts.failures] - table[:, 0]).sum()
    unspent = np.maximum(0, 1 - np.arange(total) / exposure[:, None]).ravel()
    edges = np.cumsum(exposure)[:-1] / exposure.sum()
    extreme = everything = squares = 0.0
    for batch in range(batches):
        lots = np.searchsorted(edges, _spots(total, batch)) * total
        cells = lots.copy()  # in the tables: the lot's row, and how many it already has
        for failure in range(1, total):
            again = lots[failure] == lots[failure - 1]
            cells[failure] = np.where(again, cells[failure - 1] + 1, lots[failure])
        weights = np.ones(_DRAWS) if counts.timed else unspent[cells].prod(axis=0)
        extreme += weights[rises[cells].sum(axis=0) >= seen - _TIE].sum()
        everything += float(weights.sum())
        squares += float(weights @ weights)
        if everything**2 <= squares * _DRAWS * (batch + 1) / 2:
            return None  # the weights are too uneven, as when most items fail
        value, worth = float(extreme / everything), everything**2 / squares
        spread = math.sqrt(max(alpha * (1 - alpha), value * (1 - value)) / worth)
        if abs(value - alpha) > 4.5 * spread and 4 * spread < ROUGH_ERROR:
            return PValue(value, ROUGH_ERROR)
    return None


def enumerated(counts: Counts, most_work: int = _EXACT_WORK) -> float | None:
    """The exact p-value, from the two halves of the lots; None when that is too much work."""
    total, observed = sum(counts.failures), counts.observed
    depth = min(700.0, observed - counts.log_twins + 32)  # rarer outcomes cannot show in the sum
    tie = _TIE + 4e-15 * max(counts.failures)  # large counts blur the logarithms
    least = {exposure: counts.least_surprise(exposure) for exposure in set(counts.exposure)}
    halves, work = [], 0
    for half in _halves(counts.exposure):
        sums, surprises, chances = np.zeros(1, np.int64), np.zeros(1), np.ones(1)
        to_come = sum(least[exposure] for exposure in counts.exposure)
        for exposure in half:
            first, last = counts.support(exposure, depth)
            own = np.arange(first, last + 1)
            own_surprise = counts.surprise(exposure, own)
            own, own_surprise = own[own_surprise < depth], own_surprise[own_surprise < depth]
            work += len(own) * len(sums) + 500
            if work > most_work:
                return None
            sums = np.add.outer(own, sums).ravel()
            surprises = np.add.outer(own_surprise, surprises).ravel()
            chances = np.multiply.outer(np.exp(-own_surprise), chances).ravel()
            # Outcomes that are extreme however they go on need not be told apart.
            to_come -= least[exposure]
            surprises[surprises + to_come > observed + tie] = observed + 1
            keep = (sums <= total) & (chances > math.exp(-depth))
            if not keep.any():
                return 0.0
            sums, surprises, chances = _merged(sums[keep], surprises[keep], chances[keep])
        halves.append((sums, surprises, chances))
    extreme, everything = _joined(halves[0], halves[1], total, observed - tie)
    return min(1.0, extreme / everything) if everything else 0.0


def _halves(exposures: tuple[float, ...]) -> tuple[tuple[float, ...], ...]:
    """Equal lots stay together, because their outcomes merge; others are shared out evenly."""
    if len(set(exposures)) <= len(exposures) / 2:
        return exposures[: len(exposures) // 2], exposures[len(exposures) // 2 :]
    return exposures[0::2], exposures[1::2]


def _merged(sums: Array, surprises: Array, chances: Array) -> tuple[Array, Array, Array]:
    """Sort partial outcomes by total and surprise, and add up those that agree in both."""
    order = np.lexsort((surprises, sums))
    sums, surprises = sums[order], surprises[order]
    fresh = (sums[1:] != sums[:-1]) | (surprises[1:] - surprises[:-1] > 1e-10)
    starts = np.flatnonzero(np.concatenate(([True], fresh)))
    return sums[starts], surprises[starts], np.add.reduceat(chances[order], starts)


def _joined(
    left: tuple[Array, ...], right: tuple[Array, ...], total: int, threshold: float
) -> tuple[float, float]:
    """Probabilities of the pairs that make up the total: the surprising ones, and all."""
    sums, surprises, chances = right
    wanted = total - left[0]
    start, end = np.searchsorted(sums, wanted), np.searchsorted(sums, wanted, "right")
    found = start < end
    tails = np.append(chances, 0.0)
    edges = np.flatnonzero(np.diff(sums, prepend=-1, append=-1))
    for run in np.flatnonzero(np.diff(edges) > 1):
        span = slice(edges[run], edges[run + 1])
        tails[span] = np.cumsum(chances[span][::-1])[::-1]
    # Complex numbers sort by real, then imaginary part: one search finds total and threshold.
    cut = np.searchsorted(sums + 1j * surprises, wanted + 1j * (threshold - left[1]))
    extreme = np.dot(left[2], np.where(cut < end, tails[cut], 0))
    return float(extreme), float(np.dot(left[2][found], tails[start[found]]))


def inverted(counts: Counts, work: int = _INVERSION_WORK) -> float:
    """The p-value by Fourier inversion of the joint law of total failures and total surprise.

    The inversion smooths over ties and so counts half of them; the other half is added back.
    """
    repeats = Counter(counts.exposure)
    points = 400 if len(repeats) <= 50 else 48
    lots = []
    for exposure, times in repeats.items():
        first, last = counts.support(exposure, 20)
        stride = max(1, int(13 * math.sqrt(counts.variance(exposure)) / points))
        own = np.arange(first, last + 1, stride)
        surprise = counts.surprise(exposure, own)
        likely = surprise < surprise.min() + 20
        chance = np.exp(surprise.min() - surprise[likely])
        chance /= chance.sum()
        lots.append((times, own[likely] - exposure * counts.rate, surprise[likely], chance))

    spread = sum(times * np.dot(chance, own**2) for times, own, _, chance in lots)
    slope = sum(t * np.dot(c, own * (s - np.dot(c, s))) for t, own, s, c in lots) / spread
    gap = counts.observed - sum(times * np.dot(chance, s) for times, _, s, chance in lots)
    # The total is fixed, so taking out the part of the surprise that follows it changes nothing.
    lots = [(t, own, s - np.dot(c, s) - slope * own, c) for t, own, s, c in lots]
    reach = 7 * math.sqrt(sum(times * np.dot(chance, s**2) for times, _, s, chance in lots)) + 12
    if abs(gap) > reach:
        return 0.0 if gap > 0 else 1.0

    period = int(7 * math.sqrt(spread)) + 12
    turns = min(period, 129)
    u = 2 * np.pi * (np.arange(turns) - turns // 2) / period
    cost = sum(len(own) * (40 + turns) + turns * (100 if t > 1 else 10) for t, own, _, _ in lots)
    order = np.arange(int(np.clip(work / cost, 32, 8192))) + 0.5
    v = np.concatenate(([0.0], 2 * np.pi * order / (reach + abs(gap))))
    joint = np.ones((turns, len(v)), complex)
    for times, own, surprise, chance in lots:
        one = (np.exp(1j * np.outer(u, own)) * chance) @ np.exp(1j * np.outer(surprise, v))
        joint *= one if times == 1 else one**times
    given = joint.sum(axis=0)
    taper = np.exp(-8 * (order / len(order)) ** 4)
    waves = given[1:] / given[0] * np.exp(-1j * v[1:] * gap)
    twins = math.exp(min(0.0, counts.log_twins - counts.observed - counts.log_total))
    # Other ties, as between lots of 100 and 200 hours, show as a wave that never dies away.
    lasting = np.average(waves.real, weights=np.sin(np.pi * order / len(order)) ** 2)
    ties = max(twins, lasting) if len(order) > 1000 else twins
    return float(np.clip(0.5 + np.sum(taper * waves.imag / order) / np.pi + ties / 2, twins, 1))
