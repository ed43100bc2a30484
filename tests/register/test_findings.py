"""What the reader finds, as values with codes, places, lots, offers and samples."""

from tests.support.registers import text_files
from xlrel._schema.findings import Offer, Place, Severity
from xlrel.cells import files
from xlrel.register.intake import _findings
from xlrel.register.intake.listing import list_lots
from xlrel.register.loading import load
from xlrel.register.sheets import recognise

OWN = "Lot,Date,Result,Tested,Failures,Value,Hours,Note\n"


def refused(text):
    sheets = recognise([files.read(*text_files(text)).grids])
    return _findings.refusal(sheets, listed=list_lots(sheets))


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
