"""HTML tables and single-file web pages (MHTML), which business systems export as .xls.

A page becomes one sheet, as in Excel, with its headings and paragraphs as rows. Only a table with
a different header starts another. Nothing that a page links to is fetched, and no script is run.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from xlrel.cells import words
from xlrel.cells._colours import Colour
from xlrel.cells.files import _css
from xlrel.cells.files.decoding import Decoded, decode, marked
from xlrel.cells.files.number_formats import LITERALLY
from xlrel.cells.files.placing import Sheet
from xlrel.cells.files.survey.findings import PLAIN, Look
from xlrel.cells.tables import Grid
from xlrel.cells.values import Cell
from xlrel.errors import FileError

OPENING = re.compile(r"<(!doctype html|html|head|body|table|meta|style|div)[\s>]", re.IGNORECASE)
AFTER_TITLE = re.compile(r'[^",\t;]{0,300}?<(html|table)[\s>].*?<t[dh][\s>]', re.I | re.DOTALL)
SINGLE_FILE = re.compile(r"\s*([\w-]+:.*\n([ \t].*\n)*)*?MIME-Version:", re.IGNORECASE)

_UNSEEN = ("script", "style", "title", "xml", "template", "comment")
_BREAKS = ("br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_NUMBER = re.compile(r"\D{0,3}\d[\d\s,.']*%?")
_DATE = re.compile(r"\d+\.\d\d?\.\d+")
_LINKED_STYLES = re.compile(r"<link[^>]{0,300}stylesheet", re.IGNORECASE)
_WIDEST_SPAN = 1000  # browsers stop here too
_CHUNK = 2**16


def grids(name: str, data: bytes, notices: list[str], encoding: str | None = None) -> list[Grid]:
    decoded = _decode(name, data, encoding)
    return _grids(name, {"Page": decoded}, "", notices)


def single_file_grids(
    name: str, data: bytes, notices: list[str], encoding: str | None = None
) -> list[Grid]:
    import email

    if marked(data):
        data = decode(name, data).text.encode()
    # Spaces at the end of a line would hide the = that continues it, or spoil a header.
    message = email.message_from_bytes(b"\n".join(map(bytes.rstrip, data.lstrip().splitlines())))
    if any("CloseBoundary" in type(defect).__name__ for defect in message.defects):
        raise _cut_off(name)
    pages: dict[str, Decoded] = {}
    styles = ""
    for number, part in enumerate(message.walk()):
        content, file = part.get_payload(decode=True), str(part.get("Content-Location", "")).strip()
        if not isinstance(content, bytes) or file.endswith("tabstrip.htm"):  # Excel's sheet tabs
            continue
        if part.get_content_type() == "text/css":
            styles += content.decode("latin-1")
        elif part.get_content_type() == "text/html":
            page = _decode(name, content, encoding, part.get_content_charset())
            pages[re.split(r"[/\\:]", file)[-1] or f"Page {number}"] = page
    listing = r'<x:Name>([^<]*)</x:Name>\s*<x:WorksheetSource HRef="(?:[^"]*[/:])?([^"]*)"'
    titles: dict[str, str] = {
        file: title for p in pages.values() for title, file in re.findall(listing, p.text)
    }
    named = {titles.get(file, file): page for file, page in pages.items()}
    return _grids(name, named, styles, notices)


def _decode(name: str, data: bytes, encoding: str | None, declared: str | None = None) -> Decoded:
    stated = re.search(
        rb"""(?i)<(?:meta[^>]+charset|\?xml[^>]+encoding)=["']?([\w-]+)""", data[:9999]
    )
    return decode(name, data, encoding, stated[1].decode() if stated else declared)


def _cut_off(name: str) -> FileError:
    return FileError(
        f"{name} is a web page that breaks off, so rows may be missing. Export it again."
    )


def _grids(name: str, pages: Mapping[str, Decoded], styles: str, notices: list[str]) -> list[Grid]:
    from lxml import etree

    found: list[Grid] = []
    last = None
    for title, decoded in pages.items():
        text = decoded.text
        opened = len(re.findall(r"(?i)<table[\s>]", text))
        if not opened:
            continue
        if not re.search(r"(?is)</(table|body|html)\s*>(?!.*?<t[dh][\s>])", text[-(2**20) :]):
            raise _cut_off(name)
        page = _Page(Sheet(name, title, last), styles)
        parser = etree.HTMLParser(target=page, no_network=True, huge_tree=True)
        for start in range(0, len(text), _CHUNK):
            parser.feed(text[start : start + _CHUNK])
        parser.close()
        last = page.sheets[-1]
        for sheet in page.sheets:
            sheet.survey.marks.knows_formulas = False
            if not styles and _LINKED_STYLES.search(text, 0, _CHUNK):
                sheet.survey.marks.unseen.append("colours from a style sheet in another file")
        own = [sheet.grid() for sheet in page.sheets if sheet.rows]
        decoded.account(name, own, notices)
        found += own if page.has_table else []
    if found:
        return found
    if any("WorksheetSource" in decoded.text for decoded in pages.values()):
        raise FileError(
            f"{name} is a web page whose sheets lie in a folder beside it. "
            "Open it in Excel and save it as .xlsx."
        )
    raise FileError(f"{name} is a web page with no table. Export the register as .xlsx or CSV.")


def _struck_classes(css: str) -> set[str]:
    rules = (rule.rpartition("{") for rule in css.split("}") if "line-through" in rule)
    return {name for selectors, _, _ in rules for name in re.findall(r"\.([\w-]+)", selectors)}


def _span(given: Mapping[str, str], name: str) -> int:
    digits = re.match(r"\s*(\d{1,7})", given.get(name, ""))
    return max(1, int(digits[1])) if digits else 1


@dataclass(slots=True)
class _Cell:
    given: Mapping[str, str]
    pieces: list[str] = field(default_factory=list)
    struck: bool = False
    style: _css.Style = _css.Style()  # noqa: RUF009
    comment: str = ""

    def content(self) -> tuple[Cell, Look]:
        """Excel and Calc keep a number's full value beside its rounded text."""
        text = " ".join("".join(self.pieces).split())
        colour = Colour.of(*self.style[:2]) if any(self.style) else PLAIN.colour
        stored = self.given.get("x:num") or self.given.get("sdval")
        if stored and _NUMBER.fullmatch(text) and not _DATE.fullmatch(text):
            try:
                return float(stored), Look(self.struck, LITERALLY + text, colour)
            except ValueError:
                pass
        return text, Look(self.struck, None, colour) if self.struck or any(colour) else PLAIN


@dataclass
class _Table:
    """`covered` has, for each column, the last row that a cell from above reaches down to."""

    row: list[_Cell] = field(default_factory=list)
    cell: _Cell | None = None
    covered: dict[int, int] = field(default_factory=dict)
    is_headed: bool = False


class _Page:
    """The target of lxml's parser, which calls `start`, `data`, `end` and `close`."""

    def __init__(self, sheet: Sheet, css: str) -> None:
        self.sheets, self.struck_classes = [sheet], _struck_classes(css)
        self.classes, self.styles = _css.classes(css), [_css.Style()]  # one for each open element
        self.columns = 0  # that the table has declared
        self.line = 0
        self.header: list[Cell] = []
        self.tables: list[_Table] = []
        self.loose = _Cell({})  # text outside any cell
        self.struck: list[bool] = [False]  # for each open element
        self.unseen: list[str] = []
        self.css: list[str] = []
        self.has_table = False

    def _current(self) -> _Cell:
        return (self.tables[-1].cell if self.tables else None) or self.loose

    def start(self, tag: str, given: Mapping[str, str]) -> None:
        self.struck.append(
            self.struck[-1]
            or tag in ("s", "strike", "del")
            or "line-through" in given.get("style", "")
            or not self.struck_classes.isdisjoint(given.get("class", "").split())
        )
        self.styles.append(style := _css.of_element(given, self.classes, self.styles[-1]))
        if tag in _UNSEEN:
            self.unseen.append(tag)
        elif tag == "col":
            first, self.columns = self.columns, self.columns + _span(given, "span")
            self.sheets[-1].survey.marks.hidden_columns += [
                range(first, self.columns)
            ] * style.hidden
        elif tag == "table":
            self.columns = 0
            self._end_paragraph()
            self.tables.append(_Table())
            self.has_table = True
        elif tag in ("td", "th") and self.tables:
            self.tables[-1].cell = _Cell(dict(given), style=style)
            self.tables[-1].row.append(self.tables[-1].cell)
        elif tag in _BREAKS:
            self._break()
        elif tag == "input" and given.get("type", "text") == "text":
            self.data(given.get("value", ""))
        elif tag == "input" and given["type"] == "checkbox":
            self.data("Yes" if "checked" in given else "No")
        elif tag == "img" and self._current() is not self.loose:  # a tick or a cross, perhaps
            self.data(given.get("alt", ""))
        if given.get("title") and self._current() is not self.loose:  # shown under the pointer
            self._current().comment += f" {given['title']}"

    def data(self, text: str) -> None:
        if self.unseen:
            self._current().comment += f" {text}" if self.unseen[-1] == "comment" else ""
            self.css += [text] if self.unseen[-1] == "style" else []
            return
        cell = self._current()
        cell.pieces.append(text)
        cell.struck |= self.struck[-1] and not text.isspace()
        if self.styles[-1] is not cell.style and not text.isspace():
            cell.style = self.styles[-1]._replace(hidden=False).over(cell.style)

    def end(self, tag: str) -> None:
        self.struck.pop()
        self.styles.pop()
        if tag in _UNSEEN:
            self.unseen.pop()
            self.struck_classes |= _struck_classes("".join(self.css))
            self.classes |= _css.classes("".join(self.css))
            self.css = []
        elif tag in ("td", "th") and self.tables:
            self.tables[-1].cell = None
        elif tag in ("tr", "table") and self.tables:
            self._end_paragraph()
            if tag == "tr" or self.tables[-1].row:
                self._end_row(self.tables[-1])
            if tag == "table":
                self.tables.pop()
        elif tag in _BREAKS:
            self._break()

    def close(self) -> None:
        self._end_paragraph()

    def _break(self) -> None:
        if self._current() is self.loose:
            self._end_paragraph()
        else:
            self._current().pieces.append(" ")

    def _end_paragraph(self) -> None:
        if self.loose.pieces:
            text, look = self.loose.content()
            self.sheets[-1].put(self.line, 0, text, look)
            self.line += bool(text)
            self.loose = _Cell({})

    def _end_row(self, table: _Table) -> None:
        contents = [cell.content() for cell in table.row]
        if not table.is_headed and len(contents) > 1:
            self._notice_header(table, [value for value, _ in contents])
        sheet, column = self.sheets[-1], 0
        for cell, (value, look) in zip(table.row, contents):
            while table.covered.get(column, -1) >= self.line:
                column += 1
            sheet.put(self.line, column, value, look)
            if cell.comment and cell.comment.strip() != value:
                sheet.survey.comments[self.line, column] = cell.comment.strip()
            bottom, end = self.line, column + 1
            if cell.given:
                bottom += _span(cell.given, "rowspan") - 1
                end = column + min(_span(cell.given, "colspan"), _WIDEST_SPAN)
                sheet.survey.merge(self.line, column, bottom, end - 1)
            if bottom > self.line:
                table.covered.update(dict.fromkeys(range(column, end), bottom))
            column = end
        if table.row and all(cell.style.hidden for cell in table.row):
            sheet.survey.marks.hidden_rows.append(range(self.line, self.line + 1))
        table.row, self.line = [], self.line + 1

    def _notice_header(self, table: _Table, cells: list[Cell]) -> None:
        """Start a new sheet at a table's header, unless it repeats the one before."""
        if sum(isinstance(cell, str) and words.is_header(cell) for cell in cells) < 2:
            return
        table.is_headed = True
        if self.header and cells != self.header and not table.covered:
            first, last = self.sheets[0], self.sheets[-1]
            self.sheets.append(Sheet(first.file, f"{first.title} {len(self.sheets) + 1}", last))
            self.line = 0
        self.header = cells
