"""How unreliable a redundant group can be, given the tests of its members and no prior.

Both searches are for the members' unreliabilities that hurt the group most while the test results
stay plausible. Results are losses: -ln(reliability), which adds up over groups in series. Every
member must have been tested.
"""

import numpy as np
from scipy import special

from xlrel.stats.numeric import Array
from xlrel.stats.systems.structure import Group, chances, log_works

_TINY = 1e-300


def _steps(group: Group) -> int:
    """The most steps of a search: fewer where each is dear."""
    return max(10, min(40, 100_000 // (group.units * group.fatal)))


def _failed_so_far(works: Array, fails: Array, fatal: int) -> Array:
    """The chances of 0 ... fatal - 1 failures among the first 0, 1 ... units."""
    table = np.zeros((len(works) + 1, fatal, *works.shape[1:]))
    table[0, 0] = 1
    for unit in range(len(works)):
        np.multiply(table[unit], works[unit], out=table[unit + 1])
        table[unit + 1, 1:] += table[unit, :-1] * fails[unit]
    return table


def _with_slopes(group: Group, works: Array, fails: Array) -> tuple[Array, Array, Array]:
    """The group's chances of working and failing, and the second's slope in each member's.

    A unit decides the outcome when exactly fatal - 1 of the others fail (Birnbaum's importance).
    """
    copies = np.array([member.copies for member in group.members])
    works, fails = works.repeat(copies, axis=0), fails.repeat(copies, axis=0)
    before = _failed_so_far(works, fails, group.fatal)
    after = _failed_so_far(works[::-1], fails[::-1], group.fatal)[-2::-1, ::-1]
    decides = np.einsum("uf...,uf...->u...", before[:-1], after)
    slopes = np.add.reduceat(decides, np.cumsum(copies) - copies)
    return before[-1].sum(axis=0), (before[:-1, -1] * fails).sum(axis=0), slopes


def loss_without_failures(group: Group, exposures: Array) -> Array:
    """The greatest loss at which all the members' tests pass with probability exp(-exposure).

    That probability is exp(-sum of tested x hazard), so the search shares the exposure out among
    the members. ln P(the group fails) is concave in the shares, and so lies below its tangent at
    any of them. The answer is the lowest such ceiling: a search cut short errs on the safe side.
    """
    tested = np.array([[member.tested] for member in group.members], float)
    if len(tested) == 1:
        hazards = exposures / tested
        return -log_works(*chances(group, list(np.exp(-hazards)), list(-np.expm1(-hazards))))
    copies = np.array([[member.copies] for member in group.members])
    shares = np.tile(copies / group.units, len(exposures))
    least = np.full(len(exposures), np.inf)
    for _ in range(_steps(group)):
        hazards = shares * exposures / tested
        passes = np.exp(-hazards)
        works, fails, slopes = _with_slopes(group, passes, -np.expm1(-hazards))
        slopes = slopes * passes * exposures / tested + _TINY
        mean = (shares * slopes).sum(axis=0)
        gap = (slopes.max(axis=0) - mean) / np.maximum(fails, _TINY)
        rise = fails * np.expm1(np.clip(gap, 0, 700))
        least = np.minimum(least, -log_works(works - rise, fails + rise))
        if np.all((rise <= 1e-4 * np.minimum(works, fails)) | (works < 1e-6)):
            break
        shares *= (slopes / mean) ** (1 / (1 + copies * hazards))
        shares /= shares.sum(axis=0)
    return least


def loss_with_failures(group: Group, radii: Array) -> Array:
    """The greatest loss while the members' exact p-values are plausible together.

    Each member is set at its Clopper-Pearson bound for a normal score z_i >= 0, and the squared
    scores add up to the squared radius, which is the confidence's own score. This is Stouffer's
    combination of the p-values with the least favourable weights. For one member it is exact.
    """
    failures = np.array([[member.failures] for member in group.members])
    passes = np.array([[member.tested] for member in group.members]) - failures
    some = np.maximum(passes, 1)

    def bounds(scores: Array) -> tuple[Array, Array, Array]:
        """The members' chances of working and of failing, and the second's slope in the score."""
        risk = special.ndtr(-scores)
        works = special.betaincinv(some, failures + 1, risk)
        fails = 1 - works
        density = special.xlogy(some - 1, works) + special.xlogy(failures, fails)
        slopes = np.exp(special.betaln(some, failures + 1) - density - scores**2 / 2)
        return works * (passes > 0), np.where(passes, fails, 1.0), slopes * (passes > 0)

    direction = np.full((len(passes), len(radii)), len(passes) ** -0.5)
    if len(passes) == 1:
        works, fails, _ = bounds(radii * direction)
        return -log_works(*chances(group, list(works), list(fails)))
    losses = np.zeros(len(radii))
    for _ in range(_steps(group)):
        works, fails, slopes = bounds(radii * direction)
        works, fails, importance = _with_slopes(group, works, fails)
        before, losses = losses, np.maximum(losses, -log_works(works, fails))
        if np.all(losses <= before * (1 + 1e-6)):
            break
        slopes = slopes * importance + _TINY
        slopes /= slopes.max(axis=0)
        direction += (slopes / np.linalg.norm(slopes, axis=0) - direction) / (1 + radii / 4)
        direction /= np.linalg.norm(direction, axis=0)
    return losses
