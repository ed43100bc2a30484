"""A table on its way to the standard shape. Every value keeps the cell that it came from."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from xlrel.cells import values
from xlrel.cells._shapes.sheet import MADE_UP, Sheet, is_a, text_of
from xlrel.cells.layout.answers import IGNORE, Answer
from xlrel.cells.layout.columns import Column, comparable
from xlrel.cells.layout.titles import Title, read_title
from xlrel.cells.values import Cell

COUNTED = ("Tested", "Failures", "Failed", "Passed")
OUTCOMES = ("Result", "Status", *COUNTED)
ITEMS = ("Serial", "Piece", "Sample")
NUMBERING = Title("Sample no.", "Piece")  # numbers that may start again on another sheet or day
UNTESTED = "NT"
ONE_ITEM = "one item"  # the meaning of a column that was a row under Sample


class Strip(Column):
    """A column with the `spots` of its cells, and that of its header.

    `about` has what the rows round the header say of it, such as its limits, with their spots.
    """

    def __init__(
        self, title: Title | str, cells: list[Cell], spots: Sequence[int], head: int = MADE_UP
    ) -> None:
        super().__init__(0, Title(title, title) if isinstance(title, str) else title, cells)
        self.spots, self.head = spots, head
        self.about: dict[str, tuple[Cell, int]] = {}

    @classmethod
    def of(cls, title: Title | str, held: Sequence[tuple[Cell, int]]) -> "Strip":
        return cls(title, comparable([cell for cell, _ in held]), [spot for _, spot in held])

    def held(self, row: int) -> tuple[Cell, int]:
        return self.cells[row], self.spots[row]

    def taken(self, rows: Sequence[int]) -> "Strip":
        """These of its rows, each as often as it is named. Row -1 is a blank."""
        cells, spots = [*self.cells, None], [*self.spots, MADE_UP]
        strip = Strip(self.title, [cells[r] for r in rows], [spots[r] for r in rows], self.head)
        strip.meaning, strip.answered, strip.about = self.meaning, self.answered, self.about
        return strip

    def fill_down(self, rows: Iterable[int]) -> None:
        """Each of these rows takes the cell above it."""
        cells, spots = list(self.cells), list(self.spots)
        for row in rows:
            cells[row], spots[row] = cells[row - 1], spots[row - 1]
        self.replace(cells)
        self.spots = spots

    @property
    def is_unknown(self) -> bool:
        return self.meaning is None and bool(self.filled)

    @property
    def numbers_rows(self) -> bool:
        """Whether it is headed like an item's number: Serial, Sample no., No., #."""
        if self.meaning in ("Serial", "Piece"):
            return True
        if self.meaning in (None, "Sample", "Item") and not self.title.counted:
            numbers = [str(cell).removesuffix(".0") for cell in self.filled[:3]]
            is_counting = numbers in (["1", "2"], ["1", "2", "3"])
            return is_counting or (self.meaning == "Sample" and len(numbers) > 2)
        return False


@dataclass
class Draft:
    """`shapes` has what was done to it, in words. With none, it is still as the user wrote it.

    `about` has the limits that labels above it give, and `totals` the counts that labels claim.
    """

    sheet: Sheet
    strips: list[Strip]
    shapes: list[str] = field(default_factory=list)
    heading: tuple[Cell, int] = (None, MADE_UP)  # the text that stands right above it
    about: dict[str, tuple[Cell, int]] = field(default_factory=dict)
    totals: dict[str, tuple[Cell, int]] = field(default_factory=dict)
    is_turned: bool = False  # whether its rows are columns of the sheet
    measures: dict[str, tuple[str, str]] = field(default_factory=dict)  # as `plans.Measures`

    def __len__(self) -> int:
        return len(self.strips[0].cells)

    def meaning(self, *meanings: str) -> list[Strip]:
        return [strip for strip in self.strips if strip.meaning in meanings]

    def first(self, *meanings: str) -> Strip | None:
        """The first column with one of these meanings that holds anything."""
        return next((strip for strip in self.meaning(*meanings) if strip.filled), None)

    @property
    def lot(self) -> Strip:
        lots = self.meaning("Lot")
        return next((strip for strip in lots if strip.answered), lots[0])

    def keep(self, rows: Sequence[int]) -> None:
        if len(rows) < len(self):
            self.strips = [strip.taken(rows) for strip in self.strips]

    def drop(self, *strips: Strip) -> None:
        """Take out columns that have been understood."""
        for strip in strips:
            self.sheet.understand([strip.head, *strip.spots])
        gone = set(strips)
        self.strips = [strip for strip in self.strips if strip not in gone]

    def add(self, title: str, cell: Cell, spot: int) -> None:
        """A column that says the same of every row."""
        self.strips.append(Strip(title, [cell] * len(self), [spot] * len(self)))

    def ask(self, strip: Strip, text: str, *meanings: str) -> None:
        offers = [Answer(strip.name, meaning) for meaning in meanings]
        self.sheet.ask(strip.head, text, *offers)


def column(sheet: Sheet, title: Title, cells: list[Cell], spots: Sequence[int], head: int) -> Strip:
    """A column of the sheet, with the meaning that the user gave it, or else its header does."""
    strip = Strip(title, comparable(cells), spots, head)
    strip.index = head % sheet.width
    said = next(
        filter(None, map(sheet.answers._column_or_shape, (strip.address, title.text))), None
    )
    if said:
        strip.meaning, strip.answered = said, True
    elif is_a(title.text, "unit") and strip.none(has_number) and strip.mostly(as_unit):
        strip.meaning = "Unit"
    elif strip.meaning == "Test":
        strip.meaning = "Check"
    return strip


def has_number(cell: Cell) -> bool | None:
    return bool(re.search(r"(?<![^\W\d])\d|\d\d", str(cell))) or None


def as_unit(cell: Cell) -> bool | None:
    """Any short word may be a unit, such as GU or g/cm3."""
    return len(str(cell)) < 10 or None


def title_of(cell: Cell) -> Title:
    return read_title(text_of(cell))


def header_of(strip: Strip) -> str:
    """A header of one cell that means what this column's did, which may have taken two rows."""
    title = strip.title
    if strip.meaning == IGNORE or read_title(title.text).meaning == title.meaning:
        return title.text
    return title.meaning or title.text


def joined(drafts: Sequence[Draft]) -> Draft:
    """The tables of one sheet, one under another."""
    if len(drafts) == 1:
        return drafts[0]
    total, start = sum(map(len, drafts)), 0
    strips: dict[tuple[str, int], Strip] = {}
    for draft in drafts:
        times: dict[str, int] = {}
        for strip in draft.strips:
            is_one = strip.meaning in ("Lot", "Result", "Tested", "Failures", "Serial", "Date")
            name = (is_one and strip.meaning) or strip.title.text
            times[name] = times.get(name, 0) + 1
            if (name, times[name]) not in strips:
                strips[name, times[name]] = strip.taken([-1] * total)
            whole = strips[name, times[name]]
            whole.cells[start : start + len(draft)] = strip.cells
            whole.spots[start : start + len(draft)] = strip.spots  # type: ignore[index]
            draft.sheet.understand([strip.head])
        start += len(draft)
    shapes = dict.fromkeys(shape for draft in drafts for shape in draft.shapes)
    return replace(drafts[0], strips=list(strips.values()), shapes=list(shapes))


def is_filled(cell: Cell) -> bool:
    return not values.is_blank(cell)
