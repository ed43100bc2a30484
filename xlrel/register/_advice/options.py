"""Each way of testing that fits a product, with the items that it would take."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from xlrel._schema import methods
from xlrel.phrases import counted, percent
from xlrel.register._advice.history import History
from xlrel.register.methods import sequential
from xlrel.register.model import CLASSICAL, MEASURED_SEQUENTIAL, SEQUENTIAL, Lot, Settings
from xlrel.stats import _forecast, _runs, _value_forecast, binomial, open_margins
from xlrel.stats._forecast import Forecast
from xlrel.stats.numeric import complement, decimal

RUN, BY_RANGE = "Run", "Measured by range"
_GOOD_SHARES = (0.1, 0.2, 0.3, 0.5)  # of the failures that the requirement allows
_LONGEST_DESIGN = 2_500  # tests with no failure; beyond it a design takes seconds
_RUN_LOTS = (10, 50)  # a run is averaged over a year's lots, within these


@dataclass(frozen=True)
class Way:
    """`does` tells a person what to do, `changes` has the cells that choose it, and `objection`
    says why the history does not support it."""

    does: str
    changes: dict[str, Any]
    forecast: Callable[[History], Forecast] = field(repr=False)
    assumes: str
    objection: str = ""
    caveat: str = ""


def _way(method: str, does: str, forecast: Callable[[History], Forecast], **more: Any) -> Way:
    changes = {"Method": method, **more.pop("changes", {})}
    assumes = more.pop("assumes", methods.named(method).assumption)
    return Way(does, changes, forecast, assumes, **more)


def ways(terms: Lot, past: History, settings: Settings) -> Iterator[Way]:
    destroys = settings.destructive if terms.destroys is None else terms.destroys
    room = past.size and past.size + (not destroys)
    first = binomial.critical_size(terms.required, terms.confidence)
    yield from _by_values(terms, past, settings, room)
    alone = _forecast.open_plan(terms.required, terms.confidence, room)
    if alone is None:
        return
    does = f"Test {first:,}, and more after a failure."
    yield _way(SEQUENTIAL, does, lambda seen: _forecast.of_plan(alone, seen.process))
    does = f"Test {first:,}, and stop there: a lot with a failure is not accepted."
    yield _way(CLASSICAL, does, lambda seen: _forecast.of_fixed(first, seen.process))
    goods = {terms.good if terms.method == SEQUENTIAL else None}
    goods.add(_suggested_good(terms, past) if first <= _LONGEST_DESIGN else None)
    for good in sorted(filter(None, goods)):
        yield from _with_good(terms, good, settings, room)
    if past.size:
        floor = settings.pooling_floor or _runs.FLOOR
        lots = min(max(round(past.lots_a_year or 0), _RUN_LOTS[0]), _RUN_LOTS[1])
        asked = (terms.required, terms.confidence, floor, destroys, lots)
        if sizes := _forecast.run_sizes(past.size, *asked):
            yield _way(
                RUN,
                f"Test {sizes[0]:,} of the first lot, and fewer of each next one, down to "
                f"{min(sizes):,}, for as long as nothing fails.",
                lambda seen: _forecast.of_run(sizes, alone, seen.process),
                objection="A recent lot was rejected." if past.rejected else "",
                caveat=_run_caveat(terms.required, floor),
            )


def _run_caveat(required: float, floor: float) -> str:
    least = float(1 - decimal(floor) * (1 - decimal(required)))
    each = f"only {percent(least)}" if least > 0 else "nothing"
    return (
        f"It proves {percent(required)} of the shipped items together, and {each} of each lot, so "
        "ask your customer first."
    )


def _suggested_good(terms: Lot, past: History) -> float | None:
    """The highest of a few round figures that the process more likely reaches than not."""
    allowed = 1 - decimal(terms.required)
    goods = (float(1 - decimal(share) * allowed) for share in _GOOD_SHARES)
    return next((good for good in goods if good <= past.proves(0.5)), None)


def _with_good(terms: Lot, good: float, settings: Settings, room: int | None) -> Iterator[Way]:
    plan = sequential._plan(good, terms.required, settings.producer_risk, terms.confidence)
    if plan is None or (room and plan.accept_at[-1] >= room):
        return
    yield _way(
        SEQUENTIAL,
        f"Test {plan.accept_at[0]:,}, and at most {plan.accept_at[-1]:,} after failures.",
        lambda seen: _forecast.of_plan(plan, seen.process),
        changes={"Good reliability": good},
        assumes="The log gives the true order of the tests.",
        caveat=f"It rejects up to {percent(settings.producer_risk)} of the lots that are as good "
        f"as {percent(good)}.",
    )


def _by_values(terms: Lot, past: History, settings: Settings, room: int | None) -> Iterator[Way]:
    if past.scatter is None or terms.required <= 0.5:
        return
    asked = terms.required, terms.confidence
    stricter = open_margins.confidence_for_counts(terms.confidence)
    counts = _forecast.open_plan(*asked, room, stricter)
    counts = counts or _forecast.open_plan(*asked, None, stricter)

    def by_margins(seen: History) -> Forecast:
        assert seen.scatter is not None and counts is not None
        return _value_forecast.of_margins(seen.scatter, *asked, counts)

    yield _way(
        MEASURED_SEQUENTIAL,
        "Measure 5 items, and then one at a time until the lot passes.",
        by_margins,
        objection=past.against_normal,
        caveat="It holds only while the values keep to a bell curve.",
    )
    chance = complement(settings.producer_risk / 2)
    size = _value_forecast.range_size(past.scatter, *asked, chance)
    if size is None or (room and size >= room):
        return

    def by_range(seen: History) -> Forecast:
        assert seen.scatter is not None
        return _value_forecast.of_range(seen.scatter, size, *asked)

    yield _way(
        BY_RANGE,
        f"Measure {counted(size, 'item')} of every lot, and never add more.",
        by_range,
        objection=past.against_values,
        caveat="It holds only while the lots have no duds.",
    )
