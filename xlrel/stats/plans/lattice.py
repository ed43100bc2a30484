"""A sequential plan, and its exact behaviour from counting the paths to each stopping point."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from xlrel.errors import InputError
from xlrel.stats.beta import Beta, log_mass
from xlrel.stats.numeric import Array
from xlrel.stats.verdicts import ACCEPT, REJECT

CONTINUE = "CONTINUE"
_MOST_POINTS = 3 * 10**7  # about a second


@dataclass(frozen=True)
class Plan:
    """Entries for 0, 1, 2... failures. `accept_at` never falls; a `reject_up_to` of 0 is never."""

    accept_at: tuple[int, ...]
    reject_up_to: tuple[int, ...]

    def decision(self, tested: int, failures: int) -> str:
        if failures >= len(self.accept_at) or 0 < tested <= self.reject_up_to[failures]:
            return REJECT
        return ACCEPT if tested >= self.accept_at[failures] else CONTINUE

    def follow(self, passed: Sequence[bool]) -> tuple[str, int, int]:
        """The decision, and the items tested and failed when it fell or the results ran out."""
        decision, tested, failures = CONTINUE, 0, 0
        while decision == CONTINUE and tested < len(passed):
            failures += not passed[tested]
            tested += 1
            decision = self.decision(tested, failures)
        return decision, tested, failures


@dataclass(frozen=True)
class Stops:
    """Every point at which a plan can stop, with the logarithm of the paths that reach it."""

    tested: Array
    failures: Array
    accepted: Array
    log_paths: Array

    def outlook(self, reliability: float) -> tuple[float, float]:
        """The probability of acceptance and the expected number of trials."""
        logs = special.xlogy(self.tested - self.failures, reliability)
        chance = np.exp(self.log_paths + logs + special.xlog1py(self.failures, -reliability))
        return min(1.0, float(chance[self.accepted].sum())), float(np.dot(chance, self.tested))

    def log_paths_to(self, tested: int, failures: int) -> float:
        here = self.log_paths[(self.tested == tested) & (self.failures == failures)]
        return float(here[0]) if len(here) else -np.inf


@lru_cache(maxsize=16)
def stops(plan: Plan, opening_passes: int = 0) -> Stops:
    """Walk the lattice one number of failures at a time, after some passes at the start."""
    widths = (a - max(r, f) for f, (a, r) in enumerate(zip(plan.accept_at, plan.reject_up_to)))
    if sum(widths) > _MOST_POINTS:
        raise InputError(
            f"plan leaves more than {_MOST_POINTS:,} ways to be undecided, too many to follow. "
            "Bring Reject up to closer to Accept at."
        )
    found = []
    first, arriving = (
        opening_passes,
        np.zeros(1),
    )  # ln of the paths arriving after `first` trials...
    for failures in range(len(plan.accept_at) + 1):
        beyond = failures == len(plan.accept_at)
        limit = first + len(arriving) if beyond else plan.reject_up_to[failures]
        cut = min(len(arriving), max(0, limit + 1 - first)) if failures else 0
        found.append((first + np.arange(cut), failures, False, arriving[:cut]))
        first, arriving = first + cut, arriving[cut:]
        if not len(arriving):
            break
        reached = np.logaddexp.accumulate(arriving)
        room = max(0, plan.accept_at[failures] - first)
        found.append((np.array([first + room]), failures, True, reached[-1:]))
        going_on = np.concatenate((reached, np.full(max(0, room - len(reached)), reached[-1])))
        first, arriving = first + 1, going_on[:room]
    return Stops(
        np.concatenate([tested for tested, _, _, _ in found]),
        np.concatenate([np.full(len(tested), failures) for tested, failures, _, _ in found]),
        np.concatenate([np.full(len(tested), accepted) for tested, _, accepted, _ in found]),
        np.concatenate([logs for _, _, _, logs in found]),
    )


@dataclass(frozen=True)
class Risks:
    consumer: float
    producer: float
    expected_trials: float
    worst_consumer: float
    most_trials: int


def risks(plan: Plan, reliability: float, prior: Beta) -> Risks:
    """A plan's Bayesian risks, as exact sums over its stopping points.

    The consumer's is P(R < reliability, given acceptance), and the producer's is P(R >=
    reliability, given rejection), both over the prior. The worst case needs no prior: it is the
    chance of acceptance at `reliability`.

    >>> round(risks(Plan((21,), (0,)), 0.9, Beta(1, 1)).consumer, 4)  # 0.9^22
    0.0985
    """
    ends = stops(plan)
    passes = ends.tested - ends.failures
    log_chance = ends.log_paths + prior.log_moment(passes, ends.failures)
    a, b = prior.a + passes, prior.b + ends.failures
    whole, edge = (
        log_mass(a, b, prior.low, prior.high),
        min(max(reliability, prior.low), prior.high),
    )

    def wrong(decided: Array, low: float, high: float) -> float:
        if not decided.any():
            return 0.0
        doubt = np.exp(log_mass(a[decided], b[decided], low, high) - whole[decided])
        return min(1.0, float(np.dot(special.softmax(log_chance[decided]), doubt)))

    return Risks(
        wrong(ends.accepted, prior.low, edge),
        wrong(~ends.accepted, edge, prior.high),
        float(np.dot(special.softmax(log_chance), ends.tested)),
        ends.outlook(reliability)[0],
        int(ends.tested.max()),
    )


def unbiased(plan: Plan, tested: int, failures: int) -> tuple[float, float]:
    """At a stopping point: the unbiased estimate of reliability, and that of its variance.

    With K(s) the paths that reach the point after s opening passes, they are K(1) / K(0), and its
    square less K(2) / K(0). Lanetskyi and others (2015) print the ratio upside down.

    >>> round(unbiased(Plan((5, 9), (0, 0)), 9, 1)[0], 4)
    0.8
    """
    paths = stops(plan).log_paths_to(tested, failures)
    one, two = (
        float(np.exp(stops(plan, opening).log_paths_to(tested, failures) - paths))
        if opening <= plan.accept_at[0]
        else 0.0
        for opening in (1, 2)
    )
    return min(1.0, one), round(one**2 - two, 13) + 0.0
