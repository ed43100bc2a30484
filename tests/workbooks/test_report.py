import datetime
import io
import math
import subprocess
import zipfile
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
import python_calamine

from tests.support.registers import judged, refusal, text_files
from xlrel import call, terminal
from xlrel.cli import main
from xlrel.register.assessment import assess
from xlrel.stats.control import FALSE_ALARM, control_chart
from xlrel.workbooks import report
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.page import Column, Page
from xlrel.workbooks.report._lists import List, add_sheet

HEADER = "Lot,Product,Made,Size,Method,Prior,Tested,Failures\n"


def opened(assessment):
    return openpyxl.load_workbook(io.BytesIO(report.build(assessment)))


def sheets(*rows):
    return opened(judged(HEADER + "\n".join(rows)))


def lines(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.values if any(row)]


def five_lots(product="Inflator"):
    plans = "Product,Test,Required,Confidence,Method,Lower limit,Upper limit,Unit\n"
    plans += f"{product},Firing,0.9,0.9,Sequential,,,\n{product},Burst,0.9,0.9,Measured,550,,bar\n"
    plans += f"{product},Timing,0.9,0.9,Measured,2,4,ms"
    lots, tests = "Lot,Product,Made,Size\n", "Lot,Date,Test,Tested,Failures,Value,Note\n"
    for n in range(5):
        lots += f"L{n},{product},2026-03-0{n + 1},1200\n"
        tests += f"L{n},2026-03-11,Firing,{22 - n // 3},{n // 4},,{'Slow to light' * (n == 1)}\n"
        for z in (-1.5, -1, -0.6, -0.3, 0, 0.1, 0.4, 0.7, 1.1, 1.6):
            tests += f"L{n},2026-03-11,Burst,,,{600 + n + 8 * z:.1f},\n"
            tests += f"L{n},2026-03-11,Timing,,,{3 + n / 50 + z / 10:.2f},\n"
    return judged(plans, lots, tests)


def test_the_page_to_sign_has_the_release_one_bound_and_the_warnings():
    book = sheets("A,Seal,2025-01-01,900,Classical,,30,0", "B,Disc,,900,,Beta(60; 1),2,0")
    assert [each.title for each in book if each.sheet_state == "visible"] == ["Summary", "Trace"]
    summary = lines(book["Summary"])
    assert ["A", "Seal", "READY", "ACCEPT", 0.926, 0.9, 870, "No more tests."] in summary
    assert any(row[0] == "B" and "The prior carries this verdict" in row[1] for row in summary)
    assert any(row[0] == "Bayes" and "The prior holds" in row[1] for row in lines(book["Trace"]))


RELEASED_HEADERS = {
    ("Lots", 2): "Lot,Product,Size,Used,Tested,Failures,Remaining,Required,Confidence,Method,Prior,"
    "Lower bound,Upper bound,Classical bound,Prior check,Verdict,More tests,Meaning,Terms",
    ("Groups", 3): "Group,Lots,Evidence,Verdict,More tests,Lower bound,Tested,Failures,Remaining,"
    "Tests saved,Cost saved,Meaning,Warnings",
    ("Comparisons", 2): "Group,Product,Hypothesis,Test,Statistic,p-value,Result,Note",
    ("Warnings", 2): "About,Warning",
    ("Trend figures", 2): "Product,Date,Lot,Tested,Failures,Failure share,Average,Lower limit,"
    "Upper limit,Outside the limits",
}


def written_part_by_part(found):
    book, when = Book("Parts"), datetime.datetime(2026, 1, 5)
    report.summary.add_summary(book, found, when)
    report.lots.add_lots(book, found.lots)
    report.trend.add_trend(book, found.lots)
    report.groups.add_groups(book, found)
    report.summary.add_warnings(book, found)
    report.trace.add_trace(book, found, when)
    return openpyxl.load_workbook(io.BytesIO(book.to_bytes()))


@pytest.mark.parametrize("made, state", [(opened, "hidden"), (written_part_by_part, "visible")])
def test_the_released_tables_stay_where_scripts_read_them(made, state):
    book = made(judged(HEADER + "A,Seal,2025-01-01,900,,,12,0\nB,Seal,2025-02-01,900,,,12,0"))
    first = {}
    for (name, row), text in RELEASED_HEADERS.items():
        headers, cells, *_ = list(book[name].values)[row - 1 :]
        assert ",".join(headers).startswith(text) and book[name].sheet_state == state
        first[name] = dict(zip(headers, cells))
    assert first["Lots"]["Upper bound"] == 1 and first["Lots"]["Release"] == "NOT READY"
    assert (first["Groups"]["Lots"], first["Groups"]["Tested"]) == ("A, B", 24)
    assert first["Comparisons"]["Group"] == 1
    assert first["Trend figures"]["Date"] == datetime.datetime(2025, 1, 1)


def test_five_lots_with_three_tests_print_on_two_pages(calc):
    path = Path("report.xlsx")
    path.write_bytes(report.build(five_lots()))
    printed = calc.open(path).save(Path("report.pdf").absolute())
    text = subprocess.run(["pdftotext", printed, "-"], capture_output=True, text=True).stdout
    assert text.count("\f") == 2 and "5 lots: 2 READY, 1 REVIEW, 2 NOT READY." in text
    assert "Method: Run; From:" in " ".join(text.split()) and "other ways of the advice" in text
    for words in ("Slow to light", "Burst: at least 550 bar", "Timing: 2 to 4 ms", "5 lots in all"):
        assert words in " ".join(text.split())


def test_a_product_is_text_in_every_part_of_the_file():
    found = five_lots("Seal!B2")
    for result in found.lots:
        result.tests[1].lot.test = "Bu\x01rst<r>"
    with zipfile.ZipFile(io.BytesIO(report.build(found))) as parts:
        trees = {name: ElementTree.fromstring(parts.read(name)) for name in parts.namelist()}
    titles = [tree.find(".//{*}title") for name, tree in trees.items() if "charts/" in name]
    assert len(titles) == 2 and all(title.find(".//{*}f") is None for title in titles)
    assert all("".join(title.itertext()).startswith("Seal!") for title in titles)


def test_a_scatter_charts_x_values_are_numbers_even_beside_a_blank():
    page = Page(Book("Chart"), "Chart", [9] * 8)
    part = page.table([Column("X"), Column("Y")], [[1, 5], [None, None], [3, 6]])
    page.chart(Chart("scatter", "Y", Axis(), Axis(), [Series("Y", part["X"], part["Y"])]))
    with zipfile.ZipFile(io.BytesIO(page.book.to_bytes())) as parts:
        chart = ElementTree.fromstring(parts.read("xl/charts/chart1.xml"))
    assert [x.text for x in chart.findall(".//{*}xVal/{*}numRef//{*}v")] == ["1", "3"]


def test_a_very_high_bound_is_not_rounded_up_to_all():
    values = "\n".join(f"A,Measured,0,{100 + z}" for z in (-1.5, -0.7, -0.2, 0, 0.3, 0.8, 1.4))
    summary = lines(opened(judged(f"Lot,Method,Lower limit,Value\n{values}"))["Summary"])
    assert next(row for row in summary if row[0] == "A")[3] == 0.999999


def test_a_long_list_gets_a_sheet_with_every_line_and_its_text_as_it_is():
    names = ["=1+1", "<r>x</r>", "R&D", "_x0041_", *(f"L{n}" for n in range(60))]
    found = judged(HEADER + "\n".join(f"{name},,,900,,,{n + 1},0" for n, name in enumerate(names)))
    Path("report.xlsx").write_bytes(report.build(found))
    book = python_calamine.load_workbook("report.xlsx")
    assert {"By lot", "By test"} < set(book.sheet_names)
    assert [row[0] for row in book.get_sheet_by_name("Lots").to_python()[2:]] == names
    _, count, _, *rows = book.get_sheet_by_name("By lot").to_python()
    assert count[0].startswith("64 lines in all") and [row[0] for row in rows] == names
    assert rows[-1][:3] == ["L59", "READY", "ACCEPT"] and rows[-1][5] == 836
    assert "most urgent 10 of 64 lines" in str(lines(opened(found)["Summary"]))


def test_a_long_lists_rows_are_tall_enough_for_all_their_text():
    long = " ".join(f"word{n}" for n in range(900))
    book, rows = Book("List"), [["A", "short"], ["B", "some words " * 10], ["C", long]]
    add_sheet(book, List("List", "List", {"Lot": (look.WORDS, 9), "What": (look.WORDS, 40)}, rows))
    sheet = openpyxl.load_workbook(io.BytesIO(book.to_bytes()))["List"]
    heights = [sheet.row_dimensions[row].height for row in range(4, sheet.max_row + 1)]
    assert heights[0] < 20 and heights[1] > 3 * 13 and max(heights) < 409
    assert " ".join(row[1] for row in list(sheet.values)[5:]) == long


def test_a_warning_names_every_one_of_its_lots():
    book = sheets(*(f"Lot number {n},,,900,,,{30 + n % 2},1" for n in range(90)))
    named = [row[0] for row in lines(book["Summary"]) if "Topping up" in str(row[1:2])]
    assert sorted(", ".join(named).split(", ")) == sorted(f"Lot number {n}" for n in range(90))


def test_members_are_not_counted_again_and_the_store_gets_its_lists():
    lots = "Lot,Product,Made,Size,Regrouped into,Seed,Expires\nG,Cap,2026-02-01,,,,\n"
    lots += "a,Cap,2016-01-01,300,G,,\nS,Seal,,500,,owl,2026-03-31\nb,Cap,2016-02-01,300,G,,"
    tests = "Lot,Date,Tested,Failures\na,2026-02-05,12,0\nb,2026-02-05,12,0\nS,2026-02-05,19,0"
    book = opened(assess(text_files(lots, tests), 0.9, 0.9, on=datetime.date(2026, 3, 1)))
    summary = lines(book["Summary"])
    assert summary[2] == ["2 lots: 1 READY, 1 NOT READY."] and "2 members" in summary[3][0]
    assert [row[0] for row in summary if row[1:2] in (["Cap"], ["Seal"])] == [*"GabS", "S"]
    assert any(row[0] == "S" and row[4] == 30 for row in summary)
    drawn = [item for (item,) in call("PICK_ITEMS", 500, 22, "owl")]
    assert [row[-1] for row in lines(book["Pull list"])[3:]] == drawn[19:]


def test_a_lot_with_a_fault_has_its_line():
    files = text_files(
        "Product,Test,Required,Confidence\nCap,Firing,0.9,0.9",
        "Lot,Product,Test,Tested,Failures\nA,Cap,Fring,22,0\nB,Cap,Firing,22,0",
    )
    assert main(["assess", *map(str, files), "--out", "report.xlsx"]) == 2
    book = openpyxl.load_workbook("report.xlsx")
    assert [(row[0], row[15]) for row in book["Lots"].values][2:] == [
        ("A", "NO VERDICT"),
        ("B", "ACCEPT"),
    ]
    summary = lines(book["Summary"])
    first = next(row for row in summary if row[0] == "A")
    assert first[2:4] == ["NOT READY", "NO VERDICT"] and "Fring" in first[4]
    assert summary[2] == ["2 lots: 1 READY, 1 NOT READY."]


def test_a_product_with_failures_has_a_chart_in_order_of_time():
    seals = [f"S{n},Seal,2025-0{n}-01,900,,,200,{n % 2}" for n in range(1, 6)]
    valves = [f"V{n},Valve,2025-0{n}-01,900,,,20,0" for n in range(1, 7)]
    book = sheets("late,Seal,2025-09-01,900,,,20,8", *seals, *valves)
    figures = [(row[2], row[5], row[9]) for row in book["Trend figures"].values][2:]
    assert len(figures) == 12
    assert (figures[0], figures[5]) == (("S1", 0.005, None), ("late", 0.4, "OUTSIDE"))
    assert len(book["Trend"]._charts) == 1
    assert any(row[:4] == ["late", "Seal", 20, 8] for row in lines(book["Summary"]))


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


def test_the_trace_has_what_was_noticed_about_the_files():
    files = text_files("Lot,Required,Confidence,Tested,Failures\nA,0.9,0.9,22,0")
    assert main(["assess", *map(str, files), "--ignore", "Cage", "--out", "report.xlsx"]) == 0
    assert "matches nothing" in str(lines(openpyxl.load_workbook("report.xlsx")["Trace"]))


def test_a_report_is_not_taken_for_a_register():
    path, log = Path("report.xlsx"), "a,Seal,2025-01-01,900,,,30,0\nb,Seal,2025-02-01,900,,,30,0"
    path.write_bytes(report.build(judged(HEADER + log)))
    assert refusal([path]).startswith("report.xlsx is a report that xlrel wrote")
