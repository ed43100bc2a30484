"""A workbook with live formulas: its status, and a hidden Working sheet for arrays."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import quote_sheetname

from xlrel.register import _ours
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.book import Book, Sheet
from xlrel.workbooks.kit.calculating import Calculated

NOT_LIVE = (
    "NOT LIVE: the formulas are not running, so any results here are stored ones and may be out "
    "of date. See the Help sheet."
)
OUR_MARK = "Written_by_xlrel"  # on each sheet of ours, the name of the cells that we wrote


class Template(Book):
    def __init__(self, title: str, example: bool) -> None:
        super().__init__(title)
        self.example = example
        self._working: list[tuple[Area, Any]] = []
        self._own_sheets: list[Sheet] = []
        self._free_column = 1
        self._free_row = 0
        answer = self.working('IFERROR(XLREL_STATUS(NOW()),"")')
        # Calc shows an .xlsm's formulas as blanks, so only the right answer counts as live.
        self.live = self.working(f'LEFT({answer},5)="Live:"')
        speaks = f'OR({self.live},LEFT({answer},9)="NOT LIVE:")'
        self._status_words = f'IF({speaks},{answer},"{NOT_LIVE}")'
        self.status = self.working(self._status_words)
        self.name("Calculated_at", self.working("IFERROR(NOW(),0)"))

    def working(self, formula: str) -> Area:
        """A hidden cell."""
        area = Area("Working", self._free_row, 0)
        self._free_row += 1
        self._working.append((area, Calculated(f"={formula}")))
        return area

    def _reserve(self, height: int, width: int) -> Area:
        self._free_column += width + 1
        return Area("Working", 0, self._free_column - width, height, width)

    def working_table(self, rows: Sequence[Sequence[Any]]) -> Area:
        area = self._reserve(len(rows), len(rows[0]))
        for down, row in enumerate(rows):
            self._working += [(area.cell(down, across), value) for across, value in enumerate(row)]
        return area

    def working_column(self, formulas: Sequence[str]) -> Area:
        return self.working_table([[Calculated(f"={formula}")] for formula in formulas])

    def working_array(self, formula: str, height: int, width: int) -> Area:
        """A hidden array formula of a fixed size, since Excel 2016 does not spill."""
        area = self._reserve(height, width)
        self._working.append((area, f"={formula}"))
        return area

    def plotted(self, column: Area) -> Area:
        """The column for a chart, which would draw empty text as 0 but leaves out #N/A."""
        cells = (column.cell(row) for row in range(column.height))
        return self.working_column([f"IF(ISNUMBER({cell}),{cell},NA())" for cell in cells])

    def formula_texts(self) -> set[str]:
        """Every formula so far, on any sheet."""
        arrays = {value for area, value in self._working if area.height * area.width > 1}
        cells = [*self.cells.values(), *(value for _, value in self._working)]
        return arrays | {cell.text for cell in cells if isinstance(cell, Calculated)}

    def _constants(self) -> dict[str, list[str]]:
        """The texts on each sheet of ours that nobody is meant to change."""
        working = [v for area, v in self._working if area.height * area.width == 1]
        pages = {sheet.name: sheet._fixed_texts for sheet in self._own_sheets}
        return pages | {"Working": [value for value in working if isinstance(value, str)]}

    def to_bytes(self) -> bytes:
        if "Register_fault" in self.names:  # only a register is ever read again
            for mark in _ours.marks(self._constants()):
                self._working.append((Area("Working", 0, self._reserve(1, 1).left), mark))
        sheet = Sheet(self, "Working", [12])
        arrays = []
        for area, value in self._working:
            if area.height * area.width > 1:
                sheet.put_array(area, value)
                arrays.append(f"ISERROR({area.cell(0)})")
            else:
                self.put((area.sheet, area.top, area.left), value, None)
        # Calc loads an array as not yet calculated, and in that state it passes no edit on: the
        # cells that show it would go stale. So the status, which is always on the screen and
        # is therefore worked out first, asks for every array.
        asked = f'IF({"+".join(["0", *arrays])}>=0,{self._status_words},"")'
        place = (self.status.sheet, self.status.top, self.status.left)
        self.put(place, Calculated(f"={asked}"), None)
        sheet.worksheet.protect()
        sheet.worksheet.hide()
        self._mark([*self._own_sheets, sheet])
        return super().to_bytes()

    def _mark(self, sheets: Sequence[Sheet]) -> None:
        for sheet in sheets:
            rows, columns = sheet.worksheet.dim_rowmax or 0, sheet.worksheet.dim_colmax or 0
            for name, row, column in self._waiting:
                if name == sheet.name:
                    rows, columns = max(rows, row), max(columns, column)
            area = Area(sheet.name, 0, 0, rows + 1, max(columns + 1, len(sheet.widths)))
            self.workbook.define_name(f"{quote_sheetname(sheet.name)}!{OUR_MARK}", f"={area}")
