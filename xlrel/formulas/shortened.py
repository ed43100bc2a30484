"""Plans that need fewer whole-product tests, each bought with an assumption."""

from typing import Annotated

from xlrel.cells import systems, values
from xlrel.formulas.arguments import (
    AllowedFailures,
    Confidence,
    Failures,
    Needed,
    Prior,
    Reliability,
    Tested,
    Units,
)
from xlrel.formulas.registry import Example, One, Range, Topic
from xlrel.stats import extended
from xlrel.stats.beta import UNIFORM
from xlrel.stats.numeric import Deadline, check_counts
from xlrel.stats.systems import credit, redundancy, structure

formula = Topic("Shorter test plans")

Duration = Annotated[float, One(values.positive, "The length of each test, in required lives.")]
Shape = Annotated[
    float,
    One(values.positive, "The Weibull shape: 1 (the default) for chance failures, more for wear."),
]
Blocks = Annotated[
    list[structure.Group],
    Range(
        systems.required_blocks,
        "A table with the headers Block, Tested, Failures and Required, and optionally Group, "
        "Needed, Copies and Prior.",
    ),
]

_PAIR = [
    ["Block", "Group", "Tested", "Failures", "Required"],
    ["A", "Pair", 10, 0, 0.9],
    ["B", "Pair", 20, 1, 0.9],
]


@formula(Example((0.99, 0.9, 3, 3, 1), 16, "Markov chain"))
def structure_n(
    reliability: Reliability,
    confidence: Confidence,
    units: Units,
    needed: Needed = 1,
    spares: Annotated[
        int, One(values.count, "Idle units that replace failed ones. Default 0.")
    ] = 0,
) -> int:
    """How many redundant systems to test, when each of their units is watched.

    Valid only if the units are identical and independent, every one is observed, and none fails.
    A common cause of failure, or a fault in what joins the units, voids it. Spares are cold,
    switch in at once without fault, and lives are exponential.
    """
    return redundancy.shortened_size(reliability, confidence, units, needed, spares)


@formula(
    Example(
        ([["Units", "Needed"], [2, 1], [3, 3]], 0.9, 0.9), 22, "Closed form: the 3 of 3 governs"
    )
)
def series_n(
    subsystems: Annotated[
        set[tuple[int, int, int]],
        Range(systems.subsystems, "A table with the headers Units, Needed and Spares."),
    ],
    reliability: Reliability,
    confidence: Confidence,
) -> int:
    """STRUCTURE_N for redundant subsystems in series, however the failures are split among them.

    The worst split puts all of them in one subsystem, so the least redundant one sets the size.
    It has STRUCTURE_N's assumptions: independent units, each observed, and none failing.
    """
    deadline, size = Deadline("Use fewer different subsystems."), 0
    for subsystem in subsystems:
        deadline.check()
        size = max(size, redundancy.shortened_size(reliability, confidence, *subsystem))
    return size


@formula(Example((4, 5, 2, 1.5, 2), 180, "Closed form: 4 x 5 x 3^2"))
def equivalent_n(
    tested: Annotated[int, One(values.count, "Items tested without a failure.")],
    cycles: Annotated[int, One(values.positive_count, "Times each was operated. Default 1.")] = 1,
    acceleration: Annotated[
        float, One(values.positive, "How much faster the test ages an item. Default 1.")
    ] = 1.0,
    duration: Duration = 1.0,
    shape: Shape = 1.0,
) -> float:
    """The ordinary trials that repeated, forced or lengthened tests without a failure are worth.

    Legitimate only when each cycle is an independent trial, so not for faults built in at
    manufacture; when harsher conditions bring on the same kind of failure; and when the
    acceleration and the shape are known from other evidence.
    """
    return tested * cycles * extended.worth(acceleration * duration, shape)


@formula(Example((0.9, 0.9, 2, 2), 6, "Closed form: 0.9^(4n) <= 0.1"))
def extended_n(
    reliability: Reliability,
    confidence: Confidence,
    duration: Duration,
    shape: Shape = 1.0,
    failures: AllowedFailures = 0,
) -> int:
    """How many items to test when each is tested for several lives.

    The shape must be known beforehand. If in doubt take a low one for tests longer than a life,
    and a high one for shorter tests: both ask for more items. Early failures have a shape below 1,
    and longer tests prove nothing more about faults that are there from the start.
    """
    return extended.critical_size(reliability, confidence, duration, shape, failures)


@formula(Example((_PAIR, 0.95, 8), 0.07213590669734327, "Exact fractions"))
def complex_risk(
    blocks: Blocks,
    reliability: Reliability,
    tested: Tested,
    failures: Failures = 0,
    prior: Prior = UNIFORM,
) -> float:
    """The consumer's risk after block tests and whole-product tests.

    It is the chance that the blocks miss their own requirements, times the chance that the product
    is below the reliability. So it assumes that a product of sound blocks is sound, with no
    assembly faults, and that any other product follows the prior, however nearly its blocks miss.
    It is an average over the priors: a product that just misses can pass far more often. The
    blocks earn no credit when their Required values allow over 1.25 times the product's failures,
    or when the product's own tests prove at 90% confidence that it falls short.
    """
    check_counts(tested, failures)
    return credit.risk(blocks, reliability, tested, failures, prior)


@formula(Example((_PAIR, 0.95, 0.0722), 8, "Exact fractions"))
def complex_n(
    blocks: Blocks,
    reliability: Reliability,
    risk: Annotated[float, One(values.probability, "The highest consumer's risk, such as 0.1.")],
    failures: AllowedFailures = 0,
    prior: Prior = UNIFORM,
) -> int:
    """How many whole products to test for COMPLEX_RISK to fall to the risk.

    It may be 0, because the model cannot see assembly faults. It rests on COMPLEX_RISK's priors
    and assumptions, so a product that just misses can pass far more often than the risk; the
    cautious SYSTEM_N holds the risk for that product too. For D allowed defectives in a lot of N,
    give the reliability 1 - D/N.
    """
    return credit.tests_needed(blocks, reliability, risk, failures, prior)
