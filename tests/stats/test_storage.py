"""Storage life, with a curve and without."""

import itertools
import math

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.life_coverage import Study
from xlrel import call
from xlrel.stats.storage import Ageing
from xlrel.stats.weibull import Results

AGES = np.array([1, 3, 6, 10])
RESULTS = [(1, 0, 3, 6), (0, 0, 1, 1), (2, 5, 9, 20)]
LEVEL = math.log(-math.log(0.9))


def signed_root(ages, tested, failures, life):
    """By general-purpose optimisers, against curves that are 90% reliable at `life`."""
    failures = np.array(failures)

    def misfit(life, shape):
        log_works = math.log(0.9) * (ages / life) ** shape
        return -np.sum(failures * np.log(-np.expm1(log_works)) + (tested - failures) * log_works)

    best = optimize.minimize(
        lambda p: misfit(*np.exp(p)), [1.5, 0.5], method="Nelder-Mead", tol=1e-10
    )
    there = optimize.minimize_scalar(lambda shape: misfit(life, shape), bounds=(0, 12))
    return math.copysign(math.sqrt(2 * (there.fun - best.fun)), best.x[0] - math.log(life))


@pytest.mark.parametrize("life", [2, 5, 9])
def test_signed_roots_against_general_optimisers(life):
    results = Results(np.log(AGES[:, None] / life), np.full((4, 1), 25.0), np.array(RESULTS).T)
    expected = [signed_root(AGES, 25, failures, life) for failures in RESULTS]
    assert results.signed_roots(LEVEL, np.zeros(3)) == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("failures", RESULTS)
def test_few_tests_need_more_evidence_than_the_large_sample_bound(failures):
    limit = call("LIFE_LIMIT", AGES, [25] * 4, failures, 0.9, 0.9)
    assert stats.norm.ppf(0.9) - 1e-4 < signed_root(AGES, 25, failures, limit) < 2.2


def test_many_tests_give_the_large_sample_bound():
    failures = (900, 4600, 12_700, 25_000)
    limit = call("LIFE_LIMIT", AGES, [10**5] * 4, failures, 0.9, 0.9)
    assert signed_root(AGES, 10**5, failures, limit) == pytest.approx(1.3, abs=0.2)


def test_coverage_where_the_large_sample_bound_gives_71_percent():
    assert Study((3, 7, 12), (25, 25, 25), 9, 4).coverage(200) >= 0.89


def test_a_product_that_does_not_age_and_just_misses_is_seldom_given_a_life():
    never_good = Study((2, 8), (30, 30), 1e-6, 0)
    claimed = sum(
        stats.binom.pmf(failures, 30, 0.1).prod()
        for failures in itertools.product(range(4), range(11))
        if never_good.limit(failures) > 0
    )
    assert 0.05 < claimed <= 0.1


def test_ages_that_all_differ_give_about_the_limit_of_rounded_ones():
    chance = np.random.default_rng(1)
    ages = chance.uniform(1, 15, 3000)
    failed = (chance.random(3000) > 0.9 ** ((ages / 8) ** 3)).astype(int)
    exact, rounded = (
        call("LIFE_LIMIT", a, [1] * 3000, failed, 0.9, 0.9) for a in (ages, ages.round())
    )
    assert exact == pytest.approx(rounded, rel=0.02)


@pytest.mark.parametrize(("failures", "given"), [((1, 0, 3, 6), 0.83), ((0, 0, 0, 1), 0.91)])
def test_the_curve_falls_through_the_requirement_at_the_limit(failures, given):
    tests = (AGES, [25] * 4, failures)
    curve = call("LIFE_CURVE", *tests, 0.9, 12, given)[1:]
    for reliability in (given, 0.8, 0.9, 0.95):
        limit = call("LIFE_LIMIT", *tests, reliability, 0.9)
        assert all((bound >= reliability) == (age <= limit) for age, _, bound in curve)
    limit = call("LIFE_LIMIT", *tests, given, 0.9)
    assert Ageing(*tests).curve(limit, 0.9, given)[1] == pytest.approx(given, abs=1e-5)
    assert all(bound <= fitted for _, fitted, bound in curve)


@pytest.mark.parametrize(
    ("ages", "failures", "limit"),
    [
        ((2, 5, 8), (1, 1, 1), 5),  # no trend: 2 in 60 prove it, and 1 in 30 does not
        ((2, 5, 8), (3, 1, 0), 8),
        ((2, 5, 8), (9, 0, 0), 0),  # the oldest look good, but the youngest are not proven
        ((6,), (0,), 6),
        ((6,), (3,), 0),
        ((2, 5, 8), (30, 30, 30), 0),
    ],
)
def test_without_a_trend_nothing_is_extrapolated(ages, failures, limit):
    tests = (ages, [30] * len(ages), failures)
    assert call("LIFE_LIMIT", *tests, 0.9, 0.9) == limit
    curve = call("LIFE_CURVE", *tests, 0.9)[1:]
    assert all((bound >= 0.9) == (age <= limit) for age, _, bound in curve)


def test_the_age_without_a_curve_is_given_beside_a_fitted_one():
    tests = ((2, 5, 8), [300] * 3, (1, 3, 6), 0.9, 0.9)
    assert call("LIFE_LIMIT", *tests) > call("LIFE_LIMIT", *tests, "tests") == 8


def test_trying_several_ages_without_a_curve_adds_no_risk():
    # Each of 22, 38 and 52 tests spends nearly the whole risk, with 0, 1 and 2 failures.
    tested, risk = (14, 16, 22), 0
    for failures in itertools.product(range(15), range(3), range(3)):
        if Ageing((2, 5, 8), tested, failures).limit_without_curve(0.9, 0.9):
            risk += stats.binom.pmf(failures, tested, 0.1).prod()
    assert risk == pytest.approx(stats.binom.cdf(2, 52, 0.1))
    assert risk <= 0.1
