"""The tests, limits and units of reshaped tables, as a table of Plans."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from xlrel.cells._origin import Origin
from xlrel.cells._shapes.limits import LOWER, UNIT, UPPER
from xlrel.cells._shapes.sheet import text_of
from xlrel.cells.grids import Grid
from xlrel.cells.tables import Table
from xlrel.cells.values import Cell

HEADER = ["Product", "Test", LOWER, UPPER, UNIT]
Measures = Mapping[str, tuple[str, str]]  # by a test's folded name: what it is called, and its unit


def of(
    tables: Sequence[Table], logs: Sequence[Table], measures: Mapping[str, Measures]
) -> list[Grid]:
    """One grid for each log that brings a new test. `measures` is by the name of a log's grid.

    There are none unless the lots of every product agree. The limits then stay each lot's own.
    """
    if not logs or any(log.grid.origin is None for log in logs):
        return []
    products = {
        _key(lot): text_of(product)
        for table in tables
        for lot, product in set(zip(table.cells("Lot"), table.cells("Product")))
        if text_of(product)
    }
    first: dict[tuple[str, str], tuple[Table, int, str]] = {}
    spans: dict[tuple[str, str], set[tuple[Cell, Cell]]] = {}
    tests: dict[str, set[str]] = {_key(lot): set() for t in tables for lot in set(t.cells("Lot"))}
    for log in logs:
        rows = list(zip(*map(log.cells, ("Lot", "Test", LOWER, UPPER))))
        starts = dict(zip(reversed(rows), reversed(range(len(rows)))))
        for (lot, test, *span), row in sorted(starts.items(), key=lambda found: found[1]):
            product = products.get(_key(lot), "")
            first.setdefault((product.casefold(), _key(test)), (log, row, product))
            ends = spans.setdefault((product.casefold(), _key(test)), set())
            ends.update([(span[0], span[1])] if span != [None, None] else [])
            tests[_key(lot)].add(_key(test))
    if not _are_alike(spans, tests, products):
        return []
    planned: dict[Table, list[tuple[int, list[Cell]]]] = {}
    for (product, test), (log, row, name) in first.items():
        called, unit = measures.get(log.grid.name, {}).get(test, ("Value", ""))
        span = next(iter(spans[product, test]), (None, None))
        called = log.layout.cells["Test"][row] if test else called
        planned.setdefault(log, []).append((row, [name or None, called, *span, unit or None]))
    return [_grid(log, rows) for log, rows in planned.items()]


def _key(cell: Cell) -> str:
    return text_of(cell).casefold()


def _are_alike(
    spans: dict[tuple[str, str], set[tuple[Cell, Cell]]],
    tests: dict[str, set[str]],
    products: dict[str, str],
) -> bool:
    """Lots with no product may be of several, unless each has some of the tests of the next."""
    names = {test for _, test in spans}
    if any(len(ends) > 1 for ends in spans.values()) or ("" in names and len(names) > 1):
        return False
    if names <= {""} and not all(spans.values()):
        return False
    if not all(
        isinstance(end, (float, type(None))) for s in spans.values() for ends in s for end in ends
    ):
        return False
    if products:
        tested = {product for product, _ in spans}
        return all(products.get(lot, "").casefold() in tested - {""} for lot in tests)
    return all(a <= b for a, b in pairwise(sorted({*map(frozenset, tests.values())}, key=len)))


def _grid(log: Table, rows: list[tuple[int, list[Cell]]]) -> Grid:
    grid, lines = log.grid, [log.header, *(log.lines[row] for row, _ in rows)]
    origin, sources = grid.origin, [log.columns.get(name) for name in HEADER]
    assert origin is not None

    def cell(row: int, index: int) -> tuple[int, int] | None:
        source = sources[index] if index < len(sources) and row < len(lines) else None
        return None if source is None else origin.cell(lines[row], source)

    cells = [list(HEADER), *(cells for _, cells in rows)]
    return Grid(
        grid.name, cells, grid.from_a1, sheet=grid.sheet, origin=Origin(origin.source, cell)
    )
