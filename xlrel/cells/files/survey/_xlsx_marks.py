"""The colours, hidden rows, comments and text boxes of an .xlsx or .xlsm workbook."""

import re
from collections.abc import Mapping
from functools import lru_cache, partial
from xml.parsers.expat import ExpatError

from xlrel.cells._colours import NO_COLOUR, Colour
from xlrel.cells.files.survey import _marks
from xlrel.cells.files.survey._marks import Marks
from xlrel.cells.files.survey._palette import Palette, of_styles
from xlrel.cells.files.survey.parts import Attributes, Parts, Walker, walk

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})")
_THREAD_NOTICE = re.compile(r"\A\[.*?linkid=\d+\s*", re.DOTALL)
_STYLED = re.compile(rb'<c r="([A-Za-z]+)\d+"[^>]*? s="(\d+)"[^>]*?(/?)>')
_FIRST_LINE = re.compile(rb'<c r="[A-Za-z]+(\d+)"')
_SHRUNK = {b" hidden=": rb"""["'](?:1|true)""", b' ht="': rb'[0-2][".]'}
_ROWS = re.compile(rb"<(\w+:)?sheetData>")
_LARGEST_ARRAY = 1_000_000
_TRUE = ("1", "true")


@lru_cache(maxsize=1024)
def column_number(letters: str) -> int:
    return sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(letters.upper())))


class _Styles(Walker):
    def __init__(self) -> None:
        self.section = ""
        self.found: dict[str, list[Attributes]] = {"fonts": [], "fills": [], "indexedColors": []}
        self.styles: list[Attributes] = []
        self.is_solid = False

    def start(self, tag: str, given: Attributes) -> None:
        if tag in (*self.found, "borders", "cellStyleXfs", "cellXfs", "dxfs", "extLst"):
            self.section = tag
        elif (self.section, tag) in (("fonts", "font"), ("fills", "fill")):
            self.found[self.section].append({})
            self.is_solid = True
        elif tag == "patternFill":
            self.is_solid = given.get("patternType", "none") != "none"
        elif (self.section, tag) == ("indexedColors", "rgbColor"):
            self.found[self.section].append(given)
        elif tag in ("color", "fgColor") and self.is_solid and self.found.get(self.section):
            self.found[self.section][-1] = given
        elif (self.section, tag) == ("cellXfs", "xf"):
            self.styles.append(given)


def colours(styles: bytes, palette: Palette) -> dict[str, Colour]:
    """By style number, for those that have any."""
    read = walk(styles, _Styles) if styles else _Styles()
    palette.own = [palette.of_xml(given) for given in read.found["indexedColors"]]
    fills, fonts = (
        {str(number): palette.of_xml(given) for number, given in enumerate(read.found[section])}
        for section in ("fills", "fonts")
    )
    pairs = [
        (fills.get(style.get("fillId", "0"), ""), fonts.get(style.get("fontId", "0"), ""))
        for style in read.styles
    ]
    return {str(number): colour for number, colour in of_styles(pairs).items()}


def may_hold(xml: bytes, sign: bytes) -> bool:
    """False if a sheet's rows lack one of the sign's letters, which is far quicker to find out."""
    start, end = xml.find(b"<sheetData>"), xml.rfind(b"</sheetData>")
    if not 0 <= start < end:
        return True
    return all(xml.find(letter, start + len("<sheetData>"), end) >= 0 for letter in sign)


def _row_at(xml: bytes, at: int) -> tuple[int, int, int | None]:
    """Where the row round this position starts and ends, and its line if it has any cell."""
    start = xml.rfind(b"<row", 0, at) + 1
    end = xml.find(b"<row", at) % (len(xml) + 1)
    first = _FIRST_LINE.search(xml, start, end) if start else None
    return start, end, int(first[1]) - 1 if first else None


def of_plain_rows(xml: bytes, styles: Mapping[str, Colour], marks: Marks) -> None:
    """The quick way, which looks only at the rows that are coloured or hidden."""
    for sign, value in _SHRUNK.items():
        for found in re.finditer(sign + value, xml) if may_hold(xml, sign) else ():
            start, _, line = _row_at(xml, found.start())
            if line is not None and b">" not in xml[start : found.start()]:
                marks.hidden_rows.append(range(line, line + 1))
    search = re.compile(rb' s="(?:%b)"' % "|".join(styles).encode()).search
    known: dict[tuple[tuple[bytes, bytes, bytes], ...], dict[int, Colour]] = {}
    end = 0
    while styles and (next_one := search(xml, end)):
        start, end, line = _row_at(xml, next_one.start())
        if line is None:
            continue
        cells = tuple(_STYLED.findall(xml, start, end))
        if cells not in known:
            known[cells] = {
                column_number(letters.decode()) - 1: shown
                for letters, style, is_empty in cells
                if (shown := _marks.showing(styles.get(style.decode(), NO_COLOUR), not is_empty))
                != NO_COLOUR
            }
        marks.colours.put_row(line, known[cells])


def is_hidden_row(given: Attributes) -> bool:
    return given.get("hidden") in _TRUE or _marks.is_below(given.get("ht"), _marks.LOWEST_ROW)


def add_array(marks: Marks, area: str) -> None:
    """Only the first cell of an array formula holds it."""
    corners = [(int(line), column_number(letters)) for letters, line in _ADDRESS.findall(area)]
    if len(corners) == 2:
        lines, columns = (range(first - 1, last) for first, last in zip(*corners))
        for line in lines if len(lines) * len(columns) <= _LARGEST_ARRAY else ():
            for column in columns:
                marks.formulas.put(line, column, True)


class _Frame(Walker):
    """All of a sheet but its rows."""

    def __init__(self, palette: Palette) -> None:
        self.palette, self.marks, self.said = palette, Marks(), ""

    def start(self, tag: str, given: Attributes) -> None:
        self.said = ""
        if tag == "col":
            is_narrow = _marks.is_below(given.get("width"), _marks.NARROWEST_COLUMN)
            first, last = given.get("min", ""), given.get("max", "")
            if (given.get("hidden") in _TRUE or is_narrow) and first.isdigit() and last.isdigit():
                self.marks.hidden_columns.append(range(int(first) - 1, int(last)))
        elif tag == "tabColor":
            self.marks.paint_tab(self.palette.of_xml(given))
        elif tag == "conditionalFormatting":
            self.marks.unseen.append(_marks.CONDITIONAL)

    def text(self, text: str) -> None:
        self.said += text

    def end(self, tag: str) -> None:
        if tag.endswith(("Header", "Footer")) and tag != "headerFooter":
            self.marks.add_margin(tag[-6:].lower(), self.said)


def of_frame(xml: bytes, palette: Palette, marks: Marks) -> None:
    if rows := _ROWS.search(xml):
        xml = xml[: rows.end()] + xml[xml.rfind(b"</%bsheetData>" % (rows[1] or b"")) :]
    try:
        found = walk(xml, partial(_Frame, palette)).marks
    except ExpatError:
        marks.unseen.append("hidden columns")
        return
    marks.hidden_columns += found.hidden_columns
    marks.unseen += found.unseen
    marks.floating += found.floating


class _Texts(Walker):
    """The text in each element of these kinds, with that element's attributes."""

    def __init__(self, kinds: tuple[str, ...]) -> None:
        self.kinds, self.in_text, self.tags = kinds, False, set[str]()
        self.found: list[tuple[Attributes, list[str]]] = []

    def start(self, tag: str, given: Attributes) -> None:
        self.tags.add(tag)
        self.in_text = tag in ("t", "text")
        if tag in self.kinds:
            self.found.append((given, []))
        elif tag in ("p", "br") and self.found:
            self.found[-1][1].append("\n")

    def end(self, tag: str) -> None:
        self.in_text = False

    def text(self, text: str) -> None:
        if self.in_text and self.found and (text.strip() or self.found[-1][1]):
            self.found[-1][1].append(text)


def _linked(parts: Parts, sheet: str, kind: str, *elements: str) -> list[_Texts]:
    names = (name for its, name in parts.links(sheet).values() if its == kind)
    return [walk(parts.read(name), partial(_Texts, elements)) for name in names]


def comments(parts: Parts, sheet: str, marks: Marks) -> dict[tuple[int, int], str]:
    """Excel keeps a copy of each thread among the plain comments, but other programs may not.

    A spreadsheet opens a workbook whose comments are lost or damaged, and so does this.
    """
    found: dict[tuple[int, int], str] = {}
    for kind in ("comments", "threadedComment"):
        try:
            read = _linked(parts, sheet, kind, kind.removesuffix("s"))
        except (KeyError, ExpatError):
            marks.unseen.append(_marks.COMMENTS)
            continue
        for given, pieces in (one for part in read for one in part.found):
            if at := _ADDRESS.match(given.get("ref", "")):
                place = int(at[2]) - 1, column_number(at[1]) - 1
                text = _THREAD_NOTICE.sub("", "".join(pieces))
                if text not in (before := found.get(place, "")):
                    found[place] = f"{before}\n{text}" if before else text
    return found


def drawings(parts: Parts, sheet: str, marks: Marks) -> None:
    try:
        read = _linked(parts, sheet, "drawing", "sp")
    except (KeyError, ExpatError):
        marks.unseen.append("text boxes")
        return
    for part in read:
        marks.unseen += [_marks.PICTURES] * ("pic" in part.tags)
        for _, pieces in part.found:
            marks.add_box("".join(pieces))
