"""The method Measured by range: a wide margin proves a lot, with no bell curve assumed."""

from dataclasses import replace

from xlrel._schema import methods
from xlrel.register.methods import fixed, measured
from xlrel.register.methods.ruling import Ruling, next_step, shown
from xlrel.register.methods.timed import failures_of
from xlrel.register.model import Lot, Settings
from xlrel.stats import _range, normal
from xlrel.stats.verdicts import ACCEPT, TEST_MORE, Judgement

_SHORT = "Adding items after the number that you fixed has fallen short raises the real risk."
_ADDED = (
    "Values were added on a later day. Measuring on until a lot passes raises the real risk, so "
    "fix their number first."
)


def rule(lot: Lot, settings: Settings) -> Ruling:
    """`lot` has its values counted as items already."""
    as_counts, values = fixed.classical(lot), lot.evidence.values
    assumption = methods.named(lot.method).assumption
    if as_counts.judgement.verdict == TEST_MORE and measured.lacks_only_values(lot):
        more = normal.FEWEST_VALUES - len(values)
        words = f"A verdict from values needs at least {normal.FEWEST_VALUES} of them."
        step = f"Measure the number that you fixed beforehand: at least {more:,} more."
        return Ruling(replace(as_counts.judgement, more_tests=more), None, words, step, assumption)
    if why := _why_as_counts(lot):
        return replace(as_counts, sentence=f"As pass/fail, since {why}. {as_counts.sentence}")
    # Rounding shrinks the range as well, so the bound takes the step itself and the stated limits.
    limits = (lot.lower_limit, lot.upper_limit, lot.resolution or 0)
    lower = _range.lower_bound(values, lot.confidence, *limits)
    if lower < lot.required:
        words = f"As pass/fail, since {measured.TOO_NEAR}."
        warnings = as_counts.warnings + [_SHORT] * (as_counts.judgement.verdict == TEST_MORE)
        return replace(as_counts, sentence=f"{words} {as_counts.sentence}", warnings=warnings)
    judgement = Judgement(lower, max(lower, as_counts.judgement.upper_bound), ACCEPT, 0)
    words = shown(judgement, lot.required, lot.confidence, "are within limits")
    words += ", if there are no duds and the number of values was fixed beforehand."
    warnings = [_ADDED] if measured._added_to(lot) else []
    step, classical = next_step(judgement), as_counts.judgement
    return Ruling(judgement, lower, words, step, assumption, warnings, classical)


def _why_as_counts(lot: Lot) -> str:
    values = lot.evidence.values
    if measured._averaged(lot):
        return "one value stands for several items"
    if failures_of(lot):
        return "an item failed"
    if len(values) < normal.FEWEST_VALUES:
        return f"there are fewer than {normal.FEWEST_VALUES} values"
    return "" if lot.resolution or normal.summary(values).sd else "the values are all the same"
