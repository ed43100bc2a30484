import pytest

from tests.support.examples import records
from tests.support.registers import (
    DATA,
    LOTS,
    SAMPLE,
    TESTS,
    VERDICTS,
    judged,
    refusal,
    text_files,
    verdicts,
    workbook,
)
from xlrel import InputError, call
from xlrel.register.assessment import assess

ONE_SHEET = "Lot,Product,Made,Size,Tested,Failures\n"


def pooled(*rows):
    return [group["lots"] for group in judged(ONE_SHEET + "\n".join(rows)).as_json()["groups"]]


def test_the_sample():
    found = assess(SAMPLE)
    (group,) = found.as_json()["groups"]
    assert verdicts(found) == VERDICTS
    assert group["lots"] == ["A-101", "A-102", "A-103"]
    assert (group["tested"], group["failures"], group["verdict"]) == (23, 0, "TEST MORE")
    # A-101 is the thinnest: 8 / 102 x 222 items count as 17 tests.
    assert group["lower_bound"] == pytest.approx(0.1 ** (1 / 17))
    assert (group["more_from"], group["tests_saved"]) == ({"A-101": 3, "A-102": 1}, 39)
    assert group["evidence"] == "POOL (weak evidence)" and "WEAK EVIDENCE" in group["warnings"][0]


def test_the_formulas_give_the_commands_answers():
    rows = records(call("REGISTER_LOTS", LOTS, TESTS))
    assert [(r["Lot"], r["Lower bound"], r["Verdict"]) for r in rows] == [
        (x["lot"], x["lower_bound"], x["verdict"]) for x in assess(SAMPLE).as_json()["lots"]
    ]
    assert records(call("REGISTER_GROUPS", LOTS, TESTS))[0]["Tests saved"] == 39


def test_a_workbook_of_format_1_opens_whole():
    found = assess([DATA / "register-format-1.xlsx"])
    assert verdicts(found)[:5] == VERDICTS and found.notices == []
    assert [result.lot.method for result in found.lots[5:]] == ["Finite lot", "Bayes"]
    assert (found.settings.test_cost, len(found.lots[6].lot.evidence.values)) == (180, 5)


def test_a_newer_format_is_refused():
    assert "Update xlrel" in refusal([workbook(Lots=LOTS, Settings=[["Format version", 99]])])


def test_each_method_uses_its_formula():
    lots = "Lot,Size,Used,Method,Prior,Tested,Failures\n"
    lots += "F,70,10,finite lot,,20,1\nB,70,0,,Beta(60; 1),5,0"
    finite, bayes = judged(lots).as_json()["lots"]
    assert finite["lower_bound"] == call("HYPERGEOM_PH", 60, 20, 1, 0.9, "remaining")
    assert bayes["lower_bound"] == call("BAYES_PH", 5, 0, 0.9, "Beta(60; 1)")
    assert bayes["classical_bound"] == call("CP_PH", 5, 0, 0.9)
    assert "carries this verdict" in bayes["warnings"][0]


@pytest.mark.parametrize(
    "settings",
    ["Setting;Value\nRequired;80%\nTests destroy the item;no", "Required,Destructive\n0.8,No"],
)
def test_settings_come_before_the_flags(settings):
    found = judged("Lot,Size,Method,Tested,Failures\nA,50,Finite lot,10,0", settings)
    (result,) = found.lots
    assert (result.lot.required, result.remaining) == (0.8, 50)
    assert result.judgement.lower_bound == call("HYPERGEOM_PH", 50, 10, 0, 0.9)
    assert "--reliability is not used" in found.notices[0]


def test_no_requirement_is_ever_assumed():
    with pytest.raises(InputError, match=r"no Required.*--reliability"):
        assess(text_files("Lot,Tested,Failures\nA,5,0"), confidence=0.9)


def test_warnings_about_stock_and_topping_up():
    log = "Lot,Tested,Failures\nsmall,5,0\ntopped,20,1\ntopped,18,0\nonce,38,1"
    small, topped, once = judged("Lot,Size\nsmall,15\ntopped,9999\nonce,9999", log).lots
    assert small.warnings == ["Too few items are left for that: 10."]
    assert "sequential plan" in topped.warnings[0] and once.warnings == []


def test_all_faults_are_listed_at_once_with_their_cells():
    lots = "Lot,Size,Used\nA,10,0\na,10,0\nB,10,11\nC,10,5"
    log = "Lot,Result,Tested,Failures\nZ,Pass,,\nA,maybe,,\nA,,3,4\nA,,3,\nC,,6,0\nA,,,"
    places = [line.split(":")[0] for line in refusal(text_files(lots, log)).splitlines()]
    assert places[:-3] == [
        *(f"file1.csv, cell {cell}" for cell in ("A3", "C4", "B5")),
        *(f"file2.csv, cell {cell}" for cell in ("A2", "B3", "D4", "D5", "B7")),
    ]


def test_results_are_never_counted_twice():
    log = "Lot,Tested,Failures\nA,5,0\nA,7,0"
    assert judged("Lot,Size,Tested,Failures\nA,50,12,0", log).lots[0].lot.evidence.tested == 12
    assert "2 rows of lot A" in judged("Lot,Size,Tested,Failures\nA,50,9,0\nA,50,4,0").notices[0]
    assert "counted twice" in refusal(text_files("Lot,Size,Tested,Failures\nA,50,9,0", log))
    assert "already in" in refusal(text_files("Lot,Size,Tested,Failures\nA,50,9,0\nA,50,9,0"))


def test_candidates_are_fixed_by_product_and_date():
    assert pooled(
        *("a,Seal,2023-01-15,50,5,0", "b,SEAL,2025-01-15,50,5,0", "late,Seal,2025-01-16,50,5,0"),
        *("other,Valve,2024-01-01,50,5,0", "undated,Seal,,50,5,0", "untested,Seal,2024-01-01,50,,"),
    ) == [["a", "b"]]


def test_lots_that_differ_are_not_regrouped_to_suit_the_results():
    found = judged(
        ONE_SHEET + "a,S,2025-01-01,999,300,0\nb,S,2025-01-01,999,300,0\nc,S,2025-01-01,99,30,4"
    )
    assert found.as_json()["groups"] == [] and found.groups[0].check == "DO NOT POOL"


def test_measurements_can_forbid_pooling():
    rows = (
        f"{lot},Pass,{base + step / 10}" for lot, base in (("a", 1), ("b", 9)) for step in range(6)
    )
    found = judged(
        "Lot,Product,Made\na,S,2025-01-01\nb,S,2025-01-01", "\n".join(("Lot,Result,Value", *rows))
    )
    assert found.groups[0].check == "DO NOT POOL"


def test_a_date_that_reads_two_ways_is_refused_only_where_it_matters():
    assert pooled("a,S,01/02/2025,50,5,0", "b,S,03/04/2025,50,5,0") == [["a", "b"]]
    doubtful = ("a,S,01/12/2023,50,5,0", "b,S,2025-06-01,50,5,0")
    assert "cell C2: Made can be read as" in refusal(text_files(ONE_SHEET + "\n".join(doubtful)))
    assert pooled(*doubtful, "proof,T,25/12/2023,50,5,0") == [["a", "b"]]
    assert pooled(*doubtful, "proof,T,12/25/2023,50,5,0") == []


@pytest.mark.parametrize("label", ["Required reliability", "Reliability", "Confidence:"])
def test_a_requirement_beside_the_headers_is_not_passed_over(label):
    text = f"Lot,Tested,Failures,,{label},0.99\nA,22,0,,,\nB,9,0,,,"
    assert "asks for 99%" in refusal(text_files(text))
