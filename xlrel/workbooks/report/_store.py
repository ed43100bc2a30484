"""What the store needs: the lots that expire soon, and the items to pull for testing."""

from xlrel.register._release import pulling, status, terms
from xlrel.register.assessment import Assessment
from xlrel.stats.verdicts import TEST_MORE
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.report._lists import List, add_sheet

_PULL_COLUMNS = {
    "Lot": (look.WORDS, 10),
    "Test": (look.WORDS, 13),
    "Seed": (look.WORDS, 14),
    "Among": (look.COUNT, 6),
    "Order": (look.COUNT, 4),
    "Take item": (look.COUNT, 6),
    "Serial": (look.WORDS, 11),
    "Result or value": (look.WORDS, 11),
    "Date": (look.WORDS, 9),
    "Tested by": (look.WORDS, 7),
}
_ROOM_TO_WRITE = 14  # points


def expiring(assessment: Assessment) -> List:
    rows = [
        [
            r.lot.name,
            r.lot.product,
            r.release,
            r.expires,
            (r.expires - assessment.on).days,
            r.remaining,
        ]
        for r in status.expiring(assessment.lots, assessment.on)
        if r.expires
    ]
    columns = {"Lot": (look.WORDS, 14), "Product": (look.WORDS, 20), "Release": (look.VERDICT, 13)}
    columns |= {"Expires": (look.DATE, 11), "Days left": (look.COUNT, 9)}
    title = f"Lots that have expired, or will within {terms.SOON.days} days"
    return List(title, "Expiring", columns | {"Remaining": (look.COUNT, 10)}, rows)


def add_pull_list(book: Book, assessment: Assessment) -> bool:
    """Says whether there is anything to pull. A member's items are on its regrouped lot's list."""
    rows = [
        [pull.lot, pull.test, pull.seed, pull.among, draw, item, *[None] * 4]
        for result in assessment.lots
        if result.judgement.verdict == TEST_MORE and result.release != terms.SCRAPPED
        for pull in pulling.pull_list(result)
        for draw, item in enumerate(pull.items[pull.taken :], pull.taken + 1)
    ]
    if rows:
        note = (
            "Number each lot's items from 1, take those named here, and test them in this order. "
            "Write each result beside its item, and then log it on Tests. An auditor can draw the "
            "same items with PICK_ITEMS, from Among and Seed: the tests take its draws in turn."
        )
        found = List(f"Pull list of {assessment.on}", "Pull list", _PULL_COLUMNS, rows, note)
        add_sheet(book, found, landscape=False, padding=_ROOM_TO_WRITE)
    return bool(rows)
