"""The Certificate: one page about one lot, to print and sign."""

from xlrel.register import view
from xlrel.register.certificate import TEST_HEADERS, TEST_LINES
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import quoted
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.register.entry import ZOOM, Entry
from xlrel.workbooks.register.feed import Feed

WIDTHS = (21, 19, 8, 9, 15, 9, 36)
_NOT_LIVE = "NOT LIVE: do not sign"
_STORED = "NOT LIVE: press F9"
_FRESH_HOURS = 1
_LOT = look.Kind(
    "@",
    "left",
    {"validate": "list", "source": "=Lot_names", "error_message": "Choose a lot from the list."},
)
_LABEL = look.TEXT | {"bold": True}
_VALUE = look.TEXT | look.WORDS.style
_LOG_KINDS = (
    look.WORDS,
    look.WORDS,
    look.COUNT,
    look.COUNT,
    look.CENTRED,
    look.CENTRED,
    look.WORDS,
)


class _Certificate:
    """It says nothing of a lot unless the formulas have just answered for the cells as they are."""

    def __init__(self, page: Form, feed: Feed) -> None:
        self.page, self.feed = page, feed

    def live(self, formula: str) -> Calculated:
        return Calculated(f'=IF({self.page.template.live},{formula},"")')

    def fact(self, label: str, name: str, lines: int = 1, left: int = 0, right: int = 7) -> Area:
        page = self.page
        page.put(page.row, left, label, _LABEL, 2 if left else 1)
        left += 2 if left else 1
        cell = page.put(
            page.row, left, self.live(self.feed.text(name)), _VALUE, right - left, lines
        )
        page.row += right == len(WIDTHS)
        return cell

    def two_facts(self, first: tuple[str, str], second: tuple[str, str]) -> None:
        self.fact(*first, right=4)
        self.fact(*second, left=4)


def _edited_since(page: Form, typed: list[Area]) -> str:
    """True once the cells differ from those last calculated, as they can with calculation off."""
    names = [f"Typed_on_{area.sheet}" for area in typed]
    for name, area in zip(names, typed):
        page.book.name(name, area)
    cells = ",".join(names)
    failed = f'COUNTIF({names[1]},"Fail")'
    mark = f'IFERROR(SUM({cells}),0)&" "&COUNTA({cells})&" "&{failed}&" "&Certified_lot'
    page.book.name("Typed_when_calculated", page.template.working(mark))
    return f"{mark}<>Typed_when_calculated"


def write_certificate(page: Form, feed: Feed, lots: Entry, tests: Entry, settings: Area) -> None:
    sheet = _Certificate(page, feed)
    page.put(page.row, 0, "Lot", _LABEL | {"font_size": 14})
    style = look.INPUT | _LOT.style | {"font_size": 14, "bold": True, "shrink": True}
    lot = page.put(page.row, 1, None, style, 3)
    page.validate(lot, _LOT)
    page.book.name("Certified_lot", lot)
    page.worksheet.set_selection(*lot.corners)
    notice = Calculated(f"={feed.text('certificate_notice')}")
    page.put(page.row, 4, notice, look.NOTE | {"indent": 1, "font_color": look.RED}, 3, 2)
    page.row += 1
    page.gap()
    style = look.RESULT | look.LARGE | {"align": "center"}
    said = f"IF({page.template.live},{feed.text('verdict')},{quoted(_NOT_LIVE)})"
    verdict = page.line(Calculated(f'=IF(ISBLANK({lot}),"",{said})'), style)
    page.book.name("Certified_verdict", verdict)
    page.gap()
    meaning = sheet.fact("Finding", "meaning", 3)
    step = sheet.fact("Next step", "next_step")
    sheet.two_facts(("Product", "product"), ("Required reliability", "required"))
    sheet.two_facts(("Made", "made"), ("Confidence", "confidence"))
    sheet.two_facts(("Items", "items"), ("Lower bound", "bound"))
    sheet.fact("Tests", "totals")
    sheet.fact("Method", "method")
    sheet.fact("Assumption", "assumption", 3)
    warnings = sheet.fact("Warnings", "warnings", 5)

    edited = _edited_since(page, [lots.whole, tests.whole, settings])
    stale = f'AND(Certified_lot<>"",OR(ABS(NOW()-Calculated_at)*24>{_FRESH_HOURS},{edited}))'
    page.colour_when(verdict, stale, look.BAD | {"num_format": f";;;{quoted(_STORED)}"})
    page.colour_when(meaning.to(step), stale, {"num_format": ";;;"})
    page.colour_when(verdict, f"@={quoted(_NOT_LIVE)}", look.BAD)
    page.colour_verdicts(verdict)
    page.colour_when(warnings, 'AND(@<>"",@<>"None.")', look.CAUTION)

    page.heading("The tests")
    columns = [Column(title, kind) for title, kind in zip(TEST_HEADERS, _LOG_KINDS, strict=True)]
    heads = page.header(columns)
    for row in range(TEST_LINES):
        cells = [feed.part("tests", row, view.FIRST_FIELD + at) for at in range(len(columns))]
        page.cells(columns, list(map(sheet.live, cells)), {"font_size": 9, "shrink": True})
    log = heads[0].cell(1).to(heads[-1].cell(TEST_LINES))
    page.rule_when(log, f'$D{log.top + 1}<>""')
    for role in ("Tested by", "Approved by"):
        page.make_room(page.row, 44)
        page.put(page.row, 0, role, _LABEL | {"valign": "bottom"})
        for left, span in ((1, 3), (4, 2), (6, 1)):
            page.put(page.row, left, None, {"bottom": 1}, span)
        page.row += 1
        for left, word in ((1, "Name"), (4, "Date"), (6, "Signature")):
            page.put(page.row, left, word, look.NOTE)
        page.row += 1
    page.worksheet.fit_to_pages(1, 1)
    page.worksheet.set_zoom(ZOOM)
