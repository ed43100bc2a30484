"""A workbook in the making. Cells wait here until their formulas' results are known."""

import datetime
import io
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from xlrel.workbooks.kit import _text, look, sharing
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated, Calculator, Error, Place
from xlrel.workbooks.kit.look import Style

LAST_PRINTED_ROW = "Last_printed_row"
_TALLEST = 409  # points; Excel's limit for a row


class Book:
    """Text is always written as text; only a `Calculated` becomes a formula."""

    def __init__(self, title: str, created: datetime.datetime | None = None) -> None:
        self._file = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._file, {"in_memory": True})
        # A fixed date keeps the templates the same from one build to the next.
        stamp = created or datetime.datetime(2026, 1, 1)
        self.workbook.set_properties(
            {"title": _text.for_label(title), "author": "xlrel", "created": stamp}
        )
        self.today = stamp.date()  # what TODAY() gives in the stored results
        self.sheets: dict[str, Sheet] = {}
        self.cells: dict[Place, Any] = {}
        self.names: dict[str, Area] = {}
        self.last_printed: dict[str, Area] = {}
        self.shared: list[tuple[Area, str]] = []
        self._waiting: dict[Place, Any] = {}
        self._formats: dict[tuple[Any, ...], Any] = {}

    def format(self, style: Style) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(look.BASE | style)
        return self._formats[key]

    def name(self, name: str, area: Area) -> None:
        self.names[name] = area
        self.workbook.define_name(name, f"={area}")

    def put(self, place: Place, value: Any, cell_format: Any) -> None:
        self.cells[place] = value
        if isinstance(value, Calculated):
            self._waiting[place] = cell_format
        else:
            sheet = self.sheets[place[0]]
            sheet._shared(sheet.write, place[1], place[2], value, cell_format)

    def to_bytes(self) -> bytes:
        calculator = Calculator(self.cells, self.names, self.today)
        for place, cell_format in self._waiting.items():
            cell, sheet, (row, column) = self.cells[place], self.sheets[place[0]], place[1:]
            value = calculator.value(place)
            if isinstance(value, float):
                value = float(f"{value:.12g}")  # the last digits differ between computers
            if cell.array is None:
                formula = cell.stand_in or cell.text, value, type(value)
                sheet._shared(sheet._write_formula, row, column, formula, cell_format)
            elif (row, column) == cell.array.corners[:2]:
                sheet.worksheet.write_array_formula(
                    *cell.array.corners, cell.text, cell_format, _stored(value)
                )
            else:
                sheet.write(row, column, "" if isinstance(value, Error) else value, cell_format)
        for name, last in self.last_printed.items():
            sheet, rows = self.sheets[name], calculator.value((last.sheet, last.top, last.left))
            sheet.worksheet.print_area(0, 0, int(rows) - 1, len(sheet.widths) - 1)
        for done in (vars(calculator), self.cells, self._waiting):  # the writing needs the memory
            done.clear()
        self.workbook.close()
        written = self._file.getvalue()
        return sharing.shared(written, self.shared) if self.shared else written


class _EmptyText(str):
    """XlsxWriter stores no result at all for one that equals "", so this one does not."""

    def __eq__(self, other: object) -> bool:
        return False

    __hash__ = str.__hash__


def _stored(value: Any) -> Any:
    if isinstance(value, Error):
        return ""  # no result: Calc would draw a stored #N/A as 0 in a chart
    if isinstance(value, str):
        return _text.for_result(value) or _EmptyText()
    return value


class Sheet:
    def __init__(
        self, book: Book, name: str, widths: Sequence[float], landscape: bool = False
    ) -> None:
        self.book, self.name, self.widths = book, name, list(widths)
        self.worksheet = book.workbook.add_worksheet(name)
        self._fixed_texts: list[str] = []
        self._heights: dict[int, float] = {}
        self._written: dict[tuple[Any, ...], Any] = {}
        book.sheets[name] = self
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_paper(9)  # A4
        self.worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.worksheet.set_footer("&L&F, &A&RPage &P of &N")
        self.worksheet.fit_to_pages(1, 0)
        if landscape:
            self.worksheet.set_landscape()

    def _shared(
        self, write: Callable[..., None], row: int, column: int, value: Any, cell_format: Any
    ) -> None:
        """Cells that are alike share XlsxWriter's record. A long log has few different ones."""
        worksheet, key = self.worksheet, (value, type(value), cell_format)
        if (record := self._written.get(key)) is None:
            write(row, column, value, cell_format)
            if value is not None:
                self._written[key] = worksheet.table[row].get(column)
        elif not worksheet._check_dimensions(row, column):
            worksheet.table[row][column] = record
            worksheet.str_table.count += isinstance(value, str)

    def _write_formula(self, row: int, column: int, formula: Any, cell_format: Any) -> None:
        text, result, _ = formula
        self.worksheet.write_formula(row, column, text, cell_format, _stored(result))

    def write(self, row: int, column: int, value: Any, cell_format: Any) -> None:
        if value is None:
            self.worksheet.write_blank(row, column, None, cell_format)
        elif isinstance(value, bool):
            self.worksheet.write_boolean(row, column, value, cell_format)
        elif isinstance(value, (datetime.date, datetime.time, datetime.timedelta)):
            self.worksheet.write_datetime(row, column, value, cell_format)
        elif not isinstance(value, str):
            self.worksheet.write_number(row, column, value, cell_format)
        else:
            _text.write(self.worksheet, row, column, value, cell_format)

    def put(
        self, row: int, column: int, value: Any, style: Style, span: int = 1, lines: int = 1
    ) -> Area:
        """Fill a cell, or `span` merged ones, and make the row tall enough for `lines` or more."""
        cell_format = self.book.format(style)
        if span > 1:
            self.worksheet.merge_range(row, column, row, column + span - 1, "", cell_format)
        self.book.put((self.name, row, column), value, cell_format)
        if isinstance(value, str) and style.get("locked", True):
            self._fixed_texts.append(value)
        size = style.get("font_size", 11)
        if isinstance(value, str) and style.get("text_wrap"):
            room = (sum(self.widths[column : column + span]) - style.get("indent", 0)) * 11 / size
            lines = max(lines, lines_needed(value, room * (1.0 if style.get("bold") else 1.08)))
        self.make_room(row, lines * size * 1.25 + 5)
        return Area(self.name, row, column)

    def make_room(self, row: int, points: float) -> None:
        if points > self._heights.get(row, 0):
            self._heights[row] = points
            self.worksheet.set_row(row, min(points, _TALLEST))

    def put_array(self, area: Area, formula: str) -> None:
        cell = Calculated(formula, area)
        for row in range(area.top, area.top + area.height):
            for column in range(area.left, area.left + area.width):
                self.book.put((self.name, row, column), cell, None)

    def fill_down(self, area: Area, formula: str, style: Style, in_use: int) -> None:
        """One formula, with no relative address, down a long column.

        It must give empty text below the rows `in_use`, where it is not worked out.
        """
        stand_in, cell_format = sharing.stand_in(len(self.book.shared)), self.book.format(style)
        cell, blank = Calculated(formula, stand_in=stand_in), _stored("")
        self.book.shared.append((area, formula))
        for row in range(area.top, area.top + area.height):
            if row < area.top + in_use:
                self.book.put((self.name, row, area.left), cell, cell_format)
            else:
                self.worksheet.write_formula(row, area.left, stand_in, cell_format, blank)

    def print_down_to(self, last_row: Area) -> None:
        """Print no further than the row whose number is in this cell.

        Calc knows only fixed print areas, so the file has one for its stored results. The hosts
        find the cell by its name, and keep the area in step with it.
        """
        self.book.last_printed[self.name] = last_row
        name = f"{quote_sheetname(self.name)}!{LAST_PRINTED_ROW}"
        self.book.workbook.define_name(name, f"={last_row}")

    def validate(self, area: Area, kind: look.Kind) -> None:
        if kind.validation:
            self.worksheet.data_validation(*area.corners, dict(kind.validation))

    def colour_when(self, area: Area, condition: str, style: Style) -> None:
        """In `condition`, @ stands for each cell of the area."""
        criteria = "=" + condition.replace("@", xl_rowcol_to_cell(area.top, area.left))
        rule = {"type": "formula", "criteria": criteria, "stop_if_true": True}
        rule["format"] = self.book.workbook.add_format(style)
        self.worksheet.conditional_format(*area.corners, rule)

    def rule_when(self, area: Area, condition: str) -> None:
        """Borders for the rows in use. Calc applies one rule to a cell, so give this one last."""
        self.colour_when(area, condition, look.RULED)

    def colour_verdicts(self, area: Area, beside: Style | None = None) -> None:
        for style in (look.GOOD, look.BAD, look.CAUTION, look.UNDECIDED):
            words = (f'@="{word}"' for word, its in look.VERDICTS.items() if its is style)
            self.colour_when(area, f"OR({','.join(words)})", style | (beside or {}))
        self.colour_when(area, "ISERROR(@)", look.BAD)

    def _colour_releases(self, area: Area, beside: Style | None = None) -> None:
        """For releases, and for verdicts where a release stands beside them."""
        for style, words in look._RELEASES:
            alike = ",".join(f'@="{word}"' for word in words)
            self.colour_when(area, f"OR({alike})", style | (beside or {}))


def lines_needed(text: str, room: float) -> int:
    if len(text) <= room:
        return 1
    return len(textwrap.wrap(text, max(1, int(room))))
