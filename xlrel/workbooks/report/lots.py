"""The working for each lot, and the chart of what is proven against what is required."""

import math
from collections.abc import Sequence

from xlrel.cells.priors import prior_text
from xlrel.register import tables
from xlrel.register.lots import LotResult
from xlrel.register.model import BAYES, BY_HOURS, SEQUENTIAL, Lot
from xlrel.stats.beta import UNIFORM
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.page import Page
from xlrel.workbooks.register_columns import columns
from xlrel.workbooks.report.listing import listing, picked

_LOTS_A_CHART, _MOST_CHARTS = 40, 50
_WIDTHS = {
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
}


def add_lots(book: Book, lots: Sequence[LotResult]) -> None:
    chart = Page(book, "Chart", [16] * 8, landscape=True)
    page = Page(book, "Lots", list(_WIDTHS.values()), landscape=True)
    page.title("The working for each lot")
    headers = (*tables.LOT_HEADERS, "Product", "Size", "Used", "Upper bound", "Prior", "Terms")
    rows = [
        [
            *row,
            result.lot.product,
            result.lot.size,
            result.lot.used,
            result.judgement.upper_bound,
            prior_text(result.lot.prior or UNIFORM) if result.lot.method == BAYES else None,
            _terms(result.lot),
        ]
        for row, result in zip(tables.lot_rows(lots), lots)
    ]
    _charts(chart, lots, listing(page, columns(_WIDTHS), picked(headers, rows, list(_WIDTHS))))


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


def _charts(page: Page, lots: Sequence[LotResult], bodies: dict[str, Area]) -> None:
    page.title("Proven against required")
    page.text(
        "A lot is accepted when its dot, the lower bound, reaches its dash. Under a sequential "
        "method, a lot may have no dot until it is accepted.",
        look.NOTE,
    )
    count = len(lots)
    step = max(_LOTS_A_CHART, -(-count // _MOST_CHARTS))
    for number, first in enumerate(range(0, count, step)):
        last = min(count, first + step) - 1
        part = {title: body.cell(first).to(body.cell(last)) for title, body in bodies.items()}
        series = [
            Series("Lower bound", part["Lot"], part["Lower bound"], look.BLUE, "circle"),
            Series("Required", part["Lot"], part["Required"], look.RED, "long_dash"),
        ]
        lowest = min(
            figure
            for result in lots[first : last + 1]
            for figure in (result.lower_bound, result.lot.required)
            if figure is not None
        )
        scale = Axis("Reliability", "0.0%", least=math.floor(lowest * 20) / 20, most=1)
        if number:
            page.new_page()
        title = "Each lot's bound" if count <= step else f"Lots {first + 1} to {last + 1}"
        page.chart(Chart("line", title, Axis(), scale, series, 28))
