"""The rows that could repeat one another: those of one lot and one test that are not voided."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from xlrel.cells.layout import _tests
from xlrel.cells.tables import Table
from xlrel.register.intake.listing import Listed, Part


def one_test_each(lots: Sequence[Listed]) -> list[Listed]:
    """Each lot once for each of its tests. A row that names no test may be of its only one."""

    @cache
    def tests_of(table: Table) -> list[str | None]:
        found: list[str | None] = list(_tests.keys(table.layout))
        for row in _tests.voided_rows(table.layout):
            found[row] = None
        return found

    split = []
    for lot in lots:
        tests = [list(map(tests_of(part.table).__getitem__, part.rows)) for part in lot.parts]
        names = set().union(*tests)
        if None not in names and len(names - {""}) < 2:
            split.append(lot)
            continue
        is_one = len(names - {"", None}) < 2
        groups: dict[str, list[Part]] = {}
        for part, of_rows in zip(lot.parts, tests):
            pieces: dict[str, Part] = {}
            for name, row, test in zip(of_rows, part.rows, part.log):
                if name is not None:
                    name = "" if is_one else name
                    piece = pieces.get(name) or pieces.setdefault(name, Part(part.table, [], []))
                    piece.rows.append(row)
                    piece.log.append(test)
            for name, piece in pieces.items():
                groups.setdefault(name, []).append(piece)
        split += [replace(lot, parts=parts) for parts in groups.values()]
    return split
