"""A workbook of built-in formulas, whose steps stand in columns on a hidden Working sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

from xlsxwriter.utility import xl_rowcol_to_cell

from xlrel.workbooks.kit import sharing
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.book import Book, Sheet
from xlrel.workbooks.kit.calculating import Calculated, Place
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Page
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.plain import stored

WORKING = "Working"


@dataclass(frozen=True)
class Step:
    """A column of Working, under its title. It prints as its cell in the row being worked out."""

    cells: Area

    def __str__(self) -> str:
        return xl_rowcol_to_cell(self.cells.top, self.cells.left, col_abs=True)

    def at(self, position: object) -> str:
        return f"INDEX({self.cells},{position})"


class PlainBook(Book):
    def __init__(self, title: str, example: bool) -> None:
        super().__init__(title)
        self.example = example
        self._steps: list[tuple[str, Area, str | Sequence[Any]]] = []

    def step(self, title: str, height: int, content: str | Sequence[Any]) -> Step:
        """A column of one formula, written for its first row and filled down, or of constants."""
        cells = Area(WORKING, 1, len(self._steps), height)
        self._steps.append((title, cells, content))
        return Step(cells)

    def working(self, title: str, formula: str) -> Area:
        """A single hidden cell."""
        return self.step(title, 1, formula).cells

    def put(self, place: Place, value: Any, cell_format: Any) -> None:
        if isinstance(value, Calculated):
            self.sheets[place[0]].worksheet.write_formula(*place[1:], value.text, cell_format)
        else:
            super().put(place, value, cell_format)

    def to_bytes(self) -> bytes:
        sheet = Sheet(self, WORKING, [16] * len(self._steps))
        for title, cells, content in self._steps:
            sheet.write(0, cells.left, title, None)
            if not isinstance(content, str):
                sheet.worksheet.write_column(cells.top, cells.left, content)
                continue
            formula = f"={content}"
            if cells.height > 1:
                self.shared.append((cells, formula))
                formula = sharing.stand_in(len(self.shared) - 1)
            for down in range(cells.height):
                sheet.worksheet.write_formula(cells.top + down, cells.left, formula)
        sheet.worksheet.protect()
        sheet.worksheet.hide()
        return stored.with_results(super().to_bytes())


class PlainForm(Form):
    """A form without the line that says whether the add-in is running."""

    def __init__(
        self,
        book: PlainBook,
        name: str,
        title: str,
        widths: Sequence[float],
        landscape: bool = False,
        protected: bool = True,
    ) -> None:
        Page.__init__(self, book, name, widths, landscape)
        self.template = cast(Template, book)  # a field asks it only whether this is the example
        self.title(title)
        if protected:
            allowed = ("format_cells", "format_columns", "format_rows", "autofilter")
            self.worksheet.protect("", dict.fromkeys(allowed, True))
