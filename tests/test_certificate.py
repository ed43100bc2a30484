"""The frozen certificate, read as an auditor would read it."""

import datetime
import random
import re
import subprocess
from pathlib import Path

import openpyxl
import pytest

from tests.support.calc_register import OpenRegister
from tests.support.registers import refusal, text_files, typed, workbook
from xlrel import InputError
from xlrel.cells.grids import column_letters
from xlrel.cli import main
from xlrel.commands._certifying import for_button
from xlrel.workbooks import catalogue

BURSTS = [597.9, 606.4, 592.7, 614.2, 602.0, 587.8, 609.3, 595.6, 604.1, 600.123456789]


def register():
    tests = typed("""
        Lot | Date | Test | Tested | Failures | Value | Serial | Note | Void because | Seen by | Rig
        A | 2026-03-11 | Firing | 22 | 0 | | | | | |
        A | 2026-03-11 | Firing | 1 | 1 | | F-9 | | Lead came off | QE |
        B | 2026-03-11 | Firing | 22 | 3 | | | | | |
    """)
    day = datetime.datetime(2026, 3, 12)
    tests += [
        ["A", day, "Burst", None, None, bar, f"S{n}", *[None] * 4] for n, bar in enumerate(BURSTS)
    ]
    return {
        "Settings": [
            ["Setting", "Value"],
            ["Company", "Example & Co"],
            ["Certificate prefix", "QC-"],
        ],
        "Plans": typed("""
            Product | Test | Required | Confidence | Method | Lower limit | Unit | Specification
            Inflator | Firing | 0.9 | 0.9 | Sequential | | | TS-1
            Inflator | Burst | 0.9 | 0.9 | Measured | 550 | bar | TS-2 rev C
        """),
        "Lots": typed("""
            Lot | Product | Made | Size | Expires
            A | Inflator | 2026-03-01 | 1200 | 2030-01-01
            B | Inflator | 2026-03-02 | 1200 |
        """),
        "Tests": tests,
        "Decisions": typed("""
            Date | Lot | Decision | By | Quantity | Reference | Reason
            2026-04-01 | A | Release | QA | 1000 | |
            2026-04-01 | B | Concession | QM | | C-17 | Agreed with the customer
        """),
    }


def certified(files, lot="A", on="2026-05-01"):
    arguments = ["certificate", *map(str, files), "--lot", lot, "--on", on, "--force"]
    assert main([*arguments, "--out", "out.xlsx"]) == 0
    (sheet,) = openpyxl.load_workbook("out.xlsx")
    assert not any(cell.data_type == "f" for row in sheet.rows for cell in row)
    return [[cell for cell in row if cell is not None] for row in sheet.values if any(row)]


def of(sheets, lot="A", on="2026-05-01"):
    return certified([workbook(**sheets)], lot, on)


def said(lines, label):
    return " ".join(line[1] for line in lines if line[0] == label and len(line) == 2)


def test_it_has_what_clause_8_6_asks_for():
    lines = of(register())
    assert lines[0] == ["Lot certificate", "Example & Co"] and lines[2] == ["RELEASED"]
    assert re.fullmatch("Number QC-A-[0-9A-F]{6}", lines[1][0])
    assert said(lines, "Quantity released") == "1,000 items."
    assert said(lines, "Decision") == "Release, by QA on 2026-04-01."
    assert said(lines, "Specification") == "TS-1. TS-2 rev C."
    assert "at least 550 bar" in said(lines, "Requirement") and "80%" in said(lines, "What follows")
    assert "The values are normal" in said(lines, "Assumption")
    for number, bar in enumerate(BURSTS):
        assert any(line[2:4] == [f"S{number}", f"{bar:.15g}"] for line in lines)
    assert any({"F-9", "FAIL", "Lead came off", "QE"} <= set(line) for line in lines)
    assert "Lead came off" in said(lines, "Seen by QE") and ["Approved by"] in lines


def test_a_concession_stands_beside_its_verdict():
    lines = of(register(), "B")
    labels = [line[0] for line in lines]
    assert lines[2] == ["RELEASED UNDER CONCESSION"]
    assert labels[labels.index("Verdict") + 1] == "Concession"
    assert said(lines, "Verdict").startswith("TEST MORE")
    assert "C-17, by QM on 2026-04-01: Agreed with the customer" in said(lines, "Concession")
    assert "Do not release" not in str(lines)


@pytest.mark.parametrize(
    ("sheet", "row", "column", "cell", "release"),
    [
        ("Decisions", 1, 2, "Hold", "HOLD"),
        ("Decisions", 1, 2, "Scrap", "SCRAPPED"),
        ("Decisions", 1, 1, "B", "READY"),
        ("Lots", 1, 4, datetime.datetime(2026, 4, 30), "EXPIRED"),
        ("Tests", 1, 3, 21, "IN DOUBT"),
        ("Tests", 1, 7, "Only lit on the third strike", "IN DOUBT"),
    ],
)
def test_a_lot_that_is_not_released_never_looks_it(sheet, row, column, cell, release):
    sheets = register()
    sheets[sheet][row][column] = cell
    lines = of(sheets)
    assert lines[2][0].startswith(("NOT RELEASED", "DO NOT USE")) and release in lines[2][0]
    assert said(lines, "Quantity released").startswith("None")
    page = openpyxl.load_workbook("out.xlsx").active
    assert page["A3"].fill.fgColor.rgb != "FFC6EFCE" and lines[2][0] in page.oddHeader.right.text
    if isinstance(cell, str) and sheet == "Tests":
        assert cell in said(lines, "NOT YET SEEN")


def test_the_fingerprint_follows_the_lots_rows_and_nothing_else():
    def code(sheets):
        return said(of(sheets), "Fingerprint")

    first, moved = code(register()), register()
    moved["Tests"][3][4] = 4  # of another lot
    moved["Tests"][1:] = random.Random(1).sample(moved["Tests"][1:], len(moved["Tests"]) - 1)
    moved["Tests"] = [[row[0], *row[:0:-1]] for row in moved["Tests"]]
    assert code(moved) == first
    texts = [
        "\n".join(",".join(str(cell or (0 if cell == 0 else "")) for cell in row) for row in rows)
        for rows in register().values()
    ]
    assert said(certified(text_files(*texts)), "Fingerprint") == first
    changes = [("Tests", 4, 5, 597.91), ("Tests", 4, 6, "S99"), ("Tests", 2, 8, "Rig fault")]
    changes += [("Tests", 5, 10, "Bench 2"), ("Lots", 1, 3, 1201), ("Plans", 2, 5, 551)]
    changes += [("Decisions", 1, 3, "QM"), ("Tests", 1, 1, datetime.datetime(2026, 3, 10))]
    codes = {first}
    for sheet, row, column, cell in changes:
        sheets = register()
        sheets[sheet][row][column] = cell
        codes.add(code(sheets))
    assert len(codes) == len(changes) + 1


def test_warnings_and_a_hold_on_a_misspelt_lot_are_on_it_and_on_its_first_page():
    sheets = register()
    sheets["Tests"][4][5] = 550
    sheets["Decisions"].append([datetime.datetime(2026, 4, 9), "AA", "Hold", "QA"])
    lines = of(sheets)
    assert "limit" in said(lines, "Warning") and "cell B4" in said(lines, "Fault")
    assert "1 fault, 1 warning" in said(lines, "Before signing")


def test_it_counts_neither_failed_items_nor_issued_ones_as_a_plain_quantity():
    files = text_files(
        "Product,Test,Contract,Destroys\nSeal,Leak,n=50 c=1,No",
        "Lot,Product,Size,Used,Tested,Failures\nA,Seal,900,600,50,1",
        "Date,Lot,Decision,By\n2026-03-01,A,Release,QA",
    )
    lines = certified(files)
    assert said(lines, "Failed items").startswith("1 failed Leak, but")
    assert said(lines, "Quantity released").startswith("All that remained on 2026-03-01")


def test_a_release_that_is_dated_before_its_tests_is_pointed_out():
    sheets = register()
    assert said(of(sheets), "Check the dates") == ""
    sheets["Decisions"][1][0] = datetime.datetime(2026, 3, 11)
    assert said(of(sheets), "Check the dates") == "Burst began on 2026-03-12, after the decision."


def test_the_fingerprint_is_the_same_live_and_after_calc_has_saved_the_register(calc):
    book = OpenRegister(calc, catalogue.folder() / "lot-register-example.xlsx")

    def live():
        return re.search(r"Fingerprint (\S+)", book.words("Certificate"))[1]

    first, spare = live(), calc["Tests!A4:Z4"][0].index("")
    calc.write(f"Tests!{column_letters(spare)}4", [["Calibrated"], ["=DATE(2026;1;5)"], [0.25]])
    book.type("Tests", 7, note="Second box,  top layer ", serial="007")
    assert live() != first
    for name in ("saved.xlsx", "saved.ods", "saved.xls"):
        saved = calc.save(Path(name).absolute())
        assert said(certified([saved], calc["Certified_lot"]), "Fingerprint") == live(), name


def test_a_run_says_what_is_proven_of_the_run_and_of_the_lot():
    files = text_files(
        "Product,Test,Required,Confidence,Method\nFuse,Firing,0.9,0.9,Run",
        "Lot,Product,Made,Size\nR1,Fuse,2026-01-01,500\nR2,Fuse,2026-02-01,500",
        "Lot,Date,Tested,Failures\nR1,2026-01-05,24,0\nR2,2026-02-05,12,0",
    )
    lines = certified(files, "R2")
    assert "had shipped 476 items" in said(lines, "Proven of the run")
    assert "at least 80% of its items" in said(lines, "Proven of this lot")


def test_a_regrouped_lot_lists_its_members_and_who_chose_the_date():
    files = text_files(
        "Lot,Product,Made,Size,Required,Confidence,Regrouped into\nG,Cap,2026-02-01,,0.9,0.9,\n"
        "a,Cap,2016-01-01,300,0.9,0.9,G\nb,Cap,2016-02-01,300,0.9,0.9,G",
        "Lot,Date,Tested,Failures\na,2017-01-01,2,0\na,2026-02-05,12,0\nb,2026-02-05,12,0",
        "Date,Lot,Decision,By,Until\n2026-03-01,G,Extend,QA,2050-01-01",
    )
    lines = certified(files, "G")
    assert lines[2] == ["RELEASED"] and said(lines, "Quantity released").startswith("574 items")
    assert [line[0] for line in lines if line[1:2] in (["2016-01-01"], ["2016-02-01"])] == [
        "a",
        "b",
    ]
    assert ["Are the members alike?"] in lines and "beyond" in said(lines, "The tests support")
    assert sum("before regrouping: no proof" in str(line) for line in lines) == 1
    assert said(certified(files, "a"), "Regrouped into").startswith("G.")


def test_users_text_stays_text_and_is_never_cut():
    note = " ".join(f"word{n}" for n in range(900))
    sheets = register()
    sheets["Tests"][4][7], sheets["Tests"][5][7] = note, "<r>&P</r>"
    whole = " ".join(cell for line in of(sheets) for cell in line)
    assert set(note.split()) <= set(whole.split()) and "<r>&P</r>" in whole
    assert (
        max(r.height for r in openpyxl.load_workbook("out.xlsx").active.row_dimensions.values())
        < 409
    )


def test_the_button_replaces_nothing_and_bad_input_names_the_remedy():
    book = workbook(**register())
    first, second = (for_button(book, " a", Path()).report for _ in range(2))
    assert (first, second) == ("certificate-A.xlsx", "certificate-A (2).xlsx")
    assert "certificate that xlrel wrote" in refusal([Path(first)])
    for lot, words in (("", "No lot is chosen"), ("Z-9", "Name one of its lots: A, B")):
        with pytest.raises(InputError, match=words):
            for_button(book, lot, Path())
    assert main(["certificate", str(book), "--lot", "A", "--out", str(book), "--force"]) == 2


def test_every_printed_page_has_the_number(calc):
    sheets = register()
    sheets["Tests"] += [
        ["A", sheets["Tests"][1][1], "Firing", 1, 0, None, f"F{n}"] for n in range(100, 250)
    ]
    number = of(sheets)[1][0].removeprefix("Number ")
    printed = calc.open(Path("out.xlsx")).save(Path("out.pdf").absolute())
    text = subprocess.run(["pdftotext", "-layout", printed, "-"], capture_output=True, text=True)
    pages = text.stdout.split("\f")[:-1]
    assert 3 <= len(pages) <= 5 and all(f"F{n}" in text.stdout for n in range(100, 250))
    for count, page in enumerate(pages, 1):
        assert f"Certificate {number}" in page and f"Page {count} of {len(pages)}" in page
        assert "Serial" in page or not re.search(r"F\d{3} ", page)
