"""Verdicts as table rows, the same in the register workbook and in the report."""

from collections.abc import Sequence

from xlrel.cells.values import Rows
from xlrel.phrases import listed
from xlrel.register.lots import LotResult
from xlrel.register.pooling import Group

LOT_HEADERS = (
    "Lot",
    "Verdict",
    "More tests",
    "Lower bound",
    "Required",
    "Confidence",
    "Tested",
    "Failures",
    "Remaining",
    "Method",
    "Classical bound",
    "Prior check",
    "Meaning",
    "Warnings",
)
GROUP_HEADERS = (
    "Lots",
    "Evidence",
    "Verdict",
    "More tests",
    "Lower bound",
    "Required",
    "Tested",
    "Failures",
    "Remaining",
    "Tests saved",
    "Cost saved",
    "Meaning",
    "Warnings",
)


def lot_rows(results: Sequence[LotResult]) -> Rows:
    return [
        [
            result.lot.name,
            result.judgement.verdict,
            result.judgement.more_tests,
            result.lower_bound,
            result.lot.required or None,
            result.lot.confidence,
            result.tested,
            result.failures,
            result.remaining,
            result.lot.method,
            result.classical and result.classical.lower_bound,
            result.prior_check,
            result.sentence,
            " ".join(result.warnings),
        ]
        for result in results
    ]


def group_rows(groups: Sequence[Group], test_cost: float | None) -> Rows:
    return [
        [
            listed(group.names),
            group.check,
            group.judgement and group.judgement.verdict,
            group.judgement and group.judgement.more_tests,
            group.lower_bound,
            group.members[0].lot.required,
            group.tested,
            group.failures,
            group.remaining,
            group.tests_saved,
            None if test_cost is None else test_cost * group.tests_saved,
            group.sentence,
            " ".join(group.warnings),
        ]
        for group in groups
    ]
