"""The items that a way of testing takes from a lot on average, when items pass or fail.

Every figure is exact for its `Process`, with the lot judged after each item.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlrel.errors import InputError
from xlrel.stats import _runs, binomial, open_ended
from xlrel.stats.numeric import first_true
from xlrel.stats.plans import lattice
from xlrel.stats.plans.lattice import Plan

_LONGEST = 15  # nobody tests more than this many times the sample that needs no failure

# Kinds of lot: the share of the lots, and the reliability of their items.
Process = tuple[tuple[float, float], ...]


class Forecast(NamedTuple):
    """The mean items tested in a lot, and the share of the lots that are accepted."""

    items: float
    accepted: float


def _mixed(process: Process, of_kind: Callable[[float], tuple[float, float]]) -> Forecast:
    """`of_kind` gives the chance of acceptance and the mean items at a reliability."""
    accepted, items = np.dot([share for share, _ in process], [of_kind(r) for _, r in process])
    return Forecast(float(items), float(accepted))


def of_fixed(size: int, process: Process) -> Forecast:
    """A sample of this size, in which none may fail."""
    return _mixed(process, lambda works: (works**size, size))


def of_plan(plan: Plan, process: Process) -> Forecast:
    """A sequential plan, summed over its stopping points."""
    return _mixed(process, _stops(plan).outlook)


_stops = lru_cache(maxsize=1024)(lattice.stops.__wrapped__)


@lru_cache(maxsize=1024)
def _open_lines(required: float, confidence: float, stricter: float) -> Plan:
    accept, reject = [open_ended.accept_at(required, stricter)], [0]
    while True:
        failures = len(accept)

        def stands(tested: int, failures: int = failures) -> bool:
            return binomial.upper_bound(tested, failures, confidence) >= required

        try:
            point = open_ended.accept_at(required, stricter, failures)
        except InputError:
            break
        if point > _LONGEST * accept[0]:
            break
        last = (first_true(stands, failures, point) or point) - 1
        accept.append(point)
        reject.append(last if last >= failures else 0)
    return Plan(tuple(accept), tuple(reject))


def open_plan(
    required: float, confidence: float, lot_size: int | None, stricter: float | None = None
) -> Plan | None:
    """The points of ACCEPT_AT as a plan, which rejects when the upper bound is below `required`.

    Testing is given up once it would use up the lot; None if even the first point would. With
    `stricter`, the acceptance points are for that confidence.
    """
    lines = _open_lines(required, confidence, stricter or confidence)
    rows = sum(lot_size is None or point < lot_size for point in lines.accept_at)
    return Plan(lines.accept_at[:rows], lines.reject_up_to[:rows]) if rows else None


def after_a_failure(plan: Plan, first: int, process: Process) -> Forecast:
    """What the lots with a failure among their `first` items add to the means of all the lots."""
    later = tuple(max(first, point) for point in plan.accept_at)
    plan = Plan(later, plan.reject_up_to)
    every, clean = of_plan(plan, process), _mixed(process, _stops(plan, first).outlook)
    return Forecast(every.items - clean.items, every.accepted - clean.accepted)


@lru_cache(maxsize=1024)
def run_sizes(
    lot_size: int, required: float, confidence: float, floor: float, destroys: bool, lots: int
) -> tuple[int, ...]:
    """The tests for each lot of a run without a failure; none if the lots are too small."""
    sizes: list[int] = []
    terms = (required, confidence)
    least = _runs.size_to_accept(lot_size, 0, *terms, 10**15, floor, 0, destroys)
    while len(sizes) < lots and least not in sizes:
        shipped = len(sizes) * lot_size - sum(sizes) * destroys
        size = _runs.size_to_accept(lot_size, 0, *terms, shipped, floor, 0, destroys)
        if size is None:
            return ()
        sizes.append(size)
    return (*sizes, *sizes[-1:] * (lots - len(sizes)))


def of_run(sizes: tuple[int, ...], alone: Plan, process: Process) -> Forecast:
    """The means over as many lots as there are `sizes`, from the start of a run.

    A lot with a failure follows the plan `alone`, and the next lot starts a new run.
    """
    failed = {size: after_a_failure(alone, size, process) for size in set(sizes)}
    clean = np.array([sum(share * works**size for share, works in process) for size in sizes])
    each = np.array([failed[size] for size in sizes]) + clean[:, None] * [[n, 1] for n in sizes]
    at, total = np.eye(len(sizes))[0], np.zeros(2)  # the chance of each place in the run
    for _ in sizes:
        total += at @ each
        at = np.concatenate(([1 - at @ clean], (at * clean)[:-1]))
    return Forecast(*(total / len(sizes)).tolist())
