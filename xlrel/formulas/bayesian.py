"""Bayesian bounds, and priors from what people know."""

from typing import Annotated, Any

import numpy as np
from scipy import special

from xlrel.cells import ranges, values
from xlrel.cells.priors import prior_text
from xlrel.formulas.arguments import (
    AllowedFailures,
    Confidence,
    Failures,
    FailuresEach,
    Prior,
    Reliability,
    Tested,
    TestedEach,
)
from xlrel.formulas.registry import Example, One, Topic
from xlrel.stats import bayes
from xlrel.stats.beta import UNIFORM, Beta, with_moments
from xlrel.stats.numeric import Array, check_counts

formula = Topic("Bayesian bounds")

Low = Annotated[float, One(values.share, "The lowest reliability that is possible.")]
High = Annotated[float, One(values.share, "The highest reliability that is possible.")]


def _posterior(tested: int, failures: int, prior: Beta) -> Beta:
    check_counts(tested, failures)
    return prior.after(tested, failures)


def _bayes_ph_arrays(tested: Array, failures: Array, confidence: Array, prior: Any) -> Array | None:
    if not isinstance(prior, Beta) or prior.is_cut or np.any(failures > tested):
        return None
    return special.betaincinv(prior.a + (tested - failures), prior.b + failures, 1 - confidence)


@formula(
    Example((20, 2, 0.975, "jeffreys"), 0.716146742695748, "R, binom.confint"), _bayes_ph_arrays
)
def bayes_ph(
    tested: Tested, failures: Failures, confidence: Confidence, prior: Prior = UNIFORM
) -> float:
    """The lower bound on reliability from the tests and a prior together.

    The bound is only as sound as the prior: look at PRIOR_CHECK, and at CP_PH for the tests alone.
    """
    return _posterior(tested, failures, prior).quantile(1 - confidence)


@formula(Example((18, 1), 0.9, "Closed form: 18/20"))
def bayes_p(tested: Tested, failures: Failures, prior: Prior = UNIFORM) -> float:
    """The best estimate of reliability from the tests and a prior: the posterior mean."""
    return _posterior(tested, failures, prior).mean


@formula(Example((12, 1, 0.8), 0.7663537790975998, "Exact fractions"))
def bayes_conf(
    tested: Tested, failures: Failures, reliability: Reliability, prior: Prior = UNIFORM
) -> float:
    """The probability, after the tests, that the reliability is at least this."""
    return _posterior(tested, failures, prior).above(reliability)


@formula(Example((0.9, 0.9), 21, "Closed form: 0.9^(n+1) <= 0.1"))
def bayes_n(
    reliability: Reliability,
    confidence: Confidence,
    failures: AllowedFailures = 0,
    prior: Prior = UNIFORM,
) -> int:
    """How many items to test when a prior counts too. It is 0 when the prior alone is enough."""
    return bayes.critical_size(reliability, confidence, failures, prior)


@formula(Example((0.95, 0.05, 10, 0), 0.9672413793103448, "Closed form: 28.05/29"))
def combine_p(
    prior_p: Annotated[float, One(values.probability, "The earlier estimate of reliability.")],
    prior_sd: Annotated[float, One(values.positive, "That estimate's standard deviation.")],
    tested: Tested,
    failures: Failures,
) -> float:
    """A weighted blend of an earlier estimate and the new tests.

    It holds only when the earlier estimate lies between passes/(tested+1) and
    (passes+1)/(tested+1). Elsewhere use BAYES_P.
    """
    check_counts(tested, failures)
    return bayes.blend(prior_p, prior_sd, tested, failures)


@formula(Example((20.5, 1.5), "Beta(20.5; 1.5)", "By definition"))
def prior_beta(
    a: Annotated[float, One(values.positive, "The first shape, which counts like passes.")],
    b: Annotated[float, One(values.positive, "The second shape, which counts like failures.")],
    low: Low = 0.0,
    high: High = 1.0,
) -> str:
    """A Beta prior, optionally cut to the range from low (default 0) to high (default 1)."""
    return prior_text(Beta(a, b, low, high))


@formula(Example((0.8,), "Beta(1; 1) on [0.8; 1]", "By definition"))
def prior_range(low: Low, high: High = 1.0) -> str:
    """A prior that holds every reliability from low to high (default 1) equally likely.

    No number of failures can move the bound below low, so be sure of it.
    """
    return prior_text(Beta(1, 1, low, high))


@formula(Example(([[30], [20]], [[0], [2]], 0.5), "Beta(25; 2)", "By definition"))
def prior_tests(
    tested: TestedEach,
    failures: FailuresEach,
    weight: Annotated[
        float, One(values.share, "What an earlier test is worth, from 0 to 1. Default 1.")
    ] = 1.0,
) -> str:
    """A prior from tests of earlier or similar lots. Ranges are added up.

    Use a weight below 1 when the design, the supplier or the process has changed since.
    """
    trials, failed = map(sum, ranges.aligned(tested=tested, failures=failures))
    return prior_text(bayes.earlier_prior(trials, failed, weight))


@formula(Example((0.5, 0.25), "Beta(1.5; 1.5)", "Closed form"))
def prior_moments(
    mean: Annotated[float, One(values.probability, "The expected reliability.")],
    sd: Annotated[float, One(values.positive, "Its standard deviation.")],
) -> str:
    """The Beta prior with this mean and standard deviation."""
    return prior_text(with_moments(mean, sd**2))


@formula(Example((0.125, 0.5, 0.875), "Beta(7.5; 7.5)", "Closed form"))
def prior_expert(
    low: Low, likely: Annotated[float, One(values.share, "The likeliest reliability.")], high: High
) -> str:
    """A prior from an expert's lowest, likeliest and highest reliability.

    Its mean is (low + 4 x likely + high)/6 and its standard deviation (high - low)/6.
    """
    return prior_text(bayes.expert_prior(low, likely, high))


@formula(Example((10, 3, "Beta(50; 1)"), 0.003506721215662978, "Exact fractions"))
def prior_check(tested: Tested, failures: Failures, prior: Prior) -> float:
    """How likely this many failures or more were under the prior. Below 0.05, it is too hopeful."""
    check_counts(tested, failures)
    return bayes.prior_check(tested, failures, prior)
