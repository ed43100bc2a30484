"""Colours, comments, hidden rows and the like, from every format that stores them."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Color, Font, PatternFill

from xlrel.cells import files

ROWS = [["Lot", "Result", "Rig"], *([f"A{n}", "Pass", "R1"] for n in range(1, 6))]


def marked(with_formula=False):
    with xlsxwriter.Workbook("marked.xlsx") as book:
        sheet = book.add_worksheet("Log")
        for line, row in enumerate(ROWS):
            sheet.write_row(line, 0, row)
        sheet.write("A2", "A1", book.add_format({"bg_color": "#800080"}))
        sheet.write("B3", "Pass", book.add_format({"font_color": "#FF0000"}))
        sheet.write_blank("D4", None, book.add_format({"bg_color": "#FFFF00"}))
        sheet.write_blank("D5", None, book.add_format({"font_color": "#FF0000"}))
        sheet.write_comment("B5", "Slow to open")
        sheet.set_row(5, None, None, {"hidden": True})
        sheet.set_column("C:C", None, None, {"hidden": True})
        sheet.insert_textbox("F2", "Keep A3 in the cage")
        sheet.set_footer("&LDraft && unsigned&RPage &P of &N")
        sheet.set_header("&CPage &P")
        sheet.set_tab_color("#FF0000")
        red = book.add_format({"bg_color": "#FF0000"})
        rule = {"type": "cell", "criteria": "==", "value": '"Fail"', "format": red}
        sheet.conditional_format("B2:B6", rule)
        if with_formula:
            sheet.write_formula("C2", '="R"&1', None, "R1")
        other = book.add_worksheet("Old")
        other.write("A1", "x")
        other.hide()
    return Path("marked.xlsx")


def colours(grid):
    return {
        (line, at): colour.words for line, row in grid.colours.items() for at, colour in row.items()
    }


def check(path):
    log, old = files.read(path).grids
    assert colours(log) == {(1, 0): "purple fill", (2, 1): "red text", (3, 3): "yellow fill"}
    assert {at: text.strip() for at, text in log.comments.items()} == {(4, 1): "Slow to open"}
    assert (log.hidden_rows, log.hidden_columns) == ({5}, {2})
    assert (log.hidden, old.hidden) == (False, True)
    assert log.unseen == ("conditional colours",)
    assert {"Text box: Keep A3 in the cage", "Tab colour: red"} <= set(log.floating)
    return log


@pytest.mark.parametrize("with_formula", [False, True])
def test_xlsx(with_formula):
    log = check(marked(with_formula))
    assert [text for text in log.floating if "Page" in text] == [
        "Page footer: Draft & unsigned Page of"
    ]
    assert {line: set(row) for line, row in log.formulas.items()} == (
        {1: {2}} if with_formula else {}
    )


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_as_a_real_spreadsheet_saves_them(calc, tmp_path, suffix):
    calc.open(marked(with_formula=True))
    saved = calc.save(tmp_path / f"saved.{suffix}")
    assert set(check(saved).formulas[1]) == {2}


def test_colours_of_the_theme_and_of_the_palette():
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active["A2"].fill = PatternFill("solid", Color(theme=5))
    book.active["A3"].fill = PatternFill("solid", Color(theme=6, tint=0.8))
    book.active["A4"].fill = PatternFill("solid", Color(indexed=13))
    book.active["A5"].fill = PatternFill("solid", Color(theme=0))
    book.active["A6"].font = Font(color=Color(indexed=12))
    book.save("themed.xlsx")
    found = colours(files.read(Path("themed.xlsx")).grids[0])
    assert list(found.values()) == ["red fill", "pale green fill", "yellow fill", "blue text"]


def test_damaged_comments_are_said_to_be_unread():
    with zipfile.ZipFile(marked()) as old, zipfile.ZipFile("cut.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name)[: 150 if "comments" in name else None])
    assert "comments" in files.read(Path("cut.xlsx")).grids[0].unseen


def test_a_web_page():
    Path("page.xls").write_text(
        "<html><style>table.log tr.held td {background: #f00} .gone {display:none}</style>"
        "<table class=log><col><col style='display:none'><tr><th>Lot<th>Result"
        "<tr class=held><td>A1<td>Pass"
        "<tr><td bgcolor=yellow>A2<td><font color='#800080'>Pass</font>"
        "<tr class=gone><td>A3<td title='Slow to open'>Pass"
        "<tr><td>A4<td><comment>Second try</comment>Pass</table></html>"
    )
    [page] = files.read(Path("page.xls")).grids
    red = dict.fromkeys([(1, 0), (1, 1)], "red fill")
    assert colours(page) == {**red, (2, 0): "yellow fill", (2, 1): "purple text"}
    assert page.comments == {(3, 1): "Slow to open", (4, 1): "Second try"}
    assert (page.hidden_rows, page.hidden_columns, page.rows[4]) == ({3}, {1}, ["A4", "Pass"])


def test_xml_spreadsheet_2003():
    def cell(text, more="", inside=""):
        return f'<Cell {more}><Data ss:Type="String">{text}</Data>{inside}</Cell>'

    comment = "<Comment><Data>Slow to open</Data></Comment>"
    Path("old.xls").write_text(
        '<?xml version="1.0"?><Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">'
        '<Styles><Style ss:ID="s1"><Font ss:Color="#0000FF"/><Interior ss:Color="#FF9900"/></Style>'
        '</Styles><Worksheet ss:Name="Log"><Table><Column ss:Index="2" ss:Hidden="1"/>'
        f"<Row>{cell('Lot')}{cell('Result')}</Row>"
        '<Row ss:Hidden="1">' + cell("A1", 'ss:StyleID="s1"') + cell("Pass", "", comment) + "</Row>"
        "</Table><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>"
        "</Worksheet></Workbook>"
    )
    [log] = files.read(Path("old.xls")).grids
    assert colours(log) == {(1, 0): "orange fill with blue text"}
    assert (log.hidden_rows, log.hidden_columns, log.hidden) == ({1}, {1}, True)
    assert log.comments == {(1, 1): "Slow to open"}
