import datetime

import pytest

from tests.support.release import codes, column, lots_of, results_of, run
from xlrel.register._release.status import expiring

LOTS = "Lot,Size,Expires\nGood,500,2027-01-31\nOpen,500,\nBad,500,"
TESTS = "Lot,Date,Tested,Failures\nGood,2026-01-05,22,0\nOpen,2026-01-05,5,0\nBad,2026-01-05,9,5"
HEAD = "Date,Lot,Decision,By,Until,Reference,Reason\n"


def decided(rows, on="2026-06-01"):
    return lots_of("--on", on, lots=LOTS, tests=TESTS, decisions=HEAD + rows)


@pytest.mark.parametrize(
    "decision, releases",
    [
        ("Release", ["RELEASED", "IN DOUBT", "IN DOUBT"]),
        ("extend", ["RELEASED", "IN DOUBT", "IN DOUBT"]),
        ("Concession", ["CONCESSION"] * 3),
        ("Hold", ["HOLD"] * 3),
        ("Scrap", ["SCRAPPED"] * 3),
    ],
)
def test_a_decision_sets_the_release_and_never_the_verdict(decision, releases):
    rows = (
        f"2026-02-01,{lot},{decision},QA,2028-01-01,C-1,Agreed\n" for lot in ("good", "Open", "Bad")
    )
    lots = decided("".join(rows))
    assert list(column(lots, "release").values()) == releases
    assert list(column(lots, "verdict").values()) == ["ACCEPT", "TEST MORE", "REJECT"]
    assert decision != "Concession" or "Do not" not in lots["Bad"]["next_step"]


def test_the_latest_decision_counts_by_date_and_then_by_row():
    hold, release = "2026-02-02,Good,Hold,QA,,,\n", "2026-02-0{},Good,Release,QA,,,\n"
    assert decided(hold + release.format(1))["Good"]["release"] == "HOLD"
    assert decided(hold + release.format(2))["Good"]["release"] == "RELEASED"


@pytest.mark.parametrize(
    "rows, on, release",
    [
        ("", "2027-01-31", "READY"),
        ("", "2027-02-01", "EXPIRED"),
        ("2026-02-01,Good,Release,QA,,,", "2027-02-01", "EXPIRED"),
        ("2026-02-01,Good,Hold,QA,,,", "2027-02-01", "HOLD"),
        ("2026-02-01,Good,Extend,QA,2028-01-01,,", "2027-02-01", "RELEASED"),
        ("2026-02-01,Good,Extend,QA,2028-01-01,,", "2028-01-02", "EXPIRED"),
    ],
)
def test_a_lot_expires_unless_it_is_extended_held_or_scrapped(rows, on, release):
    assert decided(rows, on)["Good"]["release"] == release


def test_lots_that_expire_within_90_days_are_listed():
    for day, names in ((datetime.date(2026, 11, 1), []), (datetime.date(2026, 11, 2), ["Good"])):
        results = list(results_of(day, lots=LOTS, tests=TESTS).values())
        assert [result.lot.name for result in expiring(results, day)] == names


def test_an_extension_on_old_tests_is_warned_of():
    assert "old-tests" in codes(decided("2030-02-01,Good,Extend,QA,2032-01-01,,")["Good"])


@pytest.mark.parametrize(
    "row, said, costs",
    [
        ("2026-02-01,God,Hold,QA,,,", "cell B2: lot God is not in the list", []),
        ("2026-02-01,Bad,Concession,QA,,C-1,", "cell G2: Reason is blank", ["Bad"]),
        ("2026-02-01,Good,Extend,QA,,,", "cell E2: Until is blank", ["Good"]),
        ("2026-02-01,Good,Extend,QA,2025-01-01,,", "cell E2: Until is 2025-01-01", ["Good"]),
        ("01/02/2026,Good,Hold,QA,,,", "cell A2: Date can be read as", ["Good"]),
        ("2026-02-01,Good,Ship,QA,,,", "cell C2: Decision is", ["Good"]),
    ],
)
def test_a_faulty_decision_names_its_cell(row, said, costs):
    status, found, message = run(lots=LOTS, tests=TESTS, decisions=HEAD + row)
    assert status == 2 and f"decisions.csv, {said}" in message
    assert [name for name, lot in found["lots"].items() if lot["verdict"] == "NO VERDICT"] == costs


@pytest.mark.parametrize(
    "typed, decision, held",
    [
        ("VL-4170", "Hold", ["VL-4107"]),
        ("VL 4107", "Scrap", ["VL-4107"]),
        ("VL-41O7", "Hlod", ["VL-4107"]),
        ("VL-4170", "Release", []),
        ("VL-5229", "Hold", []),
        ("Seals", "Hold", []),
    ],
)
def test_a_hold_on_a_misspelt_lot_keeps_the_nearest_from_being_ready(typed, decision, held):
    tests = "Lot,Tested,Failures\nVL-4107,22,0\nVL-5220,22,0\nVL-5221,22,0"
    status, found, _ = run(tests=tests, decisions=f"{HEAD}2026-02-01,{typed},{decision},QA,,,")
    lots = found["lots"]
    assert status == 2 and set(column(lots, "verdict").values()) == {"ACCEPT"}
    assert [name for name, lot in lots.items() if lot["release"] != "READY"] == held
    assert all(codes(lots[name]) == ["near-lot"] for name in held)


@pytest.mark.parametrize("day", ["soon", "01/02/2026"])
def test_a_day_that_cannot_be_read_is_refused(day):
    status, _, said = run("--on", day, lots=LOTS, tests=TESTS)
    assert status == 2 and said.startswith("--on ")


def test_a_release_that_is_dated_ahead_does_not_lift_a_hold():
    rows = "2062-02-01,Good,Release,QA,,,\n2026-03-01,Good,Hold,QA,,,"
    lot = decided(rows)["Good"]
    assert lot["release"] == "HOLD" and "decision-ahead" in codes(lot)


def test_a_failure_after_a_concession_is_warned_of():
    for day, warned in (("04", True), ("05", False)):
        lot = decided(f"2026-01-{day},Bad,Concession,QA,,C-1,Agreed")["Bad"]
        assert ("failed-since" in codes(lot)) == warned
