"""Formulas, links, comments' authors, page headers and drawings: what a reading has no use for."""

import hashlib
import io
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from xlrel.cells.files import binary, read_bytes, zipped
from xlrel.cells.files.annotations import Annotations
from xlrel.cells.files.survey.parts import Parts
from xlrel.cells.grids import Grid
from xlrel.workbooks.upgrade._stored import ods, xlsx
from xlrel.workbooks.upgrade._stored.model import VERY_HIDDEN, Link, Stored, StoredSheet, Thing

_UNREAD = Thing("Formulas, links, pictures and page headers, if any")


def of_files(paths: Sequence[Path]) -> dict[str, Annotations]:
    """By each file's SHA-256."""
    found: dict[str, Annotations] = defaultdict(Stored)
    for path in paths:
        data = read_bytes(path)
        try:
            stored = _of_file(path.name, data)
        except Exception:  # this is stricter than the reader of the cells
            stored = Stored(things=[_UNREAD])
        found[hashlib.sha256(data).hexdigest()] = stored
    return found


def of_sheet(annotations: Annotations, grid: Grid) -> StoredSheet:
    sheets = annotations.sheets if isinstance(annotations, Stored) else {}
    return sheets.get(grid.sheet or "") or StoredSheet()


def _of_file(name: str, data: bytes) -> Stored:
    if data.startswith(binary.SIGNATURE):
        return _of_xls(data)
    if not data.startswith(zipped.SIGNATURE + b"\3"):
        is_markup = data[:100].lstrip(b"\xef\xbb\xbf \r\n").startswith((b"<", b"MIME"))
        return Stored(things=[_UNREAD] if is_markup else [])
    with zipped.opened(name, data) as archive:
        parts = Parts(archive)
        return ods.read(parts) if "content.xml" in parts else xlsx.read(parts)


def _of_xls(data: bytes) -> Stored:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), ignore_workbook_corruption=True
    )
    stored = Stored(things=[Thing("Formulas, pictures and macros, if any")])
    for sheet in book.sheets():
        notes = sheet.cell_note_map
        stored.comments[sheet.name] = {at: note.text for at, note in notes.items()}
        found = stored.sheets[sheet.name] = StoredSheet(
            authors={at: note.author for at, note in notes.items()},
            state=("visible", "hidden", VERY_HIDDEN)[sheet.visibility],
        )
        for link in sheet.hyperlink_list:
            path = link.url_or_path or ""
            target = path.decode("cp1252", "replace") if isinstance(path, bytes) else path
            mark = f"#{link.textmark}" if link.textmark else ""
            found.links[link.frowx, link.fcolx] = Link(target + mark, link.quicktip or "")
    return stored
