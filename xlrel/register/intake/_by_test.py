"""The rows that could repeat one another: those of one lot and one test that are not voided."""

from collections.abc import Sequence
from functools import cache

from xlrel._copying import replace
from xlrel.cells.layout import _tests
from xlrel.register.intake.listing import Listed, Part


class Pieces:
    """Cuts a part by its tests, once for all who ask. The key "" has the rows that name none."""

    def __init__(self) -> None:
        self._keys = cache(lambda table: _tests.keys(table.layout))
        self._cut: dict[int, tuple[Part, dict[str, Part]]] = {}  # a kept part keeps its id

    def __call__(self, part: Part) -> dict[str, Part]:
        if "Test" not in part.table:
            return {"": part}
        if id(part) not in self._cut:
            table, rows, log = part
            keys = list(map(self._keys(table).__getitem__, rows))
            pieces = {key: Part(table, [], []) for key in dict.fromkeys(keys)}
            for key, row, test in zip(keys, rows, log):
                piece = pieces[key]
                piece.rows.append(row)
                piece.log.append(test)
            self._cut[id(part)] = part, pieces
        return self._cut[id(part)][1]


def one_test_each(lots: Sequence[Listed], pieces: Pieces | None = None) -> list[Listed]:
    """Each lot once for each of its tests. A row that names no test may be of its only one."""
    pieces, split = pieces or Pieces(), []
    for lot in lots:
        groups: dict[str, list[Part]] = {}
        for part in lot.parts:
            for name, piece in pieces(part).items():
                groups.setdefault(name, []).append(piece)
        if len(groups) - ("" in groups) < 2:
            split.append(lot)
        else:
            split += [replace(lot, parts=parts) for parts in groups.values()]
    return split
