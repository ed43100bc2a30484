"""Files as people save them: each gives the sample's verdicts, or a refusal that says why."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from tests.support.registers import (
    LOTS,
    SAMPLE,
    TESTS,
    VERDICTS,
    judged,
    refusal,
    text_files,
    verdicts,
    workbook,
)
from xlrel import limits
from xlrel.register.assessment import assess

LOT_TEXT, TEST_TEXT = (path.read_text() for path in SAMPLE)
RUSSIAN = "Партия,Изделие,Дата изготовления,Объём партии,Списано,Надёжность,Доверие"
SAVED = {
    "semicolons and decimal commas": lambda t: t.replace(",", ";").replace("0.", "0,"),
    "tabs": lambda t: t.replace(",", "\t"),
    "a declared separator": lambda t: "sep=|\r\n" + t.replace(",", "|"),
    "old Mac line ends": lambda t: t.replace("\n", "\r"),
    "per cent": lambda t: t.replace("0.95", "95%").replace("0.9", "90 %"),
    "a title and blank rows": lambda t: 'QA register; "2026"\n\n' + t.replace("\n", "\n,,\n"),
    "spaces and capitals": lambda t: t.replace(",", " ,\u00a0").replace("Lot", "LOT"),
    "synonyms": lambda t: (
        t.replace("Lot", "Batch no.")
        .replace("Size", "Qty")
        .replace("Tested", "Sample size")
        .replace("Failures", "Defects")
    ),
    "a bare Qty in the log": lambda t: t.replace("Tested", "Qty"),
    "Russian headers": lambda t: t.replace(LOT_TEXT.splitlines()[0], RUSSIAN),
    "a totals row": lambda t: t + ("Total,,,960,35,,\n" if "Size" in t else ",,75,6\n"),
}


@pytest.mark.parametrize("change", SAVED.values(), ids=SAVED)
def test_text_files(change):
    assert verdicts(assess(text_files(change(LOT_TEXT), change(TEST_TEXT)))) == VERDICTS


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(
            (encoding, "Партія-1")
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251")
        ),
        ("cp1252", "Größe-1"),
    ],
)
def test_encodings(encoding, name):
    paths = text_files(f"Lot,Tested,Failures\r\n{name},5,0\r\n", encoding=encoding)
    assert assess(paths, 0.9, 0.9).lots[0].lot.name == name


def test_lot_names_keep_their_zeros_and_numbers_match_text():
    book = workbook(
        Lots=[["Lot"], ["007"], [7], [12]],
        Tests=[["Lot", "Tested", "Failures"], ["12", 5, 0], [12.0, 1, 0], ["007", 2, 0]],
    )
    found = assess([book], 0.9, 0.9).as_json()["lots"]
    assert [(lot["lot"], lot["tested"]) for lot in found] == [("007", 2), ("7", 0), ("12", 6)]


def test_a_rate_is_not_read_as_a_count_nor_a_worded_total_as_a_lot():
    found = judged("Lot,Tested,Failures %,Defects\nA,200,1,2\nTotal for March,200,1,2")
    assert [result.lot.evidence.failures for result in found.lots] == [2]
    assert "no column tells how many failed" in refusal(
        text_files("Lot,Tested,Failures %\nA,200,1")
    )


def xls(sheets):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                if cell == "#N/A":
                    sheet.row(down).set_cell_error(across, 0x2A)
                else:
                    sheet.write(down, across, cell)
    book.save("book.xls")
    return Path("book.xls")


def ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for title, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=title))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row:
                if cell.startswith("="):
                    line.addElement(table.TableCell(formula=f"of:{cell}"))
                else:
                    line.addElement(written := table.TableCell(valuetype="string"))
                    written.addElement(text.P(text=cell))
    book.save("book.ods")
    return Path("book.ods")


def xlsx(sheets):
    return workbook(**sheets)


def unvalued(sheets):
    """XlsxWriter stores 0 for every formula that it is given no result for."""
    with xlsxwriter.Workbook("book.xlsx") as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for down, row in enumerate(rows):
                sheet.write_row(down, 0, row)
    return Path("book.xlsx")


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_workbook_formats(write):
    path = write({"Notes": [["Nothing here"]], "Batches 2025": LOTS, "Log": TESTS})
    assert verdicts(assess([path])) == VERDICTS


@pytest.mark.parametrize(
    ("write", "cell", "words"),
    [
        (xlsx, "#N/A", "an error value"),
        (xls, "#N/A", "an error value"),
        *((write, "=1+1", "a formula with no stored value") for write in (xlsx, ods, unvalued)),
    ],
)
def test_a_broken_cell_is_not_taken_for_a_blank(write, cell, words):
    path = write({"Lots": [["Lot", "Size", "Used"], ["A", "50", "1"], ["B", "50", cell]]})
    assert f"sheet Lots, cell C3: Used is {words}" in refusal([path])


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_files_that_a_real_spreadsheet_saved(calc, tmp_path, suffix):
    calc.open(workbook(Lots=LOTS, Tests=TESTS))
    calc.write("Lots!C2", [["=DATE(2025;1;14)", "=100+20"], ["=DATE(2025;3;18)", 80, '=""']])
    found = assess([calc.save(tmp_path / f"saved{suffix}")])
    assert verdicts(found) == VERDICTS and len(found.groups[0].names) == 3
    calc["Lots!E6"] = "=1/0"
    assert "cell E6: Used is an error value" in refusal([calc.save(tmp_path / f"error{suffix}")])


def test_a_lot_merged_down_its_rows_counts_for_each():
    path = workbook(Tests=[["Lot", "Result"], ["A", "Pass"], [None, "Fail"], ["B", "Pass"]])
    book = openpyxl.load_workbook(path)
    book["Tests"].merge_cells("A2:A3")
    book.save(path)
    assert assess([path], 0.9, 0.9).lots[0].lot.evidence.failures == 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"PK\x03\x04 cut off", "damaged"),
        (b"\x00\x01\x02" * 100, "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"Name,Colour\nA,red\n", "no header row with a Lot column"),
        (b'Lot,Size\n"A,5\nB,6\n', "row 2: a quotation mark"),
        (b"Lot,Required,Size\nA,0,9,50\n", "more cells than the header"),
        ("Lot\nПартия\n".encode() + b"A\xff\n", "row 3 holds a character"),
    ],
)
def test_files_that_cannot_be_read(content, words):
    Path("book.xlsx").write_bytes(content)
    assert words in refusal([Path("book.xlsx")])


def test_a_missing_file_and_a_file_given_twice_are_both_reported():
    said = refusal([*SAMPLE, SAMPLE[1], Path("gone.csv")])
    assert "would count twice" in said and "gone.csv does not exist" in said


def test_an_over_compressed_file_is_refused():
    path = workbook(Lots=LOTS)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2**25))
    assert "200 times its size" in refusal([path])


def test_an_oversized_file_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    assert "larger than the limit" in refusal(SAMPLE)


def test_a_stray_far_cell_is_refused_before_it_fills_the_memory():
    book = openpyxl.load_workbook(path := workbook(Lots=LOTS))
    book["Lots"]["XFD1048576"] = 1
    book.save(path)
    assert "Delete stray cells" in refusal([path])
