"""Struck-through cells, merged cells and number formats, in every workbook format."""

from pathlib import Path

import pytest
import xlsxwriter

from xlrel.cells import files

# Number, format, and how a spreadsheet shows it where that makes a name
NAMES = [
    (7, "000", "007"),
    (1234, "000", None),
    (12.1, "0.00", "12.10"),
    (12.1, "0.0", None),
    (12.15, "0.0", None),
    (5, '"L-"00', "L-05"),
    (5, '"Lot "General', "Lot 5"),
    (250012, "00\\-0000", "25-0012"),
    (7, "[Blue]000;[Red]0", "007"),
    (1234, "#,##0", None),
    (0.95, "0.00%", None),
]


def styled(with_formula=False, with_rich_text=False):
    with xlsxwriter.Workbook("styled.xlsx") as book:
        sheet, struck = book.add_worksheet("Log"), book.add_format({"font_strikeout": True})
        sheet.merge_range("A1:C1", "Title")
        sheet.merge_range("C3:C4", "Tall")
        sheet.write_row("A2", ["A", 5, None], struck)
        for row, (number, code, _) in enumerate(NAMES, 2):
            sheet.write(row, 0, number, book.add_format({"num_format": code}))
        if with_formula:
            sheet.write_formula("B3", "=1+1", None, 2)
        if with_rich_text:
            sheet.write_rich_string("B4", struck, "5", " 4")
    return Path("styled.xlsx")


def check(path, also_struck=()):
    (grid,) = files.read(path).grids
    assert grid.struck == {(1, 0), (1, 1), *also_struck}
    assert (grid.merged, grid.merged_across) == ([(2, 3, 2)], [(0, 0, 2)])
    assert [row[0] for row in grid.rows[2:]] == [number for number, _, _ in NAMES]
    assert dict(grid.shown) == {(row, 0): n[2] for row, n in enumerate(NAMES, 2) if n[2]}


@pytest.mark.parametrize("with_formula", [False, True])
def test_xlsx(with_formula):
    check(styled(with_formula))


def test_partly_struck_text():
    check(styled(with_rich_text=True), [(3, 1)])


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_as_a_real_spreadsheet_saves_and_shows_them(calc, tmp_path, suffix):
    calc.open(styled(with_rich_text=True))
    check(calc.save(tmp_path / f"saved{suffix}"), [(3, 1)])
