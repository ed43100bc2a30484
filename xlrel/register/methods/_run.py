"""The Run method: the items that good lots have shipped lower the tests for the next lot."""

from dataclasses import replace

from xlrel._schema import methods
from xlrel.phrases import counted, percent
from xlrel.register._release.spread import floor_share
from xlrel.register._release.terms import ACCEPT_IN_RUN
from xlrel.register.methods import sequential
from xlrel.register.methods.ruling import Ruling, next_step
from xlrel.register.methods.timed import failures_of
from xlrel.register.model import Lot, Settings
from xlrel.stats import _runs, binomial
from xlrel.stats.verdicts import TEST_MORE, Judgement

RUN = "Run"


def rule(lot: Lot, settings: Settings) -> Ruling:
    if failures_of(lot):
        alone = sequential.open_ended(lot)
        words = f"A failure ends the run, so this lot is judged alone. {alone.sentence}"
        return replace(alone, sentence=words)
    tested, _, required, confidence = lot.question
    floor = settings.pooling_floor or _runs.FLOOR
    least, needed = floor_share(required, floor), _needed(lot, floor, lot._destroys(settings))
    upper, assumption = binomial.upper_bound(tested, 0, confidence), methods.named(RUN).assumption
    earlier = f"{counted(lot.shipped, 'earlier item')}" if lot.shipped else ""
    if needed == tested:
        words = (
            f"With {percent(confidence)} confidence, at least {percent(required)} of the items "
            f"that this run ships work, taken together{f' with its {earlier}' * bool(earlier)}."
        )
        if earlier:
            words += f" Of this lot alone, only {percent(least)} is proven."
        judgement = Judgement(least if earlier else required, upper, ACCEPT_IN_RUN, 0)
        return Ruling(judgement, judgement.lower_bound, words, "No more tests.", assumption)
    judgement = Judgement(0.0, upper, TEST_MORE, needed and needed - tested)
    words = f"The run has {earlier}." if earlier else "This lot starts a run."
    if not lot.product:
        words = "A lot with no Product stands alone."
    if needed is None:
        words += f" The lot is too small to show {percent(required)}."
    else:
        words += f" It asks for {counted(needed, 'test')} of this lot, with no failure."
    return Ruling(judgement, None, words, next_step(judgement), assumption)


def _needed(lot: Lot, floor: float, destroys: bool) -> int | None:
    """The tests that meet RUN_N for the lot's Size, and also for the items that really ship.

    Where other tests take 3 items of 40, the first alone would let the risk rise to 22%.
    """
    assert lot.size is not None
    size, others, needed = lot.size, lot.destroyed_otherwise, lot.evidence.tested
    terms = (lot.required, lot.confidence, lot.shipped, floor)
    while True:
        by_size = _runs.size_to_accept(size, needed, *terms)
        if destroys:
            real = by_size and _runs.size_to_accept(size - others, by_size, *terms)
        else:  # then the whole lot may be tested
            real = _runs.size_to_accept(size, by_size or size, *terms, others, False)
        if real in (None, needed):
            return real
        needed = real
