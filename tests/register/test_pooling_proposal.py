import pytest

from tests.support.lots import groups, lot, outcome
from xlrel import call, limits
from xlrel.register.model import FaultyLot, LogRow


def alike(*counts, **facts):
    return [lot(count, **facts) for count in counts]


def test_rejected_lots_stay_in_the_counts_and_are_never_released():
    (group,) = groups(*alike(*[(10, 1)] * 7, *[(10, 0)] * 23, required=0.99))
    assert (group.tested, group.failures, outcome(group)) == (300, 7, ("REJECT", None))
    (group,) = groups(*alike((10, 1), *[(10, 0)] * 49, required=0.99, size=100))
    assert (group.tested, group.failures, outcome(group)) == (500, 1, ("ACCEPT", 0))
    assert "L0" not in group.names and group.kept_back == ["L0"] and group.remaining == 49 * 90


def test_weak_evidence_is_judged_against_the_requirement():
    assert groups(*alike(*[(46, 0)] * 5, required=0.99))[0].check == "POOL (weak evidence)"
    assert groups(*alike(*[(46, 0)] * 5))[0].check == "POOL"


def test_the_floor_asks_each_lot_for_its_own_proof():
    (group,) = groups(*alike((11, 0), (10, 0), (8, 0)), pooling_floor=2)
    assert (outcome(group), group.more_from) == (("TEST MORE", 4), {"L1": 1, "L2": 3})
    assert "1 from L1, 3 from L2" in group.sentence
    (group,) = groups(*alike(*[(11, 0)] * 5), pooling_floor=2)
    assert (outcome(group), group.tests_saved) == (("ACCEPT", 0), 55)
    assert "Of each lot alone, only 80% is proven" in group.sentence
    assert "Nothing is proven of any one lot" in groups(*alike((11, 0), (11, 0)))[0].sentence


def test_tests_beyond_the_floor_may_come_from_any_lot():
    (group,) = groups(*alike((3, 0), (3, 0)), pooling_floor=4)
    assert outcome(group) == ("TEST MORE", 16) and "12 from any lot" in group.sentence
    assert outcome(groups(*alike((11, 0), (11, 0)), pooling_floor=10)[0]) == ("ACCEPT", 0)


@pytest.mark.parametrize("method", ["Classical", "Sequential"])
def test_doing_the_further_tests_accepts(method):
    counts = [(9, 1), (4, 0), (12, 0)]
    (group,) = groups(*alike(*counts, method=method), pooling_floor=2)
    counts = [(n + group.more_from.get(f"L{i}", 0), f) for i, (n, f) in enumerate(counts)]
    spare = group.judgement.more_tests - sum(group.more_from.values())
    counts[2] = (counts[2][0] + spare, 0)
    assert outcome(groups(*alike(*counts, method=method), pooling_floor=2)[0]) == ("ACCEPT", 0)
    assert len(group.sentence) <= limits.CELL_TEXT


def test_a_pool_of_sequential_lots_follows_accept_at():
    (fixed,) = groups(*alike((20, 1), (18, 0)))
    assert outcome(fixed) == ("ACCEPT", 0) and "38 tests were fixed beforehand" in fixed.sentence
    assert any("Topping up" in warning for warning in fixed.warnings)
    (group,) = groups(*alike((20, 1), (18, 0), method="Sequential"), pooling_floor=2)
    assert (outcome(group), group.lower_bound) == (("TEST MORE", 39), None)
    assert group.more_from == {"L0": call("ACCEPT_AT", 0.8, 0.9, 1) - 20}


def test_a_large_lot_with_few_tests_is_warned_of_where_a_size_is_missing():
    (group,) = groups(lot((2, 0), size=1000), lot((20, 0), size=100), lot((1, 0)))
    assert "twice the share of the tests: L0" in group.warnings[-1]
    assert len(groups(*alike((11, 0), (11, 0), size=100))[0].warnings) == 1


def test_measured_and_timed_lots_take_no_part():
    measured = lot(LogRow(None, 1, 0, 5.0), method="Measured", lower_limit=1)
    timed = lot(LogRow(None, 1, 0, None, 50), method="Timed", mission_hours=1)
    assert groups(*alike((11, 0), (11, 0)), measured, timed)[0].names == ["L0", "L1"]


def test_a_lot_with_no_pass_or_fail_of_its_own_is_not_released():
    (group,) = groups(*alike((11, 0), (11, 0)), lot(LogRow(None, 0, 0, 5.0)))
    assert (outcome(group)[0], group.kept_back) == ("ACCEPT", ["L2"])


def test_a_faulty_lot_of_the_product_withholds_the_pool():
    for product, verdict in (("SEAL", "WITHHELD"), ("Valve", "ACCEPT")):
        faulty = [FaultyLot("X", 2, "Failures is blank.", product)]
        assert outcome(groups(*alike((11, 0), (11, 0)), faulty=faulty)[0])[0] == verdict


def sized(*tested, sizes=(30, 30, 40, 900), **settings):
    return groups(*(lot((n, 0), size=size) for n, size in zip(tested, sizes)), **settings)[0]


def test_a_pool_is_accepted_only_on_a_sample_that_is_spread_like_its_items():
    even, spread = sized(6, 6, 5, 5), sized(1, 1, 1, 20)
    assert (even.judgement.verdict, even.more_from) == ("TEST MORE", {"L3": 16})
    assert even.lower_bound == pytest.approx(0.1 ** (1 / 5))
    assert spread.judgement.verdict == "ACCEPT" and "count as 22" in spread.sentence


def test_a_thin_sample_does_not_reject_what_its_real_counts_do_not():
    (group,) = groups(lot((60, 2), size=200), lot((2, 0), size=4000))
    assert group.judgement.verdict == "TEST MORE" and group.judgement.more_tests


@pytest.mark.parametrize("sizes", [[None] * 5, [100] * 5])
def test_the_list_of_further_tests_is_never_cut(sizes):
    group = sized(3, 4, 4, 5, 6, sizes=sizes, pooling_floor=2)
    assert "8 from L0, 7 from L1, 7 from L2, 6 from L3, 5 from L4" in group.sentence
