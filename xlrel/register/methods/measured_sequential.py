"""The Measured sequential method: as Measured, but measuring may stop or go on at will."""

from xlrel._copying import replace
from xlrel._schema import methods
from xlrel.phrases import counted
from xlrel.register.methods import measured, sequential
from xlrel.register.methods.ruling import Ruling, shown
from xlrel.register.model import MEASURED_SEQUENTIAL, Lot, Settings
from xlrel.stats import normal, open_margins, verdicts
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE, Judgement

_NORMAL = methods.named(MEASURED_SEQUENTIAL).assumption
_LESS_RISK = (
    "This method keeps only a quarter of the risk for passes and failures, so it needs more of "
    "them than Sequential does."
)


def _rule(lot: Lot, settings: Settings) -> Ruling:
    return measured_sequential(lot)


def measured_sequential(lot: Lot) -> Ruling:
    """`lot` has its values counted as items already. It proves the requirement or nothing."""
    values, limits = lot.evidence.values, lot._limits
    counts, why = _by_counts(lot), measured.why_as_counts(lot)
    if not why:
        margins = normal.margins(values, *limits)
        upper = normal.upper_bound(values, lot.confidence, *limits)
        if open_margins.accepts(len(values), margins, lot.required, lot.confidence):
            return _decided(lot, Judgement(lot.required, max(lot.required, upper), ACCEPT, 0))
        if upper < lot.required:
            return _decided(lot, Judgement(0.0, upper, REJECT, None))
    if counts.verdict == TEST_MORE and (not why or measured.lacks_only_values(lot)):
        return _undecided(lot, counts)
    ruling = sequential.ruling_of(lot, counts, sequential.AT_WILL)
    if counts.verdict == TEST_MORE:
        ruling.warnings.append(_LESS_RISK)
    why = why or measured.TOO_NEAR
    return replace(ruling, sentence=f"As pass/fail, since {why}. {ruling.sentence}")


def _by_counts(lot: Lot) -> Judgement:
    alone = verdicts.classical(*lot.question)
    if alone.verdict == REJECT:
        return replace(alone, lower_bound=0.0)
    tested, failures, required, confidence = lot.question
    stricter = open_margins.confidence_for_counts(confidence)
    found = verdicts.sequential(tested, failures, required, stricter)
    lower = required if found.verdict == ACCEPT else 0.0
    return replace(found, lower_bound=lower, upper_bound=alone.upper_bound)


def _decided(lot: Lot, judgement: Judgement) -> Ruling:
    words = shown(judgement, lot.required, lot.confidence, "are within limits")
    bound, step = judgement.lower_bound or None, measured.estimated_step(judgement)
    return Ruling(judgement, bound, f"{words}, if the values are normal.", step, _NORMAL)


def _undecided(lot: Lot, counts: Judgement) -> Ruling:
    values, more = lot.evidence.values, counts.more_tests
    count = len(values)
    if count < 2:
        more = min(filter(None, (more, normal.FEWEST_VALUES - count)))
        words = f"A verdict from values needs at least {normal.FEWEST_VALUES} of them."
        step = f"Measure at least {more:,} more."
        return Ruling(replace(counts, more_tests=more), None, words, step, _NORMAL)
    size = None
    if normal.summary(values).sd:
        margins = normal.margins(values, *lot._limits)
        most = min(normal.LONGEST_FORECAST, count + (more or normal.LONGEST_FORECAST))
        size = open_margins.size_to_accept(margins, lot.required, lot.confidence, count + 1, most)
    judgement = replace(counts, more_tests=size - count if size else more)
    words = f"Not yet proven by {counted(count, 'value')}. "
    words += measured.outlook(lot, judgement.more_tests)
    return Ruling(judgement, None, words, measured.estimated_step(judgement), _NORMAL)
