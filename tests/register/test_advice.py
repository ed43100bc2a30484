"""Advice: its averages against the register's own verdicts, and what it may and may not suggest."""

import csv
import datetime
import json
import random
from dataclasses import replace

import numpy as np
import pytest

from tests.support import lots
from tests.support.release import run
from xlrel.register._advice import advise, history, options
from xlrel.register._release.terms import ACCEPTANCES
from xlrel.register.assessment import assess
from xlrel.register.lots import judge
from xlrel.register.model import BY_HOURS, METHODS, LogRow, Settings
from xlrel.stats.verdicts import TEST_MORE

TODAY = datetime.date(2026, 12, 1)
PLAN = {"Product": "Seal", "Test": "Leak", "Required": 0.9, "Confidence": 0.9}
SEQUENTIAL = PLAN | {"Method": "Sequential"}
MEASURED = SEQUENTIAL | {"Lower limit": 40, "Unit": "bar", "Destroys": "Yes"}


def write(path, rows):
    with path.open("w", newline="") as file:
        table = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        table.writeheader()
        table.writerows(rows)
    return path


@pytest.fixture
def plant(tmp_path):
    """Judges a lot a week. Each is tested and failures, or a list of values."""

    def judged(results, plans=(SEQUENTIAL,), cost=None, **facts):
        listed, tests = [], []
        for week, result in enumerate(results):
            lot, day = {"Lot": f"L-{week}"}, lots.day(7 * week)
            listed.append(lot | {"Product": "Seal", "Made": day, "Size": 500} | facts)
            rows = [dict(zip(("Tested", "Failures"), result))]
            if not isinstance(result, tuple):
                rows = [{"Value": round(value, 4)} for value in result]
            tests += [lot | {"Test": "Leak", "Date": day} | row for row in rows]
        tables = {"lots": listed, "tests": tests, "plans": plans}
        found = assess([write(tmp_path / f"{n}.csv", rows) for n, rows in tables.items() if rows])
        return found, advise(found.lots, found.plans, Settings(test_cost=cost), TODAY)

    return judged


def values(count=12, each=22, law="normal", mean=50):
    return list(mean + getattr(np.random.default_rng(3), law)(size=(count, each)))


def named(advice, start):
    return next(option for option in advice.options if option.name.startswith(start))


def test_a_clean_history_is_told_to_run_with_its_saving_and_its_price(plant):
    _, [advice] = plant([(22, 0)] * 20, cost=40)
    best, now = advice.best, advice.options[0]
    assert (best.name, now.name, now.is_current) == ("Run", "Sequential", True)
    assert best.money == pytest.approx((now.items - best.items) * 365 / 7 * 40, rel=0.05)
    assert "only 80% of each lot" in advice.sentence and "down to 11" in advice.sentence
    assert best.cells == PLAN | {"Method": "Run", "From": TODAY + datetime.timedelta(1)}
    assert "Required: 90%; Confidence: 90%; Method: Run; From: 2026-12-02" in advice.to_type


@pytest.mark.parametrize("results", [[(22, 0)] * 20, values()])
def test_typing_the_cells_changes_no_old_verdict_and_ends_the_advice(plant, results):
    plan = SEQUENTIAL if isinstance(results[0], tuple) else MEASURED
    before, [advice] = plant(results, [plan])
    after, [again] = plant(results, [plan, advice.best.cells])
    assert not any(row.fault for row in after.plans)
    assert [(lot.judgement, lot.release) for lot in after.lots] == [
        (lot.judgement, lot.release) for lot in before.lots
    ]
    assert again.options[0].name == advice.best.name and again.best is None
    assert json.loads(json.dumps(before.as_json()))["advice"][0]["recommended"] == advice.best.name


def test_a_process_that_fails_now_and_then_is_given_a_good_reliability(plant):
    _, [advice] = plant([(22, 0), (22, 0), (77, 1)] * 10, Size=None)
    assert advice.best.cells["Good reliability"] == 0.99
    assert 0.15 < advice.best.saved / advice.options[0].items < 0.45
    assert "rejects up to 5%" in advice.sentence and "items a year" in advice.sentence


def test_a_product_with_no_plan_is_told_what_to_type_on_lots(plant):
    _, [advice] = plant([(22, 0)] * 20, [], Required=0.9, Confidence=0.9, Method="Sequential")
    assert (advice.row, advice.sheet, advice.best.cells) == (None, "Lots", {"Method": "Run"})


def test_topping_up_a_fixed_sample_is_named(plant):
    _, [advice] = plant([(22, 0), (22, 0), (38, 1)] * 5, [PLAN | {"Method": "Classical"}])
    assert advice.sentence.startswith("Lots were tested on after a failure")
    assert advice.best.name != "Classical"


@pytest.mark.parametrize(
    ("results", "plan", "why"),
    [
        ([(22, 0)] * 4, SEQUENTIAL, "needs 5 tested lots"),
        ([(60, 6)] * 9, SEQUENTIAL, "Too many items fail"),
        ([(50, 0)] * 9, PLAN | {"Contract": "n=50 c=0"}, "contract sets"),
    ],
)
def test_no_recommendation_without_grounds(plant, results, plan, why):
    _, [advice] = plant(results, [plan])
    assert advice.best is None and why in advice.sentence


def test_a_rejected_lot_rules_out_a_run(plant):
    _, [advice] = plant([(22, 0)] * 19 + [(22, 9)])
    assert "rejected" in named(advice, "Run").objection
    assert advice.best is None or advice.best.name != "Run"


def test_values_are_recommended_only_as_far_as_their_shape_is_known(plant):
    assert plant(values(mean=44.5), [MEASURED])[1][0].best.name == "Measured sequential"
    _, [skewed] = plant(values(law="exponential"), [MEASURED])
    assert skewed.best.name == "Measured by range"
    assert "bell curve" in named(skewed, "Measured sequential").objection
    _, [short] = plant(values(), [MEASURED | {"Required": 0.995}])
    assert "too few to rule out duds" in named(short, "Measured sequential").objection
    assert not short.best.name.startswith("Measured")


@pytest.mark.parametrize("dud", [(22, 1), [*values(1)[0], 41], [*values(1)[0], 0]])
def test_a_dud_rules_out_values_and_puts_a_measured_plan_in_doubt(plant, dud):
    _, [advice] = plant([*values(), dud], [MEASURED | {"Method": "Measured sequential"}])
    assert not advice.best.name.startswith("Measured") and "may claim too much" in advice.sentence


def test_lots_tested_against_wider_limits_are_no_history(plant):
    tighter = MEASURED | {"Lower limit": 49, "From": TODAY}
    _, [advice] = plant(values(), [MEASURED, tighter])
    assert advice.best is None and "are 0 so far" in advice.sentence


def follow(draw, changes, count, **facts):
    """The mean items and the share accepted, when lots are tested as the register tells."""
    items, accepted, shipped = [], [], 0
    for number in range(count):
        log, shipped = [], shipped * (number % 50 > 0)
        while True:
            terms = {"method": changes["Method"], "good": changes.get("Good reliability")}
            found = judge(lots.lot(*log, shipped=shipped, **terms, **facts), Settings())
            more = found.judgement.more_tests
            if found.judgement.verdict != TEST_MORE or not more or found.tested + more > 330:
                break
            log.append(draw(more))
        items.append(found.tested)
        accepted.append(found.judgement.verdict in ACCEPTANCES)
        shipped = 0 if found.failures else shipped + 500 - found.tested
    return np.array(items), np.mean(accepted)


def test_the_averages_for_counts_agree_with_following_the_register():
    chance, past = np.random.default_rng(0), [lots.result((100, 1), size=500)] * 9
    terms = lots.lot(method="Sequential")
    seen = history.of(past, terms)
    seen = replace(seen, lots_a_year=50)
    ways = [way for way in options.ways(terms, seen, Settings()) if "stop there" not in way.does]
    assert len(ways) == 3
    for way in ways:
        waiting = []

        def draw(more, waiting=waiting):
            """Passes up to the next failure in one row, and that failure in the next."""
            passes = 0 if waiting else min(more, chance.geometric(1 - seen.reliability) - 1)
            waiting[:] = [True] * (0 < passes < more)
            return (int(passes), 0) if passes else (1, 1)

        items, accepted = follow(draw, way.changes, 3000, size=500)
        forecast = way.forecast(seen)
        assert items.mean() == pytest.approx(forecast.items, abs=3 * items.std() / 3000**0.5)
        assert accepted == pytest.approx(forecast.accepted, abs=0.012)


@pytest.mark.parametrize(("lower", "upper"), [(-4, None), (-3.5, 4), (-2.5, None)])
def test_the_average_for_margins_agrees_with_following_the_register(lower, upper):
    chance, limits = np.random.default_rng(0), {"lower_limit": lower, "upper_limit": upper}

    def draw(more=1):
        return LogRow(None, 0, 0, chance.normal())

    past = [
        lots.result(*(draw() for _ in range(200)), method="Measured", **limits) for _ in "12345"
    ]
    terms = lots.lot(**limits)
    seen = history.of(past, terms)
    way = next(options.ways(terms, seen, Settings()))
    items, accepted = follow(draw, way.changes, 300, **limits)
    assert items.mean() == pytest.approx(way.forecast(seen).items, rel=0.2)
    assert accepted == pytest.approx(way.forecast(seen).accepted, abs=0.02)


def test_the_size_for_a_range_passes_as_often_as_forecast():
    chance, facts = np.random.default_rng(0), {"lower_limit": -8, "required": 0.99}

    def measured(count):
        rows = (LogRow(None, 0, 0, value) for value in chance.normal(size=count))
        return lots.result(*rows, method="Measured by range", **facts)

    terms = lots.lot(**facts)
    seen = history.of([measured(100) for _ in range(10)], terms)
    way = next(w for w in options.ways(terms, seen, Settings()) if "range" in w.changes["Method"])
    size, accepted = way.forecast(seen)
    passed = np.mean([measured(size).judgement.verdict in ACCEPTANCES for _ in range(400)])
    assert 10 < size <= 40 and passed == pytest.approx(accepted, abs=0.03)


def odd_history(chance):
    facts = {
        "required": chance.choice([1e-9, 0.3, 0.8, 0.9, 0.9, 1 - 1e-12]),
        "confidence": chance.choice([1e-9, 0.36, 0.9, 0.9, 1 - 1e-12]),
        "method": chance.choice([m for m in METHODS if m not in BY_HOURS]),
        "lower_limit": chance.choice([-1e100, -5, -1, 3]),
        "upper_limit": chance.choice([None, 4, 1e100]),
        "size": chance.choice([60, 500, 10**9]),
        "resolution": chance.choice([None, 0.5]),
        "product": "Seal",
    }
    scale, count = chance.choice([0, 0, 1, 1, 1e-200, 1e99]), chance.choice([1, 2, 12])
    for week in range(8):
        rows = [LogRow(None, 0, 0, scale * chance.gauss(0, 1)) for _ in range(count)]
        if not scale and count > 1:
            rows = [(22, chance.choice([0] * 9 + [1, 22]))]
        yield lots.result(*rows, made=chance.choice([lots.day(week * 9)] * 20 + [None]), **facts)


def test_odd_histories_give_advice_or_a_reason():
    histories = (list(odd_history(random.Random(seed))) for seed in range(40))
    found = [one for past in histories for one in advise(past, [], Settings(test_cost=1), TODAY)]
    assert any(advice.best for advice in found)
    for advice in found:
        json.dumps(advice.as_json(), allow_nan=False)
        assert advice.sentence and all(option.items > 0 for option in advice.options)


def five_lots(*flags):
    rows = [(f"S{month}", f"2026-0{month}-01") for month in range(1, 6)]
    status, found, said = run(
        *flags,
        settings="Setting,Value\nMethod,Classical",
        plans="Product,Test\nSeal,Pull",
        lots="Lot,Product,Made,Size,Required,Confidence\n"
        + "".join(f"{name},Seal,{day},500,0.9,0.9\n" for name, day in rows),
        tests="Lot,Date,Tested,Failures\n" + "".join(f"{name},{day},22,0\n" for name, day in rows),
    )
    assert status == 0, said
    return found["advice"]


def test_a_plan_that_leaves_its_requirement_to_the_lots_gets_no_advice():
    assert five_lots() == []


def test_a_saving_that_so_few_lots_cannot_promise_is_named_as_such():
    (advice,) = five_lots("--reliability", "0.9", "--confidence", "0.9")
    assert advice["recommended"] is None and "Run would take about 12, but" in advice["advice"]
