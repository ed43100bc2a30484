"""Registers that were filled in under earlier releases keep calculating in real Calc."""

from tests.support.registers import DATA, VERDICTS
from xlrel.register.assessment import assess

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


def column(calc, cells):
    return [row[0] for row in calc[cells]]


def test_a_register_of_format_1_calculates_unchanged(calc):
    calc.open(DATA / "register-format-1.xlsx").recalculate()
    rows = calc["Results!A6:I10"]
    shown = [[r[0], r[8], round(r[3], 4), r[1], None if r[2] == "" else r[2]] for r in rows]
    assert shown == VERDICTS
    assert calc["Pooling!C7"] == "TEST MORE"  # its sample is not spread like its items
    calc.write("Tests!A40", [["A-101", None, None, 14]])
    assert calc["Results!B6"] is None and "ACCEPT" not in calc.text("Results")
    assert calc["Tests!A3"].startswith("Tests, cell E40: Failures is blank beside 14")
    calc["Tests!E40"] = 0
    assert (calc["Results!B6"], calc["Tests!A3"]) == ("ACCEPT", "")


def test_a_register_of_format_2_reads_whole():
    found = assess([DATA / "register-format-2.xlsx"])
    keys = ("lot", "method", "tested", "failures", "remaining", "verdict")
    assert [[lot[key] for key in keys] for lot in found.as_json()["lots"]] == FORMAT_2
    assert any("500 hours each" in finding.text for finding in found.findings if finding.waits)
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
    assert calc.row("Certificate", "Warnings") == [
        "Warnings",
        'Tests, cell H28: Note, lot 7: "Second box".',
    ]
