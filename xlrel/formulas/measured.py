"""Reliability from measured values and from running hours."""

from dataclasses import astuple
from typing import Annotated

from xlrel.cells import ranges, values
from xlrel.cells.tables import Grid
from xlrel.cells.values import Rows
from xlrel.errors import InputError
from xlrel.formulas.arguments import AllowedFailures, Confidence, Reliability
from xlrel.formulas.plans import Bad, ConsumerRisk, Good, ProducerRisk
from xlrel.formulas.registry import Example, One, Range, Topic
from xlrel.register.lots import judge
from xlrel.register.model import BY_VALUES, MEASURED, Lot, Settings
from xlrel.stats import binomial, histogram, normal, open_margins, shapiro
from xlrel.stats import mtbf as timed
from xlrel.stats.homogeneity import Evidence
from xlrel.stats.plans import variables
from xlrel.stats.verdicts import ACCEPT

formula = Topic("Measurements and running hours")


def _some_numbers(grid: Grid) -> list[float]:
    if found := ranges.numbers(grid):
        return found
    raise InputError(f"{grid.name} holds no numbers. Select the measured values.")


Values = Annotated[list[float], Range(_some_numbers, "The measured values, one for each item.")]
Lower = Annotated[float | None, One(values.number, "The least value that is good. Blank for none.")]
Upper = Annotated[float | None, One(values.number, "The most that is good. Blank for none.")]
Resolution = Annotated[
    float, One(values.amount, "The gauge's step, such as 0.1. Blank if it is too fine to matter.")
]
Mtbf = Annotated[float, One(values.positive, "The mean time between failures to prove.")]

VERDICT_HEADERS = (
    "Verdict",
    "Lower bound",
    "More tests",
    "Tested",
    "Failures",
    "Mean",
    "SD",
    "Normality",
    "Items saved",
    "Next step",
    "Meaning",
    "Warning",
)
_TEN = [[50.1], [49.6], [50.4], [50.0], [49.8], [50.3], [49.9], [50.2], [50.6], [49.5]]


@formula(Example((10, 0.95, 0.95), 2.911, "Montgomery and Runger's table", tolerance=5e-4))
def tolerance_k(
    tested: Annotated[int, One(values.count, "Items measured, at least 2.")],
    reliability: Reliability,
    confidence: Confidence,
    sides: Annotated[int, One(values.count, "1 for one limit (the default), or 2 for both.")] = 1,
) -> float:
    """The exact normal tolerance factor: how many standard deviations the sample's mean must lie
    inside a limit to prove the reliability.

    With 2 sides, mean - K x sd to mean + K x sd holds that share of the lot.
    """
    return normal.tolerance_factor(tested, reliability, confidence, sides)


@formula(Example((5, 0.9, 0.9), 4.80241, "SciPy's noncentral t, at 98.5%", tolerance=1e-5))
def accept_k(
    tested: Annotated[int, One(values.count, "Items measured so far, at least 5.")],
    reliability: Reliability,
    confidence: Confidence,
) -> float:
    """How many standard deviations the mean must lie inside one limit, when you go on measuring
    until the lot passes.

    However long that goes on, a normal lot that just misses the reliability is accepted no more
    often than the confidence allows. Looking at TOLERANCE_K after each value does not hold that
    risk. A quarter of the risk is kept for passes and failures, as Measured sequential needs.
    """
    normal.check_not_tiny(reliability, confidence)
    return open_margins.accept_k(tested, reliability, confidence)


@formula(Example((_TEN, 0.9, 49.2), 0.93609433, "The noncentral t distribution", tolerance=1e-8))
def normal_ph(
    values: Values, confidence: Confidence, lower: Lower = None, upper: Upper = None
) -> float:
    """The lower bound on the share of items within the limits, if the values are normal. Give one
    limit or both.

    Skewed values or a few weak items make it too hopeful, and NORMAL_CHECK seldom notices that in
    a small sample. Fix the number of items beforehand: to go on until the lot passes, use ACCEPT_K.
    """
    return normal.lower_bound(values, confidence, lower, upper)


@formula(Example((_TEN,), 0.98301, "R, shapiro.test", tolerance=1e-5))
def normal_check(values: Values, resolution: Resolution = 0.0) -> float:
    """The Shapiro-Wilk p-value of 3 or more values. Below 0.05, they do not look normal.

    Passing is no proof: ten values seldom show a fault. Of more than 5,000 values, every second,
    third or later one is taken. Give the resolution of a coarse gauge, or its equal readings can
    make a normal lot fail.
    """
    return normal.normality(values, resolution)


@formula(Example((_TEN, 0.9, 0.9, 49.2), "ACCEPT", "NORMAL_PH's example", at=(2, 1)))
def normal_verdict(
    values: Values,
    reliability: Reliability,
    confidence: Confidence,
    lower: Lower = None,
    upper: Upper = None,
    failures: Annotated[
        int, One(values.count, "Further items that failed and gave no value. Default 0.")
    ] = 0,
    method: Annotated[
        str,
        One(
            values.one_of(*BY_VALUES),
            "Measured (the default) if the number of values was fixed beforehand, Measured "
            "sequential to stop or go on at will, or Measured by range for a fixed number with no "
            "bell curve. Choose before you start.",
        ),
    ] = MEASURED,
    resolution: Resolution = 0.0,
) -> Rows:
    """A lot's verdict from its values, as in the register: a table of Verdict, Lower bound, More
    tests, Tested, Failures, Mean, SD, Normality, Items saved, Next step, Meaning and Warning.

    The values count only as passes and failures if they are fewer than 5, are all the same or do
    not look normal, or if an item failed or lies outside the limits. More tests is an estimate.
    Items saved compares with pass/fail tests, once the lot is accepted. A resolution moves each
    limit inward by half a step, since a value that was rounded onto a limit may lie beyond it.
    """
    normal.check_limits(lower, upper)
    if lower is not None and upper is not None and upper - lower <= resolution:
        raise InputError(f"resolution is {resolution:g}, as wide as the limits. Correct one.")
    evidence = Evidence(failures, failures, values)
    lot = Lot(
        "",
        reliability,
        confidence,
        method,
        evidence=evidence,
        lower_limit=lower,
        upper_limit=upper,
        resolution=resolution or None,
    )
    result, sample = judge(lot, Settings()), normal.summary(values)
    verdict, saved = result.judgement.verdict, None
    if verdict == ACCEPT:
        by_counts = binomial.critical_size(reliability, confidence, result.failures)
        saved = max(0, by_counts - result.tested)
    checkable = sample.sd and sample.count >= shapiro.FEWEST
    row = {
        "Verdict": verdict,
        "Lower bound": result.lower_bound,
        "More tests": result.judgement.more_tests,
        "Tested": result.tested,
        "Failures": result.failures,
        "Mean": sample.mean,
        "SD": sample.sd if sample.count > 1 else None,
        "Normality": normal.normality(values, resolution) if checkable else None,
        "Items saved": saved,
        "Next step": result.next_step,
        "Meaning": result.sentence,
        "Warning": " ".join(result.warnings),
    }
    return [list(VERDICT_HEADERS), [row[title] for title in VERDICT_HEADERS]]


@formula(Example(([[3], [1], [2]],), 0.8694238, "R, qqnorm", at=(4, 2), tolerance=1e-7))
def normal_plot(values: Values) -> Rows:
    """The points of a normal probability plot: a table of Value, in rising order, and Score.

    Score is where a normal sample would put that value, in standard deviations from the mean.
    """
    scores = shapiro.normal_scores(len(values))
    return [["Value", "Score"], *map(list, zip(sorted(values), scores))]


@formula(Example(([[1], [1.5], [4]],), 2, "By definition", at=(2, 3)))
def histogram_bins(values: Values) -> Rows:
    """The classes of a histogram, at most 14 and of a round width: a table of From, To and Count.

    A class holds the values from From up to, but without, To.
    """
    return [["From", "To", "Count"], *(list(astuple(one)) for one in histogram.bins(values))]


@formula(Example((0.95, 0.85, 0.05, 0.075), 49, "R, AcceptanceSampling", at=(2, 1)))
def variables_plan(
    good: Good,
    bad: Bad,
    producer_risk: ProducerRisk,
    consumer_risk: ConsumerRisk,
    sigma: Annotated[
        str,
        One(
            values.one_of("unknown", "known"),
            "unknown (the default), or known if long records give the standard deviation.",
        ),
    ] = "unknown",
) -> Rows:
    """The smallest plan for normal values and one limit: a table of Tested, K, Producer risk and
    Consumer risk, with the exact risks.

    Measure that many items, and accept if their mean lies at least K standard deviations inside
    the limit. If the values are skewed towards the limit, the real risk is far higher.
    """
    plan = variables.smallest(good, bad, producer_risk, consumer_risk, sigma == "known")
    return [["Tested", "K", "Producer risk", "Consumer risk"], list(astuple(plan))]


@formula(Example((6000, 2, 0.9, "failure"), 1542.527415, "R, qchisq", tolerance=1e-6))
def mtbf_lower(
    hours: Annotated[float, One(values.positive, "The running hours of all the items, added up.")],
    failures: Annotated[int, One(values.count, "The failures in those hours.")],
    confidence: Confidence,
    stopped: Annotated[
        str,
        One(
            values.one_of("time", "failure", "sequential"),
            "time (the default) if the hours were fixed beforehand, failure if the number of "
            "failures was, or sequential if the test could stop or run on at will.",
        ),
    ] = "time",
) -> float:
    """The lower bound on the mean time between failures, if the failure rate is constant.

    The reliability over a mission is then EXP(-mission hours / this). Short runs of many items say
    nothing about wear at a greater age.
    """
    return timed.lower_bound(hours, failures, confidence, stopped)


@formula(Example((500, 0.8, 2), 2139.51493, "R, qchisq", tolerance=1e-6))
def mtbf_hours(mtbf: Mtbf, confidence: Confidence, failures: AllowedFailures = 0) -> float:
    """The running hours, added up over all the items, that prove a mean time between failures if
    the failure rate is constant.

    Fix the failures to allow before you start: to run on after a failure, use ACCEPT_HOURS.
    """
    return timed.hours_needed(mtbf, confidence, failures)


@formula(Example((1000, 0.9), 2590.3, "Closed form: -1000 ln(0.075)", tolerance=0.2))
def accept_hours(
    mtbf: Mtbf,
    confidence: Confidence,
    failures: Annotated[int, One(values.count, "Failures so far. Default 0.")] = 0,
) -> float:
    """The running hours, added up over all the items, at which to accept when you run on after
    failures.

    However long that goes on, a lot that just misses the mean time between failures is accepted no
    more often than the confidence allows, if the failure rate is constant.
    """
    return timed.accept_hours(mtbf, confidence, failures)
