"""A group's uncertain reliability as weighted points that reach far into the tails.

Each member's unreliability is written as a function of a standard normal score. The points lie
evenly along the line of likeliest scores, from the group's best case to its worst, and Sobol points
with a fixed seed spread them round that line. A weight is kept as its logarithm, so a region of
prior probability e^-1000 is covered as well as the centre, should the system tests lead there.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy
from scipy import special

from xlrel.stats.beta import Beta, log_mass
from xlrel.stats.numeric import Array, Deadline, summit
from xlrel.stats.systems.structure import Group, chances, log_works

_REACH = 7.5  # normal scores beyond a likeliest point; the mass out there is below 1e-13
_RADII = np.concatenate((-np.geomspace(2e5, 0.5, 20), np.geomspace(0.5, 2e5, 20)))


@dataclass(frozen=True)
class Atoms:
    """`loss` is -ln(reliability), which adds up over groups in series."""

    loss: Array
    log_weight: Array


def on_range(belief: Beta, position: Array) -> tuple[Array, Array]:
    """Reliability and unreliability at a log-odds `position` along the belief's range."""
    width = belief.high - belief.low
    works = belief.low + width * special.expit(-position)
    return works, (1 - belief.high) + width * special.expit(position)


@lru_cache(maxsize=512)
def _score_table(belief: Beta) -> tuple[Array, Array]:
    """Normal scores, and the positions that have them."""
    a, b, low, high = belief.a, belief.b, belief.low, belief.high
    share = np.clip((a / (a + b) - low) / (high - low), 1e-13, 1 - 1e-13)
    centre = -special.logit(share) if low < a / (a + b) < high else 0.0
    scale = min(1.0, math.sqrt(1 / a + 1 / b))
    reach = math.asinh(690 / scale)
    around = centre + scale * np.sinh(np.linspace(-reach, reach, 701))
    far = 36 if belief.is_cut else 12
    positions = np.unique(np.concatenate((around, np.arange(-far, far, 0.025)))).clip(-700, 700)
    works, fails = on_range(belief, positions)
    whole = log_mass(a, b, low, high)
    better = log_mass(b, a, 1 - high, fails) - whole
    scores = special.ndtri_exp(np.minimum(better, 0))
    upper = better > math.log(0.5)
    scores[upper] = -special.ndtri_exp(np.minimum(log_mass(a, b, low, works[upper]) - whole, 0))
    sound = np.isfinite(scores)
    return np.maximum.accumulate(scores[sound]), positions[sound]


def _logs(group: Group, scores: Array) -> tuple[Array, Array]:
    """ln of the group's chances of working and of failing; the last axis of `scores` is members."""
    pairs = [
        on_range(member.belief, np.interp(scores[..., index], *_score_table(member.belief)))
        for index, member in enumerate(group.members)
    ]
    works, fails = chances(group, *zip(*pairs))
    return log_works(works, fails), log_works(fails, works)


def _likeliest(group: Group, deadline: Deadline) -> Array:
    """At each of `_RADII`, a signed distance, the scores that make the group worst or best."""
    size = len(group.members)
    direction = np.full((len(_RADII), size), size**-0.5)
    nudges = (
        np.vstack((np.zeros(size), np.eye(size))) * (0.1 + 0.01 * np.abs(_RADII))[:, None, None]
    )
    for _ in range(8 if size > 1 else 0):
        deadline.check()
        works, fails = _logs(group, (_RADII[:, None] * direction)[:, None] + nudges)
        odds = fails - works
        slope = np.maximum(odds[:, 1:] - odds[:, :1], 0) + 1e-12
        direction += slope / np.linalg.norm(slope, axis=1, keepdims=True)
        direction /= np.linalg.norm(direction, axis=1, keepdims=True)
    return _RADII[:, None] * direction


def _station(group: Group, path: Array, passes: int, failures: int) -> float:
    """Where on the path the group most likely lies, had it alone given these results."""

    def height(radii: Array) -> Array:
        scores = np.column_stack([np.interp(radii, _RADII, column) for column in path.T])
        works, fails = _logs(group, scores)
        return passes * works + failures * fails - radii**2 / 2

    return summit(height, np.sinh(np.linspace(-12.9, 12.9, 201)), zooms=3)


@lru_cache(maxsize=4)
def _points(size: int, count: int) -> tuple[Array, Array]:
    """Even steps for along the line, and normal scores for across it."""
    if size == 1:
        return (np.arange(count) + 0.5) / count, np.zeros((count, 0))
    cube = scipy.stats.qmc.Sobol(size, rng=1).random(count).clip(1e-12, 1 - 1e-12)
    cube = cube[np.argsort(cube[:, 0])]
    return cube[:, 0], special.ndtri(cube[:, 1:])


def _point_count(group: Group, groups: int, swing: float) -> int:
    """More for a wide `swing` in reliability; fewer when other groups smooth the errors away."""
    if len(group.members) == 1:
        return 2**14 if groups <= 4 else 2**12
    work = group.units * (10 + min(group.needed, group.fatal))
    return 2 ** int(np.clip(math.log2(min(1 + 2**21 * swing / groups**1.5, 2e7 / work)), 12, 19))


def of_group(group: Group, passes: int, failures: int, groups: int, deadline: Deadline) -> Atoms:
    size = len(group.members)
    path = _likeliest(group, deadline)
    # The group caused somewhere between none of the system's failures and all of them.
    innocent = _station(group, path, passes, 0) if passes else 0.0
    guilty = _station(group, path, passes, failures) if failures else innocent
    farther = max(innocent, guilty + 1, key=abs)
    line = np.abs([np.interp(farther, _RADII, column) for column in path.T]) + 1e-9
    line /= np.linalg.norm(line)
    along_path = np.maximum.accumulate(path @ line)
    ends = np.interp([innocent, guilty], _RADII, along_path)

    # A third of the points lie round each station, and a third over the whole stretch.
    low, high = ends.min() - _REACH, ends.max() + _REACH
    knots = np.linspace(ends - _REACH, ends + _REACH, 61).ravel()
    knots = np.unique(knots.round(6))
    share = special.ndtr((knots[:, None] - ends) / 2).sum(axis=1) + (knots - low) / (high - low)
    share = (share - share[0]) / (share[-1] - share[0])
    either_side = np.exp(_logs(group, np.outer(ends[1] + np.array([-1, 1]), line))[0])
    steps, across = _points(size, _point_count(group, groups, abs(np.diff(either_side)[0])))
    along = np.interp(steps, share, knots)
    spacing = (np.diff(knots) / np.diff(share))[np.searchsorted(share, steps) - 1]

    scores = along[:, None] * line
    if size > 1:
        bend = path - np.outer(path @ line, line)
        scores += np.column_stack([np.interp(along, along_path, column) for column in bend.T])
        scores += across @ np.linalg.svd(line[None])[2][1:]
    log_weight = np.log(spacing) + (np.sum(across**2, axis=1) - np.sum(scores**2, axis=1)) / 2
    return Atoms(-_logs(group, scores)[0], log_weight)
