"""Choosing a design: how much redundancy, what reliability to aim at, which option scores best."""

from collections.abc import Sequence

import numpy as np

from xlrel.errors import InputError
from xlrel.stats.numeric import rounded_up
from xlrel.stats.systems import redundancy


def systems_to_test(
    reliability: float, confidence: float, channels: int, channel_tests: int
) -> int:
    """Systems of parallel channels that supply the channel trials still wanting; at least one."""
    hazard = redundancy.unit_hazard(reliability, channels, 1)
    trials = rounded_up(redundancy.unit_trials(hazard, confidence))
    return max(1, -(-(trials - channel_tests) // channels))


def cheapest_target(options: Sequence[tuple[float, float]], failure_cost: float) -> float:
    """Of (reliability, cost) pairs, the highest reliability with the least cost of a success."""
    costs = [(cost + failure_cost * (1 - works)) / works for works, cost in options]
    least = min(costs) * (1 + 1e-12)
    return max(works for (works, _), cost in zip(options, costs) if cost <= least)


def scores(criteria: Sequence[Sequence[float]], weights: Sequence[float]) -> list[float]:
    """From 0, worst on every criterion, to 1. One on which all options tie counts as met."""
    if not any(weights):
        raise InputError("weights are all 0. Give at least one criterion a weight.")
    table = np.array(criteria) * np.sign(weights)[:, None]
    short, span = table.max(axis=1, keepdims=True) - table, np.ptp(table, axis=1, keepdims=True)
    scaled = 1 - short / np.where(span > 0, span, 1)
    return np.average(scaled, axis=0, weights=np.abs(weights)).round(12).tolist()


def ranks(scored: Sequence[float]) -> list[int]:
    """1 for the highest; equal scores share a rank."""
    return (len(scored) + 1 - np.searchsorted(np.sort(scored), scored, "right")).tolist()
