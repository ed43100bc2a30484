"""What business systems export as .xls, and workbooks with the slips of their exporters."""

import datetime
import struct
import zipfile
from email.message import EmailMessage
from pathlib import Path

import pytest

from tests.support.registers import LOTS, TESTS, VERDICTS, verdicts, workbook
from xlrel import limits
from xlrel.cells import files
from xlrel.cells.values import UNSAVED
from xlrel.errors import FileError
from xlrel.register.assessment import assess


def saved(content, encoding="utf-8", name="export.xls"):
    Path(name).write_bytes(content.encode(encoding) if isinstance(content, str) else content)
    return Path(name)


def grid(content, encoding="utf-8"):
    (only,) = files.read(saved(content, encoding)).grids
    return only


def table(rows):
    lines = ("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table>{''.join(lines)}</table>"


def spreadsheet(body, styles=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n'
        f'<Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>{styles}</Styles>{body}</Workbook>'
    )


def worksheet(name, rows):
    return f'<Worksheet ss:Name="{name}"><Table>{rows}</Table></Worksheet>'


def text_rows(rows):
    cell = '<Cell><Data ss:Type="String">{}</Data></Cell>'
    return "".join(f"<Row>{''.join(map(cell.format, row))}</Row>" for row in rows)


def single_file(**pages):
    message = EmailMessage()
    message["MIME-Version"] = "1.0"
    for name, page in pages.items():
        location = [f"Content-Location: file:///C:/book_files/{name}.htm"]
        message.add_related(page, subtype="html", cte="quoted-printable", headers=location)
    return message.as_string()


EXPORTS = {
    "a page": f"<html><body><h1>QA, 2026</h1>{table(LOTS)}<br>{table(TESTS)}</body></html>",
    "bare tables": table(LOTS) + table(TESTS),
    "a bare title first": "Lots of 2026<br>\n" + table(LOTS) + table(TESTS),
    "no closing tags": (table(LOTS) + table(TESTS)).replace("</td>", "").replace("</tr>", ""),
    "tables in a layout": table([[table(LOTS)], [table(TESTS)]]),
    "a log in pages": table(LOTS) + table(TESTS[:3]) + table(TESTS[:1] + TESTS[3:]),
    "a header apart from its rows": table(LOTS) + table(TESTS[:1]) + table(TESTS[1:]),
    "a single file": single_file(one=table(LOTS), two=table(TESTS), tabstrip=table([["Lot"]])),
    "a single file with spaces at its line ends": single_file(
        one=table(LOTS), two=table(TESTS)
    ).replace("\n", " \n"),
    "XML": spreadsheet(worksheet("Lots", text_rows(LOTS)) + worksheet("Tests", text_rows(TESTS))),
}


@pytest.mark.parametrize("content", EXPORTS.values(), ids=EXPORTS)
def test_exports_give_the_verdicts_of_the_clean_file(content):
    assert verdicts(assess([saved(content)])) == VERDICTS


@pytest.mark.parametrize("kind", ["a page", "a single file", "XML"])
def test_an_export_that_breaks_off_is_refused(kind):
    content = EXPORTS[kind]
    with pytest.raises(FileError, match=r"breaks off|damaged"):
        files.read(saved(content[: content.rindex("B-008")]))


@pytest.mark.parametrize(
    ("head", "encoding"),
    [
        ("", "utf-8"),
        ("", "utf-16"),
        ("", "cp1250"),
        ('<meta http-equiv=Content-Type content="text/html; charset=windows-1250">', "cp1250"),
        ('<meta charset="utf-8">', "cp1250"),
        ('<meta charset="windows-1252">', "utf-8"),
        ('<?xml version="1.0" encoding="utf-8"?>', "utf-8"),
    ],
)
def test_a_page_in_any_encoding(head, encoding):
    assert grid(head + table([["Lot"], ["Łódź&nbsp;&amp; 1"]]), encoding).rows[1] == ["Łódź & 1"]


def test_spans_become_merged_cells():
    found = grid(
        "<table><tr><th rowspan=2>Lot<th colspan='2'>Qty<tr><th>Tested<th>Fail<br>count"
        "<tr><td>A<td>5<td>0</table>"
    )
    assert found.rows == [["Lot", "Qty", ""], ["", "Tested", "Fail count"], ["A", "5", "0"]]
    assert (found.merged, found.merged_across) == ([(0, 1, 0)], [(0, 1, 2)])


def test_struck_text_in_a_page():
    found = grid(
        "<style>td {color: red} .void {text-decoration: line-through}</style><table>"
        "<tr><td>A<td><s>5</s> 4<tr class='odd void'><td>B<td>"
        "<tr><td style='text-decoration:line-through'>C<td>6<script>7</script></table>"
    )
    assert found.struck == {(0, 1), (1, 0), (2, 0)} and found.rows[2] == ["C", "6"]


def test_a_page_gives_the_full_value_behind_a_rounded_one():
    found = grid('<table><tr><td x:num="7">007<td x:num="0.954">95%<td sdval="1">1.2.25</table>')
    assert found.rows == [[7, 0.954, "1.2.25"]] and dict(found.shown) == {(0, 0): "007"}


def test_the_cells_of_xml_spreadsheet_2003():
    styles = (
        '<Style ss:ID="a"><NumberFormat ss:Format="000"/></Style>'
        '<Style ss:ID="b" ss:Parent="a"><Font ss:StrikeThrough="1"/></Style>'
    )
    rows = (
        '<Row ss:Index="2"><Cell ss:MergeAcross="1" ss:StyleID="b"><Data ss:Type="Number">7</Data>'
        "<Comment><Data>seen</Data></Comment></Cell>"
        '<Cell><Data ss:Type="DateTime">2026-01-05T00:00:00.000</Data></Cell></Row>'
        '<Row><Cell ss:Formula="=1+1"/><Cell ss:Index="3" ss:MergeDown="1">'
        '<Data ss:Type="String">R&D</Data></Cell></Row>'
    )
    found = grid(spreadsheet(worksheet("Log", rows), styles))
    assert found.rows[1:] == [[7, "", datetime.datetime(2026, 1, 5)], [UNSAVED, "", "R&D"]]
    assert (found.merged, found.merged_across) == ([(2, 3, 2)], [(1, 0, 1)])
    assert (found.sheet, found.struck, dict(found.shown)) == ("Log", {(1, 0)}, {(1, 0): "007"})


def test_entities_are_not_expanded():
    declared = '<!DOCTYPE Workbook [<!ENTITY a "lot">]>\n<Workbook '
    content = spreadsheet(worksheet("Log", text_rows([["&a;"]]))).replace("<Workbook ", declared)
    with pytest.raises(FileError, match="damaged"):
        files.read(saved(content))


def packed(parts, name="odd.xlsx"):
    with zipfile.ZipFile(name, "w") as archive:
        for part, content in parts.items():
            archive.writestr(part, content)
    return Path(name)


SLIPS = {
    "backslashes": lambda name, xml: (name.replace("/", "\\"), xml),
    "capitals": lambda name, xml: (name.replace("sheet1", "Sheet1"), xml),
    "no xl folder": lambda name, xml: (name.removeprefix("xl/"), xml.replace(b"xl/", b"")),
    "a blank first line": lambda name, xml: (name, b'\r\n<?xml version="1.0"?>' + xml),
    "a control character": lambda name, xml: (name, xml.replace(b"Note", b"Note\x0b")),
}


@pytest.mark.parametrize("slip", SLIPS.values(), ids=SLIPS)
def test_an_odd_workbook_is_read_with_its_error_cells(slip):
    with zipfile.ZipFile(workbook(Log=[["Lot", "Note"], ["A", "#N/A"]])) as archive:
        parts = dict(slip(name, archive.read(name)) for name in archive.namelist())
    assert files.read(packed(parts)).grids[0].rows[1] == ["A", "#N/A"]


def test_a_zip_whose_two_headers_give_different_times():
    data = bytearray(workbook(Lots=LOTS, Tests=TESTS).read_bytes())
    for part in zipfile.ZipFile("book.xlsx").infolist():
        data[part.header_offset + 10] ^= 1
    assert verdicts(assess([saved(bytes(data))])) == VERDICTS


def test_a_binary_workbook():
    def record(kind, content=b""):
        number = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
        return bytes([*number, len(content)]) + content

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def link(kind, target):
        kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        return (
            f'<Relationships><Relationship Id="r" Type="{kinds}/{kind}" Target="{target}"/>'
            "</Relationships>"
        )

    cells = (
        record(0, bytes(11) + b"\x10" + bytes(5)),  # a hidden row
        record(6, struct.pack("<2I", 0, 1) + text("A")),
        record(5, struct.pack("<2Id", 1, 0, 22)),
        record(3, struct.pack("<2IB", 2, 0, 7)),
    )
    sheet = record(148, struct.pack("<4I", 0, 0, 0, 2)) + record(145) + b"".join(cells)
    parts = {
        "_rels/.rels": link("officeDocument", "xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": link("worksheet", "worksheets/sheet1.bin"),
        "xl/workbook.bin": record(156, bytes(8) + text("r") + text("Log"))
        + record(144)
        + record(132),
        "xl/worksheets/sheet1.bin": sheet + record(146),
        "xl/worksheets/_rels/sheet1.bin.rels": link("comments", "../comments1.bin"),
        "xl/comments1.bin": record(635, struct.pack("<5I", 0, 0, 0, 1, 1))
        + record(637, b"\0" + text("Slow")),
        "xl/styles.bin": record(45, bytes(12))
        + record(45, struct.pack("<I", 1) + b"\5\0\0\0\x7f\0\0\0")
        + record(617, struct.pack("<I", 2))
        + b"".join(record(47, struct.pack("<4H", 0, 0, 0, fill) + bytes(8)) for fill in (0, 1)),
    }
    [log] = files.read(packed(parts, "log.xlsb")).grids
    assert log.rows == [["A", 22, "#DIV/0!"]]
    assert (log.hidden_rows, log.comments) == ({0}, {(0, 1): "Slow"})
    assert log.colours[0][0].words == "red fill"


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: saved(b"%PDF-1.7 \0\1"), "is a PDF document"),
        (lambda: packed({"word/document.xml": "<w/>"}), "is a Word document"),
        (lambda: packed({"lots.csv": "Lot"}), "Unpack it"),
        (lambda: saved(b"\x05Maria\0", name="~$book.xlsx"), "mark on an open workbook"),
        (lambda: saved("<html><body>Please sign in</body></html>"), "web page with no table"),
        (lambda: saved("<html><x:WorksheetSource HRef='a/b.htm'/></html>"), "in a folder"),
        (lambda: saved("<?xml version='1.0'?><lots/>"), "XML of a kind other"),
        (lambda: saved("Lot\n" + "x" * 200_000), "a cell is longer"),
        (lambda: Path(), "is a folder"),
    ],
)
def test_a_refusal_names_the_true_cause(make, words):
    with pytest.raises(FileError, match=words):
        files.read(make())


def test_a_text_file_may_start_like_another_format():
    assert grid("PK,Lot\n1,A\n").rows == [["PK", "Lot"], ["1", "A"]]
    assert grid("<draft>,Lot\n1,A\n").rows == [["<draft>", "Lot"], ["1", "A"]]


@pytest.mark.parametrize("limit", ["FILE_VALUES", "FILE_CELLS"])
@pytest.mark.parametrize("kind", ["a page", "XML", "text", "xlsx"])
def test_every_format_keeps_to_the_limits(kind, limit, monkeypatch):
    content = EXPORTS.get(kind) or "\n".join(map(",".join, LOTS))
    path = workbook(Lots=LOTS) if kind == "xlsx" else saved(content)
    monkeypatch.setattr(limits, limit, 20)
    with pytest.raises(FileError, match="the limit of"):
        files.read(path)


def test_want_of_memory_is_not_called_damage(monkeypatch):
    def exhaust(*_):
        raise MemoryError

    monkeypatch.setattr("xlrel.cells.files.survey.xlsx", exhaust)
    with pytest.raises(FileError, match="not enough free memory"):
        files.read(workbook(Lots=LOTS))
