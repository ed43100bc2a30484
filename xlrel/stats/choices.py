"""Choosing a design: how much redundancy, what reliability to aim at, which option scores best."""

from collections.abc import Sequence

import numpy as np

from xlrel.errors import InputError
from xlrel.stats.numeric import rounded_up
from xlrel.stats.systems import redundancy


def systems_to_test(
    reliability: float, confidence: float, channels: int, channel_tests: int
) -> int:
    """Systems of parallel channels that supply the channel trials still wanting; at least one.

    It is ceil((t - channel_tests) / channels), where t failure-free trials rule out the channel
    reliability that gives the system `reliability` (Pham, 2006). The channels must be identical and
    independent.

    >>> systems_to_test(0.99, 0.9, 2, 10)
    6
    """
    hazard = redundancy.unit_hazard(reliability, channels, 1)
    trials = rounded_up(redundancy.unit_trials(hazard, confidence))
    return max(1, -(-(trials - channel_tests) // channels))


def cheapest_target(options: Sequence[tuple[float, float]], failure_cost: float) -> float:
    """Of (P, cost) pairs, the highest P with the least (cost + failure_cost (1 - P)) / P.

    That is the mean cost of one success.

    >>> cheapest_target([(0.9, 10), (0.99, 20)], failure_cost=1000)
    0.99
    """
    costs = [(cost + failure_cost * (1 - works)) / works for works, cost in options]
    least = min(costs) * (1 + 1e-12)
    return max(works for (works, _), cost in zip(options, costs) if cost <= least)


def scores(criteria: Sequence[Sequence[float]], weights: Sequence[float]) -> list[float]:
    """The weighted mean of the criteria, each scaled from 0 for the worst option to 1 for the best.

    A negative weight means that lower is better. A criterion on which all options tie counts as
    met.

    >>> scores([[0.9, 0.99], [10, 20]], [3, -1])
    [0.25, 0.75]
    """
    if not any(weights):
        raise InputError("weights are all 0. Give at least one criterion a weight.")
    table = np.array(criteria) * np.sign(weights)[:, None]
    short, span = table.max(axis=1, keepdims=True) - table, np.ptp(table, axis=1, keepdims=True)
    scaled = 1 - short / np.where(span > 0, span, 1)
    return np.average(scaled, axis=0, weights=np.abs(weights)).round(12).tolist()


def ranks(scored: Sequence[float]) -> list[int]:
    """1 for the highest; equal scores share a rank."""
    return (len(scored) + 1 - np.searchsorted(np.sort(scored), scored, "right")).tolist()
