"""Keep a register in real Calc: type, mistype, narrow, certify and print."""

import datetime
import io
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.support import contents
from tests.support.calc import Calc
from tests.support.registers import DATA, LOTS, TESTS, VERDICTS, verdicts
from xlrel.register.assessment import assess
from xlrel.workbooks import catalogue
from xlrel.workbooks.register.inputs import LOT_FIELDS, Contents
from xlrel.workbooks.templates import lot_register

# Lot, method, tested, failures, remaining, verdict. Never rebuild the file that holds them.
FORMAT_2 = [
    ["A-101", "Sequential", 8, 0, 102, "TEST MORE"],
    ["A-102", "Sequential", 7, 0, 73, "TEST MORE"],
    ["A-103", "Sequential", 8, 0, 47, "TEST MORE"],
    ["B-007", "Classical", 32, 0, 368, "ACCEPT"],
    ["B-008", "Classical", 20, 6, 260, "REJECT"],
    ["C-031", "Finite lot", 16, 0, 44, "ACCEPT"],
    ["D-550", "Bayes", 8, 0, 242, "ACCEPT"],
    ["E-210", "Sequential", 28, 1, 1972, "TEST MORE"],
    ["F-044", "Measured", 8, 0, 142, "ACCEPT"],
    ["G-012", "Timed", 5, 0, 85, "ACCEPT"],
    ["007", "Sequential", 22, 0, 478, "ACCEPT"],
    ["7", "Sequential", 11, 0, 489, "TEST MORE"],
    ["A*", "Sequential", 12, 0, 484, "TEST MORE"],
]


@pytest.fixture
def example(calc):
    return calc.open(catalogue.folder() / "lot-register-example.xlsx")


@pytest.fixture
def empty(calc):
    calc.open(catalogue.folder() / "lot-register.xlsx").write("Default_required", [[0.9], [0.9]])
    return calc


def column(calc, cells):
    return [row[0] for row in calc[cells]]


def printed(calc):
    """The text of each sheet's pages, by the name in their footer."""
    if shutil.which("pdftotext") is None:
        pytest.skip("needs pdftotext, from Poppler")
    command = ["pdftotext", "-layout", calc.save(Path("printed.pdf").absolute()), "-"]
    pages = {}
    for page in subprocess.check_output(command, encoding="utf-8").split("\f")[:-1]:
        pages.setdefault(re.search(r"\.xlsx, (\w+)", page)[1], []).append(page)
    return pages


def test_the_sample_typed_into_the_empty_register(empty, tmp_path):
    empty["Default_method"], empty["Pooling_floor"], empty["Test_cost"] = "Classical", None, 10
    empty.write("Lots!A5", LOTS[1:])
    empty.write("Tests!A5", [[lot, day, None, *counts] for day, lot, *counts in TESTS[1:]])
    shown = [[row[0], row[11], round(row[6], 4), row[2]] for row in empty["Results!A6:M10"]]
    assert shown == [row[:4] for row in VERDICTS]
    assert column(empty, "Lots!N5:N10") == [*(row[3] for row in VERDICTS), ""]
    assert "14 more" in empty["Lots!O5"] and empty["Tests!K5"] == empty["Lots!O5"]
    pooling = empty["Pooling!A6:K6"][0]
    assert pooling[1:3] == ["POOL (weak evidence)", "ACCEPT"] and pooling[9:] == [43, 430]
    for suffix in (".xlsx", ".ods"):
        found = assess([empty.save(tmp_path / f"filled{suffix}")])
        assert verdicts(found) == VERDICTS and found.notices == []


def test_a_register_of_format_1_calculates_unchanged(calc):
    calc.open(DATA / "register-format-1.xlsx").recalculate()
    rows = calc["Results!A6:I10"]
    shown = [[r[0], r[8], round(r[3], 4), r[1], None if r[2] == "" else r[2]] for r in rows]
    assert shown == VERDICTS and calc["Pooling!C7"] == "ACCEPT"
    calc.write("Tests!A40", [["A-101", None, None, 14]])
    assert calc["Results!B6"] is None and "ACCEPT" not in calc.text("Results")
    assert calc["Tests!A3"].startswith("Tests, cell E40: Failures is blank beside 14")
    calc["Tests!E40"] = 0
    assert (calc["Results!B6"], calc["Tests!A3"]) == ("ACCEPT", "")


def test_a_register_of_format_2_reads_whole():
    found = assess([DATA / "register-format-2.xlsx"])
    keys = ("lot", "method", "tested", "failures", "remaining", "verdict")
    assert [[lot[key] for key in keys] for lot in found.as_json()["lots"]] == FORMAT_2
    (notice,) = found.notices
    assert notice.startswith("Notes do not count") and 'G-012 has "500 hours each"' in notice
    assert (found.settings.pooling_floor, found.settings.producer_risk) == (2, 0.05)
    planned, measured, timed = (result.lot for result in found.lots[7:10])
    assert (planned.good, measured.lower_limit, measured.upper_limit) == (0.99, 7, 9)
    assert (timed.mission_hours, timed.evidence.hours) == (100, 2500)


def test_a_register_of_format_2_calculates(calc):
    calc.open(DATA / "register-format-2.xlsx").recalculate()
    rows = calc["Results!A6:M18"]
    assert [[row[at] for at in (0, 10, 4, 5, 11, 2)] for row in rows] == FORMAT_2
    assert column(calc, "Lots!N5:N17") == [lot[-1] for lot in FORMAT_2]
    assert calc["Pooling!A8:C8"] == [["007, 7, A*", "POOL (weak evidence)", "ACCEPT"]]
    assert "80% is proven" in calc["Pooling!L8"] and "WEAK EVIDENCE" in calc["Pooling!M8"]
    calc.write("Tests!A28", [["7", 46200, None, 11, 0, None, None, "Second box"]])
    assert column(calc, "Tests!J25:J29") == ["ACCEPT", "ACCEPT", "TEST MORE", "ACCEPT", ""]
    calc["Show_product"], calc["Certified_lot"] = "Latch", "7"
    assert column(calc, "Results!A6:A9") == ["007", "7", "A*", ""]
    assert calc["Results!A3"].startswith("13 lots: 7 ACCEPT, 5 TEST MORE, 1 REJECT.")
    assert calc["Certified_verdict"] == "ACCEPT" and "Second box" in calc.text("Certificate")
    assert calc.row("Certificate", "Product") == ["Product", "Latch", "Required reliability", "90%"]
    assert calc.row("Certificate", "Warnings") == ["Warnings", "None."]


def test_a_fault_costs_only_its_own_lot(example):
    before = column(example, "Lots!N5:N14")
    example.write("Tests!A90", [["A-101", None, None, 14]])
    assert column(example, "Lots!N5:N14") == ["NO VERDICT", *before[1:]]
    assert example["Tests!K90"].startswith("Tests, cell E90: Failures is blank beside 14")
    assert example["Lots!O5"] == example["Tests!K90"] and example["Tests!A3"] == ""
    example["Tests!E90"] = 0
    assert example["Tests!J90"] == example["Tests!J5"] == example["Results!C6"] == "ACCEPT"
    example["Lots!E5"] = "=1/0"
    assert column(example, "Lots!N5:N14") == ["NO VERDICT", *before[1:]]
    assert example["Lots!O5"].startswith("Lots, cell E5: Used is an error value")


def test_a_failure_under_an_unknown_name_withholds_every_accept(example):
    example["Certified_lot"] = "B-007"
    example.write("Tests!A30", [["B-07", None, "Fail"]])
    assert example["Lots!N8"] == example["Certified_verdict"] == "WITHHELD"
    assert "cell A30" in example["Tests!A3"] and "cell A30" in example.text("Results")
    sheets = example.sheets()
    for name in ("Lots", "Tests", "Results", "Pooling", "Certificate"):
        assert not any("ACCEPT" in row for row in sheets[name])
    example.delete_rows("Tests", 30, 1)
    assert example["Lots!N8"] == example["Certified_verdict"] == "ACCEPT"


def test_look_alike_names_stay_apart_when_rows_are_deleted(empty):
    empty.write("Lots!A5", [["Old"], ["007"], ["7"], ["A*"], ["AB"]])
    counts = [("Old", 1, 0), ("AB", 22, 0), ("A*", 9, 9), ("007", 22, 0), (7, 3, 0)]
    empty.write("Tests!A5", [[lot, None, None, *figures] for lot, *figures in counts])
    for sheet in ("Tests", "Lots"):
        empty.delete_rows(sheet, 5, 1)
    assert column(empty, "Lots!N5:N9") == ["ACCEPT", "TEST MORE", "REJECT", "ACCEPT", ""]
    assert column(empty, "Tests!J5:J9") == ["ACCEPT", "REJECT", "ACCEPT", "TEST MORE", ""]
    empty["Certified_lot"] = 7
    assert empty["Certified_verdict"] == "TEST MORE"


def test_it_holds_what_it_promises_and_says_when_outgrown(empty):
    empty.write("Lots!A5", [[f"L{lot}", f"P{lot // 2}", 45658] for lot in range(500)])
    empty.write("Tests!A5", [[f"L{row % 500}", None, "Pass"] for row in range(20_000)])
    assert empty["Results!A505:E505"] == [["L499", "P249", "ACCEPT", empty["Lots!O504"], 40]]
    assert empty["Tests!J20004"] == "ACCEPT" and empty["Pooling!A255"] == "L498, L499"
    for beyond in ("Tests!A20005", "Lots!A505"):
        empty[beyond] = "L1"
        assert "outgrown" in empty["Tests!A3"] and empty["Results!C6"] == empty["Lots!N5"] == ""
        empty[beyond] = None


def test_results_is_narrowed_and_prints_the_rows_in_use(empty):
    empty.write("Lots!A5", [[f"L{lot}x", "Seal" if lot else "Fuse"] for lot in range(60)])
    empty.write("Tests!A5", [[f"L{lot}x", None, None, 22, 0] for lot in range(3)])
    assert empty["Results!A3"].startswith("60 lots: 3 ACCEPT, 57 TEST MORE. Test next: L10x (22")
    pages = printed(empty)
    for sheet in ("Lots", "Results"):
        listed = [re.findall(r"(?m)^ *L\d+x", page) for page in pages[sheet]]
        assert all(listed) and sum(map(len, listed)) == 60
    assert len(pages["Tests"]) == len(pages["Pooling"]) == 1
    empty["Show_verdict"], empty["Show_product"] = "ACCEPT", "Seal"
    assert column(empty, "Results!A6:A8") == ["L1x", "L2x", ""]
    assert len(printed(empty)["Results"]) == 1
    saved = empty.save(Path("narrowed.xlsx").absolute())
    names = contents.parts(saved.read_bytes())["xl/workbook.xml"].decode()
    assert re.findall(r"Print_Area[^>]*>Results!([^<]*)", names) == ["$A$1:$M$7"]
    empty.open(saved)["Show_verdict"] = "All"
    assert "L59x" in printed(empty)["Results"][-1]


def test_the_certificate_is_one_page_with_all_that_is_signed_for(example):
    example["Certified_lot"] = "D-550"
    (page,) = printed(example)["Certificate"]
    words = " ".join(page.split())
    for wanted in ("ACCEPT", "Confidence 90%", "Required reliability 90%", "Method Bayes, Prior"):
        assert wanted in words
    for wanted in ("2026-04-21 8 0", "at random", "The prior carries this verdict", "Approved by"):
        assert wanted in words


def test_the_certificate_shows_no_accept_that_is_not_live(example, tmp_path):
    example["Certified_lot"] = "B-007"
    assert example["Certified_verdict"] == "ACCEPT"
    saved = example.save(tmp_path / "accepted.xlsx")
    example.calculate_by_hand()
    example["Tests!E8"] = 9
    (page,) = printed(example)["Certificate"]
    assert "REJECT" in page and "ACCEPT" not in page
    with Calc(tmp_path / "profile without xlrel") as bare:
        assert bare.open(saved)["Certified_verdict"] == "NOT LIVE: do not sign"
        assert "ACCEPT" not in bare.text("Certificate")


def test_a_certificate_that_was_calculated_long_ago_hides_its_verdict(calc):
    book = lot_register.build(example=True)
    lot = book.names["Certified_lot"]
    book.put((lot.sheet, lot.top, lot.left), "B-007", None)
    with zipfile.ZipFile("old.xlsx", "w") as aged:
        for name, part in contents.parts(book.to_bytes()).items():
            aged.writestr(name, part.replace(b"IFERROR(NOW(),0)", b"NOW()-2/24"))
    (page,) = printed(calc.open(Path("old.xlsx")))["Certificate"]
    assert "NOT LIVE: press F9" in page and "32 tested" in page
    assert "ACCEPT" not in page and "meets the required" not in page


def test_filled_keeps_every_cell_and_stores_the_verdicts():
    extras = ["=1+1", True, datetime.time(9, 30)]
    given = Contents(
        lots=[["007", *[None] * (len(LOT_FIELDS) - 1), *extras]],
        tests=[["007", datetime.datetime(2026, 1, 5, 14), None, 22, 0]],
        settings={"Required": 0.9, "Confidence": 0.9},
        extra_lot_columns=["Formula", "Checked", "At"],
        extra_sheets={"Results": [["=A2", 3]], "a/b": []},
    )
    data = lot_register.filled(given, most_lots=20, most_tests=50).to_bytes()
    book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    row = [cell.value for cell in book["Lots"][5]]
    assert (row[0], row[13], row[15:]) == ("007", "ACCEPT", extras)
    assert (book["Tests"]["B5"].value.hour, book["Tests"]["J5"].value) == (14, "ACCEPT")
    assert book["Results"]["K6"].value == "Classical" and "a_b" in book
    assert list(book["Results (2)"].values) == [("=A2", 3)]
