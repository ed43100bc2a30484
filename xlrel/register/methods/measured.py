"""The Measured method: normal values prove more than as many passes would."""

from xlrel._copying import replace
from xlrel._schema import methods
from xlrel.phrases import counted, percent
from xlrel.register.methods import fixed
from xlrel.register.methods.ruling import Ruling, next_step, shown
from xlrel.register.model import MEASURED, Lot, Settings
from xlrel.stats import normal
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE, Judgement

_NORMAL = methods.named(MEASURED).assumption
_TOP_UP_WARNING = (
    "Measuring on until a lot passes raises the real risk, by about half at the second look. "
    "Fix the number of values first, or choose Measured sequential before you start."
)
TOO_NEAR = "the values lie too near a limit"
_FURTHEST_TAIL = 0.999999  # no sample shows that a lot is normal beyond this share


def _rule(lot: Lot, settings: Settings) -> Ruling:
    return measured(lot)


def measured(lot: Lot) -> Ruling:
    """`lot` has its values counted as items already."""
    values, limits = lot.evidence.values, lot._limits
    as_counts = fixed.classical(lot)
    still_open = as_counts.judgement.verdict == TEST_MORE
    if still_open and lacks_only_values(lot):
        return _too_few(lot, as_counts)
    if why := why_as_counts(lot):
        return replace(as_counts, sentence=f"As pass/fail, since {why}. {as_counts.sentence}")
    lower = normal.lower_bound(values, lot.confidence, *limits)
    upper = normal.upper_bound(values, lot.confidence, *limits)
    if lower >= lot.required:
        return _by_values(lot, Judgement(lower, max(lower, upper), ACCEPT, 0))
    if upper < lot.required:
        return _by_values(lot, Judgement(lower, upper, REJECT, None))
    if as_counts.judgement.verdict == ACCEPT:
        return replace(as_counts, sentence=f"As pass/fail, since {TOO_NEAR}. {as_counts.sentence}")
    return _by_values(lot, Judgement(lower, upper, TEST_MORE, _estimate(lot, as_counts)))


def _averaged(lot: Lot) -> bool:
    """An average would hide the spread of its items."""
    return any(row.tested > 1 and row.value is not None for row in lot.log)


def why_as_counts(lot: Lot) -> str:
    """Why the values count only as passes and failures, as a clause; "" when they count in full."""
    if _averaged(lot):
        return "one value stands for several items"
    failures = sum(row.failures for row in lot.log)  # also those logged with hours alone
    return normal.why_pass_fail(lot.evidence.values, *lot._limits, failures, lot.resolution or 0)


def lacks_only_values(lot: Lot) -> bool:
    few = len(lot.evidence.values) < normal.FEWEST_VALUES
    return few and not _averaged(lot) and not any(row.failures for row in lot.log)


def _estimate(lot: Lot, as_counts: Ruling) -> int | None:
    """Further values if the margin stays as it is, and never more than passes would need."""
    values, passes = lot.evidence.values, as_counts.judgement.more_tests
    size = normal.size_to_prove(values, lot.required, lot.confidence, *lot._limits)
    if len(values) < 2:
        size = normal.FEWEST_VALUES
    options = [passes, size and size - len(values)]
    return min(filter(None, options), default=None)


def _too_few(lot: Lot, as_counts: Ruling) -> Ruling:
    more = _estimate(lot, as_counts)
    judgement = replace(as_counts.judgement, more_tests=more)
    words = f"There are fewer than {normal.FEWEST_VALUES} values, so they count only as passes."
    if len(lot.evidence.values) < 2 and more:
        words += f" As an estimate, at least {counted(more, 'more value')} will be needed."
        step = f"Measure at least {more:,} more."
    else:
        words, step = f"{words} {outlook(lot, more)}", estimated_step(judgement)
    return Ruling(judgement, as_counts.bound, words, step, _NORMAL)


def outlook(lot: Lot, more: int | None) -> str:
    if more is None:
        return f"At this margin, further tests cannot show {percent(lot.required)}."
    return f"As an estimate from this margin, {more:,} more would show {percent(lot.required)}."


def estimated_step(judgement: Judgement) -> str:
    more = judgement.more_tests
    return f"Measure about {more:,} more." if more else next_step(judgement)


def _by_values(lot: Lot, judgement: Judgement) -> Ruling:
    trusted = min(judgement.lower_bound, max(_FURTHEST_TAIL, lot.required))
    words = shown(
        replace(judgement, lower_bound=trusted), lot.required, lot.confidence, "are within limits"
    )
    words += ", if the values are normal"
    if judgement.verdict == TEST_MORE:
        words += f". {outlook(lot, judgement.more_tests)}"
    else:
        words += " and their number was fixed beforehand."
    went_on = judgement.verdict == ACCEPT and _added_to(lot)
    warnings = [_TOP_UP_WARNING] if went_on or judgement.more_tests else []
    classical = fixed.classical(lot).judgement
    step = estimated_step(judgement)
    return Ruling(judgement, judgement.lower_bound, words, step, _NORMAL, warnings, classical)


def _added_to(lot: Lot) -> bool:
    """Whether there were values enough for a verdict before the last day of measuring."""
    days = [row.day for row in lot.log if row.day and row.value is not None]
    return bool(days) and len(days) - days.count(max(days)) >= normal.FEWEST_VALUES
