"""To do: all that is missing, lot by lot, in full."""

import datetime
from collections.abc import Iterator, Sequence

from xlrel._schema.findings import Finding, Severity
from xlrel.phrases import counted, listed
from xlrel.register._live import lines, pages
from xlrel.register._release import status, terms
from xlrel.register.lots import LotResult
from xlrel.register.model import FaultyLot, Register
from xlrel.stats.verdicts import REJECT, TEST_MORE

WIDTHS = (19, 19, 112)
_MORE = "Choose a Product on Results, or click Make report."
_OPEN = (terms.NOT_READY, terms.REVIEW, terms.READY, terms.IN_DOUBT, terms.EXPIRED)
_CELLS_NAMED = 300
_MEND = ("Mend", "", "Correct these cells. Until then, the lots that they touch have no verdict.")
_TEST = ("Test next", "Product", "The nearest to acceptance first. Pull list says which items.")
_READ = ("Read", "Where", "If it changes no result, go to that row and put initials under Seen by.")
_DECIDE = ("Decide", "State", "Enter each decision on the Decisions sheet.")
_EXPIRY = ("Expiry", "Expires", f"Now, or within {terms.SOON.days} days. See Regrouping first.")
_WARNINGS = ("Warnings", "", "They hold nothing up, but know them before you sign.")

Entry = tuple[str, str, str]


def of_no_lot(register: Register) -> list[str]:
    """The faults that cost no lot its verdict, such as a decision on an unknown lot."""
    return [str(f) for f in register.findings if f.severity == Severity.FAULT and f.lots == ()]


def _to_mend(register: Register, lots: Sequence[lines.Listed]) -> Iterator[Entry]:
    yield from (("Any lot", "", stray) for stray in register.strays)
    faulty: dict[str, list[str]] = {fault: [] for fault in of_no_lot(register)}
    for lot in lots:
        if isinstance(lot, FaultyLot):
            faulty.setdefault(lot.fault, []).append(lot.name)
    yield from ((", ".join(names), "", fault) for fault, names in faulty.items())


def _to_test(results: Sequence[LotResult]) -> Iterator[Entry]:
    """The nearest to acceptance first. A regrouped lot speaks for its members."""
    waiting = [
        result
        for result in results
        if result.judgement.verdict == TEST_MORE
        and result.release in (terms.NOT_READY, terms.IN_DOUBT)
        and not result.lot.regrouped_into
    ]
    waiting.sort(key=lambda result: sum(t.judgement.more_tests or 0 for t in result.tests))
    return ((result.lot.name, lines.product(result), result.next_step) for result in waiting)


def _cells(finding: Finding) -> tuple[str, str]:
    """Where an item is, and its further cells, each of which needs initials."""
    if not finding.places:
        return "", ""
    first, *others = finding.places
    named = [p.address if p.table == first.table and p.address else str(p) for p in others]
    return str(first), f" Also in {listed(named, 6 * _CELLS_NAMED)}." if named else ""


def _to_read(results: Sequence[LotResult]) -> Iterator[Entry]:
    """First the items that are all that keeps a lot from READY."""
    held: dict[str, tuple[Finding, list[str]]] = {}
    for result in sorted(results, key=lambda r: r.release not in (terms.REVIEW, terms.IN_DOUBT)):
        if result.release != terms.SCRAPPED and result.judgement.verdict != REJECT:
            for found in (found for found in result.findings if found.waits):
                held.setdefault(found.id or str(found), (found, []))[1].append(result.lot.name)
    for found, names in held.values():
        where, further = _cells(found)
        lots = ", ".join(names) if len(names) < 4 else counted(len(names), "lot")
        yield lots, where, found.text + further


def _to_decide(results: Sequence[LotResult]) -> Iterator[Entry]:
    for result in results:
        rejected = result.judgement.verdict == REJECT and result.release in _OPEN
        if result.release == terms.READY and not result.lot.regrouped_into:
            yield result.lot.name, result.release, "Release it, and print its certificate."
        elif result.release == terms.IN_DOUBT:
            yield result.lot.name, result.release, f"{result.next_step} Or put it on Hold."
        elif rejected:
            yield result.lot.name, REJECT, f"{result.next_step} Enter Scrap, Hold or Concession."


def _expiring(results: Sequence[LotResult], on: datetime.date) -> Iterator[Entry]:
    for result in status.expiring(results, on):
        days = ((result.expires or on) - on).days
        left = "" if result.remaining is None else f"{counted(result.remaining, 'item')} in store. "
        words = f"It has {counted(days, 'day')} left." if days >= 0 else result.next_step
        yield result.lot.name, str(result.expires), left + words


def _to_note(register: Register, results: Sequence[LotResult]) -> Iterator[Entry]:
    for result in results:
        if result.release in _OPEN:
            yield from ((result.lot.name, "", text) for text in lines.warnings(result))
    yield from (("", "", notice) for notice in register.notices)


def page(
    register: Register, lots: Sequence[lines.Listed], on: datetime.date, room: int
) -> tuple[list[str], str]:
    """The sheet's lines, and a sentence that counts what it lists."""
    results = [lot for lot in lots if isinstance(lot, LotResult)]
    sections = (
        (_MEND, _to_mend(register, lots), "to mend"),
        (_TEST, _to_test(results), "to test"),
        (_READ, _to_read(results), "to read"),
        (_DECIDE, _to_decide(results), "to decide"),
        (_EXPIRY, _expiring(results, on), "at or near expiry"),
        (_WARNINGS, _to_note(register, results), ""),
    )
    sheet, counts = pages.Page(WIDTHS, room, _MORE), []
    for heading, found, count in sections:
        if entries := list(found):
            sheet.heading(*heading)
            counts += [f"{len(entries):,} {count}"] if count else []
        for entry in entries:
            sheet.add(*entry)
    return sheet.lines, f"To do: {', '.join(counts)}." if counts else "Nothing is left to do."
