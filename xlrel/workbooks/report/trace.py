"""The working behind the verdicts, and what an auditor needs to repeat the assessment."""

import datetime
from collections.abc import Sequence

from xlrel import __version__
from xlrel._schema import methods
from xlrel.phrases import percent
from xlrel.register.assessment import Assessment
from xlrel.register.lots import AT_RANDOM
from xlrel.register.model import Settings
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.report import groups, lots
from xlrel.workbooks.report._findings import Findings
from xlrel.workbooks.report._flow import NOTE, Flow
from xlrel.workbooks.report._lists import List, add_sheet, show


def add_trace(
    book: Book, assessment: Assessment, when: datetime.datetime, more: Sequence[List] = ()
) -> None:
    """It is the report's last sheet, so the sheets of its long lists come before it."""
    found = Findings(assessment)
    lists = (
        lots._by_test(assessment.lots),
        lots._terms(assessment.lots, assessment.settings),
        groups._comparisons(assessment),
        found.review(waiting=False),
        found.notes(),
        *more,
    )
    for each in lists:
        if each.long:
            add_sheet(book, each.filled())
    page = Flow(book, "Trace")
    for each in lists:
        show(page, each)
    _methods(page, assessment)
    page.heading("Trace for an auditor")
    page.labelled("Made with", f"xlrel {__version__}, on {when.isoformat(' ', 'seconds')}")
    page.labelled("Settings", _settings(assessment.settings))
    for name, digest in assessment.sources:
        page.labelled(name, f"SHA-256 {digest}")
    page.text("\n".join(assessment.reading.lines()), NOTE | {"font_size": 8})
    page.finish()


def _methods(page: Flow, assessment: Assessment) -> None:
    page.heading("Methods, and what they assume")
    used = {test.lot.method for r in assessment.lots for test in r.tests or [r]}
    used |= {group.method for group in assessment.groups if group.method}
    for method in (*methods.METHODS, methods.CONTRACT):
        if method.name in used:
            page.labelled(method.name, f"{method.working} {method.assumption}")
    page.labelled(
        "Every method",
        f"{AT_RANDOM} ACCEPT when the method proves Required. REJECT when the upper bound is below "
        "it, or the plan rejects. Otherwise TEST MORE. A lot is accepted when all its tests are.",
    )


def _settings(settings: Settings) -> str:
    shown = {
        "Required": settings.required and percent(settings.required),
        "Confidence": settings.confidence and percent(settings.confidence),
        "Method": settings.method,
        "Tests destroy the item": "Yes" if settings.destructive else "No",
        "Producer risk": percent(settings.producer_risk),
        "Pooling alpha": percent(settings.alpha),
        "Pooling floor": settings.pooling_floor and f"{settings.pooling_floor:g}",
        "Most months between lots": settings.months,
        "Cost of one test": settings.test_cost,
    }
    return "; ".join(f"{name}: {'none' if it is None else it}" for name, it in shown.items()) + "."
