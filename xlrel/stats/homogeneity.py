"""May these lots be pooled? Every kind of data they have is tested; any rejection says no."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats import measured, power
from xlrel.stats.counts import Counts, p_value, quick_p_value
from xlrel.stats.numeric import Array

POOL, WEAK, SEPARATE = "POOL", "POOL (weak evidence)", "DO NOT POOL"
AGREE, DIFFER, UNTESTED = "No difference found", "Lots differ", "Not tested"
_REMEMBERED_VALUES = 2_000


@dataclass
class Evidence:
    """Everything that tests have recorded about one lot."""

    tested: int = 0
    failures: int = 0
    values: list[float] = field(default_factory=list)
    hours: float = 0.0
    timed_failures: int = 0

    @property
    def kinds(self) -> frozenset[str]:
        found = {"passfail": self.tested, "measured": self.values, "lifetime": self.hours}
        return frozenset(kind for kind, data in found.items() if data)


@dataclass(frozen=True)
class Finding:
    """One line of the working."""

    hypothesis: str
    test: str
    statistic: float | None
    p_value: float | None
    result: str
    note: str = ""
    weak: bool = False


def verdict(findings: Sequence[Finding]) -> str:
    """Any rejection separates the lots. Otherwise any weak finding makes the evidence weak."""
    if any(finding.result == DIFFER for finding in findings):
        return SEPARATE
    return WEAK if any(finding.weak for finding in findings) else POOL


def compare(
    lots: Sequence[Evidence], alpha: float, precise: bool = False, step: float = power.RATE_STEP
) -> list[Finding]:
    """The tests on every kind of data that at least two of the lots have.

    Unless `precise`, a costly p-value that is far from alpha is only estimated. Pass/fail evidence
    is weak when a rise of `step` in one lot's failure rate would mostly be missed.
    """
    findings = list(_findings(lots, alpha, precise, step))
    if not findings:
        raise InputError("data holds comparable results of fewer than 2 lots. Add another lot.")
    return findings


def agree(lots: Sequence[Evidence], alpha: float, clearly: bool = False) -> bool:
    """Whether no test rejects; quicker than `compare` because it skips power and notes.

    With `clearly`, a p-value so near alpha that it would be costly to settle counts as a rejection.
    """
    check_lot_count(len(lots))
    for timed in (False, True):
        counts = _counts(lots, timed)
        found = quick_p_value(counts, alpha) if clearly else p_value(counts, alpha)
        if found is None or _rejects(found.value, alpha):
            return False
    values = [lot.values for lot in lots if lot.values]
    findings = _measurements(values, alpha, explain=False) if len(values) > 1 else ()
    return all(finding.result != DIFFER for finding in findings)


def check_lot_count(count: int) -> None:
    if count > limits.COMPARED_LOTS:
        raise InputError(
            f"{count:,} lots are more than the {limits.COMPARED_LOTS:,} that can be compared at "
            "once. Compare fewer lots."
        )


def _counts(lots: Sequence[Evidence], timed: bool) -> Counts:
    if timed:
        return Counts.of([lot.hours for lot in lots], [lot.timed_failures for lot in lots], True)
    return Counts.of([lot.tested for lot in lots], [lot.failures for lot in lots], False)


def _rejects(p_value: float, alpha: float) -> bool:
    return p_value <= alpha * (1 + 1e-9)


def _findings(
    lots: Sequence[Evidence], alpha: float, precise: bool, step: float
) -> Iterator[Finding]:
    check_lot_count(len(lots))
    kinds = [lot.kinds for lot in lots]
    for kind in ("passfail", "lifetime", "measured"):
        having = [lot for lot, own in zip(lots, kinds) if kind in own]
        if len(having) < 2:
            continue
        if kind == "measured":
            values = tuple(tuple(lot.values) for lot in having)
            small = sum(map(len, values)) <= _REMEMBERED_VALUES
            yield from (_remembered if small else _measurements)(values, alpha, True)
        else:
            yield _rates(having, kind == "lifetime", alpha, precise, step)
        if len(having) < len(lots):
            data = {"passfail": "pass/fail results", "lifetime": "hours"}.get(kind, "measurements")
            note = f"Weak evidence: {len(lots) - len(having)} of the lots have no {data}."
            yield Finding("Every lot compared", "None", None, None, UNTESTED, note, weak=True)


def _with_power(finding: Finding, chance: float, difference: str) -> Finding:
    weak = chance < 0.5
    often = min(95, 5 * int(chance * 20)) if weak else min(95, 5 * round(chance * 20))
    often_text = f"about {often}%" if 0 < often < 95 else "under 5%" if weak else "over 90%"
    note = f"If the smallest lot {difference}, this test would notice {often_text} of the time."
    if weak:
        note = f"Weak evidence. {note} Passing is no proof that the lots are alike."
    return replace(finding, note=f"{note} {finding.note}".strip(), weak=weak)


def _more_failures(step: float) -> str:
    """A rise in the failure rate, among as many items as make it at least one item."""
    among = 100
    while 0 < step * among < 1 - 1e-6:
        among *= 10
    more = f"{step * among:.3g}"
    return f"failed {more} more item{'' if more == '1' else 's'} in {among:,}"


def _rates(
    lots: Sequence[Evidence], timed: bool, alpha: float, precise: bool, step: float
) -> Finding:
    if timed:
        names, difference = ("Same failures per hour", "Exact Poisson"), "failed 3 times as fast"
    else:
        names, difference = ("Same failure rate", "Fisher's exact"), _more_failures(step)
    counts = _counts(lots, timed)
    found = p_value(counts, None if precise else alpha)
    note = f"The p-value is an approximation, within {found.error}." if found.error else ""
    if _rejects(found.value, alpha):
        note = f"Failures are shared out too unevenly to be chance. {note}".strip()
        return Finding(*names, None, found.value, DIFFER, note)
    finding = Finding(*names, None, found.value, AGREE, note)
    return _with_power(finding, power.of_counts(counts, alpha, step), difference)


def _tested(hypothesis: str, outcome: measured.Outcome, alpha: float, what: str) -> Finding:
    differ = _rejects(outcome.p_value, alpha)
    note = f"The lots' {what} differ {'by more' if differ else 'no more'} than chance explains."
    if not outcome.exact:
        note += " The p-value is approximate."
    result = DIFFER if differ else AGREE
    return Finding(hypothesis, outcome.test, outcome.statistic, outcome.p_value, result, note)


@lru_cache(maxsize=512)  # a register is judged again at every edit, and most groups are unchanged
def _remembered(
    values: tuple[tuple[float, ...], ...], alpha: float, explain: bool
) -> tuple[Finding, ...]:
    return tuple(_measurements(values, alpha, explain))


def _measurements(
    values: Sequence[Sequence[float]], alpha: float, explain: bool
) -> Iterator[Finding]:
    samples = measured.rescaled(values)
    repeated = [sample for sample in samples if len(sample) > 1]
    varying = measured.with_spread(samples)
    if not varying:
        yield _constants(samples, bool(repeated))
        return
    if len(varying) < len(repeated):
        note = "Some lots show no spread at all while others do. Measure with more decimals."
        variances = Finding("Equal variances", "Constant samples", None, None, DIFFER, note)
    elif len(varying) < 2:
        note = "Only one lot has more than one measurement."
        variances = Finding("Equal variances", "None", None, None, UNTESTED, note, weak=True)
    else:
        variances = _tested("Equal variances", measured.equal_variances(varying), alpha, "spreads")
    if explain and not measured.looks_normal(samples, alpha):
        doubt = " Normality is doubtful, so the tests of variances and means are only rough."
        variances = replace(variances, note=variances.note + doubt)
    yield variances

    same_variance = variances.result != DIFFER
    usable = samples if same_variance else varying
    if len(usable) > 1:
        outcome = measured.equal_means(usable, same_variance)
        means = _tested("Equal means", outcome, alpha, "averages")
        if explain and means.result == AGREE:
            chance = power.of_means([len(sample) for sample in usable], alpha)
            means = _with_power(replace(means, note=""), chance, "were off by one sd")
        yield means
    else:
        yield Finding("Equal means", "None", None, None, UNTESTED, "Too few lots have a spread.")
    yield _tested("Same distribution", measured.same_distribution(samples), alpha, "values")


def _constants(samples: Sequence[Array], repeated: bool) -> Finding:
    names = ("Equal constants", "Direct comparison")
    if measured.is_constant(np.concatenate(samples)):
        note = "Weak evidence: every value is the same, so the gauge may be too coarse to tell."
        return Finding(*names, None, None, AGREE, note, weak=True)
    if repeated:
        return Finding(*names, None, None, DIFFER, "Each lot is constant, at different values.")
    note = "Weak evidence: with one measurement of each lot, nothing can be compared."
    return Finding(*names, None, None, UNTESTED, note, weak=True)
