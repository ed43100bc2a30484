"""The lot register: type in lots and tests, and read where each lot stands."""

import datetime

from xlrel._schema.columns import DECISIONS, LOTS, PLANS, TESTS
from xlrel.register._live import to_do
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.register import (
    _fields,
    _flowing,
    certificate_sheet,
    inputs,
    plain_values,
    results,
    start,
)
from xlrel.workbooks.register import example as month
from xlrel.workbooks.register.entry import Entry
from xlrel.workbooks.register.feed import Feed
from xlrel.workbooks.register.inputs import Contents

MOST_LOTS, MOST_TESTS = 500, 20_000
_STEP = ("Release", "Next step")
_CALCULATED = {  # the headers, and the width of the last
    PLANS: (("Meaning",), 46),
    LOTS: (("Release", "Verdict", "Next step"), 58),
    TESTS: (_STEP, 70),
    DECISIONS: (_STEP, 52),
}


def build(example: bool) -> Template:
    lots = (month.CERTIFIED, month.PULLED) if example else (None, None)
    book = filled(month.EXAMPLE if example else Contents(), MOST_LOTS, MOST_TESTS, *lots)
    book.today = month.LAST_DAY  # so that the stored results are the same on any day
    return book


def _entry(book: Template, contents: Contents, table: str, most: int) -> Entry:
    given, (headers, width) = _fields.arranged(contents, table), _CALCULATED[table]
    if table in (PLANS, DECISIONS):
        most = max(most, len(given.rows) * 5 // 4)
    return Entry(book, table, given.fields, given.own, given.rows, most, width, headers)


def filled(
    contents: Contents,
    most_lots: int = MOST_LOTS,
    most_tests: int = MOST_TESTS,
    certified: str | None = None,
    pulled: str | None = None,
) -> Template:
    """The register with these contents, still without Help.

    Rows beyond `most_lots` or `most_tests` are kept, and the workbook says that it is outgrown.
    The Certificate opens on the lot `certified`, and the Pull list on the lot `pulled`.
    """
    book = Template("Lot register", example=bool(contents.lots or contents.entries))
    book.today = datetime.date.today()
    start.write_start(Form(book, "Start here", "Lot register", start.WIDTHS, landscape=True))
    settings_page = Form(book, "Settings", "Settings", inputs.SETTINGS_WIDTHS)
    settings = inputs.write_settings(settings_page, contents.settings)
    plans = _entry(book, contents, PLANS, min(most_lots, 300))
    lots = _entry(book, contents, LOTS, most_lots)
    tests = _entry(book, contents, TESTS, most_tests)
    result_page = Form(book, "Results", "Results", results.RESULTS_WIDTHS, landscape=True)
    to_do_page = Form(book, "To do", "To do", to_do.WIDTHS, landscape=True)
    decisions = _entry(book, contents, DECISIONS, 2 * most_lots)
    certificate_page = Form(book, "Certificate", "Lot certificate", certificate_sheet.WIDTHS)
    pull_page = Form(book, "Pull list", "Pull list", _flowing.PULL_LIST_WIDTHS)
    group_page = Form(book, "Regrouping", "Regrouping", results.POOLING_WIDTHS, landscape=True)

    feed = Feed(book, lots, tests, settings, plans, decisions)
    book.workbook.define_name("Lot_names", f"={lots.names}")
    tests._offer("Test", feed._tests_of)
    in_all = feed.text("in_all")
    (meaning,) = feed.beside(plans, feed.count("plan_rows_start"), ["next_step"])
    plans.show(feed.news, "", meaning, lines=3)
    release, verdict, step = feed.beside(lots, 0, ["release", "verdict", "next_step"])
    lots.show(feed.news, verdict, step, 2, release, in_all)
    for entry, name, lines in (
        (tests, "test_rows_start", 1),
        (decisions, "decision_rows_start", 2),
    ):
        release, step = feed.beside(entry, feed.count(name), ["release", "next_step"])
        entry.show(feed.news, "", step, lines, release, in_all)
    results.write_results(result_page, feed)
    _flowing.write_to_do(to_do_page, feed)
    certificate_sheet.write_certificate(
        certificate_page, feed, lots, tests, settings, plans, decisions, lot=certified
    )
    _flowing.write_pull_list(pull_page, feed, pulled)
    results.write_pooling(group_page, feed)
    for title, rows in contents.extra_sheets.items():
        plain_values.add_sheet(book, title, rows)
    return book
