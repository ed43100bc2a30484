"""Verdicts as table rows, the same in the register workbook and in the report."""

from collections.abc import Sequence

from xlrel.cells.values import Rows
from xlrel.register.lots import LotResult
from xlrel.register.pooling import Group

LOT_HEADERS = (
    *("Lot", "Verdict", "More tests", "Lower bound", "Required", "Confidence", "Tested"),
    *("Failures", "Remaining", "Method", "Classical bound", "Prior check", "Meaning", "Warnings"),
)
GROUP_HEADERS = (
    *("Lots", "Evidence", "Verdict", "More tests", "Lower bound", "Required", "Tested"),
    *("Failures", "Remaining", "Tests saved", "Cost saved", "Meaning", "Warnings"),
)


def lot_rows(results: Sequence[LotResult]) -> Rows:
    return [
        [
            *(r.lot.name, r.judgement.verdict, r.judgement.more_tests, r.judgement.lower_bound),
            *(r.lot.required, r.lot.confidence, r.lot.evidence.tested, r.lot.evidence.failures),
            *(r.remaining, r.lot.method, r.classical and r.classical.lower_bound, r.prior_check),
            *(r.sentence, " ".join(r.warnings)),
        ]
        for r in results
    ]


def listed(names: Sequence[str], room: int = 100) -> str:
    """As many names as fit, and a count of the rest."""
    shown = [names[0]]
    for name in names[1:]:
        if sum(map(len, shown)) + 2 * len(shown) + len(name) > room:
            return f"{', '.join(shown)} and {len(names) - len(shown):,} more"
        shown.append(name)
    return ", ".join(shown)


def group_rows(groups: Sequence[Group], test_cost: float | None) -> Rows:
    rows = []
    for group in groups:
        found = group.judgement
        pooled = [found.verdict, found.more_tests, found.lower_bound] if found else [None] * 3
        cost = None if test_cost is None else test_cost * group.tests_saved
        rows.append(
            [
                *(listed(group.names), group.check, *pooled, group.members[0].lot.required),
                *(group.tested, group.failures, group.remaining, group.tests_saved, cost),
                *(group.sentence, " ".join(group.warnings)),
            ]
        )
    return rows
