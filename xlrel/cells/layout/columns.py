"""One column of a table, and what its values look like. Each different value is looked at once.

The functions give None for a cell that is not of their kind, and never raise.
"""

import datetime
import re
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from xlrel._remembering import in_batches
from xlrel.cells import values, words
from xlrel.cells.dates import read_date
from xlrel.cells.grids import column_letters
from xlrel.cells.layout.titles import Title
from xlrel.cells.values import BadValue, Cell

_PLAIN_TYPES = {str, int, float, type(None), datetime.date, datetime.datetime}
_IMPLIED = {"Failures": "failure", "Failed": "failure", "Passed": "passed", "Tested": "tested"}
_MARKS = frozenset("xх+v✓✔√☑✅✗✘×✖✕❌")
_PARTS = re.compile(r"[ /()]+")
_CAUSE = re.compile(r" [-–] |[:(]")


def comparable(cells: list[Cell]) -> list[Cell]:
    """The cells as keys of a dict, in which TRUE would otherwise be the same as 1."""
    if set(map(type, cells)) <= _PLAIN_TYPES:
        return cells

    def plain(cell: Cell) -> Cell:
        if type(cell).__name__ in ("bool", "bool_"):
            return str(cell).upper()
        return cell if isinstance(cell, Hashable) and type(cell) is not tuple else str(cell)

    return list(map(plain, cells))


def _attempt(reader: Callable[..., Any], cell: Cell, *marks: str) -> Any:
    for mark in marks:
        try:
            return reader(cell, mark)
        except BadValue:
            continue
    return None


def as_number(cell: Cell) -> float | None:
    """A cell's number, taking any decimal mark that fits: for telling what a column is."""
    if isinstance(cell, str) and not any(map(str.isdigit, cell[:4].lstrip()[:3] + cell[-1:])):
        return None
    return _attempt(values.number, cell, ".", ",")


def as_count(cell: Cell) -> int | None:
    if isinstance(cell, str):
        if cell.isascii() and cell.isdigit() and len(cell) < 10:
            return int(cell)
        if "%" in cell or not (cell.strip()[:1].isdigit() or words.is_word(cell, "zero")):
            return None
    return None if cell is None else _attempt(values.count, cell, ".", ",")


def count_or_0(cell: Cell) -> int:
    return as_count(cell) or 0


def as_share(cell: Cell) -> float | None:
    """A probability, written as 0.95, 95% or 95."""
    return _attempt(values.probability, values.with_percent(cell), ".", ",")


def as_result(cell: Cell) -> bool | None:
    """Passed or failed: one word, the same twice as in "✓ Pass", or a failure with its cause."""
    if words.is_word(cell, "pass", "fail"):
        return words.is_word(cell, "pass")
    if not isinstance(cell, str) or len(cell) > 40 or len(parts := _PARTS.split(cell.strip())) < 2:
        return None
    for kind in ("pass", "fail"):
        if all(words.is_word(part, kind) for part in parts if part):
            return kind == "pass"
    word, *cause = _CAUSE.split(cell, maxsplit=1)
    is_cause = bool(cause) and not words.is_word(cause[0], "zero", "no", "pass", "nothing")
    return False if is_cause and words.is_word(word, "fail") else None


def as_flag(cell: Cell) -> bool | None:
    """Yes or no, in words or as 1 and 0."""
    text = cell if isinstance(cell, str) else values.show(cell)
    if as_number(cell) is not None:
        return {0.0: False, 1.0: True}.get(as_number(cell) or 0.0)
    return words.is_word(text, "yes") if words.is_word(text, "yes", "no") else None


def is_mark(cell: Cell) -> bool | None:
    """A tick or a cross, which says that its column applies."""
    return (isinstance(cell, str) and words.key(cell) in _MARKS) or None


def has_digit(cell: Cell) -> bool | None:
    return any(map(str.isdigit, str(cell))) or None


def is_date(cell: Cell) -> bool | None:
    """Whether it is written as a date. A bare number is not, although it could be one."""
    if isinstance(cell, datetime.date):
        return True
    return (as_number(cell) is None and _attempt(read_date, cell, ".") is not None) or None


class Column:
    """`meaning` starts as what the title says, and is corrected by the values.

    `firm` marks a meaning that the values cannot overrule, as when the user gave it. In the end a
    column has a `use`, the standard column that it feeds, or `why` says why it is left out.
    """

    def __init__(self, index: int, title: Title, cells: list[Cell]) -> None:
        self.index, self.title, self.cells = index, title, cells
        self.meaning = title.meaning
        self.firm = self.answered = self.literal = False
        self.use: str | None = None
        self.why = ""
        self.letters = column_letters(index)  # in the user's sheet; none if it was made up
        self.name = title.text or self.address

    @property
    def address(self) -> str:
        return f"column {self.letters}" if self.letters else self.title.text

    @property
    def shown(self) -> str:
        return f"the column {values.show(self.title.text)}" if self.title.text else self.address

    @property
    def cues(self) -> frozenset[str]:
        """What the title hints at, by its words or by its meaning."""
        implied = _IMPLIED.get(self.meaning or "")
        return self.title.cues | {implied} if implied else self.title.cues

    def _make_comparable(self) -> None:
        """Most columns show by their different values alone that nothing needs changing."""
        with suppress(TypeError):
            kinds = set(map(type, self.distinct))
            may_hide_flags = kinds & {int, float} and (0 in self.distinct or 1 in self.distinct)
            if kinds <= _PLAIN_TYPES and not may_hide_flags:
                return
        if (cells := comparable(self.cells)) is not self.cells:
            self.replace(cells)

    def replace(self, cells: list[Cell]) -> None:
        self.cells = cells
        for cached in ("distinct", "filled"):
            self.__dict__.pop(cached, None)

    def leave_out(self, why: str) -> None:
        self.meaning, self.why = None, why

    @cached_property
    def distinct(self) -> list[Cell]:
        is_empty = self.cells[:1] == [None] and self.cells == [None] * len(self.cells)
        return [None] if is_empty else list(dict.fromkeys(self.cells))

    @cached_property
    def filled(self) -> list[Cell]:
        """The different values, without blanks and without dashes that stand for a blank."""
        return _without_nothing(self.distinct)

    def each(self, reader: Callable[[Cell], Any]) -> list[Any]:
        """What the reader makes of every cell."""
        read = {cell: reader(cell) for cell in self.distinct}
        return list(map(read.__getitem__, self.cells))

    def all(self, reader: Callable[[Cell], Any]) -> bool:
        """Whether there are values, and the reader makes something of each."""
        return bool(self.filled) and all(reader(cell) is not None for cell in self.filled)

    def none(self, reader: Callable[[Cell], Any]) -> bool:
        """Whether there are values, and the reader makes nothing of any. An error could be any."""
        return bool(self.filled) and not any(
            reader(cell) is not None or values.is_broken(cell) for cell in self.filled
        )

    def mostly(self, reader: Callable[[Cell], Any]) -> bool:
        """Whether the reader makes something of at least half the filled cells."""
        filled = set(self.filled)
        sample = [cell for cell in self.cells if cell in filled]
        sample = sample[:: len(sample) // 200 + 1]
        read = {cell: reader(cell) is not None for cell in set(sample)}
        return bool(sample) and 2 * sum(map(read.__getitem__, sample)) >= len(sample)


def is_nothing(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return cell is None
    if cell[-1:].isdigit() or (cell[30:31].isalnum() and cell[0].isalnum()):
        return False
    is_rule = not cell.strip("-–—=_` ")
    return (
        is_rule
        or values.is_blank(cell)
        or (words.is_word(cell, "nothing") and not values.is_broken(cell))
    )


@in_batches
def _without_nothing(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if not is_nothing(cell)]


def _counts_from_one(column: Column) -> bool:
    """Whether it starts 1, 2, 3, 4, as a Reading does that only numbers the rows."""
    return column.title.text != "Value" and list(map(as_count, column.cells[:4])) == [1, 2, 3, 4]


def best(columns: list[Column]) -> Column:
    """Of several columns with one meaning, the one to use."""
    if len(columns) == 1:
        return columns[0]
    return max(
        columns,
        key=lambda c: (c.answered, bool(c.filled), c.literal, not c.title.qualifier, -c.index),
    )
