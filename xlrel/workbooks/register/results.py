"""Results and Regrouping: lists that fit the screen, and print only the rows in use."""

from xlrel.register._live import regrouping
from xlrel.register._live.table import EACH_TEST, LOTS_ONLY, Line
from xlrel.register._release.terms import RELEASES
from xlrel.register.lots import NO_VERDICT
from xlrel.register.view import ALL
from xlrel.stats.verdicts import REJECT, TEST_MORE
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.register import _flowing
from xlrel.workbooks.register.entry import ZOOM, write_news
from xlrel.workbooks.register.feed import Feed

RESULTS_WIDTHS = (11, 13, 13, 14, 36, 11, 7, 8, 9, 9.5, 10.5, 45)
POOLING_WIDTHS = regrouping.WIDTHS
_WORDS = look.TEXT | look.WORDS.style
_FIGURE = look.COUNT.style | {"shrink": True}
_SMALL = {"font_size": 9}
_STYLES = {
    "lot": _WORDS | {"bold": True},
    "product": _WORDS,
    "release": _FIGURE | {"bold": True},
    "next_step": _WORDS | _SMALL,
    "test": _WORDS | _SMALL,
    "required": look.TEXT | {"align": "center"},
    "meaning": _WORDS | _SMALL,
}
_PRODUCT = look.Kind("@", validation={"validate": "list", "source": "=Product_names"})
_STATE = look.choice(ALL, *RELEASES, TEST_MORE, REJECT, NO_VERDICT)
_TO_REGROUP = (
    (
        "1. Add the new lot",
        "On Lots, give it a name and the Product. Made is today, and Size is the items that the "
        "members hold now.",
    ),
    (
        "2. Name its members",
        "On Lots, choose the new lot under Regrouped into, in each member's row.",
    ),
    (
        "3. Test",
        "Give the new lot a Seed, and print its Pull list. Log each test under the member that it "
        "came from, with its Date.",
    ),
    (
        "4. Extend",
        "When the new lot is READY, enter Extend and the date Until on Decisions. Print its "
        "Certificate and sign it.",
    ),
)


def _choice(page: Form, left: int, label: str, name: str, kind: look.Kind, first: str) -> None:
    page.put(page.row, left, label, {"align": "right", "indent": 1})
    style = look.INPUT | kind.style | {"shrink": True}
    cell = page.put(page.row, left + 1, first, style)
    page.validate(cell, kind)
    page.book.name(name, cell)


def write_results(page: Form, feed: Feed) -> None:
    counts = f'{feed.text("counts")}&" "&{feed.text("to_do")}'
    page.line(Calculated(f"={counts}"), look.TEXT | {"bold": True}, 2)
    _choice(page, 0, "Product", "Show_product", _PRODUCT, ALL)
    _choice(page, 2, "Release", "Show_verdict", _STATE, ALL)
    _choice(page, 4, "A line for", "Show_detail", look.choice(LOTS_ONLY, EACH_TEST), LOTS_ONLY)
    page.book.workbook.define_name("Product_names", f"={feed.products}")
    write_news(page, feed.news, left=6)
    top = page.row + 1
    for index, field in enumerate(Line._fields):
        style = _STYLES.get(field, _FIGURE)
        head_style = look.HEADER | {"align": style["align"], "indent": style.get("indent", 0)}
        title = field.replace("_", " ").capitalize()
        head = page.put(page.row, index, title, head_style, lines=2)
        body = head.cell(1).to(head.cell(feed.most_lots))
        page.fill_down(body, f"={feed.shown(f'ROW()-{top + 1}', field)}", style, body.height)
        if field in ("release", "verdict"):
            page._colour_releases(body, look.RULED)
        if field == "meaning":
            page.colour_when(body, 'ISNUMBER(FIND("Warning: ",@))', look.CAUTION | look.RULED)
        page.rule_when(body, f'$D{top + 1}<>""')
    page.row = top
    page.freeze_header()
    page.worksheet.set_zoom(ZOOM)
    for row in range(top, top + feed.most_lots):
        page.make_room(row, 38)
    page.print_down_to(page.template.working(f"{top}+{feed.count('lots_shown')}"))


def write_pooling(page: Form, feed: Feed) -> None:
    page.text(
        "Small stored lots of one product can share one sample. Regroup them before you test, and "
        "only if you know that they were made and stored alike."
    )
    _flowing.write_steps(page, _TO_REGROUP)
    write_news(page, str(feed.fault))
    _flowing.flow(page, feed, "Regrouping", len(page.widths))
