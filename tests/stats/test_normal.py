"""Bounds from measured values and from hours, against mpmath, SciPy and simulation."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from scipy import stats

from xlrel import InputError
from xlrel.stats import mtbf, normal, tolerance

TEN = [50.1, 49.6, 50.4, 50.0, 49.8, 50.3, 49.9, 50.2, 50.6, 49.5]


def chance_above(tested, shown, true):
    """P(K > shown > 0), integrating over the mean where the product integrates over the spread."""
    root, half = mpmath.sqrt(tested), mpmath.mpf(tested - 1) / 2

    def density(z):
        limit = half * ((true + z / root) / shown) ** 2
        return mpmath.npdf(z) * mpmath.gammainc(half, 0, limit, regularized=True)

    return float(mpmath.quad(density, mpmath.linspace(max(-true * root, -12), 12, 13)))


@pytest.mark.parametrize(
    ("tested", "reliability", "risk"),
    [(2, 0.999999, 1e-6), (3, 0.6, 0.4), (5, 0.9, 0.1), (12, 1 - 1e-12, 1e-9), (300, 0.999, 1e-12)],
)
def test_one_sided_factor_has_its_confidence_by_mpmath(tested, reliability, risk):
    factor = normal.tolerance_factor(tested, reliability, 1 - risk)
    found = chance_above(tested, factor, tolerance.score(reliability))
    assert found == pytest.approx(risk, rel=1e-6)


def test_one_sided_factor_agrees_with_scipy_where_that_has_an_answer():
    for n, share, sure in itertools.product((2, 7, 60, 5000), (0.1, 0.5, 0.99), (0.05, 0.5, 0.99)):
        wanted = stats.nct.ppf(sure, n - 1, stats.norm.ppf(share) * n**0.5) / n**0.5
        assert normal.tolerance_factor(n, share, sure) == pytest.approx(wanted, rel=1e-8, abs=1e-9)


@pytest.mark.parametrize("tested", [2, 6, 40])
def test_two_sided_factor_covers_as_often_as_it_says(tested):
    values = np.random.default_rng(1).normal(size=(100_000, tested))
    mean, reach = (
        values.mean(1),
        values.std(1, ddof=1) * normal.tolerance_factor(tested, 0.95, 0.8, 2),
    )
    covered = stats.norm.cdf(mean + reach) - stats.norm.cdf(mean - reach) >= 0.95
    assert covered.mean() == pytest.approx(0.8, abs=0.004)


def test_the_bound_inverts_the_factor():
    sample = normal.summary(TEN)
    for share, sure in itertools.product((0.01, 0.9, 0.999999), (0.2, 0.9, 0.9999)):
        limit = sample.mean - sample.sd * normal.tolerance_factor(10, share, sure)
        assert normal.lower_bound(TEN, sure, limit) == pytest.approx(share, abs=1e-9)
        assert normal.upper_bound(TEN, 1 - sure, limit) == pytest.approx(share, abs=1e-9)


@pytest.mark.parametrize("count", [2, 5, 200, 20_000])
def test_far_tails_give_a_number_that_rises_with_the_margin(count):
    values = np.random.default_rng(2).normal(size=count)
    limits = [1e100, 1e6, 40, 8, 1, 0, -1, -8, -40, -1e6, -1e100]
    for sure in (0.001, 0.9, 1 - 1e-12):
        bounds = [normal.lower_bound(values, sure, limit) for limit in limits]
        assert bounds == sorted(bounds)
        assert 0 <= bounds[0] < 1e-15 < 0.999 < bounds[-1] < 1


def test_both_bounds_hold_their_confidence_between_two_limits():
    samples, edge = np.random.default_rng(3).normal(size=(3000, 5)), stats.norm.isf(0.0005)
    too_high = [normal.lower_bound(values, 0.8, -edge, edge) > 0.999 for values in samples]
    too_low = [normal.upper_bound(values, 0.8, -edge, edge) < 0.999 for values in samples]
    assert 0.05 < np.mean(too_high) < 0.2 and 0.05 < np.mean(too_low) < 0.2


def test_extreme_factors_are_finite_and_rise_with_the_confidence():
    for n, share, sides in itertools.product((2, 9, 10**9), (1e-9, 0.5, 1 - 1e-15), (1, 2)):
        found = [normal.tolerance_factor(n, share, c, sides) for c in (1e-9, 0.5, 1 - 1e-15)]
        assert -math.inf < found[0] < found[1] < found[2] < math.inf


def test_the_unit_of_measurement_does_not_matter():
    wanted = normal.lower_bound(TEN, 0.9, 49.1, 51)
    for unit in (1e-200, 1e90):
        found = normal.lower_bound([value * unit for value in TEN], 0.9, 49.1 * unit, 51 * unit)
        assert found == pytest.approx(wanted, abs=1e-10)


@pytest.mark.parametrize("count", [3, 4, 5, 6, 11, 12, 50, 5000])
def test_normality_is_scipys_shapiro_wilk(count):
    random = np.random.default_rng(count)
    lopsided = np.r_[np.zeros(count - 1), 1]
    for values in (random.normal(size=count), random.exponential(size=count), lopsided):
        assert normal.normality(values) == pytest.approx(stats.shapiro(values).pvalue, abs=2e-5)


@pytest.mark.parametrize("limits", [(49.4, None), (None, 50.6), (49.3, 50.75)])
def test_size_to_prove_is_the_first_size_that_proves_it_at_the_same_margin(limits):
    sample = normal.summary(TEN)

    def proven(count):
        same = normal.summary(range(count)).standardised * sample.sd + sample.mean
        return normal.lower_bound(same, 0.9, *limits)

    size = normal.size_to_prove(TEN, 0.9, 0.9, *limits)
    assert proven(size - 1) < 0.9 <= proven(size)


def test_size_to_prove_at_its_edges():
    assert normal.size_to_prove(TEN, 0.9, 0.9, 40) == 10
    assert normal.size_to_prove(TEN[:3], 0.9, 0.9, 40) == 5
    assert normal.size_to_prove(TEN, 0.9, 0.9, 49.9) is None
    assert normal.size_to_prove([5, 5, 5], 0.9, 0.9, 4) is None


@pytest.mark.parametrize(
    ("values", "lower", "failures", "reason"),
    [
        (TEN, 49.5, 0, ""),
        (TEN, 49.7, 0, "2 values lie outside the limit"),
        (TEN, 40, 1, "an item failed"),
        (TEN[:4], 40, 0, "there are fewer than 5 values"),
        ([], 40, 0, "there are fewer than 5 values"),
        ([0.3, 0.1 + 0.2] * 3, 0, 0, "the values are all the same"),
        ([*TEN, 60], 40, 0, "the values do not look normal (check below 0.001)"),
    ],
)
def test_why_the_values_count_only_as_passes(values, lower, failures, reason):
    assert normal.why_pass_fail(values, lower, None, failures) == reason


@pytest.mark.parametrize("limits", [(None, None), (51, 49)])
def test_limits_that_mean_nothing_are_refused(limits):
    with pytest.raises(InputError, match="lower"):
        normal.lower_bound(TEN, 0.9, *limits)


@pytest.mark.parametrize("failures", [1, 2, 40])
def test_mtbf_bounds_leave_the_stated_poisson_tail(failures):
    low, high = mtbf.lower_bound(900, failures, 0.9), mtbf.upper_bound(900, failures, 0.9)
    assert stats.poisson.cdf(failures, 900 / low) == pytest.approx(0.1)
    assert stats.poisson.sf(failures - 1, 900 / high) == pytest.approx(0.1)
    assert mtbf.hours_needed(low, 0.9, failures) == pytest.approx(900)
    ended = mtbf.lower_bound(900, failures, 0.9, "failure")
    assert stats.gamma.sf(900, failures, scale=ended) == pytest.approx(0.1)


def test_mtbf_without_a_failure():
    assert mtbf.lower_bound(1000, 0, 0.9) == pytest.approx(1000 / math.log(10))
    assert mtbf.upper_bound(1000, 0, 0.9) == math.inf
    with pytest.raises(InputError, match="did not stop at a failure"):
        mtbf.lower_bound(1000, 0, 0.9, "failure")
