"""Start here: what to do, what the verdicts mean, and which method to choose."""

from xlrel.register.lots import NO_VERDICT, WITHHELD
from xlrel.register.model import (
    BAYES,
    CLASSICAL,
    FINITE,
    MEASURED,
    MEASURED_SEQUENTIAL,
    SEQUENTIAL,
    TIMED,
    TIMED_SEQUENTIAL,
)
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.form import Form

WIDTHS = (17, 120)
_STEPS = {
    "1. Settings": "Type the reliability and confidence that most of your lots need.",
    "2. Lots": "List each lot, one to a row, in the yellow cells. Only its name is essential.",
    "3. Tests": "Log each test: one item a row with Pass or Fail, or a count with its failures. "
    "The lot's verdict shows beside it.",
    "4. Results": "See every lot, and what to test next.",
    "5. Pooling": "See whether small lots of one product could be judged together.",
    "6. Certificate": "Choose a lot, print the page and sign it.",
}
_REPORT = (
    "For a report on all lots, click Make report: this button in Excel, or the one on the toolbar "
    "in LibreOffice Calc. It saves the workbook, writes the report in the same folder and opens it."
)
_VERDICTS = {
    ACCEPT: "The tests prove the required reliability, at the chosen confidence.",
    TEST_MORE: "Not proven either way. Next step says what would settle it.",
    REJECT: "The tests show that the lot is not good enough.",
    NO_VERDICT: "One of the lot's rows is unfinished or mistyped. Next step names the cell.",
    WITHHELD: "It would be ACCEPT, but a mistyped row may hide a failure of this lot. "
    "The red line names the cell.",
}
_METHODS = {
    SEQUENTIAL: "Stop or go on testing as you like. Choose it when in doubt. Give a Good "
    "reliability to reject bad lots sooner.",
    CLASSICAL: "For a number of tests that was fixed beforehand.",
    FINITE: "The same, for a small lot. Give its Size. It seldom saves tests that destroy.",
    BAYES: "Adds what was known before, the Prior. It is only as sound as that prior.",
    MEASURED: "Needs far fewer items, if each gives a Value on a bell curve. Give a Lower limit, "
    "an Upper limit or both. Fix the number of items beforehand.",
    MEASURED_SEQUENTIAL: "The same, but stop or go on as you like. It needs a few more items.",
    TIMED: "For items that run: log Hours and Failures, and give Mission hours. It assumes that "
    "they do not wear out. Fix the hours beforehand.",
    TIMED_SEQUENTIAL: "The same, but stop or run on as you like. It needs more hours.",
}


def write_start(page: Form) -> None:
    page.worksheet.fit_to_pages(1, 1)
    page.heading("What to do")
    for step, words in _STEPS.items():
        page.pair(step, words)
    page.pair("Make report", _REPORT)
    page.book.name("Make_report", Area(page.name, page.row - 1, 0))
    page.heading("What the verdicts mean")
    for verdict, words in _VERDICTS.items():
        page.pair(verdict, words)
        page.colour_when(Area(page.name, page.row - 1, 0), "TRUE", look.VERDICTS[verdict])
    page.heading("Which method")
    for method, words in _METHODS.items():
        page.pair(method, words)
    page.text("Choose a lot's method before its first test, and pick its items at random.")
