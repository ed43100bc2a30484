import itertools
import math
import random

import pytest
from scipy import stats

from tests.support.examples import records
from tests.support.lots import day, outcome, result
from xlrel import InputError, call, limits
from xlrel.register.lots import withheld
from xlrel.register.model import METHODS, LogRow
from xlrel.stats.beta import Beta
from xlrel.stats.normal import tolerance_factor
from xlrel.stats.plans.design import design

PASS, FAIL = (1, 0), (1, 1)
STRENGTHS = [51.2, 49.8, 50.6, 50.1, 49.3, 50.9, 50.3, 49.6, 50.4, 50.0]


def values(numbers, on=None):
    return [LogRow(on, 0, 0, number) for number in numbers]


def hours(total, failures=0):
    return LogRow(None, 0, failures, None, total)


@pytest.mark.parametrize(
    ("counts", "expected", "bound"),
    [
        ((8, 0), ("TEST MORE", 14), 0.1 ** (1 / 8)),
        ((22, 0), ("ACCEPT", 0), 0.1 ** (1 / 22)),
        ((38, 1), ("TEST MORE", 39), None),
        ((77, 1), ("ACCEPT", 0), 0.9),
        ((10, 4), ("REJECT", None), None),
    ],
)
def test_sequential_follows_accept_at(counts, expected, bound):
    found = result(counts, method="Sequential")
    assert (outcome(found), found.lower_bound) == (expected, pytest.approx(bound))
    assert (found.classical is not None) == bool(counts[1]) and found.warnings == []


def test_sequential_with_no_risk_left_never_accepts_a_failure():
    found = result((500, 1), method="Sequential", required=0.8, confidence=0.36)
    assert outcome(found) == ("TEST MORE", None) and "no acceptance point" in found.warnings[0]


@pytest.mark.parametrize("seed", range(60))
def test_a_good_reliability_decides_as_seq_decide_does(seed):
    pick, plan = random.Random(seed), call("SEQ_DESIGN", 0.98, 0.9, 0.05, 0.1)
    passed = [pick.random() < 0.95 for _ in range(pick.randint(1, 90))]
    (decided,) = records(call("SEQ_DECIDE", plan, [["Pass" if p else "Fail"] for p in passed]))
    rows = [LogRow(day(n), 1, int(not p)) for n, p in enumerate(passed[: decided["Tested"]])]
    pick.shuffle(rows)
    found = result(*rows, method="Sequential", good=0.98)
    assert found.judgement.verdict == decided["Decision"].replace("CONTINUE", "TEST MORE")
    if more := found.judgement.more_tests:
        for added, verdict in ((more - 1, "TEST MORE"), (more, "ACCEPT")):
            later = result(*rows, LogRow(day(99), added, 0), method="Sequential", good=0.98)
            assert later.judgement.verdict == verdict


def test_a_row_of_several_items_counts_its_failures_first():
    plan = {"method": "Sequential", "good": 0.99}
    assert outcome(result(*[PASS] * 58, FAIL, FAIL, **plan)) == ("ACCEPT", 0)
    batch = result((60, 2), **plan)
    assert outcome(batch) == ("REJECT", None) and "one item a row" in batch.warnings[0]


def test_failures_after_the_plan_has_accepted_are_not_hidden():
    plan = {"method": "Sequential", "good": 0.99}
    assert "1 failure came later" in result((40, 0), FAIL, **plan).warnings[0]
    assert outcome(result((40, 0), (10, 10), **plan)) == ("REJECT", None)


def test_a_good_reliability_too_near_for_a_plan_falls_back():
    found = result((22, 0), method="Sequential", good=0.903)
    assert outcome(found) == ("ACCEPT", 0) and "too near" in found.warnings[0]


def test_fixed_methods_name_their_condition_after_a_failure():
    assert "if 38 tests were fixed beforehand" in result((38, 1)).sentence
    assert "fixed beforehand" not in result((22, 0)).sentence
    short = result((22, 1))
    assert outcome(short) == ("TEST MORE", 16) and "55 more (ACCEPT_AT)" in short.sentence


@pytest.mark.parametrize("dated", [False, True])
def test_the_top_up_warning_ignores_row_order(dated):
    rows = [LogRow(day(1) if dated else None, 20, 1), LogRow(day(2) if dated else None, 18, 0)]
    for order in itertools.permutations(rows):
        assert "Topping up" in result(*order).warnings[0]
    assert result((38, 1)).warnings == []
    assert result(LogRow(day(2), 20, 1), LogRow(day(1), 18, 0)).warnings == []


def test_a_prior_is_set_aside_when_the_tests_contradict_it():
    for counts, prior in (((10, 10), Beta(2000, 1)), ((5, 1), Beta(200, 1))):
        found, alone = result(counts, method="Bayes", prior=prior), result(counts)
        assert (outcome(found), found.lower_bound) == (outcome(alone), alone.lower_bound)
        assert "set aside" in found.warnings[0] and found.prior_check < 0.05
    believable = result((1, 1), method="Bayes", prior=Beta(90, 5), required=0.91, confidence=0.8)
    assert believable.prior_check > 0.05 and outcome(believable) == ("REJECT", None)


def test_a_prior_never_accepts_an_untested_lot():
    found = result(method="Bayes", prior=Beta(51, 1))
    assert (outcome(found), found.lower_bound) == (("TEST MORE", 1), None)
    assert "carries this verdict" in result(PASS, method="Bayes", prior=Beta(51, 1)).warnings[0]


def test_a_small_lots_unproven_rest_is_warned_of():
    assert (
        "9 remaining items themselves, the tests prove only 88.8%"
        in (result((22, 0), size=31).warnings[0])
    )
    assert result((22, 0), size=5000).warnings == result((40, 0), size=100).warnings == []


def test_a_lot_that_is_used_up_says_so():
    found = result(method="Finite lot", size=50, used=50)
    assert (found.warnings, found.next_step) == (
        ["No items are left."],
        "No items are left to test.",
    )


def test_measured_agrees_with_the_noncentral_t():
    found = result(*values(STRENGTHS), method="Measured", lower_limit=48.7, size=100)
    margin = (stats.tmean(STRENGTHS) - 48.7) / stats.tstd(STRENGTHS)
    k = stats.nct.ppf(0.9, 9, stats.norm.ppf(found.lower_bound) * 10**0.5) / 10**0.5
    assert k == pytest.approx(margin) and "if the values are normal" in found.sentence
    assert (outcome(found), found.tested, found.remaining) == (("ACCEPT", 0), 10, 90)


@pytest.mark.parametrize(
    ("rows", "failures", "why"),
    [
        (values([*STRENGTHS, 39.9]), 1, "outside the limit"),
        ([*values(STRENGTHS), FAIL], 1, "an item failed"),
        ([*values(STRENGTHS), LogRow(None, 0, 1, 50.0, 12)], 1, "an item failed"),
        ([*values(STRENGTHS), hours(12, 1)], 0, "an item failed"),
        (values([50.0] * 10), 0, "all the same"),
        (values([*[50.0, 50.1] * 5, 58]), 0, "do not look normal"),
        (values(STRENGTHS[:4]), 0, "fewer than 5"),
        ([LogRow(None, 2, 0, value) for value in STRENGTHS], 0, "several items"),
    ],
)
def test_measured_falls_back_on_passes_and_failures(rows, failures, why):
    found = result(*rows, method="Measured", lower_limit=40)
    assert found.lower_bound == call("CP_PH", found.tested, failures, 0.9)
    assert (found.judgement.verdict, found.failures) == ("TEST MORE", failures)
    assert why in found.sentence


def test_measured_estimates_the_further_tests():
    found = result(*values(STRENGTHS), method="Measured", lower_limit=49.1)
    margin = (stats.tmean(STRENGTHS) - 49.1) / stats.tstd(STRENGTHS)
    enough = next(n for n in range(10, 99) if tolerance_factor(n, 0.9, 0.9) <= margin)
    assert outcome(found) == ("TEST MORE", enough - 10) and "estimate" in found.sentence
    assert outcome(result(*values(STRENGTHS), method="Measured", lower_limit=49.29))[1] == 12
    assert outcome(result(method="Measured", lower_limit=1)) == ("TEST MORE", 5)


def test_measuring_on_is_warned_of():
    rows = values(STRENGTHS[:6], day(1)) + values(STRENGTHS[6:], day(2))
    assert "Measuring on" in result(*rows, method="Measured", lower_limit=48.7).warnings[0]


def test_a_value_outside_its_limits_is_a_failure_under_any_method():
    found = result((21, 0), LogRow(None, 1, 0, 7.5), upper_limit=7)
    assert (found.tested, found.failures) == (22, 1) and "outside the limits" in found.warnings[-1]
    assert result(*values(STRENGTHS), lower_limit=40).tested == 0


def test_timed_agrees_with_the_chi_square():
    found = result(hours(3000), hours(3000, 2), method="Timed", mission_hours=100)
    assert found.lower_bound == pytest.approx(math.exp(-100 * stats.chi2.ppf(0.9, 6) / 12000))
    assert (outcome(found), found.failures) == (("ACCEPT", 0), 2)
    assert "6,000 hours were fixed beforehand" in found.sentence


def test_timed_says_how_many_hours_are_missing():
    timed = {"method": "Timed", "mission_hours": 100}
    short = result(hours(1000), **timed)
    assert (short.more_hours, outcome(short)) == (1186, ("TEST MORE", 12))
    assert outcome(result(hours(2186), **timed))[0] == "ACCEPT"
    assert outcome(result(hours(2185), **timed))[0] == "TEST MORE"
    assert outcome(result(hours(2186), FAIL, **timed))[0] == "TEST MORE"
    assert outcome(result(hours(500, 4), **timed))[0] == "REJECT"
    assert result(**timed).more_hours == 2186


def test_only_an_accept_is_withheld():
    assert outcome(withheld(result((22, 0)), "Why.")) == ("WITHHELD", None)
    assert outcome(withheld(result((20, 0)), "Why.")) == ("TEST MORE", 2)


@pytest.mark.parametrize("method", METHODS)
def test_no_bound_contradicts_its_verdict_and_every_sentence_fits_a_cell(method):
    pick = random.Random(method)
    for _ in range(150):
        required = pick.choice([0.8, 0.9, 0.9995])
        rows = [
            LogRow(None, 1, int(pick.random() < 0.02), pick.gauss(10, 1), pick.uniform(0, 9999))
            for _ in range(pick.choice([0, 3, 10, 22, 60]))
        ]
        found = result(
            *rows,
            method=method,
            required=required,
            size=100_000,
            prior=pick.choice([None, Beta(60, 1)]),
            good=pick.choice([None, 1 - (1 - required) / 10]),
            lower_limit=pick.choice([6, 7.5]),
            mission_hours=1500.5,
        )
        accepted = found.judgement.verdict in ("ACCEPT", "ACCEPT IN RUN")
        assert accepted == (found.lower_bound is not None and found.lower_bound >= required)
        assert len(found.sentence) <= limits.CELL_TEXT and (rows or not accepted)


def test_timed_warns_when_no_run_lasted_a_mission():
    short_runs = result(LogRow(None, 220, 0, None, 2200), method="Timed", mission_hours=100)
    assert outcome(short_runs)[0] == "ACCEPT" and "wear" in short_runs.warnings[0]
    assert result(hours(2200), method="Timed", mission_hours=100).warnings == []


def test_designing_plans_does_not_count_against_the_backstop(monkeypatch):
    now = [0]

    def slow(*question):
        now[0] += 2
        return design(0.98, 0.9, 0.05, 0.1)

    monkeypatch.setattr("xlrel.register.methods.sequential.design", slow)
    monkeypatch.setattr("xlrel.stats.numeric.time.thread_time", lambda: now[0])
    header = ["Lot", "Required", "Confidence", "Method", "Good reliability"]
    lots = [[f"L{n}", 0.9, 0.9, "Sequential", 0.971234 + n / 1e4] for n in range(30)]
    log = [["Lot", "Tested", "Failures"]]
    assert len(call("REGISTER_LOTS", [header, *lots[:5]], log)) == 6
    with pytest.raises(InputError, match="fewer different Good reliabilities"):
        call("REGISTER_LOTS", [header, *lots], log)
