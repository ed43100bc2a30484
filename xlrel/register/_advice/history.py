"""What a product's latest lots say about one test."""

import datetime
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlrel.register.lots import LotResult
from xlrel.register.model import Lot
from xlrel.stats import _value_forecast, binomial, normal
from xlrel.stats._forecast import Process
from xlrel.stats._value_forecast import Scatter
from xlrel.stats.verdicts import REJECT

FEWEST_LOTS, MOST_LOTS = 5, 50
CAUTION = 0.9  # a saving must still hold at this confidence bound on the process
_FEWEST_VALUES = 50
_DUD = "An item has failed in a way that its value did not show."
_STRAYS = "Some past values lie far from the others."
_SURELY = 0.001  # a p-value at which a plan in use is called into doubt
_SHORTEST_SPAN = 14  # days from which a pace is told


@dataclass(frozen=True)
class History:
    """`tested` and `failures` leave out the rejected lots, which `process` keeps as a second kind.

    `against_values` says why no method by values is supported, and `against_normal` why none that
    assumes a bell curve is. Each is "" when there is no objection.
    """

    lots: Sequence[LotResult]
    tested: int
    failures: int
    rejected: Sequence[LotResult]
    size: int | None
    lots_a_year: float | None
    scatter: Scatter | None
    against_values: str
    against_normal: str
    is_at_worst: bool = False

    @property
    def reliability(self) -> float:
        """Of the lots that were not rejected: the share that passed, or else its lower bound."""
        passed = 1 - self.failures / max(1, self.tested)
        return max(1e-6, self.proves(CAUTION) if self.is_at_worst else passed)

    def proves(self, confidence: float) -> float:
        return binomial.lower_bound(self.tested, self.failures, confidence)

    @property
    def process(self) -> Process:
        if not self.rejected:
            return ((1.0, self.reliability),)
        share, tested, failures = len(self.rejected) / len(self.lots), *totals(self.rejected)
        return (1 - share, self.reliability), (share, max(1e-6, 1 - failures / tested))

    def refutes(self, normal: bool) -> bool:
        """Whether the history speaks against a method by values, and is not merely too short."""
        if self.against_values:
            return self.against_values in (_DUD, _STRAYS)
        return normal and self.scatter is not None and _normality(self.scatter) < _SURELY

    def at_its_worst(self) -> "History":
        return replace(self, is_at_worst=True, scatter=self.scatter and self.scatter.wider(CAUTION))


def totals(lots: Sequence[LotResult]) -> tuple[int, int]:
    return sum(lot.tested for lot in lots), sum(lot.failures for lot in lots)


def day_of(lot: Lot) -> datetime.date | None:
    return lot.made or next((row.day for row in lot.log if row.day), None)


def in_order(lots: Sequence[LotResult]) -> list[LotResult]:
    return sorted(lots, key=lambda result: day_of(result.lot) or datetime.date.min)


def _as_strict(lot: Lot, terms: Lot) -> bool:
    """A pass within wider limits says nothing of the present ones."""
    lower, upper = terms.lower_limit, terms.upper_limit
    return (lower is None or (lot.lower_limit is not None and lot.lower_limit >= lower)) and (
        upper is None or (lot.upper_limit is not None and lot.upper_limit <= upper)
    )


def of(tested: Sequence[LotResult], terms: Lot) -> History:
    """`tested` has one test of a product's lots, and `terms` is what the next lot must meet."""
    lots = in_order([lot for lot in tested if _as_strict(lot.lot, terms)])[-MOST_LOTS:]
    kept = [lot for lot in lots if lot.judgement.verdict != REJECT]
    rejected = [lot for lot in lots if lot.judgement.verdict == REJECT]
    sizes = [result.lot.size for result in lots if result.lot.size]
    limits, step = (terms.lower_limit, terms.upper_limit), terms.resolution or 0.0
    samples = [values for lot in lots if len(values := lot.lot.evidence.values) > 1]
    scatter = None
    if samples and limits != (None, None):
        scatter = _value_forecast.scatter(samples, *limits, step)
    against = _against_values(lots, terms, scatter) if scatter else ""
    size = statistics.median_low(sizes) if len(sizes) == len(lots) > 0 else None
    not_normal = against or (_against_normal(scatter) if scatter else "")
    return History(lots, *totals(kept), rejected, size, _pace(tested), scatter, against, not_normal)


def _pace(lots: Sequence[LotResult]) -> float | None:
    """Lots a year, over the last year that has any."""
    days = sorted(day for lot in lots if (day := day_of(lot.lot)))
    if len(days) < len(lots):
        return None
    days = [day for day in days if (days[-1] - day).days <= 365]
    span = (days[-1] - days[0]).days if days else 0
    if span < _SHORTEST_SPAN:
        return None
    return (len(days) - days.count(days[0])) * 365 / span


def _against_values(lots: Sequence[LotResult], terms: Lot, scatter: Scatter) -> str:
    """Duds defeat every method by values, so the history must be long enough to have shown them."""
    rows = [row for result in lots for row in result.lot.log]
    if any(row.tested > 1 and row.value is not None for row in rows):
        return "Some values stand for several items."
    limits = terms.lower_limit, terms.upper_limit
    failed = [row.value for row in rows if row.failures]
    if any(value is None or not normal.outside([value], *limits) for value in failed):
        return _DUD
    count = len(scatter.deviations)
    needed = max(_FEWEST_VALUES, binomial.critical_size(terms.required, terms.confidence))
    if count < needed:
        return f"{count:,} past values are too few to rule out duds. That takes {needed:,}."
    return _STRAYS if scatter.has_strays else ""


def _normality(scatter: Scatter) -> float:
    """A coarse gauge blurs each deviation by its step, which the lots' means mostly smooth over."""
    return normal.normality(scatter.deviations, float(scatter.steps.mean()))


def _against_normal(scatter: Scatter) -> str:
    looks_normal = _normality(scatter) >= normal.NORMALITY_LEVEL
    return "" if looks_normal else "The past values do not follow a bell curve."
