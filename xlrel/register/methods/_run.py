"""The Run method: the items that good lots have shipped lower the tests for the next lot."""

from dataclasses import replace
from functools import lru_cache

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
_size_to_accept = lru_cache(maxsize=8192)(_runs.size_to_accept)


def rule(lot: Lot, settings: Settings) -> Ruling:
    if failures_of(lot):
        alone = sequential.open_ended(lot)
        words = f"A failure ends the run, so this lot is judged alone. {alone.sentence}"
        return replace(alone, sentence=words)
    assert lot.size is not None
    tested, _, required, confidence = lot.question
    floor = settings.pooling_floor or _runs.FLOOR
    least, destroys = floor_share(required, floor), lot._destroys(settings)
    gone = lot.destroyed_otherwise + tested * destroys
    terms = (required, confidence, lot.shipped, floor, gone, destroys)
    needed = _size_to_accept(lot.size, tested, *terms)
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
    if needed is None:
        words += f" The lot is too small to show {percent(required)}."
    else:
        words += f" It asks for {counted(needed, 'test')} of this lot, with no failure."
    return Ruling(judgement, None, words, next_step(judgement), assumption)
