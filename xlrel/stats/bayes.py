"""Bayesian sample sizes, priors from what people know, and a check of a prior against results.

A prior Beta(a, b) and n independent tests with f failures give the posterior Beta(a + n - f, b +
f). Its risks hold on average over lots whose reliability varies as the prior says, and not for each
lot.
"""

import numpy as np
import scipy
from scipy import special

from xlrel.errors import InputError
from xlrel.stats import binomial
from xlrel.stats.beta import Beta, with_moments
from xlrel.stats.numeric import Array, at_most, complement, decimal, sample_size

PRIOR_WARNING = 0.05  # a prior check below this means that the prior is too hopeful


def _as_trials(belief: Beta) -> bool:
    """Whether its tails are binomial sums, in which ties can be settled exactly."""
    return not belief.is_cut and belief.a == int(belief.a) and belief.b == int(belief.b)


def unlikely_below(belief: Beta, reliability: float, risk: float) -> bool:
    """Whether P(R < reliability) <= risk; an exact tie passes."""
    if _as_trials(belief):
        trials = int(belief.a + belief.b) - 1
        return binomial.cdf_at_most(trials, int(belief.b) - 1, reliability, risk)
    return at_most(belief.below(reliability), risk)


def unlikely_above(belief: Beta, reliability: float, risk: float) -> bool:
    """Whether P(R >= reliability) <= risk; an exact tie passes."""
    if _as_trials(belief):
        return unlikely_below(Beta(belief.b, belief.a), complement(reliability), risk)
    return at_most(belief.above(reliability), risk)


def check_reachable(reliability: float, prior: Beta) -> None:
    if prior.high <= reliability:
        raise InputError(
            f"the prior rules out any reliability above {prior.high:g}, so no test can show "
            f"{reliability:.15g}. Widen the prior's range."
        )


def critical_size(reliability: float, confidence: float, failures: int, prior: Beta) -> int:
    """The smallest n, `failures` included, with posterior P(R < reliability) <= 1 - confidence.

    >>> critical_size(0.9, 0.9, 0, Beta(1, 1)), critical_size(0.9, 0.9, 0, Beta(11, 1))
    (21, 11)
    """
    check_reachable(reliability, prior)
    risk = complement(confidence)
    return sample_size(
        lambda n: unlikely_below(prior.after(n, failures), reliability, risk), failures
    )


def blend(prior_p: float, prior_sd: float, tested: int, failures: int) -> float:
    """Pham's (2006) weighted mean of an earlier estimate p and the results.

    It is (k p + passes) / (k + tested), with k = p (1 - p) / sd^2. He states it only for a p from
    passes / (tested + 1) to (passes + 1) / (tested + 1), so any other is refused.

    >>> round(blend(0.9, 0.1, 10, 1), 4)
    0.9
    """
    passes = tested - failures
    if not passes <= decimal(prior_p) * (tested + 1) <= passes + 1:
        raise InputError(
            f"prior_p is {prior_p:g}, but for these results the blend holds only from "
            f"{passes / (tested + 1):.4g} to {(passes + 1) / (tested + 1):.4g}. "
            "Use BAYES_P with PRIOR_MOMENTS instead."
        )
    if tested == 0:
        return prior_p
    spread, variance = prior_p * (1 - prior_p), prior_sd**2
    return (spread * prior_p + variance * passes) / (spread + variance * tested)


def earlier_prior(tested: int, failures: int, weight: float) -> Beta:
    """Beta(1 + w x passes, 1 + w x failures): the uniform prior after earlier results of weight w.

    It assumes that nothing that matters has changed since, or that the weight allows for it.

    >>> earlier_prior(40, 2, 0.5)
    Beta(a=20.0, b=2.0, low=0.0, high=1.0)
    """
    return Beta(1 + weight * (tested - failures), 1 + weight * failures)


def expert_prior(low: float, likely: float, high: float) -> Beta:
    """The Beta with the PERT moments: mean (low + 4 likely + high) / 6, and sd (high - low) / 6.

    >>> round(expert_prior(0.8, 0.95, 0.98).mean, 4)
    0.93
    """
    if not low <= likely <= high or low == high:
        raise InputError(
            f"low, likely and high are {low:g}, {likely:g} and {high:g}. "
            "Give them in rising order, with high above low."
        )
    return with_moments((low + 4 * likely + high) / 6, ((high - low) / 6) ** 2)


def log_choose(n: Array | int, k: Array | int) -> Array:
    return -np.log1p(n) - special.betaln(np.subtract(n, k) + 1.0, np.add(k, 1.0))


def predictive(tested: Array | int, failures: Array, prior: Beta) -> Array:
    """The beta-binomial chance of exactly f failures: C(n, f) E[R^(n-f) (1-R)^f]."""
    return np.exp(log_choose(tested, failures) + prior.log_moment(tested - failures, failures))


def prior_check(tested: int, failures: int, prior: Beta) -> float:
    """The sum of `predictive` from this many failures up. A small one speaks against the prior.

    >>> round(prior_check(9, 8, Beta(1, 1)), 4)
    0.2
    """
    if failures == 0:
        return 1.0
    if tested <= 20_000:
        return min(1.0, float(predictive(tested, np.arange(failures, tested + 1), prior).sum()))
    # The same event is R < V with V ~ Beta(passes + 1, failures). Integrate over the narrower.
    edge = Beta(tested - failures + 1, failures)
    narrow_edge = edge.variance < prior.variance

    def chance(u: float) -> float:
        return prior.below(edge.quantile(u)) if narrow_edge else edge.above(prior.quantile(u))

    total = scipy.integrate.quad(chance, 0, 1, epsabs=1e-10, limit=12, full_output=True)[0]
    return min(1.0, max(0.0, float(total)))
