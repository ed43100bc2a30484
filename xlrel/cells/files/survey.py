"""A look at each sheet's XML: how far it reaches, and which cells hold no usable value."""

import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from xlrel.cells.values import UNSAVED, Cell, Rows

Attributes = dict[str, str]

_MOST_BROKEN = 100_000  # of one repeated cell; far more than enough to get a table refused
_FORMULA_OR_ERROR = re.compile(rb"""[<:]f[ >/]|t=["']e["']""")


@dataclass
class Survey:
    rows: int = 0
    columns: int = 0
    broken: dict[tuple[int, int], Cell] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)

    def reach(self, rows: int, columns: int) -> None:
        self.rows, self.columns = max(self.rows, rows), max(self.columns, columns)

    def restore(self, rows: Rows) -> Rows:
        """The sheet's values with the broken cells put back."""
        if self.broken:
            rows.extend([] for _ in range(self.rows - len(rows)))
            width = max(self.columns, len(rows[0]))
            for row in rows:
                row.extend([None] * (width - len(row)))
            for (line, column), cell in self.broken.items():
                rows[line][column] = cell
        return rows


def _parse(
    xml: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Run handlers over the XML, with tag names stripped of their prefix."""

    def refuse_doctype(*_: object) -> None:
        raise ValueError("a workbook has no document type, whose entities could expand without end")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = lambda tag, given: start(tag.rpartition(":")[2], given)
    if end:
        parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = text
    parser.Parse(xml, True)


def elements(xml: bytes, wanted: str) -> list[Attributes]:
    """The attributes of every element with this name."""
    found: list[Attributes] = []
    _parse(xml, lambda tag, given: found.append(given) if tag == wanted else None)
    return found


def _column_number(letters: str) -> int:
    return sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(letters.upper())))


def xlsx(archive: zipfile.ZipFile) -> dict[str, Survey]:
    workbook = archive.read("xl/workbook.xml")
    links = elements(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
    targets = {link["Id"]: link["Target"] for link in links if link["Type"].endswith("/worksheet")}
    # Libraries that cannot calculate store 0 for every formula and ask for a calculation on load.
    doubt_zero = any(c.get("fullCalcOnLoad") in ("1", "true") for c in elements(workbook, "calcPr"))
    surveys = {}
    for sheet in elements(workbook, "sheet"):
        link = next(value for name, value in sheet.items() if name.endswith(":id"))
        if link in targets:
            xml = archive.read(posixpath.normpath(posixpath.join("/xl", targets[link]))[1:])
            surveys[sheet["name"]] = _plain_sheet(xml) or _XlsxSheet(doubt_zero).walk(xml)
    return surveys


def _plain_sheet(xml: bytes) -> Survey | None:
    """The quick way, for a sheet of plain values in which every cell starts with its address."""
    cells = xml.count(b"<c ") + xml.count(b"<c>")
    if not cells or cells != xml.count(b'<c r="') or _FORMULA_OR_ERROR.search(xml):
        return None
    if not xml.rstrip().endswith(b"</worksheet>"):
        return None
    letters = {found[1] for found in re.finditer(rb'<c r="([A-Za-z]+)[^>]*[^/]>', xml)}
    lines = (int(found[1]) for found in re.finditer(rb'<c r="[A-Za-z]+(\d+)[^>]*[^/]>', xml))
    columns = max((_column_number(name.decode()) for name in letters), default=0)
    return Survey(max(lines, default=0), columns)


class _XlsxSheet:
    def __init__(self, doubt_zero: bool) -> None:
        self.found, self.doubt_zero = Survey(), doubt_zero
        self.row = self.column = 0
        self.kind, self.value = "n", ""
        self.inside: list[str] = []
        self.zeros: list[tuple[int, int]] = []

    def walk(self, xml: bytes) -> Survey:
        _parse(xml, self._start, self._end, self._text)
        if self.doubt_zero:
            self.found.broken.update(dict.fromkeys(self.zeros, UNSAVED))
        return self.found

    def _start(self, tag: str, given: Attributes) -> None:
        if tag == "row":
            self.row, self.column = int(given.get("r", self.row + 1)), 0
        elif tag == "c":
            self.kind, self.value, self.inside = given.get("t", "n"), "", []
            letters = given.get("r", "").rstrip("0123456789")
            self.column = _column_number(letters) if letters else self.column + 1
            self.row = int(given["r"][len(letters) :]) if letters else self.row
        else:
            self.inside.append(tag)

    def _text(self, text: str) -> None:
        if self.inside[-1:] == ["v"]:
            self.value += text.strip()

    def _end(self, tag: str) -> None:
        if tag != "c" or not self.inside:
            return
        self.found.reach(self.row, self.column)
        place = (self.row - 1, self.column - 1)
        if self.kind == "e":
            self.found.broken[place] = self.value or "#N/A"
        elif "f" in self.inside and "is" not in self.inside:
            empty_text = self.kind == "str" and "v" in self.inside
            if self.value == "0":
                self.zeros.append(place)
            elif self.value or empty_text:
                self.doubt_zero = False  # whatever wrote this sheet did store results
            else:
                self.found.broken[place] = UNSAVED


def ods(archive: zipfile.ZipFile) -> dict[str, Survey]:
    book = _OdsBook()
    _parse(archive.read("content.xml"), book.start, book.end, book.text)
    return book.surveys


class _OdsBook:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self.found = Survey()
        self.row = self.column = self.height = 0
        self.cell: Attributes = {}
        self.shown, self.has_paragraph = "", False

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "table":
            self.found = self.surveys[given["table:name"]] = Survey()
            self.row = self.height = 0
        elif tag == "table-row":
            self.row, self.column = self.row + self.height, 0
            self.height = int(given.get("table:number-rows-repeated", 1))
        elif tag in ("table-cell", "covered-table-cell"):
            self.cell, self.shown, self.has_paragraph = given, "", False
        elif tag == "p":
            self.has_paragraph = True

    def text(self, text: str) -> None:
        self.shown = (self.shown + text.strip())[:20]

    def end(self, tag: str) -> None:
        if tag not in ("table-cell", "covered-table-cell"):
            return
        cell, first = self.cell, self.column
        self.column += int(cell.get("table:number-columns-repeated", 1))
        has_value = "office:value-type" in cell
        if has_value or "table:formula" in cell:
            self.found.reach(self.row + self.height, self.column)
        span = int(cell.get("table:number-rows-spanned", 1))
        if span > 1:
            self.found.merged.append((self.row, self.row + span - 1, first))
        if cell.get("calcext:value-type") == "error":
            self._mark(first, self.shown if self.shown.startswith("#") else "#N/A")
        elif "table:formula" in cell and not (has_value or self.has_paragraph):
            # A formula that gives empty text has no value type either, but it has a paragraph.
            self._mark(first, UNSAVED)

    def _mark(self, first: int, cell: Cell) -> None:
        width = self.column - first
        for index in range(min(_MOST_BROKEN, width * self.height)):
            self.found.broken[self.row + index // width, first + index % width] = cell
