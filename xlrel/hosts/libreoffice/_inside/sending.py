"""An edit changes few rows of a long range, so only those are sent to the xlrel process.

Each end keeps the last rows of each argument. Both belong to one process, and end with it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress, count
from operator import ne
from typing import Any, NamedTuple

_AS_BASIC_GIVES = {"": None, None: "#ERROR!"}  # getDataArray has None for an error value


class Read(NamedTuple):
    """The cells of a range object."""

    rows: Sequence[Sequence[Any]]


def read(given: Any) -> Any:
    """This may calculate cells, and so call other formulas of ours."""
    return Read(given.getDataArray()) if hasattr(given, "getDataArray") else given


def _alike(old: Iterable[Any], new: Iterable[Any], most: int) -> int:
    """How many rows both start with."""
    return min(most, next(compress(count(), map(ne, old, new)), most))


class Sender:
    def __init__(self) -> None:
        self._last: dict[int, Sequence[Any]] = {}

    def packed(self, argument: int, cells: Any) -> Any:
        """What was `Read`, as the rows between those that are kept. All else stays as it is."""
        if not isinstance(cells, Read):
            return cells
        old, new = self._last.get(argument, ()), cells.rows
        most = min(len(old), len(new))
        head = _alike(old, new, most)
        tail = _alike(reversed(old), reversed(new), most - head)
        rows = [list(map(_AS_BASIC_GIVES.get, row, row)) for row in new[head : len(new) - tail]]
        self._last[argument] = new
        return {"head": head, "rows": rows, "tail": tail}


class Receiver:
    def __init__(self) -> None:
        self._last: dict[int, list[list[Any]]] = {}

    def unpacked(self, argument: int, cells: Any) -> Any:
        """The rows are kept for the next call, as no formula changes what it is given."""
        if not isinstance(cells, dict):
            return cells
        rows = self._last.setdefault(argument, [])
        shared: Any = {}.setdefault  # equal cells as one object are quicker to read
        sent = [list(map(shared, row, row)) for row in cells["rows"]]
        rows[cells["head"] : len(rows) - cells["tail"]] = sent
        return rows
