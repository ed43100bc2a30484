"""The planner's routes, each held against the rule that would later judge the tests."""

import datetime
import re

import numpy as np
import pytest

from tests.support.examples import records
from xlrel import InputError, call
from xlrel.cells.priors import read_prior
from xlrel.register.lots import judge
from xlrel.register.model import BAYES, FINITE, SEQUENTIAL, Lot, Settings
from xlrel.register.pooling import propose
from xlrel.stats.homogeneity import Evidence

MEASURING = "Measure instead of pass/fail"


def routes(**answers):
    answers = {"Reliability": 0.9, "Confidence": 0.9, "Test_cost": 100, "Spare": 2} | answers
    table = [list(answers), list(answers.values())]
    return {row["Route"]: row for row in records(call("PLAN_ROUTES", table))}


def passes(method, tested, required=0.9, name="A", **details):
    return Lot(name, required, 0.9, method, evidence=Evidence(tested, 0), **details)


def test_a_sample_that_is_not_small_needs_no_other_route():
    assert list(routes(Spare=22, Other_lots=3, Cycles=4)) == ["Standard plan"]


def test_each_answer_opens_its_route():
    found = routes(
        Lot_size=40,
        Other_lots=2,
        Earlier_tested=30,
        Earlier_failures=0,
        Channels=2,
        Blocks=1,
        Block_tests=12,
        Cycles=4,
        Duration=2,
        Regular="Yes",
        Measurable="Yes",
    )
    items = [row["Items needed"] for row in found.values()]
    assert [items[:2], items[3:8]] == [[22, 11], [6, 4, 10, 6, 11]]
    assert found["Pool with the other lots"]["Cost saved"] == 1100
    fixed = call("FIXED_PLAN", 0.99, 0.9, 0.1, 0.1)[1][0]
    assert found["Stop early: sequential plan"]["Instead of"] == fixed
    assert list(found)[-1] == MEASURING
    assert list(routes(Other_lots=2, Stage="Development")) == ["Standard plan", "Change the design"]


@pytest.mark.parametrize(("required", "lots"), [(0.9, 2), (0.9, 5), (0.99, 3), (0.5, 2)])
def test_pooling_needs_what_a_new_register_needs(required, lots):
    route = routes(Reliability=required, Other_lots=lots - 1, Spare=1)["Pool with the other lots"]

    def accepted(each):
        settings, made = Settings(pooling_floor=2), datetime.date(2025, 1, 1)
        alike = [
            passes(SEQUENTIAL, each, required, str(i), product="P", made=made) for i in range(lots)
        ]
        (group,) = propose([judge(lot, settings) for lot in alike], settings)
        return group.judgement.verdict == "ACCEPT"

    assert accepted(route["Items needed"]) and not accepted(route["Items needed"] - 1)


@pytest.mark.parametrize("destructive", [True, False])
@pytest.mark.parametrize("size", [12, 31, 40, 100])
def test_the_finite_lot_needs_what_the_register_needs(size, destructive):
    route = routes(Lot_size=size, Destructive=destructive)["Use the lot's size"]
    settings = Settings(destructive=destructive)
    results = (judge(passes(FINITE, n, size=size), settings) for n in range(1, size))
    first = next((result.tested for result in results if result.judgement.verdict == "ACCEPT"), "")
    assert route["Items needed"] == first


def test_the_prior_that_the_route_names_accepts_at_its_size():
    route = routes(Earlier_tested=40, Earlier_failures=1)["Count earlier results"]
    prior = read_prior(re.search('"(.*)"', route["Assumption"])[1])
    lots = (passes(BAYES, route["Items needed"] - fewer, prior=prior) for fewer in (0, 1))
    assert [judge(lot, Settings()).judgement.verdict for lot in lots] == ["ACCEPT", "TEST MORE"]


@pytest.mark.parametrize("usual", [0.97, 0.99, 0.995, 0.9999])
def test_a_sequential_plan_is_not_affordable_below_its_first_acceptance(usual):
    route = routes(Spare=21, Regular="Yes", Usual=usual)["Stop early: sequential plan"]
    assert route["Items needed"] >= call("SEQ_DESIGN", usual, 0.9, 0.1, 0.1)[1][1] > 21
    assert route["Affordable"] == "No"


@pytest.mark.parametrize(("margin", "upper"), [(2.5, None), (3.2, 3.2)])
def test_measuring_passes_nine_times_in_ten(margin, upper):
    route = routes(Margin=margin, Limits=2 if upper else 1)[MEASURING]
    samples = np.random.default_rng(1).normal(size=(400, route["Items needed"]))
    bounds = [call("NORMAL_PH", sample, 0.9, -margin, upper) for sample in samples]
    assert 0.87 < np.mean(np.array(bounds) >= 0.9) < 0.99


def test_measuring_cannot_prove_a_lot_that_lies_too_near_its_limit():
    route = routes(Margin=1.2)[MEASURING]
    assert route["Affordable"] == "" and "over 1.28 sd" in route["Assumption"]


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ({"Earlier_tested": 30}, "Earlier failures is blank"),
        ({"Margin": 3, "Limits": 3}, "Limits is 3"),
        ({"Margin": 3, "Measurable": "No"}, "Measurable is No"),
    ],
)
def test_answers_that_do_not_fit_together_are_refused(answers, words):
    with pytest.raises(InputError, match=words):
        routes(**answers)
