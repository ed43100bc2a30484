import itertools
import random
from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats

from tests.support.examples import records
from xlrel import InputError, call

HEAD = ["Failures", "Accept at", "Reject up to"]
TYPED = [HEAD, [0, 4, None], [1, 7, None], [2, 9, 3], [3, 9, 6]]


def walked(plan, reliability):
    """The chance of each (tested, failures, accepted), one trial at a time."""
    lines, alive, ends = plan[1:], {0: 1}, defaultdict(int)
    for tested in itertools.count(1):
        moved = defaultdict(int)
        for failures, chance in alive.items():
            moved[failures] += chance * reliability
            moved[failures + 1] += chance * (1 - reliability)
        alive = {}
        for failures, chance in moved.items():
            if failures >= len(lines) or tested <= (lines[failures][2] or 0):
                ends[tested, failures, False] += chance
            elif tested >= lines[failures][1]:
                ends[tested, failures, True] += chance
            else:
                alive[failures] = chance
        if not alive:
            return ends


def outlook(plan, reliability):
    ends = walked(plan, reliability).items()
    return sum(p for (_, _, good), p in ends if good), sum(p * n for (n, _, _), p in ends)


@pytest.mark.parametrize("lot_size", [None, 60])
@pytest.mark.parametrize(
    "case", [(0.95, 0.75, 0.1, 0.1), (0.9, 0.6, 0.05, 0.2), (0.6, 0.3, 0.1, 0.05)]
)
def test_the_fixed_plan_is_the_smallest(case, lot_size):
    def accepts(n, c, good):
        if lot_size:
            return stats.hypergeom.cdf(c, lot_size, round(lot_size * (1 - good)), n)
        return stats.binom.cdf(c, n, 1 - good)

    plans = ((n, c) for n in itertools.count(1) for c in range(n))
    best = next(
        p for p in plans if 1 - accepts(*p, case[0]) <= case[2] and accepts(*p, case[1]) <= case[3]
    )
    expected = [*best, 1 - accepts(*best, case[0]), accepts(*best, case[1])]
    assert call("FIXED_PLAN", *case, lot_size)[1] == pytest.approx(expected)


def test_every_sequence_of_a_small_plan():
    accepted = trials = 0
    for run in itertools.product(("Pass", "Fail"), repeat=9):
        decision, tested, *_ = call("SEQ_DECIDE", TYPED, [run])[1]
        chance = Fraction(4, 5) ** run.count("Pass") * Fraction(1, 5) ** run.count("Fail")
        assert decision != "CONTINUE"
        accepted, trials = accepted + chance * (decision == "ACCEPT"), trials + chance * tested
    assert call("SEQ_OC", TYPED, 0.8)[1][1:] == pytest.approx([float(accepted), float(trials)])
    assert [row[1:] for row in call("SEQ_OC", TYPED, [[0, 1]])[1:]] == [[0, 2], [1, 4]]


@pytest.mark.parametrize("reliability", [0.3, 0.8])
def test_the_path_estimator_is_unbiased_given_one_at_no_failures(reliability):
    mean = square = 0
    for (tested, failures, _), chance in walked(TYPED, reliability).items():
        _, estimate, variance, _ = call("SEQ_ESTIMATE", TYPED, tested, failures)[1]
        estimate, variance = (estimate, variance) if failures else (1, 0)
        mean, square = mean + chance * estimate, square + chance * (estimate**2 - variance)
    assert (mean, square) == pytest.approx((reliability, reliability**2))


def test_bayesian_risks_against_integrals_of_the_oc_curve():
    def area(low, high, part):
        return integrate.quad(lambda r: r * part(*outlook(TYPED, r)), low, high)[0]

    accept = [area(*span, lambda p, _: p) for span in ((0.5, 0.8), (0.8, 1))]
    reject = [area(*span, lambda p, _: 1 - p) for span in ((0.5, 0.8), (0.8, 1))]
    length = area(0.5, 1, lambda _, n: n) / 0.375
    expected = [accept[0] / sum(accept), reject[1] / sum(reject), length, outlook(TYPED, 0.8)[0], 9]
    found = call("SEQ_RISK", TYPED, 0.8, "Beta(2; 1) on [0.5; 1]")
    assert [value for _, value in found[1:]] == pytest.approx(expected)


def test_truncation_is_at_the_first_precise_acceptance():
    lines = call("SEQ_PLAN", 0.9, 0.1, 6)[1:]
    spreads = [stats.beta.std(n - f + 1, f + 1) for f, n, _ in lines]
    for precision in (0.05, 0.03, 0.027):
        first = next(f for f, spread in enumerate(spreads) if spread <= precision)
        assert call("SEQ_MAX_FAILURES", 0.9, 0.1, precision) == first


def designed(case, *most):
    """The plan's mean trials, once its risks and length are seen to hold."""
    plan = call("SEQ_DESIGN", *case, *most)
    (good, long), (bad, short) = (outlook(plan, reliability) for reliability in case[:2])
    assert 1 - good <= case[2] and bad <= case[3]
    assert plan[-1][1] <= (most[0] if most else 1.5 * call("FIXED_PLAN", *case)[1][0])
    assert call("SEQ_OC", plan, case[0])[1][1:] == pytest.approx([good, long])
    return (long + short) / 2


@pytest.mark.parametrize(
    ("case", "size", "ratio"),
    [
        ((0.99, 0.90, 0.05, 0.10), 52, 0.445),
        ((0.95, 0.80, 0.10, 0.10), 32, 0.503),
        ((0.98, 0.90, 0.05, 0.05), 89, 0.478),
        ((0.97, 0.85, 0.10, 0.20), 28, 0.465),
        ((0.999, 0.99, 0.05, 0.10), 531, 0.455),
    ],
)
def test_the_designed_plan_takes_about_half_the_items(case, size, ratio):
    assert call("FIXED_PLAN", *case)[1][0] == size
    assert designed(case) / size <= ratio


@pytest.mark.parametrize("seed", range(20))
def test_any_designed_plan_holds_its_risks(seed):
    chance = random.Random(seed)
    good = chance.uniform(0.3, 0.999)
    case = (
        good,
        good * chance.uniform(0.3, 0.8),
        chance.uniform(0.01, 0.4),
        chance.uniform(0.01, 0.4),
    )
    size = call("FIXED_PLAN", *case)[1][0]
    assert designed(case) <= size and designed(case, size) <= size


def test_no_short_plan_beats_the_designed_one():
    case, best = (0.9, 0.5, 0.1, 0.15), np.inf
    for rows in range(1, 5):
        for accept in itertools.combinations_with_replacement(range(1, 10), rows):
            for reject in itertools.combinations_with_replacement(range(9), rows - 1):
                if all(last < limit for last, limit in zip(reject, accept)):
                    plan = [HEAD, *zip(range(rows), accept, (0, *reject))]
                    (good, long), (bad, short) = (outlook(plan, r) for r in case[:2])
                    if 1 - good <= case[2] and bad <= case[3]:
                        best = min(best, (long + short) / 2)
    assert designed(case, 9) <= best + 1e-9 < 9


def test_the_decision_says_what_is_left_or_ignored():
    going, stopped = (
        records(call("SEQ_DECIDE", TYPED, [run]))[0]
        for run in (["ok", "NOK", None], ["Pass"] * 4 + ["Fail"])
    )
    assert going["Note"] == "5 more passes in a row would accept. A failure now would reject."
    assert (stopped["Decision"], stopped["Failures"]) == ("ACCEPT", 0)
    assert "1 result, with 1 failure" in stopped["Note"]
    _, tested, _, note = call("SEQ_DECIDE", TYPED, [["Pass", None, "Pass"]])[1]
    assert tested == 2 and "1 blank skipped" in note


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (("SEQ_OC", [*TYPED[:2], [2, 7, None]], 0.9), "row 3: Failures is 2 where 1 is due"),
        (("SEQ_OC", [*TYPED[:2], [1, 3, None]], 0.9), "row 3: Accept at is 3, below the 4"),
        (("SEQ_OC", [*TYPED[:2], [1, 7, 7]], 0.9), "row 3: Reject up to is 7, not below"),
        (("SEQ_OC", [*TYPED[:4], [3, 9, 2]], 0.9), "row 5: Reject up to is 2, below the 3"),
        (("SEQ_DECIDE", TYPED, [["Pass"], ["#N/A"], ["Pass"]]), "row 2 is an error value"),
        (("SEQ_ESTIMATE", TYPED, 5, 1), "not a point where this plan stops"),
        (("SEQ_DESIGN", 0.9, 0.99, 0.05, 0.1), "good must be the higher"),
        (("SEQ_DESIGN", 0.99, 0.9, 0.05, 0.1, 30), "Allow at least 52"),
        (("SEQ_DESIGN", 0.9, 0.895, 0.05, 0.05), "too large to search"),
    ],
)
def test_refusals(cells, words):
    with pytest.raises(InputError, match=words):
        call(*cells)


def test_a_plan_that_never_rejects_has_no_producer_risk():
    plan = call("SEQ_PLAN", 0.9, 0.1, 3, None, "Beta(401; 1)")
    risks = dict(call("SEQ_RISK", plan, 0.9, "Beta(401; 1)"))
    assert (risks["Producer risk"], risks["Worst-case consumer risk"]) == (0, pytest.approx(1))
