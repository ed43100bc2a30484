import datetime
import itertools
import random

import pytest

from tests.support.release import SETTINGS, codes, column, lots_of, results_of, run
from xlrel import call
from xlrel.register._release import spread
from xlrel.register._release.pulling import pull_list

SIZES = {"A": 30, "B": 45, "C": 60, "D": 90, "E": 120}
HEAD = "Lot,Product,Made,Size,Expires,Regrouped into,Seed\n"
LOG = "Lot,Date,Tested,Failures,Seen by\n"
FLOOR = f"{SETTINGS}Pooling floor,2"
ON = ("--on", "2026-09-30")


def stored(into="G"):
    rows = (
        f"{name},Cartridge,2016-03-01,{size},2026-08-31,{into},\n" for name, size in SIZES.items()
    )
    return HEAD + "".join(rows) + ("G,Cartridge,2026-09-01,,,,oak\n" if into else "")


def log(counts, day="2026-09-10"):
    return "".join(f"{name},{day},{count},0,\n" for name, count in counts.items())


ENOUGH = LOG + log({"A": 2, "B": 3, "C": 4, "D": 6, "E": 8})


def test_candidates_and_their_savings_come_before_any_test():
    (found,) = run(*ON, lots=stored(""), settings=FLOOR)[1]["candidates"]
    assert found["lots"] == list(SIZES) and found["items"] == 345
    assert (found["alone"], found["with_floor"], found["without_floor"]) == (110, 55, 23)


def test_old_tests_do_not_keep_an_expired_lot_from_the_candidates_but_a_new_failure_does():
    tests = LOG + log(dict.fromkeys(SIZES, 22), "2016-03-05") + "E,2026-09-10,1,1,"
    (found,) = run(*ON, lots=stored(""), tests=tests)[1]["candidates"]
    assert found["lots"] == list("ABCD") and found["alone"] == 8 + 22 + 22 + 22


@pytest.mark.parametrize("settings, items", [(SETTINGS, 23), (FLOOR, 55)])
def test_doing_what_is_asked_accepts_the_regrouped_lot(settings, items):
    asked = results_of(lots=stored(), settings=settings)["G"].tests[0].spread.more_from
    assert sum(asked.values()) == items
    lots = lots_of(*ON, lots=stored(), settings=settings, tests=LOG + log(asked))
    assert (lots["G"]["release"], lots["G"]["size"], lots["G"]["remaining"]) == (
        "READY",
        345,
        345 - items,
    )
    short = lots_of(
        lots=stored(), settings=settings, tests=LOG + log(asked | {"E": asked["E"] - 1})
    )
    assert (short["G"]["verdict"], short["G"]["more_tests"]) == ("TEST MORE", 1)


def test_the_further_tests_are_the_fewest_that_an_enumeration_finds():
    chance = random.Random(2)
    for _ in range(60):
        left, tested = (
            [chance.randrange(low, top) for _ in range(3)] for low, top in ((20, 200), (0, 4))
        )
        goal, destroys = chance.randrange(3, 10), chance.random() < 0.7

        def enough(more, left=left, tested=tested, goal=goal, destroys=destroys):
            rest = [own - count * destroys for own, count in zip(left, more)]
            return all((n + m) * sum(rest) >= goal * own for n, m, own in zip(tested, more, rest))

        found = spread.further(tested, left, goal, [0] * 3, destroys)
        fewest = min(map(sum, filter(enough, itertools.product(range(10), repeat=3))))
        assert enough(found) and sum(found) == fewest


def test_an_extension_reaches_every_member_that_does_not_say_no():
    decisions = (
        "Date,Lot,Decision,By,Until\n2026-09-20,G,Extend,QA,2028-09-01\n2026-09-21,B,Hold,QA,"
    )
    assert lots_of(*ON, lots=stored(), tests=ENOUGH)["A"]["release"] == "EXPIRED"
    lots = lots_of(*ON, lots=stored(), tests=ENOUGH, decisions=decisions)
    assert column(lots, "release") == dict.fromkeys("ACDEG", "RELEASED") | {"B": "HOLD"}
    assert (lots["A"]["expires"], lots["B"]["expires"]) == ("2028-09-01", "2026-08-31")
    assert {"member-left-out", "beyond-life"} <= set(codes(lots["G"]))


def test_an_age_that_is_past_is_never_called_an_extension():
    life = results_of(lots=stored(), tests=ENOUGH)["G"].life
    age = (datetime.date(2026, 9, 10) - datetime.date(2016, 3, 1)).days / 365.25
    assert f"age of {call('LIFE_LIMIT', [[age]], [[23]], [[0]], 0.9, 0.9):.1f} years" in life
    assert "supports no more time" in life


@pytest.mark.parametrize(
    "lots, row, code",
    [
        ("", "E,2016-04-01,3,1,{}", "older-failure"),
        ("F,Cartridge,2016-05-01,50,,,\n", "F,2026-09-09,3,1,{}", "shed-failure"),
    ],
)
def test_failures_cannot_be_shed_unseen(lots, row, code):
    found = lots_of(*ON, lots=stored() + lots, tests=ENOUGH + row.format(""))["G"]
    assert found["release"] == "REVIEW" and code in codes(found)
    assert (
        lots_of(*ON, lots=stored() + lots, tests=ENOUGH + row.format("QA"))["G"]["release"]
        == "READY"
    )


def test_a_members_note_holds_the_regrouped_lot():
    tests = ENOUGH.replace("Seen by", "Note") + "A,2026-09-11,1,0,Slow to light"
    _, found, _ = run(*ON, lots=stored(), tests=tests)
    assert found["lots"]["G"]["release"] == "REVIEW" and found["review"][0]["lots"] == ["A", "G"]


def test_members_that_differ_are_not_accepted():
    old = "A,2016-04-01,8,4,QA\n" + log({"D": 22, "E": 22}, "2016-04-01")
    found = lots_of(*ON, lots=stored(), tests=ENOUGH + old)["G"]
    step = "Clear Regrouped into, and judge each member alone."
    assert (found["verdict"], found["next_step"]) == ("TEST MORE", step)


def test_the_real_counts_reject():
    tests = LOG + "A,2026-09-10,8,4,\nB,2026-09-10,8,4,"
    assert lots_of(lots=stored(), tests=tests)["G"]["verdict"] == "REJECT"


def test_values_count_only_as_passes():
    plans = "Product,Test,Method,Lower limit\nCartridge,Burst,Measured,5"
    rows = (f"{name},2026-09-10,{100 + n + len(name)}\n" for name in SIZES for n in range(3))
    found = lots_of(lots=stored(), plans=plans, tests="Lot,Date,Value\n" + "".join(rows))["G"]
    assert (found["verdict"], found["tested"], found["method"]) == ("TEST MORE", 15, "Sequential")


@pytest.mark.parametrize(
    "old, new, said",
    [
        ("30,2026-08-31,G", '30,2026-08-31,"G, H"', "lots.csv, cell F2: Regrouped into is"),
        ("A,Cartridge", "A,Seal", "lots.csv, cell B2: Product is"),
        ("2016-03-01,30", "2016-03-01,", "lots.csv, cell D2: Size is blank"),
        ("G,Cartridge,2026-09-01", "G,Cartridge,", "lots.csv, cell C7: Made is blank"),
        ("A,2026-09-10", "A,", "tests.csv, cell B2: Date is blank"),
        ("A,2026-09-10", "G,2026-09-10", "tests.csv, cell A2: lot G is regrouped"),
    ],
)
def test_a_faulty_member_names_its_cell_and_costs_the_whole_regrouping(old, new, said):
    lots = stored().replace(old, new) + "H,Cartridge,2026-09-01,,,,\nZ,Seal,2026-01-01,50,,,"
    status, found, message = run(lots=lots, tests=ENOUGH.replace(old, new))
    assert status == 2 and said in message
    assert [found["lots"][name]["verdict"] for name in "AEGZ"] == [*["NO VERDICT"] * 3, "TEST MORE"]


def test_a_regrouped_lots_pull_list_is_that_of_pick_items_and_continues():
    first = pull_list(results_of(lots=stored())["G"])
    later = pull_list(results_of(lots=stored(), tests=ENOUGH + "E,2026-09-11,1,1,")["G"])
    for before, after in zip(first, later, strict=True):
        drawn = call("PICK_ITEMS", SIZES[after.lot], len(after.items), f"oak {after.lot}")
        assert [row[0] for row in drawn] == after.items and len(after.items) > after.taken
        assert after.items[: len(before.items)] == before.items


@pytest.mark.parametrize("size", [33, 500])
def test_no_item_is_pulled_twice_and_one_test_does_not_move_anothers(size):
    def pulled(tests):
        plans = "Product,Test,Contract\nSeal,Pull,n=25 c=2\nSeal,Burst,n=6 c=0"
        lots = f"Lot,Product,Size,Seed\nS,Seal,{size},7"
        found = results_of(
            lots=lots, plans=plans, tests="Lot,Test,Tested,Failures,Void because\n" + tests
        )
        return [pull.items for pull in pull_list(found["S"])]

    (pull, burst), (more, same) = pulled("S,Burst,6,0,"), pulled("S,Pull,2,0,Rig")
    assert (len(pull), len(burst), len(more)) == (25, 6, 27) and len({*more, *burst}) == 33
    assert (more[:25], same) == (pull, burst)


PAIR = (
    "Lot,Product,Made,Size,Expires,Regrouped into\nG,Cap,2026-09-01,,,\n"
    "a,Cap,2016-01-01,500,2026-01-01,G\nb,Cap,2019-01-01,500,,G\n"
)
PAIR_TESTS = "Lot,Date,Tested,Failures\na,2026-09-10,40,0\nb,2026-09-10,40,0\n"


def test_a_regrouped_lot_keeps_the_aql_inspection_of_its_own_day():
    tables = {"lots": PAIR + "x,Cap,2026-10-01,500,,\ny,Cap,2026-10-01,500,,"}
    tables["tests"] = PAIR_TESTS + "x,2026-10-05,50,9\ny,2026-10-06,50,9"
    lot = lots_of(plans="Product,Test,Contract\nCap,Firing,AQL 0.65", **tables)["G"]
    assert lot["verdict"] == "ACCEPT" and "on normal inspection" in lot["sentence"]


def test_a_regrouped_lot_names_members_that_have_expired_or_were_made_far_apart():
    decisions = "Date,Lot,Decision,By\n2026-09-20,G,Release,QA"
    lot = lots_of("--on", "2026-10-01", lots=PAIR, tests=PAIR_TESTS, decisions=decisions)["G"]
    assert "These members have expired: a. Only Extend releases them." in lot["warnings"]
    assert "members-apart" in codes(lot)


@pytest.mark.parametrize(
    "terms, step",
    [("0.9,,Timed,,8", "Run each for 8 hours."), (",Ppk 1.33,,550,", "Measure 30 more.")],
)
def test_a_regrouped_lot_says_what_bare_passes_lack(terms, step):
    plans = f"Product,Test,Required,Contract,Method,Lower limit,Mission hours\nCap,Life,{terms}"
    assert lots_of(lots=PAIR, tests=PAIR_TESTS, plans=plans)["G"]["next_step"].endswith(step)


def test_a_regrouped_lot_never_has_less_than_nothing_left():
    lots = "Lot,Made,Size,Used,Regrouped into\nG,2026-09-01,,1000,\na,,500,,G\nb,,500,,G"
    assert lots_of(lots=lots, tests=PAIR_TESTS)["G"]["remaining"] == 0


def test_a_regrouped_lot_counts_its_members_voided_rows_since_that_day():
    tests = "Lot,Date,Tested,Failures,Void because\na,2026-09-10,2,1,Rig\nb,2020-01-01,1,1,Rig"
    assert lots_of(lots=PAIR, tests=tests)["G"]["tests"][0]["voided"] == 2


def test_a_scrapped_member_that_would_be_asked_for_tests_is_pointed_out():
    lot = lots_of(lots=PAIR, decisions="Date,Lot,Decision,By\n2026-09-02,a,Scrap,QA")["G"]
    assert any("Enter them under its Used" in text for text in lot["warnings"])


def test_a_member_that_is_too_small_for_the_floor_is_named():
    lots, settings = PAIR + "c,Cap,2016-01-01,8,,G", "Setting,Value\nPooling floor,2"
    found = lots_of("--reliability=0.9", "--confidence=0.9", lots=lots, settings=settings)
    assert found["G"]["sentence"].endswith("Too few items are left in c to prove 80% alone.")
