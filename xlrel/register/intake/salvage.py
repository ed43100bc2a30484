"""What a register with faults can still answer: each fault is laid at its own lot's door."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from xlrel.cells import values
from xlrel.cells.layout import faults
from xlrel.cells.layout.columns import as_count, as_result, is_nothing
from xlrel.cells.layout.faults import Fault
from xlrel.cells.tables import Table
from xlrel.register._release.members import shared_faults
from xlrel.register.intake.dating import days_of_tests
from xlrel.register.intake.listing import LIMITS, Listed
from xlrel.register.model import FaultyLot, Register
from xlrel.register.sheets import Sheets


def salvage(register: Register, sheets: Sheets, listed: Sequence[Listed]) -> Register:
    first_faults: dict[str, str] = {}
    strays = [fault.message(grid) for grid, fault in sheets.questions]
    notices = []
    for table in (*sheets.plans, *sheets.decisions):
        strays += table.messages()
    stated = [*(lot.facts for lot in listed), *(row.stated for row in register.plans)]
    has_limits = any(facts.keys() & LIMITS for facts in stated)
    for table in (table for table in sheets.tables if table.layout.faults):
        owners = {
            table.lines[row]: lot
            for lot in listed
            for part in lot.named
            if part.table is table
            for row in part.rows
        }
        rows = {line: row for row, line in enumerate(table.lines)}
        dangerous: list[Fault] = []
        harmless: list[Fault] = []
        for fault in sorted(table.layout.faults, key=lambda fault: fault.line):
            if lot := owners.get(fault.line):
                if lot.name not in first_faults:
                    first_faults[lot.name] = fault.message(table.grid)
            elif fault.line not in rows or _may_fail(table, rows[fault.line], has_limits):
                dangerous.append(fault)
            else:
                harmless.append(fault)
        strays += [faults.message(table.grid, alike) for alike in faults.by_cause(dangerous)]
        notices += [faults.message(table.grid, alike) for alike in faults.by_cause(harmless)]
    register = replace(register, notices=[*notices, *register.notices], strays=strays)
    return _without(register, listed, first_faults)


def _without(register: Register, listed: Sequence[Listed], faults: Mapping[str, str]) -> Register:
    """The register in which these lots, by name, have a fault in place of a verdict."""
    faults = shared_faults(listed, {lot.name: lot.fault for lot in register.faulty} | {**faults})
    earliest = cache(_earliest_days)

    def since(lot: Listed) -> datetime.date | None:
        days = (earliest(table)[row] for table, rows, _ in lot.named for row in rows)
        return min(filter(None, days), default=None)

    faulty = [
        FaultyLot(lot.name, position, faults[lot.name], lot.facts.get("Product"), since(lot))
        for position, lot in enumerate(listed)
        if lot.name in faults
    ]
    lots = [lot for lot in register.lots if lot.name not in faults]
    return replace(register, lots=lots, faulty=faulty)


def _earliest_days(table: Table) -> Sequence[datetime.date | None]:
    """Of each row's test, however its date is read. None in a table that holds no tests."""
    if not any(name in table for name in ("Result", "Tested", "Failures", "Value", "Hours")):
        return [None] * len(table.lines)
    both = zip(days_of_tests(table), days_of_tests(table, other_way=True))
    return [min(one, other) if one and other else datetime.date.min for one, other in both]


def _may_fail(table: Table, row: int, has_limits: bool) -> bool:
    """Whether a row that belongs to no lot holds a failure, or something that could be one."""
    cells = table.layout.cells
    result, failures, value = (
        cells[name][row] if name in cells else None for name in ("Result", "Failures", "Value")
    )
    return (
        (not values.is_blank(result) and not as_result(result))
        or (not is_nothing(failures) and as_count(failures) != 0)
        or (has_limits and not is_nothing(value))
    )
