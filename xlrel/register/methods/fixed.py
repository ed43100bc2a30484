"""The methods for a number of tests that was fixed beforehand: Classical and Finite lot."""

from collections.abc import Sequence
from functools import lru_cache

from xlrel._schema import methods
from xlrel.phrases import counted, percent
from xlrel.register.methods.ruling import Ruling, next_step, sentence, shown
from xlrel.register.model import FINITE, LogRow, Lot, Settings
from xlrel.stats import verdicts
from xlrel.stats.verdicts import ACCEPT, REJECT, Judgement

TOP_UP_WARNING = (
    "Topping up after failures raises the real risk: use a sequential plan (Method Sequential)."
)


def _classical_rule(lot: Lot, settings: Settings) -> Ruling:
    return classical(lot)


def _finite_rule(lot: Lot, settings: Settings) -> Ruling:
    assert lot.size is not None
    return finite(lot, lot.size, lot._destroys(settings))


def classical(lot: Lot) -> Ruling:
    return _ruling(lot, verdicts.classical(*lot.question), methods.FIXED)


def finite(lot: Lot, size: int, destructive: bool) -> Ruling:
    """Destructive tests were drawn from the items not yet used, and speak for the rest of them."""
    drawn_from = (size - lot.used - lot.destroyed_otherwise if destructive else 0) or size
    on_rest = destructive and drawn_from > lot.evidence.tested
    judgement = verdicts.finite_lot(drawn_from, *lot.question, on_rest)
    return _ruling(lot, judgement, methods.named(FINITE).assumption)


def may_be_topped_up(log: Sequence[LogRow]) -> bool:
    """Whether a test may have followed a failure. Only dates can rule that out, not row order."""
    failing = [row for row in log if row.failures]
    if len(failing) != 1:
        return bool(failing)
    last = failing[0].day
    return any(not (row.day and last and row.day < last) for row in log if row is not failing[0])


def _ruling(lot: Lot, judgement: Judgement, assumption: str) -> Ruling:
    warnings = []
    if lot.evidence.failures and judgement.verdict != REJECT:
        open_ended = verdicts.sequential(*lot.question).verdict
        is_early = judgement.verdict == ACCEPT and open_ended != ACCEPT
        if judgement.more_tests or (is_early and _went_on(lot)):
            warnings.append(TOP_UP_WARNING)
    words, step = _words(judgement, *lot.question)
    return Ruling(judgement, judgement.lower_bound, words, step, assumption, warnings)


def _went_on(lot: Lot) -> bool:
    return lot.topped_up or may_be_topped_up([row for row in lot.log if row.tested])


@lru_cache(maxsize=4096)
def _words(
    judgement: Judgement, tested: int, failures: int, required: float, confidence: float
) -> tuple[str, str]:
    """The sentence and the next step."""
    step, more = next_step(judgement), judgement.more_tests
    if not failures or judgement.verdict == REJECT:
        return sentence(judgement, tested, required, confidence), step
    words = f"{shown(judgement, required, confidence)}, {_if_fixed(tested)}."
    if more is None:
        words += f" No number of further tests can show the required {percent(required)}."
    elif more:
        words += f" {more:,} more without a failure would show {percent(required)}"
        words += f" {_if_fixed(tested + more)}"
        if open_ended := verdicts.sequential(tested, failures, required, confidence).more_tests:
            words += f"; otherwise it takes {open_ended:,} more (ACCEPT_AT)"
            step = f"Test {more:,} more if so planned, else {open_ended:,}."
        words += "."
    return words, step


def _if_fixed(tested: int) -> str:
    return f"if {counted(tested, 'test')} {'was' if tested == 1 else 'were'} fixed beforehand"
