"""Limits that a log states for each of its tests, made into rows of Plans.

A plan asks every lot of its product for every test. So where the lots of one product differ in
their tests or limits, no plan is made, and the limits stay beside each result.
"""

from itertools import chain, count
from typing import TYPE_CHECKING

from xlrel.cells.values import Cell
from xlrel.register.intake.listing import LIMITS
from xlrel.register.loading import Loaded

if TYPE_CHECKING:
    from xlrel.workbooks.upgrade.rows import Moved

_OF_THE_LOT = ("Required", "Confidence", "Method", "Good reliability", "Prior", "Mission hours")
Plan = dict[str, dict[str, Cell]]  # each test's cells, by its name without letter case


def _key(cell: Cell) -> str:
    return "" if cell is None else str(cell).casefold()


def add_plans(moved: "Moved", loaded: Loaded, known: "Moved | None") -> bool:
    """`known` is the register that these rows will join. Returns whether a plan is new."""
    if any(table.grid.origin for table in loaded.sheets.plans):
        return _adopt(moved, known)
    if not any(listed.limits for listed in loaded.origins.values()):
        return False
    plans, products = _plans(moved, loaded), dict[str, Plan]()
    lots = [(row, plans[row[0]]) for row in moved.lots.rows if row[0] in plans]
    at = moved.lots.titles.index("Product")
    is_simple = not moved.plans.rows and all("" not in plan for plan in plans.values())
    if not is_simple or any(
        products.setdefault(_key(row[at]), plan) != plan for row, plan in lots if row[at]
    ):
        _beside_results(moved, plans)
        return False
    names = _Names(moved, known)
    made: dict[str, Plan] = {}
    for row, plan in lots:
        row[at] = row[at] or names.product(row[:1], plan)
        for key, cells in plan.items():
            made.setdefault(_key(row[at]), {}).setdefault(key, cells | {"Product": row[at]})
    for cells in (cells for plan in made.values() for cells in plan.values()):
        moved.plans.add(cells, {})
    return True


def _adopt(moved: "Moved", known: "Moved | None") -> bool:
    """The plans that the reader has made of another shape. They hold the limits from now on."""
    at, rows = moved.lots.titles.index("Product"), moved.plans.rows
    for row in moved.lots.rows:
        for name in LIMITS:
            row[moved.lots.titles.index(name)] = None
    if not any(row[0] for row in rows):
        plan = {_key(row[1]): dict(zip(moved.plans.titles, row)) for row in rows}
        product = _Names(moved, known).product([row[0] for row in moved.lots.rows], plan)
        for row in moved.lots.rows:
            row[at] = product
        for row in rows:
            row[0] = product
    return True


def _plans(moved: "Moved", loaded: Loaded) -> dict[Cell, Plan]:
    """Of each lot that has tests."""
    header, found = moved.tests._header, dict[Cell, Plan]()
    lots = {row[0]: dict(zip(moved.lots.titles, row)) for row in moved.lots.rows}
    for row in moved.tests.rows:
        cells = dict(zip(header, row))
        plan, key = found.setdefault(row[0], {}), _key(cells["Test"])
        if key not in plan:
            plan[key] = {"Test": cells["Test"], "Unit": cells.get("Unit")}
            plan[key] |= {name: lots[row[0]][name] for name in _OF_THE_LOT}
            plan[key] |= loaded.origins[row[0]].limits.get(key, {})
    return found


def _beside_results(moved: "Moved", plans: dict[Cell, Plan]) -> None:
    sheet = moved.tests
    places, test = {name: sheet._extra(name) for name in LIMITS}, sheet.titles.index("Test")
    for row in sheet.rows:
        row.extend([None] * (len(sheet._header) - len(row)))
        for name, at in places.items():
            row[at] = plans[row[0]][_key(row[test])].get(name)


class _Names:
    """A plan needs a product. Lots that name none get one for each different plan."""

    def __init__(self, moved: "Moved", known: "Moved | None") -> None:
        at = moved.lots.titles.index("Product")
        self._of_lot = {_key(row[0]): row[at] for row in (known.lots.rows if known else ())}
        self._known: dict[Cell, Plan] = {}
        for row in known.plans.rows if known else ():
            cells = dict(zip(moved.plans.titles, row))
            self._known.setdefault(cells["Product"], {})[_key(cells["Test"])] = cells
        self._made: list[tuple[Plan, Cell]] = []
        taken = {*self._known, *self._of_lot.values(), *(row[at] for row in moved.lots.rows)}
        self._free = (name for n in count(1) if (name := f"Product {n}") not in taken)

    def product(self, lots: list[Cell], plan: Plan) -> Cell:
        fitting = (
            product
            for product, known in self._known.items()
            if all(
                key in known and all(known[key][name] == cells.get(name) for name in LIMITS)
                for key, cells in plan.items()
            )
        )
        alike = (product for its, product in self._made if its == plan)
        named = (self._of_lot.get(_key(lot)) for lot in lots)
        found = next(filter(None, chain(named, fitting, alike)), None)
        if found is None:
            self._made.append((plan, found := next(self._free)))
        return found
