import itertools
import math
import random

import numpy as np
import pytest
from scipy import stats

from tests.support.examples import records
from xlrel import InputError, call
from xlrel.stats import counts, homogeneity, measured, power, ranks

HEAD = ["Lot", "Tested", "Failures"]


def by_enumeration(exposure, failures, ways):
    total = sum(failures)
    tables = (
        t for t in itertools.product(range(total + 1), repeat=len(exposure)) if sum(t) == total
    )
    weights = [math.prod(map(ways, exposure, table)) for table in tables]
    seen = math.prod(map(ways, exposure, failures))
    return sum(w for w in weights if w <= seen * (1 + 1e-9)) / sum(weights)


@pytest.mark.parametrize("seed", range(25))
def test_exact_tests_against_enumeration(seed):
    chance = random.Random(seed)
    tested = [chance.choice((4, 6, 6, 9, 12)) for _ in range(chance.randint(2, 4))]
    failures = [chance.randint(0, 4) for _ in tested]
    fisher = by_enumeration(tested, failures, math.comb)
    poisson = by_enumeration(tested, failures, lambda hours, f: hours**f / math.factorial(f))
    assert call("FISHER_EXACT", [tested], [failures]) == pytest.approx(fisher, rel=1e-9)
    assert call("LIFETIME_TEST", [tested], [failures]) == pytest.approx(poisson, rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_the_approximations_keep_their_stated_accuracy(seed):
    chance = np.random.default_rng(seed)
    tested = chance.integers(20, 60, 9)
    lots = counts.Counts.of(tested.tolist(), chance.binomial(tested, 0.08).tolist(), seed % 2 == 1)
    exact = counts.enumerated(lots)
    assert counts.inverted(lots) == pytest.approx(exact, abs=0.002)
    assert counts.p_value(lots, 0.05).value == pytest.approx(exact, abs=counts.ROUGH_ERROR)


@pytest.mark.parametrize("seed", range(20))
def test_the_quick_p_value_gives_the_exact_verdict(seed):
    chance = np.random.default_rng(seed)
    tested = chance.integers(2, 40, 14)
    failures = chance.binomial(tested, chance.beta(1, 30, 14))
    lots = counts.Counts.of(tested.tolist(), failures.tolist(), seed % 2 == 1)
    exact = counts.p_value(lots).value
    assert counts.p_value(lots, 0.05).value == pytest.approx(exact, abs=counts.ROUGH_ERROR)
    assert counts.p_value(lots, exact * 1.02).value <= exact * 1.02
    assert counts.p_value(lots, exact * 0.98).value > exact * 0.98


def test_the_approximation_counts_ties_between_unequal_lots():
    lots = counts.Counts.of(
        [100] * 8 + [200] * 8, [1, 0, 0, 1, 2, 0, 1, 0, 3, 1, 1, 0, 2, 1, 0, 1], True
    )
    assert counts.inverted(lots) == pytest.approx(counts.enumerated(lots), abs=0.002)


def test_huge_counts_agree_with_the_chi_square_test():
    tested, failures = [10**6] * 6, [10_000, 10_150, 9_900, 10_080, 9_870, 10_020]
    table = [failures, [n - f for n, f in zip(tested, failures)]]
    expected = stats.chi2_contingency(table).pvalue
    assert call("FISHER_EXACT", [tested], [failures]) == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("tested", [20, 45, 70])
def test_power_against_enumeration(tested):
    chances = [stats.binom.pmf(range(25), tested, rate) for rate in (0.12, 0.02)]
    exact = sum(
        chances[0][a] * chances[1][b]
        for a, b in itertools.product(range(min(tested, 24)), range(8))
        if stats.fisher_exact([[a, tested - a], [b, tested - b]]).pvalue <= 0.05
    )
    found = power.of_counts(counts.Counts.of([tested] * 2, [0.02 * tested] * 2, False), 0.05)
    assert (found < 0.5) == (exact < 0.5)
    assert found == pytest.approx(exact, abs=0.05 if exact > 0.2 else 0.25)


@pytest.mark.parametrize("tested", [(46, 61), (30, 200), (6, 10**6), (35, 40, 90)])
def test_power_of_unequal_lots_without_failures_against_enumeration(tested):
    rest = [0] * (len(tested) - 1)
    exact = sum(
        stats.binom.pmf(failures, tested[0], 0.1)
        for failures in range(14)
        if by_enumeration(tested, [failures, *rest], math.comb) <= 0.05
    )
    found = power.of_counts(counts.Counts.of(tested, [0, *rest], False), 0.05)
    assert found == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize(
    ("step", "words", "weak"),
    [
        (0.1, "10 more items in 100,", False),
        (1 - 0.99, "1 more item in 100,", True),
        (0.0025, "2.5 more items in 1,000,", True),
    ],
)
def test_evidence_is_judged_against_the_step(step, words, weak):
    # Of two lots of 115, the test needs 6 failures in one: likely at 10%, most unlikely at 1%.
    (found,) = homogeneity.compare([homogeneity.Evidence(115, 0)] * 2, 0.05, step=step)
    assert found.weak == weak
    assert words in found.note


@pytest.mark.parametrize("spread", [1, 6])
def test_measurements_against_scipy(spread):
    chance = np.random.default_rng(3)
    lots = [chance.normal(10, scale, size) for scale, size in ((1, 9), (1, 14), (spread, 11))]
    data = [["Lot", "Value"], *([f"L{i}", v] for i, lot in enumerate(lots) for v in lot.tolist())]
    variances, means, _ = records(call("REGROUP_TESTS", data))
    assert variances["p-value"] == pytest.approx(stats.bartlett(*lots).pvalue)
    assert means["Test"] == ("ANOVA" if spread == 1 else "Welch")
    assert means["p-value"] == pytest.approx(stats.f_oneway(*lots, equal_var=spread == 1).pvalue)
    first = records(call("REGROUP_SUMMARY", data))[0]
    assert (first["Low"], first["High"]) == pytest.approx(
        stats.ttest_1samp(lots[0], 0).confidence_interval()
    )


@pytest.mark.parametrize("seed", range(30))
def test_kolmogorov_smirnov_with_ties_against_every_deal(seed):
    chance = np.random.default_rng(seed)
    size, values = chance.integers(1, 7), chance.integers(0, chance.choice((2, 4, 50)), 12) * 1.0
    values[:size] += seed % 3

    def gap(chosen):
        first = np.isin(np.arange(12), chosen)
        below = values[:, None] <= values
        return np.abs(below[first].mean(axis=0) - below[~first].mean(axis=0)).max()

    gaps = np.array([gap(chosen) for chosen in itertools.combinations(range(12), size)])
    found = ranks.kolmogorov_smirnov(values[:size], values[size:])
    assert found == pytest.approx((gaps[0], np.mean(gaps >= gaps[0] - 1e-12), True))


@pytest.mark.parametrize(("sizes", "shift"), [((300, 170), 0.1), ((40, 900), 1), ((60, 60), 9)])
def test_kolmogorov_smirnov_without_ties_against_scipy(sizes, shift):
    chance = np.random.default_rng(1)
    first, second = chance.normal(0, 1, sizes[0]), chance.normal(shift, 1, sizes[1])
    expected = stats.ks_2samp(first, second, method="exact").pvalue
    assert ranks.kolmogorov_smirnov(first, second)[1] == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(12))
def test_anderson_darling_and_normality_against_scipy(seed):
    chance = np.random.default_rng(seed)
    sizes = chance.integers(4, 40, chance.integers(3, 30))
    lots = [
        chance.gamma(40, 0.2, size).round(seed % 3) + chance.choice((0, 0, 1)) for size in sizes
    ]
    expected, (statistic, p_value) = stats.anderson_ksamp(lots), ranks.anderson_darling(lots)
    assert statistic == pytest.approx(expected.statistic)
    assert np.clip(p_value, 0.001, 0.25) == pytest.approx(expected.pvalue)
    normal = stats.shapiro(np.concatenate([stats.zscore(lot, ddof=1) for lot in lots])).pvalue
    assert measured.looks_normal(lots, normal * 0.99)
    assert not measured.looks_normal(lots, normal * 1.01)


def test_constant_samples_are_compared_directly():
    assert (
        call("REGROUP_CHECK", [["A", "B"], [0.1 + 0.2, 0.3], [0.3, 0.3]]) == "POOL (weak evidence)"
    )
    assert call("REGROUP_CHECK", [["A", "B"], [0.3, 0.4], [0.3, 0.4]]) == "DO NOT POOL"


def test_every_layout_of_the_same_results_agrees():
    summed = [["failures", " LOT ", "Tested"], [0, "a", 5], [None] * 3, [4, "b", 5], [0, "A", 3]]
    single = [["Lot", "Result"], *[["a", "Pass"]] * 8, *[["b", "Fail"]] * 4, ["b", "OK"]]
    bare = call("REGROUP_TESTS", [[8, 0], [5, 4]], None, "passfail")
    assert call("REGROUP_TESTS", summed) == call("REGROUP_TESTS", single) == bare


def test_a_high_requirement_weakens_the_evidence():
    data = [HEAD, ["A", 115, 0], ["B", 115, 0]]
    assert call("REGROUP_CHECK", data) == call("REGROUP_CHECK", data, None, None, 0.8) == "POOL"
    assert call("REGROUP_CHECK", data, None, None, 0.99) == "POOL (weak evidence)"
    assert "1 more item in 100" in call("REGROUP_TESTS", data, None, None, 0.99)[1][5]


@pytest.mark.parametrize("seed", range(3))
def test_many_lots_are_sorted_into_groups_that_pass(seed):
    chance = np.random.default_rng(seed)
    tested = chance.poisson(60, 60)
    failures = chance.binomial(tested, chance.beta(1, 15, 60))
    rows = {f"L{i}": [f"L{i}", *map(int, lot)] for i, lot in enumerate(zip(tested, failures))}
    grouped = call("REGROUP_LOTS", [HEAD, *rows.values()])[1:]
    assert 1 < max(group for _, group in grouped) <= 4
    for number in range(1, 5):
        members = [rows[name] for name, group in grouped if group == number]
        assert len(members) < 2 or call("REGROUP_CHECK", [HEAD, *members]) != "DO NOT POOL"


def test_one_lot_cannot_be_compared():
    with pytest.raises(InputError, match="fewer than 2"):
        call("REGROUP_CHECK", [HEAD, ["A", 5, 0]])


def test_groups_pass_the_check_in_any_row_order():
    rows = [[f"L{i}", 40, failures] for i, failures in enumerate((0, 1, 14, 0, 16, 2, 15, 38))]
    grouped = call("REGROUP_LOTS", [HEAD, *rows])
    assert call("REGROUP_LOTS", [HEAD, *reversed(rows)]) == grouped
    assert [group for _, group in grouped[1:]] == [1, 1, 2, 1, 2, 1, 2, 3]
