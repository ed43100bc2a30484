"""Acceptance plans, fixed and sequential."""

import math
from dataclasses import astuple
from functools import partial
from typing import Annotated

from xlrel.cells import plans, ranges, values
from xlrel.cells.values import Rows
from xlrel.errors import InputError
from xlrel.formulas.arguments import Failures, Prior, Reliability, Tested
from xlrel.formulas.registry import Example, One, Range, Topic
from xlrel.phrases import counted
from xlrel.stats.beta import UNIFORM
from xlrel.stats.numeric import Budget, check_counts
from xlrel.stats.plans import bayesian, design, fixed, lattice
from xlrel.stats.verdicts import ACCEPT

formula = Topic("Acceptance and sequential plans")

Good = Annotated[float, One(values.probability, "A reliability that should nearly always pass.")]
Bad = Annotated[float, One(values.probability, "A reliability that should nearly always fail.")]
ProducerRisk = Annotated[
    float, One(values.probability, "The accepted chance of rejecting a good lot, such as 0.05.")
]
ConsumerRisk = Annotated[
    float, One(values.probability, "The accepted chance of passing a bad lot, such as 0.1.")
]
OptionalLot = Annotated[
    int | None, One(values.positive_count, "Items in the lot. Blank for a large lot or a process.")
]
Plan = Annotated[
    lattice.Plan,
    Range(plans.read_plan, "A table with the headers Failures, Accept at and Reject up to."),
]
Outcomes = Annotated[
    plans.Outcomes, Range(plans.read_outcomes, "Pass or Fail for each item, in the order tested.")
]

_PLAN = [list(plans.HEADERS), [0, 21, None], [1, 37, 4], [2, 51, 10], [3, 64, 17]]


@formula(Example((20, 0, 0.95), 0.35848592, "R, AcceptanceSampling", tolerance=1e-8))
def accept_prob(
    tested: Tested,
    allowed: Annotated[int, One(values.count, "The most failures with which the lot passes.")],
    reliability: Annotated[float, One(values.share, "The lot's true reliability.")],
    lot_size: OptionalLot = None,
) -> float:
    """The chance that a fixed plan accepts a lot. Over a range of reliabilities, its OC curve."""
    return fixed.accept_chance(tested, allowed, reliability, lot_size)


@formula(Example((0.985, 0.9, 0.05, 0.1), 52, "Minitab's worked example", at=(2, 1)))
def fixed_plan(
    good: Good,
    bad: Bad,
    producer_risk: ProducerRisk,
    consumer_risk: ConsumerRisk,
    lot_size: OptionalLot = None,
) -> Rows:
    """The smallest fixed plan that holds both risks: a table of Tested, Allowed, Producer risk and
    Consumer risk, with the exact risks."""
    plan = fixed.smallest(good, bad, producer_risk, consumer_risk, lot_size)
    return [["Tested", "Allowed", "Producer risk", "Consumer risk"], list(astuple(plan))]


@formula(Example((0.9, 0.1, 3), 64, "Exact fractions", at=(5, 2)))
def seq_plan(
    reliability: Reliability,
    consumer_risk: Annotated[
        float, One(values.probability, "Accept once the chance of being below it is this small.")
    ],
    max_failures: Annotated[int, One(values.count, "More failures than this reject the lot.")],
    producer_risk: Annotated[
        float | None,
        One(
            values.probability,
            "Reject once the chance of reaching it is this small. Default: consumer_risk.",
        ),
    ] = None,
    prior: Prior = UNIFORM,
) -> Rows:
    """The truncated Bayesian sequential plan: a table of Failures, Accept at and Reject up to.

    After N trials with that many failures, reject if N is at most Reject up to, and otherwise
    accept if N has reached Accept at. Its risks are averages over the prior: SEQ_RISK shows the
    worst case too. A hopeful prior can make it accept despite failures, so do not accept when
    PRIOR_CHECK is below 0.05.
    """
    producer = producer_risk or consumer_risk
    return plans.plan_rows(bayesian.plan(reliability, consumer_risk, max_failures, producer, prior))


@formula(Example((0.9, 0.1, 0.03), 3, "Exact fractions"))
def seq_max_failures(
    reliability: Reliability,
    consumer_risk: ConsumerRisk,
    precision: Annotated[
        float, One(values.probability, "The largest standard deviation of the final estimate.")
    ],
    prior: Prior = UNIFORM,
) -> int:
    """Where to truncate SEQ_PLAN: the fewest failures at which acceptance is this precise."""
    return bayesian.failures_for_precision(reliability, consumer_risk, precision, prior)


@formula(Example((0.999, 0.5, 0.05, 0.1), 4, "Closed form: 0.5^4 <= 0.1", at=(2, 2)))
def seq_design(
    good: Good,
    bad: Bad,
    producer_risk: ProducerRisk,
    consumer_risk: ConsumerRisk,
    max_tested: Annotated[
        int | None,
        One(values.positive_count, "The most items it may take. Default: 1.5 x the fixed plan."),
    ] = None,
) -> Rows:
    """The sequential plan that holds both risks exactly with the fewest expected tests, as a table
    like SEQ_PLAN's.

    On average it takes about half the items of FIXED_PLAN, though one lot can take more. It uses
    no prior. Choose it before testing starts, and log the results in the order they came.
    """
    return plans.plan_rows(design.design(good, bad, producer_risk, consumer_risk, max_tested))


@formula(Example((_PLAN, 0.9), 0.18609112531969124, "Path counts", at=(2, 2)))
def seq_oc(
    plan: Plan,
    reliabilities: Annotated[
        list[list[float | None]],
        Range(partial(ranges.cells, reader=values.share), "One or more true reliabilities."),
    ],
) -> Rows:
    """How a sequential plan behaves: a table of Reliability, Accept probability and Expected
    trials, all exact."""
    ends, budget, rows = lattice.stops(plan), Budget("Give fewer reliabilities."), []
    for reliability in (value for row in reliabilities for value in row if value is not None):
        budget.spend(14 + 0.03 * len(ends.tested))
        rows.append([reliability, *ends.outlook(reliability)])
    if not rows:
        raise InputError("reliabilities is blank. Give at least one.")
    return [["Reliability", "Accept probability", "Expected trials"], *rows]


@formula(Example((_PLAN, 0.9), 0.09779888565911361, "Path counts", at=(2, 2)))
def seq_risk(plan: Plan, reliability: Reliability, prior: Prior = UNIFORM) -> Rows:
    """A sequential plan's risks: a table of Measure and Value.

    Consumer risk is the share of accepted lots that are below the reliability, and Producer risk
    the share of rejected lots that reach it; like Expected trials, they depend on the prior.
    Worst-case consumer risk is the chance of accepting a lot just at the reliability, and is often
    twice as large. Most trials is the longest possible run.
    """
    names = ("Consumer risk", "Producer risk", "Expected trials")
    measures = (*names, "Worst-case consumer risk", "Most trials")
    found = astuple(lattice.risks(plan, reliability, prior))
    return [["Measure", "Value"], *map(list, zip(measures, found))]


@formula(Example((_PLAN, [["Pass"], ["Fail"]]), "REJECT", "By definition", at=(2, 1)))
def seq_decide(plan: Plan, outcomes: Outcomes) -> Rows:
    """Can I stop now? A table of Decision (ACCEPT, REJECT or CONTINUE), Tested, Failures and Note.

    It stops at the first line crossed, and ignores any later results.
    """
    decision, tested, failures = plan.follow(outcomes.passed)
    if decision == lattice.CONTINUE:
        needed = plan.accept_at[failures] - tested
        note = f"{needed:,} more pass{'' if needed == 1 else 'es'} in a row would accept."
        if plan.decision(tested + 1, failures + 1) == lattice.REJECT:
            note += " A failure now would reject."
    else:
        note = f"Stop: decided at item {tested:,}."
        if later := outcomes.passed[tested:]:
            failed = counted(later.count(False), "failure")
            note += f" Ignored after the stop: {counted(len(later), 'result')}, with {failed}."
            if decision == ACCEPT and not all(later):
                note += " WARNING: find out why they failed before release."
    if outcomes.gaps:
        note += f" WARNING: {counted(outcomes.gaps, 'blank')} skipped. Is a result missing?"
    return [["Decision", "Tested", "Failures", "Note"], [decision, tested, failures, note]]


@formula(Example((_PLAN, [["Pass"], ["Fail"], ["Pass"]]), 2, "By definition", at=(4, 1)))
def seq_path(plan: Plan, outcomes: Outcomes) -> Rows:
    """The corners of the path that the results trace, for a chart: a table of Tested and Failures.

    It ends where the plan stops.
    """
    _, tested, failures = plan.follow(outcomes.passed)
    corners = [(0, 0)]
    failed_at = (item for item, passed in enumerate(outcomes.passed[:tested], 1) if not passed)
    for count, item in enumerate(failed_at, 1):
        corners += [(item - 1, count - 1), (item, count)]
    return [["Tested", "Failures"], *map(list, dict.fromkeys([*corners, (tested, failures)]))]


@formula(Example((_PLAN, 51, 2), 0.9433962264150944, "Closed form: 50/53", at=(2, 1)))
def seq_estimate(plan: Plan, tested: Tested, failures: Failures, prior: Prior = UNIFORM) -> Rows:
    """The reliability once a sequential plan has stopped: a table of Estimate, Unbiased, Variance
    and Note.

    Estimate, the posterior mean, is the one to quote. Unbiased is right on average over many lots
    but can be odd for one, and Variance belongs to it.
    """
    check_counts(tested, failures)
    if math.isinf(lattice.stops(plan).log_paths_to(tested, failures)):
        raise InputError(
            f"tested is {tested} and failures is {failures}, which is not a point where this plan "
            "stops. Give the figures from SEQ_DECIDE once it says ACCEPT or REJECT."
        )
    belief, note = prior.after(tested, failures), ""
    if failures == 0:
        unbiased, variance = belief.mean, belief.variance
        note = "With no failures, Unbiased and Variance are the posterior mean and variance."
    else:
        unbiased, variance = lattice.unbiased(plan, tested, failures)
    if failures and unbiased > 1 - 1e-12:
        unbiased = 1.0
        note = (
            "Unbiased is exactly 1 despite the failures, because this plan rejects on one early "
            "failure. Quote Estimate."
        )
    return [["Estimate", "Unbiased", "Variance", "Note"], [belief.mean, unbiased, variance, note]]
