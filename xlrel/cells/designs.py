"""Tables of design options: reliability against cost, and any criteria with their weights."""

from dataclasses import dataclass

from xlrel.cells import ranges, values, words
from xlrel.cells.tables import Grid, Table, is_blank_row
from xlrel.errors import InputError


def priced_options(grid: Grid) -> list[tuple[float, float]]:
    table = Table.of(grid, ("Reliability", "Cost"))
    reliabilities = table.read("Reliability", values.share, required=True)
    costs = table.read("Cost", values.amount, required=True)
    for row, reliability in enumerate(reliabilities):
        if reliability is not None and reliability < 1e-15:
            table.fault(row, "Reliability", "Reliability is 0, so nothing works. Leave it out.")
    table.check()
    return list(zip(reliabilities, costs))


@dataclass(frozen=True)
class Options:
    names: list[str]
    criteria: dict[str, list[float]]


def scored_options(grid: Grid) -> Options:
    """The column named Option, or else the first, holds the names; the others are criteria."""
    header = next((i for i, row in enumerate(grid.rows) if not is_blank_row(row)), 0)
    columns = [c for c in zip(*grid.rows[header:]) if not is_blank_row(c)]
    titles = [column[0] for column in columns]
    if len(titles) < 2 or not all(isinstance(t, str) and values.tidy(t) for t in titles):
        raise InputError(
            f"{grid.name} needs a header over every column: Option, then the criteria. "
            "Include the headers in the range."
        )
    if len(titles) > 100 or len({words.key(title) for title in titles}) < len(titles):
        raise InputError(f"{grid.name} needs different headers, at most 100. Rename or drop some.")
    table = Table(grid, header, titles)
    if not len(table):
        raise InputError(f"{grid.name} has no rows under its header. Add at least one.")
    first = next((title for title in titles if words.key(title) == "option"), titles[0])
    names = table.unique_names(first)
    criteria = {t: table.read(t, values.number, required=True) for t in titles if t != first}
    table.check()
    return Options(names, criteria)


def weights_for(options: Options, grid: Grid) -> list[float]:
    """Bare numbers in the order of the criteria, or numbers beside or under their names."""
    wanted = [words.key(title) for title in options.criteria]
    for pairs in (grid.rows, list(zip(*grid.rows))):
        if len(pairs[0]) == 2 and set(wanted) <= {words.key(str(name)) for name, _ in pairs}:
            named = {words.key(str(name)): weight for name, weight in pairs}
            grid = Grid(grid.name, [[named[key]] for key in wanted])
            break
    weights = [weight for weight in ranges.column(grid, values.number) if weight is not None]
    if len(weights) != len(wanted):
        raise InputError(
            f"weights holds {len(weights)} numbers for {len(wanted)} criteria. "
            "Give one for each, and 0 to leave a criterion out."
        )
    return weights
