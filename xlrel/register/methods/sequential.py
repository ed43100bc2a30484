"""The Sequential method, which lets testing stop or go on without raising the risk."""

import datetime
from collections.abc import Sequence
from functools import lru_cache

from xlrel._copying import replace
from xlrel._schema import methods
from xlrel.errors import InputError
from xlrel.phrases import counted, percent
from xlrel.register.methods.ruling import Ruling, next_step, sentence, still_needed
from xlrel.register.model import MEASURED_SEQUENTIAL, SEQUENTIAL, LogRow, Lot, Register, Settings
from xlrel.stats import open_margins, verdicts
from xlrel.stats.numeric import Deadline, complement
from xlrel.stats.plans.design import design
from xlrel.stats.plans.lattice import CONTINUE, Plan
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE, Judgement

AT_WILL = methods.AT_WILL
_DESIGN_SECONDS = 20  # about a hundred ordinary plans


def _rule(lot: Lot, settings: Settings) -> Ruling:
    return planned(lot, lot.good, settings.producer_risk) if lot.good else open_ended(lot)


def open_ended(lot: Lot) -> Ruling:
    """By the points of ACCEPT_AT."""
    judgement = verdicts.sequential(*lot.question)
    ruling = ruling_of(lot, judgement, AT_WILL)
    if judgement.verdict == TEST_MORE and judgement.more_tests is None:
        ruling.warnings.append("This method has no acceptance point for so many failures.")
    return ruling


def planned(lot: Lot, good: float, producer_risk: float) -> Ruling:
    """By the plan of SEQ_DESIGN, which stops at the first line that the tests cross."""
    plan = _plan(good, lot.required, producer_risk, lot.confidence)
    if plan is None:
        ruling = open_ended(lot)
        ruling.warnings.append("Good reliability is too near Required for a plan, and is not used.")
        return ruling
    log = in_test_order(lot.log)
    decision, tested, failures = _follow(plan, log)
    alone = verdicts.classical(*lot.question)
    assumption = "With a Good reliability, the log must give the true order of the tests."
    if decision == CONTINUE:
        more = plan.accept_at[failures] - tested
        return ruling_of(lot, _judgement(lot, TEST_MORE, more), assumption)
    if decision == ACCEPT and alone.verdict == REJECT:
        ruling = ruling_of(lot, _judgement(lot, REJECT, None), assumption)
        ruling.warnings.append(f"The plan accepted at test {tested:,}, but later tests refute it.")
        return ruling
    ruling = ruling_of(
        lot, _judgement(lot, decision, 0 if decision == ACCEPT else None), assumption
    )
    later = lot.evidence.failures - failures
    if decision == ACCEPT:
        if later:
            ruling.warnings.append(
                f"The plan accepted at test {tested:,}. {counted(later, 'failure')} came later "
                "and did not count: find out why before release."
            )
        return ruling
    if any(0 < row.failures < row.tested for row in log):
        ruling.warnings.append(
            "A row of several items counts its failures first. Log one item a row, in test order."
        )
    words = (
        f"The plan rejects after {counted(failures, 'failure')} in {counted(tested, 'test')}. It "
        f"rejects at most {percent(producer_risk)} of lots that are as good as {percent(good)}."
    )
    return replace(ruling, sentence=words)


def design_plans(register: Register) -> None:
    """Design the lots' plans ahead of judging. Each is slow once, and is then remembered."""
    remedy = "Use fewer different Good reliabilities, requirements and confidences."
    deadline = Deadline(remedy, _DESIGN_SECONDS)
    for lot in (test for each in register.lots for test in each._tests):
        if lot.method == SEQUENTIAL and lot.good:
            deadline.check()
            _plan(lot.good, lot.required, register.settings.producer_risk, lot.confidence)
        elif lot.method == MEASURED_SEQUENTIAL and lot.evidence.values:
            deadline.check()
            open_margins.accept_k(open_margins.FOLLOWED, lot.required, lot.confidence)


def in_test_order(log: Sequence[LogRow]) -> list[LogRow]:
    """By date, then row. Among dated rows, an undated one goes first if it failed, else last."""
    if not any(row.day for row in log):
        return list(log)
    first, last = datetime.date.min, datetime.date.max
    return sorted(log, key=lambda row: row.day or (first if row.failures else last))


@lru_cache(maxsize=1024)
def _plan(good: float, bad: float, producer_risk: float, confidence: float) -> Plan | None:
    try:
        return design(good, bad, producer_risk, complement(confidence))
    except InputError:
        return None


def _follow(plan: Plan, log: Sequence[LogRow]) -> tuple[str, int, int]:
    """As `Plan.follow`, but a row at a time. Counting a row's failures first is the worst order."""
    tested = failures = 0
    for row in log:
        for _ in range(row.failures if row.tested else 0):
            tested, failures = tested + 1, failures + 1
            if (decision := plan.decision(tested, failures)) != CONTINUE:
                return decision, tested, failures
        tested += max(0, row.tested - row.failures)
        if tested >= plan.accept_at[failures]:
            return ACCEPT, plan.accept_at[failures], failures
    return CONTINUE, tested, failures


def _judgement(lot: Lot, verdict: str, more: int | None) -> Judgement:
    """A plan proves the requirement or nothing, except that a run of passes has its own bound."""
    alone = verdicts.classical(*lot.question)
    lower = (
        0.0 if lot.evidence.failures or alone.verdict == ACCEPT != verdict else alone.lower_bound
    )
    lower = max(lower, lot.required) if verdict == ACCEPT else lower
    return Judgement(lower, alone.upper_bound, verdict, more)


def ruling_of(lot: Lot, judgement: Judgement, assumption: str) -> Ruling:
    """The words for passes and failures. A lower bound of 0 stands for nothing proven yet."""
    tested, failures, required, confidence = lot.question
    if judgement.lower_bound or not tested:
        bound, words = judgement.lower_bound, sentence(judgement, tested, required, confidence)
    elif judgement.verdict == REJECT:
        bound, words = None, sentence(judgement, tested, required, confidence)
    else:
        so_far = f"{counted(failures, 'failure')} in {counted(tested, 'test')}"
        bound, words = None, f"Not yet proven: {so_far}. "
        words += f"{still_needed(judgement, tested, required)}."
    alone = verdicts.classical(*lot.question) if failures or bound is None else None
    return Ruling(judgement, bound, words, next_step(judgement), assumption, classical=alone)
