"""What a product's tests say of its storage life, for a lot that is regrouped or extended."""

import datetime
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial

from xlrel._copying import replace
from xlrel._schema import columns
from xlrel.phrases import percent
from xlrel.register._release.several import warning
from xlrel.register._release.terms import Decision
from xlrel.register.lots import LotResult
from xlrel.register.model import Lot
from xlrel.stats.storage import Ageing

_YEAR = 365.25
_SIGNERS = "Tests prove today's reliability and no more, so the new date is the signer's."


def extension(decisions: Sequence[Decision]) -> Decision | None:
    return next((each for each in reversed(decisions) if each.kind == columns.EXTEND), None)


def limits(product: Sequence[LotResult]) -> Callable[[Lot], float]:
    """For a test's terms, the age in years up to which the product's tests prove them."""
    counts = cache(partial(_counts_by_age, product))

    @cache
    def limit(name: str, required: float, confidence: float) -> float:
        return _life_limit(counts(name), required, confidence) if counts(name) else 0.0

    return lambda test: limit(test.test.casefold(), test.required, test.confidence)


def with_life(result: LotResult, limit: Callable[[Lot], float]) -> LotResult:
    """The oldest member's age counts. An age that it has passed is never called an extension."""
    lot, extend = result.lot, extension(result.lot.decisions)
    if not (result.members or extend):
        return result
    tested = [day for test in result.tests for row in test.lot.log if (day := row.day)]
    made = [each.lot.made for each in result.members or [result]]
    tests = [test.lot for test in result.tests if test.lot.required]
    supported = None
    if not tests or None in made:
        words = "Without a Required, and a Made for every lot, the tests support no storage life."
    else:
        years, weakest = min(((limit(test), test) for test in tests), key=lambda x: x[0])
        oldest = min(filter(None, made))
        now = max([*tested, *([extend.day] if extend else []), lot.made or oldest])
        days = min(years * _YEAR, 100 * 365, (datetime.date.max - oldest).days)
        supported = oldest + datetime.timedelta(round(days))
        words = _supports(years, weakest, supported, (now - oldest).days / _YEAR, now)
    findings = list(result.findings)
    if extend and extend.until and not (supported and extend.until <= supported):
        beyond = f"Until is {extend.until}, which goes beyond what the tests support."
        findings.append(warning("beyond-life", beyond, lot))
        words += f" {beyond}"
    if extend and (extend.day - max(tested, default=extend.day)).days > _YEAR:
        text = f"The latest test is from {max(tested)}. It proves that day's reliability alone."
        findings.append(warning("old-tests", text, lot))
    return replace(result, life=f"{words} {_SIGNERS}", findings=findings)


def _supports(
    years: float, test: Lot, supported: datetime.date, age: float, now: datetime.date
) -> str:
    proven = f"{percent(test.required)} with {percent(test.confidence)} confidence (LIFE_LIMIT)"
    if not years:
        return f"At no age do the product's tests prove {proven}."
    words = f"The product's tests prove {proven} up to an age of {years:.1f} years."
    if supported <= now:
        return f"{words} The oldest items were {age:.1f} on {now}, so that supports no more time."
    return f"{words} The oldest items reach that age on {supported}."


def _counts_by_age(product: Sequence[LotResult], name: str) -> tuple[tuple[int, int, int], ...]:
    tested: Counter[int] = Counter()
    failed: Counter[int] = Counter()
    for own in (each.lot for result in product for each in result.tests):
        if own.made and own.test.casefold() == name:
            for row in own.log:
                if row.day or row.failures:  # a failure of unknown age counts at the worst: new
                    days = max(0, ((row.day or own.made) - own.made).days)
                    tested[days] += max(row.tested, row.failures)
                    failed[days] += row.failures
    return tuple((days, count, failed[days]) for days, count in sorted(tested.items()) if count)


@lru_cache(maxsize=256)
def _life_limit(counts: tuple[tuple[int, int, int], ...], required: float, level: float) -> float:
    days, tested, failures = zip(*counts)
    return Ageing([age / _YEAR for age in days], tested, failures).limit(required, level)
