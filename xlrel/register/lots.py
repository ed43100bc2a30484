"""Each lot's own verdict, in figures and in words."""

import datetime
import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache

from xlrel._copying import replace
from xlrel._schema import methods
from xlrel._schema.findings import Finding
from xlrel.phrases import counted, percent, percent_down
from xlrel.register._release import several, stock
from xlrel.register._release.several import warning
from xlrel.register._release.terms import ACCEPTANCES, NOT_READY, Decision, Spread
from xlrel.register.items import counted_against_limits
from xlrel.register.methods import _contract, timed
from xlrel.register.methods.ruling import Ruling
from xlrel.register.methods.ruling import sentence as sentence
from xlrel.register.model import BY_HOURS, CLASSICAL, SEQUENTIAL, Lot, Settings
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
    """Each test is judged alone, and the lot waits for them all."""
    tests = [counted_against_limits(test) for test in lot._tests]
    gone = stock.destroyed([test for test, _ in tests], settings)
    results = [_judge_test(test, gone, settings, about) for test, about in tests]
    return _with_stock(several.combined(results), settings)


def _with_stock(result: LotResult, settings: Settings) -> LotResult:
    """There may be items enough for each test, but not for them all."""
    needs = [t.judgement.more_tests or 0 for t in result.tests if t.lot._destroys(settings)]
    left = result.remaining
    if not (left and result.judgement.more_tests and max(needs, default=0) <= left < sum(needs)):
        return result
    text = f"Together these tests would destroy {sum(needs):,} items, but only {left:,} are left."
    return replace(
        result,
        next_step=f"{result.next_step} {text}",
        warnings=[*result.warnings, text],
        findings=[*result.findings, warning("stock", text, result.lot)],
    )


def _judge_test(
    lot: Lot, gone: int, settings: Settings, about_values: Sequence[str] = ()
) -> LotResult:
    """`lot` has its values counted as items, and its tests together have destroyed `gone`."""
    tested = lot.evidence.tested
    destroyed = tested if lot._destroys(settings) else 0
    remaining = None if lot.size is None else lot.size - lot.used - gone
    if gone != destroyed:
        lot = replace(lot, destroyed_otherwise=gone - destroyed)
    ruling = rule(lot, settings)
    if lot.contract and lot.required:
        ruling = _contract.beside(ruling, lot)
    step = ruling.next_step
    warnings = {"method": ruling.warnings, "values": list(about_values)}
    if lot.method not in BY_HOURS:
        warnings["stock"] = stock_warnings(ruling.judgement, remaining, tested - destroyed)
        left = _left(remaining, tested - destroyed)
        if left is not None and (ruling.judgement.more_tests or 0) > left:
            step = (
                f"{step} But the lot has only {left:,}." if left else "No items are left to test."
            )
        if any(row.failures and not row.tested for row in lot.log):
            warnings["hours"] = ["Failures logged with Hours but no Tested are not in this bound."]
    if remaining and destroyed and ruling.judgement.verdict == ACCEPT:
        warnings["small-lot"] = _unproven_rest(lot, remaining)
    warnings["not-used"] = _unused_facts(lot)
    return LotResult(
        lot,
        remaining,
        ruling.judgement,
        ruling.classical,
        ruling.prior_check,
        ruling.sentence,
        [text for texts in warnings.values() for text in texts],
        ruling.bound,
        step,
        f"{AT_RANDOM} {ruling.assumption}",
        ruling.more_hours,
        destroyed=gone,
        findings=[warning(code, text, lot) for code, texts in warnings.items() for text in texts],
    )


def rule(lot: Lot, settings: Settings) -> Ruling:
    """What the lot's method makes of its tests."""
    return _wired(methods.named(lot.method).rule)(lot, settings)


@cache
def _wired(name: str) -> Callable[[Lot, Settings], Ruling]:
    return pkgutil.resolve_name(f"xlrel.register.methods.{name}")


def withheld(result: LotResult, why: str) -> LotResult:
    """The result without its ACCEPT, because a fault in the register may hide a failure of it."""
    if result.judgement.verdict not in ACCEPTANCES:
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
_size_for_rest = lru_cache(maxsize=8192)(finite.size_to_accept)


def _unproven_rest(lot: Lot, remaining: int) -> list[str]:
    """Passes use up good items, which leaves a small lot's bad ones among fewer others."""
    tested, failures, required, confidence = lot.question
    if lot.method not in (CLASSICAL, SEQUENTIAL) or tested * _SMALL_LOT < tested + remaining:
        return []
    bound = _bound_on_rest(tested + remaining, tested, failures, confidence, True)
    if bound >= decimal(required):
        return []
    words = (
        f"The verdict speaks of the lot as it was made. Of the {remaining:,} remaining items "
        f"themselves, the tests prove only {percent_down(float(bound))}."
    )
    size = _size_for_rest(tested + remaining, tested, failures, required, confidence, True)
    if size is None:
        return [f"{words} No number of further tests can prove {percent(required)} of them."]
    return [
        f"{words} {counted(size - tested, 'more test')} without a failure would prove "
        f"{percent(required)} of those that are then left."
    ]


def _unused_facts(lot: Lot) -> list[str]:
    given = {"Prior": lot.prior, "Good reliability": lot.good, "Mission hours": lot.mission_hours}
    method = methods.named(lot.method)
    return [
        f"{'The ' * (name == 'Prior')}{name} is not used by the method {lot.method}."
        for name, value in given.items()
        if value and name not in method.needs + method.uses
    ]
