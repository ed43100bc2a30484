import math
import random
from fractions import Fraction

import numpy as np
import pytest

from xlrel import InputError, call
from xlrel.stats.open_ended import MOST_FAILURES, accept_at


def by_fractions(reliability, confidence, most, first):
    """The definition, followed one test at a time in exact arithmetic."""
    good, unspent = Fraction(str(reliability)), 1 - Fraction(str(confidence))
    undecided, points, tested = [Fraction(1)] + [Fraction(0)] * most, [], 0
    while len(points) <= most:
        tested += 1
        undecided = [a * good + b * (1 - good) for a, b in zip(undecided, [0, *undecided])]
        failures = len(points)
        if undecided[failures] <= unspent / (failures + 1) if points else tested == first:
            points.append(tested)
            unspent -= undecided[failures]
            undecided[failures] = 0
    return points


def test_the_points_for_90_90():
    assert call("ACCEPT_AT", 0.9, 0.9, [[0, 1, 2, 3]]) == [[22, 77, 106, 131]]
    assert call("ACCEPT_AT", 0.9, 0.9, [[0, 1, 2, 3]], 25) == [[25, 51, 74, 95]]


@pytest.mark.parametrize("seed", range(40))
def test_against_exact_fractions(seed):
    pick = random.Random(seed)
    reliability = pick.choice([0.1, 0.25, 0.5, 0.5, 0.75, 0.8, 0.9, 0.95])
    confidence = pick.choice([0.5, 0.625, 0.75, 0.8, 0.9, 0.99])
    first = call("NCRIT", reliability, confidence) + pick.choice([1, 1, 2, 7, 150])
    found = [accept_at(reliability, confidence, failures, first) for failures in range(9)]
    assert found == by_fractions(reliability, confidence, 8, first)


@pytest.mark.parametrize(("reliability", "confidence"), [(0.9, 0.9), (0.99, 0.95), (0.6, 0.8)])
def test_the_risk_holds_however_long_testing_goes_on(reliability, confidence):
    points = {accept_at(reliability, confidence, failures): failures for failures in range(200)}
    undecided, accepted = np.eye(200)[0], 0.0
    for tested in range(1, max(points) + 1):
        undecided = undecided * reliability + np.append(0, undecided[:-1]) * (1 - reliability)
        if tested in points:
            accepted += undecided[points[tested]]
            undecided[points[tested]] = 0
    assert 0.98 * (1 - confidence) < accepted <= 1 - confidence


def test_extreme_inputs_stay_beyond_the_fixed_sample():
    for reliability, failures in ((0.999999, 5), (0.9, MOST_FAILURES), (0.001, 300)):
        fixed = call("NCRIT", reliability, 0.9, failures)
        assert fixed <= accept_at(reliability, 0.9, failures) < 4 * fixed
    assert accept_at(0.9, 0.9, 3, 10**8) == 10**8 + 3
    assert accept_at(1 - 1e-8, 0.9) == math.ceil(math.log(0.1) / math.log1p(-1e-8))


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ((0.8, 0.36, 1), "none is left"),
        ((0.9, 0.9, 1, 21), "at least 22"),
        ((0.9, 0.9, MOST_FAILURES + 1), "beyond the limit"),
        ((1 - 1e-8, 0.9, 30), "tests would be needed"),
    ],
)
def test_refusals(cells, words):
    with pytest.raises(InputError, match=words):
        call("ACCEPT_AT", *cells)
