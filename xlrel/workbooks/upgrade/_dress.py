"""Comments, links, colours, strikes and page headers, put where they belong."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from xlsxwriter.url import Url

from xlrel.cells.values import Cell
from xlrel.workbooks.kit import _text, look
from xlrel.workbooks.kit.book import Sheet
from xlrel.workbooks.register import plain_values
from xlrel.workbooks.upgrade._authorship import ENTRY_PAGES, HEADER_LINE, OldSheet
from xlrel.workbooks.upgrade._stored.model import VERY_HIDDEN, At, Link

_LONGEST_MARGIN, _LONGEST_AUTHOR = 255, 52  # Excel's limits
_CODES = re.compile(r'&"[^"]*"|&K[0-9A-Fa-f+-]{6}|&\d+|&[A-Z]')
_OUR_MARGINS = ("", ", Page of")


@dataclass
class Dress:
    """What one cell has beside its value."""

    comment: str = ""
    author: str = ""
    link: Link | None = None
    style: look.Style | None = None


def of_sheet(sheet: OldSheet) -> dict[At, Dress]:
    found: dict[At, Dress] = defaultdict(Dress)
    for at, text in sheet.comments.items():
        found[at].comment, found[at].author = text, sheet.stored.authors.get(at, "")
    for at, link in sheet.stored.links.items():
        if url_of(link):
            found[at].link = link
    for at, style in _colours(sheet).items():
        found[at].style = style
    for at in sheet.grid.struck:
        found[at].style = (found[at].style or {}) | {"font_strikeout": True}
    return dict(found)


def _colours(sheet: OldSheet) -> dict[At, look.Style]:
    """Of our own sheets, only what differs from the yellow cells to type in."""
    rows, found = sheet.grid.colours, dict[At, look.Style]()
    if sheet.page not in (None, *ENTRY_PAGES):
        return found
    ours = (look.INPUT["bg_color"], look.INPUT["font_color"]) if sheet.page else ("", "")
    for line, row in rows.items():
        if line < len(sheet.grid.rows) and (line > HEADER_LINE or not sheet.page):
            for column, colour in row.items():
                parts = zip(("bg_color", "font_color"), colour, ours)
                style: look.Style = {key: its for key, its, our in parts if its not in ("", our)}
                if style and column < len(sheet.grid.rows[line]):
                    found[line, column] = style
    return found


def url_of(link: Link) -> Url | None:
    """None for one that cannot be written, or that leads to a cell which may have moved."""
    target = link.target
    if not target or target.startswith("#") or not f"{target}{link.tip}".isprintable():
        return None
    is_file = target.startswith("file:") or not re.match(r"\w\w+:", target)
    try:
        url = Url(target if not is_file else f"https://{target}")
        url.tip = link.tip
    except ValueError:
        return None
    if is_file:  # XlsxWriter would turn its slashes round, which Calc does not follow
        url._link = url._relationship_link = url._link.removeprefix("https://")
    return url


def put(sheet: Sheet, at: At, cell: Cell, dress: Dress, style: look.Style) -> None:
    """`style` is the one that the cell has otherwise."""
    worksheet = sheet.worksheet
    if dress.comment:
        author = _text.for_label(dress.author)[:_LONGEST_AUTHOR]
        text = _text._cut(dress.comment, _text.LONGEST)
        worksheet.write_comment(*at, text, {"author": author or "Unknown", "x_scale": 2})
    if dress.link:
        worksheet.write_url(*at, url_of(dress.link))
        style = style | {"underline": 1}
    if dress.link or dress.style:
        style = plain_values.style_for(cell, style | (dress.style or {}))
        sheet.write(*at, plain_values.storable(cell), sheet.book.format(style))


def words_of(margin: str) -> str:
    """A page header without Excel's codes."""
    plain = "&".join(_CODES.sub(" ", part) for part in margin.split("&&"))
    return " ".join(plain.split())


def margins(sheet: OldSheet) -> dict[str, str]:
    """The page header and footer, unless they are those that xlrel or Calc gives every sheet."""
    both = {"header": sheet.stored.header, "footer": sheet.stored.footer}
    return {k: text for k, text in both.items() if words_of(text) not in (*_OUR_MARGINS, "Page")}


def fits(margin: str) -> bool:
    return len(margin.encode("utf-16-le")) <= 2 * _LONGEST_MARGIN and "&G" not in margin


def put_page(worksheet: Any, old: OldSheet) -> None:
    """Its header and footer, and whether it is hidden."""
    for kind, text in margins(old).items():
        if fits(text):
            getattr(worksheet, f"set_{kind}")(text)
    if worksheet.index == 0:  # the workbook opens on it
        return
    if old.stored.state == VERY_HIDDEN:
        worksheet.very_hidden()
    elif old.stored.state == "hidden" or old.grid.hidden:
        worksheet.hide()
