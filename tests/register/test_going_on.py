"""The methods Measured sequential and Timed sequential."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.support.examples import records
from tests.support.lots import groups, lot, outcome, result
from xlrel import InputError, call
from xlrel.register.model import LogRow

MEASURED, TIMED = "Measured sequential", "Timed sequential"


def bell(count, margin):
    """Values that look normal, and lie exactly this margin above a limit of 0."""
    scores = stats.norm.ppf((np.arange(count) + 0.5) / count)
    return [LogRow(None, 0, 0, margin + score) for score in scores / scores.std(ddof=1)]


def measured(*rows):
    return result(*rows, method=MEASURED, lower_limit=0)


def timed(hours, failures):
    return result(LogRow(None, 0, failures, None, hours), method=TIMED, mission_hours=100)


@pytest.mark.parametrize("count", [5, 10, 20])
def test_values_accept_at_accept_k(count):
    needed = call("ACCEPT_K", count, 0.9, 0.9)
    enough, short = measured(*bell(count, needed + 0.001)), measured(*bell(count, needed - 0.001))
    assert (outcome(enough), enough.lower_bound, enough.warnings) == (("ACCEPT", 0), 0.9, [])
    assert "if the values are normal" in enough.sentence and "at will" in enough.assumption
    assert (outcome(short), short.lower_bound, short.warnings) == (("TEST MORE", 1), None, [])


@pytest.mark.parametrize(
    ("rows", "more", "step"),
    [
        ([], 5, "Measure at least 5 more."),
        (bell(3, 6), 2, "Measure about 2 more."),
        (bell(6, 2.9), 4, "Measure about 4 more."),
        (bell(6, 1.9), 30, "Measure about 30 more."),  # 36 passes come sooner than the margin
    ],
)
def test_the_further_values_are_estimated(rows, more, step):
    found = measured(*rows)
    assert (outcome(found), found.next_step) == (("TEST MORE", more), step)


def test_passes_and_failures_have_a_quarter_of_the_risk():
    same = [LogRow(None, 0, 0, 5.0)]
    short, enough = measured(*same * 35), measured(*same * 36)
    assert outcome(short) == ("TEST MORE", 1) and "a quarter of the risk" in short.warnings[0]
    assert outcome(enough) == ("ACCEPT", 0) and "all the same" in enough.sentence
    failed = measured(*bell(10, 9), (1, 1))
    assert outcome(failed) == ("TEST MORE", call("ACCEPT_AT", 0.9, 0.975, 1) - 11)
    assert "an item failed" in failed.sentence and failed.lower_bound is None


def test_a_lot_is_rejected_at_its_own_confidence():
    assert outcome(result((10, 3)))[0] == outcome(measured((10, 3)))[0] == "REJECT"


def test_hours_accept_at_accept_hours():
    needed = call("ACCEPT_HOURS", -100 / math.log(0.9), 0.9, 1)
    enough, short = timed(needed, 1), timed(needed - 249.5, 1)
    assert outcome(enough) == ("ACCEPT", 0) and enough.lower_bound == pytest.approx(0.9)
    assert (outcome(short), short.more_hours) == (("TEST MORE", 3), 250)
    assert short.lower_bound < 0.9 and short.warnings == enough.warnings == []
    assert "fixed" not in enough.sentence + enough.assumption


@pytest.mark.parametrize(
    ("hours", "failures", "verdict"),
    [(500, 4, "REJECT"), (500, 20_000, "REJECT"), (10**9, 20_000, "TEST MORE")],
)
def test_hours_that_cannot_be_accepted(hours, failures, verdict):
    assert outcome(timed(hours, failures)) == (verdict, None)


@pytest.mark.parametrize("method", [MEASURED, TIMED])
def test_neither_is_pooled(method):
    lots = [lot((12, 0), method=method, lower_limit=0, mission_hours=1) for _ in range(3)]
    assert groups(*lots) == []


def test_a_register_names_the_methods_and_asks_for_what_they_need():
    header = ["Lot", "Required", "Confidence", "Method", "Lower limit", "Mission hours"]
    lots = [["A", 0.9, 0.9, "measured Sequential", 0, None], ["B", 0.9, 0.9, TIMED, None, 100]]
    log = [["Lot", "Value", "Hours", "Failures"], ["B", None, 2460, 0]]
    log += [["A", row.value, None, None] for row in bell(8, 3.3)]
    found = records(call("REGISTER_LOTS", [header, *lots], log))
    assert [(row["Method"], row["Verdict"]) for row in found] == [
        (MEASURED, "ACCEPT"),
        (TIMED, "ACCEPT"),
    ]
    lots[0][4] = None
    with pytest.raises(InputError, match="is Measured sequential, but has no limit"):
        call("REGISTER_LOTS", [header, *lots], log)
