"""The page to sign: where each lot stands, what waits for a person, and what could be saved."""

import datetime
from collections import Counter
from collections.abc import Iterable, Sequence

from xlrel.phrases import counted, shortened
from xlrel.register._release import terms
from xlrel.register.assessment import Assessment
from xlrel.register.loading import REPORT_TITLE
from xlrel.register.lots import NO_VERDICT, WITHHELD
from xlrel.register.model import BY_HOURS
from xlrel.register.trends import Trend
from xlrel.stats.verdicts import REJECT, TEST_MORE
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.report import _data, _pictures, _store, groups, lots, trend
from xlrel.workbooks.report._findings import Findings
from xlrel.workbooks.report._flow import COLUMNS, NOTE, Flow
from xlrel.workbooks.report._lists import List, place

_VERDICTS = (*terms.ACCEPTANCES, TEST_MORE, REJECT, WITHHELD, NO_VERDICT)


def add_summary(
    book: Book,
    assessment: Assessment,
    when: datetime.datetime,
    advice: Sequence[List] = (),
    trends: Sequence[Trend] = (),
) -> None:
    """And after it, a sheet for each of its lists that is too long for it."""
    page, found, settings = Flow(book, "Summary"), Findings(assessment), assessment.settings
    page.band([(REPORT_TITLE, COLUMNS, look.TITLE)], 28)
    files = shortened(", ".join(name for name, _ in assessment.sources), 150)
    company = "".join(f"{part}. " for part in (settings.company, settings.site) if part)
    made = "" if when.date() == assessment.on else f" Made on {when:%Y-%m-%d}."
    page.text(f"{company}As of {assessment.on}, from {files}.{made}", NOTE)
    _headline(page, assessment)
    first: Sequence[List] = (
        lots._by_lot(assessment.lots, assessment.faulty),
        found.faults(),
        found.review(waiting=True),
        found.warnings(),
        _store.expiring(assessment),
    )
    for each in first:
        place(page, each)
    if _store.add_pull_list(book, assessment):
        page.heading("Items to test")
        page.text("The sheet Pull list names the items to take from the store.")
    _pictures.add_pictures(book, page, assessment.lots)
    place(page, trend._unusual_lots(trends or trend._unusual_first(assessment.lots)))
    page.lines_to_sign(("Assessed by", "Approved by"))
    for each in (groups._candidates(assessment), groups._pools(assessment), *advice):
        place(page, each)
    page.finish()


def _tally(words: Iterable[str], order: Sequence[str]) -> str:
    counts = Counter(words)
    return ", ".join(f"{counts[word]:,} {word}" for word in order if counts[word])


def _headline(page: Flow, assessment: Assessment) -> None:
    """A member that follows its regrouped lot is counted as part of that lot."""
    group_of = {m.lot.name: group for group in assessment.lots for m in group.members}
    standing = [
        result
        for result in assessment.lots
        if result.lot.name not in group_of or group_of[result.lot.name].release != result.release
    ]
    faulty, within = len(assessment.faulty), len(assessment.lots) - len(standing)
    releases = _tally([*(r.release for r in standing), *[terms.NOT_READY] * faulty], terms.RELEASES)
    verdicts = _tally([*(r.judgement.verdict for r in standing), *[NO_VERDICT] * faulty], _VERDICTS)
    total = counted(len(standing) + faulty, "lot")
    page.text(f"{total}: {releases}.", {"bold": True, "font_size": 13})
    said = [f"Their verdicts: {verdicts}."]
    if within:
        said.append(f"The regrouped ones hold {counted(within, 'member')}, not counted again.")
    more = sum(
        test.judgement.more_tests or 0
        for result in standing
        if result.judgement.verdict == TEST_MORE and result.lot.name not in group_of
        if result.release in (terms.NOT_READY, terms.EXPIRED, terms.IN_DOUBT)
        for test in result.tests or [result]
        if test.lot.method not in BY_HOURS
    )
    if more:
        cost = assessment.settings.test_cost
        price = "" if cost is None else f", costing {more * cost:,.2f}"
        said.append(f"The open lots need {counted(more, 'more test')}{price}.")
    page.text(" ".join(said), {"font_size": 10})


def add_warnings(book: Book, assessment: Assessment) -> None:
    _data.add_warnings(book, assessment)
