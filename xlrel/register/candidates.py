"""Which lots may be considered for pooling. The register decides this; results play no part."""

import datetime
from collections import defaultdict
from collections.abc import Sequence

from xlrel.register.methods._run import RUN
from xlrel.register.model import BY_HOURS, BY_VALUES, Lot


def product_key(product: str | None) -> str:
    return (product or "").casefold().rstrip(". ")


def _within(first: datetime.date, last: datetime.date, months: int) -> bool:
    apart = (last.year - first.year) * 12 + last.month - first.month
    return (apart, last.day) <= (months, first.day)


def candidates(lots: Sequence[Lot], months: int) -> list[list[Lot]]:
    """Tested lots of one product, test and requirement, cut into periods of at most `months`.

    The pool is one of passes and failures, so it has no place for Measured and Timed lots, nor for
    those with several tests, a contract or a run. Regrouped lots have been pooled already.
    """
    regrouped = {lot.regrouped_into for lot in lots}
    fitting = [
        lot
        for lot in lots
        if lot.evidence.kinds and lot.method not in (*BY_VALUES, *BY_HOURS, RUN)
        if not (lot.further_tests or lot.contract or lot.regrouped_into or lot.name in regrouped)
    ]
    return _alike(fitting, months)


def _alike(lots: Sequence[Lot], months: int) -> list[list[Lot]]:
    """Each period starts at the oldest lot left, and lots and groups come in register order.

    A lot without a Product or a date cannot be shown to belong anywhere.
    """
    alike: dict[tuple[str, ...], list[tuple[datetime.date, int]]] = defaultdict(list)
    for index, lot in enumerate(lots):
        if lot.product and lot.made:
            terms = (
                f"{test.test.casefold()} {test.required:.15g} {test.confidence:.15g}"
                for test in lot._tests
            )
            alike[product_key(lot.product), *sorted(terms)].append((lot.made, index))
    periods: list[list[int]] = []
    for members in alike.values():
        start = None
        for made, index in sorted(members):
            if start is None or not _within(start, made, months):
                start = made
                periods.append([])
            periods[-1].append(index)
    return [[lots[i] for i in period] for period in sorted(map(sorted, periods)) if len(period) > 1]
