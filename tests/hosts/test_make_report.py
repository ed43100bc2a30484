"""The buttons' shapes in an .xlsm, and the drop shortcuts' commands."""

import io
import shutil
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from lxml import etree
from pyopenvba.apps.excel import ExcelApplication

from tests.support.contents import parts
from tests.support.registers import DATA
from xlrel.cli import main
from xlrel.commands import reporting
from xlrel.hosts.excel import package, vba
from xlrel.workbooks import catalogue

FORMAT_1 = DATA / "register-format-1.xlsx"


def attached(data):
    return package.attach("book.xlsx", data)[0]


def buttons(data, sheet):
    """As read by pyOpenVBA, which had no part in writing them."""
    Path("read.xlsm").write_bytes(data)
    shapes = ExcelApplication.open("read.xlsm", with_vba=False).sheet(sheet).shapes()
    return [(shape.text, shape.macro.rpartition("!")[2]) for shape in shapes if shape.macro]


def own_book(place, chart=False):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet("It's mine")
        sheet.add_table("A5:B8")
        sheet.write_comment("A1", "a note")
        if chart:
            bars = book.add_chart({"type": "bar"})
            bars.add_series({"values": [sheet.name, 5, 0, 7, 0]})
            sheet.insert_chart("F1", bars)
        book.define_name("Make_report", f"={place}")
    return data.getvalue()


@pytest.mark.parametrize("file", [catalogue.folder() / "lot-register.xlsx", FORMAT_1])
def test_a_register_gets_one_button_however_often_it_is_attached(file):
    twice = attached(attached(file.read_bytes()))
    assert buttons(twice, "Start here").count(("Make report", vba.BUTTON_MACRO)) == 1


def test_the_register_has_a_button_for_each_job():
    made = attached(catalogue.packaged("lot-register", False))
    found = dict([*buttons(made, "Start here"), *buttons(made, "Certificate")])
    assert found.keys() == {"Make report", "Import", "Certificate"}
    assert all(f"Public Sub {macro}()" in vba.module_source() for macro in found.values())


@pytest.mark.parametrize("chart", [False, True])
def test_the_button_covers_the_named_cells_and_joins_what_is_there(chart):
    made = attached(own_book("'It''s mine'!$B$2:$C$3", chart))
    sheet = etree.fromstring(parts(made)["xl/worksheets/sheet1.xml"])
    order = [etree.QName(element).localname for element in sheet]
    assert order[-3:] == ["drawing", "legacyDrawing", "tableParts"]
    drawing = etree.fromstring(parts(made)["xl/drawings/drawing1.xml"])
    assert [cell.text for cell in drawing[-1].iter("{*}col", "{*}row")] == ["1", "1", "3", "3"]
    assert len({shape.get("id") for shape in drawing.iter("{*}cNvPr")}) == len(drawing) == 1 + chart
    assert openpyxl.load_workbook(io.BytesIO(made)).active["A1"].comment.text == "a note"


def test_other_workbooks_get_no_button():
    for data in (catalogue.packaged("planner", False), own_book("#REF!")):
        assert not any(b"Make report" in part for part in parts(attached(data)).values())


@pytest.fixture
def register(tmp_path):
    (folder := tmp_path / "лоты; $(x)").mkdir()
    return Path(shutil.copy(FORMAT_1, folder / '-R&D "1" 100%.xlsx'))


def test_the_command_writes_beside_the_register_and_opens_the_report(register, monkeypatch):
    opened = []
    monkeypatch.setattr(reporting, "_open", opened.append)
    assert main(["report", str(register)]) == 0
    assert opened[0] == register.with_stem(f"{register.stem}-report") and opened[0].exists()


def test_the_command_without_a_file_says_what_to_do(capsys):
    assert main(["report"]) == 2
    assert "Drag a saved register" in capsys.readouterr().err
