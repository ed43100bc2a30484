"""The parts of a certificate that list things: readings, members, decisions and findings."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from xlrel._schema.findings import Finding, Severity
from xlrel.register._release.terms import Reading
from xlrel.register._terms_in_words import figure, limits
from xlrel.register.lots import LotResult
from xlrel.register.model import Lot


class Pair(NamedTuple):
    """An `alert` is something that the signer must not overlook."""

    label: str
    text: str
    alert: bool = False


@dataclass(frozen=True)
class Section:
    """A title, then labelled texts, then a table of text. Either of the two may be empty.

    `widths` are the columns' shares of the page, in characters, and `alerts` numbers the rows that
    the signer must not overlook.
    """

    title: str
    pairs: Sequence[Pair] = ()
    headers: Sequence[str] = ()
    widths: Sequence[int] = ()
    rows: Sequence[Sequence[str]] = ()
    alerts: frozenset[int] = frozenset()


def text(cell: Any) -> str:
    if isinstance(cell, float):
        return figure(cell)
    return "" if cell is None else f"{cell:,}" if isinstance(cell, int) else str(cell)


def _table(
    title: str,
    columns: Mapping[str, int],
    rows: Sequence[Sequence[Any]],
    pairs: Sequence[Pair] = (),
    alerts: Sequence[bool] = (),
) -> Section:
    """Without the columns that are empty."""
    texts = [list(map(text, row)) for row in rows]
    kept = [at for at in range(len(columns)) if any(row[at] for row in texts)]
    headers = [list(columns)[at] for at in kept]
    widths = [columns[header] for header in headers]
    marked = frozenset(number for number, alert in enumerate(alerts) if alert)
    return Section(
        title, pairs, headers, widths, [[row[at] for at in kept] for row in texts], marked
    )


def decisions(result: LotResult) -> Iterator[Section]:
    """All of them, since an earlier hold or concession is part of the lot's record."""
    made = dict.fromkeys([*result.lot.decisions, *filter(None, [result.decision])])
    own = result.lot.name.casefold()
    rows = [
        [
            *(each.day, None if each.lot.casefold() == own else each.lot, each.kind, each.by),
            *(each.quantity, each.until, each.reference, each.reason),
        ]
        for each in sorted(made, key=lambda each: each.day)
    ]
    columns = {"Date": 11, "On lot": 11, "Decision": 11, "By": 12, "Quantity": 9, "Until": 11}
    if len(rows) > 1:
        yield _table("Every decision", columns | {"Reference": 12, "Reason": 30}, rows)


def members(result: LotResult) -> Iterator[Section]:
    if not result.members:
        return
    rows = [
        [
            *(each.lot.name, each.lot.made, each.lot.size, each.remaining),
            *(each.judgement.verdict, each.release, each.expires),
        ]
        for each in result.members
    ]
    columns = {"Member": 14, "Made": 11, "Size": 8, "Remaining": 10, "Verdict alone": 13}
    apart = [each.release != result.release for each in result.members]
    names = ", ".join(each.lot.name for each, own in zip(result.members, apart) if own)
    pairs = [Pair("Not covered", f"{names}: see each one's own Release.", True)] if names else []
    yield _table("Members", columns | {"Release": 12, "Expires": 11}, rows, pairs, apart)
    checks = [
        (test.lot.test, check)
        for test in result.tests
        for check in (test.spread.checks if test.spread else ())
    ]
    found = [
        [
            *(test, check.hypothesis, check.test),
            None if check.p_value is None else f"{check.p_value:.3g}",
            f"{check.result}. {check.note}".strip(),
        ]
        for test, check in checks
    ]
    columns = {"Test": 12, "Compared": 18, "Check": 18, "p-value": 8, "Result": 40}
    none = [] if checks else [Pair("Checks", "None could be made.", True)]
    yield _table("Are the members alike?", columns, found, none, [c.weak for _, c in checks])


def _said(finding: Finding) -> str:
    """With every place: the certificate is the record."""
    cells = defaultdict(list)
    for place in finding.places:
        cells[place.table].append(place.address)
    places = "; ".join(
        f"{table}: {', '.join(its)}" if any(its) else table for table, its in cells.items()
    )
    places = finding.where if len(finding.places) == 1 else places
    return f"{finding.text} ({places})" if places else finding.text


def findings(found: Sequence[Finding]) -> Iterator[Section]:
    labels = {Severity.FAULT: "Fault", Severity.WARNING: "Warning", Severity.NOTE: "Note"}
    warnings = [
        Pair(label, _said(each), severity > Severity.NOTE)
        for severity, label in labels.items()
        for each in found
        if each.severity == severity
    ]
    yield Section("Warnings", warnings or [Pair("Found", "None.")])
    items = sorted((f for f in found if f.severity == Severity.REVIEW), key=lambda f: not f.waits)
    pairs = [
        Pair("NOT YET SEEN" if item.waits else f"Seen by {item.seen_by}", _said(item), item.waits)
        for item in items
    ]
    yield Section("Review", pairs or [Pair("To review", "Nothing.")])


def _outside(value: float | None, lot: Lot) -> bool:
    low, high = lot._limits
    return value is not None and (
        (low is not None and value < low) or (high is not None and value > high)
    )


def _outcome(row: Reading, lot: Lot | None) -> str:
    words = []
    if row.tested == 1:
        words.append("FAIL" if row.failures else "Pass")
    elif row.tested or row.failures or row.hours:
        words += [f"{row.tested:,} tested"] * bool(row.tested) + [f"{row.failures:,} failed"]
    if lot and _outside(row.value, lot):
        words.append("OUTSIDE LIMITS")
    elif lot and not words and row.value is not None and limits(lot):
        words.append("Within limits")
    return ", ".join(words)


def readings(
    result: LotResult, rows: Sequence[Reading], others: Mapping[Reading, Mapping[str, str]]
) -> Iterator[Section]:
    """A table for each test, and one of the voided rows. `others` has the rows' further cells."""
    further = dict.fromkeys((name for cells in others.values() for name in cells), 12)
    tests = {test.lot.test.casefold(): test.lot for test in result.tests or [result]}
    only = next(iter(tests)) if len(tests) == 1 else ""
    since = result.lot.made if result.members else None
    by_test: dict[str, list[Reading]] = defaultdict(list)
    voided: list[Reading] = []
    for row in sorted(rows, key=lambda row: row.day or datetime.date.max):
        (voided if row.void_because else by_test[row.test.casefold() or only]).append(row)

    def line(row: Reading, lot: Lot | None) -> list[Any]:
        older = " (before regrouping: no proof)" if since and row.day and row.day < since else ""
        return [
            *(row.place.row and str(row.place.row), row.lot if result.members else None, row.day),
            *(row.serial, row.value, row.hours, _outcome(row, lot) + older, row.tested_by),
            *(row.note, row.seen_by),
            *map(others.get(row, {}).get, further),
        ]

    columns = {"Row": 6, "Lot": 11, "Date": 11, "Serial": 11, "Value": 9, "Hours": 7, "Result": 18}
    columns |= {"Tested by": 9, "Note": 26, "Seen by": 8} | further
    if voided:
        lines = [[row.test, *line(row, None), row.void_because] for row in voided]
        wider = {"Test": 11} | columns | {"Result": 10, "Note": 16, "Void because": 22}
        yield _table("Voided rows, which count as no test", wider, lines)
    for key in (key for key in {**tests, **by_test} if key in by_test):
        lot, its = tests.get(key), by_test[key]
        name = lot.test if lot else its[0].test
        title = (
            "Readings"
            + f" of {name}" * bool(name)
            + (f", in {lot.unit}" if lot and lot.unit else "")
        )
        failed = [bool(row.failures or (lot and _outside(row.value, lot))) for row in its]
        yield _table(title, columns, [line(row, lot) for row in its], alerts=failed)
