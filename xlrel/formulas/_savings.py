"""Runs of lots, wide margins, capability and picking."""

import datetime
from typing import Annotated

from xlrel.cells import dates, values
from xlrel.cells.values import BadValue, Cell, Rows
from xlrel.formulas.arguments import Confidence, LotSize, Reliability
from xlrel.formulas.measured import _TEN, Lower, Resolution, Upper, Values
from xlrel.formulas.registry import Example, One, Topic
from xlrel.stats import _capability, _picking, _range, _runs

formula = Topic("Runs, margins and picking")


def _floor(cell: Cell) -> float:
    floor = values.number(cell)
    if floor < 1:
        raise BadValue(f"is {values.show(cell)}, but it multiplies a share. Type 1 or more.")
    return floor


def read_seed(cell: Cell, mark: str | None = None) -> str:
    """A seed as text. Calc hands over a date as its day number and TRUE as 1, so Excel's follow."""
    if isinstance(cell, datetime.date):
        day = (
            cell
            if isinstance(cell, datetime.datetime)
            else datetime.datetime(*cell.timetuple()[:3])
        )
        cell = (day.replace(tzinfo=None) - dates.EPOCH) / datetime.timedelta(1)
    return values.label(int(cell) if isinstance(cell, bool) else cell)


@formula(Example((500, 0.9, 0.9, 964), 11, "Exact fractions"))
def run_n(
    lot_size: LotSize,
    reliability: Reliability,
    confidence: Confidence,
    shipped: Annotated[
        int, One(values.count, "Items that the run has shipped before this lot. Default 0.")
    ] = 0,
    floor: Annotated[
        float,
        One(_floor, "How many times the allowed share of failures one lot may hold. Default 2."),
    ] = _runs.FLOOR,
) -> int:
    """How many items to test, with no failure, from the next lot of a run of good lots.

    The promise is for all the items that the run ships, taken together, and it needs only random
    picking. Of one lot only the floor is proven: at 90% with a floor of 2, that is 80%. A failure
    ends the run, and the next lot starts again with nothing shipped.
    """
    return _runs.run_size(lot_size, reliability, confidence, shipped, floor)


@formula(Example((10, 0.99, 0.95), 3.57267, "CMH-17's A-basis table", tolerance=1e-5))
def range_k(
    tested: Annotated[int, One(values.count, "Items measured, at least 2.")],
    reliability: Reliability,
    confidence: Confidence,
) -> float:
    """Hanson and Koopmans' factor, which needs no bell curve: the reliability is proven above the
    largest value less K x the range.

    It holds for normal, Weibull and many other laws, but not for a lot with a few duds. K is never
    below 1, which it reaches when passes alone would prove the reliability.
    """
    return _range.range_k(tested, reliability, confidence)


@formula(Example((_TEN, 0.9, 47), 0.99305002, "Numerical integral", tolerance=1e-7))
def range_ph(
    values: Values,
    confidence: Confidence,
    lower: Lower = None,
    upper: Upper = None,
    resolution: Resolution = 0.0,
) -> float:
    """The lower bound on the share of items within the limits, from the range of the values and
    with no bell curve assumed. Give one limit or both.

    It needs a wider margin than NORMAL_PH, and skewed values mislead it far less. A few duds
    defeat it too, and so does a very long tail towards the limit. Fix the number of items
    beforehand. Values beyond a limit count as failures.
    """
    return _range.lower_bound(values, confidence, lower, upper, resolution)


@formula(Example(([[9], [10], [11]], 4, 19), 2, "Closed form: (10 - 4)/(3 x 1)"))
def ppk(
    values: Values,
    lower: Lower = None,
    upper: Upper = None,
    confidence: Annotated[
        float | None,
        One(values.probability, "Blank for the sample's own Ppk, or such as 90% for its bound."),
    ] = None,
) -> float:
    """The process performance index: the distance from the mean to the nearer limit, in three
    standard deviations. With a confidence, its lower bound.

    A sample's own Ppk proves little: a process that just misses a figure still shows it about half
    the time. The bound assumes normal values.
    """
    return _capability.ppk(values, lower, upper, confidence)


@formula(Example((500, 3, 12), 17, "sha256sum", at=(3, 1)))
def pick_items(
    lot_size: LotSize,
    count: Annotated[int, One(values.positive_count, "How many items to take.")],
    seed: Annotated[
        str, One(read_seed, "Any number or text. Choose it once the lot is complete, and keep it.")
    ],
) -> Rows:
    """Which items to take from a lot: a column of different item numbers, from 1, in the order
    drawn. A larger count continues the same list.

    The same seed gives the same list on every computer. To check it, take the SHA-256 of the text
    seed,1 as a number, divide by the lot size, and add 1 to the remainder. Go on with seed,2 and
    so on, and pass over repeats.
    """
    return [[item] for item in _picking.pick(lot_size, count, seed)]
