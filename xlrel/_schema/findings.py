"""What a rule has found, as a value. The terminal, a dialog or a sheet each puts it into words."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

_PLACES_SHOWN = 5


class Severity(IntEnum):
    NOTE = 1  # how something was read
    WARNING = 2  # shown with the lot; it holds nothing up
    REVIEW = 3  # an accepted lot is not READY until a person has seen it
    FAULT = 4  # no verdict until it is mended or answered


class Place(NamedTuple):
    """`table` is a file or sheet as messages name it. `row` counts from 1; `column` is letters."""

    table: str
    row: int | None = None
    column: str = ""

    @property
    def address(self) -> str:
        return f"{self.column}{self.row or ''}"

    def __str__(self) -> str:
        if not self.address:
            return self.table
        kind = "row" if not self.column else "cell" if self.row else "column"
        return f"{self.table}, {kind} {self.address}"


class Offer(NamedTuple):
    """An answer that would settle a finding: to read what is called `name` as `meaning`."""

    name: str
    meaning: str


@dataclass(frozen=True, slots=True)
class Finding:
    """`code` names the rule that found it, such as `row-twice`. `text` leaves out the places.

    `lots` are the lots that it bears on, and None stands for every lot. An item to review has an
    `id`, which stays the same for as long as it shows the same thing, and `seen_by` once it is
    cleared. `samples` are values that help a person to choose among the `offers`, of which the
    first is the best guess.
    """

    code: str
    severity: Severity
    text: str
    places: tuple[Place, ...] = ()
    lots: tuple[str, ...] | None = None
    offers: tuple[Offer, ...] = ()
    samples: tuple[str, ...] = ()
    id: str = ""
    seen_by: str = ""

    @property
    def waits(self) -> bool:
        """Whether it is still to be reviewed."""
        return self.severity == Severity.REVIEW and not self.seen_by

    @property
    def where(self) -> str:
        if not self.places:
            return ""
        first, *others = self.places[:_PLACES_SHOWN]
        named = [p.address if p.table == first.table and p.address else str(p) for p in others]
        more = len(self.places) - _PLACES_SHOWN
        return ", ".join([str(first), *named]) + (f" and {more:,} more" if more > 0 else "")

    def __str__(self) -> str:
        return f"{self.where}: {self.text}" if self.places else self.text


def review_id(code: str, shown: Iterable[object]) -> str:
    """A name for an item by what it shows, so that clearing it clears that and no more."""
    digest = hashlib.sha256(repr([code, *map(str, shown)]).encode()).hexdigest()
    return f"r{digest[:10]}"  # without a letter first, a spreadsheet could take it for a number
