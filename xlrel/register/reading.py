"""Tables to a checked `Register`. All faults are gathered before any is reported."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlrel._schema.findings import Finding, Severity
from xlrel.cells.layout.answers import Answers
from xlrel.errors import Faults
from xlrel.register import _review
from xlrel.register._release.assembling import FLAGS, Assembly
from xlrel.register._release.members import family
from xlrel.register._release.status import cleared
from xlrel.register.intake import _findings, _rules
from xlrel.register.intake._by_test import Pieces
from xlrel.register.intake.listing import Listed, list_lots
from xlrel.register.intake.salvage import _without, salvage
from xlrel.register.model import Register, Settings
from xlrel.register.settings import read_settings
from xlrel.register.sheets import Sheets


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
    register, listed = _read(sheets, reliability, confidence, tolerant)
    if not tolerant:
        _refuse_faulty(register.findings)
    return register, listed


def _refuse_faulty(findings: Sequence[Finding]) -> None:
    if faults := [found for found in findings if found.severity == Severity.FAULT]:
        raise Faults(list(map(str, faults)), faults)


def _read(
    sheets: Sheets,
    reliability: float | None,
    confidence: float | None,
    tolerant: bool,
    about: str | None = None,
) -> tuple[Register, list[Listed]]:
    """A fault in a plan, a Test, a regrouping or a decision never costs more than its own lots.

    With `about`, the review is of that lot alone, so that its limit on items hides none of them.
    """
    in_settings: list[str] = []
    notices: list[str] = []
    settings = read_settings(sheets.settings, in_settings, notices)
    settings = _with_defaults(settings, notices, required=reliability, confidence=confidence)
    if sheets.answers is not None:
        settings = _with_answers(settings, sheets.answers)
    tables = sheets._all_tables
    if not tolerant and (sheets.questions or any(table.layout.has_questions for table in tables)):
        raise _findings.refusal(sheets, *in_settings)
    listed, pieces = list_lots(sheets), Pieces()
    _rules.check(sheets, listed, pieces)
    if in_settings:
        raise Faults(in_settings) if tolerant else _findings.refusal(sheets, *in_settings)
    assembly = Assembly(sheets, listed, settings, pieces, live=tolerant)
    own = assembly.found.findings()
    if not tolerant and (sheets.questions or any(table.layout.faults for table in tables)):
        faults = (found for found in own if found.severity == Severity.FAULT)
        raise _findings.refusal(sheets, *faults, listed=listed)
    findings = [*(Finding("notice", Severity.NOTE, text) for text in notices), *own]
    findings += [
        *_review.items(sheets, listed, family(listed, about)),
        *_findings.of_lots(sheets, listed),
    ]
    seen_by = (sheets.answers or Answers())._seen_by
    register = Register(
        assembly.lots,
        settings,
        [*sheets.notices, *notices, *(text for table in tables for text in table.warnings())],
        plans=assembly.plans.rows,
        findings=cleared(findings, seen_by),
        seen_by=seen_by,
    )
    register = _without(register, listed, assembly.found.first_faults)
    return salvage(register, sheets, listed) if tolerant else register, listed


def _with_answers(settings: Settings, answers: Answers) -> Settings:
    return replace(
        settings,
        required=settings.required or answers._setting("Required"),
        confidence=settings.confidence or answers._setting("Confidence"),
    )


def _with_defaults(settings: Settings, notices: list[str], **given: Any) -> Settings:
    for name, value in given.items():
        own = getattr(settings, name)
        if own is None:
            settings = replace(settings, **{name: value})
        elif value not in (None, own):
            notices.append(f"{FLAGS[name.title()]} is not used, because Settings gives {own:g}.")
    return settings
