"""What a lot's certificate says, as plain text, for the live sheet and the frozen copy alike."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import starmap

from xlrel._schema import columns
from xlrel._schema.findings import Finding, Severity
from xlrel.phrases import counted
from xlrel.register import _certificate_parts as parts
from xlrel.register import _other_columns
from xlrel.register import _terms_in_words as words
from xlrel.register._certificate_parts import Pair, Section, text
from xlrel.register._fingerprint import fingerprint
from xlrel.register._release import readings, terms
from xlrel.register.intake.listing import Listed
from xlrel.register.lots import NO_VERDICT, LotResult
from xlrel.register.model import FaultyLot, Settings

TITLE = "Lot certificate"
SIGNERS = ("Inspected by", "Approved by")
_RELEASING = (columns.RELEASE, columns.CONCESSION, columns.EXTEND)
_MAY_SHIP = (terms.RELEASED, terms.CONCESSION)
_BANNERS = {
    terms.RELEASED: "RELEASED",
    terms.CONCESSION: "RELEASED UNDER CONCESSION",
    terms.READY: "NOT RELEASED: READY for a decision",
    terms.REVIEW: "NOT RELEASED: waits for REVIEW",
    terms.NOT_READY: "NOT RELEASED: NOT READY",
    terms.HOLD: "NOT RELEASED: on HOLD",
    terms.SCRAPPED: "NOT RELEASED: SCRAPPED",
    terms.IN_DOUBT: "DO NOT USE: the release is IN DOUBT",
    terms.EXPIRED: "DO NOT USE: EXPIRED",
}


@dataclass(frozen=True)
class Certificate:
    """Printed in this order: the head, `banner`, `sections`, the lines to sign, and `annex`.

    `banner` says in large type whether the lot is released; `release` is the word for its colour.
    """

    company: str
    number: str
    lot: str
    release: str
    banner: str
    fingerprint: str
    sections: Sequence[Section]
    annex: Sequence[Section] = ()


def content(
    result: LotResult | FaultyLot,
    origins: Mapping[str, Listed],
    settings: Settings,
    on: datetime.date,
    of_register: Sequence[Finding] = (),
) -> Certificate:
    """`origins` has the rows of the lot and of its members, by their names.

    Of the whole register's findings it shows the faults that touch no lot: a Hold on a misspelt
    lot may have been meant for this one.
    """
    company = ", ".join(filter(None, (settings.company, settings.site)))
    if isinstance(result, FaultyLot):
        facts = [Pair("Lot", result.name), Pair("Fault", result.fault, True)]
        banner = f"NOT RELEASED: {NO_VERDICT}"
        return Certificate(
            company, "None", result.name, terms.NOT_READY, banner, "", [Section("", facts)]
        )
    name = result.lot.name
    listed = [origins[e.lot.name] for e in (result, *result.members) if e.lot.name in origins]
    rows = [row for each in listed for row in readings.of(each)]
    others = {
        row: cells for each in listed for row, cells in _other_columns.of_readings(each).items()
    }
    code = fingerprint(result, rows, origins)
    unplaced = (f for f in of_register if f.severity == Severity.FAULT and f.lots == ())
    found = [*result.findings, *unplaced]
    head = [
        *_standing(result),
        *_misdated(result, on),
        *_to_read(found),
        *_identity(result, settings, on),
    ]
    head += starmap(Pair, _other_columns.of_lot(origins[name]).items() if name in origins else ())
    sections = [
        Section("", [*head, Pair("Fingerprint", code)]),
        *parts.decisions(result),
        *(_test(test, settings) for test in result.tests or [result]),
        *_beyond_the_tests(result),
        *parts.members(result),
        *parts.findings(found),
    ]
    return Certificate(
        company,
        f"{settings.certificate_prefix}{name}-{code[:4]}{code[5:7]}",
        name,
        result.release,
        _BANNERS[result.release],
        code,
        sections,
        list(parts.readings(result, rows, others)),
    )


def _standing(result: LotResult) -> Iterator[Pair]:
    lot, verdict, decision = result.lot, result.judgement.verdict, result.decision
    yield Pair("Lot", lot.name)
    if lot.product:
        yield Pair("Product", lot.product)
    yield Pair("Quantity released", _quantity(result))
    accepted = verdict in terms.ACCEPTANCES
    if lot.regrouped_into:
        yield Pair("Verdict alone", f"{verdict}. {result.sentence}")
        yield Pair(
            "Regrouped into",
            f"{lot.regrouped_into}. That lot's certificate has the proof for all its members. "
            "This one is not complete without it.",
            True,
        )
    else:
        yield Pair("Verdict", f"{verdict}. {_meaning(result)}", not accepted)
    if decision and decision.kind == columns.CONCESSION:
        granted = f"{decision.reference}, by {decision.by} on {decision.day}: {decision.reason}"
        yield Pair("Concession", f"{granted.rstrip('.')}. It does not change the verdict.", True)
    else:
        yield Pair("Decision", _decided(decision) if decision else "None is recorded.")
    if result.release not in (*_MAY_SHIP, terms.SCRAPPED) and result.next_step:
        yield Pair("Next step", result.next_step, result.release != terms.READY)


def _decided(decision: terms.Decision) -> str:
    until = f" until {decision.until}" if decision.until else ""
    said = [f"{decision.kind}{until}, by {decision.by} on {decision.day}"]
    said += [f"Reference {decision.reference}"] * bool(decision.reference)
    return ". ".join(filter(None, [*said, decision.reason.rstrip(".")])) + "."


def _misdated(result: LotResult, on: datetime.date) -> Iterator[Pair]:
    """A release must follow the tests that it rests on."""
    decision = result.decision
    if decision and decision.day > on:
        yield Pair("Check the dates", f"The decision is dated after {on}.", True)
    if decision and decision.kind in (columns.RELEASE, columns.EXTEND):
        for test in result.tests:
            first = min((row.day or datetime.date.min for row in test.lot.log), default=None)
            if first and first > decision.day:
                late = f"{test.lot.test or 'Testing'} began on {first}, after the decision."
                yield Pair("Check the dates", late, True)


def _meaning(result: LotResult) -> str:
    """A test that is not accepted is the nonconformity, so it is described."""
    if len(result.tests) < 2:
        return result.sentence
    return " ".join(
        f"{test.lot.test}: {test.judgement.verdict}."
        + f" {test.sentence}" * (test.judgement.verdict not in terms.ACCEPTANCES)
        for test in result.tests
    )


def _to_read(found: Sequence[Finding]) -> Iterator[Pair]:
    """So that the first page does not look clean when a later one is not."""
    counts = {
        "fault": sum(each.severity == Severity.FAULT for each in found),
        "warning": sum(each.severity == Severity.WARNING for each in found),
        "unreviewed item": sum(each.waits for each in found),
    }
    if any(counts.values()):
        said = ", ".join(counted(count, what) for what, count in counts.items() if count)
        yield Pair("Before signing", f"Read the Warnings and the Review below: {said}.", True)


def _quantity(result: LotResult) -> str:
    decision = result.decision
    if decision is None or decision.kind not in _RELEASING:
        return "None."
    if result.release not in _MAY_SHIP:
        return f"None, since the lot is {result.release}."
    if decision.quantity and decision.lot.casefold() == result.lot.name.casefold():
        return f"{counted(decision.quantity, 'item')}."
    if decision.quantity:
        return f"Its share of the {counted(decision.quantity, 'item')} of lot {decision.lot}."
    left_out = [each for each in result.members if each.release not in _MAY_SHIP]
    if result.remaining is None:
        return "All that remain. The lot's Size is not recorded."
    if left_out:
        covered = sum(each.remaining or 0 for each in result.members if each.release in _MAY_SHIP)
        names = ", ".join(each.lot.name for each in left_out)
        return f"{counted(covered, 'item')}: all that remain, except those of {names}."
    if result.lot.used:
        return f"All that remained on {decision.day}. Of those, {result.remaining:,} remain now."
    return f"{counted(result.remaining, 'item')}: all that remain."


def _identity(result: LotResult, settings: Settings, on: datetime.date) -> Iterator[Pair]:
    lot = result.lot
    if lot.size is not None:
        counts = {"in the lot": lot.size, "destroyed by tests": result.destroyed, "used": lot.used}
        stock = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
        yield Pair("Items", f"{stock}; {text(result.remaining)} remain.")
    if failed := [t for t in result.tests if t.failures and not t.lot._destroys(settings)]:
        found = "; ".join(f"{t.failures:,} failed {t.lot.test or 'the test'}" for t in failed)
        yield Pair("Failed items", f"{found}, but were not destroyed. Set them apart.", True)
    if lot.made:
        yield Pair("Regrouped on" if result.members else "Made", text(lot.made))
    if result.expires:
        yield Pair("Expires", text(result.expires), result.release == terms.EXPIRED)
    if lot.seed:
        yield Pair("Seed of the pull list", lot.seed)
    yield Pair("Status", f"{result.release}, as of {on}.")


def _test(test: LotResult, settings: Settings) -> Section:
    lot, verdict = test.lot, test.judgement.verdict
    revision = f"Plan of {lot.revision}." if lot.revision else ""
    found = [f"{verdict}.", words.counts(test), words.spread_of_values(lot)]
    in_run = words.proven_by_run(test)
    said = {
        "Specification": [f"{lot.specification.rstrip('.') or 'None is named'}.", revision],
        "Requirement": [words.requirement(lot)],
        "Method": [f"{lot.method}.", words.working(lot), *words.figures_of_method(lot, settings)],
        "Result": found if in_run and not lot.contract else [*found, test.sentence],
        **{label: [proven] for label, proven in in_run},
        "Assumption": [test.assumption],
    }
    failed = verdict not in terms.ACCEPTANCES
    pairs = [
        Pair(label, " ".join(filter(None, sentences)), failed and label == "Result")
        for label, sentences in said.items()
    ]
    return Section(f"Test: {lot.test}" if lot.test else "The test", pairs)


def _beyond_the_tests(result: LotResult) -> Iterator[Section]:
    if result.together:
        yield Section("All the tests together", [Pair("What follows", result.together)])
    if result.life:
        extended = result.decision is not None and result.decision.kind == columns.EXTEND
        yield Section("Storage life", [Pair("The tests support", result.life, extended)])
