"""Plans, several tests a lot, voided rows and contracts."""

import random

import pytest

from tests.support.release import codes, column, lots_of, results_of, run, written
from xlrel import InputError, call
from xlrel.register._release.contracts import read_contract
from xlrel.register.assessment import assess

LOTS = "Lot,Product,Made,Size\nA,Inflator,2026-03-01,500\nS,Seal,2026-03-01,500"
PLANS = """Product,Test,Required,Method,Lower limit,Upper limit
    Inflator,Firing,0.9,,,
    Inflator,Burst,0.9,Measured,550,
    Inflator,Delay,0.8,Measured,2,4
    Seal,Pull,0.9,,,"""
LOG = "Lot,Test,Tested,Failures,Value,Serial\nS,Pull,22,0,,\n"
BURSTS = [597.9, 606.4, 592.7, 614.2, 602.0, 587.8, 609.3, 595.6, 604.1, 600.0]
DELAYS = [3.1, 3.0, 2.9, 3.05, 2.95, 3.15]


def measured(test, values, first_serial=None):
    serials = (f"N{first_serial + n}" if first_serial else "" for n in range(len(values)))
    return "".join(f"A,{test},,,{value},{serial}\n" for value, serial in zip(values, serials))


WHOLE = LOG + "A,Firing,22,0,,\n" + measured("Burst", BURSTS) + measured("Delay", DELAYS)


def test_each_test_has_its_own_limits_and_the_lot_waits_for_them_all():
    lot = lots_of(lots=LOTS, plans=PLANS, tests=WHOLE)["A"]
    assert (lot["verdict"], lot["release"], lot["remaining"]) == ("ACCEPT", "READY", 462)
    lot = lots_of(
        lots=LOTS, plans=PLANS, tests=LOG + "A,Firing,12,0,,\n" + measured("burst", BURSTS)
    )
    assert (lot["A"]["verdict"], lot["A"]["tested"], lot["A"]["more_tests"]) == (
        "TEST MORE",
        12,
        15,
    )
    assert (
        lot["A"]["next_step"]
        == "Firing: Test 10 more; all must pass. Delay: Measure at least 5 more."
    )


def test_one_rejected_test_rejects_the_lot():
    lot = lots_of(lots=LOTS, plans=PLANS, tests=WHOLE + "A,Firing,9,8,,")["A"]
    assert (lot["verdict"], lot["failures"]) == ("REJECT", 8) and lot["sentence"][:7] == "Firing:"


def test_what_follows_for_all_tests_is_one_less_the_sum_of_their_shares():
    assert "at least 60% of" in results_of(lots=LOTS, plans=PLANS, tests=WHOLE)["A"].together


def test_different_tests_never_add_up_without_plans():
    lot = lots_of(tests="Lot,Test,Tested,Failures\nA,Firing,12,0\nA,Burst,10,0")["A"]
    assert [(test["test"], test["tested"]) for test in lot["tests"]] == [
        ("Firing", 12),
        ("Burst", 10),
    ]
    assert (lot["verdict"], lot["more_tests"]) == ("TEST MORE", 22)


def test_an_item_is_destroyed_once():
    tests = LOG + measured("Burst", BURSTS, 101) + measured("Delay", DELAYS, 107)
    assert lots_of(lots=LOTS, plans=PLANS, tests=tests)["A"]["remaining"] == 500 - 12


def test_the_tests_together_cannot_destroy_more_than_the_lot_holds():
    status, _, said = run(lots=LOTS.replace("01,500", "01,37", 1), plans=PLANS, tests=WHOLE)
    assert status == 2 and "lots.csv, cell D2: lot A has 38 tested" in said


REVISED = """Product,Test,Required,From
    Seal,Pull,0.9,2025-01-01
    Seal,Pull,0.99,2026-06-01
    Seal,Leak,0.9,2026-09-01"""


@pytest.mark.parametrize(
    "made, required, tests, release",
    [
        ("2026-05-31", 0.9, 1, "READY"),
        ("2026-06-01", 0.99, 1, "READY"),
        ("2026-09-01", 0.9, 2, "NOT READY"),
        ("", 0.9, 2, "NOT READY"),
    ],
)
def test_made_chooses_the_revision(made, required, tests, release):
    log = "Lot,Test,Tested,Failures\nS,Pull,230,0"
    lot = lots_of(lots=f"Lot,Product,Made\nS,Seal,{made}", plans=REVISED, tests=log)["S"]
    assert (lot["required"], len(lot["tests"]), lot["release"]) == (required, tests, release)


@pytest.mark.parametrize(
    "row, code",
    [
        ("S,Seel,2026-07-01,", "no-plan"),
        ("S,,2026-07-01,", "no-plan"),
        ("S,Seal,2016-07-01,", "no-revision"),
        ("S,Seal,,", "no-revision"),
        ("S,Seal,2026-07-01,0.9", "departure"),
    ],
)
def test_a_typo_cannot_lower_the_bar_unseen(row, code):
    tables = {"plans": REVISED.rsplit("\n", 1)[0], "tests": "Lot,Tested,Failures\nS,230,0"}
    _, found, _ = run(lots=f"Lot,Product,Made,Required\n{row}", **tables)
    assert found["lots"]["S"]["release"] == "REVIEW" and code in codes(found["lots"]["S"])
    seen = [word for item in found["review"] for word in ("--seen", item["id"])]
    by_id = lots_of(*seen, lots=f"Lot,Product,Made,Required\n{row}", **tables)
    by_initials = lots_of(lots=f"Lot,Product,Made,Required,Seen by\n{row},QA", **tables)
    assert by_id["S"]["release"] == by_initials["S"]["release"] == "READY"


def test_a_mistyped_product_in_plans_does_not_drop_its_test_unseen():
    plans = "Product,Test\nInflator,Firing\nInflater,Burst\nSeal,Pull"
    lots = lots_of(lots=LOTS, plans=plans, tests=LOG + "A,Firing,22,0,,")
    assert column(lots, "release") == {"A": "REVIEW", "S": "READY"}


@pytest.mark.parametrize(
    "changed, said",
    [
        ({"tests": WHOLE + "A,Fring,1,0,,"}, 'tests.csv, cell B20: Test is "Fring"'),
        (
            {"tests": WHOLE + "A,,1,0,,"},
            "tests.csv, cell B20: Test is blank. Choose one of: Firing",
        ),
        (
            {"plans": PLANS + "\nInflator,firing,0.8,,,"},
            "row 6 has the same Product, Test and From",
        ),
        ({"plans": PLANS.replace("550", "")}, "plans.csv, cell E3: this test is Measured, but"),
        ({"plans": PLANS.replace("0.8", "80 or so")}, "plans.csv, cell C4: Required is"),
        (
            {"lots": LOTS.replace("Size", "Lower limit")[:-3]},
            "lots.csv, cell D2: a lot with several",
        ),
        ({"decisions": "Date,Lot,Decision,By\n2026-04-01,A,Release,"}, "cell D2: By is blank"),
    ],
)
def test_a_fault_names_its_cell_and_costs_only_its_lots(changed, said):
    tables = {"lots": LOTS, "plans": PLANS, "tests": WHOLE} | changed
    status, found, message = run(**tables)
    assert status == 2 and said in message
    assert column(found["lots"], "verdict") == {"A": "NO VERDICT", "S": "ACCEPT"}
    with pytest.raises(InputError):
        assess(written(**tables))


def test_a_plan_says_what_it_means():
    plans = """Product,Test,Required,Contract,Method,Lower limit,Unit
        Seal,Pull,0.99,,,,
        Seal,Look,,n=50 c=1,,,
        Seal,Burst,0.9,Ppk 1.33,Measured,550,bar"""
    found = assess(written(lots="Lot,Product\nS,Seal", plans=plans))
    first, second, third = (row.meaning for row in found.plans)
    assert (first, second) == (
        "Test 230; none may fail.",
        "For the contract, test 50; 1 item may fail.",
    )
    assert "Ppk of 1.33" in third and third.endswith("at least 550 bar.")


def test_a_voided_row_is_no_test_but_its_item_is_gone_and_it_is_reviewed():
    def lot(seen_by):
        log = f"Lot,Tested,Failures,Void because,Seen by\nS,22,0,,\nS,1,1,Rig tripped,{seen_by}"
        return lots_of(lots="Lot,Size\nS,500", tests=log)["S"]

    assert (lot("")["release"], lot("QA")["release"]) == ("REVIEW", "READY")
    assert (lot("")["tested"], lot("")["remaining"], lot("")["tests"][0]["voided"]) == (22, 477, 1)


def test_clearing_one_voided_row_does_not_clear_the_next():
    log = "Lot,Date,Tested,Failures,Void because\nS,2026-01-01,22,0,\nS,2026-01-01,1,1,Rig\n"
    (item,) = run(tests=log)[1]["review"]
    assert lots_of("--seen", item["id"], tests=log)["S"]["release"] == "READY"
    for day in ("01", "02"):
        later = lots_of("--seen", item["id"], tests=f"{log}S,2026-01-{day},1,1,Rig")
        assert later["S"]["release"] == "REVIEW"


@pytest.mark.parametrize("method", ["Sequential", "Measured", "Measured by range"])
def test_a_value_on_a_limit_warns_and_with_a_resolution_fails(method):
    def lot(step):
        plans = f"Product,Test,Method,Lower limit,Resolution\nInflator,Burst,{method},550,{step}"
        log = "Lot,Test,Tested,Failures,Value,Serial\n" + measured("Burst", [550, *range(560, 581)])
        return lots_of(lots=LOTS, plans=plans, tests=log)["A"]

    assert lot("")["failures"] == 0 and any("exactly on a limit" in w for w in lot("")["warnings"])
    assert (lot(1)["tested"], lot(1)["failures"]) == (22, 1)


def test_a_wide_margin_proves_a_lot_by_its_range():
    plans = "Product,Test,Required,Method,Lower limit\nInflator,Burst,0.99,Measured by range,{}"
    log = "Lot,Test,Tested,Failures,Value,Serial\n" + measured("Burst", BURSTS)
    wide, narrow = (lots_of(lots=LOTS, plans=plans.format(x), tests=log)["A"] for x in (400, 550))
    assert (wide["verdict"], narrow["verdict"]) == ("ACCEPT", "TEST MORE")
    assert wide["lower_bound"] == call("RANGE_PH", [BURSTS], 0.9, 400)


def by_contract(contract, log, size=3000, required=""):
    plans = f'Product,Test,Required,Contract,Lower limit\nClip,Snap,{required},"{contract}",550'
    lots = f"Lot,Product,Size\nA,Clip,{size}"
    return lots_of(lots=lots, plans=plans, tests=f"Lot,Test,Tested,Failures,Value,Serial\n{log}")[
        "A"
    ]


TABLE = "Acme: to 500 n=20 c=0; to 3,200 n=32 c=0; above n=50 c=1"


@pytest.mark.parametrize(
    "contract, size, required, counts, outcome",
    [
        ("n=50 c=0", 3000, "", "50,0", ("ACCEPT", 0)),
        ("N = 50, Ac = 1", 3000, "", "49,1", ("TEST MORE", 1)),
        ("n=50 c=1", 3000, "", "500,2", ("REJECT", None)),
        ("n=5 c=0", 3000, 0.9, "5,0", ("TEST MORE", 17)),
        ("n=50 c=0", 3000, 0.9, "22,0", ("TEST MORE", 28)),
        ("n=50 c=0", 3000, 0.9, "77,1", ("REJECT", None)),
        ("AQL 0,65 S-3", 3000, "", "19,0", ("TEST MORE", 1)),
        (TABLE, 500, "", "20,0", ("ACCEPT", 0)),
        (TABLE, 501, "", "20,0", ("TEST MORE", 12)),
        (TABLE, 3201, "", "50,1", ("ACCEPT", 0)),
    ],
)
def test_a_contract_and_a_required_must_both_be_met(contract, size, required, counts, outcome):
    lot = by_contract(contract, f"A,Snap,{counts},,", size, required)
    assert (lot["verdict"], lot["more_tests"]) == outcome
    assert lot["required"] == (required or None)
    assert lot["verdict"] == "ACCEPT" or (lot["lower_bound"] or 0) < 0.9


def test_a_contract_alone_says_how_little_it_proves():
    assert "only that at least 63% of" in by_contract("n=5 c=0", "A,Snap,5,0,,")["sentence"]


def test_a_table_is_typed_once_and_then_named():
    plans = f'Product,Test,Contract\nInflator,Firing,acme\nSeal,Pull,"{TABLE}"'
    lots = lots_of(lots=LOTS, plans=plans, tests=LOG + "A,Firing,19,0,,")
    assert column(lots, "more_tests") == {"A": 1, "S": 0}


@pytest.mark.parametrize(
    "typed",
    [
        "n=50",
        "c=0",
        "n=5 c=5",
        "AQL 0.7",
        "AQL 1 IV",
        "Ppk",
        "Ppk 1.3 n=2",
        "n=5 c=0 n=9 c=1",
        "Cpk 2",
    ],
)
def test_a_contract_that_cannot_be_read_is_refused(typed):
    with pytest.raises(InputError, match=typed):
        read_contract(typed)


def test_ppk_goes_by_the_first_values_and_any_value_outside_rejects():
    chance = random.Random(1)
    good = [round(chance.gauss(600, 8), 1) for _ in range(30)]
    ppk = call("PPK", [good], 550)
    verdicts = [
        by_contract(f"Ppk {goal:.3f}", measured("Snap", values))["verdict"]
        for goal, values in [
            (ppk - 0.001, good),
            (ppk + 0.001, good),
            (ppk + 0.001, good + [600 + n / 100 for n in range(30)]),
            (1, good[:29]),
            (1, [*good, 549]),
        ]
    ]
    assert verdicts == ["ACCEPT", "REJECT", "REJECT", "TEST MORE", "REJECT"]


def switched(failures):
    """Lots of 3,000 at AQL 0.65: 125 tests allow 2 failures, and 1 when tightened."""
    names = [f"C{number}" for number in range(len(failures))]
    lots = "Lot,Product,Size\n" + "".join(f"{name},Clip,3000\n" for name in reversed(names))
    rows = (f"C{n},2026-01-{n + 1:02},125,{failed}\n" for n, failed in enumerate(failures))
    plans = "Product,Test,Contract\nClip,Snap,AQL 0.65"
    found = lots_of(lots=lots, plans=plans, tests="Lot,Date,Tested,Failures\n" + "".join(rows))
    return [found[name] for name in names]


def test_aql_switches_by_the_order_of_testing_as_aql_switch_does():
    lots = switched([2, 3, 3, 2, 1, 0, 0, 0, 0, 2])
    verdicts = [lot["verdict"] for lot in lots]
    assert verdicts == ["ACCEPT", *["REJECT"] * 3, *["ACCEPT"] * 6]
    due = call("AQL_SWITCH", [[verdict.title()] for verdict in verdicts])[1:]
    assert all(f"on {row[1]} inspection" in lot["sentence"] for row, lot in zip(due, lots))


def test_after_a_stop_every_lot_is_reviewed():
    assert [lot["release"] for lot in switched([3] * 7 + [0] * 7)[7:]] == ["REVIEW"] * 7
    assert switched([3] * 6 + [0])[-1]["release"] == "READY"


def test_a_small_lot_says_which_items_are_proven_and_what_would_prove_the_rest():
    (warning,) = lots_of(tests="Lot,Size,Tested,Failures\nA,100,22,0")["A"]["warnings"]
    proves = [n for n in range(22, 40) if call("HYPERGEOM_PH", 100, n, 0, 0.9, "remaining") >= 0.9]
    assert f"{proves[0] - 22} more tests without a failure would prove 90%" in warning


def test_a_value_just_half_a_step_inside_its_limit_passes():
    plans = "Product,Test,Lower limit,Resolution\nCap,Gap,0.55,0.1"
    lot = lots_of(lots="Lot,Product\nA,Cap", plans=plans, tests="Lot,Result,Value\nA,Pass,0.6")["A"]
    assert (lot["tested"], lot["failures"]) == (1, 0)
