"""The system template's verdict, in real Calc."""

import pytest

from xlrel import call
from xlrel.workbooks import catalogue

STRONG = "Beta(200; 1)"


@pytest.fixture
def system(calc, tmp_path):
    path = tmp_path / "system.xlsx"
    path.write_bytes(catalogue.build("system", False))
    calc.open(path).write("Required_reliability", [[0.9], [0.9], [0], [0]])
    return calc


def blocks(calc, *rows):
    """Each row is Group, Tested, Failures, Prior. Returns the verdict."""
    table = [
        [f"B{index}", group, None, None, *evidence] for index, (group, *evidence) in enumerate(rows)
    ]
    calc.write("Block_table", table, down=1)
    return calc["System_verdict"]


def test_untested_backups_prove_nothing(system):
    assert blocks(system, *[("Valves", 0, 0, None)] * 6) == "NOT PROVEN"
    assert system["Bayesian_bound"] > 0.95 and system["Cautious_bound"] == 0
    assert system["Plan_blocks"] == 22 and "tests alone" in system["Verdict_basis"]
    system["Systems_tested"] = 22
    assert system["System_verdict"] == "ACCEPT"


def test_typed_priors_carry_the_verdict_and_say_so(system):
    assert blocks(system, (None, 5, 0, STRONG), (None, 60, 0, None)) == "ACCEPT"
    assert "priors carry" in system["Verdict_basis"] and system["Plan_blocks"] == 0
    assert blocks(system, (None, 30, 0, STRONG)) == "ACCEPT"
    assert "tests alone prove" in system["Verdict_basis"]


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        ([(None, 3, 3, STRONG)], "contradict"),
        ([(None, 0, 0, STRONG)], "has not been tested"),
        ([(None, 5, 0, STRONG), *[("Valves", 0, 0, None)] * 6], "neither tests nor a prior"),
    ],
)
def test_priors_are_set_aside(system, rows, why):
    assert blocks(system, *rows) == "NOT PROVEN" and system["Bayesian_bound"] > 0.9
    assert why in system["Verdict_basis"]
    size = call("SYSTEM_N", system["Block_table"], 0.9, 0.9, 0, "sequential")
    assert system["Plan_blocks"] == size


def test_whole_products_that_fail_overrule_the_blocks(system):
    assert blocks(system, (None, 2000, 150, None)) == "ACCEPT"
    system.write("Systems_tested", [[1], [1]])
    assert system["Cautious_bound"] > 0.9
    system["Required_reliability"] = 0.91
    assert system["System_verdict"] == "NOT PROVEN" and "alone show" in system["System_warning"]
    system.write("Systems_tested", [[4], [3]])
    assert system["System_verdict"] == "NOT PROVEN" and "explain" in system["System_warning"]


def test_a_number_chosen_after_the_block_results_must_be_larger(system):
    rows = (None, 15, 0, None), (None, 15, 1, None)
    blocks(system, *rows)
    fixed, later = (
        call("SYSTEM_N", system["Block_table"], 0.9, 0.9, 0, method)
        for method in ("cautious", "sequential")
    )
    system["Systems_tested"] = fixed
    assert system["Cautious_bound"] >= 0.9 and system["System_verdict"] == "NOT PROVEN"
    assert system["Plan_blocks"] == later and system["Systems_wanted"] == later - fixed > 0
    system["Systems_chosen"] = "beforehand"
    assert (system["System_verdict"], system["Plan_blocks"]) == ("ACCEPT", fixed)
    system["Systems_chosen"], system["Systems_tested"] = None, later
    assert (system["System_verdict"], system["Systems_wanted"]) == ("ACCEPT", 0)
