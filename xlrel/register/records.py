"""Verdicts as plain records, with the keys of the JSON."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

from xlrel._schema.findings import Finding
from xlrel.register._release.stock import voided_items
from xlrel.register._release.terms import NOT_READY, Candidate
from xlrel.register.lots import NO_VERDICT, LotResult
from xlrel.register.model import FaultyLot
from xlrel.register.pooling import Group


def lot_records(
    results: Sequence[LotResult], faulty: Sequence[FaultyLot] = ()
) -> list[dict[str, Any]]:
    found = [{key: value(result) for key, value in _LOT.items()} for result in results]
    for lot in sorted(faulty, key=lambda lot: lot.position):
        known = {"lot": lot.name, "verdict": NO_VERDICT, "product": lot.product}
        known |= {"sentence": lot.fault, "next_step": "Mend the fault first.", "release": NOT_READY}
        lists: dict[str, Any] = {key: [] for key in ("warnings", "members", "tests", "findings")}
        found.insert(lot.position, dict.fromkeys(_LOT) | known | lists)
    return found


def _test_record(result: LotResult) -> dict[str, Any]:
    lot = result.lot
    return {
        "test": lot.test or None,
        "tested": result.tested,
        "failures": result.failures,
        "voided": sum(map(voided_items, lot.voided)),
        "method": lot.method,
        "verdict": result.judgement.verdict,
        "lower_bound": result.lower_bound,
        "more_tests": result.judgement.more_tests,
        "required": lot.required or None,
        "confidence": lot.confidence,
        "contract": lot.contract and lot.contract.text,
        "sentence": result.sentence,
    }


def _finding_record(found: Finding) -> dict[str, Any]:
    return {
        "code": found.code,
        "severity": found.severity.name.lower(),
        "where": found.where,
        "text": found.text,
        "id": found.id or None,
        "seen_by": found.seen_by or None,
    }


_LOT: dict[str, Callable[[LotResult], Any]] = {
    "lot": lambda result: result.lot.name,
    "size": lambda result: result.lot.size,
    "remaining": lambda result: result.remaining,
    "tested": lambda result: result.tested,
    "failures": lambda result: result.failures,
    "lower_bound": lambda result: result.lower_bound,
    "verdict": lambda result: result.judgement.verdict,
    "more_tests": lambda result: result.judgement.more_tests,
    "method": lambda result: result.lot.method,
    "classical_bound": lambda result: result.classical and result.classical.lower_bound,
    "prior_check": lambda result: result.prior_check,
    "warnings": lambda result: result.warnings,
    "product": lambda result: result.lot.product,
    "required": lambda result: result.lot.required or None,
    "confidence": lambda result: result.lot.confidence,
    "more_hours": lambda result: result.more_hours,
    "sentence": lambda result: result.sentence,
    "next_step": lambda result: result.next_step,
    "assumption": lambda result: result.assumption,
    "release": lambda result: result.release,
    "members": lambda result: [member.lot.name for member in result.members],
    "tests": lambda result: list(map(_test_record, result.tests)),
    "expires": lambda result: result.expires and result.expires.isoformat(),
    "findings": lambda result: list(map(_finding_record, result.findings)),
}
_REVIEW_KEYS = ("id", "where", "text", "lots", "code")


def _review_records(findings: Sequence[Finding], lots: Sequence[LotResult]) -> list[dict[str, Any]]:
    """The items that wait. One that holds up a member holds up its regrouped lot too."""
    every = [result.lot.name for result in lots]
    into = {result.lot.name: result.lot.regrouped_into for result in lots}

    def held(names: Sequence[str]) -> list[str]:
        return list(dict.fromkeys([*names, *filter(None, map(into.get, names))]))

    rows = (
        (each.id, each.where, each.text, every if each.lots is None else held(each.lots), each.code)
        for each in findings
        if each.waits
    )
    return [dict(zip(_REVIEW_KEYS, row, strict=True)) for row in rows]


def _candidate_records(candidates: Sequence[Candidate]) -> list[dict[str, Any]]:
    return list(map(asdict, candidates))


GROUP_KEYS = (
    "lots",
    "tested",
    "failures",
    "lower_bound",
    "verdict",
    "more_tests",
    "remaining",
    "evidence",
    "tests_saved",
    "cost_saved",
    "warnings",
    "method",
    "not_released",
    "more_from",
    "sentence",
)


def group_records(groups: Sequence[Group], test_cost: float | None) -> list[dict[str, Any]]:
    """Only the groups that pool. There may be none, so their keys stand in `GROUP_KEYS`."""
    rows = [
        (
            group.names,
            group.tested,
            group.failures,
            group.lower_bound,
            group.judgement.verdict,
            group.judgement.more_tests,
            group.remaining,
            group.check,
            group.tests_saved,
            None if test_cost is None else test_cost * group.tests_saved,
            group.warnings,
            group.method,
            group.kept_back,
            group.more_from,
            group.sentence,
        )
        for group in groups
        if group.judgement
    ]
    return [dict(zip(GROUP_KEYS, row, strict=True)) for row in rows]
