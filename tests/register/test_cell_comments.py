"""Comments on cells that contradict their row, in each format that can hold them."""

from pathlib import Path

import pytest
import xlsxwriter

from tests.support.registers import counts, refusal
from xlrel.cli import main
from xlrel.register.assessment import assess

ROWS = [["Lot", "Tested", "Failures"], ["A1", 22, 0], ["A2", 22, 2]]
THREADED = (
    "[Threaded comment]\n\n" + "A notice for older versions. " * 9 + "?linkid=870924\n\n"
    "Comment:\n    one leaked"
)


def commented(cell, text):
    with xlsxwriter.Workbook("log.xlsx") as book:
        sheet = book.add_worksheet("Log")
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
        sheet.write_comment(cell, text)
    return Path("log.xlsx")


@pytest.mark.parametrize(
    ("cell", "text", "words"),
    [
        ("C2", "Maria:\n2 failed, but the supplier disputes it", "tells of failures"),
        ("C2", THREADED, '"one leaked"'),
        ("C3", "5 failed in all", "tells of failures"),
        ("A2", "Maria:\nVoid", "not meant to count"),
    ],
)
def test_a_comment_that_contradicts_its_row(cell, text, words):
    said = refusal([commented(cell, text)])
    assert f"cell {cell}: the comment" in said and words in said
    answer = ["--ignore", "cell comments"]
    assert (
        main(["assess", "log.xlsx", "--json", "--reliability=0.9", "--confidence=0.9", *answer])
        == 0
    )


@pytest.mark.parametrize(
    ("cell", "text"), [("C1", "Type 1 if one failed"), ("C3", "2 failed"), ("C2", "None failed")]
)
def test_a_harmless_comment(cell, text):
    assert counts(assess([commented(cell, text)], 0.9, 0.9)) == {"A1": (22, 0), "A2": (22, 2)}


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_as_a_real_spreadsheet_saves_them(calc, tmp_path, suffix):
    calc.open(commented("C2", "2 failed later"))
    assert "cell C2: the comment" in refusal([calc.save(tmp_path / f"saved{suffix}")])


def test_xml_spreadsheet_2003():
    comment = "<Comment><Data><Font>2 failed</Font></Data></Comment>"
    rows = "".join(
        "<Row>"
        + "".join(f"<Cell><Data>{cell}</Data>{comment * (cell == 0)}</Cell>" for cell in row)
        + "</Row>"
        for row in ROWS
    )
    Path("log.xls").write_text(
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
        f"<Worksheet><Table>{rows}</Table></Worksheet></Workbook>"
    )
    assert "cell C2: the comment" in refusal([Path("log.xls")])
