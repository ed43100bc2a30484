"""An edit changes few lots of a live register, so the others are not built again."""

from functools import cache

from xlrel.register._release import cells
from xlrel.register._release.building import Dated, seen_by
from xlrel.register.intake.listing import Listed
from xlrel.register.model import Lot

_READ = ("Test", "Serial")  # the columns of a log that `Builder` reads, beside a part's results
_last: list[tuple[object, dict[str, tuple[object, Lot]]]] = []


class Reuse:
    """Finds the last reading's lots again by all that they were built from. Never change one.

    `shared` is the part of that which all lots have in common.
    """

    def __init__(self, shared: object) -> None:
        self._earlier = next((lots for common, lots in _last if common == shared), {})
        self._kept: dict[str, tuple[object, Lot]] = {}
        self._columns = cache(lambda table: {n: table.cells(n) for n in _READ if n in table})
        _last[:] = [(shared, self._kept)]

    def given(self, source: Listed, dated: Dated) -> object:
        """All that `Builder` reads of a lot in which it finds nothing to report."""
        rows = [
            (log, {n: [column[row] for row in own] for n, column in self._columns(table).items()})
            for table, own, log in source.parts
        ]
        place = cells.place(source.table, source.row, "Lot")
        return source.facts, source.limits, place, seen_by(source), dated, rows, len(source.voided)

    def found(self, name: str, given: object) -> Lot | None:
        before, lot = self._earlier.get(name, (None, None))
        return lot if before == given else None

    def keep(self, lot: Lot, given: object) -> None:
        self._kept[lot.name] = given, lot
