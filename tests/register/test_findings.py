"""What the reader finds, as values with codes, places, lots, offers and samples."""

import re

import pytest

from tests.support.registers import counts, text_files, workbook
from xlrel import InputError
from xlrel._schema.findings import Offer, Place, Severity
from xlrel.cells.layout.answers import Answer
from xlrel.cli import main
from xlrel.register.assessment import assess
from xlrel.register.intake import _findings
from xlrel.register.loading import load

OWN = "Lot,Date,Result,Tested,Failures,Value,Hours,Note\n"


def refused(text):
    with pytest.raises(InputError) as raised:
        load(text_files(text), 0.9, 0.9)
    return raised.value


def test_one_cause_is_one_finding_with_every_place_and_no_flags():
    error = refused("Lot,Result\nA,Zork\nB,Pass\nC,Blip\nA,Zork")
    (finding,) = error.findings
    assert (finding.code, finding.severity) == ("unknown-word", Severity.FAULT)
    assert finding.places == tuple(Place("file1.csv", row, "B") for row in (2, 4, 5))
    assert (finding.lots, finding.samples) == (("A", "C"), ("Zork", "Blip"))
    assert {offer.name for offer in finding.offers} == {"Zork", "Blip"}
    assert "--word" in str(error) and "Likewise" in str(error)
    assert "--" not in str(finding) and "Likewise" not in str(finding)


def test_a_question_about_a_column_has_samples_from_under_it():
    (finding,) = refused("Lot,Tested,Failures,Major\nA,22,0,3\nB,22,0,0").findings
    assert finding.offers == (Offer("Major", "Failures"), Offer("Major", "Ignore"))
    assert (finding.lots, finding.samples) == (None, ("3", "0"))


def test_each_lot_has_its_own_warning_in_its_own_words():
    rows = "A,2026-01-05,,5,0,,,\n" * 2 + "B,2026-01-05,,7,0,,,\n" * 2 + "C,,Pass,,,,,VOID\n"
    loaded = load(text_files(OWN + rows), 0.9, 0.9)
    found = _findings.of_lots(loaded.sheets, list(loaded.origins.values()))
    warned = {f.lots: (f.code, f.where) for f in found if f.severity == Severity.WARNING}
    assert warned == {
        ("A",): ("row-twice", "file1.csv, cell A3"),
        ("B",): ("row-twice", "file1.csv, cell A5"),
        ("C",): ("void", "file1.csv, cell H6"),
    }


def test_one_question_about_many_columns_is_one_finding():
    names = [f"Crack {letter}" for letter in "ABCDEFGHIJKL"]
    error = refused(f"Lot,Tested,Failures,{','.join(names)}\nA,22,0{',1' * 12}\nB,22,0{',0' * 12}")
    (finding,) = error.findings
    assert len(finding.places) == 12 and finding.samples == ("1, 0",) * 12
    assert [o.name for o in finding.offers if o.meaning == "Failures"] == names
    assert "Likewise in 11 more columns" in error.faults[0]


def test_an_answer_that_only_waves_a_doubt_through_is_no_guess():
    (finding,) = refused("Lot,Tested,Passed,Failures\nA,22,19,0").findings
    assert finding.offers == (Offer("Passed", ""), Offer("Passed", "Ignore"))


def test_a_column_of_measurements_is_offered_as_value():
    (finding,) = refused("Lot,Replicate,Gap\nA,1,0.52\nA,2,0.55\nA,3,0.51").findings
    assert finding.offers[0] == Offer("Gap", "Value") and finding.where.endswith("C1")


def test_columns_can_be_answered_by_their_letters():
    given = [Answer(f"column {at}", use) for at, use in zip("ABC", ("Lot", "Tested", "Failures"))]
    paths = text_files("Weekly sheet\nxx,yy,zz\n7,25,0\n8,25,2")
    assert counts(assess(paths, 0.9, 0.9, answers=given)) == {"7": (25, 0), "8": (25, 2)}


def test_one_cause_in_many_sheets_is_one_finding():
    sheets = {f"S{n}": [["Lot", "Result"], [f"L{n}", "Zork"]] for n in range(9)}
    with pytest.raises(InputError) as raised:
        load([workbook(**sheets)], 0.9, 0.9)
    (finding,) = raised.value.findings
    assert len(finding.places) == 9 and finding.lots == tuple(f"L{n}" for n in range(9))
    assert "Likewise in 8 more sheets: S1, S2" in raised.value.faults[0]


def test_the_flag_for_a_requirement_in_a_title_can_be_typed_as_it_stands():
    text = "Required reliability 99%\nLot,Tested,Failures\nA,22,0"
    flag = re.search(r"--reliability \S+", str(refused(text)))[0].split()
    assert main(["assess", "file1.csv", *flag, "--confidence", "0.9"]) == 0
