"""The Certificate: all about one lot, to print and sign."""

from xlrel.register._live import certificate
from xlrel.register._release.terms import RELEASED
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import quoted
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.register import _flowing
from xlrel.workbooks.register.entry import Entry
from xlrel.workbooks.register.feed import Feed

WIDTHS = certificate.WIDTHS
_NOT_LIVE = "NOT LIVE: do not sign"
_STORED = "NOT LIVE: press Ctrl+Alt+F9 (Calc: Ctrl+Shift+F9)"
_FRESH_HOURS = 1
_BUTTON = "The Certificate button makes a copy that cannot change. In Calc, it is on the toolbar."


def _edited_since(page: Form, typed: list[Area]) -> str:
    """True once the cells differ from those last calculated, as they can with calculation off."""
    names = [f"Typed_on_{area.sheet}" for area in typed]
    for name, area in zip(names, typed):
        page.book.name(name, area)
    cells = ",".join(names)
    failed = f'IFERROR(COUNTIF({names[1]},"Fail"),0)'
    mark = f'IFERROR(SUM({cells}),0)&" "&COUNTA({cells})&" "&{failed}&" "&Certified_lot'
    page.book.name("Typed_when_calculated", page.template.working(mark))
    return f"{mark}<>Typed_when_calculated"


def write_certificate(
    page: Form,
    feed: Feed,
    lots: Entry,
    tests: Entry,
    settings: Area,
    *others: Entry,
    lot: str | None = None,
) -> None:
    """It says nothing of a lot unless the formulas have just answered for the cells as they are."""
    live = page.template.live
    page.line(
        Calculated(f"={feed.text('letterhead')}"), look.TEXT | {"bold": True, "font_size": 13}
    )
    chosen = _flowing.choose_lot(page, "Certified_lot", lot)
    aside = len(page.widths) + 2  # beyond what is printed
    page.worksheet.set_column(aside, aside, 18)
    page.book.name("Make_certificate", page.put(chosen.top, aside, None, {}))
    page.put(chosen.top + 2, aside, _BUTTON, look.NOTE | {"text_wrap": False})
    edited = _edited_since(page, [lots.whole, tests.whole, settings, *(e.whole for e in others)])
    stale = f'AND(Certified_lot<>"",OR(ABS(NOW()-Calculated_at)*24>{_FRESH_HOURS},{edited}))'
    for name in ("release", "verdict"):
        said = f"IF({live},{feed.text(name)},{quoted(_NOT_LIVE)})"
        page.book.name(
            f"Certified_{name}", page.template.working(f'IF(ISBLANK({chosen}),"",{said})')
        )
    page.gap()
    said = f"IF({live},{feed.text('banner')},{quoted(_NOT_LIVE)})"
    style = look.RESULT | {"font_size": 18, "align": "center"}
    banner = page.line(Calculated(f'=IF(ISBLANK({chosen}),"",{said})'), style)
    page.colour_when(banner, stale, look.BAD | {"num_format": f";;;{quoted(_STORED)}"})
    page.colour_when(banner, f"@={quoted(_NOT_LIVE)}", look.BAD)
    page.colour_when(banner, f'Certified_release="{RELEASED}"', look.GOOD)
    page.colour_when(banner, 'LEFT(@,6)="DO NOT"', look.BAD)
    page.colour_when(banner, '@<>""', look.CAUTION)
    notice = f'IF({feed.fault}="",{feed.text("certificate_notice")},{feed.fault})'
    page.line(Calculated(f"={notice}"), {"font_size": 10, "font_color": look.RED, "shrink": True})
    hidden_if = f"ABS(NOW()-Calculated_at)*24>{_FRESH_HOURS}"
    _flowing.flow(page, feed, "Certificate", len(page.widths), only_if=live, hidden_if=hidden_if)
