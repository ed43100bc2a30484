"""Tables to a checked `Register`. All faults are gathered before any is reported."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlrel.cells.layout import faults
from xlrel.cells.layout.faults import Fault
from xlrel.cells.tables import Grid
from xlrel.errors import Faults
from xlrel.register.intake.dating import Made, OrderCheck, settle_made
from xlrel.register.intake.listing import Listed, list_lots
from xlrel.register.intake.margins import check_outside
from xlrel.register.intake.names import check_names
from xlrel.register.intake.overlaps import check_overlaps
from xlrel.register.intake.repeats import check_repeats
from xlrel.register.intake.salvage import salvage
from xlrel.register.intake.stated import check_requirements
from xlrel.register.model import (
    BAYES,
    BY_HOURS,
    BY_VALUES,
    FINITE,
    SEQUENTIAL,
    Lot,
    Register,
    Settings,
)
from xlrel.register.settings import read_settings
from xlrel.register.sheets import Sheets, ask_what_is_not_understood
from xlrel.stats.homogeneity import Evidence
from xlrel.stats.normal import outside

_FLAGS = {"Required": "--reliability", "Confidence": "--confidence"}


def read_register(
    sheets: Sheets,
    reliability: float | None = None,
    confidence: float | None = None,
    tolerant: bool = False,
) -> Register:
    """`reliability` and `confidence` stand in where Settings has no default.

    A `tolerant` reading raises only for a fault in the settings. A fault in a row costs its own
    lot the verdict, and one that could hide a failure of any lot goes among the strays.
    """
    return read_listed(sheets, reliability, confidence, tolerant)[0]


def read_listed(
    sheets: Sheets, reliability: float | None, confidence: float | None, tolerant: bool = False
) -> tuple[Register, list[Listed]]:
    """The register, and the rows that each lot came from."""
    in_settings: list[str] = []
    notices = list(sheets.notices)
    settings = read_settings(sheets.settings, in_settings, notices)
    settings = _with_defaults(settings, notices, required=reliability, confidence=confidence)
    if not tolerant and (sheets.questions or any(t.layout.has_questions for t in sheets.tables)):
        raise _refusal(sheets, in_settings)
    listed = list_lots(sheets)
    _check_evidence(sheets, listed)
    lots = [] if in_settings else _sound_lots(sheets, listed, settings)
    if in_settings and tolerant:
        raise Faults(in_settings)
    if not tolerant and (in_settings or any(found for _, found in _faults(sheets))):
        raise _refusal(sheets, in_settings)
    notices += [warning for table in sheets.tables for warning in table.warnings()]
    register = Register(lots, settings, notices)
    return salvage(register, sheets, listed) if tolerant else register, listed


def _faults(sheets: Sheets) -> list[tuple[Grid, Sequence[Fault]]]:
    in_tables = [(table.grid, table.layout.faults) for table in sheets.tables]
    return [*((grid, [fault]) for grid, fault in sheets.questions), *in_tables]


def _refusal(sheets: Sheets, in_settings: list[str]) -> Faults:
    return Faults(
        [*in_settings, *faults.refusal(_faults(sheets), sheets.answers is not None).faults]
    )


def _with_defaults(settings: Settings, notices: list[str], **given: Any) -> Settings:
    for name, value in given.items():
        own = getattr(settings, name)
        if own is None:
            settings = replace(settings, **{name: value})
        elif value not in (None, own):
            notices.append(f"{_FLAGS[name.title()]} is not used, because Settings gives {own:g}.")
    return settings


def _check_evidence(sheets: Sheets, listed: list[Listed]) -> None:
    """That no test is left out, counted twice, or given to the wrong lot."""
    can_answer = sheets.answers is not None
    check_overlaps(sheets, listed)
    if not sheets.questions:
        check_repeats(listed, can_answer)
    check_names(sheets, listed)
    check_outside(sheets, listed)
    if can_answer and not any(lot.parts for lot in listed):
        for table in sheets.tables:
            if not table.layout.own and not table.layout.faults:
                ask_what_is_not_understood(table)


def _sound_lots(sheets: Sheets, listed: list[Listed], settings: Settings) -> list[Lot]:
    pairs, check_order = [], OrderCheck()
    for source in listed:
        lot = _lot(source, settings, sheets.answers is not None) if source.sound else None
        if lot is None:
            continue
        for column, text in _objections(lot, settings, counts_once=not sheets.questions):
            source.fault(column, f"lot {lot.name} {text}", cause=text.split()[-1] + column)
        if lot.method == SEQUENTIAL and lot.good and _has_failed(lot):
            check_order(lot.name, list(source.tests()))
        pairs.append((source, lot))
    lots = [lot for _, lot in pairs]
    dated = [Made(lot, s.facts["Made"], s.table, s.row) for s, lot in pairs if "Made" in s.facts]
    settle_made(dated, lots, settings.months)
    check_requirements(sheets, pairs)
    return lots


def _lot(source: Listed, settings: Settings, is_command: bool) -> Lot | None:
    facts: dict[str, Any] = {"Required": settings.required, "Confidence": settings.confidence}
    facts |= source.facts
    for column, flag in _FLAGS.items():
        if facts[column] is None:
            text = f"lot {source.name} has no {column}. Fill it in, or set a default in Settings"
            otherwise = f" (or give {flag})." if is_command else "."
            source.fault(column, text + otherwise, cause=f"no {column}")
    if None in (facts["Required"], facts["Confidence"]):
        return None
    log = source.log
    _, tested, failures, measured, hours = zip(*log) if log else [()] * 5
    evidence = Evidence(sum(tested), sum(failures), [x for x in measured if x is not None])
    if any(hours):
        evidence.failures = sum(test.failures for test in log if test.tested)
        evidence.hours = sum(filter(None, hours))
        evidence.timed_failures = sum(test.failures for test in log if test.hours)
    return Lot(
        name=source.name,
        required=facts["Required"],
        confidence=facts["Confidence"],
        method=facts.get("Method") or (BAYES if "Prior" in facts else settings.method),
        prior=facts.get("Prior"),
        product=facts.get("Product"),
        size=facts.get("Size"),
        used=facts.get("Used", 0),
        evidence=evidence,
        good=facts.get("Good reliability"),
        lower_limit=facts.get("Lower limit"),
        upper_limit=facts.get("Upper limit"),
        mission_hours=facts.get("Mission hours"),
        log=log,
    )


def _has_failed(lot: Lot) -> bool:
    evidence = lot.evidence
    return bool(evidence.failures or outside(evidence.values, lot.lower_limit, lot.upper_limit))


def _objections(lot: Lot, settings: Settings, counts_once: bool) -> list[tuple[str, str]]:
    """What does not go together in a lot, each with the column to mend."""
    found = []
    low, high = lot.lower_limit, lot.upper_limit
    if lot.method in BY_VALUES and low is None and high is None:
        text = f"is {lot.method}, but has no limit. Give a Lower or Upper limit."
        found.append(("Lower limit", text))
    if low is not None and high is not None and low >= high:
        text = f"has a Lower limit of {low:g}, not below its Upper limit of {high:g}. Correct one."
        found.append(("Lower limit", text))
    if lot.method in BY_HOURS and lot.mission_hours is None:
        found.append(("Mission hours", f"is {lot.method}, but has no Mission hours. Fill that in."))
    if lot.method == SEQUENTIAL and lot.good is not None and lot.good <= lot.required:
        text = "has a Good reliability that is not above Required. Raise it, or leave it blank."
        found.append(("Good reliability", text))
    tested = lot.evidence.tested
    if lot.method in BY_VALUES:
        tested += sum(test.value is not None and not test.tested for test in lot.log)
    used = lot.used if settings.destructive else 0
    if lot.size is None:
        if lot.method == FINITE:
            found.append(("Size", "has no Size, which Finite lot needs. Fill it in."))
    elif lot.used > lot.size:
        text = f"has {lot.used} Used, more than its Size of {lot.size}. Correct one of the two."
        found.append(("Used", text))
    elif counts_once and tested > lot.size - used:
        holds = f"{lot.size}, of which {used} are used" if used else lot.size
        text = f"has {tested} tested, but it holds only {holds}. Correct the lot or its tests."
        found.append(("Size", text))
    return found
