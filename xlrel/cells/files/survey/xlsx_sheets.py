"""The survey of an .xlsx or .xlsm workbook."""

import re
import zipfile
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from xlrel.cells._colours import Colour
from xlrel.cells.files import number_formats
from xlrel.cells.files.survey import _xlsx_marks
from xlrel.cells.files.survey._palette import Palette
from xlrel.cells.files.survey._xlsx_marks import column_number, may_hold
from xlrel.cells.files.survey.findings import PLAIN, Look, Survey
from xlrel.cells.files.survey.parts import Attributes, Parts, Walker, elements, walk
from xlrel.cells.values import UNSAVED

NO_CELLS = ("chartsheet", "dialogsheet", "xlMacrosheet", "xlIntlMacrosheet")

_NOT_PLAIN = (b't="array"', b"t='array'", b't="e"', b"t='e'", b"strike", b":c ")
_FILLED = re.compile(rb'<c r="([A-Za-z]+)(\d+)"[^>]*(?<!/)>')
_FORMULAS = (b"<f>", b"<f ", b"<f/")
# A formula's cell, with the start of its result. Only text may be empty.
_CALCULATED = re.compile(
    rb'<c r="([A-Za-z]+)(\d+)"(?:[^>]*><f[^>]*(?:/>|>[^<]*</f>)<v>([^<\s]{1,2})'
    rb'|[^>]* t="str"[^>]*><f[^>]*(?:/>|>[^<]*</f>)<v[/>])'
)
_CHUNK = 2**20


class _Book(NamedTuple):
    looks: dict[str, Look]  # by style number, without the plain ones
    struck_texts: set[str]  # the numbers of the shared strings that have struck characters
    doubt_zero: bool
    palette: Palette
    colours: dict[str, Colour]  # by style number


def _strikes(tag: str, given: Attributes) -> bool:
    return tag == "strike" and given.get("val") not in ("0", "false")


class _Styles(Walker):
    def __init__(self) -> None:
        self.section = ""
        self.codes = {str(number): code for number, code in number_formats.BUILT_IN.items()}
        self.fonts: list[bool] = []
        self.styles: list[Attributes] = []

    def start(self, tag: str, given: Attributes) -> None:
        if tag in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs", "extLst"):
            self.section = tag
        elif (self.section, tag) == ("numFmts", "numFmt"):
            self.codes[given.get("numFmtId", "")] = given.get("formatCode", "")
        elif (self.section, tag) == ("fonts", "font"):
            self.fonts.append(False)
        elif self.section == "fonts" and _strikes(tag, given):
            self.fonts[-1] = True
        elif (self.section, tag) == ("cellXfs", "xf"):
            self.styles.append(given)

    def looks(self) -> dict[str, Look]:
        struck = {str(number) for number, is_struck in enumerate(self.fonts) if is_struck}
        naming = {key: code for key, code in self.codes.items() if number_formats.may_name(code)}
        looks = (
            Look(style.get("fontId") in struck, naming.get(style.get("numFmtId", "")))
            for style in self.styles
        )
        return {str(number): look for number, look in enumerate(looks) if look != PLAIN}


class _SharedStrings(Walker):
    def __init__(self) -> None:
        self.number = -1
        self.struck: set[str] = set()

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "si":
            self.number += 1
        elif _strikes(tag, given):
            self.struck.add(str(self.number))


def xlsx(archive: zipfile.ZipFile) -> dict[str, Survey]:
    parts = Parts(archive)
    main = parts.workbook() or "xl/workbook.xml"
    workbook, links = parts.read(main), parts.links(main)
    book = _book(parts, main, workbook)
    surveys = {}
    for sheet in elements(workbook, "sheet"):
        link = next((value for name, value in sheet.items() if name.endswith(":id")), "")
        if link and links[link][0] not in NO_CELLS:  # a module of old macros has no link
            xml = parts.read(links[link][1])
            found = _plain_sheet(xml, book) or walk(xml, partial(_Sheet, book)).finished()
            found.comments = _xlsx_marks.comments(parts, links[link][1], found.marks)
            _xlsx_marks.of_frame(xml, book.palette, found.marks)
            _xlsx_marks.drawings(parts, links[link][1], found.marks)
            found.marks.hidden = sheet.get("state", "visible") != "visible"
            surveys[sheet["name"]] = found
    return surveys


def _book(parts: Parts, main: str, workbook: bytes) -> _Book:
    styles, texts = parts.beside(main, "styles"), parts.beside(main, "sharedStrings")
    palette = Palette(parts.beside(main, "theme"))
    return _Book(
        walk(styles, _Styles).looks() if styles else {},
        walk(texts, _SharedStrings).struck if b"strike" in texts else set(),
        # Libraries that cannot calculate store 0 for each formula and ask for a calculation.
        any(c.get("fullCalcOnLoad") in ("1", "true") for c in elements(workbook, "calcPr")),
        palette,
        _xlsx_marks.colours(styles, palette),
    )


def _plain_sheet(xml: bytes, book: _Book) -> Survey | None:
    """The quick way, for a sheet whose cells are all sound and start with their address."""
    cells = xml.count(b'<c r="')
    if not cells or cells != xml.count(b"<c ") or b"<c>" in xml or book.struck_texts:
        return None
    if b"</worksheet>" not in xml[-200:]:
        return None
    if any(may_hold(xml, sign) and sign in xml for sign in _NOT_PLAIN):
        return None
    found, start = Survey(), 0
    while start < len(xml):
        end = xml.find(b"<c ", start + _CHUNK) % (len(xml) + 1)
        if places := _FILLED.findall(xml, start, end):
            letters, lines = (set(map(itemgetter(part), places)) for part in (0, 1))
            columns = max(column_number(name.decode()) for name in letters)
            found.reach(max(map(int, lines)), columns)
            found.filled += len(places)
        start = end
    if found.is_too_large:
        return found
    if "0" in book.looks or ((book.looks or book.colours) and b" s='" in xml):
        return None
    if not _note_formulas(xml, book, found):
        return None
    _xlsx_marks.of_plain_rows(xml, book.colours, found.marks)
    if book.looks:
        numbers = "|".join(book.looks).encode()
        styled = rb'<c r="([A-Za-z]+)(\d+)"[^>]*? s="(%b)"[^>]*(?<!/)>' % numbers
        for cell in re.finditer(styled, xml):
            column = column_number(cell[1].decode())
            found.note(int(cell[2]) - 1, column - 1, book.looks[cell[3].decode()])
    return found


def _note_formulas(xml: bytes, book: _Book, found: Survey) -> bool:
    """Whether each has a result that can be believed, as in a sheet that a spreadsheet saved."""
    left = sum(xml.count(sign) for sign in _FORMULAS if may_hold(xml, sign))
    doubt_zero = book.doubt_zero and left > 0
    for cell in _CALCULATED.finditer(xml) if left else ():
        found.marks.formulas.put(int(cell[2]) - 1, column_number(cell[1].decode()) - 1, True)
        left, doubt_zero = left - 1, doubt_zero and cell[3] == b"0"
    return not (left or doubt_zero)


class _Sheet(Walker):
    def __init__(self, book: _Book) -> None:
        self.found, self.book, self.doubt_zero = Survey(), book, book.doubt_zero
        self.row = self.column = 0
        self.cell: Attributes = {}
        self.value = ""
        self.inside: list[str] = []
        self.zeros: list[tuple[int, int]] = []

    def finished(self) -> Survey:
        if self.doubt_zero:
            self.found.broken.update(dict.fromkeys(self.zeros, UNSAVED))
        return self.found

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "c":
            self.cell, self.value, self.inside = given, "", []
            letters = given.get("r", "").rstrip("0123456789")
            self.column = column_number(letters) if letters else self.column + 1
            self.row = int(given["r"][len(letters) :]) if letters else self.row
        elif tag == "row":
            self.row, self.column = int(given.get("r", self.row + 1)), 0
            if _xlsx_marks.is_hidden_row(given):
                self.found.marks.hidden_rows.append(range(self.row - 1, self.row))
        elif tag == "f":
            self.inside.append(tag)
            self.found.marks.formulas.put(self.row - 1, self.column - 1, True)
            if given.get("t") == "array":
                _xlsx_marks.add_array(self.found.marks, given.get("ref", ""))
        elif tag != "strike" or _strikes(tag, given):
            self.inside.append(tag)

    def text(self, text: str) -> None:
        if self.inside[-1:] == ["v"]:
            self.value += text.strip()

    def end(self, tag: str) -> None:
        if tag != "c":
            return
        found, kind = self.found, self.cell.get("t")
        if colour := self.book.colours.get(self.cell.get("s", "0")):
            found.marks.paint(self.row - 1, self.column - 1, colour, bool(self.inside))
        if not self.inside:
            return
        found.reach(self.row, self.column)
        found.filled += 1
        if found.is_too_large:
            return
        place = (self.row - 1, self.column - 1)
        if look := self.book.looks.get(self.cell.get("s", "0")):
            found.note(*place, look)
        if "strike" in self.inside or (kind == "s" and self.value in self.book.struck_texts):
            found.struck.add(place)
        if kind == "e":
            found.broken[place] = self.value or "#N/A"
        elif "f" in self.inside and "is" not in self.inside:
            empty_text = kind == "str" and "v" in self.inside
            if self.value == "0":
                self.zeros.append(place)
            elif self.value or empty_text:
                self.doubt_zero = False  # whatever wrote this sheet did store results
            else:
                found.broken[place] = UNSAVED
