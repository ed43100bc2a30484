"""The report that `xlrel assess` writes: plain values, with a summary page to sign."""

import datetime

from xlrel.phrases import counted
from xlrel.register.assessment import Assessment
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.report import _advice, _data, summary, trace, trend


def build(assessment: Assessment, when: datetime.datetime | None = None) -> bytes:
    when = when or datetime.datetime.now().astimezone()
    book = Book("Lot assessment", when.astimezone(datetime.UTC).replace(tzinfo=None))
    advice, assumptions = _advice.lists(assessment)
    trends = trend._unusual_first(assessment.lots)
    summary.add_summary(book, assessment, when, [advice], trends)
    trend._add_to_report(book, trends)
    _data.add_hidden(book, assessment)
    trace.add_trace(book, assessment, when, [assumptions])
    total = counted(len(assessment.lots) + len(assessment.faulty), "lot")
    for sheet in book.sheets.values():
        sheet.worksheet.set_footer(f"&L&F, &A&C{total} in all&RPage &P of &N")
    return book.to_bytes()
