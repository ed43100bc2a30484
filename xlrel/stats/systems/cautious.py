"""A lower confidence bound for any structure, from block and system tests, with no prior.

A loss is -ln(reliability), and an exposure is -ln(1 - confidence). An untested block counts as
failed. If the system could then not work, the answer is the system tests' Clopper-Pearson bound.

1. Each group becomes equivalent trials: the binomial sample with the group's own estimate and its
   own lower bound (see `worst_case`). With redundancy, their number depends on the confidence.
2. Groups in series count as the fewest of these trials, with the product of their estimates
   (Lindstrom and Madden). That gives the block tests a p-value against each system reliability.
3. The system tests are added. Trials whose number depends on the results cannot simply be pooled
   with them: lucky blocks would weigh more than unlucky ones. So the p-value is restated as
   failures in m trials, where m is what the block tests would be worth had all passed. Under the
   hypothesis these failures are no fewer than binomial ones, so adding the system tests is exact.

With no failure anywhere this is Buehler's bound, which no valid method can exceed: the lowest
reliability at which all tests pass with probability 1 - confidence. Its worst case puts the whole
loss in one group, since a coherent system's loss grows at least in proportion to its units'
hazards (Birnbaum, Esary and Marshall, 1966). With failures, steps 1 and 2 have no proof, and
benchmarks/system_coverage.py checks them by enumeration. Step 2 fails up to about 52%
confidence when one block's loss is all but known, so after a failure at least 60% is used, and
a p-value in that range never counts as fewer failures than the blocks' estimate gives.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
import scipy
from scipy import special

from xlrel.stats import binomial
from xlrel.stats.numeric import Array
from xlrel.stats.systems import series, worst_case
from xlrel.stats.systems.structure import Block, Group, chances, log_works

_LEAST_CONFIDENCE = 0.6
_LEAST_SCORE = 0.1  # about 54% confidence
_MOST_TRIALS = 1e12  # SciPy's inverse beta function gives NaN for far larger samples
_TINY = 1e-300
_HOPELESS = 3.0  # ln of a loss beyond which the bound is given as 0
_FARTHEST = 36  # the exposure of a p-value too small to matter
# Trials are worked out at these multiples of the confidence's exposure, and joined by chords.
_RUNGS = 2.0 ** np.concatenate(((-10, -8, -6, -5), np.arange(-12, 13) / 3, range(5, 26, 3)))


def _score(passes: float, failures: float, loss: float) -> float:
    """A binomial sample's p-value against this loss, as a normal score that rises with the loss."""
    sample = (failures + 1, passes, -math.expm1(-loss))
    if (worse := special.betainc(*sample)) < 0.5:
        return float(special.ndtri(worse + _TINY))
    return -float(special.ndtri(special.betaincc(*sample) + _TINY))


@dataclass(frozen=True)
class _Ladder:
    """At each of the rising `exposures`, the equivalent trials and the loss that they rule out."""

    exposures: Array
    sizes: Array
    losses: Array
    estimate: float = 0.0

    def trials(self, loss: float) -> float:
        """Without failures the exposure is concave in the loss, so chords err on the safe side."""
        if loss <= self.losses[0]:
            return float(self.sizes[0])
        return float(np.interp(loss, self.losses, self.exposures)) / loss

    def score(self, loss: float) -> float:
        """The score is concave in the loss too. Below the ladder, its first sample stands."""
        if loss > self.losses[0]:
            return float(np.interp(loss, self.losses, -special.ndtri_exp(-self.exposures)))
        size = self.sizes[0]
        return _score(size * math.exp(-self.estimate), size * -math.expm1(-self.estimate), loss)


def _tested_parts(groups: Sequence[Group]) -> tuple[Group, ...]:
    """The tested members, a group for each link of the series; none if they cannot work alone."""
    parts = []
    for group in groups:
        members = [Block("", m.copies, m.tested, m.failures) for m in group.members if m.tested]
        part = Group(tuple(sorted(members, key=repr)), group.needed)
        if part.fatal < 1:
            return ()
        parts += [Group((m,), m.copies) for m in part.members] if part.fatal == 1 else [part]
    return tuple(parts)


def _exposures(confidence: float) -> tuple[Array, Array]:
    """The exposures, and which of them serve after a failure."""
    even = math.log(2)  # of even odds, a normal score of 0
    exposures = np.union1d(-math.log1p(-confidence) * _RUNGS, even)
    return exposures, (exposures >= even) & (exposures <= _FARTHEST)


def _without_failures(group: Group) -> Group:
    return Group(tuple(Block("", m.copies, m.tested) for m in group.members), group.needed)


@lru_cache(maxsize=1024)
def _clean_sizes(group: Group, confidence: float) -> Array:
    """At each exposure of the ladder, the trials that the group's tests are worth if all pass."""
    exposures, _ = _exposures(confidence)
    losses = worst_case.loss_without_failures(group, exposures)
    return np.minimum.accumulate(exposures / np.maximum(losses, exposures / _MOST_TRIALS))


def _estimate(group: Group) -> float:
    """The loss, were each member as good as its results."""
    shares = [np.array(member.failures / member.tested) for member in group.members]
    return -float(log_works(*chances(group, [1 - share for share in shares], shares)))


def _upper_losses(sizes: Array, estimate: float, risks: Array) -> Array:
    """The Clopper-Pearson bounds of samples with this estimate, as losses."""
    passes, failures = sizes * math.exp(-estimate), sizes * -math.expm1(-estimate)
    works = special.betaincinv(passes, failures + 1, risks)
    return -log_works(works, special.betainccinv(failures + 1, passes, risks))


@lru_cache(maxsize=1024)
def _sizes(group: Group, confidence: float) -> Array:
    """The group's equivalent trials, at the exposures that serve after a failure."""
    exposures, serve = _exposures(confidence)
    if not any(member.failures for member in group.members):
        return _clean_sizes(group, confidence)[serve]
    risks, estimate = np.exp(-exposures[serve]), _estimate(group)
    if group.units == 1 or estimate > 200:
        return np.full(len(risks), float(max(member.tested for member in group.members)))
    fails = -np.expm1(-worst_case.loss_with_failures(group, -special.ndtri(risks)))
    low, step = np.full(len(risks), 1e-3), _MOST_TRIALS / 1e-3
    for _ in range(32):
        step = math.sqrt(step)
        passes, failures = low * step * math.exp(-estimate), low * step * -math.expm1(-estimate)
        low = np.where(special.betaincc(failures + 1, passes, fails) >= risks, low * step, low)
    return low


def _restated(found: _Ladder, trials: float, loss: float) -> float:
    """The failures in `trials`, whole or not, that have the blocks' p-value against the loss."""
    score, most = found.score(loss), trials * (1 - 1e-12)
    if score < -30:  # a p-value that rounds to 1
        return most
    least = most * -math.expm1(-found.estimate) if score < _LEAST_SCORE else 0.0
    return _root(lambda failed: score - _score(trials - failed, failed, loss), least, most)


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a rising function passes 0, or the nearer end."""
    if rising(low) >= 0:
        return low
    if rising(high) <= 0:
        return high
    return float(scipy.optimize.brentq(rising, low, high, xtol=1e-13, disp=False))


@lru_cache(maxsize=16)
def _evidence(parts: tuple[Group, ...], confidence: float) -> tuple[_Ladder, _Ladder | None]:
    """What the block tests would be worth had all passed, and what they are worth if not."""
    exposures, serve = _exposures(confidence)
    sizes = np.min([_clean_sizes(_without_failures(part), confidence) for part in parts], axis=0)
    clean = _Ladder(exposures, sizes, exposures / sizes)
    if not any(member.failures for part in parts for member in part.members):
        return clean, None
    estimate = min(sum(map(_estimate, parts)), 600)
    sizes = np.min([_sizes(part, confidence) for part in parts], axis=0)
    losses = _upper_losses(sizes, estimate, np.exp(-exposures[serve]))
    return clean, _Ladder(exposures[serve], sizes, np.maximum.accumulate(losses), estimate)


def lower_bound(groups: Sequence[Group], confidence: float, tested: int, failures: int) -> float:
    """The bound described above. `tested` and `failures` are the whole-system results.

    Blocks must fail independently, assembly must add no faults, and the numbers of tests must be
    fixed beforehand.

    >>> lower_bound([Group((Block("A", copies=2, tested=10),))], 0.9, 0, 0) > 0.95
    True
    """
    parts = _tested_parts(groups)
    if not parts:
        return binomial.lower_bound(tested, failures, confidence)
    any_failed = failures or any(member.failures for part in parts for member in part.members)
    if any_failed and sum(part.units for part in parts) > 1:
        confidence = max(confidence, _LEAST_CONFIDENCE)
    if all(part.units == 1 for part in parts):
        return series.lower_bound(parts, confidence, tested, failures)
    clean, found = _evidence(parts, confidence)

    def beyond_the_bound(log_loss: float) -> float:
        loss = math.exp(log_loss)
        trials = clean.trials(loss)
        failed = _restated(found, trials, loss) if found else 0.0
        passes = trials - failed + (tested - failures)
        fails = special.betaincinv(failed + failures + 1, passes, confidence)
        return math.log(-math.expm1(-loss) / fails)

    log_loss = _root(beyond_the_bound, -60, _HOPELESS)
    return math.exp(-math.exp(log_loss)) if log_loss < _HOPELESS else 0.0


def tests_needed(
    groups: Sequence[Group], reliability: float, confidence: float, failures: int, start: int = 0
) -> int:
    """The fewest whole-system tests, from `start` up, whose bound reaches the reliability."""
    return series.size_for(partial(lower_bound, groups, confidence), reliability, failures, start)
