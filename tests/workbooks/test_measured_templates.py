"""The measurements and AQL templates, typed into in real Calc, and the Help sheets."""

import io
import math

import openpyxl
import pytest
from scipy import stats

from tests.support.calc import opened
from xlrel import call
from xlrel.formulas.registry import formulas
from xlrel.workbooks import catalogue

TEN = [[value] for value in (50.1, 49.6, 50.4, 50.0, 49.8, 50.3, 49.9, 50.2, 50.6, 49.5)]


def test_measured_values_from_empty_to_each_verdict(calc):
    opened(calc, "measurements", Required_reliability=0.9, Required_confidence=0.9)
    assert calc["Measured_method"] == "Measured sequential"
    calc["Measured_method"] = "Measured"
    calc.write("Measured_values", TEN[:4])
    assert calc["Measured_verdict"] == "" and "a limit" in calc["Measured_meaning"]
    calc["Lower_limit"] = 49.2
    assert calc["Measured_verdict"] == "TEST MORE" and "fewer than 5" in calc["Measured_meaning"]
    calc.write("Measured_values", TEN)
    assert (calc["Measured_verdict"], calc["Measured_items_saved"]) == ("ACCEPT", 12)
    assert calc["Measured_lower_bound"] == pytest.approx(0.9360943)
    assert "if the values are normal" in calc["Measured_meaning"]
    calc["Upper_limit"] = 50.7
    assert calc["Measured_verdict"] == "TEST MORE" and "estimate" in calc["Measured_meaning"]
    calc["Upper_limit"], calc["Unmeasured_failures"] = None, 1
    assert calc["Measured_verdict"] == "TEST MORE" and "an item failed" in calc["Measured_meaning"]
    calc["Lower_limit"] = 50
    assert (calc["Measured_verdict"], calc["Measured_failures"]) == ("REJECT", 5)


def test_measuring_and_running_on_at_will(calc):
    opened(calc, "measurements-example")
    assert (calc["Measured_verdict"], calc["Measured_lower_bound"]) == ("ACCEPT", 0.9)
    calc["Lower_limit"] = 49.2
    assert (calc["Measured_verdict"], calc["Measured_lower_bound"]) == ("TEST MORE", "")
    calc["Measured_method"] = None
    assert calc["Measured_verdict"] == "TEST MORE"
    calc["Run_end"], calc["Run_failures"], calc["Run_hours"] = "sequential", 1, 5333
    assert calc["Mtbf_verdict"] == "NOT PROVEN" and calc.row("MTBF", 1) == [1, 3890, 5334]
    calc["Run_hours"] = 5334
    assert calc["Mtbf_verdict"] == "ACCEPT"


def test_the_range_method_and_a_coarse_gauge(calc):
    opened(calc, "measurements-example", Required_reliability=0.99, Lower_limit=47)
    calc["Measured_method"] = "Measured by range"
    assert calc["Measured_verdict"] == "ACCEPT" and "no duds" in calc["Measured_meaning"]
    assert calc["Measured_lower_bound"] == calc["Measured_by_range"] == pytest.approx(0.99305)
    assert calc.row("Plan", 10)[3] == pytest.approx(3.028385)
    calc["Measured_method"], calc["Lower_limit"] = "Measured sequential", 40
    calc.write("Measured_values", [[value] for value in (49, 49, 49, 50, 50, 50, 50, 50, 50, 51)])
    assert calc["Measured_verdict"] == "TEST MORE" and calc["Measured_normality"] < 0.05
    calc["Gauge_resolution"] = 1
    assert calc["Measured_verdict"] == "ACCEPT" and calc["Measured_normality"] > 0.05


def test_a_fault_among_the_values_takes_the_verdict_away(calc):
    opened(calc, "measurements-example").write("Measured_values", [["broke"]], down=10)
    assert calc["Measured_verdict"] is None and 'row 11 is "broke"' in calc["Measured_meaning"]
    assert calc["Measured_lower_bound"] == ""
    calc.write("Measured_values", [[" "]], down=10)
    assert calc["Measured_verdict"] == "" and "holds text" in calc["Measured_meaning"]
    calc.write("Measured_values", [["broke"], *TEN])
    assert not calc["Measured_verdict"]
    calc.write("Measured_values", [*TEN, [None]])
    calc["Upper_limit"] = 48
    assert calc["Measured_verdict"] is None and "not below upper" in calc["Measured_meaning"]
    calc["Upper_limit"] = None
    calc.write("Measured_values", [[10]], down=1000)
    assert calc["Measured_verdict"] == "" and "holds 1,000" in calc["Measured_meaning"]


def test_the_measured_plan_and_the_mtbf(calc):
    opened(calc, "measurements-example", Good_reliability=0.99)
    assert calc["Plan_size"] == call("VARIABLES_PLAN", 0.99, 0.9, 0.05, 0.1)[1][0]
    assert calc["Plan_by_counts"] == 52
    calc["Good_reliability"] = 1 - 1e-12
    assert calc["Plan_size"] == 5 and calc["Plan_factor"] == pytest.approx(2.742, abs=5e-4)
    calc["Good_reliability"] = 0.8
    assert calc["Plan_size"] is None and "not above" in calc.text("Plan")
    assert calc["Mission_reliability"] == pytest.approx(0.91511518)
    calc["Run_failures"], calc["Run_hours"] = 0, 2302
    assert calc["Mtbf_verdict"] == "NOT PROVEN"
    assert calc.row("MTBF", 0)[:2] == [0, math.ceil(1000 * math.log(10))]
    calc["Run_hours"] = 2303
    assert calc["Mtbf_verdict"] == "ACCEPT"
    calc["Run_end"] = "failure"
    assert calc["Mtbf_verdict"] == "" and "did not stop at a failure" in calc.text("MTBF")


def test_the_aql_plan_and_those_that_protect_as_well(calc):
    opened(calc, "aql", Lot_size=1000, Contract_aql="1%")
    assert calc["Plan_in_words"] == "Test 80. Accept if at most 2 fail; reject at 3."
    proven = calc["Proven_reliability"]
    assert stats.binom.cdf(2, 80, 1 - proven) == pytest.approx(0.1)
    assert calc.row("Plan", "Zero failures allowed")[1] == math.ceil(math.log(0.1, proven))
    standard, sequential = calc.row("Plan", "Standard"), calc.row("Plan", "Sequential, on average")
    assert sequential[1] < 60 and sequential[3] >= standard[3]
    assert call("SEQ_OC", calc["Sequential_plan"], proven)[1][1] <= 0.1 + 1e-6
    calc["Inspection_kind"] = "reduced"
    assert calc["Plan_in_words"] == "Test 32. Accept if at most 1 fails; reject at 3."
    assert calc["Proven_reliability"] == pytest.approx(call("CP_PH", 32, 2, 0.9))
    calc["Inspection_kind"], calc["Lot_size"] = "normal", 100
    assert calc.row("Plan", "Zero failures allowed")[1] == calc.row("Plan", "Standard")[1] == 13
    calc["Lot_size"] = 10
    assert calc["Plan_in_words"].startswith("Test all 10.") and calc["Proven_reliability"] == ""
    calc["Contract_aql"] = "3"
    assert calc["Plan_in_words"] is None and "not an AQL" in calc["Plan_note"]


def test_the_log_of_lots_switches_inspection(calc):
    opened(calc, "aql", Lot_size=2000, Contract_aql="1.0")
    assert calc["Next_in_words"].startswith("Next lot: normal inspection. Test 125.")
    calc.write("Lots!A7", [["A", "Reject"], ["B", None], ["C", "Reject"]])
    assert calc["Next_in_words"].endswith(
        "tightened inspection. Test 125. Accept if at most 2 fail; reject at 3."
    )
    assert calc.row("Lots", "B") == ["B"]
    assert calc.row("Lots", "C")[2:4] == ["normal", "tightened"]
    assert "WARNING: 1 blank" in calc.row("Lots", "C")[4]
    assert "tightened inspection is due" in calc["Plan_warning"]
    calc.write("Lot_results", [["Reject"]] * 7)
    assert calc["Next_in_words"].startswith("STOP") and "stop" in calc["Plan_warning"]
    calc.write("Lot_results", [["maybe"]], down=7)
    assert calc["Next_in_words"] is None and 'is "maybe"' in calc.text("Lots")


def helped(name):
    sheet = openpyxl.load_workbook(io.BytesIO(catalogue.packaged(name, False)))["Help"]
    return {str(row[0]).partition("(")[0] for row in sheet.values} & formulas().keys()


def test_help_lists_only_the_formulas_in_use():
    assert {"NORMAL_VERDICT", "MTBF_LOWER"} <= helped("measurements")
    assert helped("measurements").isdisjoint({"AQL_PLAN", "BAYES_PH", "NORMAL_PH"})
    assert helped("self-test") == formulas().keys()
