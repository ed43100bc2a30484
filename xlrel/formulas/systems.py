"""Bounds for systems of blocks."""

import math
from dataclasses import astuple
from functools import partial
from typing import Annotated

from xlrel.cells import ranges, systems, values
from xlrel.cells.priors import prior_text
from xlrel.cells.values import Rows
from xlrel.errors import InputError
from xlrel.formulas.arguments import Confidence, Needed, Prior, Reliability, Units
from xlrel.formulas.registry import Example, One, Range, Topic
from xlrel.stats import bayes
from xlrel.stats.beta import UNIFORM, Beta
from xlrel.stats.numeric import check_counts
from xlrel.stats.systems import (
    _afterwards,
    cautious,
    moments,
    posterior,
    redundancy,
    series,
    structure,
)
from xlrel.stats.systems import functions as by_function
from xlrel.stats.systems.structure import Block, Group

formula = Topic("Systems")

Blocks = Annotated[
    list[Group],
    Range(
        systems.tested_blocks,
        "A table with the headers Block, Tested and Failures, and optionally Group, Needed, Copies "
        "and Prior.",
    ),
]
SystemTested = Annotated[int, One(values.count, "Whole systems tested.")]
SystemFailures = Annotated[int, One(values.count, "How many of those systems failed.")]
Method = Annotated[
    str,
    One(
        values.one_of("bayes", "classical", "cautious"),
        "bayes (the default), cautious or classical. To accept without a prior, use cautious.",
    ),
]

_PRIOR_FREE = {"classical": series.lower_bound, "cautious": cautious.lower_bound}
_SERIES = [["Block", "Tested", "Failures"], ["A", 20, 0], ["B", 30, 1], ["C", 100, 4]]


@formula(
    Example(
        ([["Block", "Needed", "Copies", "Reliability"], ["Pump", 3, 4, 0.9]],),
        0.9477,
        "Closed form: 0.9^4 + 4 x 0.9^3 x 0.1",
    )
)
def system_p(
    blocks: Annotated[
        list[Group],
        Range(
            systems.known_blocks,
            "A table with the headers Block and Reliability, and optionally Group, Needed, Copies.",
        ),
    ],
) -> float:
    """A system's predicted reliability, from the known reliability of its blocks.

    Groups are in series, and a group works when Needed (default 1) of its members do. A block with
    no Group stands alone. Copies are identical units.
    """
    return structure.predicted(blocks)


@formula(Example((_SERIES, 0.9, 0, 0, "classical"), 0.790273605339, "R, serieslcb 0.4.0"))
def system_ph(
    blocks: Blocks,
    confidence: Confidence,
    system_tested: SystemTested = 0,
    system_failures: SystemFailures = 0,
    method: Method = "bayes",
) -> float:
    """The lower bound on a system's reliability, from block tests and whole-system tests together.

    Blocks must fail independently, and only whole-system tests can reveal assembly faults. The
    cautious method ignores priors, serves any structure and holds its confidence, if the numbers
    of tests were fixed beforehand. The bayes method holds it only on average over the priors, and
    a blank Prior is uniform: pessimistic in series and optimistic in parallel, where untested
    blocks can seem proven. The classical method (Lindstrom-Madden) ignores priors, and needs a
    plain series and a confidence of at least 60%.
    """
    check_counts(system_tested, system_failures, "system_")
    if method in _PRIOR_FREE:
        return _PRIOR_FREE[method](blocks, confidence, system_tested, system_failures)
    return posterior.Posterior(blocks, system_tested, system_failures).lower_bound(confidence)


@formula(
    Example(
        ([["Block", "Tested", "Failures"], ["A", 10, 0]], 0.9, 0.9),
        11,
        "Closed form: 0.9^(n+11) <= 0.1",
    )
)
def system_n(
    blocks: Blocks,
    reliability: Reliability,
    confidence: Confidence,
    failures: Annotated[int, One(values.count, "System failures to allow for. Default 0.")] = 0,
    method: Annotated[
        str,
        One(
            values.one_of("bayes", "classical", "cautious", "sequential"),
            "bayes (the default), cautious, classical or sequential. To accept without a prior "
            "once the block results are in, use sequential.",
        ),
    ] = "bayes",
) -> int:
    """How many whole systems to test for SYSTEM_PH to reach the reliability, by the same method.

    It may be 0, because the model cannot see assembly faults. Test some systems all the same. With
    the bayes method, blank priors alone can shorten the plan for blocks in parallel; the cautious
    method credits only what the block tests prove. The cautious and classical sizes hold their
    confidence only for a plan that is fixed before any block is tested. The sequential size is the
    cautious one, raised so that it holds when you ask after the block results, and when you go on
    after a system fails.
    """
    if method == "sequential":
        return _afterwards.tests_needed(blocks, reliability, confidence, failures)
    if method in _PRIOR_FREE:
        bound = partial(_PRIOR_FREE[method], blocks, confidence)
        return series.size_for(bound, reliability, failures)
    return posterior.tests_needed(blocks, reliability, confidence, failures)


@formula(Example((_SERIES, 0.9), 0.9375, "Closed form: 30/32", at=(3, 2)))
def system_blocks(blocks: Blocks, confidence: Confidence) -> Rows:
    """Which block limits the system, and where the next test helps most: a table of Block,
    Estimate, Gain if perfect, Gain from a pass and Note.

    The first gain is in the system's estimated reliability, the second in its Bayesian lower
    bound. Both rest on the block tests and priors (uniform where blank), and prove nothing.
    """
    found = moments.influences(blocks, confidence)
    limit, best = max(x.if_perfect for x in found), max(x.next_pass for x in found)
    rows = []
    for one in found:
        notes = ["Limits the system."] * math.isclose(one.if_perfect, limit, rel_tol=1e-6)
        notes += ["Test this next."] * math.isclose(one.next_pass, best, rel_tol=1e-6)
        block = one.block
        if bayes.prior_check(block.tested, block.failures, block.prior) < bayes.PRIOR_WARNING:
            notes.insert(0, "WARNING: its prior is too hopeful.")
        rows.append([block.name, block.belief.mean, one.if_perfect, one.next_pass, " ".join(notes)])
    return [["Block", "Estimate", "Gain if perfect", "Gain from a pass", "Note"], *rows]


@formula(
    Example(([["Block", "Tested", "Failures"], ["A", 20, 1]],), "Beta(20; 2)", "By definition")
)
def prior_system(blocks: Blocks) -> str:
    """A prior for whole-system tests, with the mean and variance that the block tests give.

    It carries the blocks' priors, uniform where blank, and assumes that assembly adds no faults.
    It suits blocks in series. For blocks with backups no Beta has the right shape, and bounds from
    this prior can claim too much even when the priors are right: use SYSTEM_PH.
    """
    prior = moments.as_prior(blocks)
    return prior_text(Beta(float(f"{prior.a:.10g}"), float(f"{prior.b:.10g}")))


@formula(Example((3, 2, 10, 0, 30, 1, 0.95), 0.9153742083383175, "Quadrature", tolerance=1e-6))
def redundant_ph(
    units: Units,
    needed: Needed,
    channels_tested: Annotated[int, One(values.count, "Single channels tested on their own.")],
    channel_failures: Annotated[int, One(values.count, "How many of those channels failed.")],
    systems_tested: SystemTested,
    system_failures: SystemFailures,
    confidence: Confidence,
    prior: Prior = UNIFORM,
    method: Annotated[
        str, One(values.one_of("bayes", "cautious"), "bayes (the default) or cautious.")
    ] = "bayes",
) -> float:
    """The lower bound for a system of identical channels, such as 2 of 3, from channel tests and
    system tests together.

    The channels must fail independently, with no common cause. The prior is for one channel, and
    the bayes method holds its confidence only on average over it: with many channels, even the
    uniform prior makes an untested system look good. The cautious method ignores the prior.
    """
    redundancy.check_units(units, needed)
    check_counts(channels_tested, channel_failures, "channel_")
    check_counts(systems_tested, system_failures, "system_")
    if method == "cautious":
        group = Group((Block("Channel", units, channels_tested, channel_failures),), needed)
        return cautious.lower_bound([group], confidence, systems_tested, system_failures)
    channel = prior.after(channels_tested, channel_failures)
    return redundancy.lower_bound(
        units, needed, channel, systems_tested, system_failures, confidence
    )


@formula(Example((0.9, [[1], [3]]), 0.9240210864723069, "Closed form: 0.9^(3/4)", at=(2, 1)))
def allocate_p(
    reliability: Reliability,
    weights: Annotated[
        list[list[float | None]],
        Range(
            partial(ranges.cells, reader=values.amount),
            "One weight for each function. A larger weight may take more of the failures.",
        ),
    ],
) -> Rows:
    """Shares a system's requirement out among its functions, in the shape of the weights."""
    total = sum(weight or 0 for row in weights for weight in row)
    if total == 0:
        raise InputError("weights are all blank or 0. Give at least one weight above 0.")
    return [[None if w is None else reliability ** (w / total) for w in row] for row in weights]


@formula(
    Example(
        ([["Function", "Required", "Confidence", "Tested", "Failures"], ["Seal", 0.9, 0.9, 8, 0]],),
        14,
        "Closed form: 0.9^(8+n) <= 0.1",
        at=(2, 5),
    )
)
def functions_check(
    functions: Annotated[
        list[by_function.Function],
        Range(
            systems.functions,
            "A table with the headers Function, Required, Confidence, Tested and Failures, and "
            "optionally Cycles and Prior. Most critical first.",
        ),
    ],
    system_tested: SystemTested = 0,
    system_failures: SystemFailures = 0,
) -> Rows:
    """Judges a product function by function: a table of Function, Trials, Lower bound, Verdict,
    Tests needed and Note, with a last row for the system.

    Trials are Tested x Cycles, and Tests needed counts further items. The last row sets all
    functions in series, with the whole-system tests, against the product of their requirements at
    the lowest of their confidences. It is accepted only when every function is, and its own tests
    do not contradict theirs. An untested function is never accepted, and a prior that the tests
    contradict is set aside. The confidence holds if the numbers of tests were fixed beforehand:
    after a failure, the Note gives the tests that are needed otherwise.
    """
    check_counts(system_tested, system_failures, "system_")
    lines = by_function.assess(functions, system_tested, system_failures)
    headers = ["Function", "Trials", "Lower bound", "Verdict", "Tests needed", "Note"]
    return [headers, *(list(astuple(line)) for line in lines)]
