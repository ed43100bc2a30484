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
from xlrel.workbooks.report._long_table import append_data
from xlrel.workbooks.report.listing import listing

_MOST_CHARTS, _CHARTS_A_PAGE = 9, 3
_FEWEST_LOTS, _MOST_LOTS = 6, 40
_Bodies = dict[str, Area]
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
    Column("Test", look.WORDS),
)


def _unusual_first(lots: Sequence[LotResult]) -> list[Trend]:
    return sorted(trends(lots), key=lambda trend: (not _unusual(trend), not trend.centre))


def _name(trend: Trend) -> str:
    return ", ".join(filter(None, (trend.product, trend.test)))


def _unusual_lots(found: Sequence[Trend]) -> List:
    rows = [
        [point.lot, _name(trend), point.tested, point.failures, trend.centre]
        for trend in found
        for point in trend.points
        if point.unusual
    ]
    columns = {"Lot": (look.WORDS, 14), "Product": (look.WORDS, 30), "Tested": (look.COUNT, 9)}
    columns |= {"Failed": (look.COUNT, 9), "Usual share": (look.RISK, 12)}
    note = "Chance alone seldom puts a lot this far from its product's usual share. Find out why."
    return List("Lots that are unlike the others", "Unusual lots", columns, rows, note)


def _add_to_report(book: Book, found: Sequence[Trend]) -> None:
    """Charts of those that have something to show, and the figures of them all, hidden."""
    worth = [trend for trend in found if trend.centre and len(trend.points) >= _FEWEST_LOTS]
    worth.sort(key=lambda trend: (not _unusual(trend), -len(trend.points)))
    page = _page(book) if worth else None
    if found:
        figures, drawn = _figures(book, found, worth[:_MOST_CHARTS])
        figures.worksheet.hide()
        if page:
            _draw(page, worth, drawn)


def add_trend(book: Book, lots: Sequence[LotResult]) -> None:
    page, found = _page(book), _unusual_first(lots)
    if not found:
        page.text("A chart needs two or more tested lots of one Product, each with a date.")
        return
    _draw(page, found, _figures(book, found, found[:_MOST_CHARTS])[1])


def _page(book: Book) -> Page:
    page = Page(book, "Trend", [13] * 8)
    page.title("Failure share over time")
    return page


def _figures(book: Book, found: Sequence[Trend], charted: Sequence[Trend]) -> tuple[Page, _Bodies]:
    """The charted ones come first, as cells of which a chart can keep a copy."""
    page = Page(book, "Trend figures", (20, 12, 14, 9, 9, 9, 9, 8, 8, 11, 14))
    page.title("The figures of the Trend charts")
    rest = [trend for trend in found if not any(trend is each for each in charted)]
    bodies = listing(page, _COLUMNS, _rows(charted), frozen=False)
    append_data(page, _COLUMNS, _rows(rest))
    return page, bodies


def _draw(page: Page, found: Sequence[Trend], bodies: _Bodies) -> None:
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
    last = -1
    for number, (trend, whole) in enumerate(zip(charted, found)):
        last += len(whole.points)
        first = last + 1 - len(trend.points)
        if number and not number % _CHARTS_A_PAGE:
            page.new_page()
        _chart(page, trend, {name: b.cell(first).to(b.cell(last)) for name, b in bodies.items()})


def _rows(found: Sequence[Trend]) -> list[list[Any]]:
    return [_row(trend, point) for trend in found for point in trend.points]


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
        trend.test or None,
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
    page.chart(Chart("line", f"{shortened(_name(trend), 60)}, {period}", Axis(), scale, series, 15))
    if unusual := _unusual(trend):
        page.text(f"Outside the limits: {listed(unusual)}. Find out why.", look.TEXT | look.CAUTION)
    else:
        page.text("Every lot is within the limits." if trend.centre else "No item has failed.")
