"""A certificate as a workbook of plain values, which opens anywhere and never changes."""

import datetime
from collections.abc import Sequence

from xlrel import __version__
from xlrel.errors import InputError
from xlrel.register._certificate import SIGNERS, TITLE, Certificate
from xlrel.register._certificate_parts import Section
from xlrel.register._release import terms
from xlrel.workbooks.kit import _text, look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.report._flow import COLUMNS, NOTE, SMALL, Flow, spans

SHEET = "Certificate"
_MOST_READINGS = 50_000  # a spreadsheet keeps only about 1,000 page breaks
_BANNER = {"bold": True, "font_size": 16, "align": "center", "valign": "vcenter", "border": 2}
_COLOURS = {
    terms.RELEASED: look.GOOD,
    terms.READY: {},
    terms.CONCESSION: look.CAUTION,
}


def build(
    certificate: Certificate, sources: Sequence[tuple[str, str]], when: datetime.datetime
) -> bytes:
    """`sources` pairs each input file's name with its SHA-256."""
    if (count := sum(len(section.rows) for section in certificate.annex)) > _MOST_READINGS:
        raise InputError(
            f"Lot {certificate.lot} has {count:,} rows of tests, and a certificate lists at most "
            f"{_MOST_READINGS:,}. Log its passes as counts, under Tested and Failures."
        )
    book = Book(f"{TITLE} {certificate.number}", when.astimezone(datetime.UTC).replace(tzinfo=None))
    page, half = Flow(book, SHEET), COLUMNS // 2
    right = SMALL | {"font_size": 12, "bold": True, "align": "right", "valign": "vcenter"}
    page.across((TITLE, half, look.TITLE), (certificate.company or None, half, right))
    page.text(f"Number {certificate.number}", {"font_size": 11, "bold": True})
    colour = _COLOURS.get(certificate.release, look.BAD)
    page.band([(certificate.banner, COLUMNS, _BANNER | colour)], 30)
    page.band([(None, 1, {})], 5)
    for section in certificate.sections:
        _section(page, section)
    page.lines_to_sign(SIGNERS)
    for section in certificate.annex:
        _section(page, section)
    page.band([(None, 1, {})], 5)
    files = "; ".join(f"{name} (SHA-256 {digest[:16]})" for name, digest in sources)
    page.text(
        f"End of the certificate. Made by xlrel {__version__} on {when:%Y-%m-%d %H:%M}, from "
        f"{files}. To check it, make the certificate again: the fingerprint stays the same for as "
        "long as the lot's rows and its plan do.",
        NOTE,
    )
    page.finish()
    number, lot = (_text.for_margin(text, 80) for text in (certificate.number, certificate.lot))
    page.worksheet.set_margins(0.5, 0.5, 0.7, 0.7)
    page.worksheet.set_header(f"&L&8Lot {lot}&R&8 {certificate.banner}")
    page.worksheet.set_footer(f"&L&8Certificate {number}&R&8Page &P of &N")
    page.worksheet.ignore_errors({"number_stored_as_text": f"A1:AV{page.row}"})
    page.worksheet.protect()
    return book.to_bytes()


def _section(page: Flow, section: Section) -> None:
    if section.title:
        page.heading(section.title)
    for label, text, alert in section.pairs:
        page.labelled(label, text, look.CAUTION if alert else None)
    if section.rows:
        shares = spans(section.widths, [section.headers, *section.rows])
        columns = [Column(title, look.WORDS, span) for title, span in zip(section.headers, shares)]
        styles = [
            [look.CAUTION if number in section.alerts else {}] * len(columns)
            for number in range(len(section.rows))
        ]
        page.table(columns, section.rows, styles)
