"""AQL plans, switching, screening and plans by variables."""

import itertools

import numpy as np
import pytest
from scipy import stats

from tests.support.examples import records
from xlrel import InputError, call
from xlrel.stats.plans import aql

SAMPLES = dict(
    zip("ABCDEFGHJKLMNPQR", (2, 3, 5, 8, 13, 20, 32, 50, 80, 125, 200, 315, 500, 800, 1250, 2000))
)
LOTS = (2, 9, 16, 26, 51, 91, 151, 281, 501, 1201, 3201, 10_001, 35_001, 150_001, 500_001)


def plan(*cells):
    return records(call("AQL_PLAN", *cells))[0]


def switched(letters, column="Next"):
    results = [[{"A": "Accept", "R": "Reject", "_": None}[letter]] for letter in letters]
    return [row[column] for row in records(call("AQL_SWITCH", results))]


@pytest.mark.parametrize(
    ("cells", "wanted"),
    [
        ((1000, 1), ("J", 80, 2, 3)),
        ((1200, "2,5 %", "level 2"), ("J", 80, 5, 6)),
        ((1201, 2.5), ("K", 125, 7, 8)),
        ((100, "0.65%"), ("F", 20, 0, 1)),
        ((100, 1.5), ("F", 32, 1, 2)),
        ((2000, 1, None, "Tightened"), ("K", 125, 2, 3)),
        ((2000, 1, "II", "reduced"), ("K", 50, 1, 4)),
        ((5000, 4, "s2"), ("D", 13, 1, 2)),
        ((10, 0.1), ("B", 10, 0, 1)),
    ],
)
def test_plans_of_the_standard(cells, wanted):
    found = plan(*cells)
    assert (found["Letter"], found["Tested"], found["Accept"], found["Reject"]) == wanted
    assert stats.binom.cdf(wanted[3] - 1, wanted[1], 1 - found["Proves"]) == pytest.approx(0.1)


def test_every_plan_keeps_the_pattern_of_the_standard():
    """A slip in the data file would break one of these."""
    for lot, level, percent in itertools.product(LOTS, aql.levels(), aql.quality_levels()):
        usual, tight, reduced = (
            aql.plan(lot, percent, level, kind) for kind in ("normal", "tightened", "reduced")
        )
        assert usual.reject == usual.accept + 1 and tight.reject == tight.accept + 1
        assert reduced.accept < reduced.reject and reduced.tested <= usual.tested <= lot
        if tight.tested < lot and usual.tested < lot:
            assert usual.tested in SAMPLES.values()
            at_aql = [stats.binom.cdf(p.accept, p.tested, percent / 100) for p in (tight, usual)]
            assert at_aql[0] < at_aql[1] and 0.87 < at_aql[1] < 0.999


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ((1000, 3), "aql is 3, which is not an AQL.*2.5, 4.0"),
        ((1000, 0.0065), "For 0.65%, type 0.65"),
        ((1000, 1, "IV"), "level is"),
        ((1, 1), "starts at 2"),
    ],
)
def test_a_plan_outside_the_standard_is_refused(cells, words):
    with pytest.raises(InputError, match=words):
        plan(*cells)


def test_switching_agrees_with_the_rules_read_over_the_whole_history():
    for history in np.random.default_rng(0).random((300, 40)) > 0.3:
        state, since = "normal", []
        for accepted, step in zip(history, aql.switching(history.tolist())):
            assert step.inspection == state
            since.append(accepted)
            if state == "normal":
                after = "tightened" if since[-5:].count(False) >= 2 else state
            elif since.count(False) == 5:
                after = "stop"
            else:
                after = "normal" if since[-5:] == [True] * 5 else state
            assert step.next == after
            if after != state:
                state, since = after.replace("stop", "tightened"), []


def test_switching_notes():
    assert switched("RAAAR")[-1] == "tightened" and switched("RAAAAR")[-1] == "normal"
    assert ["Reduced" in note for note in switched("A" * 10, "Note")] == [False] * 9 + [True]
    assert switched("R" * 7 + "A")[-2:] == ["stop", "tightened"]
    assert "corrective action" in switched("R" * 7 + "A", "Note")[-1]
    assert switched("A_A__", "Note")[-1].startswith("WARNING: 1 blank")


def test_switching_keeps_the_names_of_a_table():
    table = [["Result", "Lot"], ["Reject", "007"], ["reject", None]]
    assert [row[:3] for row in call("AQL_SWITCH", table)[1:]] == [
        ["007", "normal", "normal"],
        [2, "normal", "tightened"],
    ]


def test_screening_by_simulation():
    random = np.random.default_rng(1)
    passed = random.binomial(20, 0.08, 400_000) <= 1
    shipped = passed * random.binomial(80, 0.08, 400_000)
    assert call("AOQ", 20, 1, 0.92, 100) == pytest.approx(shipped.mean() / 100, rel=0.01)
    assert call("ATI", 20, 1, 0.92, 100) == pytest.approx(100 - 80 * passed.mean(), rel=0.01)


@pytest.mark.parametrize(("tested", "allowed"), [(5, 0), (80, 2), (1250, 21), (3, 2), (3, 3)])
def test_aoql_is_the_highest_aoq(tested, allowed):
    shares = np.geomspace(1e-4, 1, 100_000)
    highest = max(shares * stats.binom.cdf(allowed, tested, shares)) * (1 - tested / 5000)
    assert call("AOQL", tested, allowed, 5000) == pytest.approx(highest, rel=1e-6)


@pytest.mark.parametrize("risks", [(0.99, 0.9, 0.05, 0.1), (0.99, 0.94, 0.01, 0.05)])
def test_a_variables_plan_is_the_smallest_by_scipys_noncentral_t(risks):
    good, bad, producer, consumer = risks

    def rejected(size):
        law = [stats.nct(size - 1, stats.norm.ppf(share) * size**0.5) for share in (good, bad)]
        return law[0].cdf(law[1].isf(consumer))

    found = records(call("VARIABLES_PLAN", *risks))[0]
    assert found["Producer risk"] == pytest.approx(rejected(found["Tested"]))
    assert found["Producer risk"] <= producer < rejected(found["Tested"] - 1)


def test_a_variables_plan_with_a_known_sd_by_simulation():
    found = records(call("VARIABLES_PLAN", 0.99, 0.9, 0.05, 0.1, "known"))[0]
    means = np.random.default_rng(2).normal(size=(200_000, found["Tested"])).mean(1)
    passed = [np.mean(means + stats.norm.ppf(share) >= found["K"]) for share in (0.99, 0.9)]
    assert found["Tested"] == 8
    assert passed == pytest.approx([1 - found["Producer risk"], 0.1], abs=0.002)
