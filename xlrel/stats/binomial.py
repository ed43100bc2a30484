"""Classical sample sizes and Clopper-Pearson bounds for a large lot or a process.

Items are taken to fail independently with one chance, so the failures f among n tests are binomial.
Every bound and size here assumes that n was fixed beforehand; `open_ended` does not. Write B(f; n,
R) for the chance of at most f failures at the reliability R.
"""

import math
from fractions import Fraction

import numpy as np
from scipy import special

from xlrel.errors import InputError
from xlrel.stats.numeric import (
    EXACT_TRIALS,
    Array,
    at_most,
    complement,
    decimal,
    first_true,
    sample_size,
)


def cdf(tested: int, failures: int, reliability: float) -> float:
    """B(f; n, R), as the regularised incomplete beta function I_R(n - f, f + 1).

    >>> round(cdf(10, 1, 0.9), 4)
    0.7361
    """
    if failures >= tested:
        return 1.0
    if reliability < 0.5:
        return float(special.betainc(tested - failures, failures + 1, reliability))
    return float(special.betaincc(failures + 1, tested - failures, complement(reliability)))


def exact_cdf(tested: int, failures: int, reliability: float) -> Fraction:
    """`cdf` as a fraction, with the reliability at its decimal value."""
    good, whole = decimal(reliability).as_integer_ratio()
    most = min(failures, tested)
    ways, term = 0, 1  # by Horner's rule, with term = C(tested, k) x bad^k
    for k in range(most + 1):
        ways = ways * good + term
        term = term * (tested - k) * (whole - good) // (k + 1)
    return Fraction(ways * good ** (tested - most), whole**tested)


def cdf_at_most(tested: int, failures: int, reliability: float, risk: float) -> bool:
    """Whether P(at most `failures`) <= risk; an exact tie passes."""
    exact = (lambda: exact_cdf(tested, failures, reliability)) if tested <= EXACT_TRIALS else None
    if risk > 0.999 and failures < tested:  # next to 1, only the other tail keeps its digits
        beyond = cdf(tested, tested - failures - 1, complement(reliability))
        if abs(beyond - complement(risk)) > 1e-10 * beyond:
            return beyond > complement(risk)
    return at_most(cdf(tested, failures, reliability), risk, exact)


def demonstrates(tested: int, failures: int, reliability: float, confidence: float) -> bool:
    """Whether the lower bound reaches `reliability`."""
    return cdf_at_most(tested, failures, reliability, complement(confidence))


def critical_size(reliability: float, confidence: float, failures: int = 0) -> int:
    """The smallest n with B(failures; n, reliability) <= 1 - confidence.

    With no failure this is the success-run size, ln(1 - confidence) / ln(reliability) rounded up.
    Pham (2006) calls a smaller sample small.

    >>> critical_size(0.9, 0.9), critical_size(0.9, 0.9, failures=1)
    (22, 38)
    """
    risk = complement(confidence)
    return sample_size(lambda n: cdf_at_most(n, failures, reliability, risk), failures + 1)


def lower_bound(tested: float, failures: float, confidence: float) -> float:
    """The one-sided Clopper-Pearson bound: the R at which B(f; n, R) = 1 - confidence.

    That is the 1 - confidence quantile of Beta(n - f, f + 1). Counts may be fractional, as
    equivalent trials are.

    >>> round(lower_bound(22, 0, 0.9), 4)
    0.9006
    """
    if failures >= tested:
        return 0.0
    return float(special.betaincinv(tested - failures, failures + 1, 1 - confidence))


def lower_bounds(tested: Array, failures: Array, confidence: Array) -> Array:
    """`lower_bound` over arrays."""
    passes = tested - failures
    bounds = special.betaincinv(np.maximum(passes, 1), failures + 1, 1 - confidence)
    return np.where(passes > 0, bounds, 0.0)


def upper_bound(tested: int, failures: int, confidence: float) -> float:
    """The one-sided Clopper-Pearson bound: the confidence quantile of Beta(n - f + 1, f).

    >>> round(upper_bound(2, 2, 0.99), 4)
    0.9
    """
    if failures == 0:
        return 1.0
    return float(special.betaincinv(tested - failures + 1, failures, confidence))


def most_failures(tested: int, reliability: float, confidence: float) -> int:
    """The largest f with B(f; tested, reliability) <= 1 - confidence.

    >>> most_failures(52, 0.9, 0.9)
    2
    """
    too_many = first_true(lambda f: not demonstrates(tested, f, reliability, confidence), 0, tested)
    if not too_many:
        raise InputError(
            f"tested is {tested}, too few to demonstrate {reliability:.15g} even with no failures. "
            f"Test at least {critical_size(reliability, confidence)}."
        )
    return too_many - 1


def quick_estimate(tested: int, method: int) -> float:
    """One of Pham's (2006) four estimates after n trials without a failure. None is a bound.

    1 is (n + 1) / (n + 2), the posterior mean from a uniform prior. 2 is (3n + 4) / (3n + 6). 3 is
    (n + sqrt(n) / 2) / (n + sqrt(n)), the minimax estimate for squared error. 4 is 2^(-1/n), the
    bound at 50% confidence.

    >>> quick_estimate(8, 1), quick_estimate(16, 3)
    (0.9, 0.9)
    """
    if tested == 0 and method in (3, 4):
        raise InputError(f"tested is 0, but method {method} needs at least one test.")
    if method == 1:
        return (tested + 1) / (tested + 2)
    if method == 2:
        return (3 * tested + 4) / (3 * tested + 6)
    if method == 3:
        return (tested + math.sqrt(tested) / 2) / (tested + math.sqrt(tested))
    if method == 4:
        return 2 ** (-1 / tested)
    raise InputError(f"method is {method}. Use 1, 2, 3 or 4.")
