"""Advice on how to test each product with fewer items, from its own past lots.

`advise` only reads a judged register, so it changes no plan and no verdict. The history decides
which way is cheapest and whether its assumption is believable. It is never used as proof of a lot.
"""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from xlrel._schema import columns
from xlrel.register._advice import choosing, history
from xlrel.register._advice.model import Advice, Option
from xlrel.register._release.settling import settled
from xlrel.register._release.terms import PlanRow
from xlrel.register.candidates import product_key
from xlrel.register.lots import LotResult
from xlrel.register.model import Lot, Settings

__all__ = ["Advice", "Option", "advise"]


class _Key(NamedTuple):
    product: str
    test: str


def advise(
    lots: Sequence[LotResult], plans: Sequence[PlanRow], settings: Settings, on: datetime.date
) -> list[Advice]:
    """One piece for each test's latest row of Plans, and then for each tested product with none.

    A new revision starts after the day `on`, and after every lot that is listed.
    """
    tested: dict[_Key, list[LotResult]] = defaultdict(list)
    latest: dict[str, datetime.date] = {}
    several = set()
    for result in lots:
        if result.members:  # its tests are its members'
            continue
        product = product_key(result.lot.product)
        latest[product] = max(latest.get(product, on), result.lot.made or on)
        if len(result.tests) > 1:
            several.add(product)
        for test in result.tests or [result]:
            if test.tested:
                tested[_Key(product, test.lot.test.casefold())].append(test)

    def start(product: str, row: PlanRow | None) -> datetime.date:
        day = max(latest.get(product, on), (row and row.start) or on)
        return day + datetime.timedelta(day < datetime.date.max)

    found, chooser = [], choosing.Chooser(settings)
    rows = _latest_rows(plans)
    for key, row in rows.items():
        stated = settled(row.stated, settings)
        if not row.fault and not stated.lacking:
            terms = Lot("", product=row.product, test=row.test, **stated.fields)
            form = choosing.Form(columns.PLANS, row, start(key.product, row))
            found.append(chooser.advice(terms, tested.get(key, []), form))
    planned = {key.product for key in rows}
    for key, past in tested.items():
        if key.product and key.product not in planned:
            sheet = columns.PLANS if key.product in several else columns.LOTS
            form = choosing.Form(sheet, None, start(key.product, None))
            found.append(chooser.advice(history.in_order(past)[-1].lot, past, form))
    return found


def _latest_rows(plans: Sequence[PlanRow]) -> dict[_Key, PlanRow]:
    rows: dict[_Key, PlanRow] = {}
    for row in plans:
        key = _Key(product_key(row.product), row.test.casefold())
        if key not in rows or (row.start and row.start >= (rows[key].start or row.start)):
            rows[key] = row
    return rows
