"""Verdicts as plain records, with the keys of the JSON."""

from collections.abc import Sequence
from typing import Any

from xlrel.register.lots import LotResult
from xlrel.register.pooling import Group


def lot_records(results: Sequence[LotResult]) -> list[dict[str, Any]]:
    return [
        {
            "lot": result.lot.name,
            "size": result.lot.size,
            "remaining": result.remaining,
            "tested": result.tested,
            "failures": result.failures,
            "lower_bound": result.lower_bound,
            "verdict": result.judgement.verdict,
            "more_tests": result.judgement.more_tests,
            "method": result.lot.method,
            "classical_bound": result.classical and result.classical.lower_bound,
            "prior_check": result.prior_check,
            "warnings": result.warnings,
            "product": result.lot.product,
            "required": result.lot.required,
            "confidence": result.lot.confidence,
            "more_hours": result.more_hours,
            "sentence": result.sentence,
            "next_step": result.next_step,
            "assumption": result.assumption,
        }
        for result in results
    ]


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
