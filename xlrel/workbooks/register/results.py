"""Results and Pooling: lists that fit the screen, and print only the rows in use."""

from collections.abc import Sequence

from xlrel.register import view
from xlrel.register.tables import GROUP_HEADERS
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.register.entry import ZOOM, write_news
from xlrel.workbooks.register.feed import Feed
from xlrel.workbooks.register_columns import columns

RESULTS_WIDTHS = (11.5, 12.5, 12, 19, 7, 8, 9, 9, 9, 11, 10.5, 10.5, 57)
POOLING_WIDTHS = (18, 13, 12, 7, 9, 9, 7, 8, 10.5, 7, 10, 33, 42)
_SMALL = {"font_size": 9}
_WORDY = ("Next step", "Meaning", "Warnings")
_PRODUCT = look.Kind("@", validation={"validate": "list", "source": "=Product_names"})


def _listing(
    page: Form, heads: Sequence[Column], rows: Sequence[Sequence[str]], in_use: Area, lines: int
) -> dict[str, Area]:
    heads = [Column(head.title, look.WORDS) if head.title in _WORDY else head for head in heads]
    cells = page.header(heads)
    page.freeze_header()
    page.worksheet.set_zoom(ZOOM)
    bodies = {}
    for index, (head, cell) in enumerate(zip(heads, cells)):
        style = look.TEXT | head.kind.style | (_SMALL if head.title in _WORDY else {})
        cell_format = page.book.format(style)
        for row, formulas in enumerate(rows, page.row):
            page.book.put((page.name, row, index), Calculated(f"={formulas[index]}"), cell_format)
        bodies[head.title] = cell.cell(1).to(cell.cell(len(rows)))
    for row in range(page.row, page.row + len(rows)):
        page.make_room(row, 12 * lines + 2)
    warned = {"Meaning": 'ISNUMBER(FIND("Warning: ",@))', "Warnings": '@<>""'}
    for head in heads:
        body = bodies[head.title]
        if head.kind is look.VERDICT:
            page.colour_verdicts(body, look.RULED)
        if head.title in warned:
            page.colour_when(body, warned[head.title], look.CAUTION | look.RULED)
        page.rule_when(body, f'$A{body.top + 1}<>""')
    page.print_down_to(page.template.working(f"ROW({cells[0]})+{in_use}"))
    return bodies


def _choice(page: Form, left: int, label: str, name: str, kind: look.Kind, span: int = 1) -> None:
    page.put(page.row, left, label, {"align": "right", "indent": 1})
    style = look.INPUT | kind.style | {"shrink": True}
    cell = page.put(page.row, left + 1, view.ALL, style, span)
    page.validate(cell, kind)
    page.book.name(name, cell)


def write_results(page: Form, feed: Feed) -> None:
    counts = feed.text("counts")
    page.line(Calculated(f'={counts}&" "&{feed.text("to_test")}'), look.TEXT | {"bold": True}, 2)
    _choice(page, 0, "Product", "Show_product", _PRODUCT)
    _choice(page, 2, "Verdict", "Show_verdict", look.choice(view.ALL, *view.VERDICTS))
    page.book.workbook.define_name("Product_names", f"={feed.products}")
    write_news(page, feed.news, left=4)
    rows = [[feed.shown(row, name) for name in view.Line._fields] for row in range(feed.most_lots)]
    _listing(page, columns(view.LINE_HEADERS), rows, feed.count("lots_shown"), lines=3)


def write_pooling(page: Form, feed: Feed) -> None:
    write_news(page, str(feed.fault))
    page.text(
        "A proposal beside the lots' own verdicts, which it never replaces. It covers tested lots "
        "with the same Product, Required and Confidence, made within the months in Settings. A "
        "pooled verdict speaks of the lots together: one of them may still be worse."
    )
    words = view.GROUP_FIGURES
    cells = [*((column,) for column in range(words)), (words, words + 1), (words + 2, words + 3)]
    rows = [[feed.part("groups", row, *at) for at in cells] for row in range(feed.most_groups)]
    _listing(page, columns(GROUP_HEADERS[: words + 2]), rows, feed.count("groups"), lines=8)
