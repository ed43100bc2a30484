"""What a file stores beside its cells' values."""

from dataclasses import dataclass, field
from typing import NamedTuple

from xlrel.cells.files.annotations import Annotations

At = tuple[int, int]  # row and column, from 0
VERY_HIDDEN, BUTTON = "veryHidden", "Button"


class Link(NamedTuple):
    """A `target` that starts with # is a place in the same workbook."""

    target: str
    tip: str = ""


class Thing(NamedTuple):
    """Something that a new workbook cannot take over: what it is, and any text that it has."""

    what: str
    text: str = ""
    cell: str = ""


@dataclass
class StoredSheet:
    """`formulas` is None where the format does not tell which cells are calculated.

    `arrays` has the first and last cell of each formula that fills several. `header` and `footer`
    are in Excel's codes.
    """

    formulas: dict[At, str] | None = None
    arrays: list[tuple[At, At]] = field(default_factory=list)
    authors: dict[At, str] = field(default_factory=dict)
    links: dict[At, Link] = field(default_factory=dict)
    state: str = "visible"
    header: str = ""
    footer: str = ""
    things: list[Thing] = field(default_factory=list)


@dataclass(frozen=True)
class Stored(Annotations):
    """`names` has each defined name with what it refers to."""

    sheets: dict[str, StoredSheet] = field(default_factory=dict)
    names: list[tuple[str, str]] = field(default_factory=list)
    things: list[Thing] = field(default_factory=list)
