"""A sequential plan as a table, and the Pass/Fail cells that are logged against it."""

from dataclasses import dataclass

from xlrel import limits
from xlrel.cells import ranges, values
from xlrel.cells.tables import Grid, Table
from xlrel.cells.values import Rows
from xlrel.errors import InputError
from xlrel.stats.plans.lattice import Plan

HEADERS = ("Failures", "Accept at", "Reject up to")
_trials = values.up_to(limits.PLAN_TRIALS, values.count)


def _objection(failures: int, accept: int, reject: int, before: tuple[int, int]) -> str | None:
    if accept < max(1, failures):
        return f"Accept at is {accept}, too few trials. Type {max(1, failures)} or more."
    if accept < before[0]:
        return (
            f"Accept at is {accept}, below the {before[0]} for one failure fewer. "
            "A failure cannot make acceptance easier: correct one of the two."
        )
    if reject >= accept:
        return f"Reject up to is {reject}, not below Accept at, {accept}. Correct one of the two."
    if reject and not failures:
        return "Reject up to is filled in for 0 failures, so every lot would fail. Leave it blank."
    if 0 < reject < before[1]:
        return (
            f"Reject up to is {reject}, below the {before[1]} for fewer failures. "
            "A failure cannot make rejection harder: correct one of the two."
        )
    return None


def read_plan(grid: Grid) -> Plan:
    table = Table.of(grid, HEADERS[:2], HEADERS[2:])
    if len(table) > limits.PLAN_ROWS:
        raise InputError(f"plan has {len(table):,} rows. Use at most {limits.PLAN_ROWS:,}.")
    counts = table.read("Failures", values.count, required=True)
    accept = table.read("Accept at", _trials, required=True)
    reject = [last or 0 for last in table.read("Reject up to", _trials)]
    table.check()
    order, before = sorted(range(len(table)), key=counts.__getitem__), (0, 0)
    for failures, row in enumerate(order):
        if counts[row] != failures:
            message = (
                f"Failures is {counts[row]} where {failures} is due. List 0, 1, 2... once each."
            )
            table.fault(row, "Failures", message)
            break
        if objection := _objection(failures, accept[row], reject[row], before):
            table.fault(row, None, objection)
        before = (accept[row], max(before[1], reject[row]))
    table.check()
    return Plan(tuple(accept[row] for row in order), tuple(reject[row] for row in order))


def plan_rows(plan: Plan) -> Rows:
    lines = enumerate(zip(plan.accept_at, plan.reject_up_to))
    return [list(HEADERS), *([f, accept, reject or None] for f, (accept, reject) in lines)]


@dataclass(frozen=True)
class Outcomes:
    """`gaps` counts the blank cells before the last result; each might be a missing failure."""

    passed: list[bool]
    gaps: int


def read_outcomes(grid: Grid) -> Outcomes:
    header = ranges.without_header(grid, values.passed)[1]
    found = ranges.column(grid, values.passed)[header:]
    while found and found[-1] is None:
        found.pop()
    return Outcomes([passed for passed in found if passed is not None], found.count(None))
