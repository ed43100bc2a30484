"""The lot register: type in lots and tests, and read a verdict for each lot."""

from xlrel._schema.columns import DECISIONS, LOTS, PLANS, TESTS
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.register import (
    _fields,
    certificate_sheet,
    inputs,
    plain_values,
    results,
    start,
)
from xlrel.workbooks.register.entry import Entry
from xlrel.workbooks.register.example import EXAMPLE
from xlrel.workbooks.register.feed import Feed
from xlrel.workbooks.register.inputs import Contents

MOST_LOTS, MOST_TESTS = 500, 20_000


def build(example: bool) -> Template:
    return filled(EXAMPLE if example else Contents())


def _entry(book: Template, contents: Contents, table: str, most: int, step_width: float) -> Entry:
    given = _fields.arranged(contents, table)
    return Entry(book, table, given.fields, given.own, given.rows, most, step_width)


def filled(
    contents: Contents, most_lots: int = MOST_LOTS, most_tests: int = MOST_TESTS
) -> Template:
    """The register with these contents, still without Help.

    Rows beyond `most_lots` or `most_tests` are kept, and the workbook says that it is outgrown.
    """
    book = Template("Lot register", example=bool(contents.lots))
    start.write_start(Form(book, "Start here", "Lot register", start.WIDTHS, landscape=True))
    settings_page = Form(book, "Settings", "Settings", inputs.SETTINGS_WIDTHS)
    settings = inputs.write_settings(settings_page, contents.settings)
    _entry(book, contents, PLANS, most_lots, 43)
    lots = _entry(book, contents, LOTS, most_lots, 43)
    tests = _entry(book, contents, TESTS, most_tests, 50)
    result_page = Form(book, "Results", "Results", results.RESULTS_WIDTHS, landscape=True)
    _entry(book, contents, DECISIONS, 2 * most_lots, 43)
    pooling_page = Form(book, "Pooling", "Pooling", results.POOLING_WIDTHS, landscape=True)
    certificate_page = Form(book, "Certificate", "Lot certificate", certificate_sheet.WIDTHS)

    feed = Feed(book, lots, tests, settings)
    book.workbook.define_name("Lot_names", f"={lots.names}")
    book.workbook.define_name("Tests_offered", "=Working!$A$1000")
    lots.show(feed.news, *feed.beside(lots, 0), lines=2)
    tests.show(feed.news, *feed.beside(tests, feed.count("test_rows_start")), lines=1)
    results.write_results(result_page, feed)
    results.write_pooling(pooling_page, feed)
    certificate_sheet.write_certificate(certificate_page, feed, lots, tests, settings)
    for title, rows in contents.extra_sheets.items():
        plain_values.add_sheet(book, title, rows)
    return book
