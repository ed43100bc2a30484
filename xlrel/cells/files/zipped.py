"""The zipped formats: .xlsx, .xlsm and .ods.

Calamine reads the values. It shows error cells and formulas without a result as blanks, and it
allocates a sheet's whole rectangle at once, so `survey` looks at the XML first.
"""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from xlrel import limits
from xlrel.cells.files import survey
from xlrel.cells.files.refusals import check_extent, damaged, locked
from xlrel.cells.tables import Grid
from xlrel.errors import FileError, InputError

SIGNATURE = b"PK"


@contextmanager
def opened(name: str, data: bytes) -> Iterator[zipfile.ZipFile]:
    """The archive, within the size limits. Whatever breaks inside is reported as damage."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_sizes(name, archive, len(data))
            yield archive
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise damaged(name) from error


def _check_sizes(name: str, archive: zipfile.ZipFile, packed: int) -> None:
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > min(limits.UNPACKED_BYTES, max(2**24, packed * limits.COMPRESSION_RATIO)):
        raise FileError(
            f"{name} would unpack to {unpacked // 2**20:,} MB, beyond the limit of "
            f"{limits.UNPACKED_BYTES // 2**20} MB or {limits.COMPRESSION_RATIO} times its size. "
            "Copy the tables into a new workbook."
        )
    if any(part.flag_bits & 1 for part in archive.infolist()):
        raise locked(name)
    if archive.testzip() is not None:  # also catches a part that is larger than it claims
        raise damaged(name)


def grids(name: str, data: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook

    with opened(name, data) as archive:
        parts = archive.namelist()
        if "xl/workbook.bin" in parts:
            raise FileError(f"{name} is a binary workbook (.xlsb). Save a copy as .xlsx.")
        if "content.xml" in parts and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise locked(name)
        if "encrypted-package" in parts:
            raise locked(name)
        surveys = survey.ods(archive) if "content.xml" in parts else survey.xlsx(archive)
        cells = 0
        for title, found in surveys.items():
            check_extent(f"{name}, sheet {title}", found.rows, found.columns, cells)
            cells += found.rows * found.columns
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = []
        for title, found in surveys.items():
            sheet = book.get_sheet_by_name(title)
            rows = found.restore(sheet.to_python(skip_empty_area=False))
            merged = [(a[0], b[0], a[1]) for a, b in sheet.merged_cell_ranges or ()]
            sheets.append(Grid.of_sheet(name, title, rows, merged + found.merged))
    return sheets
