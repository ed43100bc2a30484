"""What an auditor needs to repeat the assessment."""

import datetime

from xlrel import __version__
from xlrel.phrases import percent
from xlrel.register.assessment import Assessment
from xlrel.register.model import (
    BAYES,
    CLASSICAL,
    FINITE,
    MEASURED,
    MEASURED_SEQUENTIAL,
    SEQUENTIAL,
    TIMED,
    TIMED_SEQUENTIAL,
    Settings,
)
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.page import Page

_METHODS = {
    SEQUENTIAL: "The acceptance points of ACCEPT_AT. With a Good reliability, the plan of "
    "SEQ_DESIGN, followed in order of date and then of row.",
    CLASSICAL: "One-sided Clopper-Pearson bounds (CP_PH).",
    FINITE: "Hypergeometric bounds (HYPERGEOM_PH), on the remaining items when tests destroy.",
    BAYES: "Quantiles of the Beta posterior (BAYES_PH), or Classical when the tests contradict "
    "the prior. Each lot's prior is on the Lots sheet.",
    MEASURED: "The normal share within the limits (NORMAL_PH), or Classical when the values are "
    "too few, outside the limits or not normal (NORMAL_CHECK).",
    MEASURED_SEQUENTIAL: "The margins of ACCEPT_K, or the points of ACCEPT_AT at a quarter of the "
    "risk when the values count only as passes and failures.",
    TIMED: "The chance of lasting a mission at the chi-square bound on the mean time between "
    "failures (MTBF_LOWER).",
    TIMED_SEQUENTIAL: "The hours of ACCEPT_HOURS, for the mean time between failures at which a "
    "mission has the required chance.",
}


def add_trace(book: Book, assessment: Assessment, when: datetime.datetime) -> None:
    page = Page(book, "Trace", (30, 76))
    page.title("Trace for an auditor")
    page.pair("Made with", f"xlrel {__version__}")
    page.pair("Made on", when.isoformat(" ", "seconds"))
    page.heading("Input files and their SHA-256")
    for name, digest in assessment.sources:
        page.pair(name, digest)
    page.heading("What was read")
    for line in assessment.reading.lines():
        page.text(line)
    _settings(page, assessment.settings)
    page.heading("Methods used")
    used = {r.lot.method for r in assessment.lots} | {g.method for g in assessment.groups}
    for method, words in _METHODS.items():
        if method in used:
            page.pair(method, words)
    page.pair(
        "Verdict",
        "ACCEPT when the method proves Required. REJECT when the upper bound is below it, or the "
        "lot's plan rejects. Otherwise TEST MORE.",
    )


def _settings(page: Page, settings: Settings) -> None:
    page.heading("Settings")
    for label, value in (("required", settings.required), ("confidence", settings.confidence)):
        page.pair(f"Default {label}", "None" if value is None else percent(value))
    page.pair("Default method", settings.method)
    page.pair("Tests destroy the item", "Yes" if settings.destructive else "No")
    page.pair("Producer risk", percent(settings.producer_risk))
    page.pair("Pooling alpha", settings.alpha, look.CENTRED)
    page.pair("Pooling floor", settings.pooling_floor or "None", look.CENTRED)
    page.pair("Most months between lots", settings.months, look.COUNT)
    page.pair("Cost of one test", "Not given" if settings.test_cost is None else settings.test_cost)
