"""What xlrd passes over in an .xls sheet, such as its formulas, text boxes and page headers."""

import struct
from collections.abc import Collection, Iterator
from typing import Any

from xlrel.cells._colours import Colour
from xlrel.cells.files.survey import _marks
from xlrel.cells.files.survey._marks import Marks
from xlrel.cells.files.survey._palette import hexadecimal, of_styles

_FORMULA, _END, _CONTINUED, _OBJECT, _CONDITION, _TEXT = 0x06, 0x0A, 0x3C, 0x5D, 0x1B0, 0x1B6
_START, _TAB = 0x809, 0x862
_MARGINS = {0x14: "header", 0x15: "footer"}
_PICTURE, _COMMENT = 8, 25  # kinds of object
_TWIPS, _WIDTH_UNITS = 20, 256


def colours(book: Any) -> dict[int, Colour]:
    """By style number."""

    def rgb(index: int) -> str:
        return hexadecimal(book.colour_map.get(index))

    def font(style: Any) -> str:
        fonts = book.font_list[style.font_index :][:1]
        return rgb(fonts[0].colour_index) if fonts else ""

    fills = (style.background for style in book.xf_list)
    shown = (rgb(fill.pattern_colour_index) if fill.fill_pattern else "" for fill in fills)
    return of_styles(list(zip(shown, map(font, book.xf_list))))


def of_sheet(book: Any, sheet: Any, marks: Marks) -> None:
    marks.hidden = bool(sheet.visibility)
    for line, row in sheet.rowinfo_map.items():
        if row.hidden or (row.height_mismatch and row.height < _TWIPS * _marks.LOWEST_ROW):
            marks.hidden_rows.append(range(line, line + 1))
    for index, column in sheet.colinfo_map.items():
        if column.hidden or column.width < _WIDTH_UNITS * _marks.NARROWEST_COLUMN:
            marks.hidden_columns.append(range(index, index + 1))
    try:
        _read_records(book, sheet.number, marks)
    except (AttributeError, LookupError, TypeError, ValueError, struct.error):
        marks.knows_formulas = False
        marks.unseen.append("text boxes")


def _records(data: bytes, at: int, wanted: Collection[int]) -> Iterator[tuple[int, bytes]]:
    """Those of one sheet. A chart on it has a start and an end of its own."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", data, at)
        depth += (kind == _START) - (kind == _END)
        if depth <= 0:
            return
        if kind in wanted and depth == 1:
            yield kind, data[at + 4 : at + 4 + size]
        at += 4 + size


def _text(data: bytes) -> str:
    return data[1:].decode("utf-16-le" if data[0] & 1 else "latin-1", "replace")


def _read_records(book: Any, number: int, marks: Marks) -> None:
    if book.biff_version < 80:
        raise ValueError("older versions store text in another way")
    wanted = {_FORMULA, _CONTINUED, _OBJECT, _CONDITION, _TEXT, _TAB, *_MARGINS}
    is_comment, length, said = False, 0, ""
    for kind, record in _records(book.mem, book._sh_abs_posn[number], wanted):
        if kind == _FORMULA:
            line, column = struct.unpack_from("<HH", record)
            marks.formulas.put(line, column, True)
        elif kind == _OBJECT:
            is_comment = record[4] == _COMMENT
            marks.unseen += [_marks.PICTURES] * (record[4] == _PICTURE)
        elif kind == _TEXT and not is_comment:
            length, said = struct.unpack_from("<H", record, 10)[0], ""
        elif kind == _CONTINUED and len(said) < length:
            said += _text(record)
            marks.add_box(said if len(said) >= length else "")
        elif kind == _CONDITION:
            marks.unseen.append(_marks.CONDITIONAL)
        elif kind == _TAB:
            marks.paint_tab(hexadecimal(book.colour_map.get(record[16] & 0x7F)))
        elif kind in _MARGINS and len(record) > 3:
            marks.add_margin(_MARGINS[kind], _text(record[2:]))
