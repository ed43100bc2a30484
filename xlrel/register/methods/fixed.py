"""The methods for a number of tests that was fixed beforehand: Classical and Finite lot."""

from collections.abc import Sequence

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
    tested, failures, required, confidence = lot.question
    words, step = sentence(judgement, tested, required, confidence), next_step(judgement)
    warnings = []
    if failures and judgement.verdict != REJECT:
        open_ended, more = verdicts.sequential(*lot.question), judgement.more_tests
        words = f"{shown(judgement, required, confidence)}, {_if_fixed(tested)}."
        if more is None:
            words += f" No number of further tests can show the required {percent(required)}."
        elif more:
            words += f" {more:,} more without a failure would show {percent(required)}"
            words += f" {_if_fixed(tested + more)}"
            if open_ended.more_tests:
                words += f"; otherwise it takes {open_ended.more_tests:,} more (ACCEPT_AT)"
                step = f"Test {more:,} more if so planned, else {open_ended.more_tests:,}."
            words += "."
        went_on = lot.topped_up or may_be_topped_up([row for row in lot.log if row.tested])
        if more or (judgement.verdict == ACCEPT and went_on and open_ended.verdict != ACCEPT):
            warnings.append(TOP_UP_WARNING)
    return Ruling(judgement, judgement.lower_bound, words, step, assumption, warnings)


def _if_fixed(tested: int) -> str:
    return f"if {counted(tested, 'test')} {'was' if tested == 1 else 'were'} fixed beforehand"
