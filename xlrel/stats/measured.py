"""Tests that samples of measurements share a variance, a mean and a distribution."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlrel.errors import InputError
from xlrel.stats import ranks, shapiro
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


def _joined(samples: Sequence[Array]) -> tuple[Array, Array, Array]:
    """All values in one array, with each sample's size and first place: quick for many lots."""
    sizes = np.array([len(sample) for sample in samples])
    return np.concatenate(samples), sizes, np.cumsum(sizes) - sizes


def rescaled(samples: Sequence[Sequence[float] | Array]) -> list[Array]:
    """Sorted samples scaled by a power of two, so that no square can overflow or vanish."""
    arrays = [np.array(sorted(sample), float) for sample in samples]
    _, exponent = math.frexp(max(max(-array[0], array[-1]) for array in arrays))
    return [np.ldexp(array, -exponent) for array in arrays]


def has_spread(sample: Array) -> bool:
    return bool(with_spread([sample]))


def with_spread(samples: Sequence[Array]) -> list[Array]:
    """The samples whose values differ by more than rounding noise."""
    values, _, starts = _joined(samples)
    least, most = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    varies = most - least > np.maximum(1e-14 * np.maximum(most, -least), 1e-74)
    return list(itertools.compress(samples, varies))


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


def _for_means(first: Sequence[float], second: Sequence[float], same_variance: bool) -> list[Array]:
    """Both samples ready for a t test, which needs a spread in only one of them."""
    fewest = 1 if same_variance else 2
    for name, sample in (("first", first), ("second", second)):
        if len(sample) < fewest:
            raise InputError(f"{name} holds {len(sample)} numbers. Give at least {fewest}.")
    samples = rescaled([first, second])
    if not with_spread(samples):
        raise InputError(
            f"first and second have no spread (all about {first[0]:g} and {second[0]:g}), so a "
            "p-value would be rounding noise. Measure more items or with more decimals, or use "
            "REGROUP_CHECK."
        )
    return samples


def _t_test(first: Sequence[float], second: Sequence[float], same_variance: bool) -> float:
    """The two-sided p-value of t = (difference of the means) / (its standard error).

    Student's test pools the variances. Welch's keeps them apart, with Satterthwaite's degrees of
    freedom. Both assume normal values.

    >>> round(_t_test([5, 5, 5], [6, 7, 9], same_variance=False), 4)
    0.1181
    """
    sizes, means, variances = _summary(_for_means(first, second, same_variance))
    if same_variance:
        freedom = sizes.sum() - 2
        error = np.dot(sizes - 1, variances) / freedom * np.sum(1 / sizes)
    else:
        error = np.sum(variances / sizes)
        freedom = 1 / np.sum((variances / sizes / error) ** 2 / (sizes - 1))
    return float(special.fdtrc(1, freedom, (means[0] - means[1]) ** 2 / error))


def _summary(samples: Sequence[Array]) -> tuple[Array, Array, Array]:
    """Each sample's size, mean (from a common origin) and variance."""
    values, sizes, starts = _joined(samples)
    own = values - np.repeat(values[starts], sizes)
    means = np.add.reduceat(own, starts) / sizes
    squares = np.add.reduceat((own - np.repeat(means, sizes)) ** 2, starts)
    return sizes * 1.0, values[starts] - values[0] + means, squares / np.maximum(sizes - 1, 1)


def equal_variances(samples: Sequence[Array]) -> Outcome:
    """Fisher's two-sided F test for two samples, Bartlett's test for more.

    F is the ratio of the variances, and its p-value is twice the smaller tail. Bartlett's statistic
    is the sum of (n - 1) ln(pooled variance / variance), with his correction, against chi-square.
    Both assume normal values, and are sensitive to that.

    >>> equal_variances([np.array([0, 3]), np.array([0, 1])]).statistic
    9.0
    """
    sizes, _, variances = _summary(samples)
    freedom = sizes - 1
    if len(samples) == 2:
        ratio = variances[0] / variances[1]
        tail = min(special.fdtr(*freedom, ratio), special.fdtrc(*freedom, ratio))
        return Outcome("Fisher's F", float(ratio), min(1.0, 2 * float(tail)))
    pooled = variances @ freedom / freedom.sum()
    correction = 1 + (np.sum(1 / freedom) - 1 / freedom.sum()) / (3 * (len(samples) - 1))
    statistic = max(0.0, float(np.dot(freedom, np.log(pooled / variances)) / correction))
    return Outcome("Bartlett", statistic, float(special.chdtrc(len(samples) - 1, statistic)))


def equal_means(samples: Sequence[Array], same_variance: bool) -> Outcome:
    """One-way analysis of variance, plain or Welch's; for two samples these are the t tests.

    The statistic is the weighted variance of the means, with weights n / variance, against F.
    Plain, all lots share the pooled variance. Welch's keeps each lot's own, and corrects the
    statistic and its degrees of freedom. Both assume independent, normal values.

    >>> round(equal_means([np.array([1, 3]), np.array([5, 7])], True).statistic ** 2, 6)
    8.0
    """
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
    between = np.dot(weights, (means - means @ weights / weights.sum()) ** 2)
    ratio = float(between / (lots - 1) / correction)
    statistic = math.copysign(math.sqrt(ratio), means[0] - means[1]) if lots == 2 else ratio
    return Outcome(test, statistic, float(special.fdtrc(lots - 1, freedom, ratio)))


def same_distribution(samples: Sequence[Array]) -> Outcome:
    """Kolmogorov-Smirnov for two samples, k-sample Anderson-Darling for more (see `ranks`).

    Neither assumes a shape.

    >>> round(same_distribution([np.array([1, 2, 3]), np.array([4, 5, 6])]).p_value, 6)
    0.1
    """
    if len(samples) == 2:
        return Outcome("Kolmogorov-Smirnov", *ranks.kolmogorov_smirnov(*samples))
    return Outcome("Anderson-Darling", *ranks.anderson_darling(samples), exact=False)


def looks_normal(samples: Sequence[Array], alpha: float) -> bool:
    """Shapiro-Wilk on the standardised deviations within the lots."""
    usable = [sample for sample in with_spread(samples) if len(sample) > 3]
    if not usable:
        return True
    _, means, variances = _summary(usable)
    values, counts, _ = _joined(usable)
    scores = (values - values[0] - np.repeat(means, counts)) / np.repeat(variances**0.5, counts)
    scores = np.sort(scores)[:: len(scores) // shapiro.MOST + 1]
    return shapiro.p_value((scores - scores.mean()) / scores.std(ddof=1)) > alpha
