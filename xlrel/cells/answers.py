"""The planner's answers: a row of headers with one row of answers under it."""

from collections.abc import Callable
from typing import Any

from xlrel import limits
from xlrel.cells import values
from xlrel.cells.tables import Grid, Table
from xlrel.errors import InputError
from xlrel.stats.routes import DEVELOPMENT, PRODUCTION, STORAGE, Situation

READERS: dict[str, Callable[..., Any]] = {
    "Reliability": values.probability,
    "Confidence": values.probability,
    "Spare": values.count,
    "Stage": values.one_of(DEVELOPMENT, PRODUCTION, STORAGE),
    "Lot size": values.positive_count,
    "Test cost": values.amount,
    "Regular": values.yes_no,
    "Usual": values.probability,
    "Other lots": values.count,
    "Earlier tested": values.count,
    "Earlier failures": values.count,
    "Earlier weight": values.share,
    "Channels": values.positive_count,
    "Needed": values.positive_count,
    "Blocks": values.count,
    "Block tests": values.count,
    "Cycles": values.positive_count,
    "Duration": values.positive,
    "Shape": values.positive,
    "Destructive": values.yes_no,
    "Measurable": values.yes_no,
    "Margin": values.positive,
    "Limits": values.positive_count,
}
_REQUIRED = ("Reliability", "Confidence", "Spare")


def _objection(case: Situation, given: dict[str, Any]) -> str | None:
    if case.earlier_tested and "earlier_failures" not in given:
        return "Earlier failures is blank beside the earlier tests. Type 0 if none failed."
    if case.earlier_failures > case.earlier_tested:
        return "Earlier failures is more than the earlier tests. Correct one of the two."
    if case.needed > case.channels:
        return (
            f"{case.needed} channels are needed, but there are only {case.channels}. Correct one."
        )
    if case.lot_size and case.spare > case.lot_size:
        return f"Spare is {case.spare}, more than the lot holds. Correct one of the two."
    if case.usual and case.usual <= case.reliability:
        return "The usual reliability is not above the required one. Correct it, or leave it blank."
    if case.blocks > limits.BLOCKS:
        return f"Blocks is {case.blocks:,}, above the limit. Use at most {limits.BLOCKS}."
    if case.limits > 2:
        return f"Limits is {case.limits:,}. Type 1 for one limit, or 2 for a lower and an upper."
    if case.margin and given.get("measurable") is False:
        return "Margin is given, but Measurable is No. Correct one of the two."
    return None


def read_situation(grid: Grid) -> Situation:
    table = Table.of(grid, _REQUIRED, [name for name in READERS if name not in _REQUIRED])
    if len(table) > 1:
        raise InputError(f"{grid.name} has {len(table)} rows of answers. Give one.")
    read = {
        name: table.read(name, reader, name in _REQUIRED)[0] for name, reader in READERS.items()
    }
    table.check()
    given = {name.lower().replace(" ", "_"): v for name, v in read.items() if v is not None}
    case = Situation(**given)
    if objection := _objection(case, given):
        raise InputError(f"{grid.name}: {objection}")
    return case
