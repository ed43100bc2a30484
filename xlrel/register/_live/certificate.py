"""A lot's certificate as lines of a label and a text."""

import datetime
from collections.abc import Sequence

from xlrel.register import _certificate
from xlrel.register._certificate_parts import Section
from xlrel.register._live import lines, pages
from xlrel.register.intake.listing import Listed
from xlrel.register.model import Register

WIDTHS = (23, 80)
_MORE = "Click Certificate for a copy that has them all."
_SPEAK_FOR_THEMSELVES = ("Date", "Result", "Decision", "Compared", "Check")
_UNSEEN = (
    "This live sheet cannot see colours, comments, hidden rows or other sheets. The copy from the "
    "Certificate button is checked for those too."
)


def _add(sheet: pages.Page, section: Section) -> None:
    if section.title:
        fits = len(pages.wrapped(section.title, WIDTHS[0])) == 1
        sheet.heading(*([section.title] if fits else ["", section.title]))
    for pair in section.pairs:
        sheet.add(pair.label, pair.text, style=pages.WARNING if pair.alert else pages.FIRST)
    for number, row in enumerate(section.rows):
        (header, first), *others = zip(section.headers, row)
        label = first if header in _SPEAK_FOR_THEMSELVES else f"{header} {first}"
        said = (c if h in _SPEAK_FOR_THEMSELVES else f"{h}: {c}" for h, c in others if c)
        style = pages.WARNING if number in section.alerts else pages.FIRST
        sheet.add(label, " · ".join(said), style=style)


def page(
    lot: lines.Listed, register: Register, listed: Sequence[Listed], on: datetime.date, room: int
) -> tuple[list[str], str]:
    """The sheet's lines, and the words in large type above them."""
    origins = {each.name: each for each in listed}
    said = _certificate.content(lot, origins, register.settings, on, register.findings)
    sheet = pages.Page(WIDTHS, room, _MORE)
    sheet.add("Certificate number", said.number)
    for section in said.sections:
        _add(sheet, section)
    sheet.add("Not checked here", _UNSEEN)
    for signer in _certificate.SIGNERS:
        sheet.gap(2)
        sheet.add(signer, "Name, date and signature:", style=pages.SIGNATURE)
    for section in said.annex:
        _add(sheet, section)
    return sheet.lines, said.banner
