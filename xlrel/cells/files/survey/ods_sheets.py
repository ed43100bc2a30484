"""The survey of an .ods workbook."""

import zipfile
from collections.abc import Mapping
from functools import partial

from xlrel.cells._colours import NO_COLOUR, Colour
from xlrel.cells.files._css import rgb
from xlrel.cells.files.number_formats import LITERALLY
from xlrel.cells.files.survey import _marks
from xlrel.cells.files.survey.findings import PLAIN, Look, Survey
from xlrel.cells.files.survey.parts import Attributes, Parts, Walker, walk
from xlrel.cells.values import UNSAVED, Cell

_CELLS = ("table-cell", "covered-table-cell")
_STRIKE = "style:text-line-through"
_WIDEST = 16_384
_SHAPES = ("frame", "custom-shape", "rect", "ellipse", "caption")
_EMPTY_RUN = 8  # empty cells in a run whose colour is noted


def ods(archive: zipfile.ZipFile) -> dict[str, Survey]:
    parts = Parts(archive)
    named = walk(parts.read("styles.xml"), _Styles) if "styles.xml" in parts else _Styles()
    return walk(parts.read("content.xml"), partial(_Book, named)).surveys


class _Styles(Walker):
    """Gathers by name the styles that strike text through, colour a cell, or hide a sheet."""

    def __init__(self) -> None:
        self.struck: set[str] = set()
        self.colours: dict[str | None, Colour] = {}
        self.sheet_styles: dict[str | None, Attributes] = {}
        self.style = ""

    def start(self, tag: str, given: Attributes) -> None:
        colour = self.colours.get(self.style, NO_COLOUR)
        if tag.endswith("style"):
            self.style = given.get("style:name", "") if tag == "style" else ""
            parent = given.get("style:parent-style-name")
            if self.style and parent in self.struck:
                self.struck.add(self.style)
            if self.style and parent in self.colours:
                self.colours[self.style] = self.colours[parent]
        elif not self.style:
            return
        elif tag == "table-properties":
            self.sheet_styles[self.style] = given
        elif tag == "table-cell-properties" and "fo:background-color" in given:
            self.colours[self.style] = Colour.of(rgb(given["fo:background-color"]), colour.font)
        elif tag == "text-properties":
            if "fo:color" in given or given.get("style:use-window-font-color") == "true":
                self.colours[self.style] = Colour.of(colour.fill, rgb(given.get("fo:color", "")))
            line = given.get(f"{_STRIKE}-style") or given.get(f"{_STRIKE}-type")
            if line == "none":
                self.struck.discard(self.style)
            elif line:
                self.struck.add(self.style)


class _Book(_Styles):
    def __init__(self, named: _Styles) -> None:
        super().__init__()
        self.struck, self.colours = set(named.struck), dict(named.colours)
        self.painted: list[tuple[range, Mapping[int, Colour]]] = []  # the sheet's rows so far
        self.row_colours: dict[int, Colour] = {}
        self.boxes: list[str] = []  # the text of each shape that is open
        self.surveys: dict[str, Survey] = {}
        self.found = Survey()
        self.row = self.column = self.height = 0
        self.column_styles: list[str | None] = []
        self.row_style: str | None = None
        self.cell: Attributes = {}
        self.shown = ""
        self.has_paragraph = self.has_struck_text = self.in_comment = False

    def start(self, tag: str, given: Attributes) -> None:
        if tag in _CELLS:
            self.cell, self.shown = given, ""
            self.has_paragraph = self.has_struck_text = False
        elif tag in _SHAPES:
            self.boxes.append("")
        elif tag in ("image", "conditional-format"):
            self.found.marks.unseen.append(
                _marks.PICTURES if tag == "image" else _marks.CONDITIONAL
            )
        elif tag in ("p", "span", "s", "line-break") and self.boxes:
            self.boxes[-1] += " " * (tag != "span")
        elif tag in ("s", "line-break") and self.in_comment:
            self._add_to_comment(" ")
        elif tag in ("p", "span"):
            if self.in_comment:
                self._add_to_comment("\n" if tag == "p" else "")
            else:
                self.has_paragraph = True
                self.has_struck_text |= given.get("text:style-name") in self.struck
        elif tag == "table-row":
            self.row, self.column = self.row + self.height, 0
            self.height = int(given.get("table:number-rows-repeated", 1))
            self.row_style = given.get("table:default-cell-style-name")
            if given.get("table:visibility", "visible") != "visible":
                self.found.marks.hidden_rows.append(range(self.row, self.row + self.height))
        elif tag == "table-column":
            times = int(given.get("table:number-columns-repeated", 1))
            times = min(times, _WIDEST - len(self.column_styles))
            if given.get("table:visibility", "visible") != "visible":
                first = len(self.column_styles)
                self.found.marks.hidden_columns.append(range(first, first + times))
            self.column_styles += [given.get("table:default-cell-style-name")] * times
        elif tag == "table" and "table:name" in given:
            self.found = self.surveys[given["table:name"]] = Survey()
            self.row = self.height = 0
            self.column_styles = []
            style = self.sheet_styles.get(given.get("table:style-name"), {})
            self.found.marks.hidden = style.get("table:display") == "false"
            tab = style.get("table:tab-color") or style.get("tableooo:tab-color", "")
            self.found.marks.paint_tab(rgb(tab))
        elif tag == "annotation":
            self.in_comment = True
        else:
            super().start(tag, given)

    def text(self, text: str) -> None:
        if self.boxes:
            self.boxes[-1] += text
        elif self.in_comment:
            if (self.row, self.column) in self.found.comments:  # its author and date come first
                self._add_to_comment(text)
        elif len(self.shown) < 100:
            self.shown += text

    def _add_to_comment(self, text: str) -> None:
        comments, place = self.found.comments, (self.row, self.column)
        comments[place] = (comments.get(place, "") + text).lstrip()

    def end(self, tag: str) -> None:
        if tag == "annotation":
            self.in_comment = False
        elif tag in _SHAPES:
            self.found.marks.add_box(self.boxes.pop())
        elif tag == "table-row" and self.row_colours:
            shared, self.row_colours = self.found.marks.colours.shared(self.row_colours), {}
            self.painted.append((range(self.row, self.row + self.height), shared))
        elif tag == "table":
            self._end_sheet()
        elif tag in _CELLS:
            self._end_cell()

    def _end_sheet(self) -> None:
        """A coloured row may be repeated a million times below the last value."""
        for lines, colours in self.painted if not self.found.is_too_large else ():
            for line in range(lines.start, min(lines.stop, self.found.rows)):
                self.found.marks.colours.put_row(line, colours)
        self.painted = []

    def _paint(self, first: int, is_filled: bool) -> None:
        for column in range(first, min(self.column, _WIDEST if is_filled else first + _EMPTY_RUN)):
            colour = _marks.showing(self.colours.get(self._style(column), NO_COLOUR), is_filled)
            if colour != NO_COLOUR:
                self.row_colours[column] = colour

    def _add_formulas(self, first: int) -> None:
        down = int(self.cell.get("table:number-matrix-rows-spanned", self.height))
        across = int(self.cell.get("table:number-matrix-columns-spanned", self.column - first))
        for row in range(self.row, self.row + down) if down * across <= 1_000_000 else ():
            for column in range(first, first + across):
                self.found.marks.formulas.put(row, column, True)

    def _end_cell(self) -> None:
        cell, first, found = self.cell, self.column, self.found
        self.column += int(cell.get("table:number-columns-repeated", 1))
        down = int(cell.get("table:number-rows-spanned", 1))
        across = int(cell.get("table:number-columns-spanned", 1))
        found.merge(self.row, first, self.row + down - 1, first + across - 1)
        is_filled = "office:value-type" in cell or "table:formula" in cell
        self._paint(first, is_filled)
        if not is_filled:
            return
        found.reach(self.row + self.height, self.column)
        found.filled += self.height * (self.column - first)
        if found.is_too_large:
            return
        if "table:formula" in cell:
            self._add_formulas(first)
        broken = self._broken()
        for column in range(first, self.column):
            look = self._look(column)
            for row in range(self.row, self.row + self.height) if broken or look != PLAIN else ():
                found.note(row, column, look)
                if broken:
                    found.broken[row, column] = broken

    def _broken(self) -> Cell:
        if self.cell.get("calcext:value-type") == "error":
            return self.shown.strip() if self.shown.strip().startswith("#") else "#N/A"
        # A formula that gives empty text has no value type either, but it has a paragraph.
        return None if "office:value-type" in self.cell or self.has_paragraph else UNSAVED

    def _style(self, column: int) -> str | None:
        style = self.cell.get("table:style-name", self.row_style)
        if style is None and column < len(self.column_styles):
            return self.column_styles[column]
        return style

    def _look(self, column: int) -> Look:
        differs = self.shown.replace(",", ".") != self.cell.get("office:value")
        is_number = self.cell.get("office:value-type") == "float"
        return Look(
            self.has_struck_text or self._style(column) in self.struck,
            LITERALLY + self.shown if is_number and differs else None,
        )
