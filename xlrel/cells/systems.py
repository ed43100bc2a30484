"""The tables that describe a system: blocks, subsystems and functions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlrel import limits
from xlrel.cells import values
from xlrel.cells.priors import read_prior
from xlrel.cells.results import tested_and_failures
from xlrel.cells.tables import Grid, Table
from xlrel.errors import InputError
from xlrel.stats.systems.functions import Function
from xlrel.stats.systems.structure import Block, Group

_STRUCTURE = ("Group", "Needed", "Copies")
_EVIDENCE = ("Tested", "Failures", "Prior")
_units = values.up_to(limits.UNITS, values.positive_count)


def _table(grid: Grid, required: Sequence[str], optional: Sequence[str]) -> Table:
    table = Table.of(grid, required, optional)
    if len(table) > limits.BLOCKS:
        raise InputError(
            f"{grid.name} has {len(table):,} rows, above the limit of {limits.BLOCKS}. "
            "Merge some of them."
        )
    return table


def _groups(table: Table, **columns: list[Any]) -> list[Group]:
    names = table.unique_names("Block")
    columns["copies"] = table.read("Copies", _units)
    labels, needs = table.read("Group", values.label), table.read("Needed", values.positive_count)
    table.check()
    rows_of: dict[str | int, list[int]] = {}
    for row, label in enumerate(labels):
        rows_of.setdefault(label.casefold() if label else row, []).append(row)
    groups = []
    for rows in rows_of.values():
        given = [{k: v[row] for k, v in columns.items() if v[row] is not None} for row in rows]
        group = Group(tuple(Block(names[row], **facts) for row, facts in zip(rows, given)))
        stating = [row for row in rows if needs[row] is not None]
        group = replace(group, needed=needs[stating[0]] if stating else 1)
        for row in (row for row in stating if needs[row] != group.needed):
            table.fault(
                row,
                "Needed",
                f"Needed is {needs[row]}, but {group.needed} earlier in group {labels[row]}. "
                "Give a group one Needed.",
            )
        if group.needed > group.units:
            table.fault(
                stating[0],
                "Needed",
                f"Needed is {group.needed}, but there are only {group.units} to draw on. "
                "Correct Needed, Copies or Group.",
            )
        if len(rows) > 1 and group.units > limits.MIXED_UNITS:
            table.fault(
                rows[0],
                "Group",
                f"a group of different blocks may have at most {limits.MIXED_UNITS} units. "
                "Use fewer Copies.",
            )
        groups.append(group)
    table.check()
    return groups


def _evidence(table: Table) -> dict[str, list[Any]]:
    if not any(name in table for name in _EVIDENCE):
        raise InputError(f"{table.grid.name} has no test results. Add Tested and Failures columns.")
    tested, failures = tested_and_failures(table)
    return {"tested": tested, "failures": failures, "prior": table.read("Prior", read_prior)}


def known_blocks(grid: Grid) -> list[Group]:
    table = _table(grid, ("Block", "Reliability"), _STRUCTURE)
    return _groups(table, reliability=table.read("Reliability", values.share, required=True))


def tested_blocks(grid: Grid) -> list[Group]:
    table = _table(grid, ("Block",), (*_STRUCTURE, *_EVIDENCE))
    return _groups(table, **_evidence(table))


def required_blocks(grid: Grid) -> list[Group]:
    table = _table(grid, ("Block", "Required"), (*_STRUCTURE, *_EVIDENCE))
    required = table.read("Required", values.probability, required=True)
    return _groups(table, required=required, **_evidence(table))


def subsystems(grid: Grid) -> set[tuple[int, int, int]]:
    """The different combinations of units, needed and spares."""
    table = _table(grid, ("Units",), ("Needed", "Spares"))
    units = table.read("Units", _units, required=True)
    needed = [count or 1 for count in table.read("Needed", values.positive_count)]
    spares = [count or 0 for count in table.read("Spares", values.count)]
    for row in range(len(table)):
        if units[row] and needed[row] > units[row]:
            message = f"Needed is {needed[row]}, more than the {units[row]} Units. Correct one."
            table.fault(row, "Needed", message)
    table.check()
    return set(zip(units, needed, spares))


def functions(grid: Grid) -> list[Function]:
    table = _table(grid, ("Function", "Required", "Confidence"), (*_EVIDENCE, "Cycles"))
    evidence = _evidence(table)
    rows = list(
        zip(
            table.unique_names("Function"),
            table.read("Required", values.probability, required=True),
            table.read("Confidence", values.probability, required=True),
            evidence["tested"],
            evidence["failures"],
            [cycles or 1 for cycles in table.read("Cycles", values.positive_count)],
            evidence["prior"],
        )
    )
    found = [Function(*row) for row in rows]
    for row, function in enumerate(found):
        if function.trials > limits.COUNT:
            table.fault(row, "Cycles", f"Tested x Cycles is above {limits.COUNT:,}. Use fewer.")
    table.check()
    return found
