"""What the Certificate sheet of a saved register of format 2 says, in words ready to print."""

import datetime
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from xlrel._schema.findings import Severity
from xlrel.cells.values import Cell, Rows
from xlrel.phrases import percent, percent_down, shortened
from xlrel.register.lots import NO_VERDICT, LotResult
from xlrel.register.model import (
    BAYES,
    BY_HOURS,
    SEQUENTIAL,
    FaultyLot,
    LogRow,
    Lot,
    Register,
    Settings,
)

TEST_HEADERS = ("Date", "Serial", "Tested", "Failures", "Value", "Hours", "Note")
TEST_LINES = 24  # as many as leave the certificate one page
_SERIAL_ROOM, _NOTE_ROOM = 22, 48


class Certificate(NamedTuple):
    product: str = ""
    made: str = ""
    items: str = ""
    required: str = ""
    confidence: str = ""
    method: str = ""
    totals: str = ""
    bound: str = ""
    verdict: str = ""
    meaning: str = ""
    next_step: str = ""
    assumption: str = ""
    warnings: str = ""


class Remarks(NamedTuple):
    """What a row of Tests holds beside its result."""

    serial: str = ""
    note: str = ""


def certificate(result: LotResult | FaultyLot, register: Register) -> Certificate:
    if isinstance(result, FaultyLot):
        return Certificate(result.product or "", verdict=NO_VERDICT, meaning=result.fault)
    lot = result.lot
    doubts = [str(f) for f in result.findings if f.severity == Severity.WARNING or f.waits]
    totals = [f"{result.tested:,} tested"] if result.tested or lot.method not in BY_HOURS else []
    totals += [f"{_figure(lot.evidence.hours)} hours"] if lot.evidence.hours else []
    return Certificate(
        product=lot.product or "",
        made=lot.made.isoformat() if lot.made else "",
        items="" if lot.size is None else f"{lot.size:,} made, {result.remaining:,} remaining",
        required=percent(lot.required),
        confidence=percent(lot.confidence),
        method=_method(lot, register.settings),
        totals=", ".join([*totals, f"{result.failures:,} failed"]),
        bound=_bound(result),
        verdict=result.judgement.verdict,
        meaning=result.sentence,
        next_step=result.next_step,
        assumption=result.assumption,
        warnings=" ".join(doubts or result.warnings) or "None.",
    )


def _bound(result: LotResult) -> str:
    bound, required = result.lower_bound, result.lot.required
    words = "None" if bound is None else percent_down(bound, required)
    if result.classical:
        words += f" (classical: {percent_down(result.classical.lower_bound, required)})"
    return words


def _figure(number: float) -> str:
    return f"{number:,.10g}"


def _method(lot: Lot, settings: Settings) -> str:
    """The method with the figures that it used, so that an auditor can repeat it."""
    parts = [lot.method]
    if lot.method == SEQUENTIAL and lot.good:
        parts.append(f"Good reliability {percent(lot.good)}")
        parts.append(f"Producer risk {percent(settings.producer_risk)}")
    if lot.method == BAYES:
        parts.append(f"Prior {lot.prior}" if lot.prior else "no Prior given")
    if lot.method in BY_HOURS and lot.mission_hours:
        parts.append(f"Mission hours {_figure(lot.mission_hours)}")
    limits = (("Lower limit", lot.lower_limit), ("Upper limit", lot.upper_limit))
    parts += [f"{name} {_figure(limit)}" for name, limit in limits if limit is not None]
    return ", ".join(parts)


def listed_tests(log: Sequence[LogRow], remarks: Sequence[Remarks]) -> Rows:
    """Every test, in at most `TEST_LINES` lines.

    A longer log has each day's passes added up. If that is not enough, so have runs of lines.
    """
    rows = sorted(zip(log, remarks, strict=True), key=lambda row: row[0].day or datetime.date.max)
    runs = [[row] for row in rows]
    if len(runs) > TEST_LINES:
        runs = [
            list(run) for _, run in groupby(rows, lambda row: (row[0].day, row[0].failures > 0))
        ]
    each = max(1, -(-len(runs) // TEST_LINES))
    return [
        _line([row for run in runs[start : start + each] for row in run])
        for start in range(0, len(runs), each)
    ]


def _line(rows: Sequence[tuple[LogRow, Remarks]]) -> list[Cell]:
    log = [row for row, _ in rows]
    days = sorted(row.day.isoformat() for row in log if row.day)
    values = sorted(row.value for row in log if row.value is not None)
    failed_first = [remarks for _, remarks in sorted(rows, key=lambda row: not row[0].failures)]
    serials = [remarks.serial for remarks in failed_first if remarks.serial]
    notes = dict.fromkeys(remarks.note for remarks in failed_first if remarks.note)
    return [
        _span(days),
        shortened(", ".join(serials), _SERIAL_ROOM),
        sum(row.tested for row in log) or None,
        sum(row.failures for row in log),
        _span([_figure(value) for value in values]),
        sum(row.hours or 0 for row in log) or None,
        shortened("; ".join(notes), _NOTE_ROOM),
    ]


def _span(ordered: Sequence[str]) -> str:
    return " to ".join(dict.fromkeys([*ordered[:1], *ordered[-1:]]))
