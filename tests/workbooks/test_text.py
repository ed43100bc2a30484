"""Users' text stays text, wherever in a workbook it goes."""

import io
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.support import contents
from xlrel.workbooks.kit import _text
from xlrel.workbooks.kit.book import Book, Sheet
from xlrel.workbooks.kit.calculating import Calculated

KEPT = ["=1+1", "{=1+1}", "<r>x</r>", "<r>a & <b></r>", "http://a.example", "Seal!B2", "a\nb"]
SPOILING = ["a\x01b", "a\ud800b", "a\uffffb", "<r>\x02</r>", "x" * 40_000, "😀" * 20_000]


def written(text):
    book = Book(text)
    sheet = Sheet(book, "One", [10])
    book.put(("One", 0, 0), text, None)
    sheet.put(1, 0, text, {"bold": True}, span=2)
    sheet.put(2, 0, Calculated("=$A$1"), {})
    sheet.worksheet.set_header(_text.for_margin(text))
    chart = book.workbook.add_chart({"type": "line"})
    chart.add_series({"values": "=One!$B$5:$B$6", "name": _text.for_chart(text)})
    chart.set_title({"name": _text.for_chart(text)})
    sheet.worksheet.insert_chart(5, 0, chart)
    return book.to_bytes()


@pytest.mark.parametrize("text", KEPT)
def test_text_comes_back_as_it_was(text):
    data = written(text)
    sheet = openpyxl.load_workbook(io.BytesIO(data), data_only=True)["One"]
    assert [cell.value for cell in sheet["A"]] == [text] * 3
    assert contents.parts(data)["xl/charts/chart1.xml"].count(b"<c:f>") == 1


@pytest.mark.parametrize("text", SPOILING, ids=range(len(SPOILING)))
def test_no_text_spoils_the_file(text):
    data = written(text)
    for part in contents.parts(data).values():
        ElementTree.fromstring(part)
    kept = openpyxl.load_workbook(io.BytesIO(data))["One"]["A1"].value
    assert len(kept.encode("utf-16-le")) <= 2 * _text.LONGEST
    assert kept.endswith("…") == (len(text) > 100)
