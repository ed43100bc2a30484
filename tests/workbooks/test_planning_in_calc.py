"""The templates for planning and storage life, typed into in real Calc."""

import pytest

from xlrel.workbooks import catalogue


@pytest.fixture
def opened(calc, tmp_path):
    def open_template(name, **inputs):
        path = tmp_path / f"{name}.xlsx"
        path.write_bytes(catalogue.build(name, False))
        calc.open(path)
        for cell, value in inputs.items():
            calc[cell] = value
        return calc

    return open_template


def test_the_planner_counts_a_prior_as_the_register_does(opened):
    calc = opened("planner", Required_reliability=0.9, Required_confidence=0.9, Answer_spare=8)
    calc["Typed_prior"], calc["Answer_margin"] = "400 tested, 0 failed", 3.5
    assert calc.row("Sample sizes", 0) == [0, 22, 1, 22]  # never 0 tests
    assert calc.row("Sample sizes", 2) == [2, 52, 106]  # 2 of 2 failing contradict the prior
    assert calc.row("Routes", "Measure instead of pass/fail")[3] == "Yes"


def test_a_prior_cannot_accept_against_the_tests(opened):
    calc = opened("sequential", Plan_kind="Bayesian", Most_failures=3)
    calc.write("Good_reliability", [[0.99], [0.9], [0.05], [0.1]])
    calc["Plan_prior"] = "400 tested, 0 failed"
    assert calc["Test_decision"] == "CONTINUE"
    calc.write("Test_results", [["Pass"]])
    assert calc["Test_decision"] == "ACCEPT" and "accepts 100% of lots" in calc["Risk_note"]
    calc.write("Test_results", [["Fail"]])
    assert calc["Test_decision"] == "WITHHELD" and "contradict the prior" in calc["Test_note"]
    calc["Bad_reliability"] = 0.95
    assert calc["Test_decision"] == "REJECT"
    calc["Plan_kind"] = "Shortest"
    assert calc["Risk_note"] == ""


def test_a_failure_after_acceptance_is_a_warning(opened):
    calc = opened("sequential")
    calc.write("Good_reliability", [[0.99], [0.9], [0.05], [0.1]])
    calc.write("Test_results", [["Pass"]] * 30 + [["Fail"]])
    assert calc["Test_decision"] == "ACCEPT" and "WARNING" in calc["Test_note"]


def test_pooling_evidence_is_judged_against_the_requirement(opened):
    calc = opened("homogeneity")
    calc.write("Lot_data", [["A", 115, 0], ["B", 115, 0]], down=1)
    assert calc["Pooling_verdict"] == "POOL"
    calc["Required_reliability"] = 0.99
    assert calc["Pooling_verdict"] == "POOL (weak evidence)"


def test_designs_without_a_cost_factor_are_left_out(opened):
    calc = opened("design", Required_reliability=0.99, Required_confidence=0.9)
    calc.write("Items_delivered", [[200], [100], [200]])
    calc.write("Cost_factors", [[1], [1.3]], down=1)
    assert calc.row("Redundancy", 2) == [2, 1.3, 11, 211 * 130 + 11 * 200, "Yes"]
    assert calc.row("Redundancy", 3) == [3]


def test_the_age_without_a_curve_stands_beside_the_fitted_one(opened):
    calc = opened("storage-life", Required_reliability=0.9, Required_confidence=0.9)
    calc.write("Storage_tests", [[2, 300, 1], [5, 300, 3], [8, 300, 6]], down=1)
    assert calc["Storage_limit"] > calc["Plain_limit"] == 8
