"""Tests that samples of measurements share a variance, a mean and a distribution."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from scipy import special

from xlrel.errors import InputError
from xlrel.stats.numeric import Array


@dataclass(frozen=True)
class Outcome:
    test: str
    statistic: float
    p_value: float
    exact: bool = True


def is_constant(values: Array) -> bool:
    """Whether the values differ by no more than rounding noise."""
    return bool(np.ptp(values) <= 1e-14 * np.abs(values).max())


def rescaled(samples: Sequence[Sequence[float] | Array]) -> list[Array]:
    """Sorted samples scaled by a power of two, so that no square can overflow or vanish."""
    arrays = [np.sort(np.asarray(sample, float)) for sample in samples]
    _, exponent = math.frexp(max(np.abs(array).max() for array in arrays))
    return [np.ldexp(array, -exponent) for array in arrays]


def has_spread(sample: Array) -> bool:
    return not is_constant(sample) and sample.var() > 1e-150


def two_samples(first: Sequence[float], second: Sequence[float]) -> list[Array]:
    """Both samples ready for a test, or a refusal if one is too short or constant."""
    for name, sample in (("first", first), ("second", second)):
        if len(sample) < 2:
            raise InputError(f"{name} holds {len(sample)} numbers. Give at least 2.")
    samples = rescaled([first, second])
    for name, given, scaled in zip(("first", "second"), (first, second), samples):
        if not has_spread(scaled):
            raise InputError(
                f"{name} has no spread (all about {given[0]:g}), so a p-value would be rounding "
                "noise. Measure with more decimals, or use REGROUP_CHECK."
            )
    return samples


def _summary(samples: Sequence[Array]) -> tuple[Array, Array, Array]:
    origin = samples[0][0]
    sizes = np.array([len(sample) for sample in samples], float)
    means = np.array([np.mean(sample - origin) for sample in samples])
    return sizes, means, np.array([s.var(ddof=1) if len(s) > 1 else 0.0 for s in samples])


def equal_variances(samples: Sequence[Array]) -> Outcome:
    """Fisher's two-sided F test for two samples, Bartlett's test for more."""
    sizes, _, variances = _summary(samples)
    freedom = sizes - 1
    if len(samples) == 2:
        ratio = variances[0] / variances[1]
        tail = min(special.fdtr(*freedom, ratio), special.fdtrc(*freedom, ratio))
        return Outcome("Fisher's F", float(ratio), min(1.0, 2 * float(tail)))
    pooled = np.average(variances, weights=freedom)
    correction = 1 + (np.sum(1 / freedom) - 1 / freedom.sum()) / (3 * (len(samples) - 1))
    statistic = max(0.0, float(np.dot(freedom, np.log(pooled / variances)) / correction))
    return Outcome("Bartlett", statistic, float(special.chdtrc(len(samples) - 1, statistic)))


def equal_means(samples: Sequence[Array], same_variance: bool) -> Outcome:
    """One-way analysis of variance, plain or Welch's; for two samples these are the t tests."""
    sizes, means, variances = _summary(samples)
    lots = len(samples)
    if same_variance:
        freedom = sizes.sum() - lots
        weights, correction = sizes * freedom / np.dot(sizes - 1, variances), 1.0
        test = "Student" if lots == 2 else "ANOVA"
    else:
        weights = sizes / variances
        unevenness = np.sum((1 - weights / weights.sum()) ** 2 / (sizes - 1)) / (lots**2 - 1)
        freedom, correction = 1 / (3 * unevenness), 1 + 2 * (lots - 2) * unevenness
        test = "Welch"
    between = np.dot(weights, (means - np.average(means, weights=weights)) ** 2)
    ratio = float(between / (lots - 1) / correction)
    statistic = math.copysign(math.sqrt(ratio), means[0] - means[1]) if lots == 2 else ratio
    return Outcome(test, statistic, float(special.fdtrc(lots - 1, freedom, ratio)))


def same_distribution(samples: Sequence[Array]) -> Outcome:
    """Kolmogorov-Smirnov for two samples, k-sample Anderson-Darling for more."""
    total = sum(len(sample) for sample in samples)
    if total * len(samples) > 2 * 10**7:
        raise InputError(
            f"{len(samples)} lots with {total:,} measurements are too many to compare at once. "
            "Compare fewer lots."
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # SciPy warns when it caps a p-value; that is handled here
        if len(samples) == 2:
            exact = max(map(len, samples)) <= 10_000
            found = scipy.stats.ks_2samp(*samples, method="exact" if exact else "asymp")
            return Outcome("Kolmogorov-Smirnov", float(found.statistic), float(found.pvalue), exact)
        found = scipy.stats.anderson_ksamp(samples)
    statistic, p_value = float(found.statistic), float(found.pvalue)
    if not 0.001 < p_value < 0.25:
        beyond = _anderson_darling_tail(statistic, len(samples) - 1)
        p_value = max(p_value, beyond) if p_value >= 0.25 else min(p_value, beyond)
    return Outcome("Anderson-Darling", statistic, p_value, exact=False)


def _anderson_darling_tail(statistic: float, freedom: int) -> float:
    """The tail outside SciPy's table: a gamma law with the limit law's first three moments."""
    variance, third = 2 * (math.pi**2 / 3 - 3), 8 * (10 - math.pi**2)
    shape = 4 * freedom * variance**3 / third**2
    return float(special.gammaincc(shape, max(0.0, shape + statistic * math.sqrt(shape))))


def looks_normal(samples: Sequence[Array], alpha: float) -> bool:
    """Shapiro-Wilk on the standardised deviations within the lots."""
    scores = [(s - s.mean()) / s.std(ddof=1) for s in samples if len(s) > 3 and has_spread(s)]
    if not scores:
        return True
    pooled = np.sort(np.concatenate(scores))
    return bool(scipy.stats.shapiro(pooled[:: len(pooled) // 5000 + 1]).pvalue > alpha)
