"""The report that `xlrel assess` writes: plain values, with a summary page to sign."""

import datetime

from xlrel.register.assessment import Assessment
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.report import summary, trace


def build(assessment: Assessment, when: datetime.datetime | None = None) -> bytes:
    when = when or datetime.datetime.now().astimezone()
    book = Book("Lot assessment", when.astimezone(datetime.UTC).replace(tzinfo=None))
    summary.add_summary(book, assessment, when)
    trace.add_trace(book, assessment, when)
    return book.to_bytes()
