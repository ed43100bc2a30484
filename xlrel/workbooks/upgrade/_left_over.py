"""The lines of the sheet Not carried over: where a thing stood, what it is, and its text."""

import re
from collections.abc import Iterator

from xlrel.cells.grids import column_letters
from xlrel.cells.values import Cell
from xlrel.workbooks.upgrade import _dress
from xlrel.workbooks.upgrade._authorship import ENTRY_PAGES, OldBook, OldSheet
from xlrel.workbooks.upgrade._stored.model import BUTTON, At, Stored

Line = list[Cell]

_OUR_NAMES = re.compile(r"_xl|Typed_on_|Lots?_|Tests_|Written_by_xlrel|Excel_BuiltIn")
_OUR_TITLES = ("Lot register", "Plain register")


def address(at: At) -> str:
    return f"{column_letters(at[1])}{at[0] + 1}"


def of_book(name: str, book: OldBook) -> Iterator[Line]:
    stored = book.annotations
    if not isinstance(stored, Stored):
        return
    for thing in stored.things:
        if not (book.ours.format and thing.text in _OUR_TITLES):
            yield [name, None, thing.what, thing.text or None]
    pages = [s.grid.sheet or "" for s in book.sheets if s.page and s.page not in ENTRY_PAGES]
    for title, meaning in stored.names:
        if not _OUR_NAMES.match(title) and not any(page in meaning for page in pages):
            yield [name, None, f"The name {title}", meaning]


def of_sheet(sheet: OldSheet, has_page: bool) -> Iterator[Line]:
    """`has_page` says that a sheet of the new workbook takes over its page header."""
    name, stored = sheet.grid.name, sheet.stored
    for thing in stored.things:
        if not (sheet.page and thing.what == BUTTON):
            yield [name, None, thing.what, thing.text or None]
    for kind, text in _dress.margins(sheet).items():
        if not (has_page and _dress.fits(text)):
            yield [name, None, f"Page {kind}", _dress.words_of(text)]
    if not (stored.header or stored.footer or stored.things):
        yield from ([name, None, "Text outside the cells", text] for text in sheet.grid.floating)
    for at, link in stored.links.items():
        if not _dress.url_of(link):
            yield [name, address(at), "Link", " ".join(filter(None, link))]
    yield from _formulas(sheet)


def _formulas(sheet: OldSheet) -> Iterator[Line]:
    """One line for a formula that was filled down. What a hidden sheet says stays hidden."""
    what = "Formula (its value is kept)"
    if sheet.stored.state != "visible":
        yield from [[sheet.grid.name, None, what, None]] if sheet.own_formulas else ()
        return
    alike: dict[tuple[int, str], list[At]] = {}
    for at, text in sorted(sheet.own_formulas.items()):
        shape = re.sub(r'("[^"]*")|(?<=[A-Z])\d+\b(?!\()', r"\1", text)
        alike.setdefault((at[1], shape), []).append(at)
    for places in alike.values():
        cells = ":".join(dict.fromkeys(map(address, (places[0], places[-1]))))
        yield [sheet.grid.name, cells, what, sheet.own_formulas[places[0]]]
