"""The report that `xlrel assess` writes: plain values, with a summary page to sign."""

import datetime
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

from xlrel import __version__
from xlrel.cells.priors import prior_text
from xlrel.phrases import counted, percent, shortened
from xlrel.register import tables
from xlrel.register.assessment import Assessment
from xlrel.register.lots import LotResult
from xlrel.register.model import BAYES, CLASSICAL, FINITE
from xlrel.register.pooling import WEAK_WARNING
from xlrel.stats.beta import UNIFORM
from xlrel.stats.homogeneity import WEAK
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.page import Column, Page
from xlrel.workbooks.register_columns import FINDING_COLUMNS, columns

_SUMMARY_LOTS, _SUMMARY_GROUPS, _LOTS_A_CHART, _MOST_CHARTS = 14, 4, 40, 50
_METHODS = {
    CLASSICAL: "One-sided Clopper-Pearson bounds (CP_PH). Pooled groups always use this method.",
    BAYES: "Quantiles of the Beta posterior (BAYES_PH). Each lot's prior is on the Lots sheet.",
    FINITE: "Hypergeometric bounds (HYPERGEOM_PH), on the remaining items when tests destroy.",
}


def _pick(
    headers: Sequence[str], rows: Sequence[Sequence[Any]], titles: Sequence[str]
) -> list[Any]:
    indexes = [headers.index(title) for title in titles]
    return [[row[index] for index in indexes] for row in rows]


def _next_step(result: LotResult) -> str:
    found = result.judgement
    if found.verdict == TEST_MORE:
        step = (
            f"Test {found.more_tests:,} more; all must pass."
            if found.more_tests
            else ("Further tests cannot prove it.")
        )
    else:
        step = "No more tests." if found.verdict == ACCEPT else "Do not release."
    return step + (" See Warnings." if result.warnings else "")


def _summary(page: Page, assessment: Assessment, when: datetime.datetime) -> None:
    lots, cost = assessment.lots, assessment.settings.test_cost
    page.title("Lot assessment")
    files = shortened(", ".join(name for name, _ in assessment.sources), 150)
    page.text(f"{when:%Y-%m-%d}, from {files}", look.NOTE)
    verdicts = Counter(result.judgement.verdict for result in lots)
    tally = ", ".join(f"{verdicts[word]:,} {word}" for word in (ACCEPT, TEST_MORE, REJECT))
    page.text(f"{counted(len(lots), 'lot')}: {tally}.", {"bold": True, "font_size": 13})
    more = sum(result.judgement.more_tests or 0 for result in lots)
    if more:
        price = "" if cost is None else f", costing {more * cost:,.2f}"
        page.text(f"Judged alone, the open lots need {counted(more, 'more test')}{price}.")

    page.heading("Verdicts, and what to test next")
    urgency = (REJECT, TEST_MORE, ACCEPT)
    if len(lots) > _SUMMARY_LOTS:
        lots = sorted(lots, key=lambda r: urgency.index(r.judgement.verdict))[:_SUMMARY_LOTS]
        page.text(
            f"The first {len(lots)}, rejected ones on top. The Lots sheet has all.", look.NOTE
        )
    titles = ("Lot", "Verdict", "Lower bound", "Required", "Tested", "Failures")
    rows = _pick(tables.LOT_HEADERS, tables.lot_rows(lots), titles)
    page.table(
        [*columns(titles), Column("Next", look.WORDS, 2)],
        [[*row, _next_step(result)] for row, result in zip(rows, lots)],
    )
    _pooling_summary(page, assessment)
    notes = len(_warning_rows(assessment))
    page.heading("Sign-off")
    if notes:
        page.text(f"Before signing, read the {counted(notes, 'warning')} on the Warnings sheet.")
    fields = [Column("", look.WORDS), Column("Name", look.WORDS, 3), Column("Date", look.WORDS, 2)]
    fields.append(Column("Signature", look.WORDS, 2))
    page.table(fields, [[role, None, None, None] for role in ("Assessed by", "Approved by")], 2)
    page.worksheet.fit_to_pages(1, 1)


def _pooling_summary(page: Page, assessment: Assessment) -> None:
    pooled, cost = [g for g in assessment.groups if g.judgement], assessment.settings.test_cost
    page.heading("Pooling proposal")
    if not pooled:
        page.text("No lots can be pooled. The Groups sheet gives the rules and any comparisons.")
        return
    money = "" if cost is None else f", worth {assessment.tests_saved * cost:,.2f}"
    page.text(
        f"Judging lots together would save {counted(assessment.tests_saved, 'test')}{money}. "
        "The verdicts above stand unless you adopt this proposal."
    )
    if any(group.check == WEAK for group in pooled):
        page.text(WEAK_WARNING, look.CELL | look.CAUTION | {"bold": True})
    best = sorted(pooled, key=lambda group: -group.tests_saved)[:_SUMMARY_GROUPS]
    titles = ("Lots", "Verdict", "Lower bound", "Required", "More tests", "Tests saved")
    rows = _pick(tables.GROUP_HEADERS, tables.group_rows(best, cost), (*titles, "Evidence"))
    page.table([*columns(titles), Column("Evidence", look.VERDICT, 2)], rows)
    if len(best) < len(pooled):
        page.text(f"The Groups sheet has all {len(pooled):,} groups.", look.NOTE)


def _lots(page: Page, lots: Sequence[LotResult]) -> dict[str, Area]:
    page.title("The working for each lot")
    extra = ("Product", "Size", "Used", "Upper bound", "Prior")
    rows = [
        [
            *row,
            *(r.lot.product, r.lot.size, r.lot.used, r.judgement.upper_bound),
            prior_text(r.lot.prior or UNIFORM) if r.lot.method == BAYES else None,
        ]
        for row, r in zip(tables.lot_rows(lots), lots)
    ]
    titles = (
        *("Lot", "Product", "Size", "Used", "Tested", "Failures", "Remaining", "Required"),
        *("Confidence", "Method", "Prior", "Lower bound", "Upper bound", "Classical bound"),
        *("Prior check", "Verdict", "More tests", "Meaning"),
    )
    rows = _pick((*tables.LOT_HEADERS, *extra), rows, titles)
    bodies = page.table(columns(titles), rows, frozen=True, style=look.CELL | {"font_size": 10})
    page.worksheet.autofilter(1, 0, page.row - 1, len(titles) - 1)
    return bodies


def _charts(page: Page, lots: Sequence[LotResult], bodies: dict[str, Area]) -> None:
    page.title("Proven against required")
    page.text("A lot is accepted when its dot, the lower bound, reaches its dash.", look.NOTE)
    count = len(lots)
    step = max(_LOTS_A_CHART, -(-count // _MOST_CHARTS))
    for number, first in enumerate(range(0, count, step)):
        last = min(count, first + step) - 1
        part = {title: body.cell(first).to(body.cell(last)) for title, body in bodies.items()}
        series = [
            Series("Lower bound", part["Lot"], part["Lower bound"], look.BLUE, "circle"),
            Series("Required", part["Lot"], part["Required"], look.RED, "long_dash"),
        ]
        lowest = min(min(r.judgement.lower_bound, r.lot.required) for r in lots[first : last + 1])
        scale = Axis("Reliability", "0.0%", least=math.floor(lowest * 20) / 20, most=1)
        if number:
            page.new_page()
        title = "Each lot's bound" if count <= step else f"Lots {first + 1} to {last + 1}"
        page.chart(Chart("line", title, Axis(), scale, series, 28))


def _groups(page: Page, assessment: Assessment) -> None:
    page.title("The working for each group")
    page.text(
        "Candidates are tested lots with the same Product, Required and Confidence, made within "
        f"{counted(assessment.settings.months, 'month')}. A lot with no Product or date, or one "
        "rejected alone, never joins. They pool when no test finds a difference."
    )
    rows = tables.group_rows(assessment.groups, assessment.settings.test_cost)
    titles = ["Evidence", "Verdict", "Lower bound", "Tested", "Failures", "Remaining"]
    titles += ["Tests saved", "Cost saved"]
    for number, (group, row) in enumerate(zip(assessment.groups, rows), 1):
        page.heading(shortened(f"Group {number}: {group.members[0].lot.product}", 100))
        for first in range(0, len(group.names), 100):
            page.text("Lots: " + ", ".join(group.names[first : first + 100]))
        page.table(columns(titles), _pick(tables.GROUP_HEADERS, [row], titles))
        page.text(group.sentence)
        for warning in group.warnings:
            page.text(warning, look.CELL | look.CAUTION | {"bold": True})
        page.gap()
        working = [astuple(finding)[:6] for finding in group.findings]
        page.table([*FINDING_COLUMNS, Column("Note", look.WORDS, 3)], working)


def _warning_rows(assessment: Assessment) -> list[list[str]]:
    rows = [["Input", notice] for notice in assessment.notices]
    for group in assessment.groups:
        rows += [[tables.listed(group.names), warning] for warning in group.warnings]
    return rows + [[r.lot.name, warning] for r in assessment.lots for warning in r.warnings]


def _trace(page: Page, assessment: Assessment, when: datetime.datetime) -> None:
    settings = assessment.settings
    page.title("Trace for an auditor")
    page.pair("Made with", f"xlrel {__version__}")
    page.pair("Made on", when.isoformat(" ", "seconds"))
    page.heading("Input files and their SHA-256")
    for name, digest in assessment.sources:
        page.pair(name, digest)
    page.heading("Settings")
    for label, value in (("required", settings.required), ("confidence", settings.confidence)):
        page.pair(f"Default {label}", "None" if value is None else percent(value))
    page.pair("Default method", settings.method)
    page.pair("Tests destroy the item", "Yes" if settings.destructive else "No")
    page.pair("Pooling alpha", settings.alpha, look.CENTRED)
    page.pair("Most months between lots", settings.months, look.COUNT)
    page.pair("Cost of one test", "Not given" if settings.test_cost is None else settings.test_cost)
    page.heading("Methods used")
    used = {result.lot.method for result in assessment.lots}
    for method, words in _METHODS.items():
        if method in used or (method == CLASSICAL and assessment.groups):
            page.pair(method, words)
    page.pair(
        "Verdict",
        "ACCEPT when the lower bound reaches Required, REJECT when the upper bound is below it, "
        "otherwise TEST MORE. Every method assumes that items were picked at random.",
    )


def build(assessment: Assessment, when: datetime.datetime | None = None) -> bytes:
    when = when or datetime.datetime.now().astimezone()
    book = Book("Lot assessment", when.astimezone(datetime.UTC).replace(tzinfo=None))
    _summary(Page(book, "Summary", (21, 12, 11, 10, 8, 9, 21, 21)), assessment, when)
    chart = Page(book, "Chart", [16] * 8, landscape=True)
    widths = (13, 14, 7, 6, 7, 8, 10, 9, 11, 9, 12, 10, 10, 10, 8, 11, 7, 44)
    bodies = _lots(Page(book, "Lots", widths, landscape=True), assessment.lots)
    _charts(chart, assessment.lots, bodies)
    _groups(Page(book, "Groups", (22, 20, 12, 10, 19, 13, 13, 16), landscape=True), assessment)
    warnings = Page(book, "Warnings", (24, 84))
    warnings.title("Warnings")
    fields = [Column("About", look.WORDS), Column("Warning", look.WORDS)]
    warnings.table(fields, _warning_rows(assessment) or [["", "None."]], frozen=True)
    _trace(Page(book, "Trace", (30, 76)), assessment, when)
    return book.to_bytes()
