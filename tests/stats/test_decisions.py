"""Cost, design and growth."""

import itertools
import math
import random
import time

import numpy as np
import pytest
from scipy import integrate, stats

from xlrel import InputError, call, limits

DESIGNS = [["Option", "Reliability", "Cost"], ["A", 0.9, 10], ["B", 0.99, 30], ["C", 0.9, 10]]


@pytest.mark.parametrize("seed", range(15))
def test_the_best_sample_against_exhaustive_search(seed):
    chance = random.Random(seed)
    prior = chance.choice(("uniform", "Beta(9; 1)", "Beta(30; 2)", "Beta(1; 1) on [0.7; 1]"))
    stakes = (
        chance.randint(1, 250),
        chance.choice((0, 1, 40)),
        100,
        chance.choice((0, 300, 1500)),
        prior,
    )
    values = call("TEST_VALUE", [list(range(stakes[0] + 1))], *stakes)[0]
    assert call("OPTIMAL_N", *stakes) == next(
        n for n, v in enumerate(values) if v >= max(values) - 1e-7
    )


def test_the_best_sample_of_a_huge_lot_beats_its_neighbours():
    stakes = (10**6, 40, 100, 1000, "Beta(9; 1)")
    best = call("OPTIMAL_N", *stakes)
    values = call("TEST_VALUE", [list(range(best - 60, best + 61))], *stakes)[0]
    assert np.argmax(values) == 60


@pytest.mark.parametrize(("low", "prior"), [(0, "uniform"), (0.8, "Beta(1; 1) on [0.8; 1]")])
def test_information_against_its_definition(low, prior):
    def share(failures):
        def chance(r):
            return stats.binom.pmf(failures, 6, 1 - r)

        overall = integrate.quad(chance, low, 1)[0] / (1 - low)
        return integrate.quad(lambda r: chance(r) * math.log2(chance(r) / overall), low, 1)[0]

    assert call("TEST_INFO", 6, prior) == pytest.approx(
        sum(map(share, range(7))) / (1 - low), abs=1e-7
    )


def test_channel_tests_replace_all_but_one_system_test():
    assert call("REDUNDANCY_COST", 50, 0.95, 0.8, 2, 100, 1, 200, 10, 3) == 5200 + 30 + 400
    assert call("REDUNDANCY_COST", 50, 0.95, 0.8, 2, 100, 1, 200, 10, 99) == 5100 + 990 + 200


@pytest.mark.parametrize(
    "weights",
    [
        [[3, -1]],
        [[3], [-1]],
        [["cost", "Reliability"], [-1, 3]],
        [["Name", "Weight"], ["Cost", -1], ["Reliability", 3]],
    ],
)
def test_designs_are_ranked_and_ties_share_a_rank(weights):
    assert call("DESIGN_RANK", DESIGNS, weights)[1:] == [
        ["A", 0.25, 2],
        ["B", 0.75, 1],
        ["C", 0.25, 2],
    ]


def test_a_missing_weight_is_refused():
    with pytest.raises(InputError, match="1 numbers for 2 criteria"):
        call("DESIGN_RANK", DESIGNS, [[3, None]])


def test_growth_recovers_an_exact_curve():
    stages = ([[120] * 4], [[12 + 48 // k for k in (1, 2, 3, 4)]])  # 0.9 - 0.4 / k
    assert call("GROWTH_P", *stages, 8) == pytest.approx(0.85)
    assert call("GROWTH_STAGES", *stages, 0.85) == 8
    with pytest.raises(InputError, match=r"levels off at 0\.9"):
        call("GROWTH_STAGES", *stages, 0.95)


def test_too_much_work_is_refused_without_a_clock(monkeypatch):
    monkeypatch.setattr(time, "thread_time", itertools.count(step=100).__next__)  # a crawling host
    assert call("OPTIMAL_N", 500, 40, 100, 1000, "Beta(9; 1)") > 0
    assert call("FIXED_PLAN", 0.985, 0.9, 0.05, 0.1)[1][0] == 52
    assert call("SEQ_OC", call("SEQ_PLAN", 0.9, 0.1, 3), [[0.9, 1]])[2][1] == 1
    monkeypatch.setattr(limits, "SECONDS", 0.001)
    with pytest.raises(InputError, match="waiting too long"):
        call("FIXED_PLAN", 0.91, 0.9, 0.01, 0.01)
