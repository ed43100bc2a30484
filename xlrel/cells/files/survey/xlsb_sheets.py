"""The survey of an .xlsb workbook, whose parts are numbered records in place of XML."""

import struct
import zipfile
from collections.abc import Iterator

from xlrel.cells._colours import NO_COLOUR
from xlrel.cells.files import number_formats
from xlrel.cells.files.survey import _marks, _xlsx_marks
from xlrel.cells.files.survey._marks import Marks
from xlrel.cells.files.survey._palette import Palette, hexadecimal, of_styles
from xlrel.cells.files.survey.findings import PLAIN, Look, Survey
from xlrel.cells.files.survey.parts import Parts
from xlrel.cells.files.survey.xlsx_sheets import NO_CELLS

_ROW, _FONT, _FORMAT, _STYLE, _SHEET, _MERGE, _CELL_STYLES = 0, 43, 44, 47, 156, 176, 617
_BLANK, _FILL, _COLUMN, _PROPERTIES, _CONDITION, _NUMBERED, _MARGINS = 1, 45, 60, 147, 461, 475, 479
_COMMENT, _COMMENT_TEXT = 635, 637
_FILLED, _ERRORS, _FORMULAS = range(2, 12), (3, 11), range(8, 12)
_STRIKE, _HIDDEN_ROW = 0x08, 0x10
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


def _looks(styles: bytes, palette: Palette) -> dict[int, Look]:
    records = list(_records(styles))
    palette.own = [hexadecimal(record) for kind, record in records if kind == _NUMBERED]
    codes, of_cells = dict(number_formats.BUILT_IN), False
    fonts: dict[int, tuple[bool, str]] = {}
    fills: dict[int, str] = {}
    looks, pairs = [], []
    for kind, record in records:
        if kind == _FORMAT:
            codes[struct.unpack_from("<H", record)[0]] = _text(record, 2)[0]
        elif kind == _FONT:
            fonts[len(fonts)] = bool(record[2] & _STRIKE), palette.of_record(record[12:20])
        elif kind == _FILL:
            fills[len(fills)] = palette.of_record(record[4:12]) if record[0] else ""
        elif kind == _CELL_STYLES:
            of_cells = True
        elif kind == _STYLE and of_cells:
            number, font, fill = struct.unpack_from("<3H", record, 2)
            code, (is_struck, ink) = codes.get(number, ""), fonts.get(font, (False, ""))
            looks.append((is_struck, code if number_formats.may_name(code) else None))
            pairs.append((fills.get(fill, ""), ink))
    colours = of_styles(pairs)
    found = (Look(*look, colours.get(number, NO_COLOUR)) for number, look in enumerate(looks))
    return {number: look for number, look in enumerate(found) if look != PLAIN}


def _mark(kind: int, record: bytes, palette: Palette, marks: Marks) -> None:
    """The records that are about no cell."""
    if kind == _COLUMN:
        first, last, width, _, flags = struct.unpack_from("<4IH", record)
        if flags & 1 or width < 256 * _marks.NARROWEST_COLUMN:
            marks.hidden_columns.append(range(first, last + 1))
    elif kind == _PROPERTIES:
        marks.paint_tab(palette.of_record(record[3:11]))
    elif kind == _CONDITION:
        marks.unseen.append(_marks.CONDITIONAL)
    elif kind == _MARGINS:
        header, end = _text(record, 2)
        marks.add_margin("header", header)
        marks.add_margin("footer", _text(record, end)[0])


def _comments(parts: Parts, sheet: str, found: Survey) -> None:
    place = (0, 0)
    try:
        for name in (name for kind, name in parts.links(sheet).values() if kind == "comments"):
            for kind, record in _records(parts.read(name)):
                if kind == _COMMENT:
                    place = struct.unpack_from("<I4xI", record, 4)
                elif kind == _COMMENT_TEXT:
                    found.comments[place] = _text(record, 1)[0]
    except (LookupError, ValueError, struct.error):
        found.marks.unseen.append(_marks.COMMENTS)


def _sheet(data: bytes, looks: dict[int, Look], palette: Palette) -> Survey:
    found, row = Survey(), 0
    for kind, record in _records(data):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", record)
            if any(flags & _HIDDEN_ROW for flags in record[11:12]):
                found.marks.hidden_rows.append(range(row, row + 1))
        elif kind == _BLANK:
            column, style = struct.unpack_from("<2I", record)
            found.marks.paint(row, column, looks.get(style & 0xFFFFFF, PLAIN).colour, False)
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
            if kind in _FORMULAS:
                found.marks.formulas.put(row, column, True)
        else:
            _mark(kind, record, palette, found.marks)
    return found


def xlsb(archive: zipfile.ZipFile) -> dict[str, Survey]:
    parts = Parts(archive)
    main = parts.workbook() or "xl/workbook.bin"
    palette = Palette(parts.beside(main, "theme"))
    links, looks = parts.links(main), _looks(parts.beside(main, "styles"), palette)
    surveys = {}
    for kind, record in _records(parts.read(main)):
        if kind == _SHEET:
            link, end = _text(record, 8)
            if link and links[link][0] not in NO_CELLS:
                part = links[link][1]
                found = surveys[_text(record, end)[0]] = _sheet(parts.read(part), looks, palette)
                found.marks.hidden = bool(record[0])
                _comments(parts, part, found)
                _xlsx_marks.drawings(parts, part, found.marks)
    return surveys
