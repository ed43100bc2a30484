"""Hunts for systems that a bound passes more often than its confidence allows.

    python -m benchmarks.system_coverage [DESIGNS] [FIRST_SEED] [cautious | classical | large]

For each seeded design, every outcome of the tests is enumerated. A bound that some outcome gives
is taken as the requirement, and the exact chance of reaching it is maximised over the ways in
which the blocks can share the unreliability of a system that just misses it.
"large" simulates the cautious bound on systems of up to 20 blocks instead.
"""

import itertools
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats

from xlrel.stats.numeric import Array
from xlrel.stats.systems import cautious, series
from xlrel.stats.systems.structure import Block, Group, chances

Bound = Callable[[Sequence[Group], float, int, int], float]
BOUNDS: dict[str, Bound] = {"cautious": cautious.lower_bound, "classical": series.lower_bound}
_SIZES = (0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 8, 10, 15, 22, 45, 100, 400)
_KNOWN = (1, 1, 1, 1, 1, 0.999, 0.98, 0.9)
_RUNS = 400
_CONFIDENCES = (0.2, 0.5, 0.6, 0.7, 0.8, 0.8, 0.9, 0.9, 0.9, 0.95, 0.99, 0.999)


@dataclass(frozen=True)
class Design:
    """`known` is the reliability of one more block in series, tested so often as to be known."""

    groups: tuple[Group, ...]
    systems: int
    confidence: float
    known: float = 1.0

    @property
    def sizes(self) -> list[int]:
        """The tests of each block, and last those of whole systems."""
        return [*(m.tested for group in self.groups for m in group.members), self.systems]

    def __str__(self) -> str:
        groups = (
            f"{group.needed} of " + "+".join(f"{m.copies}x{m.tested}" for m in group.members)
            for group in self.groups
        )
        rest = f"known {self.known}; {self.systems} systems; confidence {self.confidence}"
        return f"{'; '.join(groups)}; {rest}"

    def with_failures(self, counts: Sequence[int]) -> list[Group]:
        left = iter(counts)
        groups = [
            Group(tuple(replace(m, failures=int(next(left))) for m in group.members), group.needed)
            for group in self.groups
        ]
        known = Group((Block("", 1, 10**9, round(10**9 * (1 - self.known))),))
        return groups + [known] * (self.known < 1)


def all_bounds(design: Design, bound: Bound, outcomes: int = 300) -> Array:
    """The bound for each count of failures, cut off where there would be too many outcomes."""
    shape = [size + 1 for size in design.sizes]
    while math.prod(shape) > outcomes:
        shape[int(np.argmax(shape))] -= 1
    found = np.empty(shape)
    for counts in itertools.product(*map(range, shape)):
        groups = design.with_failures(counts)
        found[counts] = bound(groups, design.confidence, design.systems, counts[-1])
    return found


def reliability(groups: Sequence[Group], hazards: Array) -> Array:
    """The system's reliability; `hazards` holds -ln(reliability), a row for each block."""
    rows, total = iter(hazards), np.ones(hazards.shape[1:])
    for group in groups:
        own = np.array([next(rows) for _ in group.members])
        total = total * chances(group, list(np.exp(-own)), list(-np.expm1(-own)))[0]
    return total


def just_missing(groups: Sequence[Group], splits: Array, required: Array | float) -> Array:
    """The blocks' hazards, in these proportions, that put the system at the requirement."""
    low, high = np.full(splits.shape[1:], -30.0), np.full(splits.shape[1:], 40.0)
    for _ in range(36):
        middle = (low + high) / 2
        misses = reliability(groups, splits * np.exp(middle)) <= required
        low, high = np.where(misses, low, middle), np.where(misses, middle, high)
    return splits * np.exp(high)


def accepted(design: Design, accepts: Array, fails: Array) -> Array:
    """The chance of the outcomes marked in `accepts`, for each column of failure probabilities."""
    chance = accepts[..., None] * 1.0
    for size, counts, share in zip(design.sizes, accepts.shape, fails):
        masses = stats.binom.pmf(np.arange(counts)[:, None], size, np.maximum(share, 1e-100))
        chance = np.einsum("f...s,fs->...s", chance, masses)
    return chance


def worst_risk(
    design: Design, bounds: Array, required: Sequence[float], rounds: int = 4
) -> tuple[float, float, Array]:
    """The highest risk found, with its requirement and its blocks' reliabilities."""
    chance, blocks = np.random.default_rng(0), len(design.sizes) - 1
    shape, levels = (blocks, len(required), 40), np.array(required)[:, None] / design.known
    logs = np.log(chance.gamma(chance.choice((0.1, 0.5, 3), shape[1:]), size=shape) + 1e-12)
    logs[..., ::2] -= np.log1p(design.sizes[:-1])[:, None, None]
    for step in range(rounds):
        hazards = just_missing(design.groups, np.exp(logs - logs.max(axis=0)), levels)
        fails = -np.expm1(-hazards)
        risks = np.array(
            [
                accepted(design, bounds >= level, np.vstack((fails[:, i], [1 - level] * shape[2])))
                for i, level in enumerate(required)
            ]
        )
        best = np.take_along_axis(logs, risks.argmax(axis=1)[None, :, None], axis=2)
        logs = best + chance.normal(size=shape) * np.linspace(0, 2 / 2**step, shape[2])
    level, split = np.unravel_index(risks.argmax(), risks.shape)
    return float(risks.max()), required[int(level)], np.exp(-hazards[:, level, split])


def requirements(design: Design, bounds: Array, count: int = 24) -> list[float]:
    """The highest bounds that outcomes give, and a spread of the others."""
    values = np.unique(bounds[(bounds > 1e-6) & (bounds < design.known - 1e-9)])[::-1]
    if len(values) > count:
        spread = np.geomspace(count // 3 + 1, len(values), count - count // 3).astype(int) - 1
        values = values[np.union1d(np.arange(count // 3), spread)]
    return values.tolist()


def random_design(seed: int, plain_series: bool = False) -> Design:
    chance = np.random.default_rng(seed)
    groups, blocks = [], int(chance.choice((1, 2, 2, 2, 3, 3, 4, 5, 7)))
    alike = chance.choice(_SIZES[1:]) if chance.random() < 0.3 else 0
    while blocks:
        members = tuple(
            Block("", int(chance.choice((1, 1, 1, 2, 3, 6))), int(alike or chance.choice(_SIZES)))
            for _ in range(chance.integers(1, blocks + 1))
        )
        units = sum(member.copies for member in members)
        needed = units if plain_series else chance.choice((1, 1 + chance.choice(units)))
        groups.append(Group(members, int(needed)))
        blocks -= len(members)
    systems = chance.choice(_SIZES) if chance.random() < 0.65 else 0
    confidence, known = chance.choice(_CONFIDENCES), chance.choice(_KNOWN)
    return Design(tuple(groups), int(systems), float(confidence), float(known))


def simulated_risk(seed: int, bound: Bound) -> tuple[Design, float]:
    """For a system too large to enumerate: alike groups, which share the unreliability evenly."""
    chance = np.random.default_rng(seed)
    members = int(chance.choice((2, 2, 3, 4, 6, 10, 20)))
    block = Block("", int(chance.choice((1, 1, 2))), int(chance.choice((2, 5, 20, 100, 5000))))
    group = Group((block,) * members, int(chance.choice((1, members // 2, members - 1))))
    groups = (group,) * int(chance.choice((1, 20 // members)))
    design = Design(groups, int(chance.choice((0, 0, 20, 1000))), chance.choice((0.6, 0.8, 0.9)))
    required = float(chance.choice((0.5, 0.9, 0.99)))
    hazards = just_missing(groups, np.ones((members * len(groups), 1)), required)[:, 0]
    runs = chance.binomial(
        design.sizes, [*-np.expm1(-hazards), 1 - required], (_RUNS, len(hazards) + 1)
    )
    bounds = [
        bound(design.with_failures(run), design.confidence, design.systems, int(run[-1]))
        for run in runs
    ]
    return design, float(np.mean(np.array(bounds) >= required))


def main(designs: str = "150", first_seed: str = "0", method: str = "cautious") -> None:
    worst = 0.0
    for seed in range(int(first_seed), int(first_seed) + int(designs)):
        if method == "large":
            design, risk = simulated_risk(seed, cautious.lower_bound)
            worst = max(worst, risk / (1 - design.confidence))
            print(f"{seed}: {design}: {risk:.3f} of {_RUNS} runs", flush=True)
            continue
        design = random_design(seed, plain_series=method == "classical")
        bounds = all_bounds(design, BOUNDS[method])
        if levels := requirements(design, bounds):
            risk, required, blocks = worst_risk(design, bounds, levels)
            ratio = risk / (1 - design.confidence)
            worst = max(worst, ratio)
            if ratio > 1 + 1e-6:
                print(
                    f"{seed}: {design}: {risk:.5f} at {required:.5f}", blocks.round(3), flush=True
                )
    print(f"{designs} designs; the highest true risk is {worst:.6f} of the stated one")


if __name__ == "__main__":
    main(*sys.argv[1:])
