"""Ranges that only look like a column for each lot, and the edges of the tests that compare."""

import numpy as np
import pytest
from scipy import stats

from xlrel import InputError, call
from xlrel.stats import binomial, counts
from xlrel.stats.numeric import decimal

WIDTHS = [10.2, 9.8, 10.1, 10.0, 10.3, 9.9]
LABELS = [
    [1, 1, 1, 2, 2, 2],
    [1, 2, 1, 2, 1, 2],
    [2, 1, 1, 3, 2, 3],
    [7, 7, 10, 10, 41, 41],
    "AAABBB",
]


def rows(*columns):
    return [list(row) for row in zip(*columns)]


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("title", ["Run", "Cavity", "Oven"])
@pytest.mark.parametrize("widths", [WIDTHS, [102, 98, 101, 100, 103, 99]])
def test_a_column_of_labels_is_not_a_lot_and_the_remedy_works(title, labels, widths):
    with pytest.raises(InputError, match=f'column 1 is headed "{title}" and seems to name the'):
        call("REGROUP_CHECK", [[title, "Width"], *rows(labels, widths)])
    with pytest.raises(InputError, match="column 2 is headed"):
        call("REGROUP_CHECK", [["Width", title], *rows(widths, labels)])
    found = call("REGROUP_SUMMARY", [["Lot", "Value"], *rows(labels, widths)])
    assert len(found) - 1 == len(set(labels))


@pytest.mark.parametrize("titles", [["A", "B"], ["Lot A", "Lot B"], ["Run 1", "Run 2"]])
def test_whole_readings_under_lots_names_are_measurements(titles):
    assert call("REGROUP_CHECK", [titles, *rows(LABELS[0], WIDTHS)]) == "DO NOT POOL"


def test_whole_readings_with_no_pattern_are_measurements():
    data = [["Old", "New"], *rows([52, 50, 52, 51, 53, 50], WIDTHS)]
    assert call("REGROUP_CHECK", data) == "DO NOT POOL"


@pytest.mark.parametrize("kind", [None, "measured", "passfail"])
@pytest.mark.parametrize(
    "data",
    [
        [["A", 20, 0], ["B", 20, 3]],
        [["Lot 1", 20, 0], ["Lot 2", 20, 3]],
        rows("AAABBB", WIDTHS),
        [["A", "Pass"], ["A", "Pass"], ["B", "Fail"]],
    ],
)
def test_a_missing_header_row_is_named(data, kind):
    with pytest.raises(InputError, match=r"no header row.*Lot, Tested, Failures"):
        call("REGROUP_CHECK", data, None, kind)


def test_numbered_lots_without_headers_are_not_compared_with_their_values():
    with pytest.raises(InputError, match="column 1 seems to name the lots"):
        call("REGROUP_CHECK", rows(LABELS[0], WIDTHS), None, "measured")


@pytest.mark.filterwarnings("ignore:Precision loss")
@pytest.mark.parametrize(
    ("name", "first"),
    [("WELCH_TEST", [9.7] * 4), ("STUDENT_TEST", [9.7] * 4), ("STUDENT_TEST", [9.7])],
)
def test_the_t_tests_need_a_spread_in_one_lot_only(name, first):
    wanted = stats.ttest_ind(first, WIDTHS, equal_var=name == "STUDENT_TEST").pvalue
    assert call(name, [first], [WIDTHS]) == pytest.approx(wanted)
    assert call(name, [WIDTHS], [first]) == pytest.approx(wanted)
    with pytest.raises(InputError, match="no spread"):
        call(name, [first], [[0.1 + 0.2, 0.3]])


def test_welch_needs_two_values_of_each_lot():
    with pytest.raises(InputError, match="first holds 1 numbers"):
        call("WELCH_TEST", [[9.7]], [WIDTHS])


def test_the_quick_p_value_of_many_large_lots_is_near_the_slow_one():
    chance, quick = np.random.default_rng(5), 0
    for lots, size, timed in [(20, 230, False), (8, 300, False), (25, 110, True)] * 3:
        sizes = size + chance.integers(0, 4, lots)
        failures = chance.binomial(sizes, chance.uniform(0.04, 0.07, lots))
        both = counts.Counts.of(sizes.tolist(), failures.tolist(), timed)
        if found := counts._smoothed(both, 0.05):
            slow, quick = counts.inverted(both, 20_000_000), quick + 1
            assert found.value == pytest.approx(slow, abs=0.004 if slow < 0.1 else 0.015)
    assert quick >= 6


@pytest.mark.parametrize("risk", [0.9999, 0.999999999, 0.999999999999999])
def test_a_risk_next_to_one_is_settled_as_in_fractions(risk):
    for tested in range(1, 70):
        for failures in range(tested + 1):
            exact = binomial.exact_cdf(tested, failures, 0.9) <= decimal(risk)
            assert binomial.cdf_at_most(tested, failures, 0.9, risk) == exact


def test_a_header_that_is_a_word_for_passing_is_still_a_header():
    data = [["Lot", "Passed"], *rows("A" * 9 + "B" * 9, ["Yes"] * 9 + ["No"] * 9)]
    assert call("REGROUP_CHECK", data) == "DO NOT POOL"
