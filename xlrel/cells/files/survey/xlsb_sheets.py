"""The survey of an .xlsb workbook, whose parts are numbered records in place of XML."""

import struct
import zipfile
from collections.abc import Iterator

from xlrel.cells.files import number_formats
from xlrel.cells.files.survey.findings import PLAIN, Look, Survey
from xlrel.cells.files.survey.parts import Parts
from xlrel.cells.files.survey.xlsx_sheets import NO_CELLS

_ROW, _FONT, _FORMAT, _STYLE, _SHEET, _MERGE, _CELL_STYLES = 0, 43, 44, 47, 156, 176, 617
_FILLED, _ERRORS = range(2, 12), (3, 11)
_STRIKE = 0x08
_ERROR_TEXTS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def _number(data: bytes, at: int) -> tuple[int, int]:
    """A number of seven bits to the byte, and where it ends."""
    number = shift = 0
    while data[at] & 0x80 and shift < 21:
        number |= (data[at] & 0x7F) << shift
        at, shift = at + 1, shift + 7
    return number | data[at] << shift, at + 1


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _number(data, at)
        size, at = _number(data, at)
        yield kind, data[at : at + size]
        at += size


def _text(record: bytes, at: int) -> tuple[str, int]:
    length = max(0, struct.unpack_from("<i", record, at)[0])
    end = at + 4 + 2 * length
    return record[at + 4 : end].decode("utf-16-le"), end


def _looks(styles: bytes) -> dict[int, Look]:
    codes, fonts, of_cells = dict(number_formats.BUILT_IN), [], False
    looks: list[Look] = []
    for kind, record in _records(styles):
        if kind == _FORMAT:
            codes[struct.unpack_from("<H", record)[0]] = _text(record, 2)[0]
        elif kind == _FONT:
            fonts.append(bool(record[2] & _STRIKE))
        elif kind == _CELL_STYLES:
            of_cells = True
        elif kind == _STYLE and of_cells:
            number, font = struct.unpack_from("<HH", record, 2)
            code = codes.get(number, "")
            naming = code if number_formats.may_name(code) else None
            looks.append(Look(any(fonts[font : font + 1]), naming))
    return {number: look for number, look in enumerate(looks) if look != PLAIN}


def _sheet(data: bytes, looks: dict[int, Look]) -> Survey:
    found, row = Survey(), 0
    for kind, record in _records(data):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", record)
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", record)
            found.merge(top, left, bottom, right)
        elif kind in _FILLED:
            column, style = struct.unpack_from("<2I", record)
            found.reach(row + 1, column + 1)
            found.filled += 1
            if found.is_too_large:
                break
            found.note(row, column, looks.get(style & 0xFFFFFF, PLAIN))
            if kind in _ERRORS:
                found.broken[row, column] = _ERROR_TEXTS.get(record[8], "#N/A")
    return found


def xlsb(archive: zipfile.ZipFile) -> dict[str, Survey]:
    parts = Parts(archive)
    main = parts.workbook() or "xl/workbook.bin"
    links, looks = parts.links(main), _looks(parts.beside(main, "styles"))
    surveys = {}
    for kind, record in _records(parts.read(main)):
        if kind == _SHEET:
            link, end = _text(record, 8)
            if link and links[link][0] not in NO_CELLS:
                surveys[_text(record, end)[0]] = _sheet(parts.read(links[link][1]), looks)
    return surveys
