"""The truncated Bayesian plan: stop as soon as the posterior is sure enough either way."""

from collections.abc import Iterator

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats import bayes
from xlrel.stats.beta import Beta
from xlrel.stats.numeric import Budget, first_true
from xlrel.stats.plans.lattice import Plan


def _row_cost(prior: Beta) -> float:
    """In microseconds."""
    return 2000 if prior.is_cut else 150


def _acceptance_points(reliability: float, risk: float, prior: Beta, remedy: str) -> Iterator[int]:
    """For 0, 1, 2... failures."""
    bayes.check_reachable(reliability, prior)
    budget, start = Budget(remedy), 1

    def first_from(start: int, failures: int) -> int | None:
        def sure(tested: int) -> bool:
            return bayes.unlikely_below(prior.after(tested, failures), reliability, risk)

        return first_true(sure, max(start, failures), limits.PLAN_TRIALS)

    for failures in range(limits.PLAN_ROWS):
        budget.spend(_row_cost(prior))
        point = first_from(start, failures)
        if point is None:
            break
        yield (start := point)
    raise InputError(
        f"the plan would be beyond the limit of {limits.PLAN_TRIALS:,} trials and "
        f"{limits.PLAN_ROWS:,} rows. {remedy}"
    )


def plan(
    reliability: float, consumer_risk: float, most_failures: int, producer_risk: float, prior: Beta
) -> Plan:
    """The lines of Lanetskyi, Kobziev and Artemenko (2015), for each number of failures.

    It accepts at the first n with posterior P(R < reliability) <= consumer_risk, and rejects up to
    the last n with P(R >= reliability) <= producer_risk. Both risks hold only on average over the
    prior.

    >>> plan(0.9, 0.1, 1, 0.1, Beta(1, 1))
    Plan(accept_at=(21, 37), reject_up_to=(0, 4))
    """

    def last_rejection(failures: int, start: int) -> int:
        def hopeful(tested: int) -> bool:
            belief = prior.after(tested, failures)
            return not bayes.unlikely_above(belief, reliability, producer_risk)

        found = first_true(hopeful, max(start, failures), limits.PLAN_TRIALS)
        last = limits.PLAN_TRIALS if found is None else found - 1
        return last if last >= failures else 0

    remedy = "Lower max_failures or the reliability."
    points = _acceptance_points(reliability, consumer_risk, prior, remedy)
    accept, reject = [next(points)], [0]
    for failures in range(1, most_failures + 1):
        point = next(points)
        reject.append(last_rejection(failures, reject[-1]))
        accept.append(max(point, reject[-1] + 1))  # with huge risks the lines cross; reject wins
    return Plan(tuple(accept), tuple(reject))


def failures_for_precision(reliability: float, risk: float, precision: float, prior: Beta) -> int:
    """Where Lanetskyi, Kobziev and Artemenko (2015) cut a plan off.

    It is the fewest failures at whose acceptance point the posterior's standard deviation is at
    most `precision`.
    """
    remedy = "Use a larger precision."
    points = _acceptance_points(reliability, risk, prior, remedy)
    return next(
        failures
        for failures, tested in enumerate(points)
        if prior.after(tested, failures).variance <= precision**2 * (1 + 1e-12)
    )
