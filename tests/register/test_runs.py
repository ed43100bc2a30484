from math import comb

import pytest

from tests.support.release import SETTINGS, column, lots_of, run
from xlrel import call

PLANS = "Product,Test,Method,From\nFuse,Firing,Run,\n"
IN_RUN, MORE = "ACCEPT IN RUN", "TEST MORE"


def lots(count, extra=",", columns="Used,Method"):
    rows = (
        f"R{n},Fuse,2026-{n:02}-01,500,{extra if n == 1 else ','}\n" for n in range(1, count + 1)
    )
    return f"Lot,Product,Made,Size,{columns}\n" + "".join(rows)


def log(*tested, test="Firing"):
    return "".join(f"R{n},2026-{n:02}-05,{test},{count},0\n" for n, count in enumerate(tested, 1))


def judged(tests, count, **tables):
    tables = {"lots": lots(count), "plans": PLANS} | tables
    return lots_of(tests="Lot,Date,Test,Tested,Failures\n" + tests, **tables)


def verdicts(found):
    return list(column(found, "verdict").values())


@pytest.mark.parametrize("floor, sizes", [(2, [24, 12, 11, 11]), (5, [24, 12, 8, 6, 5, 4])])
def test_each_lot_asks_for_what_run_n_gives(floor, sizes):
    settings = f"{SETTINGS}Pooling floor,{floor}"
    for done, size in enumerate(sizes):
        found = judged(log(*sizes[:done]), done + 1, settings=settings)
        assert verdicts(found) == [IN_RUN] * done + [MORE]
        shipped = 500 * done - sum(sizes[:done])
        assert (
            found[f"R{done + 1}"]["more_tests"]
            == size
            == call("RUN_N", 500, 0.9, 0.9, shipped, floor)
        )


def test_lots_are_taken_by_their_first_test_and_not_by_row():
    found = judged("R1,2026-03-01,Firing,12,0\nR2,2026-02-05,Firing,24,0", 2)
    assert verdicts(found) == [IN_RUN, IN_RUN] and found["R1"]["lower_bound"] == 0.8


def test_what_is_used_still_counts_as_shipped():
    assert verdicts(judged(log(24, 12), 2, lots=lots(2, "476,"))) == [IN_RUN, IN_RUN]


@pytest.mark.parametrize("decision", ["Hold", "Scrap"])
def test_a_lot_that_is_kept_back_adds_nothing(decision):
    decisions = f"Date,Lot,Decision,By\n2026-03-01,R1,{decision},QA"
    assert verdicts(judged(log(24, 12), 2, decisions=decisions)) == [IN_RUN, MORE]


def test_an_unfinished_lot_adds_nothing_and_ends_nothing():
    assert verdicts(judged(log(23, 12), 2)) == [MORE, MORE]
    assert verdicts(judged(log(24, 1, 12), 3)) == [IN_RUN, MORE, IN_RUN]


def test_a_lot_that_another_test_holds_back_adds_nothing():
    plans = PLANS + "Fuse,Pull,Sequential,\n"
    assert verdicts(judged(log(24, 12) + log(21, 22, test="Pull"), 2, plans=plans)) == [MORE, MORE]
    found = judged(log(24, 12) + log(22, 22, test="Pull"), 2, plans=plans)
    assert verdicts(found) == [IN_RUN, IN_RUN]


def test_a_failure_ends_the_run_from_its_own_date():
    late = "R2,2026-03-20,Firing,65,1"
    assert verdicts(judged(log(24, 12, 12, 12) + late, 4)) == [IN_RUN, "ACCEPT", IN_RUN, MORE]


def test_a_lots_own_method_cannot_hide_its_failure_from_the_run():
    tests = log(0, 24, 12).split("\n", 1)[1] + "R1,2026-02-10,Firing,5,1"
    assert verdicts(judged(tests, 3, lots=lots(3, ",Classical")))[1:] == [IN_RUN, MORE]


def test_a_new_revision_starts_a_new_run():
    plans = PLANS + "Fuse,Firing,Run,2026-03-01"
    assert verdicts(judged(log(24, 12, 12), 3, plans=plans)) == [IN_RUN, IN_RUN, MORE]


def test_a_faulty_lot_may_hide_the_failure_that_ends_the_run():
    tests = "Lot,Date,Test,Tested,Failures\n" + log(24, 12, 12) + "R2,2026-02-06,Fring,1,1"
    _, found, _ = run(lots=lots(3), plans=PLANS, tests=tests)
    assert verdicts(found["lots"]) == [IN_RUN, "NO VERDICT", "WITHHELD"]
    assert found["lots"]["R3"]["release"] == "NOT READY"


def test_a_run_needs_sizes_and_dates():
    tests = "Lot,Date,Tested,Failures\nR1,,24,0"
    assert "tests.csv, cell B2: Date is blank" in run(lots=lots(1), plans=PLANS, tests=tests)[2]
    assert "has no Size, which Run needs" in run(lots="Lot,Product\nR1,Fuse", plans=PLANS)[2]


def test_a_lot_is_accepted_only_if_the_items_that_other_tests_leave_are_proven_too():
    tables = {"lots": "Lot,Product,Size\nR1,Fuse,40", "plans": "Product,Test,Method,Contract\n"}
    tables["plans"] += "Fuse,Firing,Run,\nFuse,Pull,,n=3 c=0"
    alone = call("RUN_N", 40, 0.9, 0.9)
    found = judged(log(alone) + log(3, test="Pull"), 1, **tables)["R1"]
    tested = alone + found["more_tests"]
    too_many = (37 - tested) // 10 + 1
    assert tested > alone and comb(37 - too_many, tested) / comb(37, tested) <= 0.1


def test_a_test_that_spares_its_items_asks_for_run_n_and_may_take_the_whole_lot():
    plans = "Product,Test,Method,Destroys\nFuse,Firing,Run,No"
    assert judged("", 1, plans=plans)["R1"]["more_tests"] == 24
    assert verdicts(judged(log(500), 1, plans=plans)) == [IN_RUN]


def test_a_late_failure_ends_the_run_for_a_lot_begun_on_its_day_whatever_their_rows():
    tests = "R2,2026-01-05,Firing,24,0\nR3,2026-02-05,Firing,12,0\nR1,2026-03-05,Firing,12,0\n"
    assert verdicts(judged(tests + "R3,2026-03-05,Firing,1,1", 3)) == [MORE, IN_RUN, MORE]


def test_lots_with_no_product_make_no_run():
    tables = {"lots": "Lot,Size\nR1,500\nR2,500", "settings": SETTINGS.replace("Sequential", "Run")}
    found = lots_of(tests="Lot,Date,Test,Tested,Failures\n" + log(24, 12), **tables)
    assert verdicts(found) == [IN_RUN, MORE] and "no Product" in found["R2"]["sentence"]


@pytest.mark.parametrize("plan", ["Run,", ",AQL 2.5 S-1"])
def test_a_faulty_lot_costs_no_lot_that_was_tested_before_it(plan):
    tests = "Lot,Date,Test,Tested,Failures\n" + log(24, 12, 12) + "R3,2026-03-06,Fring,1,1"
    sizes = lots(4).replace("04-01,500", "04-01,")
    plans = f"Product,Test,Method,Contract\nFuse,Firing,{plan}"
    found = run(lots=sizes, plans=plans, tests=tests)[1]["lots"]
    assert list(column(found, "release").values()) == ["READY"] * 2 + ["NOT READY"] * 2
