"""Which lots may be considered for pooling. The register decides this; results play no part."""

import datetime
from collections import defaultdict
from collections.abc import Sequence

from xlrel.register.model import BY_HOURS, BY_VALUES, Lot


def product_key(product: str | None) -> str:
    return (product or "").casefold().rstrip(". ")


def _within(first: datetime.date, last: datetime.date, months: int) -> bool:
    apart = (last.year - first.year) * 12 + last.month - first.month
    return (apart, last.day) <= (months, first.day)


def candidates(lots: Sequence[Lot], months: int) -> list[list[Lot]]:
    """Tested lots of one product and requirement, cut into periods of at most `months`.

    Each period starts at the oldest lot left. A lot without a Product or a date cannot be shown to
    belong anywhere, and Measured and Timed lots have no place in a pool of passes and failures.
    Lots and groups come in register order.
    """
    alike: dict[tuple[str, str], list[tuple[datetime.date, int]]] = defaultdict(list)
    for index, lot in enumerate(lots):
        pass_fail = lot.method not in BY_VALUES + BY_HOURS
        if lot.product and lot.made and lot.evidence.kinds and pass_fail:
            requirement = f"{lot.required:.15g} {lot.confidence:.15g}"
            alike[product_key(lot.product), requirement].append((lot.made, index))
    periods: list[list[int]] = []
    for members in alike.values():
        start = None
        for made, index in sorted(members):
            if start is None or not _within(start, made, months):
                start = made
                periods.append([])
            periods[-1].append(index)
    return [[lots[i] for i in period] for period in sorted(map(sorted, periods)) if len(period) > 1]
