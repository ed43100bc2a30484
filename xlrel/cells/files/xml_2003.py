"""XML Spreadsheet 2003, which business systems export under the name .xls."""

import datetime
import re
from functools import partial

from xlrel.cells._colours import Colour
from xlrel.cells.files import _css, number_formats
from xlrel.cells.files.decoding import decode
from xlrel.cells.files.placing import Sheet
from xlrel.cells.files.refusals import cause_of
from xlrel.cells.files.survey import _marks
from xlrel.cells.files.survey.findings import PLAIN, Look
from xlrel.cells.files.survey.parts import Attributes, Walker, walk
from xlrel.cells.tables import Grid
from xlrel.cells.values import UNSAVED, Cell
from xlrel.errors import FileError

OPENING = re.compile(r"<(\w+:)?Workbook[\s>]")
_LONGEST_COMMENT = 32_767


def grids(name: str, data: bytes, notices: list[str], encoding: str | None = None) -> list[Grid]:
    declared = re.search(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", data[:1000])
    decoded = decode(name, data, encoding, declared[1].decode() if declared else None)
    xml = re.sub(r"\A\s*<\?xml .*?\?>", "", decoded.text).encode()
    try:
        found = [sheet.grid() for sheet in walk(xml, partial(_Book, name)).sheets]
    except FileError:
        raise
    except Exception as error:
        raise cause_of(name, error) from None
    decoded.account(name, found, notices)
    return found


def _value(kind: str | None, text: str) -> Cell:
    """Text that is not what its type claims stays text, for the table's reader to judge."""
    try:
        if kind == "Number":
            return float(text)
        if kind == "DateTime":
            return datetime.datetime.fromisoformat(text.strip()).replace(tzinfo=None)
    except ValueError:
        return text
    if kind == "Boolean":
        return text.strip().lower() in ("1", "true")
    return (text or "#N/A") if kind == "Error" else text


def _whole(given: Attributes, name: str, usual: int, least: int = 0) -> int:
    number = int(given.get(name, usual))
    if number < least:
        raise ValueError(f"{name} goes backwards")
    return number


class _Book(Walker):
    """`row` and `column` count from 1, as the format's Index does."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.sheets: list[Sheet] = []
        self.looks: dict[str | None, Look] = {}
        self.style: str | None = None
        self.row = self.column = self.repeats = 0
        self.row_style: str | None = None
        self.column_styles: list[tuple[range, str]] = []
        self.cell: Attributes = {}
        self.kind: str | None = None
        self.pieces: list[str] = []
        self.in_data = self.in_comment = self.has_struck_text = False

    def start(self, tag: str, given: Attributes) -> None:
        given = {name.rpartition(":")[2]: value for name, value in given.items()}
        if self.in_comment or tag == "Comment":
            self.in_comment = True
        elif self.in_data:
            self.has_struck_text |= tag == "S"
        elif tag == "Cell":
            self.column = _whole(given, "Index", self.column + 1, self.column + 1)
            self.cell, self.kind, self.pieces, self.has_struck_text = given, None, [], False
        elif tag == "Data":
            self.in_data, self.kind = True, given.get("Type", "String")
        elif tag == "Row":
            self.row, self.column = _whole(given, "Index", self.row + 1, self.row + 1), 0
            self.row_style, self.repeats = given.get("StyleID"), _whole(given, "Span", 0)
            if given.get("Hidden") == "1" or _marks.is_below(
                given.get("Height"), _marks.LOWEST_ROW
            ):
                self._sheet_marks.hidden_rows.append(range(self.row - 1, self.row + self.repeats))
        elif tag == "Column":
            first = _whole(given, "Index", self.column + 1)
            self.column = first + _whole(given, "Span", 0)
            if given.get("Hidden") == "1":
                self._sheet_marks.hidden_columns.append(range(first - 1, self.column))
            if self.looks.get(given.get("StyleID"), PLAIN) != PLAIN:
                self.column_styles.append((range(first, self.column + 1), given["StyleID"]))
        elif tag == "Worksheet":
            title = given.get("Name", f"Sheet{len(self.sheets) + 1}")
            self.sheets.append(Sheet(self.file, title, self.sheets[-1] if self.sheets else None))
            self.row, self.column, self.column_styles = 0, 0, []
        elif tag == "ConditionalFormatting":
            self._sheet_marks.unseen.append(_marks.CONDITIONAL)
        elif tag in ("Header", "Footer"):
            self._sheet_marks.add_margin(tag.lower(), given.get("Data", ""))
        else:
            self._start_style(tag, given)

    @property
    def _sheet_marks(self) -> _marks.Marks:
        return self.sheets[-1].survey.marks if self.sheets else _marks.Marks()

    def _start_style(self, tag: str, given: Attributes) -> None:
        if tag == "Style":
            self.style = given.get("ID")
            if self.style:
                self.looks[self.style] = self.looks.get(given.get("Parent"), PLAIN)
        elif self.style and tag == "Font":
            struck = given.get("StrikeThrough") == "1"
            look = self.looks[self.style]
            colour = Colour.of(look.colour.fill, _css.rgb(given.get("Color", "")))
            self.looks[self.style] = look._replace(struck=struck, colour=colour)
        elif self.style and tag == "Interior":
            look = self.looks[self.style]
            colour = Colour.of(_css.rgb(given.get("Color", "")), look.colour.font)
            self.looks[self.style] = look._replace(colour=colour)
        elif self.style and tag == "NumberFormat":
            code = given.get("Format", "").replace("Fixed", "0.00")
            naming = code if number_formats.may_name(code) else None
            self.looks[self.style] = self.looks[self.style]._replace(number_format=naming)

    def text(self, text: str) -> None:
        if self.in_data:
            self.pieces.append(text)
        elif self.in_comment:
            comments, place = self.sheets[-1].survey.comments, (self.row - 1, self.column - 1)
            comments[place] = (comments.get(place, "") + text).lstrip()[:_LONGEST_COMMENT]
        elif text.strip() in ("SheetHidden", "SheetVeryHidden"):
            self._sheet_marks.hidden = True

    def end(self, tag: str) -> None:
        if tag == "Comment":
            self.in_comment = False
        elif tag == "Data":
            self.in_data = False
        elif tag == "Row":
            self.row += self.repeats
        elif tag == "Cell":
            self._end_cell()

    def _end_cell(self) -> None:
        sheet, cell, row, column = self.sheets[-1], self.cell, self.row - 1, self.column - 1
        by_column = (style for span, style in self.column_styles if self.column in span)
        style = cell.get("StyleID") or self.row_style or next(by_column, None)
        look = self.looks.get(style, PLAIN)
        text = "".join(self.pieces)
        is_unsaved = "Formula" in cell and not text and self.kind != "String"
        value = UNSAVED if is_unsaved else _value(self.kind, text)
        sheet.put(row, column, value, look._replace(struck=True) if self.has_struck_text else look)
        if "Formula" in cell:
            self._sheet_marks.formulas.put(row, column, True)
        across = _whole(cell, "MergeAcross", 0)
        sheet.survey.merge(row, column, row + _whole(cell, "MergeDown", 0), column + across)
        self.column += across
