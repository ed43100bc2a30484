"""Whoever takes just the items on the pull list, and sees them all pass, gets an acceptance."""

import random
from collections import defaultdict

import pytest

from tests.support.release import SETTINGS, results_of
from xlrel.register._release.pulling import pull_list

TERMS = [
    "0.9,,Sequential",
    "0.8,,Classical",
    "0.9,,Finite lot",
    "0.9,,Run",
    "0.9,n=30 c=1,Run",
    "0.8,AQL 1.0,Sequential",
    ",AQL 2.5,",
    ",n=13 c=0,",
    ",Ppk 1.33 n=10,",
    "0.9,,Measured",
    "0.9,,Measured sequential",
    "0.9,,Measured by range",
]
NAMES = ["Firing", "Burst", "Timing"]


def register(pick):
    plans = "Product,Test,Required,Contract,Method,Destroys,Lower limit\n"
    for name in NAMES[: pick.randint(1, 3)]:
        plans += f"Cap,{name},{pick.choice(TERMS)},{pick.choice(['Yes', 'Yes', 'No'])},550\n"
    lots = "Lot,Product,Made,Size,Used,Regrouped into,Seed\nG,Cap,2026-01-01,,,,7\n"
    for number in range(pick.randint(2, 4)):
        size = pick.choice([150, 200, 900, 5000])
        lots += f"M{number},Cap,2025-01-01,{size},{pick.choice([0, 20])},G,\n"
    lots += "".join(f"L{n},Cap,2026-01-01,{pick.choice([300, 500, 2000])},,,7\n" for n in range(2))
    floor = pick.choice(["", "Pooling floor,2"])
    return {"plans": plans, "lots": lots, "settings": SETTINGS + floor}


@pytest.mark.parametrize("seed", range(15))
def test_the_pull_list_leads_to_an_acceptance(seed):
    pick = random.Random(seed)
    tables, log = register(pick), "Lot,Date,Test,Serial,Result,Value\n"
    taken, day = defaultdict(list), 0
    results = results_of(**tables)
    for name in ("G", "L0", "L1"):
        for _ in range(3):  # values give an estimate, and each test leaves fewer items to ship
            lot, day = results[name], day + 1
            pulls = pull_list(lot)
            assert sum(len(p.items) - p.taken for p in pulls) == lot.judgement.more_tests
            if not lot.judgement.more_tests:
                break
            for pull in pulls:
                assert pull.items[: pull.taken] == taken[pull.lot, pull.test]
                taken[pull.lot, pull.test] = pull.items
                for count, item in enumerate(pull.items[pull.taken :], pull.taken):
                    value = 600 + (0, 1, -1, 0.4, -0.4, 1.7, -1.7)[count % 7] + count / 1000
                    log += (
                        f"{pull.lot},2026-02-{day:02},{pull.test},{pull.lot}/{item},Pass,{value}\n"
                    )
            results = results_of(tests=log, **tables)
        assert results[name].judgement.verdict.startswith("ACCEPT"), results[name].next_step


def small_lot(size, *plans):
    plans = "Product,Test,Required,Destroys\n" + "".join(f"Cap,{plan}\n" for plan in plans)
    return results_of(lots=f"Lot,Product,Size,Seed\nA,Cap,{size},7", plans=plans)["A"]


@pytest.mark.parametrize(
    "size, plans, said",
    [
        (15, ["Firing,0.9,"], "But the lot has only 15."),
        (40, ["Firing,0.9,", "Burst,0.9,"], "would destroy 44 items, but only 40 are left."),
        (10**9, ["Firing,0.999999,"], "all must pass."),
    ],
)
def test_no_item_is_pulled_for_tests_that_cannot_all_be_made(size, plans, said):
    lot = small_lot(size, *plans)
    assert pull_list(lot) == [] and lot.next_step.endswith(said)


def test_in_a_small_lot_a_test_that_spares_its_items_shares_them():
    pulls = pull_list(small_lot(50, "Visual,0.95,No", "Firing,0.9,", "Burst,0.9,"))
    visual, firing, burst = (set(pull.items) for pull in pulls)
    assert (len(visual), len(firing), len(burst)) == (45, 22, 22) and not firing & burst


def test_values_with_no_limit_say_why_they_count_for_nothing():
    tables = {"lots": "Lot,Product\nA,Cap", "plans": "Product,Test,Required\nCap,Burst,0.9"}
    lot = results_of(tests="Lot,Test,Value\nA,Burst,601\nA,Burst,603", **tables)["A"]
    assert lot.warnings == ["These values prove nothing until Plans gives the test a limit."]
