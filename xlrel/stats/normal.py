"""Reliability from measured values that are normal: the share of a lot within its limits.

With one limit, the lower bound is the reliability whose tolerance factor equals the sample's
margin, (distance from mean to limit) / sd; it is exact. With two, the two bounds on the shares
outside are added, each at the full confidence. That has no proof, but a mean that flatters one
limit counts against the other, and benchmarks/risks/measured.py finds that it holds.

    >>> round(lower_bound([50.1, 49.6, 50.4, 50.0, 49.8], 0.9, lower=49), 3)
    0.94
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from xlrel.errors import InputError
from xlrel.stats import shapiro, tolerance
from xlrel.stats.numeric import Array, complement, first_true

FEWEST_VALUES = 5  # a verdict rests on no fewer
NORMALITY_LEVEL = 0.05
LONGEST_FORECAST = 10_000  # a margin that needs more values than this is as good as none
_ALMOST_ALL = 1 - 1e-15  # no sample proves that every item is within its limits

Values = Sequence[float] | Array


@dataclass(frozen=True)
class Sample:
    """`standardised` is sorted. Values that differ only by rounding noise have an `sd` of 0."""

    count: int
    mean: float
    sd: float
    standardised: Array


def summary(values: Values) -> Sample:
    """The mean and the sample standard deviation of at least one value."""
    return _summary(tuple(values))


@lru_cache(maxsize=4)  # a verdict asks several questions of one sample
def _summary(values: tuple[float, ...]) -> Sample:
    ordered, count = np.array(sorted(values), float), len(values)
    least, most = float(ordered[0]), float(ordered[-1])
    width = most - least
    if width <= max(1e-14 * max(abs(least), abs(most)), 1e-300):
        return Sample(count, least, 0.0, np.zeros(count))
    scaled = (ordered - least) / width  # so that no square can overflow or vanish
    centre = float(scaled.sum()) / count
    scaled -= centre
    sd = math.sqrt(scaled.dot(scaled) / (count - 1))
    return Sample(count, least + centre * width, sd * width, scaled / sd)


def _with_spread(values: Values, fewest: int) -> Sample:
    if len(values) < fewest:
        raise InputError(f"values holds too few numbers ({len(values)}). Give at least {fewest}.")
    sample = summary(values)
    if not sample.sd:
        raise InputError(
            f"values are all {sample.mean:.15g}, so their spread is unknown. "
            "Measure with more decimals, or count them as passes with CP_PH."
        )
    return sample


def check_limits(lower: float | None, upper: float | None) -> None:
    if lower is None and upper is None:
        raise InputError("lower and upper are both blank. Give at least one limit.")
    if lower is not None and upper is not None and lower >= upper:
        raise InputError(
            f"lower is {lower:.15g}, which is not below upper, {upper:.15g}. Correct the limits."
        )


def margins(values: Values, lower: float | None, upper: float | None) -> list[float]:
    """How many standard deviations the mean lies inside each limit, the nearest first."""
    check_limits(lower, upper)
    sample = _with_spread(values, 2)
    distances = [] if lower is None else [sample.mean - lower]
    distances += [] if upper is None else [upper - sample.mean]
    return sorted(distance / sample.sd for distance in distances)


def _beyond(true_margins: Iterable[float]) -> float:
    """The share of a normal lot that lies beyond limits at these margins."""
    return sum(math.erfc(margin / math.sqrt(2)) for margin in true_margins) / 2


@lru_cache(maxsize=16)
def share_within(tested: int, shown: tuple[float, ...], level: float) -> float:
    """The bound from these margins, at the confidence whose normal quantile is `level`."""
    nearest, *other = (tolerance.proven_margin(tested, margin, level) for margin in shown)
    return max(0.0, _beyond([-nearest]) - _beyond(other))


def lower_bound(
    values: Values, confidence: float, lower: float | None = None, upper: float | None = None
) -> float:
    """Phi(z) for one limit, with z from `tolerance.proven_margin`; for two, 1 less both tails.

    It assumes normal values, and that their number was fixed beforehand.

    >>> round(lower_bound([-1, 0, 1], 0.9, lower=-tolerance_factor(3, 0.95, 0.9)), 6)
    0.95
    """
    shown = tuple(margins(values, lower, upper))
    return min(_ALMOST_ALL, share_within(len(values), shown, tolerance.score(confidence)))


def upper_bound(
    values: Values, confidence: float, lower: float | None = None, upper: float | None = None
) -> float:
    """The most that the share within the limits can be, if the values are normal.

    It is `lower_bound` at the confidence 1 - confidence. Two limits split the risk between them:
    here the full confidence for each would fall short.

    >>> round(upper_bound([-1, 1], 0.5, lower=0), 6)
    0.5
    """
    shown = tuple(margins(values, lower, upper))
    level = tolerance.score(complement(confidence) / len(shown))
    return share_within(len(values), shown, level)


def _p_unrounded(sample: Sample, resolution: float) -> float:
    """The p-value with each set of equal readings spread evenly over the gauge's step.

    Real values lie less evenly, and leaving that out would let more skewed lots pass. So the misfit
    gains what m random places in a step would add: step^2 m / (6 (m + 1)). The step is never taken
    wider than the readings show it to be.
    """
    readings, counts = np.unique(sample.standardised.round(9), return_counts=True)
    step = min(resolution / sample.sd, float(np.diff(readings).min()))
    places = np.concatenate([np.arange(1, count + 1) / (count + 1) - 0.5 for count in counts])
    spread = summary(np.repeat(readings, counts) + step * places)
    tied = counts[counts > 1]
    unevenness = (step / spread.sd) ** 2 / 6 * float(np.sum(tied / (tied + 1)))
    return shapiro.p_value(spread.standardised, unevenness)


def normality(values: Values, resolution: float = 0.0) -> float:
    """The Shapiro-Wilk p-value. Of more than 5,000 values, every second, third... is taken.

    A coarse gauge gives equal readings, which the test takes for a fault of shape. With the gauge's
    `resolution` they are first spread over its step, by a fixed rule.

    >>> coarse = [5, 5, 5, 6, 6, 6, 6, 6, 6, 7]
    >>> normality(coarse) < 0.05 < normality(coarse, resolution=1)
    True
    """
    sample = _with_spread(values, shapiro.FEWEST)
    if sample.count > shapiro.MOST:
        sample = summary(values[:: math.ceil(sample.count / shapiro.MOST)])
    if resolution and sample.sd:
        return _p_unrounded(sample, resolution)
    return shapiro.p_value(sample.standardised) if sample.sd else 0.0


def outside(values: Values, lower: float | None, upper: float | None) -> int:
    """How many values lie outside the limits. A value on a limit is within it."""
    least, most = -math.inf if lower is None else lower, math.inf if upper is None else upper
    return sum(not least <= value <= most for value in values)


def why_pass_fail(
    values: Values,
    lower: float | None,
    upper: float | None,
    failures: int = 0,
    resolution: float = 0.0,
) -> str:
    """Why a verdict may not rest on the values being normal, as a clause; "" when it may.

    The values then count only as passes and failures. `failures` are the items known to have
    failed, whatever they measured. `resolution` serves the check of normality alone: the limits
    are taken as given.
    """
    check_limits(lower, upper)
    if beyond := outside(values, lower, upper):
        lie = "1 value lies" if beyond == 1 else f"{beyond:,} values lie"
        return f"{lie} outside the limit{'' if lower is None or upper is None else 's'}"
    if failures:
        return "an item failed" if failures == 1 else f"{failures:,} items failed"
    if len(values) < FEWEST_VALUES:
        return f"there are fewer than {FEWEST_VALUES} values"
    if not summary(values).sd:
        return "the values are all the same"
    if (check := normality(values, resolution)) < NORMALITY_LEVEL:
        shown = f"{math.floor(check * 1000) / 1000:g}" if check >= 0.001 else "below 0.001"
        return f"the values do not look normal (check {shown})"
    return ""


def check_not_tiny(reliability: float, confidence: float) -> None:
    if min(reliability, confidence) < 1e-9:
        name = "reliability" if reliability < confidence else "confidence"
        raise InputError(f"{name} is {min(reliability, confidence):g}. Give at least 1e-09.")


def tolerance_factor(tested: int, reliability: float, confidence: float, sides: int = 1) -> float:
    """The k for which mean - k sd (or mean +- k sd) has the share `reliability` inside it.

    It is exact for normal values: see `tolerance.one_sided` and `tolerance.two_sided`.

    >>> round(tolerance_factor(10, 0.95, 0.95), 3), round(tolerance_factor(10, 0.95, 0.95, 2), 3)
    (2.911, 3.393)
    """
    if tested < 2:
        raise InputError(f"tested is {tested}, but a spread needs at least 2 values.")
    if sides not in (1, 2):
        raise InputError(f"sides is {sides}. Use 1 for one limit or 2 for both.")
    check_not_tiny(reliability, confidence)
    factor = tolerance.one_sided if sides == 1 else tolerance.two_sided
    return factor(tested, reliability, confidence)


def size_for_margins(
    shown: Sequence[float], reliability: float, confidence: float, fewest: int = FEWEST_VALUES
) -> int | None:
    """The smallest sample that proves the reliability if it shows these one or two margins."""
    ordered, level = tuple(sorted(shown)), tolerance.score(confidence)
    allowed, most = complement(reliability), max(fewest, LONGEST_FORECAST)

    def roughly_enough(size: int) -> bool:
        return _beyond(tolerance.rough_margin(size, margin, level) for margin in ordered) <= allowed

    def enough(size: int) -> bool:
        return share_within(size, ordered, level) >= reliability

    if _beyond(ordered) >= allowed:
        return None
    guess = first_true(roughly_enough, fewest, most) or most
    if not enough(guess):
        return first_true(enough, guess + 1, most)
    too_few = first_true(lambda fewer: not enough(guess - fewer), 1, guess - fewest)
    return fewest if too_few is None else guess - too_few + 1


def size_to_prove(
    values: Values,
    reliability: float,
    confidence: float,
    lower: float | None = None,
    upper: float | None = None,
) -> int | None:
    """How many values in all would prove the reliability, if the mean and sd stayed as they are.

    It is an estimate, at least 5 and at least the present count. None when the values have no
    spread yet, or their margin is too small for any practical number.
    """
    if len(values) < 2 or not summary(values).sd:
        return None
    fewest = max(FEWEST_VALUES, len(values))
    if lower_bound(values, confidence, lower, upper) >= reliability:
        return fewest
    shown = margins(values, lower, upper)
    return size_for_margins(shown, reliability, confidence, max(fewest, len(values) + 1))
