"""The posterior of a system's reliability, from block tests and whole-system tests together.

The groups' losses add up, so their distributions are convolved on a grid that closes in on the
posterior. The tangent to the system tests' log likelihood splits over the groups and is applied
before any rounding to the grid; only the curvature that is left is applied to the sum. That keeps
the result accurate when the system tests contradict the blocks.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats.numeric import Array, Deadline, crossing, too_many_tests
from xlrel.stats.systems import atoms
from xlrel.stats.systems.structure import Group

_NODES = 2048
_DEPTH = 340  # products of two weights above e^-340 stay clear of slow, inexact subnormals
_REMEDY = "Merge some blocks, or use method cautious."


@dataclass(frozen=True)
class _Grid:
    """Unnormalised log masses at the losses start, start + step ..."""

    start: float
    step: float
    log_mass: Array

    @property
    def losses(self) -> Array:
        return self.start + self.step * np.arange(_NODES)

    def cumulative(self, log_total: float) -> Array:
        """The mass up to each node, counting half of the node's own."""
        mass = np.exp(np.minimum(self.log_mass - log_total, 0))
        return np.cumsum(mass) - mass / 2


def _binned(offsets: Array, log_weight: Array) -> Array:
    """Each point shared between its two nodes, which keeps the mean."""
    inside = (offsets >= 0) & (offsets < _NODES)
    below = offsets[inside].astype(np.intp)
    share, log_weight = offsets[inside] - below, log_weight[inside]
    top = np.full(_NODES, -np.inf)
    np.maximum.at(top, below, log_weight)
    weight = np.exp(np.maximum(log_weight - top[below], -_DEPTH))
    with np.errstate(divide="ignore"):
        own = top + np.log(np.bincount(below, weight * (1 - share), _NODES))
        passed_on = top + np.log(np.bincount(below, weight * share, _NODES))
    return np.logaddexp(own, np.concatenate(([-np.inf], passed_on[:-1])))


def _quick_sum(first: Array, second: Array) -> Array:
    def plain(logs: Array) -> Array:
        kept = np.flatnonzero(logs > logs.max() - _DEPTH)
        return np.exp(np.maximum(logs[: kept[-1] + 1] - logs.max(), -_DEPTH))

    total = np.zeros(_NODES)
    found = np.convolve(plain(first), plain(second))[:_NODES]
    total[: len(found)] = found
    return np.log(np.maximum(total, 1e-300)) + first.max() + second.max()


def _deep_sum(first: Array, second: Array) -> Array:
    """`_quick_sum` in logarithms throughout: slow, but with no floor under the weights."""
    shifted = sliding_window_view(np.concatenate((np.full(_NODES - 1, -np.inf), first)), _NODES)
    total = np.empty(_NODES)
    for end in range(128, _NODES + 1, 128):
        terms = shifted[end - 128 : end, -end:] + second[end - 1 :: -1]
        top = np.maximum(terms.max(axis=1), -1e300)
        terms = np.exp(np.maximum(terms - top[:, None], -50))
        total[end - 128 : end] = top + np.log(terms.sum(axis=1))
    return total


class Posterior:
    def __init__(
        self, groups: Sequence[Group], tested: int, failures: int, deadline: Deadline | None = None
    ) -> None:
        self._passes, self._failures = tested - failures, failures
        self._deadline = deadline or Deadline(_REMEDY)
        self._atoms = []
        for group in groups:
            self._deadline.check()
            found = atoms.of_group(group, self._passes, failures, len(groups), self._deadline)
            self._atoms.append(found)
        self._centre, self._grid = self._close_in()
        self._log_total = float(special.logsumexp(self._grid.log_mass))

    def _slope(self, loss: float) -> float:
        return self._failures / math.expm1(min(max(loss, 1e-200), 700)) - self._passes

    def _on_grid(self, centre: float, end: float, floor_at: float) -> _Grid:
        """Losses up to `end`. That no total passes `floor_at` sets each group a floor."""
        slope, gentlest = self._slope(centre), self._slope(floor_at)
        starts = []
        for group in self._atoms:
            pulled = np.where(group.loss <= end, group.log_weight + gentlest * group.loss, -np.inf)
            starts.append(group.loss[pulled >= pulled.max() - 36].min())
        start = sum(starts)
        step = max(end - start, 1e-12 * end, 1e-280) / (_NODES - 1)
        parts = [
            _binned((group.loss - least) / step, group.log_weight + slope * (group.loss - least))
            for group, least in zip(self._atoms, starts)
        ]
        above = step * np.arange(_NODES)
        curve = -(self._passes + slope) * above - self._passes * start
        if self._failures:
            curve += self._failures * np.log(-np.expm1(-np.maximum(start + above, 1e-300)))
        for add in (_quick_sum, _deep_sum):
            total = parts[0]
            for part in parts[1:]:
                self._deadline.check()
                total = add(total, part)
            best_possible = sum(part.max() for part in parts) + curve.max()
            if (total + curve).max() > best_possible - _DEPTH + 50:
                break
        return _Grid(start, step, total + curve)

    def _saddle(self, end: float) -> float:
        """The loss whose own tangent pulls the groups' means up to add to it: a first centre."""
        losses = [group.loss[::8] for group in self._atoms]
        weights = [group.log_weight[::8] for group in self._atoms]

        def overshoots(log_loss: float) -> bool:
            slope = self._slope(math.exp(log_loss))
            pulled = (np.dot(z, special.softmax(w + slope * z)) for z, w in zip(losses, weights))
            return sum(pulled) < math.exp(log_loss)

        top = math.log(max(end, 1e-300))
        return math.exp(crossing(overshoots, top - 50, top, steps=14))

    def _close_in(self) -> tuple[float, _Grid]:
        end = sum(float(group.loss.max()) for group in self._atoms)
        centre, nodes = self._saddle(end) if self._failures else end, np.arange(_NODES)
        for _ in range(60):
            self._deadline.check()
            grid = self._on_grid(centre, end, end)
            mass = np.exp(grid.log_mass - grid.log_mass.max())
            middle = np.average(nodes, weights=mass)
            spread = math.sqrt(np.average((nodes - middle) ** 2, weights=mass))
            mean = float(grid.start + middle * grid.step)
            last = int(np.flatnonzero(mass > 1e-13)[-1]) + len(self._atoms) + 2
            settled = not self._failures or abs(mean - centre) <= (spread + 1) * grid.step
            if (settled and last > 0.6 * _NODES) or grid.step * _NODES < max(1e-9 * end, 1e-30):
                return centre, grid
            end = min(end, grid.start + last * grid.step)
            centre = min(centre, end) if settled else mean
        raise InputError(
            "the system tests contradict the blocks too strongly to be combined. "
            "Judge the system on its own tests, with CP_PH."
        )

    def _around(self, loss: float) -> _Grid:
        """A grid that is fine enough at this loss, also when the posterior has a long tail."""
        grid = self._grid
        if not 0 < loss - grid.start < grid.step * _NODES / 8:
            return grid
        end = grid.start + 2 * (loss - grid.start) + 2 * grid.step * (loss - grid.start < grid.step)
        return self._on_grid(min(self._centre, end), end, float(grid.losses[-1]))

    def lower_bound(self, confidence: float) -> float:
        """The 1 - confidence quantile of the system's reliability.

        The blocks have independent Beta posteriors, and the system tests weight each reliability R
        by R^passes (1 - R)^failures (Pham, 2006). Assembly must add no faults.
        """
        grid = self._grid
        loss = float(np.interp(confidence, grid.cumulative(self._log_total), grid.losses))
        finer = self._around(max(loss, grid.start + grid.step / 2))
        reached = finer.cumulative(self._log_total)
        if reached[-1] > confidence:
            loss = float(np.interp(confidence, reached, finer.losses))
        return math.exp(-loss)


def tests_needed(
    groups: Sequence[Group], reliability: float, confidence: float, failures: int, start: int = 0
) -> int:
    """The fewest whole-system tests, from `start` up, whose bound reaches the reliability.

    Each bound is dear. Since 1 / loss grows almost in a straight line with the tests, secants find
    the size in about five steps; halving takes over where they stall.
    """
    deadline, goal = Deadline(_REMEDY), -1 / math.log(reliability)
    short, enough = max(start, failures) - 1, limits.COUNT + 1
    size, last, steps = short + 1, None, 0
    slope = 1 / special.gammaincinv(failures + 1, confidence)
    while enough - short > 1:
        bound = Posterior(groups, size, failures, deadline).lower_bound(confidence)
        short, enough = (short, size) if bound >= reliability else (size, enough)
        height = -1 / math.log(min(max(bound, 1e-300), 1 - 1e-16))
        if last and size != last[0]:
            slope = (height - last[1]) / (size - last[0])
        last, steps = (size, height), steps + 1
        guess = size + (goal - height) / slope if slope > 0 else math.inf
        if not short - 1 < guess < enough + 1 or (steps > 8 and steps % 2):
            guess = (short + enough) / 2 if enough <= limits.COUNT else 16 * short + 16
        size = min(max(math.ceil(guess), short + 1), enough - 1)
    if enough > limits.COUNT:
        raise too_many_tests()
    return enough
