"""What a contract says about an AQL plan, and a log of accepted and rejected lots."""

from dataclasses import dataclass

from xlrel.cells import values
from xlrel.cells.plans import read_outcomes
from xlrel.cells.tables import Grid, Table
from xlrel.cells.values import BadValue, Cell
from xlrel.stats.plans import aql


def quality_level(cell: Cell, mark: str | None = None) -> float:
    """An AQL in percent: 2.5 and the text "2.5%" are the same."""
    typed = values.tidy(cell).removesuffix("%") if isinstance(cell, str) else cell
    number, known = values.number(typed, mark), aql.quality_levels()
    if (percent := float(f"{number:.12g}")) in known:
        return percent
    if meant := known.get(float(f"{number * 100:.12g}")):
        remedy = f"For {meant}%, type {meant} in a cell that is not formatted as a percentage."
    else:
        remedy = f"Type one of {', '.join(known.values())}."
    raise BadValue(f"is {values.show(cell)}, which is not an AQL of the standard. {remedy}")


def level(cell: Cell, mark: str | None = None) -> str:
    """An inspection level. The general ones may be typed 2, GII or G2 as well as II."""
    spellings = {name: name for name in aql.levels()}
    for number, name in enumerate(("I", "II", "III"), 1):
        spellings |= dict.fromkeys((f"{number}", f"G{number}", f"G{name}"), name)
    spellings |= {f"level {spelling}": name for spelling, name in spellings.items()}
    return values.choice(spellings, "Type I, II, III, S-1, S-2, S-3 or S-4.")(cell)


@dataclass(frozen=True)
class LotLog:
    """`gaps` counts the blank cells before the last result; each might be a rejected lot."""

    names: list[str | int]
    accepted: list[bool]
    gaps: int = 0


def read_lot_log(grid: Grid) -> LotLog:
    """A row or column of results, whose lots are numbered, or a table with Lot and Result."""
    if len(grid.rows) == 1 or len(grid.rows[0]) == 1:
        found = read_outcomes(grid)
        return LotLog(list(range(1, len(found.passed) + 1)), found.passed, found.gaps)
    table = Table.of(grid, ["Result"], ["Lot"])
    names, accepted = table.read("Lot", values.label), table.read("Result", values.passed, True)
    table.check()
    return LotLog([name or number for number, name in enumerate(names, 1)], accepted)
