"""The limits on FUNCTIONS_CHECK, COMPLEX_RISK and COMPLEX_N."""

import itertools

import pytest

from tests.support.examples import records
from xlrel import InputError, call

FUNCTIONS = ["Function", "Required", "Confidence", "Tested", "Failures", "Cycles", "Prior"]
BLOCKS = ["Block", "Tested", "Failures", "Required"]


def check(rows, *systems):
    table = [FUNCTIONS, *([f"F{index}", *row] for index, row in enumerate(rows))]
    return records(call("FUNCTIONS_CHECK", table, *systems))


def test_a_prior_alone_accepts_nothing():
    function, system = check([(0.9, 0.9, 0, 0, 1, "Beta(900; 1)")])
    assert (function["Verdict"], function["Tests needed"]) == ("TEST MORE", 1)
    assert system["Verdict"] == "TEST MORE"


@pytest.mark.parametrize(("results", "verdict"), [((10, 10), "REJECT"), ((20, 2), "TEST MORE")])
def test_a_contradicted_prior_counts_for_nothing(results, verdict):
    with_prior = check([(0.9, 0.9, *results, 1, "Beta(900; 1)")], 5, 0)
    without = check([(0.9, 0.9, *results, 1, None)], 5, 0)
    assert "set aside" in with_prior[0].pop("Note") and with_prior[0]["Verdict"] == verdict
    assert with_prior[0].items() <= without[0].items() and with_prior[1] == without[1]


def test_a_prior_that_carries_the_verdict_is_named():
    function, system = check([(0.9, 0.9, 5, 0, 1, "Beta(50; 1)")])
    assert function["Verdict"] == system["Verdict"] == "ACCEPT"
    assert "prior carries" in function["Note"] and "rests on the priors" in system["Note"]


def test_after_a_failure_the_open_ended_size_stands_beside_the_fixed_one():
    function = check([(0.9, 0.9, 30, 1, 1, None)])[0]
    assert function["Tests needed"] == 8
    assert "38 tests were fixed beforehand; otherwise 47 more" in function["Note"]
    assert "otherwise 5 more" in check([(0.9, 0.9, 3, 1, 10, None)])[0]["Note"]
    assert "otherwise 39 more" in check([(0.9, 0.9, 38, 1, 1, None)])[0]["Note"]
    assert not check([(0.9, 0.9, 77, 1, 1, None)])[0]["Note"]


def test_a_system_that_contradicts_its_functions_is_not_accepted():
    proven = [(0.9, 0.9, 500, 0, 1, None)] * 2
    assert check(proven, 20, 0)[-1]["Verdict"] == "ACCEPT"
    system = check(proven, 20, 4)[-1]
    assert system["Verdict"] == "TEST MORE" and "Find the cause" in system["Note"]
    assert system["Lower bound"] == call("CP_PH", 20, 4, 0.9)


def test_no_row_asks_for_more_tests_and_needs_none():
    results = [(0, 0), (5, 0), (22, 0), (30, 1), (400, 0)]
    for first, second, systems in itertools.product(results, results, [(0, 0), (60, 0), (9, 1)]):
        *functions, system = check(
            [(0.9, 0.9, *first, 1, None), (0.8, 0.8, *second, 1, None)], *systems
        )
        for row in (*functions, system):
            assert (row["Verdict"] == "ACCEPT") == (row["Tests needed"] == 0)
        assert system["Verdict"] != "ACCEPT" or {f["Verdict"] for f in functions} == {"ACCEPT"}


@pytest.mark.parametrize(("required", "size"), [(0.875, 0), (0.874, 21)])
def test_blocks_earn_credit_only_if_their_requirements_fit_the_product(required, size):
    blocks = [BLOCKS, ["A", 100, 0, required]]
    assert call("COMPLEX_N", blocks, 0.9, 0.1) == size
    assert (call("COMPLEX_RISK", blocks, 0.9, 0) == pytest.approx(0.9)) == (size > 0)


def test_blocks_earn_no_credit_against_the_products_own_tests():
    blocks = [BLOCKS, ["A", 100, 0, 0.9]]
    assert call("COMPLEX_RISK", blocks, 0.9, 10, 2) < 1e-4
    alone = 1 - call("BAYES_CONF", 10, 3, 0.9)
    assert call("COMPLEX_RISK", blocks, 0.9, 10, 3) == pytest.approx(alone)
    size = call("COMPLEX_N", blocks, 0.9, 0.1, 3)
    risks = [call("COMPLEX_RISK", blocks, 0.9, tested, 3) for tested in range(3, size + 1)]
    assert size == 12 and risks[-1] <= 0.1 < min(risks[:-1])


def test_a_prior_that_rules_the_requirement_out_is_refused():
    with pytest.raises(InputError, match="Widen the prior"):
        call("COMPLEX_N", [BLOCKS, ["A", 5, 0, 0.9]], 0.9, 0.1, 0, "Beta(1; 1) on [0.5; 0.8]")
