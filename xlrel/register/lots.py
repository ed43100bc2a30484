"""Each lot's own verdict, in figures and in words."""

import datetime
from dataclasses import dataclass, field, replace
from functools import lru_cache

from xlrel._schema.findings import Finding
from xlrel.phrases import percent_down
from xlrel.register._release.terms import NOT_READY, Decision, Spread
from xlrel.register.items import counted_against_limits
from xlrel.register.methods import bayesian, fixed, measured, sequential, timed
from xlrel.register.methods.measured_sequential import measured_sequential
from xlrel.register.methods.ruling import Ruling
from xlrel.register.methods.ruling import sentence as sentence
from xlrel.register.model import (
    BAYES,
    BY_HOURS,
    CLASSICAL,
    FINITE,
    MEASURED,
    MEASURED_SEQUENTIAL,
    SEQUENTIAL,
    Lot,
    Settings,
)
from xlrel.stats import finite
from xlrel.stats.numeric import decimal
from xlrel.stats.verdicts import ACCEPT, Judgement

WITHHELD, NO_VERDICT = "WITHHELD", "NO VERDICT"
AT_RANDOM = "Items were picked at random."
_SMALL_LOT = 20  # a lot is small when the tests took more than one item in this many


@dataclass(frozen=True)
class LotResult:
    """`lot` has its values counted against its limits. The other fields are those of `Ruling`.

    `lower_bound` is the bound to show, and None where that is blank.

    `tests` has a result for each test; `lot`, the counts and the bound are those of the weakest.
    `findings` has all that bears on the lot: `warnings` repeats the text of the warnings among
    them. `decision` is the one that gives the `release`, and `expires` allows for an Extend.
    `together` says what follows from passing several tests, and `life` what storage life the
    product's tests support. Only a regrouped lot has `members`, and each of its tests a `spread`.
    """

    lot: Lot
    remaining: int | None
    judgement: Judgement
    classical: Judgement | None
    prior_check: float | None
    sentence: str
    warnings: list[str]
    lower_bound: float | None = None
    next_step: str = ""
    assumption: str = ""
    more_hours: float | None = None
    tests: list["LotResult"] = field(default_factory=list)
    destroyed: int = 0
    findings: list[Finding] = field(default_factory=list)
    release: str = NOT_READY
    decision: Decision | None = None
    expires: datetime.date | None = None
    together: str = ""
    life: str = ""
    members: list["LotResult"] = field(default_factory=list)
    spread: Spread | None = None

    @property
    def tested(self) -> int:
        return self.lot.evidence.tested

    @property
    def failures(self) -> int:
        evidence = self.lot.evidence
        return timed.failures_of(self.lot) if self.lot.method in BY_HOURS else evidence.failures


def judge(lot: Lot, settings: Settings) -> LotResult:
    lot, about_values = counted_against_limits(lot)
    tested = lot.evidence.tested
    destroyed = tested if settings.destructive else 0
    remaining = None if lot.size is None else lot.size - lot.used - destroyed
    ruling = rule(lot, settings)
    warnings, step = [*ruling.warnings, *about_values], ruling.next_step
    if lot.method not in BY_HOURS:
        short = stock_warnings(ruling.judgement, remaining, tested - destroyed)
        warnings += short
        if ruling.judgement.more_tests and _left(remaining, tested - destroyed) == 0:
            step = "No items are left to test."
        if any(row.failures and not row.tested for row in lot.log):
            warnings.append("Failures logged with Hours but no Tested are not in this bound.")
    if remaining and destroyed and ruling.judgement.verdict == ACCEPT:
        warnings += _unproven_rest(lot, remaining)
    return LotResult(
        lot,
        remaining,
        ruling.judgement,
        ruling.classical,
        ruling.prior_check,
        ruling.sentence,
        warnings + _unused_facts(lot),
        ruling.bound,
        step,
        f"{AT_RANDOM} {ruling.assumption}",
        ruling.more_hours,
    )


def rule(lot: Lot, settings: Settings) -> Ruling:
    """What the lot's method makes of its tests."""
    if lot.method == SEQUENTIAL and lot.good:
        return sequential.planned(lot, lot.good, settings.producer_risk)
    if lot.method == SEQUENTIAL:
        return sequential.open_ended(lot)
    if lot.method == BAYES:
        return bayesian.bayesian(lot)
    if lot.method == FINITE and lot.size:
        return fixed.finite(lot, lot.size, settings.destructive)
    if lot.method == MEASURED:
        return measured.measured(lot)
    if lot.method == MEASURED_SEQUENTIAL:
        return measured_sequential(lot)
    if lot.method in BY_HOURS and lot.mission_hours:
        return timed.timed(lot, lot.mission_hours)
    return fixed.classical(lot)


def withheld(result: LotResult, why: str) -> LotResult:
    """The result without its ACCEPT, because a fault in the register may hide a failure of it."""
    if result.judgement.verdict != ACCEPT:
        return result
    return replace(
        result,
        judgement=replace(result.judgement, verdict=WITHHELD, more_tests=None),
        lower_bound=None,
        sentence=why,
        next_step="Mend the fault first.",
    )


def _left(remaining: int | None, reusable: int) -> int | None:
    return None if remaining is None else max(0, remaining - reusable)


def stock_warnings(judgement: Judgement, remaining: int | None, reusable: int) -> list[str]:
    """`reusable` of the remaining items have been tested already and cannot count twice."""
    left, needed = _left(remaining, reusable), judgement.more_tests
    if left is None:
        return []
    if remaining == 0:
        return ["No items are left."]
    if needed and needed > left:
        return [f"Too few items are left for that: {left}."]
    if needed and needed == left and not reusable:
        return ["That would take every item that is left."]
    return []


_bound_on_rest = lru_cache(maxsize=8192)(finite.lower_bound)


def _unproven_rest(lot: Lot, remaining: int) -> list[str]:
    """Passes use up good items, which leaves a small lot's bad ones among fewer others."""
    tested, failures, required, confidence = lot.question
    if lot.method not in (CLASSICAL, SEQUENTIAL) or tested * _SMALL_LOT < tested + remaining:
        return []
    bound = _bound_on_rest(tested + remaining, tested, failures, confidence, True)
    if bound >= decimal(required):
        return []
    return [
        f"Of the {remaining:,} remaining items themselves, the tests prove only "
        f"{percent_down(float(bound))}. The method Finite lot judges those."
    ]


def _unused_facts(lot: Lot) -> list[str]:
    given = (
        ("The Prior", lot.prior, (BAYES,)),
        ("Good reliability", lot.good, (SEQUENTIAL,)),
        ("Mission hours", lot.mission_hours, BY_HOURS),
    )
    return [
        f"{name} is not used by the method {lot.method}."
        for name, value, methods in given
        if value and lot.method not in methods
    ]
