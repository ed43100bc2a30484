"""From counts and a requirement to bounds, a verdict and the further tests needed."""

from dataclasses import dataclass
from functools import lru_cache

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats import bayes, binomial, finite, open_ended
from xlrel.stats.beta import Beta
from xlrel.stats.numeric import complement, decimal, first_true

ACCEPT, REJECT, TEST_MORE = "ACCEPT", "REJECT", "TEST MORE"


@dataclass(frozen=True)
class Judgement:
    """`more_tests` is None for a rejection, and when no number of passes would be enough."""

    lower_bound: float
    upper_bound: float
    verdict: str
    more_tests: int | None


def _judge(
    lower: float, upper: float, required: float, tested: int, enough: int | None
) -> Judgement:
    """`enough` is the first sample size from `tested` up that passes, decided with exact ties."""
    if enough == tested:
        # At an exact tie the computed bound can fall one rounding step short of the requirement.
        return Judgement(max(lower, required), upper, ACCEPT, 0)
    if upper < required * (1 - 1e-14):
        return Judgement(lower, upper, REJECT, None)
    return Judgement(lower, upper, TEST_MORE, None if enough is None else enough - tested)


@lru_cache(maxsize=8192)
def classical(tested: int, failures: int, required: float, confidence: float) -> Judgement:
    """ACCEPT if the Clopper-Pearson lower bound reaches `required`, REJECT if the upper misses it.

    It assumes that the number of tests was fixed beforehand.

    >>> classical(22, 0, 0.9, 0.9).verdict, classical(22, 1, 0.9, 0.9).more_tests
    ('ACCEPT', 16)
    """
    risk = complement(confidence)
    enough = first_true(
        lambda n: binomial.cdf_at_most(n, failures, required, risk),
        tested,
        max(tested, limits.COUNT),
    )
    lower = binomial.lower_bound(tested, failures, confidence)
    upper = binomial.upper_bound(tested, failures, confidence)
    return _judge(lower, upper, required, tested, enough)


@lru_cache(maxsize=8192)
def sequential(tested: int, failures: int, required: float, confidence: float) -> Judgement:
    """By the open-ended acceptance points, which allow stopping or going on at will.

    The order of the results does not matter: a run that has reached the point for its failures
    has crossed one of the points. After a failure they prove the requirement or nothing at all.
    """
    try:
        enough: int | None = max(tested, open_ended.accept_at(required, confidence, failures))
    except InputError:
        enough = None
    lower = 0.0 if failures else binomial.lower_bound(tested, 0, confidence)
    upper = binomial.upper_bound(tested, failures, confidence)
    return _judge(lower, upper, required, tested, enough)


@lru_cache(maxsize=8192)
def bayesian(
    tested: int, failures: int, required: float, confidence: float, prior: Beta
) -> Judgement:
    """As `classical`, with the posterior's quantiles as the bounds. It is as sound as the prior.

    >>> bayesian(5, 0, 0.9, 0.9, Beta(11, 1)).more_tests
    6
    """
    risk, posterior = complement(confidence), prior.after(tested, failures)
    enough = first_true(
        lambda n: bayes.unlikely_below(prior.after(n, failures), required, risk),
        max(tested, 1),  # a prior alone accepts nothing
        max(tested, limits.COUNT),
    )
    lower = posterior.quantile(1 - confidence)
    # Without a failure, only a prior whose whole range lies below the requirement rejects.
    upper = posterior.quantile(confidence) if failures else prior.high
    return _judge(lower, upper, required, tested, enough)


@lru_cache(maxsize=8192)
def contradicts(
    tested: int, failures: int, required: float, confidence: float, prior: Beta
) -> bool:
    """Whether the prior must be set aside: the tests are too bad for it, or reject on their own."""
    return (
        bayes.prior_check(tested, failures, prior) < bayes.PRIOR_WARNING
        or classical(tested, failures, required, confidence).verdict == REJECT
    )


@lru_cache(maxsize=8192)
def finite_lot(
    lot_size: int, tested: int, failures: int, required: float, confidence: float, remaining: bool
) -> Judgement:
    """As `classical`, with the hypergeometric bounds on this lot, or on its `remaining` items.

    >>> finite_lot(100, 20, 0, 0.9, 0.9, remaining=False).verdict
    'ACCEPT'
    """
    lower = finite.lower_bound(lot_size, tested, failures, confidence, remaining)
    upper = 1 - finite.lower_bound(lot_size, tested, tested - failures, confidence, remaining)
    if lower >= decimal(required):
        enough: int | None = tested
    else:
        enough = finite.size_to_accept(lot_size, tested, failures, required, confidence, remaining)
    return _judge(float(lower), float(upper), required, tested, enough)
