"""The survey of an .ods workbook."""

import zipfile
from functools import partial

from xlrel.cells.files.number_formats import LITERALLY
from xlrel.cells.files.survey.findings import PLAIN, Look, Survey
from xlrel.cells.files.survey.parts import Attributes, Parts, Walker, walk
from xlrel.cells.values import UNSAVED, Cell

_CELLS = ("table-cell", "covered-table-cell")
_STRIKE = "style:text-line-through"
_WIDEST = 16_384


def ods(archive: zipfile.ZipFile) -> dict[str, Survey]:
    parts = Parts(archive)
    named = walk(parts.read("styles.xml"), _Styles).struck if "styles.xml" in parts else set()
    return walk(parts.read("content.xml"), partial(_Book, named)).surveys


class _Styles(Walker):
    """Gathers the names of the styles that strike their text through."""

    def __init__(self) -> None:
        self.struck: set[str] = set()
        self.style = ""

    def start(self, tag: str, given: Attributes) -> None:
        if tag.endswith("style"):
            self.style = given.get("style:name", "") if tag == "style" else ""
            if self.style and given.get("style:parent-style-name") in self.struck:
                self.struck.add(self.style)
        elif tag == "text-properties" and self.style:
            line = given.get(f"{_STRIKE}-style") or given.get(f"{_STRIKE}-type")
            if line == "none":
                self.struck.discard(self.style)
            elif line:
                self.struck.add(self.style)


class _Book(_Styles):
    def __init__(self, named: set[str]) -> None:
        super().__init__()
        self.struck |= named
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
        elif tag == "table-column":
            times = int(given.get("table:number-columns-repeated", 1))
            times = min(times, _WIDEST - len(self.column_styles))
            self.column_styles += [given.get("table:default-cell-style-name")] * times
        elif tag == "table" and "table:name" in given:
            self.found = self.surveys[given["table:name"]] = Survey()
            self.row = self.height = 0
            self.column_styles = []
        elif tag == "annotation":
            self.in_comment = True
        else:
            super().start(tag, given)

    def text(self, text: str) -> None:
        if self.in_comment:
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
        if tag not in _CELLS:
            return
        cell, first, found = self.cell, self.column, self.found
        self.column += int(cell.get("table:number-columns-repeated", 1))
        down = int(cell.get("table:number-rows-spanned", 1))
        across = int(cell.get("table:number-columns-spanned", 1))
        found.merge(self.row, first, self.row + down - 1, first + across - 1)
        if "office:value-type" not in cell and "table:formula" not in cell:
            return
        found.reach(self.row + self.height, self.column)
        found.filled += self.height * (self.column - first)
        if found.is_too_large:
            return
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

    def _look(self, column: int) -> Look:
        style = self.cell.get("table:style-name", self.row_style)
        if style is None and column < len(self.column_styles):
            style = self.column_styles[column]
        differs = self.shown.replace(",", ".") != self.cell.get("office:value")
        is_number = self.cell.get("office:value-type") == "float"
        return Look(
            self.has_struck_text or style in self.struck,
            LITERALLY + self.shown if is_number and differs else None,
        )
