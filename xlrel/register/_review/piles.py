"""What the rules give: things to show to a person, in piles of one kind."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

from xlrel._schema.findings import Offer, Place
from xlrel.cells import values
from xlrel.cells.grids import Grid
from xlrel.cells.values import Cell

Lots = tuple[str, ...] | None  # None is every lot
PAGE = 470  # the characters of one item
_ADDRESS = 14  # the room that a cell's address and the punctuation take


class Rank(IntEnum):
    """The likeliest trouble comes first."""

    OVERRULED = 0  # people have judged the lot themselves
    ALARMING = 1
    ODD = 2
    REMARK = 3
    ASIDE = 4
    ROUTINE = 5
    TITLE = 6


class Sight(NamedTuple):
    """One thing to show, which stands on these `lines` of a grid.

    `text` is put in quotes if people `wrote` it. It is also what an answer clears, unless there are
    `keys`: then the first is cleared, and an earlier answer to any of them holds. `elsewhere`
    counts its cells on other sheets, and `numbers` has the values behind a range.
    """

    text: str
    grid: Grid
    lines: Sequence[int]
    column: int | None
    lots: Lots
    wrote: bool = True
    keys: tuple[str, ...] = ()
    elsewhere: int = 0
    numbers: tuple[tuple[float, str], ...] = ()

    def places(self, most: int) -> list[Place]:
        """In the user's own sheet, where several lines of a reshaped grid may be one cell."""
        if not self.lines:
            return [Place(self.grid.name)]
        if self.grid.origin is None:
            return [self.grid._place(line, self.column) for line in self.lines[:most]]
        lines = self.lines[: 50 * most]
        return list(dict.fromkeys(self.grid._place(line, self.column) for line in lines))[:most]


class OnDemand(Sequence[Sight]):
    """Sights that are made only while they are looked at, as millions would not fit in memory."""

    __slots__ = ("_make", "_numbers")

    def __init__(self, make: Callable[[int], Sight], numbers: range) -> None:
        self._make, self._numbers = make, numbers

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[Sight]:
        return map(self._make, self._numbers)

    def __getitem__(self, at: Any) -> Any:
        found = self._numbers[at]
        return OnDemand(self._make, found) if isinstance(found, range) else self._make(found)


@dataclass(slots=True)
class Pile:
    """`subject` starts the item's sentence, and `lot` is the one lot that it is about, if any.

    An answer clears a sight only for the same `code`, `scope` and `lot`, so none of them may hold
    an address or a file's name. The sights of a pile that is `apart` are cleared one by one, so
    that they stay cleared in any company. `seen_by` has the initials on the sights' rows.
    """

    code: str
    rank: Rank
    subject: str
    sights: Sequence[Sight]
    lot: str = ""
    scope: str = ""
    offers: tuple[Offer, ...] = ()
    apart: bool = False
    seen_by: str = ""

    def holds_any(self, lots: Collection[str]) -> bool:
        held = held_by(self.sights)
        return held is None or not held.isdisjoint(lots)

    def pages(self) -> Iterator[Sequence[Sight]]:
        """As many sights as fit an item. Rows that are added at the end move no earlier break."""
        start, room = 0, PAGE - len(self.subject) - len(self.lot)
        left = room
        for at, sight in enumerate(self.sights):
            size = len(sight.text) + _ADDRESS
            if size > left and at > start:
                yield self.sights[start:at]
                start, left = at, room
            left -= size
        if self.sights:
            yield self.sights[start:]


def held_by(sights: Iterable[Sight]) -> set[str] | None:
    every = {sight.lots for sight in sights}
    return None if None in every else {lot for lots in every for lot in lots or ()}


def written(cell: Cell) -> str:
    """A cell's content in full, on one line."""
    if isinstance(cell, str):
        if cell.isascii() and cell.isprintable() and "  " not in cell:
            return cell.strip()
        text = values.tidy(cell)
        return cell if text == cell else text  # so that a million notes are not held twice
    return "" if cell is None else values.show(cell).removesuffix(" 00:00:00")
