"""Type into each template in real Calc, and read what an inspector would see."""

import pytest

from tests.support.calc import Calc, opened
from xlrel import call
from xlrel.cli import main
from xlrel.formulas.registry import formulas


def test_the_planner(calc):
    opened(calc, "planner", Required_reliability=0.9, Required_confidence=0.9, Answer_spare=30)
    assert "standard plan will do" in calc["Sample_finding"]
    calc["Answer_spare"], calc["Answer_lot_size"], calc["Answer_other_lots"] = 8, 100, 2
    assert "is small" in calc["Sample_finding"]
    assert calc.row("Routes", "Pool with the other lots")[1:4] == [11, 22, "No"]
    assert calc.row("Sample sizes", 0) == [0, 22, 20, 21, 22]
    calc["Typed_prior"] = "hopeful"
    assert "not a prior" in calc.text("Sample sizes")
    calc.write("Good_reliability", [[0.95], [0.85], [0.05], [0.1]])
    assert (calc["Fixed_tested"], calc["Fixed_allowed"]) == (77, 7)
    calc["Required_reliability"] = 90
    assert calc["Standard_size"] is None and "type 0.9 or 90%" in calc.text("Routes")


def test_homogeneity(calc):
    opened(calc, "homogeneity").write("Lot_data", [["A", 20, 0], ["B", 20, 9]], down=1)
    assert calc["Pooling_verdict"] == "DO NOT POOL"
    assert calc.row("Verdict", "B")[1:3] == [20, 0.55]
    calc["Data!N5"] = 1
    assert calc["Pooling_verdict"] == "" and "outgrown" in calc.text("Verdict")


def test_the_system(calc):
    opened(calc, "system-example")
    assert calc["System_verdict"] == "ACCEPT" and calc["Plan_blocks"] < calc["Plan_standard"]
    calc.write("Block_table", [["Valve", None, 1, 2, 10, 2, None, 0.8]], down=5)
    assert calc["Bayesian_bound"] == pytest.approx(
        call("SYSTEM_PH", calc["Block_table"], 0.9, 6, 0)
    )
    assert (calc["System_verdict"], calc["Classical_bound"]) == ("NOT PROVEN", "")
    assert calc.row("Bound", "Valve")[-1] == "Limits the system. Test this next."
    calc["Systems_failed"] = 5
    assert "fail more than their blocks explain" in calc["System_warning"]
    calc["Systems_failed"] = None
    assert calc["Bayesian_bound"] == "" and "Type how many" in calc["System_warning"]
    calc["Systems_failed"] = 0
    calc.write("Block_table", [["Valve", None, 3]], down=5)
    assert calc["Bayesian_bound"] is None and "row 6: Needed is 3" in calc.text("Bound")


def test_the_sequential_test(calc):
    opened(calc, "sequential").write("Good_reliability", [[0.99], [0.9], [0.05], [0.1]])
    calc.write("Test_results", [["Pass"]] * 20)
    assert calc["Test_decision"] == "CONTINUE" and "4 more passes" in calc["Test_note"]
    assert calc["True_consumer_risk"] <= 0.1 and calc["True_producer_risk"] <= 0.05
    calc["Plan_kind"], calc["Most_failures"] = "Bayesian", 3
    calc.write("Test_results", [["Pass"]], down=20)
    assert calc["Test_decision"] == "ACCEPT" and calc["Final_estimate"] == pytest.approx(22 / 23)
    calc["Most_failures"] = 60
    assert calc["Test_decision"] == "" and "rows that fit" in calc["Test_note"]
    calc["Plan_kind"] = "My own"
    calc.write("Own_plan", [[0, 30, None], [1, 45, 22]], down=1)
    calc.write("Test_results", [["Fail"]], down=21)
    assert calc["Test_decision"] == "REJECT"
    calc.write("Own_plan", [[1, 20, None]], down=2)
    assert calc["Test_decision"] == "" and "row 3: Accept at is 20" in calc["Test_note"]


def test_design(calc):
    opened(calc, "design-example", Test_cost=400, Channel_tests=10, Target_failure_cost=10)
    assert calc["Best_size"] == call("OPTIMAL_N", 500, 400, 100, 1000, "Beta(9; 1)")
    assert calc.row("Redundancy", 2) == [2, 1.3, 6, 206 * 130 + 6 * 200, "Yes"]
    assert calc["Best_target"] == 0.85
    calc.write("Design_weights", [[0, 0, -1, -1]])
    assert calc.sheets()["Designs"][-8][:3] == ["One igniter", 1, 1]
    calc.write("Growth_stages_table", [[20, 8]], down=5)
    assert calc["Target_stage"] is None and "levels off" in calc.text("Growth")


def test_storage_life(calc):
    opened(calc, "storage-life", Required_reliability=0.9, Required_confidence=0.9)
    calc.write("Storage_tests", [[2, 10, 0], [5, 12, 0], [8, 12, 0]], down=1)
    assert calc["Storage_limit"] == 5 and calc["Storage_note"].startswith("No ageing")
    calc.write("Storage_tests", [[2, 300, 1], [5, 300, 3], [8, 300, 6]], down=1)
    assert calc["Storage_limit"] > 8 and calc["Storage_note"].startswith("BEYOND THE TESTS")
    calc.write("Storage_tests", [[2, 5, 5], [5, 5, 5], [8, 5, 5]], down=1)
    assert calc["Storage_limit"] == 0 and calc["Storage_note"].startswith("No storage age")


def test_the_self_test_passes_only_while_it_is_live(calc, tmp_path):
    assert opened(calc, "self-test")["Overall_result"] == "PASS"
    assert formulas().keys() <= {row[0] for row in calc.sheets()["Self-test"]}
    passed = calc.save(tmp_path / "passed.xlsx")
    with Calc(tmp_path / "profile without xlrel") as bare:
        assert bare.open(passed)["Overall_result"] == "FAIL"
        assert "NOT LIVE" in bare.text("Self-test")
        # A Release goes by the day, so none is shown that could not be worked out today.
        assert opened(bare, "lot-register-example")["Results!C6"] == ""
        assert bare["Results!A2"].startswith("NOT LIVE") and bare["Tests!A3"] == ""
        assert not any(None in row for row in bare["Results!A6:L16"])


def test_the_self_test_fails_on_one_wrong_value(calc):
    opened(calc, "self-test")["Self-test!C7"] = 39
    assert calc["Overall_result"] == "FAIL"


def test_an_xlsm_in_calc_says_that_it_is_not_live(calc, tmp_path):
    assert main(["new", "lot-register", "book.xlsm", "--example"]) == 0
    calc.open(tmp_path / "book.xlsm").recalculate()
    shown = calc["Results!A2"].startswith("Live")
    assert shown == (calc["Results!C6"] == "RELEASED")
    assert shown or calc["Results!A2"].startswith("NOT LIVE")
