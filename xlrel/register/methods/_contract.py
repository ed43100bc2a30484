"""A customer's contract: a fixed plan, an AQL plan, or a Ppk."""

from dataclasses import replace

from xlrel._schema import methods
from xlrel.phrases import counted, percent, percent_down
from xlrel.register._release.terms import ACCEPTANCES, Band, Contract
from xlrel.register.methods.ruling import Ruling, next_step
from xlrel.register.methods.sequential import in_test_order
from xlrel.register.methods.timed import failures_of
from xlrel.register.model import Lot, Settings
from xlrel.stats import _capability, binomial, normal
from xlrel.stats.plans import aql
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE, Judgement


def band_for(contract: Contract, size: int | None, inspection: str = aql.NORMAL) -> Band | None:
    """The sample that it asks of such a lot. None if it has none for that size."""
    if contract.ppk is not None:
        return Band(None, contract.values, 0)
    if contract.aql is None:
        fitting = (b for b in contract.bands if b.size is None or (size and size <= b.size))
        return next(fitting, None)
    if not size or size < 2:
        return None
    plan = aql.plan(size, contract.aql, contract.level, inspection)
    return Band(None, plan.tested, plan.reject - 1)


def rule(lot: Lot, settings: Settings) -> Ruling:
    """The contract alone decides, so the sentence says how little that proves."""
    judgement, words = _judged(lot)
    confidence = lot.confidence
    sure, bound = f"With {percent(confidence)} confidence, that proves only", None
    assert lot.contract is not None
    if judgement.verdict == ACCEPT and lot.contract.ppk is not None:
        values = _first_values(lot, lot.contract)
        least = _capability.ppk(values, *lot._limits, confidence)
        words += f" {sure} a Ppk of {_down(least)}, if the values are normal."
    elif judgement.verdict == ACCEPT:
        bound = judgement.lower_bound
        words += f" {sure} that at least {percent_down(bound)} of items work."
    return Ruling(judgement, bound, words, _step(lot, judgement), methods.CONTRACT.assumption)


def beside(ruling: Ruling, lot: Lot) -> Ruling:
    """With a Required in the same row, both must be met."""
    own, words = _judged(lot)
    theirs, ruling = ruling.judgement, replace(ruling, sentence=f"{ruling.sentence} {words}")
    if own.verdict == ACCEPT or theirs.verdict == REJECT:
        return ruling
    asks_more = theirs.more_tests is None or theirs.more_tests >= (own.more_tests or 0) > 0
    if own.verdict == theirs.verdict == TEST_MORE and asks_more:
        return ruling
    judgement = replace(theirs, verdict=own.verdict, more_tests=own.more_tests)
    if theirs.verdict in ACCEPTANCES:  # its bound would contradict the verdict
        ruling = replace(ruling, bound=None, sentence=f"{words} Required alone would be met.")
    return replace(ruling, judgement=judgement, next_step=_step(lot, judgement))


def _step(lot: Lot, judgement: Judgement) -> str:
    assert lot.contract is not None
    if not judgement.more_tests:
        return next_step(judgement)
    if lot.contract.ppk is not None:
        return f"Measure {judgement.more_tests:,} more."
    band = band_for(lot.contract, lot.size, lot.inspection)
    spare = band.allowed - failures_of(lot) if band else 0
    if spare and not lot.required:
        return f"Test {judgement.more_tests:,} more; at most {spare:,} may fail."
    return next_step(judgement)


def _judged(lot: Lot) -> tuple[Judgement, str]:
    contract, tested = lot.contract, lot.evidence.tested
    assert contract is not None
    failures = max(lot.evidence.failures, failures_of(lot))
    counts = (max(tested, failures), failures, lot.confidence)
    bounds = binomial.lower_bound(*counts), binomial.upper_bound(*counts)
    if contract.ppk is not None:
        verdict, more, words = _by_ppk(lot, contract, failures)
        return Judgement(*bounds, verdict, more), words
    band = band_for(contract, lot.size, lot.inspection)
    if band is None:
        words = f"The contract {contract.text} has no plan for a lot of {lot.size:,}."
        return Judgement(*bounds, TEST_MORE, None), words
    name = contract.text + (f", on {lot.inspection} inspection," if contract.aql else "")
    asks = f"The contract {name} asks for {counted(band.tested, 'test')} and allows "
    asks += counted(band.allowed, "failure") if band.allowed else "no failure"
    so_far = f"{tested:,} tested, {failures:,} failed"
    if failures > band.allowed:
        return Judgement(*bounds, REJECT, None), f"{asks}. It is not met: {so_far}."
    if tested < band.tested:
        return Judgement(*bounds, TEST_MORE, band.tested - tested), f"{asks}. So far: {so_far}."
    return Judgement(*bounds, ACCEPT, 0), f"{asks}. It is met: {so_far}."


def _first_values(lot: Lot, contract: Contract) -> list[float]:
    """An average of several items would hide their spread, and later values would allow retries."""
    rows = (row for row in in_test_order(lot.log) if row.tested <= 1)
    return [row.value for row in rows if row.value is not None][: contract.values]


def _by_ppk(lot: Lot, contract: Contract, failures: int) -> tuple[str, int | None, str]:
    assert contract.ppk is not None
    values, name = _first_values(lot, contract), f"The contract {contract.text}"
    if failures:
        return REJECT, None, f"{name} is not met: {counted(failures, 'item')} failed."
    if (more := contract.values - len(values)) > 0:
        asks = f"{name} asks for {counted(contract.values, 'value')}"
        return TEST_MORE, more, f"{asks}. So far there are {len(values):,}."
    if not normal.summary(values).sd:
        return TEST_MORE, None, f"{name} needs a finer gauge: the values are all the same."
    found = _capability.ppk(values, *lot._limits)
    shows = f"the first {len(values):,} values give a Ppk of {_down(found)}."
    if found >= contract.ppk * (1 - 1e-12):
        return ACCEPT, 0, f"{name} is met: {shows}"
    return REJECT, None, f"{name} is not met: {shows}"


def _down(ppk: float) -> str:
    return f"{(ppk + 1e-12) // 0.001 / 1000:g}"
