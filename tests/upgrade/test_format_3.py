"""A register of format 3, filled in and saved in Calc. Never rebuild its file."""

from tests.support.calc_register import OpenRegister
from tests.support.registers import DATA
from tests.support.upgrading import NEW, column, said, sheets_of, upgraded
from xlrel._schema import columns
from xlrel.register.assessment import assess
from xlrel.workbooks.upgrade.kept import _pages

FORMAT_3 = DATA / "register-format-3.xlsx"
KEYS = ("lot", "tested", "failures", "remaining", "verdict", "release")
LOTS = [
    ["V-1", 22, 0, 361, "ACCEPT", "RELEASED"],
    ["V-2", 22, 0, 378, "TEST MORE", "NOT READY"],
    ["S-1", 20, 0, 300, "ACCEPT", "REVIEW"],
    ["S-2", 20, 1, 300, "REJECT", "CONCESSION"],
    ["F-1", 24, 0, 476, "ACCEPT IN RUN", "READY"],
    ["F-2", 12, 0, 488, "ACCEPT IN RUN", "READY"],
    ["C-all", 22, 0, 178, "ACCEPT", "RELEASED"],
    ["C-1", 11, 0, 89, "TEST MORE", "RELEASED"],
    ["C-2", 11, 0, 89, "TEST MORE", "RELEASED"],
    ["007", 5, 0, 895, "TEST MORE", "EXPIRED"],
    ["H-1", 3, 0, 197, "ACCEPT", "READY"],
    ["N-1", 5, 0, 45, "ACCEPT", "HOLD"],
]


def test_it_reads_whole():
    found = assess([FORMAT_3])
    assert [[lot[key] for key in KEYS] for lot in found.as_json()["lots"]] == LOTS
    assert (found.settings.company, found.settings.certificate_prefix) == ("Example Valves", "EV-")
    assert [finding.lots for finding in found.findings if finding.waits] == [("S-1",)]


def test_it_upgrades_whole():
    old, new = sheets_of(FORMAT_3), upgraded(FORMAT_3)
    assert new.keys() == set(_pages()) and said(NEW) == said(FORMAT_3)
    assert assess([NEW]).settings == assess([FORMAT_3]).settings
    for its in (its for its in columns.COLUMNS if its.since <= 3):
        cells = column(old[its.table], its.name)
        assert column(new[its.table], its.name) == cells and (any(cells) or its.since < 3), its
    assert column(new["Lots"], "Shelf")[10] == "B4"


def test_it_calculates(calc):
    register = OpenRegister(calc, FORMAT_3)
    calc.recalculate()
    for sheet in ("Lots", "Results"):
        shown = register.rows(sheet, "Lot", "Verdict", "Release")
        assert shown == [[lot[0], *lot[4:]] for lot in LOTS]
    assert calc["Certified_release"].startswith("RELEASED")
    assert "Air supply off" in register.words("Certificate")
    assert "birch" in register.words("Pull list") and "C-all" in register.words("Regrouping")
    register.type("Tests", 14, seen_by="QA")
    assert register.by_lot("Release")["S-1"] == "READY"
