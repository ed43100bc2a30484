"""Each product's failure share from lot to lot, against its control limits."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from xlrel.register.candidates import product_key
from xlrel.register.lots import LotResult
from xlrel.register.model import BY_HOURS
from xlrel.stats.control import control_chart


@dataclass(frozen=True)
class Point:
    """One lot. `fewest` and `most` are its control limits, in failures."""

    lot: str
    day: datetime.date
    tested: int
    failures: int
    fewest: int
    most: int

    @property
    def unusual(self) -> bool:
        return not self.fewest <= self.failures <= self.most


@dataclass(frozen=True)
class Trend:
    product: str
    centre: float
    points: list[Point]
    test: str = ""


def trends(results: Sequence[LotResult]) -> list[Trend]:
    """Each test of a product that two lots have had, in order of Made, or of the first test."""
    by_product: dict[tuple[str, str], list[tuple[datetime.date, LotResult]]] = defaultdict(list)
    for result in (test for lot in results if not lot.members for test in lot.tests or [lot]):
        lot = result.lot
        day = lot.made or min((row.day for row in lot.log if row.day), default=None)
        if lot.product and day and result.tested and lot.method not in BY_HOURS:
            by_product[product_key(lot.product), lot.test.casefold()].append((day, result))
    return [_trend(dated) for dated in by_product.values() if len(dated) > 1]


def _trend(dated: list[tuple[datetime.date, LotResult]]) -> Trend:
    chart = control_chart([lot.tested for _, lot in dated], [lot.failures for _, lot in dated])
    points = [
        Point(result.lot.name, day, result.tested, result.failures, *chart.limits[result.tested])
        for day, result in sorted(dated, key=lambda pair: pair[0])
    ]
    first = dated[0][1].lot
    return Trend(first.product or "", chart.centre, points, first.test)
