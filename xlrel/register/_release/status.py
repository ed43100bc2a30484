"""Where each lot stands, given its verdict, what waits to be read, its decisions and the day."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from xlrel._copying import replace
from xlrel._schema import columns
from xlrel._schema.findings import Finding, Severity
from xlrel.phrases import counted
from xlrel.register._release import terms
from xlrel.register._release.life import extension
from xlrel.register._release.several import warning
from xlrel.register._release.terms import Decision
from xlrel.register.lots import LotResult
from xlrel.stats.verdicts import REJECT


def cleared(findings: Sequence[Finding], seen_by: Callable[[str], str]) -> list[Finding]:
    return [
        replace(found, seen_by=who) if found.waits and (who := seen_by(found.id)) else found
        for found in findings
    ]


def with_release(
    results: Sequence[LotResult],
    findings: Sequence[Finding],
    seen_by: Callable[[str], str],
    on: datetime.date,
) -> list[LotResult]:
    """`findings` are those of the reading. What holds up a member holds up its regrouped lot."""
    of_lot: dict[str | None, list[int]] = defaultdict(list)
    for number, found in enumerate(findings):
        if found.lots is not None or found.severity > Severity.NOTE:
            for name in (None,) if found.lots is None else found.lots:
                of_lot[name].append(number)

    def bearing_on(result: LotResult, members: Sequence[LotResult] = ()) -> list[Finding]:
        names = (None, result.lot.name, *(member.lot.name for member in members))
        numbers = sorted({number for name in names for number in of_lot.get(name, ())})
        own = [*result.findings, *(f for member in members for f in member.findings if f.waits)]
        return [*cleared(own, seen_by), *map(findings.__getitem__, numbers)]

    done: dict[str, LotResult] = {}
    by_name = {result.lot.name: result for result in results}
    for result in (result for result in results if result.members):
        group = _standing(result, bearing_on(result, result.members), on)
        own = (by_name[each.lot.name] for each in result.members)  # which may be withheld by now
        members = [_member(each, group, bearing_on(each), on) for each in own]
        done |= {each.lot.name: each for each in (_with_members(group, members, on), *members)}
    return [done.get(r.lot.name) or _standing(r, bearing_on(r), on) for r in results]


def _in_force(decisions: Sequence[Decision], on: datetime.date) -> Decision | None:
    """The latest one. But a mistyped year must not lift a Hold before its day has come."""
    past = [decision for decision in decisions if decision.day <= on]
    if past and past[-1].keeps_back and not decisions[-1].keeps_back:
        return past[-1]
    return decisions[-1] if decisions else None


def _says_no(member: LotResult, on: datetime.date) -> bool:
    decision = _in_force(member.lot.decisions, on)
    return member.judgement.verdict == REJECT or bool(decision and decision.keeps_back)


def _with_members(group: LotResult, members: list[LotResult], on: datetime.date) -> LotResult:
    """A lot that may ship says which of its members may not."""
    texts = []
    if group.release == terms.NOT_READY:
        text = "Member {} is scrapped, but its items still count here. Enter them under its Used."
        texts = [
            text.format(m.lot.name) for m in members if m.release == terms.SCRAPPED and m.remaining
        ]
    elif group.release not in (terms.HOLD, terms.SCRAPPED, terms.EXPIRED):
        texts = [
            f"Member {member.lot.name} is rejected, held or scrapped, so it is not released with "
            "this lot."
            for member in members
            if _says_no(member, on)
        ]
        expired = [m.lot.name for m in members if m.release == terms.EXPIRED and m.remaining]
        if expired:
            names = ", ".join(expired)
            texts.append(f"These members have expired: {names}. Only Extend releases them.")
    return replace(
        group,
        members=members,
        findings=[*group.findings, *(warning("member-left-out", t, group.lot) for t in texts)],
        warnings=[*group.warnings, *texts],
    )


def _standing(result: LotResult, findings: list[Finding], on: datetime.date) -> LotResult:
    lot, waiting = result.lot, sum(found.waits for found in findings)
    step, release = result.next_step, terms.NOT_READY
    if result.judgement.verdict in terms.ACCEPTANCES:
        release = terms.REVIEW if waiting else terms.READY
        step = f"No more tests. Read {counted(waiting, 'review item')} first." if waiting else step
    decision = _in_force(lot.decisions, on)
    if decision:
        release, step = _decided(decision, release, step)
        findings = [*findings, *_doubts(decision, result, on)]
    extend = extension(lot.decisions)
    expires = extend.until if extend else lot.expires
    return _dated(result, findings, release, step, decision, expires, on)


def _doubts(decision: Decision, result: LotResult, on: datetime.date) -> Iterator[Finding]:
    lot = result.lot
    made = None if lot.size is None else lot.size - result.destroyed
    if decision.quantity and made is not None and decision.quantity > made:
        text = f"The decision is for {decision.quantity:,} items, but tests left {made:,}."
        yield warning("quantity", text, lot)
    if (last := lot.decisions[-1]).day > on:
        text = f"A decision ({last.kind}) is dated {last.day}, which is after {on}. Check its Date."
        yield warning("decision-ahead", text, lot)
    failed = [row.day for test in result.tests for row in test.lot.log if row.failures and row.day]
    if not decision.keeps_back and failed and max(failed) > decision.day:
        text = f"An item failed on {max(failed)}, after the decision of {decision.day}."
        yield warning("failed-since", text, lot)


def _decided(decision: Decision, release: str, step: str) -> tuple[str, str]:
    if decision.kind == columns.HOLD:
        return terms.HOLD, f"Do not ship: it is on hold since {decision.day}."
    if decision.kind == columns.SCRAP:
        return terms.SCRAPPED, f"Nothing: it was scrapped on {decision.day}."
    if decision.kind == columns.CONCESSION:
        return terms.CONCESSION, f"Nothing: it is released under concession {decision.reference}."
    if release == terms.READY:
        return terms.RELEASED, f"Nothing: it was released on {decision.day}."
    return terms.IN_DOUBT, f"It was released on {decision.day}, but is not READY now. {step}"


def _member(
    member: LotResult, group: LotResult, findings: list[Finding], on: datetime.date
) -> LotResult:
    """It takes the regrouped lot's Release, unless its own REJECT, Hold or Scrap says no."""
    if _says_no(member, on):
        return _standing(member, findings, on)
    decisions = sorted([*member.lot.decisions, *group.lot.decisions], key=lambda each: each.day)
    extend = extension(decisions)
    expires = extend.until if extend else member.lot.expires or group.expires
    step = f"See lot {group.lot.name}, into which it is regrouped."
    asks = [
        f"{more:,} more{f' for {test.lot.test}' * (len(group.tests) > 1)}"
        for test in group.tests
        if test.spread and (more := test.spread.more_from.get(member.lot.name))
    ]
    if asks and group.judgement.more_tests and group.release != terms.SCRAPPED:
        step = f"For lot {group.lot.name}, test {', '.join(asks)}."
    return _dated(member, findings, group.release, step, group.decision, expires, on)


def _dated(
    result: LotResult,
    findings: list[Finding],
    release: str,
    step: str,
    decision: Decision | None,
    expires: datetime.date | None,
    on: datetime.date,
) -> LotResult:
    if expires and expires < on and release not in (terms.HOLD, terms.SCRAPPED):
        goes_on = result.lot.regrouped_into or release == terms.NOT_READY
        remedy = step if goes_on else "Test it again and extend it, or scrap it."
        release, step = terms.EXPIRED, f"It expired on {expires}. {remedy}"
    warnings = [found.text for found in findings if found.severity == Severity.WARNING]
    return replace(
        result,
        release=release,
        next_step=step,
        decision=decision,
        expires=expires,
        findings=findings,
        warnings=list(dict.fromkeys(warnings)),
    )


def runs_out(result: LotResult, on: datetime.date) -> bool:
    """Whether items are in store that have expired, or soon will."""
    in_store = result.release != terms.SCRAPPED and result.remaining != 0
    return in_store and result.expires is not None and result.expires - on <= terms.SOON


def expiring(results: Sequence[LotResult], on: datetime.date) -> list[LotResult]:
    """The lots that have expired or soon will, the earliest first."""
    soon = (result for result in results if runs_out(result, on))
    return sorted(soon, key=lambda result: result.expires or on)
