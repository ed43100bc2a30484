"""The plain register agrees with xlrel, in IronCalc and in a Calc that has no xlrel."""

import random
import re

import pytest

import xlrel
from tests.support.plain import (
    DAY,
    PATH,
    EditedCalc,
    IronCalc,
    by_xlrel,
    filled,
    logged,
    lot,
    random_register,
    results,
)
from xlrel import InputError, call
from xlrel.register.assessment import assess
from xlrel.workbooks import catalogue
from xlrel.workbooks.plain._own_columns import MOST_UNKNOWN
from xlrel.workbooks.plain.reading import MOST_LOTS, MOST_TESTS
from xlrel.workbooks.plain.verdicts import MOST_FAILURES

SAME = ("Verdict", "More tests", "Required", "Confidence", "Tested", "Failures", "Remaining")
GOOD_LOT, PASSES = lot("Good"), logged("Good", tested=22, failures=0)


@pytest.fixture(scope="module")
def bare_calc(libreoffice, tmp_path_factory):
    with EditedCalc(tmp_path_factory.mktemp("profile without xlrel")) as running:
        yield running


@pytest.fixture(scope="module", params=["IronCalc", "Calc"])
def engine(request):
    return IronCalc() if request.param == "IronCalc" else request.getfixturevalue("bare_calc")


def assert_agrees(engine, lots, tests, destroys="Yes"):
    shown = results(filled(engine, lots, tests, destroys), len(lots))
    for ours, theirs in zip(shown, by_xlrel(lots, tests, destroys), strict=True):
        assert ours["Lot"] == theirs["Lot"]
        assert [ours[title] for title in SAME] == [theirs[title] for title in SAME], theirs
        tested, failures, confidence = (theirs[t] for t in ("Tested", "Failures", "Confidence"))
        upper = 1 - call("CP_PH", tested, tested - failures, confidence)
        assert -1e-9 < theirs["Lower bound"] - ours["Lower bound"] <= 0.001, theirs
        assert -1e-9 < ours["Upper bound"] - upper <= 0.001, theirs
        assert (ours["Lower bound"] >= ours["Required"]) == (ours["Verdict"] == "ACCEPT")
        wanted = theirs["Meaning"].replace(" (ACCEPT_AT)", "")
        if failures > MOST_FAILURES:
            wanted = re.sub("; otherwise .* more", "", wanted)
        assert ours["Meaning"].startswith(wanted)
        warned = ours["Meaning"].removeprefix(wanted)
        for words in ("Too few items", "No items are left", "every item", "items themselves"):
            assert (words in warned) == (words in theirs["Warnings"]), (ours, theirs)
        assert "Topping up" in warned or "Topping up" not in theirs["Warnings"], theirs
    return shown


@pytest.mark.parametrize(("seed", "destroys"), [(1, "Yes"), (2, "No")])
def test_random_registers(engine, seed, destroys):
    shown = assert_agrees(engine, *random_register(seed, MOST_LOTS, 5), destroys)
    verdicts = [row["Verdict"] for row in shown]
    assert all(verdicts.count(word) > 10 for word in ("ACCEPT", "TEST MORE", "REJECT"))


def test_exact_ties_pass_and_near_ones_do_not(engine):
    # Required, confidence, tested and failures at which the risk is met exactly.
    ties = [(0.8, 0.36, 2, 0), (0.5, 0.75, 2, 0), (0.1, 0.9, 1, 0), (0.1, 0.999, 3, 0)]
    ties += [(0.9, 0.6513215599, 10, 0), (0.5, 0.5, 101, 50), (0.8, 0.104, 3, 1)]
    ties += [(0.5, 0.6875, 4, 1), (0.2, 0.9728, 4, 1)]
    short = [(r, c, tested - 1, f) for r, c, tested, f in ties]
    near = [(r, c + 1e-13, tested, f) for r, c, tested, f in ties]
    not_rejected = [(0.9, 0.81, 2, 1), (0.5, 0.75, 2, 2), (0.95, 0.95, 1, 1)]  # upper bound: exact
    cases = list(enumerate([*ties, *short, *near, *not_rejected]))
    lots = [lot(f"T{n}", required=r, confidence=c) for n, (r, c, _, _) in cases]
    tests = [logged(f"T{n}", tested=t, failures=f) for n, (_, _, t, f) in cases if t]
    ours = results(filled(engine, lots, tests), len(lots))
    assert [row["Verdict"] == "ACCEPT" for row in ours] == [n < len(ties) for n, _ in cases]
    for title in ("Verdict", "More tests"):
        assert [row[title] for row in ours] == [row[title] for row in by_xlrel(lots, tests)]


def test_lots_with_like_names_stay_apart(engine):
    names = ["007", "7", "A*", "AB", "A?", "A~*", "1E3", "1000", ">5", "A.", "[AB]"]
    tests = [logged(name, tested=20 + n, failures=0) for n, name in enumerate(names)]
    tests += [logged(7, result="Fail"), logged("a*", result="Fail")]
    shown = results(filled(engine, [lot(name) for name in names], tests), len(names))
    assert [row["Lot"] for row in shown] == names
    wanted = [(20, 0), (22, 1), (23, 1), *((n, 0) for n in range(23, 31))]
    assert [(row["Tested"], row["Failures"]) for row in shown] == wanted


def test_counts_rule_over_a_result_and_a_copied_row_is_pointed_out(engine):
    lots = [lot("Allowed"), lot("Twice"), lot("Two days")]
    tests = [logged("Allowed", result="Pass", tested=80, failures=1)]
    tests += [logged("Twice", date=DAY, tested=11, failures=0)] * 2
    tests += [logged("Two days", date=day, tested=11, failures=0) for day in (DAY, DAY + 1)]
    allowed, twice, two_days = assert_agrees(engine, lots, tests)
    assert allowed["Failures"] == 1 and "Tests, row 7 repeats" in twice["Meaning"]
    assert "repeats" not in two_days["Meaning"]


# What is wrong with a lot that would otherwise pass: its cells in Lots, further rows in Tests,
# and words of the message.
OWN_FAULTS = [
    ({}, [{"result": "Passed?"}], "Result is not a word"),
    ({}, [{"tested": 5}], "Failures is blank"),
    ({}, [{"tested": 5, "failures": " "}], "Failures is blank"),
    ({}, [{"tested": 5, "failures": "1"}], "Failures is stored as text"),
    ({}, [{"tested": "5", "failures": 0}], "Tested is stored as text"),
    ({}, [{"tested": 2.5, "failures": 0}], "Tested is not possible"),
    ({}, [{"tested": 5, "failures": -1}], "Failures is not possible"),
    ({}, [{"tested": 1, "failures": 2}], "more than Tested"),
    ({}, [{"failures": 1}], "has no result"),
    ({}, [{"date": DAY}], "has no result"),
    ({}, [{"value": 3.2}], "add-in is needed"),
    ({}, [{"hours": 100, "failures": 1}], "add-in is needed"),
    ({}, [{"result": "Pass", "failures": 1}], "contradicts"),
    ({}, [{"result": "Pass", "tested": 1, "failures": 1}], "contradicts"),
    ({}, [{"result": "Fail", "tested": 5, "failures": 0}], "contradicts"),
    ({}, [{"result": "Fail", "failures": 2}], "contradicts"),
    ({}, [{"result": "Pass", "date": "soon"}], "Date is stored as text"),
    ({}, [{"result": "Pass", "value": "3 mm"}], "Value is stored as text"),
    ({}, [{"result": "Pass", "hours": -1}], "Hours is not possible"),
    ({}, [{"result": "=1/0"}], "error value"),
    ({}, [{"result": "Pass", "note": "=NA()"}], "error value"),
    ({}, [{"result": "Pass", "serial": 12}, {"result": "Pass", "serial": "12 "}], "Serial"),
    ({}, [{"result": "Pass", "serial": "s*"}, {"result": "Pass", "serial": "S*"}], "Serial"),
    ({}, [{"result": "Pass", "test": "Burst"}], "different tests never add up"),
    ({}, [{"result": "Fail", "void_because": "-"}], "gives no reason"),
    ({"lower_limit": 0}, [{"result": "Pass", "value": -0.1}], "outside the lot's limits"),
    ({"upper_limit": 5}, [{"tested": 2, "failures": 0, "value": 5.1}], "outside the lot's limits"),
    ({"lower_limit": 5, "upper_limit": 5}, [], "not below Upper limit"),
    ({"lower_limit": "5"}, [], "Lower limit is stored as text"),
    ({"required": 95}, [], "Required is not possible"),
    ({"required": "95%"}, [], "Required is stored as text"),
    ({"required": 0}, [], "Required is not possible"),
    ({"confidence": 1}, [], "Confidence is not possible"),
    ({"confidence": "=1/0"}, [], "error value"),
    ({"product": "#N/A"}, [], "error value"),
    ({"size": 499}, [], "than the lot holds"),
    ({"size": 505, "used": 6}, [], "than the lot holds"),
    ({"size": 600, "used": 601}, [], "Used is more than Size"),
    ({"size": 0}, [], "Size is not possible"),
    ({"made": "spring"}, [], "Made is stored as text"),
    ({"good_reliability": 0.9}, [], "not above Required"),
    ({"mission_hours": 0}, [], "Mission hours is not possible"),
    ({"method": "Visual"}, [], "Method is not a word"),
    ({"prior": "40 tested, 1 failed"}, [], "add-in is needed"),
    *(
        ({"method": method}, [], "add-in is needed")
        for method in ("Sequential", "Finite lot", "Bayes", "Measured", "Timed")
    ),
]


def test_a_fault_costs_its_own_lot_the_verdict_and_names_the_row(engine):
    lots, tests, places = [GOOD_LOT], [PASSES], []
    for number, (cells, rows, _) in enumerate(OWN_FAULTS):
        lots.append(lot(f"F{number}", **cells))
        tests += [logged(f"F{number}", **row) for row in [{"tested": 500, "failures": 0}, *rows]]
        places.append(f"Tests, row {4 + len(tests)}: " if rows else f"Lots, row {4 + len(lots)}: ")
    good, *faulty = results(filled(engine, lots, tests), len(lots))
    assert good["Verdict"] == "ACCEPT" and engine["Tests!A3"] == faulty[0]["Meaning"]
    for row, place, (*_, words) in zip(faulty, places, OWN_FAULTS, strict=True):
        assert (row["Verdict"], row["Lower bound"], row["Tested"]) == ("NO VERDICT", "", ""), words
        assert row["Meaning"].startswith(place) and words in row["Meaning"]


@pytest.mark.parametrize(
    ("verdict", "changes"),
    [
        (
            "WITHHELD",
            [
                ("Tests!A9", logged("G*", result="Pass"), "Tests, row 9: this lot is not in"),
                ("Tests!A9", logged(None, result="Fail"), "Tests, row 9: the row has no Lot"),
                ("Tests!A9", logged("=NA()", result="Fail"), "Tests, row 9: a cell holds an error"),
                ("Lots!A7", lot(None, size=50), "Lots, row 7: the lot has no name"),
                ("Lots!A7", lot("OTHER "), "Lots, row 6: this lot is listed twice"),
            ],
        ),
        (
            "NO VERDICT",
            [
                (f"Tests!A{5 + MOST_TESTS}", ["Good"], "outgrown"),
                (f"Lots!A{5 + MOST_LOTS}", ["New"], "outgrown"),
                ("Tests!A30000", logged("Good", result="Fail"), "outside the table"),
                ("Tests!M5", [3], "outside the table"),
                ("Tests!E4", ["Failures", "Tested"], "a header is changed"),
                ("Default_confidence", [90], "Settings: Confidence is not possible"),
                ("Default_required", [None], "Lots, row 5: Required is blank"),
                ("Default_method", ["Sequential"], "add-in is needed"),
                ("Tests_destroy", ["Maybe"], "Type Yes or No"),
                ("Test_cost", ["=1/0"], "Settings holds an error value"),
            ],
        ),
    ],
)
def test_a_fault_that_may_be_any_lots_withholds_accept_until_mended(bare_calc, verdict, changes):
    engine = bare_calc  # IronCalc calculates the whole workbook again for each change
    filled(engine, [GOOD_LOT, lot("Other")], [PASSES])
    kept = {
        "Tests!E4": ["Tested", "Failures"],
        "Default_confidence": [0.9],
        "Default_required": [0.9],
    }
    for place, row, words in changes:
        engine.write(place, [row])
        assert engine["Results!B5"] == verdict and words in engine["Results!A3"], words
        engine.write(place, [kept.get(place, [None] * len(row))])
    assert engine["Results!B5"] == "ACCEPT" and "1 ACCEPT, 1 TEST MORE" in engine["Lots!A3"]


def test_own_columns_are_named_and_never_add_up_different_tests(engine):
    lots = [GOOD_LOT, lot("Two")]
    tests = [
        [*logged("Good", test="Firing", tested=12, failures=0), "AB", "Cold"],
        [*logged("Good", test="firing ", tested=10, failures=0), "CD", "cold"],
        [*logged("Two", tested=12, failures=0), "AB", "Firing"],
        [*logged("Two", tested=10, failures=0), "AB", "Burst"],
    ]
    filled(engine, lots, tests).write("Tests!M4", [["Operator", "Type of test"]])
    engine.write("Lots!N4", [["Supplier"]])
    good, two = results(engine, 2)
    assert (good["Verdict"], two["Verdict"]) == ("ACCEPT", "NO VERDICT")
    assert two["Meaning"].startswith('Tests, row 8: under "Type of test" it differs')
    assert engine["Results!A2"].startswith("The register lists 2 lots.")
    engine["Tests!N4"] = "Test rig"
    status = engine["Results!A3"]
    assert (
        status.startswith("2 lots in all: 2 ACCEPT") and "Supplier, Operator, Test rig." in status
    )
    engine["Tests!N4"] = "Critical defects"
    assert engine["Results!B5"] == "NO VERDICT" and "Critical defects" in engine["Results!A3"]


def test_an_unknown_column_must_be_the_same_in_all_rows_that_count(engine):
    entries = {
        "Words": ("Firing", "Burst"),
        "Codes": (1, 2),
        "Blank first": (None, "Burst"),
        "Blank last": ("Firing", None),
        "Pattern": ("Firing", "F*"),
        "Error": ("Firing", "=NA()"),
        "Same": ("Firing", " firing"),
        "Another": ("Burst", "Burst"),
        "Empty": (None, None),
    }
    tests = [
        [*logged(name, tested=tested, failures=0), "Valve", pair[row]]
        for row, tested in enumerate((12, 10))
        for name, pair in entries.items()
    ]
    tests.insert(0, [*logged("Same", result="Fail", void_because="Rig fault"), "Cap", "Burst"])
    filled(engine, [lot(name) for name in entries], tests).write("Tests!M4", [["Part", "Art"]])
    shown = results(engine, len(entries))
    assert [row["Verdict"] for row in shown] == ["NO VERDICT"] * 6 + ["ACCEPT"] * 3
    for number, row in enumerate(shown[:6], 15):
        assert row["Meaning"].startswith(f'Tests, row {number}: under "Art" it differs')


def two_kinds(engine, *headers):
    """A lot that passes only if its rows add up. They differ under the last header."""
    before = ["x"] * (len(headers) - 1)
    tests = [
        [*logged("Good", tested=tested, failures=0), *before, kind]
        for tested, kind in ((12, "Firing"), (10, "Burst"))
    ]
    filled(engine, [GOOD_LOT], tests).write("Tests!M4", [headers])
    return engine


def test_only_a_known_or_ignored_header_lets_different_rows_add_up(bare_calc):
    two_kinds(bare_calc, "Type")
    unknown = ["Type", "Kind", "Mode", "Prüfung", "Rig test", "Op", "*", "(ignored) type", 7]
    harmless = ["Operator", "RIG no.", "Shift ", "Temperature (°C)", "Comment", "Prüfer"]
    for header in [*unknown, *harmless, "Type (Ignored)", "Failure mode (ignored)"]:
        bare_calc["Tests!M4"] = header
        assert bare_calc["Results!B5"] == ("NO VERDICT" if header in unknown else "ACCEPT"), header
        assert str(header).strip() in bare_calc["Results!A3"]


def test_columns_inserted_on_either_side_of_lot_are_not_overlooked(bare_calc):
    def says(cell, typed):
        bare_calc[f"Tests!{cell}"] = typed
        return f"{bare_calc['Results!B5']}: {bare_calc['Results!A3']}"

    two_kinds(bare_calc, "Comment").do("insert", "Tests!B1", "COLUMNS")
    bare_calc.do("insert", "Tests!A5", "COLUMNS")
    for column, words in (("A", "Move it to the right of Lot"), ("C", 'under "Type" it differs')):
        assert re.match("NO VERDICT.*under no header", says(f"{column}6", "Burst"))
        assert re.match(f"NO VERDICT.*{words}", says(f"{column}4", "Type"))
        assert says(f"{column}4", "Type (ignored)").startswith("ACCEPT")
    assert re.match("NO VERDICT.*under no header", says("R5", "Fail"))
    assert says("R5", None).startswith("ACCEPT")
    assert re.match('NO VERDICT.*under "Kind" it differs', says("O4", "Kind"))


def test_no_unknown_column_goes_uncompared(engine):
    headers = [f"Own {number}" for number in range(MOST_UNKNOWN + 1)]
    assert f'under "{headers[-1]}"' in two_kinds(engine, *headers[1:])["Results!K5"]
    assert two_kinds(engine, *headers)["Results!B5"] == "NO VERDICT"
    assert f"more than {MOST_UNKNOWN} added columns" in engine["Results!A3"]


def test_either_remedy_means_the_same_to_assess(bare_calc, tmp_path):
    def both():
        (found,) = xlrel.assess(bare_calc.save(tmp_path / "own.xlsx")).lots.to_dict("records")
        return bare_calc["Results!B5"], found["verdict"], found["release"]

    two_kinds(bare_calc, "Type")
    plain, _, release = both()
    assert plain == "NO VERDICT" and release != "READY"
    bare_calc["Tests!M4"] = "Type (ignored)"
    assert both() == ("ACCEPT", "ACCEPT", "READY")
    bare_calc.do("cut_and_paste", "Tests!M5:M6", "Tests!C5")
    assert both()[:2] == ("NO VERDICT", "TEST MORE")


def test_a_voided_row_is_no_test_but_its_item_is_gone(engine):
    tests = [logged("Good", result="Fail", serial=1, void_because="Rig fault"), PASSES]
    tests += [logged("Good", tested=2, void_because="Dropped")]
    tests += [logged("Short", tested=21, failures=0)]
    tests += [logged("Short", result="Pass", void_because="Wrong load")]
    good, short = results(filled(engine, [lot("Good", size=900), lot("Short")], tests), 2)
    assert [good[title] for title in ("Verdict", "Tested", "Remaining")] == ["ACCEPT", 22, 875]
    assert "Left out as void: 3 items." in good["Meaning"] and short["Verdict"] == "TEST MORE"


def test_a_failure_of_an_unknown_lot_withholds_accept(engine):
    (row,) = results(filled(engine, [GOOD_LOT], [PASSES, logged("God", result="Fail")]), 1)
    assert (row["Verdict"], row["Lower bound"]) == ("WITHHELD", "")
    assert "Tests, row 6: this lot is not in Lots" in row["Meaning"]


def test_whatever_is_typed_it_gives_xlrels_verdict_or_none(engine):
    rng = random.Random(5)
    odd = [None, " ", 0, 1, -1, 0.5, 2, 30, 95, DAY, 1e12, "0", "none", "-", "x", "Pass", "Fail"]
    odd += ["NOK", "void", "3 more failed", "Classical", "Bayes", "Total"]
    lots, tests = [], []
    for number in range(MOST_LOTS):
        name = f"L{number}"
        rows = [
            lot(name, size=90, lower_limit=0),
            logged(name, tested=40, failures=0, serial="A"),
            logged(name, result="Pass", value=1, serial="x"),
        ]
        for row in rng.choices(rows, k=rng.choice([1, 1, 2])):
            row[rng.randrange(1, len(row))] = rng.choice(odd)
        lots.append(rows[0])
        tests += rows[1:]
    shown = results(filled(engine, lots, tests), len(lots))
    judged = {row["Lot"]: row for row in shown if row["Verdict"] != "NO VERDICT"}
    assert 50 < len(judged) < 150
    # xlrel would refuse these rows if the workbook had missed a fault in one.
    for theirs in by_xlrel(*([row for row in rows if row[0] in judged] for rows in (lots, tests))):
        assert [judged[theirs["Lot"]][title] for title in SAME] == [theirs[title] for title in SAME]


def test_rows_may_be_sorted_moved_inserted_and_deleted(bare_calc):
    lots = [lot("A"), lot("B"), lot("C")]
    tests = [logged(name, tested=n, failures=0) for name, n in zip("ABCA", (20, 5, 9, 2))]
    filled(bare_calc, lots, tests)

    def after(*request):
        bare_calc.do(*request)
        rows = [row for row in results(bare_calc, 6) if row["Verdict"]]
        return {row["Lot"]: (row["Verdict"][0], row["Tested"]) for row in rows}

    same = {"A": ("A", 22), "B": ("T", 5), "C": ("T", 9)}
    assert after("sort", "Tests!A5:N8", 4) == after("sort", "Lots!A5:M7", 0) == same
    assert after("cut_and_paste", "Tests!A5:N5", "Tests!A20") == same
    assert after("insert", "Tests!A5:A6", "ROWS") == after("insert", "Lots!A5", "ROWS") == same
    assert after("insert", "Tests!A1", "ROWS") == after("insert", "Tests!C1", "COLUMNS") == same
    bare_calc.write("Tests!A6", [["A", None, None, None, "Fail"]])
    assert after("delete", "Tests!A7:A8", "ROWS")["A"] == ("T", 23)
    bare_calc["Tests!E6"] = "?"
    assert bare_calc["Results!A3"].startswith("Tests, row 6: Result")
    assert after("delete", "Tests!A6", "ROWS") == same
    assert after("delete", "Lots!A5", "ROWS") == same
    bare_calc["Tests!C6"] = "Fail"
    assert "under no header" in bare_calc["Results!A3"]
    bare_calc["Tests!C5"] = "Operator"
    assert after("sort", "Tests!A6:O30", 0) == same and "Operator" in bare_calc["Results!A3"]
    assert after("delete", "Tests!C1", "COLUMNS") == same
    assert after("delete", "Tests!E1", "COLUMNS") == dict.fromkeys("ABC", ("N", ""))
    assert "a header is changed" in bare_calc["Results!A3"]


@pytest.mark.parametrize(
    "request_",
    [
        ("delete", "Tests!A4", "ROWS"),
        ("delete", "Tests!A5:A20000", "ROWS"),
        ("cut_and_paste", "Tests!A6:I6", "Tests!M6"),
    ],
)
def test_damage_to_the_table_withholds_every_verdict(bare_calc, request_):
    filled(bare_calc, [GOOD_LOT, lot("Zero")], [PASSES, logged("Zero", result="Fail")])
    bare_calc.do(*request_)
    assert bare_calc["Results!B5"] == "NO VERDICT" and bare_calc["Lots!A3"].startswith("Tests: ")


def test_it_holds_what_it_promises_and_assess_reads_it(bare_calc, tmp_path):
    lots = [lot(f"L{number}", size=1000) for number in range(MOST_LOTS)]
    tests = [
        logged(f"L{row % MOST_LOTS}", result="Fail" if row % 170 == 0 else "Pass", serial=row)
        for row in range(MOST_TESTS)
    ]
    shown = assert_agrees(bare_calc, lots, tests)
    found = assess([bare_calc.save(tmp_path / "full.xlsx")])
    assert [each.judgement.verdict for each in found.lots] == [row["Verdict"] for row in shown]


@pytest.mark.parametrize(
    ("cell", "typed"), [("Tests!C6", "Burst"), ("Tests!B6", "soon"), ("Tests!N4", "Defects")]
)
def test_the_first_edit_after_opening_leaves_no_stored_accept(bare_calc, cell, typed):
    bare_calc.open(catalogue.folder() / "plain-register-example.xlsx")
    assert bare_calc["Results!B5"] == "ACCEPT"
    bare_calc[cell] = typed
    assert bare_calc["Results!B5"] == "NO VERDICT"


def test_assess_reads_the_example_without_a_question():
    path = catalogue.folder() / "plain-register-example.xlsx"
    found = assess([path])
    shown = results(IronCalc().open(path), len(found.lots))
    assert [each.judgement.verdict for each in found.lots] == [row["Verdict"] for row in shown]
    assert found.notices == [] and {each.lot.method for each in found.lots} == {"Classical"}


def answer(name, *arguments):
    """None for a refusal, as an engine gives for an error value."""
    try:
        return call(name, *arguments)
    except InputError:
        return None


def test_the_calculators_sample_sizes(engine):
    rng = random.Random(3)
    ties = [(0.8, 0.36, 0, 10), (0.9, 0.9, 0, 10), (0.95, 0.95, 0, 100), (0.999, 0.9, 0, 1000)]
    edges = [(0.9, 0.9, 2, 20), (0.5, 0.5, 50, 400), (0.99999, 0.95, 1, 10**6), (95, 0.9, 0, 50)]
    drawn = [
        (rng.randrange(50, 100) / 100, rng.randrange(50, 100) / 100, n % 4, rng.randrange(1, 900))
        for n in range(4)
    ]
    engine.open(PATH)
    for required, confidence, failures, size in [*ties, *edges, *drawn]:
        engine.write("Calculator_required", [[required], [confidence]])
        engine.write("Failures_allowed", [[failures], [size]])
        assert engine["Critical_sample"] == answer("NCRIT", required, confidence, failures)
        wanted = answer("HYPERGEOM_N", size, required, confidence, failures)
        assert engine["Finite_sample"] == wanted


def test_the_calculators_bayesian_bound(engine):
    engine.open(PATH)["Calculator_confidence"] = 0.9
    assert engine["Bayesian_bound"] == ""
    cases = [(40, 1, None, 10, 0), (200, 0, 0.25, 12, 3), (0, 0, 1, 0, 0), (90, 7, 0, 300, 41)]
    for case in cases:
        engine.write("Earlier_tested", [[value] for value in case])
        prior, now = call("PRIOR_TESTS", *case[:3]), case[3:]
        check = call("PRIOR_CHECK", *now, prior)
        assert engine["Bayesian_bound"] == pytest.approx(call("BAYES_PH", *now, 0.9, prior))
        assert engine["Classical_bound"] == pytest.approx(call("CP_PH", *now, 0.9))
        assert engine["Earlier_check"] == pytest.approx(check)
        notes = [row[0] for row in engine["Calculator!C1:C25"]]
        assert any(note.startswith("WARNING") for note in notes) == (check < 0.05)
    engine["Earlier_failures"] = 91
    assert engine["Bayesian_bound"] is None


def test_the_calculators_tests_of_two_columns(engine):
    rng = random.Random(4)
    pairs = [
        ([rng.gauss(mean, 1) for _ in range(first)], [rng.gauss(mean + 1, sd) for _ in range(last)])
        for mean, sd, first, last in [(0, 1, 2, 2), (5, 3, 12, 4), (1e7, 0.5, 6, 30)]
    ]
    pairs += [([1, None, 2, 3], [3, 2, 1]), ([1, 2, 3], [0.1, 0.1, 0.1]), ([1, 2, 3], [4])]
    pairs += [([1, 2, 3], [4, 5, "six"])]
    tests = {"Fisher_p": "FISHER_F_TEST", "Student_p": "STUDENT_TEST", "Welch_p": "WELCH_TEST"}
    engine.open(PATH)
    for pair in pairs:
        columns = [
            [[value] for value in [*values, *[None] * (30 - len(values))]] for values in pair
        ]
        for name, column in zip(("First_values", "Second_values"), columns):
            engine.write(name, column, down=1)
        for cell, name in tests.items():
            wanted = answer(name, *columns)
            assert engine[cell] == (wanted and pytest.approx(wanted, rel=1e-6)), pair
