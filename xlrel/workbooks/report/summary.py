"""The page to sign, and the full list of warnings behind it."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Sequence

from xlrel.phrases import counted, listed, shortened
from xlrel.register import pooling, tables
from xlrel.register.assessment import Assessment
from xlrel.register.loading import REPORT_TITLE
from xlrel.register.lots import AT_RANDOM, LotResult
from xlrel.register.model import BY_HOURS
from xlrel.stats.homogeneity import WEAK
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.page import Column, Page
from xlrel.workbooks.register_columns import columns
from xlrel.workbooks.report.listing import listing, picked

_MOST_LOTS, _MOST_GROUPS, _MOST_WARNINGS = 14, 3, 6
_TERMS = ("Verdict", "Lower bound", "Required", "Confidence", "Method")
_SMALL = look.TEXT | {"font_size": 10}


def add_summary(book: Book, assessment: Assessment, when: datetime.datetime) -> None:
    page = Page(book, "Summary", (19, 12, 10, 10, 11, 11, 8, 9, 32))
    lots, cost = assessment.lots, assessment.settings.test_cost
    page.title(REPORT_TITLE)
    files = shortened(", ".join(name for name, _ in assessment.sources), 150)
    page.text(f"{when:%Y-%m-%d}, from {files}", look.NOTE)
    verdicts = Counter(result.judgement.verdict for result in lots)
    tally = ", ".join(f"{verdicts[word]:,} {word}" for word in (ACCEPT, TEST_MORE, REJECT))
    page.text(f"{counted(len(lots), 'lot')}: {tally}.", {"bold": True, "font_size": 13})
    more = sum(one.judgement.more_tests or 0 for one in lots if one.lot.method not in BY_HOURS)
    if more:
        price = "" if cost is None else f", costing {more * cost:,.2f}"
        page.text(f"Judged alone, the open lots need {counted(more, 'more test')}{price}.")
    _verdicts(page, lots)
    _warnings(page, assessment)
    _pooling(page, assessment)
    page.heading("Sign-off")
    fields = [
        Column("", look.WORDS),
        Column("Name", look.WORDS, 4),
        Column("Date", look.WORDS, 3),
        Column("Signature", look.WORDS),
    ]
    page.table(fields, [[role, None, None, None] for role in ("Assessed by", "Approved by")], 2)
    page.worksheet.fit_to_pages(1, 1)


def _verdicts(page: Page, lots: Sequence[LotResult]) -> None:
    page.heading("Verdicts, and what to test next")
    assumptions = defaultdict(list)
    for result in lots:
        assumptions[result.lot.method].append(result.assumption)
    if len(lots) > _MOST_LOTS:
        urgency = (REJECT, TEST_MORE, ACCEPT)
        lots = sorted(lots, key=lambda r: urgency.index(r.judgement.verdict))[:_MOST_LOTS]
        page.text(
            f"The first {len(lots)}, rejected ones on top. The Lots sheet has all.", look.NOTE
        )
    titles = ("Lot", *_TERMS, "Tested", "Failures")
    rows = picked(tables.LOT_HEADERS, tables.lot_rows(lots), titles)
    steps = [result.next_step + " See its warning." * bool(result.warnings) for result in lots]
    page.table(
        [*columns(titles), Column("Next", look.WORDS)], [[*r, s] for r, s in zip(rows, steps)]
    )
    page.text("Every verdict assumes that the items were picked at random. By method:", look.NOTE)
    for method, found in assumptions.items():
        said = " ".join(words.removeprefix(AT_RANDOM).strip() for words in found)
        own = dict.fromkeys(said.removesuffix(".").split(". "))
        page.text(f"{method}: {'. '.join(own)}.", look.NOTE)


def _warnings(page: Page, assessment: Assessment) -> None:
    """One line for each warning that lots share, with those about accepted lots first."""
    about: dict[str, list[str]] = defaultdict(list)
    for result in sorted(assessment.lots, key=lambda r: r.judgement.verdict != ACCEPT):
        for warning in result.warnings:
            about[warning].append(result.lot.name)
    lines = [f"{listed(names, 40)}: {warning}" for warning, names in about.items()]
    lines += [f"Input: {notice}" for notice in assessment.notices]
    page.heading("Warnings")
    for line in lines[:_MOST_WARNINGS]:
        page.text(shortened(line, 300), _SMALL | look.CAUTION)
    if len(lines) > _MOST_WARNINGS:
        rest = len(lines) - _MOST_WARNINGS
        page.text(f"Before signing, read the other {rest:,} on the Warnings sheet.")
    elif not lines:
        page.text("None about the lots' own verdicts.")


def _pooling(page: Page, assessment: Assessment) -> None:
    pooled, cost = [g for g in assessment.groups if g.judgement], assessment.settings.test_cost
    page.heading("Pooling proposal")
    if not pooled:
        page.text("No lots can be pooled. The Groups sheet gives the rules and any comparisons.")
        return
    money = "" if cost is None else f", worth {assessment.tests_saved * cost:,.2f}"
    page.text(
        f"Judging lots together would save {counted(assessment.tests_saved, 'test')}{money}. "
        f"The verdicts above stand unless you adopt this proposal. It assumes: {pooling.ASSUMPTION}"
    )
    if any(group.check == WEAK for group in pooled):
        page.text(pooling.WEAK_WARNING, look.CELL | look.CAUTION | {"bold": True})
    best = sorted(pooled, key=lambda group: -group.tests_saved)[:_MOST_GROUPS]
    rows = [
        [*row, group.members[0].lot.confidence, group.method]
        for row, group in zip(tables.group_rows(best, cost), best)
    ]
    headers = (*tables.GROUP_HEADERS, "Confidence", "Method")
    shown = ("Lots", *_TERMS, "More tests", "Tests saved", "Evidence")
    page.table(columns(shown), picked(headers, rows, shown))
    for group in best:
        others = (warning for warning in group.warnings if warning != pooling.WEAK_WARNING)
        page.text(" ".join((f"{listed(group.names, 40)}:", group.sentence, *others)), _SMALL)
    if len(best) < len(pooled):
        page.text(f"The Groups sheet has all {len(pooled):,} groups.", look.NOTE)


def add_warnings(book: Book, assessment: Assessment) -> None:
    page = Page(book, "Warnings", (24, 84))
    page.title("Warnings")
    rows = [["Input", notice] for notice in assessment.notices]
    rows += [[r.lot.name, warning] for r in assessment.lots for warning in r.warnings]
    for group in assessment.groups:
        rows += [[f"Pool of {listed(group.names, 40)}", warning] for warning in group.warnings]
    fields = [Column("About", look.WORDS), Column("Warning", look.WORDS)]
    listing(page, fields, rows or [["", "None."]])
