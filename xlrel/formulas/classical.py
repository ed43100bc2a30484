"""Sample sizes and classical bounds."""

from typing import Annotated

import numpy as np

from xlrel.cells import values
from xlrel.formulas.arguments import (
    AllowedFailures,
    Confidence,
    Failures,
    LotSize,
    Reliability,
    Tested,
)
from xlrel.formulas.registry import Example, One, Topic
from xlrel.stats import binomial, finite, open_ended
from xlrel.stats.numeric import Array, check_counts

formula = Topic("Sample sizes and classical bounds")


@formula(Example((0.9, 0.9, 1), 38, "AuditSampler's binomial table"))
def ncrit(reliability: Reliability, confidence: Confidence, failures: AllowedFailures = 0) -> int:
    """How many items to test to show the reliability at the confidence.

    The smallest sample, failures included, in which so few failures would be unlikely if the
    reliability were no better than required. A sample below this size counts as small. Fix
    the failures to allow before you start: to go on after an unplanned failure, use ACCEPT_AT.
    """
    return binomial.critical_size(reliability, confidence, failures)


@formula(Example((0.9, 0.9, 1), 77, "Exact fractions"))
def accept_at(
    reliability: Reliability,
    confidence: Confidence,
    failures: Annotated[int, One(values.count, "Failures so far. Default 0.")] = 0,
    first: Annotated[
        int | None,
        One(
            values.positive_count,
            "Tests at which to accept without a failure, chosen before testing. Default, and at "
            "least, NCRIT. A few more here make the later points much earlier.",
        ),
    ] = None,
) -> int:
    """The number of tests at which to accept, when you go on testing after failures.

    However long testing goes on, a lot that just misses the reliability is accepted no more often
    than the confidence allows. Topping up to NCRIT after each failure does not hold that risk.
    """
    return open_ended.accept_at(reliability, confidence, failures, first)


def _cp_ph_arrays(tested: Array, failures: Array, confidence: Array) -> Array | None:
    if np.any(failures > tested):
        return None
    return binomial.lower_bounds(tested, failures, confidence)


@formula(Example((10, 0, 0.95), 0.7411344491069477, "Closed form: 0.05^(1/10)"), _cp_ph_arrays)
def cp_ph(tested: Tested, failures: Failures, confidence: Confidence) -> float:
    """The reliability that the tests have proven: the one-sided Clopper-Pearson lower bound.

    It is 0 when nothing passed.
    """
    check_counts(tested, failures)
    return binomial.lower_bound(tested, failures, confidence)


@formula(Example((20, 2, 0.95), 0.9876514728297052, "R, binom.confint", at=(1, 2)))
def cp_interval(tested: Tested, failures: Failures, confidence: Confidence) -> list[list[float]]:
    """The two-sided Clopper-Pearson interval: lower and upper bound, side by side.

    To judge a lot against a requirement, use CP_PH: its one-sided bound needs fewer tests.
    """
    check_counts(tested, failures)
    each_side = (1 + confidence) / 2
    lower = binomial.lower_bound(tested, failures, each_side)
    return [[lower, binomial.upper_bound(tested, failures, each_side)]]


@formula(Example((8, 0, 0.7), 0.94235199, "Closed form: 1 - 0.7^8"))
def cp_conf(tested: Tested, failures: Failures, reliability: Reliability) -> float:
    """The confidence with which the tests show the reliability."""
    check_counts(tested, failures)
    return 1 - binomial.cdf(tested, failures, reliability)


@formula(Example((77, 0.95, 0.9), 1, "Exact fractions"))
def max_failures(tested: Tested, reliability: Reliability, confidence: Confidence) -> int:
    """The most failures with which this many tests still show the reliability.

    Refused when the sample is too small even with no failures.
    """
    return binomial.most_failures(tested, reliability, confidence)


@formula(Example((16, 3), 0.9, "Closed form: (16 + 2)/(16 + 4)"))
def quick_p(
    tested: Tested,
    method: Annotated[int, One(values.count, "1, 2, 3 or 4. Default 1.")] = 1,
) -> float:
    """A best guess of reliability after n tests without a failure. It is an estimate, not a proof.

    Method 1, (n+1)/(n+2), suits a product of which nothing else is known. Method 2, (3n+4)/(3n+6),
    is more hopeful and suits a mature one. Method 3, (n+sqrt(n)/2)/(n+sqrt(n)), keeps the worst
    error smallest and is cautious. Method 4, 2^(-1/n), is the bound at 50% confidence.
    """
    return binomial.quick_estimate(tested, method)


@formula(Example((500, 0.92, 0.9), 27, "DCAA EZ-Quant 2.0.6"))
def hypergeom_n(
    lot_size: LotSize,
    reliability: Reliability,
    confidence: Confidence,
    failures: AllowedFailures = 0,
    rule: Annotated[
        str, One(values.one_of("cumulative", "point"), "cumulative (the default) or point.")
    ] = "cumulative",
) -> int:
    """How many items to test from a lot of known size. A small lot needs fewer than NCRIT.

    The result speaks of this whole lot alone, tested items included. The point rule counts only
    the chance of exactly that many failures; above 0 failures it understates the risk, so use it
    only to reproduce older tables.
    """
    return finite.critical_size(lot_size, reliability, confidence, failures, rule == "point")


@formula(Example((100, 20, 0, 0.9, "remaining"), 0.8875, "Exact fractions"))
def hypergeom_ph(
    lot_size: LotSize,
    tested: Tested,
    failures: Failures,
    confidence: Confidence,
    basis: Annotated[
        str,
        One(
            values.one_of("lot", "remaining"),
            "lot (the default) for the whole lot, or remaining for the untested items.",
        ),
    ] = "lot",
) -> float:
    """The share of good items that the tests have proven in a lot of known size.

    When tests destroy, only the untested items ship: use basis "remaining".
    """
    check_counts(tested, failures)
    return float(finite.lower_bound(lot_size, tested, failures, confidence, basis == "remaining"))
