"""The .xls format of Excel 97 to 2003, read with xlrd because it keeps error cells."""

import io
from typing import Any

from xlrel.cells.files.refusals import check_extent, damaged, locked
from xlrel.cells.tables import Grid
from xlrel.cells.values import Cell
from xlrel.errors import FileError

SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_locked(data: bytes) -> bool:
    """A password turns an .xlsx into a container of this older kind."""
    return data.startswith(SIGNATURE) and "EncryptedPackage".encode("utf-16-le") in data


def grids(name: str, data: bytes) -> list[Grid]:
    import xlrd

    if is_locked(data):
        raise locked(name)

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_000_000:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    found, cells = [], 0
    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), on_demand=True, formatting_info=True
        )
        for index in range(book.nsheets):
            sheet = book.sheet_by_index(index)
            check_extent(f"{name}, sheet {sheet.name}", sheet.nrows, sheet.ncols, cells)
            cells += sheet.nrows * sheet.ncols
            rows = [[value(cell) for cell in row] for row in sheet.get_rows()]
            merged = [(top, end - 1, left) for top, end, left, _ in sheet.merged_cells]
            found.append(Grid.of_sheet(name, sheet.name, rows, merged))
    except FileError:
        raise
    except Exception as error:  # a damaged file can break the parser in any way
        raise (locked if "encrypted" in str(error) else damaged)(name) from None
    return found
