"""The verdict of a regrouped lot, from the tests that its members have had since it was made."""

import datetime
from collections.abc import Sequence

from xlrel._copying import replace
from xlrel._schema import methods
from xlrel.errors import InputError
from xlrel.phrases import listed, percent
from xlrel.register import pooling
from xlrel.register._release import several, spread, stock
from xlrel.register._release.several import warning
from xlrel.register._release.terms import Spread
from xlrel.register.items import counted_against_limits
from xlrel.register.lots import AT_RANDOM, LotResult, _judge_test
from xlrel.register.methods import _contract
from xlrel.register.model import BY_HOURS, CLASSICAL, SEQUENTIAL, LogRow, Lot, Settings
from xlrel.stats import homogeneity
from xlrel.stats.homogeneity import DIFFER, Evidence
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE

_ALIKE = "The members were made and stored alike, and were chosen before they were tested."


def _held_on(day: datetime.date, member: LotResult, settings: Settings) -> int:
    gone = stock.destroyed([test.lot for test in member.tests], settings, before=day)
    return (member.lot.size or 0) - member.lot.used - gone


def judge_group(lot: Lot, members: Sequence[LotResult], settings: Settings) -> LotResult:
    assert lot.made is not None
    held = {member.lot.name: _held_on(lot.made, member, settings) for member in members}
    size = sum(held.values())
    left = [member.remaining or 0 for member in members]
    used = min(lot.used, sum(left))
    tests = (replace(test, size=size, used=used) for test in lot._tests)
    samples = [_Sample(test, members, settings) for test in tests]
    _plan_together(samples, left)
    result = several.combined([sample.result(left, held) for sample in samples])
    result = replace(result, members=list(members))
    if lot.size in (None, size):
        return result
    text = f"Its Size is {size:,}, which is what its members held on {lot.made}, not {lot.size:,}."
    return replace(result, findings=[*result.findings, warning("regrouped-size", text, lot)])


def as_counts(test: Lot) -> Lot:
    """The spread rule is known to hold only for these methods, so all others give way to them."""
    method = test.method if test.method in (CLASSICAL, methods.CONTRACT.name) else SEQUENTIAL
    return replace(test, method=method, good=None, prior=None, mission_hours=None)


def goal(test: Lot, failures: int = 0) -> int | None:
    """What the sample must count as, for a test that is judged `as_counts`."""
    own = spread.needed(test.method, test.required, test.confidence, failures)
    if own is None or test.contract is None:
        return own
    band = _contract.band_for(test.contract, test.size, test.inspection)
    return band and max(own, band.tested)


def _evidence(log: Sequence[LogRow]) -> Evidence:
    """Without hours: a regrouped lot is judged by its items, whatever its method."""
    values = [row.value for row in log if row.value is not None]
    return Evidence(sum(row.tested for row in log), sum(row.failures for row in log), values)


def _mission(test: Lot) -> float | None:
    return test.mission_hours if test.method in BY_HOURS else None


def _own(test: Lot, member: LotResult) -> list[Lot]:
    """The member under this test, if it has it."""
    return [own.lot for own in member.tests if own.lot.test.casefold() == test.test.casefold()]


def _log(test: Lot, member: LotResult) -> list[LogRow]:
    """A member's rows of this test, as passes and failures by the regrouped lot's terms."""
    log = [row for own in _own(test, member) for row in own.log]
    log = counted_against_limits(replace(test, log=log, evidence=_evidence(log)))[0].log
    mission = _mission(test)

    def items(row: LogRow) -> int:
        too_short = mission and (row.hours or 0) < mission * row.tested
        return row.failures if too_short else max(row.tested, row.failures)

    return [row._replace(tested=items(row)) for row in log]


class _Sample:
    """One test of the members. `asks` has the further tests of each, or None if none would do."""

    def __init__(self, test: Lot, members: Sequence[LotResult], settings: Settings) -> None:
        self.settings, self.mission = settings, _mission(test)
        logs, day = [_log(test, member) for member in members], test.made or datetime.date.min
        since = [[row for row in log if row.day and row.day >= day] for log in logs]
        rows = [row for log in since for row in log]
        self.voided = [
            [row for own in _own(test, member) for row in own.voided if (row.day or day) >= day]
            for member in members
        ]
        self.test = replace(
            as_counts(test),
            further_tests=[],
            log=rows,
            evidence=_evidence(rows),
            voided=[row for own in self.voided for row in own],
        )
        self.each = list(map(_evidence, since))
        self.tested = [own.tested for own in self.each]
        self.older = sum(row.tested for log in logs for row in log) - sum(self.tested)
        self.checks = self._compared(list(map(_evidence, logs)))
        self.floor = (
            spread.floor_share(test.required, settings.pooling_floor) if test.required else 0
        )
        self.least = [
            0
            if member.judgement.verdict == REJECT or not member.remaining  # none of it is released
            else spread.needed(self.test.method, self.floor, test.confidence, own.failures)
            for member, own in zip(members, self.each)
        ]
        self.goal = goal(self.test, self.test.evidence.failures)
        self.destroys = test._destroys(settings)
        self.asks: list[int] | None = None

    def _compared(self, members: Sequence[Evidence]) -> list[homogeneity.Finding]:
        step = pooling._step(self.test.required)
        try:
            return homogeneity.compare(members, self.settings.alpha, step=step)
        except InputError:
            return []

    def plan(self, left: Sequence[int]) -> None:
        least = [count for count in self.least if count is not None]
        if self.goal is not None and len(least) == len(left):
            self.asks = spread.further(self.tested, left, self.goal, least, self.destroys)

    def result(self, left: Sequence[int], held: dict[str, int]) -> LotResult:
        """To reject, the real counts hold. To accept, only what the sample counts as."""
        test, worth = self.test, spread.counts_as(self.tested, left)
        tested, failures = test.evidence.tested, test.evidence.failures
        gone = sum(held.values()) - sum(left)
        real = _judge_test(test, gone, self.settings)
        differs = [check.note for check in self.checks if check.result == DIFFER]
        asks = () if differs or real.judgement.verdict == REJECT else self.asks or ()
        more_from = {name: more for name, more in zip(held, asks) if more}
        voided = {name: sum(map(stock.voided_items, own)) for name, own in zip(held, self.voided)}
        working = Spread(worth, self.checks, more_from, dict(zip(held, self.tested)), held, voided)
        result = replace(real, assumption=f"{real.assumption} {_ALIKE}", spread=working)
        if real.judgement.verdict == REJECT:
            return result
        so_far = f"Since {test.made}: {tested:,} tested, {failures:,} failed."
        if worth < tested:
            so_far += f" As they are spread among the members, they count as {worth:,}."
        if self.older:
            so_far += f" Older tests ({self.older:,}) are no proof of today."
        if differs:
            words = f"The members differ, so they cannot be judged as one lot. {differs[0]}"
            return _waiting(
                result, words, "Clear Regrouped into, and judge each member alone.", None
            )
        if real.judgement.verdict == ACCEPT and self._is_enough(worth):
            return self._accepted(result, worth, gone, so_far)
        if self._is_enough(worth):  # but its contract is not met, as a Ppk may lack values
            return _waiting(result, real.sentence, real.next_step, real.judgement.more_tests)
        if not more_from:
            words = f"{so_far} {self._why_hopeless(list(held), left)}"
            return _waiting(result, words, "Further tests cannot prove it.", None)
        words = f"{so_far} The sample must count as {self.goal:,}"
        words += f", and each member must prove {percent(self.floor)} alone." if self.floor else "."
        more = sum(more_from.values())
        step = f"Test {more:,} more: {spread.from_each(more_from)}."
        step += f" Run each for {self.mission:.10g} hours." if self.mission else ""
        return _waiting(result, words, step, more)

    def _why_hopeless(self, names: Sequence[str], left: Sequence[int]) -> str:
        short = [
            name
            for name, least, tested, own in zip(names, self.least, self.tested, left)
            if least is None or least > own + tested * self.destroys
        ]
        if not short:
            return "No number of further tests can accept it."
        return f"Too few items are left in {listed(short)} to prove {percent(self.floor)} alone."

    def _is_enough(self, worth: int) -> bool:
        pairs = [(worth, self.goal), *zip(self.tested, self.least)]
        return all(least is not None and count >= least for count, least in pairs)

    def _accepted(self, result: LotResult, worth: int, gone: int, so_far: str) -> LotResult:
        evidence = replace(self.test.evidence, tested=worth)
        proven = _judge_test(replace(self.test, evidence=evidence), gone, self.settings)
        alone = f"only {percent(self.floor)}" if self.floor else "nothing"
        findings = result.findings
        if not self.checks or homogeneity.verdict(self.checks) == homogeneity.WEAK:
            findings = [*findings, warning("weak-evidence", pooling.WEAK_WARNING, self.test)]
        return replace(
            result,
            judgement=proven.judgement,
            classical=proven.classical,
            lower_bound=proven.lower_bound,
            sentence=f"{proven.sentence} {so_far} Of each member alone, {alone} is proven.",
            findings=findings,
            warnings=[found.text for found in findings],
        )


def _waiting(result: LotResult, words: str, step: str, more: int | None) -> LotResult:
    return replace(
        result,
        judgement=replace(result.judgement, lower_bound=0.0, verdict=TEST_MORE, more_tests=more),
        classical=None,
        lower_bound=None,
        sentence=words,
        next_step=step,
        assumption=f"{AT_RANDOM} {_ALIKE}",
        findings=[],
        warnings=[],
    )


def _plan_together(samples: Sequence[_Sample], left: Sequence[int]) -> None:
    """What one test destroys changes the spread for the others, so plan until they agree."""
    for _ in range(2 * len(samples)):
        before = [sample.asks for sample in samples]
        for sample in samples:
            taken = [other.asks for other in samples if other is not sample and other.destroys]
            rest = [own - sum(row[at] for row in taken if row) for at, own in enumerate(left)]
            sample.plan([max(0, own) for own in rest])
        if before == [sample.asks for sample in samples]:
            return
