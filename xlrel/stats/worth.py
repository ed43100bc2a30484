"""What testing is worth before it is done: in money, and in information."""

import heapq
import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats.bayes import predictive
from xlrel.stats.beta import Beta, log_mass
from xlrel.stats.numeric import Array, Budget


def _outcomes(tested: int, prior: Beta) -> tuple[Array, Array]:
    """Every number of failures, with its probability."""
    if tested > limits.VALUED_TESTS:
        raise InputError(
            f"tested is {tested:,}, above the limit. Use at most {limits.VALUED_TESTS:,}."
        )
    failures = np.arange(tested + 1)
    chances = predictive(tested, failures, prior)
    return failures, chances / chances.sum()


@dataclass(frozen=True)
class Stakes:
    """After the tests, the rest of the lot is shipped if that pays, and scrapped otherwise."""

    lot_size: int
    test_cost: float
    item_value: float
    failure_cost: float
    prior: Beta

    def item_worth(self, tested: int) -> float:
        """The expected worth of one untested item. It never falls as `tested` grows."""
        failures, chances = _outcomes(tested, self.prior)
        fails = 1 - self.prior.means_after(tested - failures, failures)
        return float((chances * np.maximum(0, self.item_value - self.failure_cost * fails)).sum())

    def item_worth_if_known(self) -> float:
        """The limit of `item_worth`."""
        prior = self.prior
        if self.failure_cost == 0:
            return self.item_value
        edge = max(prior.low, 1 - self.item_value / self.failure_cost)
        if edge >= prior.high:
            return 0.0
        whole = log_mass(prior.a, prior.b, prior.low, prior.high)
        pays, fails = np.exp(log_mass(prior.a, prior.b + np.arange(2), edge, prior.high) - whole)
        return float(
            self.item_value * pays - self.failure_cost * fails * prior.b / (prior.a + prior.b)
        )

    def value(self, tested: int) -> float:
        """Pham's (2006) worth of n tests: (N - n) w(n) - n x test_cost - N w(0).

        w(n) is `item_worth`, the mean over the results of max(0, item_value - failure_cost x the
        posterior failure share). It is as sound as the prior.
        """
        if tested > self.lot_size:
            raise InputError(
                f"tested is {tested}, more than the lot_size of {self.lot_size}. Correct one."
            )
        after = (self.lot_size - tested) * self.item_worth(tested) - self.test_cost * tested
        return after - self.lot_size * self.item_worth(0)

    def best_size(self) -> int:
        """Branch and bound: a stretch cannot beat its first size with its last size's worth."""
        budget = Budget("Give a higher test_cost, or compare chosen sizes with TEST_VALUE.")
        known = self.item_worth_if_known()

        @cache
        def worth(tested: int) -> float:
            if tested > limits.VALUED_TESTS:
                return known
            budget.spend(200 + tested * (1 if self.prior.is_cut else 0.11))
            return self.item_worth(tested)

        def gross(tested: int, informed_by: int) -> float:
            return (self.lot_size - tested) * worth(informed_by) - self.test_cost * tested

        noise = 1e-11 * self.lot_size * max(known, worth(0))
        best = 0
        stretches = [(-math.inf, 1, self.lot_size)]
        while stretches:
            ceiling, first, last = heapq.heappop(stretches)
            if -ceiling <= gross(best, best) + (noise if first > best else -noise):
                continue
            if first > limits.VALUED_TESTS:
                raise InputError(
                    f"the best sample may be above the limit of {limits.VALUED_TESTS:,}. "
                    "Check that test_cost includes the item."
                )
            middle = min((first + last) // 2, 4 * first, limits.VALUED_TESTS)
            if gross(middle, middle) > gross(best, best) + (noise if middle > best else -noise):
                best = middle
            if first < middle:
                heapq.heappush(stretches, (-gross(first, middle), first, middle - 1))
            if middle < last:
                # Beyond what has been worked out, full knowledge is the bound that costs nothing.
                informed = last + 1 if last < self.lot_size else limits.VALUED_TESTS + 1
                heapq.heappush(stretches, (-gross(middle + 1, informed), middle + 1, last))
        return best


def _mean_entropy(prior: Beta) -> float:
    """Of one trial, if its reliability were known."""
    if prior.is_cut:  # E[R ln R] is the slope of E[R^k] at k = 1, and likewise for 1 - R
        step, weights = 0.002, np.array([1, -8, 8, -1]) / 12
        powers = 1 + step * np.array([-2, -1, 1, 2])
        moments = np.exp(prior.log_moment(powers, 0)) + np.exp(prior.log_moment(0, powers))
        return float(-np.dot(weights, moments) / step)
    total = prior.a + prior.b
    own = prior.a * special.digamma(prior.a + 1) + prior.b * special.digamma(prior.b + 1)
    return float(special.digamma(total + 1) - own / total)


def information(tested: int, prior: Beta) -> float:
    """The mutual information between the results and the reliability, in bits.

    It is the entropy of the run of results, less n times the mean entropy of one trial at a known
    reliability. One test from the uniform prior gives 1 - 1 / (2 ln 2).

    >>> round(information(1, Beta(1, 1)), 4)
    0.2787
    """
    failures, chances = _outcomes(tested, prior)
    possible = chances > 0
    surprise = -np.dot(chances[possible], prior.log_moment(tested - failures, failures)[possible])
    return max(0.0, float(surprise - tested * _mean_entropy(prior)) / math.log(2))
