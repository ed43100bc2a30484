"""Start here: what to do, and what the words beside a lot mean."""

from xlrel.register._release import terms
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.form import Form

WIDTHS = (19, 125)
_STEPS = {
    "1. Settings": "Once: type the reliability and the confidence that your lots need.",
    "2. Lots": "List each lot in the yellow cells. Beside it you see how many items to test.",
    "3. Tests": "Pick the items at random, or by the Pull list. Log each with Pass or Fail, or "
    "several with their failures.",
    "4. Results": "See where each lot stands. To do lists all that is missing.",
    "5. Decisions": "When a lot is READY, enter Release. Then print its Certificate and sign it.",
    "Plans": "Only for a product with several tests, limits, a contract or its own requirement.",
    "Regrouping": "Only for small stored lots, which can share one sample.",
}
_RELEASES = {
    terms.NOT_READY: "The tests do not prove the requirement. Next step says what is missing, or "
    "that the lot is rejected.",
    terms.REVIEW: "The tests prove it, but someone must first read a note or a voided test. See "
    "To do.",
    terms.READY: "The tests prove it, and nothing waits. After your decision it is RELEASED, "
    "CONCESSION, HOLD or SCRAPPED.",
    terms.IN_DOUBT: "It was released, but would not be READY now. Look at it today.",
    terms.EXPIRED: "The day under Expires has passed.",
}
_BUTTONS = {
    "Make_report": (
        "Make report",
        "Saves this workbook, and writes a report on all lots, with advice on testing fewer.",
    ),
    "Import_file": ("Import", "Brings in a spreadsheet that you already keep."),
}


def write_start(page: Form) -> None:
    page.worksheet.fit_to_pages(1, 1)
    page.heading("What to do")
    for step, words in _STEPS.items():
        page.pair(step, words)
    page.text("Type only in yellow cells. The + above a sheet shows more columns.", look.NOTE)
    page.heading("Where a lot stands")
    for release, words in _RELEASES.items():
        page.pair(release, words)
        page._colour_releases(Area(page.name, page.row - 1, 0))
    page.heading("Buttons")
    for name, (label, words) in _BUTTONS.items():
        page.make_room(page.row, 24)
        page.pair(label, words)
        page.book.name(name, Area(page.name, page.row - 1, 0))
    page.text("In LibreOffice Calc, the buttons are on the toolbar.", look.NOTE)
