"""A formula that is filled down a long column, worked out for all its rows at once.

Only ROW() differs from row to row. So a part without it is worked out once, and any other part once
for each different set of its arguments.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from itertools import repeat
from typing import Any

from xlrel.workbooks.kit.parsing import Tree

Rows = tuple[int, ...]  # as ROW() gives them
_ROW = ("call", "ROW")


@lru_cache(maxsize=1024)
def _varies(tree: Tree) -> bool:
    return tree == _ROW or (tree[0] == "call" and any(map(_varies, tree[2:])))


class Columnwise:
    """`at_row` works out a tree in one row. `functions` take single values that are no `error`."""

    def __init__(
        self,
        at_row: Callable[[Tree, int], Any],
        functions: Mapping[str, Callable[..., Any]],
        error: type,
    ) -> None:
        self._at_row, self._functions, self._error = at_row, functions, error
        self._known: dict[tuple[Tree, Rows], list[Any]] = {}  # columns side by side share parts

    def down(self, tree: Tree, rows: Rows) -> list[Any]:
        if not rows or tree == _ROW:
            return list(rows)
        if not _varies(tree):
            return [self._at_row(tree, rows[0])] * len(rows)
        if (tree, rows) not in self._known:
            self._known[tree, rows] = self._call(tree, rows)
        return self._known[tree, rows]

    def _call(self, tree: Tree, rows: Rows) -> list[Any]:
        _, word, *parts = tree
        if word in ("IF", "IFERROR"):
            return self._choose(word, parts, rows)
        fixed = parts[:1] if word == "INDEX" and not _varies(parts[0]) else []
        if not fixed and word not in self._functions:
            return list(map(self._at_row, repeat(tree), rows))
        given = [self.down(part, rows) for part in parts[len(fixed) :]]
        different = set(zip(*given))
        if fixed or any(self._error in set(map(type, column)) for column in given):
            trees = (("call", word, *fixed, *(("value", v) for v in one)) for one in different)
            results = [self._at_row(its, rows[0]) for its in trees]
        else:
            results = [self._functions[word](*one) for one in different]
        return list(map(dict(zip(different, results)).__getitem__, zip(*given)))

    def _choose(self, word: str, parts: list[Tree], rows: Rows) -> list[Any]:
        """Each branch is worked out only in the rows that take it."""
        found = list(self.down(parts[0], rows))
        taking: dict[int, list[int]] = {1: [], 2: []}
        for at, first in enumerate(found):
            if isinstance(first, self._error) == (word == "IFERROR"):
                taking[1 if first else 2].append(at)
        for branch, places in taking.items():
            own = tuple(map(rows.__getitem__, places))
            for at, value in zip(places, self.down(parts[branch], own) if own else ()):
                found[at] = value
        return found
