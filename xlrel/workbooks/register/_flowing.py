"""The sheets down which text flows, one line to a row: To do, Pull list and Regrouping."""

from collections.abc import Sequence

from xlrel.register._live import pages, pull_list
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.register.entry import write_news
from xlrel.workbooks.register.feed import Feed

PULL_LIST_WIDTHS = (*pull_list.WIDTHS, 14, 10, 11, 20)
_WRITTEN_IN = ("Serial", "Result", "Value", "Note")
_LINE: look.Style = {"font_size": 10, "shrink": True, "align": "left", "indent": 1}
_RULE = {"top": 1, "top_color": "#D0D0D0"}
_STYLES: dict[str, look.Style] = {
    pages.HEADING: {"bold": True, "bg_color": look.NAVY, "font_color": "#FFFFFF"},
    pages.FIRST: _RULE,
    pages.WARNING: look.CAUTION,
    pages.FAULT: look.BAD | {"bold": True},
    pages.SIGNATURE: {"bottom": 1},
}
_LOT = look.Kind(
    "@",
    "left",
    {"validate": "list", "source": "=Lot_names", "error_message": "Choose a lot from the list."},
)


def flow(
    page: Form,
    feed: Feed,
    name: str,
    columns: int,
    styles: dict[str, look.Style] = _STYLES,
    only_if: object = None,
    hidden_if: str = "",
) -> Area:
    """The lines of a page, from here down, in the first `columns`. A hidden one has the style."""
    top, style_column = page.row, len(page.widths)
    for index in range(columns + 1):
        formula = feed.part(name, f"ROW()-{top + 1}", index)
        cells = Area(page.name, top, index - 1 if index else style_column, feed.room)
        style = _LINE | {"bold": index == 1}
        formula = f'IF({only_if},{formula},"")' if only_if else formula
        page.fill_down(cells, f"={formula}", style, feed.room)
    page.worksheet.set_column(style_column, style_column, 3, None, {"hidden": True})
    body = Area(page.name, top, 0, feed.room, style_column)
    if hidden_if:
        page.colour_when(body, hidden_if, {"num_format": ";;;"})
    for code, style in styles.items():
        page.colour_when(body, f'${chr(65 + style_column)}{top + 1}="{code}"', style)
    page.print_down_to(page.template.working(f"{top}+{feed._lines(name)}"))
    return body


def choose_lot(page: Form, name: str, lot: str | None) -> Area:
    """The yellow cell, which every printed page repeats."""
    page.put(page.row, 0, "Lot", {"bold": True, "font_size": 14, "indent": 1})
    style = look.INPUT | _LOT.style | {"font_size": 14, "bold": True, "shrink": True}
    cell = page.put(page.row, 1, lot, style)
    page.validate(cell, _LOT)
    page.book.name(name, cell)
    page.worksheet.set_selection(*cell.corners)
    page.worksheet.repeat_rows(page.row)
    page.row += 1
    return cell


def write_to_do(page: Form, feed: Feed) -> None:
    words = f'{feed.text("to_do")}&" "&{feed.text("in_all")}'
    page.line(Calculated(f"={words}"), look.TEXT | {"bold": True})
    write_news(page, str(feed.fault))
    flow(page, feed, "To do", len(page.widths))


def write_pull_list(page: Form, feed: Feed, lot: str | None) -> None:
    chosen = choose_lot(page, "Pulled_lot", lot)
    notice = f'IF({feed.fault}="",{feed.text("pull_list_notice")},{feed.fault})'
    page.line(Calculated(f"={notice}"), look.TEXT, 3)
    page.make_room(page.row, 30)
    blanks = "Taken by: ______________     Tested by: ______________     Date: ______________"
    page.line(blanks, {"valign": "bottom"})
    page.gap()
    page.header([Column(title, look.WORDS) for title in ("Lot", "Test", "Item", *_WRITTEN_IN)])
    page.worksheet.repeat_rows(chosen.top, page.row - 1)
    styles = {code: {"border": 1} for code in (pages.FIRST, pages.FURTHER)}
    body = flow(page, feed, "Pull list", 3, styles | {pages.FAULT: _STYLES[pages.FAULT]})
    for row in range(body.top, body.top + body.height):
        page.make_room(row, 22)  # to write in


def write_steps(page: Form, steps: Sequence[tuple[str, str]]) -> None:
    for label, words in steps:
        page.put(page.row, 0, label, _LINE | {"bold": True})
        page.put(page.row, 1, words, look.TEXT | {"font_size": 10, "indent": 1})
        page.row += 1
