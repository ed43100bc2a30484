"""The pooling proposal in full: each group, and the comparisons behind it."""

from xlrel.phrases import counted
from xlrel.register import pooling, tables
from xlrel.register.assessment import Assessment
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.page import Column, Page
from xlrel.workbooks.register_columns import FINDING_COLUMNS, columns
from xlrel.workbooks.report.listing import listing, picked

_NAMES_A_ROW = 40
_FIGURES = {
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


def add_groups(book: Book, assessment: Assessment) -> None:
    settings = assessment.settings
    page = Page(book, "Groups", (8, 34, *_FIGURES.values()), landscape=True)
    page.title("The working for each group")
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
    for number, row in enumerate(picked(tables.GROUP_HEADERS, figures, list(_FIGURES)), 1):
        first, *further = _names(assessment.groups[number - 1])
        rows.append([number, first, *row])
        rows += [[number, names, *[None] * len(row)] for names in further]
    listing(page, columns(("Group", "Lots", *_FIGURES)), rows)
    _add_comparisons(book, assessment)


def _names(group: pooling.Group) -> list[str]:
    """Every lot of the group, over as many rows as that takes."""
    names = [
        f"{name} (test {group.more_from[name]:,} more)" if name in group.more_from else name
        for name in group.names
    ]
    names += [f"{name} (not released)" for name in group.kept_back]
    return [", ".join(names[at : at + _NAMES_A_ROW]) for at in range(0, len(names), _NAMES_A_ROW)]


def _add_comparisons(book: Book, assessment: Assessment) -> None:
    page = Page(book, "Comparisons", (8, 18, 22, 20, 10, 10, 20, 60), landscape=True)
    page.title("Do each group's lots differ?")
    rows = [
        [
            number,
            group.members[0].lot.product,
            f.hypothesis,
            f.test,
            f.statistic,
            f.p_value,
            f.result,
            f.note,
        ]
        for number, group in enumerate(assessment.groups, 1)
        for f in group.findings
    ]
    fields = [*columns(("Group", "Product")), *FINDING_COLUMNS, Column("Note", look.WORDS)]
    listing(page, fields, rows)
