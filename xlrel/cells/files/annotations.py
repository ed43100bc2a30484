"""Comments on cells, and the text of formulas, in full, for a copy that keeps them."""

import hashlib
import io
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from xlrel.cells.files import binary, read_bytes, survey, zipped
from xlrel.cells.files.survey.parts import Parts

Texts = dict[str, dict[tuple[int, int], str]]


@dataclass(frozen=True)
class Annotations:
    """Each by sheet, and then by row and column. `formulas` may hold only those with no value."""

    comments: Texts = field(default_factory=dict)
    formulas: Texts = field(default_factory=dict)


def of_files(paths: Sequence[Path], notices: list[str]) -> dict[str, Annotations]:
    """By each file's SHA-256. They are read from .xlsx, .xlsm, .ods and .xls."""
    found: dict[str, Annotations] = defaultdict(Annotations)
    for path in paths:
        data = read_bytes(path)
        found[hashlib.sha256(data).hexdigest()] = _of_file(path.name, data, notices)
    return found


def _of_file(name: str, data: bytes, notices: list[str]) -> Annotations:
    try:
        if data.startswith(binary.SIGNATURE):
            return _of_xls(data)
        return _of_zip(name, data) if data.startswith(zipped.SIGNATURE + b"\3") else Annotations()
    except Exception:  # these libraries are stricter than the reader of the cells
        notices.append(f"Comments on the cells of {name}, if any, could not be read.")
        return Annotations()


def _of_xls(data: bytes) -> Annotations:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), ignore_workbook_corruption=True
    )
    return Annotations(
        {s.name: {at: note.text for at, note in s.cell_note_map.items()} for s in book.sheets()}
    )


def _of_zip(name: str, data: bytes) -> Annotations:
    with zipped.opened(name, data) as archive:
        if "content.xml" in Parts(archive):
            return Annotations({title: s.comments for title, s in survey.ods(archive).items()})
        has_comments = any("comment" in part.lower() for part in archive.namelist())
        is_xlsb = "xl/workbook.bin" in Parts(archive)
        if not has_comments and (
            is_xlsb or not any(s.broken for s in survey.xlsx(archive).values())
        ):
            return Annotations()
    import openpyxl

    found = Annotations()
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data))
    for sheet in book.worksheets:
        comments = found.comments[sheet.title] = {}
        formulas = found.formulas[sheet.title] = {}
        # The public ways to go through a sheet create every cell of its rectangle.
        for (row, column), cell in sorted(sheet._cells.items()):
            if cell.comment:
                comments[row - 1, column - 1] = cell.comment.text
            if cell.data_type == "f":
                formulas[row - 1, column - 1] = str(getattr(cell.value, "text", cell.value))
    return found
