"""Reliability over time: growth in development, and decline in storage."""

from functools import lru_cache
from typing import Annotated, Any

from xlrel.cells import ranges, values
from xlrel.cells.values import BadValue, Cell, Rows
from xlrel.formulas.arguments import FailuresEach, Reliability, TestedEach, amounts
from xlrel.formulas.registry import Example, One, Range, Topic
from xlrel.stats import growth, storage

formula = Topic("Growth and storage life")

_CURVE_POINTS = 40


def _half_or_more(cell: Cell) -> float:
    confidence = values.probability(cell)
    if confidence < 0.5:
        raise BadValue(f"is {values.show(cell)}, which gives no lower bound. Type 0.5 or more.")
    return confidence


Ages = Annotated[list[float | None], Range(amounts, "A range of ages at testing, in any one unit.")]
Confidence = Annotated[float, One(_half_or_more, "How sure you must be, such as 0.9 or 90%.")]

_STAGES = ([[10, 12, 15, 20]], [[5, 3, 2, 2]])
_STORED = ([[2, 5, 8, 11, 14]], [[30, 30, 30, 30, 30]], [[0, 1, 2, 5, 9]])


@formula(Example(_STAGES, 0.9269230769230768, "Least squares"))
def growth_p(
    tested: TestedEach,
    failures: FailuresEach,
    stage: Annotated[
        int | None, One(values.positive_count, "The stage, counted from 1. Default: the next.")
    ] = None,
) -> float:
    """The reliability expected at a development stage, from the stages so far, in order.

    It is the least-squares Lloyd-Lipow curve, limit - a/stage: a forecast, not a proof.
    """
    trials, failed = ranges.aligned(tested=tested, failures=failures)
    return growth.fit(trials, failed).at(stage or len(trials) + 1)


@formula(Example((*_STAGES, 0.92), 5, "Least squares"))
def growth_stages(tested: TestedEach, failures: FailuresEach, reliability: Reliability) -> int:
    """The first stage at which the growth curve reaches the reliability.

    Refused when the curve levels off below it.
    """
    curve = growth.fit(*ranges.aligned(tested=tested, failures=failures))
    return curve.stage_reaching(reliability)


@lru_cache(maxsize=8)  # a sheet asks for the limit and the curve of the same tests
def _fitted(*columns: tuple[Any, ...]) -> storage.Ageing:
    return storage.Ageing(*columns)


def _ageing(ages: Ages, tested: TestedEach, failures: FailuresEach) -> storage.Ageing:
    return _fitted(*map(tuple, ranges.aligned(ages=ages, tested=tested, failures=failures)))


@formula(
    Example(
        (*_STORED, 0.9, 0.9),
        6.9,
        "95% of the large-sample profile bound, 7.27; see the manual's coverage figures",
        tolerance=0.1,
    )
)
def life_limit(
    ages: Ages,
    tested: TestedEach,
    failures: FailuresEach,
    reliability: Reliability,
    confidence: Confidence,
    method: Annotated[
        str,
        One(
            values.one_of("curve", "tests"),
            "curve (the default) fits a Weibull curve; tests uses no curve.",
        ),
    ] = "curve",
) -> float:
    """The storage age up to which the reliability is proven, or 0 if there is none.

    It is a lower bound on a Weibull curve, made to hold its confidence with few tests too, and may
    lie beyond the oldest item tested. With method tests, or where no ageing can be fitted, there is
    no curve: it is the oldest tested age such that it and every younger one are proven by the tests
    of that age and older.
    """
    ageing = _ageing(ages, tested, failures)
    limit = ageing.limit if method == "curve" else ageing.limit_without_curve
    return limit(reliability, confidence)


@formula(
    Example(
        ([[5]], [[10]], [[0]], 0.95, 5), 0.7411344491069477, "Closed form: 0.05^(1/10)", (41, 3)
    )
)
def life_curve(
    ages: Ages,
    tested: TestedEach,
    failures: FailuresEach,
    confidence: Confidence,
    up_to: Annotated[
        float | None, One(values.amount, "The last age to show. Default: the oldest tested.")
    ] = None,
    reliability: Annotated[
        float | None, One(values.probability, "Your requirement, if it is not a usual one.")
    ] = None,
) -> Rows:
    """The curve behind LIFE_LIMIT at 40 ages: a table of Age, Fitted and Lower bound.

    Fitted is blank where no ageing can be fitted. The bound crosses your reliability, and 50, 70,
    80, 85, 90, 95, 98, 99 and 99.9%, exactly at its LIFE_LIMIT, and is interpolated between them.
    """
    ageing = _ageing(ages, tested, failures)
    last = up_to or float(ageing.ages[-1])
    points = [last * (step / _CURVE_POINTS) for step in range(1, _CURVE_POINTS + 1)]
    rows = ([age, *ageing.curve(age, confidence, reliability)] for age in points)
    return [["Age", "Fitted", "Lower bound"], *rows]
