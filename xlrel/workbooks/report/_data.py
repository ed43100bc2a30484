"""The tables that people's scripts read. Their sheet names, header rows and headers are promised.

The report hides them, so that they do not print. A new column goes last.
"""

from collections.abc import Sequence
from typing import Any

from xlrel.cells.priors import prior_text
from xlrel.phrases import counted, listed
from xlrel.register import pooling, tables
from xlrel.register._release.terms import NOT_READY
from xlrel.register.assessment import Assessment
from xlrel.register.lots import NO_VERDICT, LotResult
from xlrel.register.model import BAYES, BY_HOURS, SEQUENTIAL, FaultyLot, Lot
from xlrel.stats.beta import UNIFORM
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.page import Column, Page
from xlrel.workbooks.register_columns import FINDING_COLUMNS, columns
from xlrel.workbooks.report._lists import in_rows
from xlrel.workbooks.report._long_table import append_data
from xlrel.workbooks.report.listing import listing, picked

_LOT_WIDTHS = {
    "Lot": 13,
    "Product": 14,
    "Size": 7,
    "Used": 7,
    "Tested": 8,
    "Failures": 9,
    "Remaining": 11,
    "Required": 10,
    "Confidence": 12,
    "Method": 11,
    "Prior": 12,
    "Lower bound": 10,
    "Upper bound": 10,
    "Classical bound": 10,
    "Prior check": 8,
    "Verdict": 11,
    "More tests": 7,
    "Meaning": 52,
    "Terms": 16,
    "Release": 13,
    "Test": 14,
}
_GROUP_WIDTHS = {
    "Evidence": 15,
    "Verdict": 12,
    "More tests": 7,
    "Lower bound": 10,
    "Tested": 8,
    "Failures": 9,
    "Remaining": 11,
    "Tests saved": 7,
    "Cost saved": 11,
    "Meaning": 42,
    "Warnings": 42,
}


def add_hidden(book: Book, assessment: Assessment) -> None:
    add_lots(book, assessment.lots, assessment.faulty, hidden=True)
    add_groups(book, assessment, hidden=True)
    add_warnings(book, assessment, hidden=True)


def _page(book: Book, name: str, title: str, widths: Sequence[float], hidden: bool) -> Page:
    page = Page(book, name, widths, landscape=sum(widths) > 110)
    page.title(title)
    if hidden:
        page.worksheet.hide()
    return page


def _table(page: Page, fields: Sequence[Column], rows: Sequence[Sequence[Any]]) -> dict[str, Area]:
    """A hidden one has nothing to chart, and is written the fast way."""
    if not page.worksheet.hidden:
        return listing(page, fields, rows)
    page.header(fields)
    page.freeze_header()
    append_data(page, fields, rows)
    return {}


def add_lots(
    book: Book, lots: Sequence[LotResult], faulty: Sequence[FaultyLot] = (), hidden: bool = False
) -> dict[str, Area]:
    """A lot's figures are those of its weakest test, which the last column names."""
    page = _page(book, "Lots", "The working for each lot", list(_LOT_WIDTHS.values()), hidden)
    more = ("Product", "Size", "Used", "Upper bound", "Prior", "Terms", "Release", "Test")
    rows = [
        [
            *row,
            *(result.lot.product, result.lot.size, result.lot.used, result.judgement.upper_bound),
            prior_text(result.lot.prior or UNIFORM) if result.lot.method == BAYES else None,
            *(_terms(result.lot), result.release, result.lot.test or None),
        ]
        for row, result in zip(tables.lot_rows(lots), lots)
    ]
    rows = picked((*tables.LOT_HEADERS, *more), rows, list(_LOT_WIDTHS))
    for lot in sorted(faulty, key=lambda lot: lot.position):
        known = {"Lot": lot.name, "Product": lot.product, "Meaning": lot.fault}
        known |= {"Verdict": NO_VERDICT, "Release": NOT_READY}
        rows.insert(lot.position, list(map(known.get, _LOT_WIDTHS)))
    return _table(page, columns(_LOT_WIDTHS), rows)


def _terms(lot: Lot) -> str | None:
    """The lot's other figures that its verdict depends on."""
    timed = lot.method in BY_HOURS
    figures = {
        "Good reliability": lot.good if lot.method == SEQUENTIAL else None,
        "Lower limit": lot.lower_limit,
        "Upper limit": lot.upper_limit,
        "Mission hours": lot.mission_hours if timed else None,
        "Hours run": lot.evidence.hours if timed else None,
    }
    given = (f"{name} {value:.15g}" for name, value in figures.items() if value is not None)
    return "; ".join(given) or None


def add_groups(book: Book, assessment: Assessment, hidden: bool = False) -> None:
    settings, widths = assessment.settings, (8, 34, *_GROUP_WIDTHS.values())
    page = _page(book, "Groups", "The working for each group", widths, hidden)
    page.text(
        "Candidates are tested lots with the same Product, Required and Confidence, made within "
        f"{counted(settings.months, 'month')}, and neither Measured nor Timed. They pool when no "
        "test finds a difference. A lot rejected alone stays in the counts, but is not released. "
        f"A pooled verdict assumes: {pooling.ASSUMPTION}"
    )
    if not assessment.groups:
        page.text("This register has no candidates.")
        return
    figures = tables.group_rows(assessment.groups, settings.test_cost)
    rows = []
    for number, row in enumerate(picked(tables.GROUP_HEADERS, figures, list(_GROUP_WIDTHS)), 1):
        first, *further = in_rows(names_in(assessment.groups[number - 1])) or [""]
        rows.append([number, first, *row])
        rows += [[number, names, *[None] * len(row)] for names in further]
    _table(page, columns(("Group", "Lots", *_GROUP_WIDTHS)), rows)
    _add_comparisons(book, assessment.groups, hidden)


def names_in(group: pooling.Group) -> list[str]:
    names = [
        f"{name} (test {group.more_from[name]:,} more)" if name in group.more_from else name
        for name in group.names
    ]
    return names + [f"{name} (not released)" for name in group.kept_back]


def _add_comparisons(book: Book, groups: Sequence[pooling.Group], hidden: bool) -> None:
    widths = (8, 18, 22, 20, 10, 10, 20, 60)
    page = _page(book, "Comparisons", "Do each group's lots differ?", widths, hidden)
    rows = [
        [
            *(number, group.members[0].lot.product),
            *(f.hypothesis, f.test, f.statistic, f.p_value, f.result, f.note),
        ]
        for number, group in enumerate(groups, 1)
        for f in group.findings
    ]
    fields = [*columns(("Group", "Product")), *FINDING_COLUMNS, Column("Note", look.WORDS)]
    _table(page, fields, rows)


def add_warnings(book: Book, assessment: Assessment, hidden: bool = False) -> None:
    page = _page(book, "Warnings", "Warnings", (24, 84), hidden)
    rows = [["Input", notice] for notice in assessment.notices]
    rows += [[r.lot.name, warning] for r in assessment.lots for warning in r.warnings]
    for group in assessment.groups:
        rows += [[f"Pool of {listed(group.names, 40)}", warning] for warning in group.warnings]
    fields = [Column("About", look.WORDS), Column("Warning", look.WORDS)]
    _table(page, fields, rows or [["", "None."]])
