"""A file on disk to grids of cells. The content decides the format, not the name."""

import hashlib
import os
import re
from dataclasses import dataclass
from pathlib import Path

from xlrel import limits
from xlrel.cells.files import binary, decoding, text, web_pages, xml_2003, zipped
from xlrel.cells.files.refusals import cause_of, damaged, other_kind
from xlrel.cells.tables import Grid
from xlrel.errors import FileError

_OTHER_KINDS = {
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a text document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a packed file (gzip)",
    b"7z\xbc\xaf": "a packed file (7-Zip)",
    b"Rar!\x1a": "a packed file (RAR)",
    b"L\0\0\0\x01\x14\x02\0": "a shortcut to a file",
}


@dataclass(frozen=True)
class Source:
    """A file as it was read. `sha256` is of the very bytes that the grids came from."""

    name: str
    sha256: str
    grids: list[Grid]
    notices: list[str]


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size or limits.FILE_BYTES  # a pipe has none
            data = file.read(min(size, limits.FILE_BYTES) + 1)
    except FileNotFoundError:
        raise FileError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise _unreadable(path, error) from None
    if len(data) > limits.FILE_BYTES:
        raise FileError(
            f"{path.name} is larger than the limit of {limits.FILE_BYTES // 2**20} MB. "
            "Split it into smaller files."
        )
    if not data:
        raise FileError(f"{path.name} is empty. Save it again.")
    return data


def _unreadable(path: Path, error: OSError) -> FileError:
    if os.path.isdir(path):
        return FileError(f"{path} is a folder. Name the files in it.")
    if isinstance(error, PermissionError):
        return FileError(
            f"{path} is held by another program, or you may not read it. "
            "Close it there, or ask for a copy."
        )
    return FileError(f"{path} cannot be read ({error.strerror}). Check the name and the drive.")


def read(path: Path, encoding: str | None = None) -> Source:
    """`encoding` is for text that has no byte-order mark. Workbooks state their own."""
    codec = decoding.codec(encoding) if encoding else None
    if encoding and not codec:
        raise FileError(
            f'--encoding is "{encoding}", which is not known. '
            "Use a name such as UTF-8, Windows-1250, Windows-1251, Windows-1252 or GBK."
        )
    notices: list[str] = []
    try:
        data = read_bytes(path)
        grids = _grids(path.name, data, notices, codec)
    except MemoryError as error:
        raise cause_of(path.name, error.with_traceback(None)) from None
    if not grids:
        raise FileError(f"{path.name} has no sheet with cells. Name the register itself.")
    return Source(path.name, hashlib.sha256(data).hexdigest(), grids, notices)


def _grids(name: str, data: bytes, notices: list[str], encoding: str | None) -> list[Grid]:
    if data.startswith(zipped.SIGNATURE) and data[2:3] < b"\t":  # a header may start with PK too
        return zipped.grids(name, data)
    if data.startswith((binary.SIGNATURE, *binary.BARE_SIGNATURES)):
        return binary.grids(name, data, notices)
    if name.startswith("~$") and len(data) < 1000:
        raise FileError(f"{name} is only Excel's mark on an open workbook. Name that workbook.")
    for signature, kind in _OTHER_KINDS.items():
        if data.startswith(signature):
            raise other_kind(name, kind)
    head = data[: 2**16].decode(decoding.marked(data) or "latin-1", "replace").lstrip("\ufeff")
    if re.match(r"\s*<[?!a-zA-Z]", head):
        if xml_2003.OPENING.search(head):
            return xml_2003.grids(name, data, notices, encoding)
        if web_pages.OPENING.search(head):
            return web_pages.grids(name, data, notices, encoding)
        if head.lstrip().startswith("<?xml"):
            raise other_kind(name, "XML of a kind other than XML Spreadsheet 2003")
    if web_pages.SINGLE_FILE.match(head):
        return web_pages.single_file_grids(name, data, notices, encoding)
    if web_pages.AFTER_TITLE.match(head):
        return web_pages.grids(name, data, notices, encoding)
    if name.lower().endswith((".xlsx", ".xlsm", ".xlsb", ".ods")) and b"\0" in data[:4096]:
        raise damaged(name)
    return [text.grid(name, data, notices, encoding)]
