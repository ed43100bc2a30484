"""The starter in real Calc, against SciPy and closed forms."""

import pytest
from scipy import stats

from tests.support.calc import opened

FIRST = [31.2, 30.4, 31.9, 30.8, 31.5, 30.1, 31.0, 31.3]
SECOND = [30.8, 31.6, 30.2, 31.1, 30.6, 31.9, 30.9]


def test_the_answers_follow_the_yellow_cells(calc):
    opened(calc, "starter")
    assert calc["Ncrit_answer"] == 22 and calc["Regroup_check_answer"] == "POOL"
    assert calc["Bayes_ph_answer"] == pytest.approx(0.1 ** (1 / 31))
    calc["Starter!A6"], calc["Starter!B32"] = 0.95, 39
    assert calc["Ncrit_answer"] == 45
    welch = stats.ttest_ind(FIRST, [*SECOND, 39], equal_var=False).pvalue
    assert calc["Welch_test_answer"] == pytest.approx(welch)
    assert "Yes: the p-value" in calc.text("Starter")  # the spreads differ


def test_each_formula_is_shown_and_a_refusal_has_its_reason(calc):
    opened(calc, "starter")["Starter!A6"] = 95
    text = calc.text("Starter")
    assert calc["Ncrit_answer"] is None and "reliability is 95" in text
    assert "=NCRIT(A6,B6,C6)" in text and "=REGROUP_CHECK(A17:C21)" in text
