"""Each measured test's values against its limits, with a column of dots for each lot."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from xlrel.phrases import shortened
from xlrel.register._terms_in_words import limits
from xlrel.register.candidates import product_key
from xlrel.register.lots import LotResult
from xlrel.register.model import Lot
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.book import Book, Sheet
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.report._flow import NOTE, PICTURE_ROWS, Flow

_MOST_PICTURES, _MOST_ON_THE_SUMMARY = 16, 4
_LOTS_A_PICTURE, _MOST_DOTS = 10, 30
_TITLE = "Values against their limits"


def _batches(lots: Sequence[LotResult]) -> list[list[Lot]]:
    """The lots of each picture. Every test's last lots come before any test's earlier ones."""
    alike = defaultdict(list)
    for result in lots:
        for lot in (test.lot for test in result.tests or [result]):
            span = (lot.lower_limit, lot.upper_limit)
            if lot.evidence.values and span != (None, None) and not result.members:
                alike[product_key(lot.product), lot.test.casefold(), span].append(lot)
    each = [
        [its[max(0, end - _LOTS_A_PICTURE) : end] for end in range(len(its), 0, -_LOTS_A_PICTURE)]
        for its in alike.values()
    ]
    return [batch for layer in zip_longest(*each) for batch in layer if batch]


def _dots(values: Sequence[float]) -> Sequence[float]:
    """Of many values, some at even steps of rank, with the least and the greatest."""
    if len(values) <= _MOST_DOTS:
        return values
    ranked = sorted(values)
    return [ranked[n * (len(ranked) - 1) // (_MOST_DOTS - 1)] for n in range(_MOST_DOTS)]


def _scale(figures: Sequence[float]) -> Axis:
    """Round ends just beyond them. A spreadsheet would often start at 0, and hide the margin."""
    low, high = min(figures), max(figures)
    if not 0 < high - low < math.inf:
        return Axis()
    step = 10 ** math.floor(math.log10((high - low) / 2))
    least, most = math.ceil(low / step) - 1, math.floor(high / step) + 1
    return Axis(least=float(f"{least * step:.15g}"), most=float(f"{most * step:.15g}"))


def _chart(figures: Sheet, top: int, lots: Sequence[Lot]) -> Chart:
    """A row of `figures` for each lot, and one at each end to draw the limits across."""
    first = lots[0]
    span = [limit for limit in (first.lower_limit, first.upper_limit) if limit is not None]
    rows: list[list[Any]] = [
        [shortened(lot.name, 14), *span, *_dots(lot.evidence.values)] for lot in lots
    ]
    rows = [[" ", *span], *rows, [" ", *span]]
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            figures.write(top + down, across, cell, None)
    names, *columns = (Area(figures.name, top, n, len(rows)) for n in range(max(map(len, rows))))
    series = [Series("Limit", names, y, look.RED, dashed=True) for y in columns[: len(span)]]
    series += [Series("Value", names, y, look.BLUE, "circle") for y in columns[len(span) :]]
    what = ", ".join(shortened(name, 30) for name in (first.product, first.test) if name)
    title = f"{what or 'Values'}: {shortened(limits(first), 40)}"
    scale = _scale([cell for row in rows for cell in row[1:]])
    return Chart("line", title, Axis(), scale, series, PICTURE_ROWS, small=True)


def add_pictures(book: Book, summary: Flow, lots: Sequence[LotResult]) -> None:
    """A few stand on the summary. More get a sheet of their own."""
    batches = _batches(lots)
    if not batches:
        return
    drawn = batches[:_MOST_PICTURES]
    page = summary if len(drawn) <= _MOST_ON_THE_SUMMARY else Flow(book, "Pictures")
    page.heading(_TITLE)
    if len(drawn) < len(batches):
        page.lead_in(
            f"Only {len(drawn)} of {len(batches):,} pictures are drawn, those of each test's last "
            "lots first. A lot's certificate has all its values.",
            {"bold": True},
        )
    if any(len(lot.evidence.values) > _MOST_DOTS for batch in drawn for lot in batch):
        page.lead_in(f"A lot has at most {_MOST_DOTS} dots, its extremes among them.", NOTE)
    figures = Sheet(book, "Picture figures", [16])
    figures.worksheet.hide()
    step = _LOTS_A_PICTURE + 3
    page.pictures([_chart(figures, n * step, batch) for n, batch in enumerate(drawn)])
    if page is not summary:
        page.finish()
