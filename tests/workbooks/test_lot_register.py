"""Keep a register in real Calc: type, mistype, review, decide, certify and print."""

import datetime
import io
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from tests.support import contents
from tests.support.calc import Calc
from tests.support.calc_register import OpenRegister, printed
from tests.support.registers import LOTS, TESTS, VERDICTS, verdicts
from xlrel._schema import columns
from xlrel.register.assessment import assess
from xlrel.workbooks import catalogue
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.register import certificate_sheet, inputs, results
from xlrel.workbooks.register.entry import Entry
from xlrel.workbooks.register.feed import Feed
from xlrel.workbooks.register.inputs import LOT_FIELDS, Contents
from xlrel.workbooks.templates import lot_register

MONTH = {
    **{"IF-2611": "RELEASED", "IF-2612": "REVIEW", "IF-2613": "NOT READY"},
    **{"DS-410": "RELEASED", "DS-411": "CONCESSION"},
    **{"FU-071": "RELEASED", "FU-072": "RELEASED", "FU-073": "READY"},
    **dict.fromkeys(("GC-1604", "GC-1607", "GC-1610"), "EXPIRED"),
}
COUNTS = ("Lot", "Tested", "Failures")


def day(days_from_now=0):
    return (datetime.date.today() - datetime.date(1899, 12, 30)).days + days_from_now


@pytest.fixture
def example(calc):
    return OpenRegister(calc, catalogue.folder() / "lot-register-example.xlsx")


@pytest.fixture
def empty(calc):
    book = OpenRegister(calc, catalogue.folder() / "lot-register.xlsx")
    calc.write("Default_required", [[0.9], [0.9]])
    return book


def test_the_sample_typed_into_the_empty_register(empty, calc, tmp_path):
    calc["Default_method"], calc["Pooling_floor"] = "Classical", None
    calc.write("Lots!A5", LOTS[1:])
    empty.fill("Tests", 5, ("Date", *COUNTS), TESTS[1:])
    shown = empty.rows("Results", "Lot", "Remaining", "Verdict")
    assert shown == [[row[0], row[1], row[3]] for row in VERDICTS]
    assert empty.by_lot("Verdict", "Lots") == empty.by_lot("Verdict")
    assert "14 more" in empty.cell("Lots", "Next step", 5) == empty.cell("Tests", "Next step", 5)
    assert "Tested already POOL (weak evidence)" in empty.words("Regrouping")
    for suffix in (".xlsx", ".ods"):
        found = assess([calc.save(tmp_path / f"filled{suffix}")])
        assert verdicts(found) == VERDICTS and found.notices == []
        assert not any(finding.waits for finding in found.findings)


def test_the_example_stands_as_assess_says(example):
    assert example.by_lot("Release") == example.by_lot("Release", "Lots") == MONTH
    found = assess([catalogue.folder() / "lot-register-example.xlsx"])
    assert {result.lot.name: result.release for result in found.lots} == MONTH
    assert example.rows("Plans", "Test", "Meaning")[0] == ["Firing", "Test 45; none may fail."]
    assert f"Judged on {datetime.date.today()}" in example.words("Results")


def test_a_lot_goes_from_review_to_released_and_into_doubt(example):
    def release():
        return example.by_lot("Release")["IF-2612"]

    assert ["IF-2612", "Tests, cell I26"] in [row[:2] for row in example.lines("To do", 3)]
    example.type("Tests", 26, seen_by="QE")
    assert release() == "READY" and "One fired late" not in example.words("To do")
    example.type("Decisions", 10, date=day(), lot="IF-2612", decision="Release", by="QE")
    assert release() == example.cell("Decisions", "Release", 10) == "RELEASED"
    example.type("Tests", 60, lot="IF-2612", test="Firing", result="Fail")
    assert release() == "IN DOUBT"


def test_the_detail_by_test_is_one_step_away(example, calc):
    calc["Show_detail"], calc["Show_verdict"] = "Each test", "NOT READY"
    assert example.rows("Results", "Verdict", "Lot", "Test", "Tested") == [
        ["TEST MORE", "IF-2613", "", ""],
        ["TEST MORE", "", "Firing", 30],
        ["TEST MORE", "", "Burst pressure", 0],
        ["ACCEPT", "", "Ignition time", 8],
    ]


def test_test_offers_the_tests_of_the_rows_product(example, calc):
    path = catalogue.folder() / "lot-register-example.xlsx"
    rules = openpyxl.load_workbook(path)["Tests"].data_validations.dataValidation
    (source,) = (rule.formula1 for rule in rules if "C5" in rule.sqref)
    for lot, wanted in (
        ("IF-2613", "Firing;Burst pressure;Ignition time"),
        ("DS-410", "Leak check"),
    ):
        calc["Tests!A60"] = lot
        offered = source.replace("$A5", "$Tests.A60").replace(",", ";")
        calc["Working!A500"] = f'=TEXTJOIN(";";0;{offered})'
        assert calc["Working!A500"] == wanted


def test_a_fault_costs_only_its_own_lot(example, calc):
    example.type("Tests", 90, lot="DS-411", tested=14)
    assert example.by_lot("Release") == MONTH | {"DS-411": "NOT READY"}
    step = example.cell("Tests", "Next step", 90)
    assert step.startswith("Tests, cell F90: Failures is blank beside 14")
    assert example.cell("Lots", "Next step", 9) == step and calc["Register_fault"] == ""
    example.type("Tests", 90, failures=0)
    example.type("Lots", 5, used="=1/0")
    assert example.by_lot("Release") == MONTH | {"IF-2611": "NOT READY"}
    assert example.cell("Lots", "Next step", 5).startswith("Lots, cell E5: Used is an error value")


def test_a_failure_under_an_unknown_name_withholds_every_accept(example, calc):
    example.type("Tests", 70, lot="IF-261", result="Fail")
    assert calc["Certified_verdict"] == "WITHHELD" and calc["Certified_release"] == "IN DOUBT"
    assert "cell A70" in calc["Tests!A3"] and "cell A70" in example.words("Results")
    sheets = calc.sheets()
    for name in ("Lots", "Tests", "Results", "Decisions", "Certificate"):
        assert not any({"ACCEPT", "READY", "RELEASED"} & set(row) for row in sheets[name])
    calc.delete_rows("Tests", 70, 1)
    assert example.by_lot("Release") == MONTH


def test_look_alike_names_stay_apart_when_rows_are_deleted(empty, calc):
    calc.write("Lots!A5", [["Old"], ["007"], ["7"], ["A*"], ["AB"]])
    empty.fill(
        "Tests", 5, COUNTS, [("Old", 1, 0), ("AB", 22, 0), ("A*", 9, 9), ("007", 22, 0), (7, 3, 0)]
    )
    for sheet in ("Tests", "Lots"):
        calc.delete_rows(sheet, 5, 1)
    wanted = {"007": "ACCEPT", "7": "TEST MORE", "A*": "REJECT", "AB": "ACCEPT"}
    assert empty.by_lot("Verdict", "Lots") == wanted
    ready = [lot for lot, release in empty.rows("Tests", "Lot", "Release") if release == "READY"]
    assert ready == ["AB", "007"]
    calc["Certified_lot"] = 7
    assert calc["Certified_verdict"] == "TEST MORE"


def test_it_holds_what_it_promises_and_says_when_outgrown(empty, calc):
    calc.write("Lots!A5", [[f"L{lot}", f"P{lot // 2}", 45658] for lot in range(500)])
    calc.write("Tests!A5", [[f"L{row % 500}", None, None, "Pass"] for row in range(20_000)])
    assert calc["Results!A505:D505"] == [["L499", "P249", "READY", "ACCEPT"]]
    assert empty.cell("Tests", "Release", 20004) == "READY"
    assert len(empty.lines("To do", 3)) == 501
    for beyond in ("Tests!A20005", "Lots!A505"):
        calc[beyond] = "L1"
        assert "outgrown" in calc["Tests!A3"] and empty.by_lot("Release") == {}
        calc[beyond] = None


def test_results_is_narrowed_and_prints_the_rows_in_use(empty, calc):
    calc.write("Lots!A5", [[f"L{lot}x", "Seal" if lot else "Fuse"] for lot in range(60)])
    empty.fill("Tests", 5, COUNTS, [[f"L{lot}x", 22, 0] for lot in range(3)])
    assert calc["Results!A3"].startswith("60 lots in all: 3 READY, 57 NOT READY.")
    pages = printed(calc)
    for sheet in ("Lots", "Results", "To do"):
        listed = [re.findall(r"(?m)^ *L\d+x", page) for page in pages[sheet]]
        assert all(listed) and sum(map(len, listed)) == 60 and "60 lots in all" in pages[sheet][0]
    for sheet in ("Tests", "Plans", "Decisions", "Certificate", "Pull list", "Regrouping"):
        assert len(pages[sheet]) == 1
    calc["Show_verdict"], calc["Show_product"] = "READY", "Seal"
    assert list(empty.by_lot("Release")) == ["L1x", "L2x"]
    saved = calc.save(Path("narrowed.xlsx").absolute())
    names = contents.parts(saved.read_bytes())["xl/workbook.xml"].decode()
    assert re.findall(r"Print_Area[^>]*>Results!([^<]*)", names) == ["$A$1:$L$7"]
    calc.open(saved)["Show_verdict"] = "All"
    assert "L59x" in printed(calc)["Results"][-1]


def test_the_certificate_opens_on_a_lot_and_prints_every_reading(example, calc):
    pages = printed(calc)
    words = " ".join(" ".join(pages["Certificate"]).split())
    for wanted in (
        "Example Safety Parts",
        "QC-IF-2611",
        "RELEASED",
        "Rig cable off",
        "Approved by",
    ):
        assert wanted in words
    rows = example.rows("Tests", "Lot", "Serial", "Value")
    readings = [row[1:] for row in rows if row[0] == "IF-2611" and row[1]]
    assert len(readings) == 16
    assert all(f"Serial: {serial} · Value: {value:g}" in words for serial, value in readings)
    assert all("IF-2611" in page for page in pages["Certificate"])
    assert not any("###" in page for sheet in pages.values() for page in sheet)


def test_five_stored_lots_go_from_an_empty_register_to_an_extension(empty, calc):
    sizes = {"ST-1": 30, "ST-2": 45, "ST-3": 60, "ST-4": 90, "ST-5": 120}
    stored = [[name, "Cartridge", day(-3800), size, day(40)] for name, size in sizes.items()]
    empty.fill("Lots", 5, ("Lot", "Product", "Made", "Size", "Expires"), stored)
    assert "5 at or near expiry" in empty.words("To do")
    assert "110 items to destroy" in empty.words("Regrouping")
    empty.type("Lots", 10, lot="G", product="Cartridge", made=day(), size=345, seed="oak")
    empty.fill("Lots", 5, ["Regrouped into"], [["G"]] * 5)
    calc["Pulled_lot"] = calc["Certified_lot"] = "G"
    pulled = empty.lines("Pull list", 3)
    assert len({(lot, item) for lot, _, item in pulled}) == len(pulled) == 55
    taken = [[name, day(), sum(row[0] == name for row in pulled), 0] for name in sizes]
    empty.fill("Tests", 5, ("Lot", "Date", "Tested", "Failures"), taken)
    assert set(empty.by_lot("Release").values()) == {"READY"}
    empty.type("Decisions", 5, date=day(), lot="G", decision="Extend", by="QE", until=day(730))
    assert set(empty.by_lot("Release").values()) == {"RELEASED"}
    until = datetime.date.today() + datetime.timedelta(730)
    assert f"Expires {until}" in empty.words("Certificate")
    assert f"It now expires on {until}" in empty.cell("Lots", "Next step", 5)
    assert "Nothing is left" in empty.words("To do")


def test_the_certificate_shows_no_release_that_is_not_live(example, calc, tmp_path):
    assert calc["Certified_release"] == "RELEASED"
    saved = calc.save(tmp_path / "released.xlsx")
    calc.calculate_by_hand()
    example.type("Tests", 5, failures=9)
    assert "IN DOUBT" in printed(calc)["Certificate"][0]
    with Calc(tmp_path / "profile without xlrel") as bare:
        words = bare.open(saved).text("Certificate")
        assert (
            "NOT LIVE: do not sign" in words and "RELEASED" not in words and "ACCEPT" not in words
        )


def test_a_certificate_that_was_calculated_long_ago_hides_its_verdict(calc):
    with zipfile.ZipFile("old.xlsx", "w") as aged:
        for name, part in contents.parts(catalogue.packaged("lot-register", True)).items():
            aged.writestr(name, part.replace(b"IFERROR(NOW(),0)", b"NOW()-2/24"))
    words = "".join(printed(calc.open(Path("old.xlsx")))["Certificate"])
    assert "NOT LIVE: press" in words and "RELEASED" not in words and "ACCEPT" not in words


def stored(given):
    data = lot_register.filled(given, most_lots=20, most_tests=50).to_bytes()
    return openpyxl.load_workbook(io.BytesIO(data), data_only=True)


def first_row(sheet):
    return {head.value: cell.value for head, cell in zip(sheet[4], sheet[5])}


def test_filled_keeps_every_cell_and_stores_the_verdicts():
    extras = {"Formula": "=1+1", "Checked": True, "At": datetime.time(9, 30)}
    given = Contents(
        lots=[["007", *[None] * (len(LOT_FIELDS) - 1), *extras.values()]],
        tests=[["007", datetime.datetime(2026, 1, 5, 14), None, 22, 0]],
        settings={"Required": 0.9, "Confidence": 0.9},
        extra_lot_columns=list(extras),
        extra_sheets={"Results": [["=A2", 3]], "a/b": []},
    )
    book = stored(given)
    assert first_row(book["Lots"]).items() >= (extras | {"Lot": "007", "Verdict": "ACCEPT"}).items()
    assert first_row(book["Tests"])["Date"].hour == 14 and "a_b" in book
    assert list(book["Results (2)"].values) == [("=A2", 3)]


def test_entries_go_by_header_and_a_folded_column_opens_when_it_is_used():
    lots = [["Lot", "Shelf", "Confidence", "Lot", "Required"], ["<r>x</r>", 4, 0.9, "old", 0.9]]
    book = stored(Contents(entries={"Lots": lots}))
    assert [book["Lots"][at].value for at in ("A5", "F5", "R5", "S5")] == [
        "<r>x</r>",
        0.9,
        4,
        "old",
    ]
    assert first_row(book["Lots"])["Next step"].startswith("Test 22")
    folded = book["Lots"].column_dimensions
    assert not folded["F"].hidden and folded["H"].hidden


def test_a_trial_column_needs_one_declaration(monkeypatch):
    trial = replace(columns.of(columns.TESTS)[-1], name="Bench", help="Which bench.")
    monkeypatch.setattr(columns, "COLUMNS", (*columns.COLUMNS, trial))
    sheet = stored(Contents())["Tests"]
    assert (sheet["N4"].value, sheet["P4"].value) == ("Bench", "Release")
    assert sheet.auto_filter.ref == "A4:O54"
    assert any(rule.prompt == "Which bench." for rule in sheet.data_validations.dataValidation)


def test_the_released_parts_still_make_a_register():
    book = Template("Own register", example=True)
    page = Form(book, "Settings", "Settings", inputs.SETTINGS_WIDTHS)
    settings = inputs.write_settings(page, {"Required": 0.9, "Confidence": 0.9})
    lots = Entry(book, "Lots", LOT_FIELDS, [], [["A"]], 20, 43)
    tests = Entry(book, "Tests", inputs.TEST_FIELDS, [], [["A", None, None, 22, 0]], 50, 80)
    feed = Feed(book, lots, tests, settings)
    lots.show(feed.news, *feed.beside(lots, 0), lines=2)
    tests.show(feed.news, *feed.beside(tests, feed.count("test_rows_start")), lines=1)
    results.write_results(Form(book, "Results", "Results", results.RESULTS_WIDTHS), feed)
    results.write_pooling(Form(book, "Pooling", "Pooling", results.POOLING_WIDTHS), feed)
    page = Form(book, "Certificate", "Certificate", certificate_sheet.WIDTHS)
    certificate_sheet.write_certificate(page, feed, lots, tests, settings)
    made = openpyxl.load_workbook(io.BytesIO(book.to_bytes()), data_only=True)
    assert first_row(made["Tests"])["Verdict"] == made["Results"]["D6"].value == "ACCEPT"
