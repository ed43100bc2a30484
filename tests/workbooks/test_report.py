import io
import math
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

from tests.support.registers import judged, refusal
from xlrel import terminal
from xlrel.stats.control import FALSE_ALARM, control_chart
from xlrel.workbooks import report

HEADER = "Lot,Product,Made,Size,Method,Prior,Tested,Failures\n"


def sheets(*rows):
    return openpyxl.load_workbook(io.BytesIO(report.build(judged(HEADER + "\n".join(rows)))))


def test_the_page_to_sign_shows_confidence_method_assumption_and_warnings():
    summary = sheets("A,Seal,2025-01-01,900,Sequential,,38,1", "B,Disc,,900,,Beta(60; 1),2,0")
    rows = list(summary["Summary"].values)
    assert ("A", "TEST MORE", None, 0.9, 0.9, "Sequential", 38, 1) in [row[:8] for row in rows]
    lines = [row[0] or "" for row in rows]
    assert any(line.startswith("B: The prior carries this verdict") for line in lines)
    assert any(line.startswith("Bayes: The prior holds") for line in lines)


def test_each_product_has_a_chart_in_order_of_time():
    book = sheets(
        "late,Seal,2025-03-01,900,,,20,8",
        "early,Seal,2025-01-01,900,,,200,1",
        "one,Valve,2025-01-01,900,,,20,0",
        "two,Valve,2025-02-01,900,,,20,0",
        "alone,Disc,2025-02-01,900,,,20,0",
    )
    figures = [(row[2], row[5], row[9]) for row in book["Trend figures"].values][2:]
    assert figures[:2] == [("early", 0.005, None), ("late", 0.4, "OUTSIDE")]
    assert len(book["Trend"]._charts) == 2 and len(figures) == 4


@pytest.mark.parametrize("failures", [0, 1, 30, 400, 1000])
def test_control_limits_against_exact_fractions(failures):
    chart = control_chart([7, 93, 900], [0, 0, failures])
    share = Fraction(failures, 1000)
    for tested in (7, 93):
        chances = [
            math.comb(tested, k) * share**k * (1 - share) ** (tested - k) for k in range(tested + 1)
        ]
        fewest, most = chart.limits[tested]
        assert sum(chances[:fewest]) <= FALSE_ALARM < sum(chances[: fewest + 1])
        assert sum(chances[most + 1 :]) <= FALSE_ALARM < sum(chances[most:])


def test_the_trace_and_the_terminal_say_what_was_read():
    found = judged("Batch,Qty Inspected,Qty Rejected,Inspector\nA,38,1,QA")
    trace = openpyxl.load_workbook(io.BytesIO(report.build(found)))["Trace"]
    for text in (" ".join(row[0] or "" for row in trace.values), terminal.summary(found)):
        assert '"Qty Rejected" as Failures' in " ".join(text.split()) and '"Inspector"' in text
    assert "if 38 tests were fixed beforehand" in " ".join(terminal.summary(found).split())


def test_a_report_is_not_taken_for_a_register():
    path, log = Path("report.xlsx"), "a,Seal,2025-01-01,900,,,30,0\nb,Seal,2025-02-01,900,,,30,0"
    path.write_bytes(report.build(judged(HEADER + log)))
    assert refusal([path]).startswith("report.xlsx is a report that xlrel wrote")
