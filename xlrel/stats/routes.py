"""Before testing: is the affordable sample small, and if so, which methods can make up for it?

A route's size is the fewest items with which the register or template that it names can accept,
so a route is affordable exactly when that many can be spared.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from scipy import special

from xlrel.errors import InputError
from xlrel.phrases import percent
from xlrel.stats import bayes, binomial, extended, finite, normal
from xlrel.stats.numeric import complement, decimal
from xlrel.stats.plans import design, fixed, lattice, variables
from xlrel.stats.systems import cautious, redundancy
from xlrel.stats.systems.structure import Block, Group

DEVELOPMENT, PRODUCTION, STORAGE = "Development", "Production", "Storage"
_PRODUCER_RISK = 0.1
_POOLING_FLOOR = 2  # as in a new register
_WIDEST_MARGIN = 7.0  # in standard deviations; a wider one is 100% in floating point


@dataclass(frozen=True)
class Situation:
    reliability: float
    confidence: float
    spare: int
    stage: str = PRODUCTION
    lot_size: int | None = None
    test_cost: float | None = None
    regular: bool = False
    usual: float | None = None
    other_lots: int = 0
    earlier_tested: int = 0
    earlier_failures: int = 0
    earlier_weight: float = 0.5
    channels: int = 1
    needed: int = 1
    blocks: int = 0
    block_tests: int = 0
    cycles: int = 1
    duration: float = 1.0
    shape: float = 1.0
    destructive: bool = True
    measurable: bool = False
    margin: float | None = None
    limits: int = 1

    @cached_property
    def standard(self) -> int:
        return binomial.critical_size(self.reliability, self.confidence)


@dataclass(frozen=True)
class Route:
    """`instead_of` is the size that gives the same protection without this route's assumption."""

    name: str
    items: int | None
    assumption: str
    template: str
    instead_of: int | None = None


def _pooling(case: Situation) -> Route | None:
    if not case.other_lots or case.stage == DEVELOPMENT:
        return None
    items, proven = math.ceil(case.standard / (case.other_lots + 1)), "nothing"
    floor = float(1 - _POOLING_FLOOR * (1 - decimal(case.reliability)))
    if floor > 0:
        items = max(items, binomial.critical_size(floor, case.confidence))
        proven = f"only {percent(floor)} (pooling floor {_POOLING_FLOOR})"
    return Route(
        "Pool with the other lots",
        items,
        f"Test this many from each lot. The lots must have been made alike: of any one lot, "
        f"{proven} is proven.",
        "lot-register",
    )


def _finite_lot(case: Situation) -> Route | None:
    if case.lot_size is None:
        return None
    question = (case.reliability, case.confidence)
    items = finite.size_to_accept(case.lot_size, 0, 0, *question, case.destructive)
    words = "Method Finite lot. It proves this lot only, not the process."
    if case.destructive:
        as_made = finite.critical_size(case.lot_size, *question)
        left = (
            "It proves only the items left" if items else "The lot is too small to prove the rest"
        )
        words = (
            f"Method Finite lot. {left} after the tests. {as_made:,} tests would prove the lot as "
            "made, but the register does not accept on that."
        )
    return Route("Use the lot's size", items, words, "lot-register")


def _prior(case: Situation) -> Route | None:
    if not case.earlier_tested:
        return None
    weight = case.earlier_weight
    prior = bayes.earlier_prior(case.earlier_tested, case.earlier_failures, weight)
    return Route(
        "Count earlier results",
        max(1, bayes.critical_size(case.reliability, case.confidence, 0, prior)),
        "Design, supplier and process are unchanged. In the register, "
        f'type the Prior "{case.earlier_tested} tested, {case.earlier_failures} failed, weight '
        f'{percent(weight)}".',
        "lot-register",
    )


def _structure(case: Situation) -> Route | None:
    if case.channels <= case.needed:
        return None
    return Route(
        "Watch every channel",
        redundancy.shortened_size(case.reliability, case.confidence, case.channels, case.needed),
        "The channels are identical and independent, each is observed, and none fails.",
        "system",
    )


def _components(case: Situation) -> Route | None:
    if not (case.blocks and case.block_tests):
        return None
    groups = [Group((Block("", tested=case.block_tests),))] * case.blocks
    return Route(
        "Test the blocks alone",
        max(1, cautious.tests_needed(groups, case.reliability, case.confidence, 0)),
        f"Every block passes {case.block_tests:,} tests, blocks fail independently, and assembly "
        "adds no faults. Fix all the numbers beforehand. The cost of block tests is not counted.",
        "system",
    )


def _repeated(case: Situation) -> Route | None:
    if case.cycles < 2:
        return None
    return Route(
        "Operate each item repeatedly",
        math.ceil(case.standard / case.cycles),
        "Every cycle is an independent trial. Not so if an item is simply made good or bad.",
        "system",
    )


def _extended(case: Situation) -> Route | None:
    if case.duration <= 1:
        return None
    return Route(
        "Test longer or harder",
        extended.critical_size(case.reliability, case.confidence, case.duration, case.shape, 0),
        f"Failures come with time or load, in the same way as in use, with shape {case.shape:g}. "
        "Not so for faults that are there from the start.",
        "system",
    )


def _sequential(case: Situation) -> Route | None:
    if not case.regular:
        return None
    good = case.usual or 1 - complement(case.reliability) / 10
    question = (good, case.reliability, _PRODUCER_RISK, complement(case.confidence))
    plan = design.design(*question)
    # Early rejections can bring the average below the first point at which the plan accepts.
    soonest, average = plan.accept_at[0], math.ceil(lattice.stops(plan).outlook(good)[1])
    return Route(
        "Stop early: sequential plan",
        max(soonest, average),
        f"Typical for lots at {percent(good)}; it accepts after {soonest:,} at the soonest. It is "
        f"set against the fixed plan that passes such lots {percent(1 - _PRODUCER_RISK)} of the "
        "time.",
        "sequential",
        fixed.smallest(*question).tested,
    )


def _stage(case: Situation) -> Route | None:
    if case.stage == DEVELOPMENT:
        words = "The design can still change: a second channel may cost less than its tests save."
        return Route("Change the design", None, words, "design")
    if case.stage == STORAGE:
        words = "Lots of different ages were made and stored alike, so their tests form one curve."
        return Route("Combine lots of all ages", None, words, "storage-life")
    return None


def _measuring(case: Situation) -> Route | None:
    """Sized so that 9 samples in 10 pass. Two limits share the allowed failures equally."""
    if not (case.measurable or case.margin):
        return None
    name, template = "Measure instead of pass/fail", "measurements"
    words = "Method Measured. The values are normal, which few values cannot check. "
    if case.margin is None:
        return Route(name, None, words + "Give the usual margin to see the items needed.", template)
    good = float(special.ndtr(min(case.margin, _WIDEST_MARGIN)))
    bad = 1 - complement(case.reliability) / case.limits
    if good <= bad:
        words = f"No sample is enough: the margin must be over {special.ndtri(bad):.2f} sd."
        return Route(name, None, words, template)
    plan = variables.smallest(good, bad, _PRODUCER_RISK / case.limits, complement(case.confidence))
    words += f"At a margin of {case.margin:g} sd, this many show the requirement 9 times in 10."
    return Route(name, max(normal.FEWEST_VALUES, plan.tested), words, template)


_ROUTES: dict[str, Callable[[Situation], Route | None]] = {
    "Pooling": _pooling,
    "Finite lot": _finite_lot,
    "Prior": _prior,
    "Structure": _structure,
    "Component tests": _components,
    "Repeated tests": _repeated,
    "Extended tests": _extended,
    "Sequential": _sequential,
    "Stage": _stage,
    "Measuring": _measuring,
}


def routes(case: Situation) -> list[Route]:
    """The standard plan and, if it cannot be afforded, every other route that applies."""
    words = "Items are picked at random, and none fails."
    found = [Route("Standard plan", case.standard, words, "lot-register")]
    for name, route in _ROUTES.items() if case.spare < case.standard else ():
        try:
            found += filter(None, [route(case)])
        except InputError as error:
            found.append(Route(name, None, f"Cannot be worked out here: {error}", ""))
    return found
