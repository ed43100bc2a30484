"""Classical and Bayesian bounds against exact fractions and high-precision integrals."""

import itertools
import random
from fractions import Fraction
from math import ceil, comb

import mpmath
import pytest

from xlrel import InputError, call
from xlrel.cells.priors import read_prior
from xlrel.stats import verdicts
from xlrel.stats.beta import UNIFORM, Beta

LEVELS = ("0.5", "0.75", "0.8", "0.9", "0.95")


def binomial_tail(tested, failures, good):
    return sum(
        comb(tested, k) * (1 - good) ** k * good ** (tested - k) for k in range(failures + 1)
    )


def drawn_tail(lot, bad, tested, failures):
    ways = sum(comb(bad, k) * comb(lot - bad, tested - k) for k in range(min(failures, tested) + 1))
    return Fraction(ways, comb(lot, tested))


@pytest.mark.parametrize(("good", "sure"), [*itertools.product(LEVELS, LEVELS)])
def test_sample_sizes_are_the_smallest_that_reach_the_confidence(good, sure):
    reliability, risk = Fraction(good), 1 - Fraction(sure)
    for failures in range(3):
        sizes = itertools.count(failures + 1)
        size = next(n for n in sizes if binomial_tail(n, failures, reliability) <= risk)
        assert call("NCRIT", good, sure, failures) == size
        assert call("BAYES_N", good, sure, failures) == size - 1
        assert call("MAX_FAILURES", size, good, sure) == failures
        bad = ceil(60 * (1 - reliability))
        in_lot = next(n for n in range(1, 61) if drawn_tail(60, bad, n, failures) <= risk)
        assert call("HYPERGEOM_N", 60, good, sure, failures) == in_lot


def test_finite_lot_bounds_and_further_tests_by_enumeration():
    chance = random.Random(1)
    for _ in range(150):
        lot = chance.randint(3, 70)
        tested = chance.randint(0, lot - 1)
        failures = min(tested, chance.choice((0, 0, 1, 3)))

        def rest(n, lot=lot, failures=failures):
            bad = max(d for d in range(lot + 1) if drawn_tail(lot, d, n, failures) > Fraction(1, 5))
            return 1 - Fraction(bad - failures, lot - n)

        assert call("HYPERGEOM_PH", lot, tested, failures, 0.8, "remaining") == float(rest(tested))
        more = next((n - tested for n in range(tested, lot) if rest(n) >= Fraction(17, 20)), None)
        found = verdicts.finite_lot(lot, tested, failures, 0.85, 0.8, True)
        assert found.verdict == "REJECT" or found.more_tests == more


@pytest.mark.parametrize("true", [0.6, 0.85, 0.97])
def test_the_classical_bound_covers_the_truth(true):
    covered = sum(
        comb(25, f) * (1 - true) ** f * true ** (25 - f)
        for f in range(26)
        if call("CP_PH", 25, f, 0.9) <= true
    )
    assert covered >= 0.9


@pytest.mark.parametrize(
    ("tested", "failures", "prior"),
    [
        (12, 1, "Beta(3; 2) on [0.6; 0.95]"),
        (900, 700, "Beta(1; 1) on [0.9; 1]"),
        (5000, 0, "Beta(2; 2) on [0.1; 0.7]"),
    ],
)
def test_cut_priors_against_high_precision(tested, failures, prior):
    belief = read_prior(prior).after(tested, failures)

    def mass(high, extra=0):
        a, b = belief.a + extra, belief.b
        if belief.high == 1:  # integrate from the nearer end, where no digits cancel
            return mpmath.betainc(b, a, 1 - mpmath.mpf(high), 1 - mpmath.mpf(belief.low))
        return mpmath.betainc(a, b, belief.low, high)

    with mpmath.workdps(40):
        bound, whole = call("BAYES_PH", tested, failures, 0.9, prior), mass(belief.high)
        assert float(mass(bound) / whole) == pytest.approx(0.1, abs=1e-8)
        mean = float(mass(belief.high, 1) / whole)
    assert call("BAYES_P", tested, failures, prior) == pytest.approx(mean, abs=1e-10)
    assert call("BAYES_CONF", tested, failures, bound, prior) == pytest.approx(0.9, abs=1e-8)


def test_a_prior_round_trips_through_its_text():
    assert read_prior(call("PRIOR_BETA", 1 / 3, 1e-5, 0.1, 2 / 3)) == Beta(1 / 3, 1e-5, 0.1, 2 / 3)
    assert read_prior("beta(20,5; 1,5)") == Beta(20.5, 1.5)


@pytest.mark.parametrize("tested", [40, 10**6])
def test_a_uniform_prior_makes_every_count_equally_likely(tested):
    failures = tested // 4
    expected = (tested - failures + 1) / (tested + 1)
    assert call("PRIOR_CHECK", tested, failures, "uniform") == pytest.approx(expected, abs=1e-8)


def test_a_huge_prior_predicts_like_a_known_reliability():
    known = 1 - float(binomial_tail(30, 2, Fraction(9, 10)))
    assert call("PRIOR_CHECK", 30, 3, "Beta(9e11; 1e11)") == pytest.approx(known, abs=1e-9)


def test_a_prior_that_rules_the_requirement_out_is_refused():
    with pytest.raises(InputError, match="rules out"):
        call("BAYES_N", 0.9, 0.9, 0, "Beta(1; 1) on [0; 0.8]")


def test_an_exact_tie_accepts():
    assert verdicts.classical(2, 0, 0.8, 0.36).verdict == "ACCEPT"


def test_a_vague_prior_rejects_no_lot_without_a_failure():
    assert verdicts.bayesian(1, 0, 0.99, 0.9, UNIFORM).verdict == "TEST MORE"


def test_a_prior_wholly_below_the_requirement_rejects_without_a_failure():
    assert verdicts.bayesian(3, 0, 0.9, 0.9, Beta(1, 1, 0, 0.8)).verdict == "REJECT"
