"""Each product's failure share over time: the charts, and the figures behind them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlrel.phrases import listed, shortened
from xlrel.register.lots import LotResult
from xlrel.register.trends import Point, Trend, trends
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.page import Column, Page
from xlrel.workbooks.report._lists import List
from xlrel.workbooks.report.listing import listing

_MOST_CHARTS, _CHARTS_A_PAGE = 9, 3
_FEWEST_LOTS, _MOST_LOTS = 6, 40
_COLUMNS = (
    Column("Product", look.WORDS),
    Column("Date", look.DATE),
    Column("Lot", look.WORDS),
    Column("Tested"),
    Column("Failures"),
    Column("Failure share", look.RISK),
    Column("Average", look.RISK),
    Column("Lower limit", look.RISK),
    Column("Upper limit", look.RISK),
    Column("Outside the limits", look.CENTRED),
)


def _by_test(lots: Sequence[LotResult]) -> list[Trend]:
    """Those in which something failed, unusual ones first. Each test has a trend of its own."""
    found = [
        replace(trend, product=", ".join(filter(None, (trend.product, trend.test))))
        for trend in trends(lots)
        if trend.centre
    ]
    return sorted(found, key=lambda trend: (not _unusual(trend), -len(trend.points)))


def _unusual_lots(found: Sequence[Trend]) -> List:
    rows = [
        [point.lot, trend.product, point.tested, point.failures, trend.centre]
        for trend in found
        for point in trend.points
        if point.unusual
    ]
    columns = {"Lot": (look.WORDS, 14), "Product": (look.WORDS, 30), "Tested": (look.COUNT, 9)}
    columns |= {"Failed": (look.COUNT, 9), "Usual share": (look.RISK, 12)}
    note = "Chance alone seldom puts a lot this far from its product's usual share. Find out why."
    return List("Lots that are unlike the others", "Unusual lots", columns, rows, note)


def _worth_drawing(found: Sequence[Trend]) -> list[Trend]:
    return [trend for trend in found if len(trend.points) >= _FEWEST_LOTS]


def add_trend(book: Book, lots: Sequence[LotResult]) -> None:
    _draw(book, sorted(trends(lots), key=lambda trend: (not _unusual(trend), not trend.centre)))


def _draw(book: Book, found: Sequence[Trend]) -> None:
    page = Page(book, "Trend", [13] * 8)
    page.title("Failure share over time")
    if not found:
        page.text("A chart needs two or more tested lots of one Product, each with a date.")
        return
    page.text(
        "Lots stand in the order in which they were made. The limits are exact: at the product's "
        "average, chance puts a lot beyond each one less than 14 times in 10,000. They show a "
        "change, and say nothing about meeting the requirement.",
        look.NOTE,
    )
    charted = [replace(trend, points=trend.points[-_MOST_LOTS:]) for trend in found[:_MOST_CHARTS]]
    if charted != found:
        page.text(
            f"{len(charted)} of {len(found):,} charts are drawn, unusual ones first, each with its "
            f"last {_MOST_LOTS} lots at most. The Summary names every lot outside the limits."
        )
    figures = Page(book, "Trend figures", (20, 12, 14, 9, 9, 9, 9, 8, 8, 11))
    figures.title("The figures of the Trend charts")
    figures.worksheet.hide()
    rows = [_row(trend, point) for trend in charted for point in trend.points]
    bodies, first = listing(figures, _COLUMNS, rows), 0
    for number, trend in enumerate(charted):
        last = first + len(trend.points) - 1
        if number and not number % _CHARTS_A_PAGE:
            page.new_page()
        _chart(page, trend, {name: b.cell(first).to(b.cell(last)) for name, b in bodies.items()})
        first = last + 1


def _unusual(trend: Trend) -> list[str]:
    return [point.lot for point in trend.points if point.unusual]


def _row(trend: Trend, point: Point) -> list[Any]:
    return [
        trend.product,
        point.day,
        point.lot,
        point.tested,
        point.failures,
        point.failures / point.tested,
        trend.centre,
        point.fewest / point.tested,
        point.most / point.tested,
        "OUTSIDE" if point.unusual else None,
    ]


def _chart(page: Page, trend: Trend, part: dict[str, Area]) -> None:
    series = [
        Series("Failure share", part["Lot"], part["Failure share"], look.BLUE, "circle"),
        Series("Average", part["Lot"], part["Average"], look.GREY),
        Series("Upper limit", part["Lot"], part["Upper limit"], look.RED, dashed=True),
    ]
    if any(point.fewest for point in trend.points):
        series.append(
            Series("Lower limit", part["Lot"], part["Lower limit"], look.GREEN, dashed=True)
        )
    period = f"{trend.points[0].day} to {trend.points[-1].day}"
    scale = Axis("Failed", "0.0%", least=0, most=None if trend.centre else 0.1)
    page.chart(
        Chart("line", f"{shortened(trend.product, 60)}, {period}", Axis(), scale, series, 15)
    )
    if unusual := _unusual(trend):
        page.text(f"Outside the limits: {listed(unusual)}. Find out why.", look.TEXT | look.CAUTION)
    else:
        page.text("Every lot is within the limits." if trend.centre else "No item has failed.")
