"""May these lots be pooled?"""

from dataclasses import astuple
from typing import Annotated

from xlrel.cells import ranges, values
from xlrel.cells.results import lots_to_compare
from xlrel.cells.tables import Grid
from xlrel.cells.values import Rows
from xlrel.errors import InputError
from xlrel.formulas.arguments import FailuresEach, TestedEach, amounts, whole_range
from xlrel.formulas.registry import Example, One, Range, Topic
from xlrel.stats import counts, grouping, homogeneity, measured, power, summaries
from xlrel.stats.numeric import complement

formula = Topic("Pooling lots")

Data = Annotated[
    Grid,
    Range(
        whole_range,
        "The lots' results with their headers: Lot, Tested, Failures; or Lot, Result; or Lot, "
        "Value; or Lot, Hours, Failures; or one column of measurements for each lot.",
    ),
]
Alpha = Annotated[
    float, One(values.probability, "The risk of wrongly finding a difference. Default 0.05.")
]
Kind = Annotated[
    str | None,
    One(
        values.one_of("passfail", "measured", "lifetime"),
        "Only for data with no headers: passfail (tested, failures), measured, or lifetime "
        "(hours, failures).",
    ),
]
Required = Annotated[
    float | None,
    One(
        values.probability,
        "The required reliability. Above 90%, smaller differences matter, so evidence is weaker.",
    ),
]
First = Annotated[list[float], Range(ranges.numbers, "The first lot's measurements.")]
Second = Annotated[list[float], Range(ranges.numbers, "The second lot's measurements.")]

_COUNTS = [["Lot", "Tested", "Failures"], ["A", 9, 2], ["B", 10, 8]]
_SAMPLES = ([[10.2, 9.8, 10.1, 10.4, 9.9, 10.0, 10.3]], [[11.9, 8.1, 12.6, 9.0, 13.3]])


def _lots(data: Grid, kind: str | None) -> dict[str, homogeneity.Evidence]:
    lots = lots_to_compare(data, kind)
    if not any(lot.kinds for lot in lots.values()):
        raise InputError("data has no results under its header. Add the lots' results.")
    homogeneity.check_lot_count(len(lots))
    return lots


def _step(reliability: float | None) -> float:
    return min(power.RATE_STEP, complement(reliability or 0))


@formula(Example((_COUNTS,), homogeneity.SEPARATE, "R, fisher.test"))
def regroup_check(
    data: Data, alpha: Alpha = 0.05, kind: Kind = None, reliability: Required = None
) -> str:
    """May these lots be judged as one? Gives POOL, POOL (weak evidence) or DO NOT POOL.

    Small samples almost never show a difference, so passing is no proof. The evidence is weak when
    the test would more often than not miss one lot failing 10 more items in 100 (or, if that is
    less, 1 - reliability more), failing three times as fast, or measuring one standard deviation
    off.
    """
    lots = list(_lots(data, kind).values())
    return homogeneity.verdict(homogeneity.compare(lots, alpha, step=_step(reliability)))


@formula(Example((_COUNTS,), 0.0230141375652211, "R, fisher.test", at=(2, 4)))
def regroup_tests(
    data: Data, alpha: Alpha = 0.05, kind: Kind = None, reliability: Required = None
) -> Rows:
    """The working behind REGROUP_CHECK: a table of Hypothesis, Test, Statistic, p-value, Result
    and Note.

    Measurements are tested for equal variances, equal means and the same distribution.
    """
    lots = list(_lots(data, kind).values())
    findings = homogeneity.compare(lots, alpha, precise=True, step=_step(reliability))
    return [
        ["Hypothesis", "Test", "Statistic", "p-value", "Result", "Note"],
        *(
            [found.hypothesis, found.test, found.statistic, found.p_value, found.result, found.note]
            for found in findings
        ),
    ]


@formula(Example((_COUNTS,), 2, "R, fisher.test", at=(3, 2)))
def regroup_lots(data: Data, alpha: Alpha = 0.05, kind: Kind = None) -> Rows:
    """Sorts lots into few, large groups that each pass REGROUP_CHECK: a table of Lot and Group.

    Groups chosen after seeing the results flatter the best group. Use them to investigate, and
    pool for acceptance only lots that were named beforehand.
    """
    groups = grouping.groups(_lots(data, kind), alpha)
    rows = ([name, number] for number, group in enumerate(groups, 1) for name in group)
    return [["Lot", "Group"], *sorted(rows)]


@formula(Example((_COUNTS,), 0.2, "Closed form: 2/10", at=(3, 3)))
def regroup_summary(data: Data, kind: Kind = None) -> Rows:
    """Each lot at a glance: a table of Lot, Results, Estimate, Low, High and Measure.

    The estimate is the mean measurement, or else the share that passed, or else the failures in
    1000 hours. Low and High are its 95% interval.
    """
    rows = summaries.summarise(_lots(data, kind))
    return [
        ["Lot", "Results", "Estimate", "Low", "High", "Measure"],
        *(list(astuple(row)) for row in rows),
    ]


@formula(Example(_SAMPLES, 1.78730717190875e-05, "R, var.test"))
def fisher_f_test(first: First, second: Second) -> float:
    """The two-sided p-value that two lots' measurements have equal variances."""
    return measured.equal_variances(measured.two_samples(first, second)).p_value


@formula(Example(_SAMPLES, 0.327903490654192, "R, t.test"))
def student_test(first: First, second: Second) -> float:
    """The two-sided p-value that two lots' measurements have equal means, if variances agree."""
    return measured._t_test(first, second, same_variance=True)


@formula(Example(_SAMPLES, 0.440320825832263, "R, t.test"))
def welch_test(first: First, second: Second) -> float:
    """The two-sided p-value that two lots' measurements have equal means, whatever the spreads."""
    return measured._t_test(first, second, same_variance=False)


def _same_rate(name: str, exposure: list[float], failures: list[int], timed: bool) -> float:
    if any(failed and not exposed for exposed, failed in zip(exposure, failures)):
        raise InputError(f"{name} is 0 for a lot that has failures. Correct one of the two.")
    lots = counts.Counts.of(exposure, failures, timed)
    if len(lots.exposure) < 2:
        raise InputError(f"{name} holds fewer than 2 tested lots. Add another lot.")
    homogeneity.check_lot_count(len(lots.exposure))
    return counts.p_value(lots).value


@formula(Example(([[12, 15, 9, 20]], [[0, 1, 3, 0]]), 0.0078657191864737, "R, fisher.test"))
def fisher_exact(tested: TestedEach, failures: FailuresEach) -> float:
    """The exact p-value that two or more lots share one failure rate.

    Where listing the outcomes would take over a second, a Fourier approximation is used, which is
    accurate to 0.002.
    """
    trials, failed = ranges.aligned(tested=tested, failures=failures)
    return _same_rate("tested", trials, failed, timed=False)


@formula(Example(([[1200, 800]], [[2, 7]]), 0.035112448, "R, poisson.test"))
def lifetime_test(
    hours: Annotated[list[float | None], Range(amounts, "A range of each lot's total test hours.")],
    failures: FailuresEach,
) -> float:
    """The exact p-value that lots fail at one constant rate per hour.

    Very large counts get the same approximation as FISHER_EXACT.
    """
    exposure, failed = ranges.aligned(hours=hours, failures=failures)
    return _same_rate("hours", exposure, failed, timed=True)
