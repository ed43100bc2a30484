"""The zipped formats: .xlsx, .xlsm, .xlsb and .ods.

Calamine reads the values. It shows error cells and formulas without a result as blanks, and it
allocates a sheet's whole rectangle at once, so `survey` looks at the sheets first.
"""

import io
import mmap
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from xlrel import limits
from xlrel.cells.files import survey
from xlrel.cells.files.refusals import cause_of, check_extent, check_values, locked, other_kind
from xlrel.cells.files.survey.parts import Parts
from xlrel.cells.tables import Grid
from xlrel.errors import FileError, InputError

SIGNATURE = b"PK"

_OTHER_KINDS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "an Apple Numbers or Pages document",
}


@contextmanager
def opened(name: str, data: bytes) -> Iterator[zipfile.ZipFile]:
    """The archive, within the size limits. Whatever breaks inside becomes a plain refusal."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_sizes(name, archive, len(data))
            yield archive
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise cause_of(name, error) from error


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


def _surveys(name: str, archive: zipfile.ZipFile) -> dict[str, survey.Survey]:
    parts = Parts(archive)
    manifest = parts.read("META-INF/manifest.xml") if "META-INF/manifest.xml" in parts else b""
    if "encrypted-package" in parts or b"encryption-data" in manifest:
        raise locked(name)
    for part, kind in _OTHER_KINDS.items():
        if part in parts:
            raise other_kind(name, kind)
    if "content.xml" in parts:
        if "mimetype" in parts and b"spreadsheet" not in parts.read("mimetype"):
            raise other_kind(name, "an OpenDocument text, drawing or presentation")
        return survey.ods(archive)
    main = parts.workbook()
    if main is None and "[Content_Types].xml" not in parts and not manifest:
        raise FileError(f"{name} is a zip archive of other files. Unpack it, and name those.")
    return survey.xlsb(archive) if main and main.endswith(".bin") else survey.xlsx(archive)


def _check_memory(needed: int) -> None:
    """Calamine ends the process when memory runs out, so first ask for about as many bytes."""
    try:
        mmap.mmap(-1, max(needed, 1)).close()
    except OSError:
        raise MemoryError from None


def _repacked(archive: zipfile.ZipFile) -> io.BytesIO:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=zlib.Z_BEST_SPEED) as new:
        for name in dict.fromkeys(archive.namelist()):
            with archive.open(name) as source, new.open(name, "w") as target:
                shutil.copyfileobj(source, target)
    packed.seek(0)
    return packed


def _workbook(archive: zipfile.ZipFile, data: bytes) -> Any:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(data))
    except CalamineError:  # it objects to slips in the zip's headers that spreadsheets pass over
        return CalamineWorkbook.from_filelike(_repacked(archive))


def grids(name: str, data: bytes) -> list[Grid]:
    with opened(name, data) as archive:
        surveys = _surveys(name, archive)
        cells = 0
        for title, found in surveys.items():
            check_extent(f"{name}, sheet {title}", found.rows, found.columns, cells)
            cells += found.rows * found.columns
        filled = sum(found.filled for found in surveys.values())
        check_values(name, filled)
        _check_memory(40 * cells + 150 * filled)
        book = _workbook(archive, data)
        return [_grid(name, book, title, found) for title, found in surveys.items()]


def _grid(name: str, book: Any, title: str, found: survey.Survey) -> Grid:
    sheet = book.get_sheet_by_name(title)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        found.merge(top, left, bottom, right)
    return found.grid(name, title, sheet.to_python(skip_empty_area=False))
