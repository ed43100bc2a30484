"""What a sheet shows beside its values, gathered in the same way from every format."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from xlrel.cells._colours import NO_COLOUR, Colour, name
from xlrel.cells.grids import Grid

CONDITIONAL, PICTURES, COMMENTS = "conditional colours", "pictures", "comments"
LOWEST_ROW, NARROWEST_COLUMN = 3, 0.5  # in points and in characters; anything less does not show
_WIDEST = 16_384
_BESIDE = 4  # columns beyond the last value in which a colour still marks its row
_MARGIN_CODES = re.compile(r'&(?:"[^"]*"|K[0-9A-Fa-f+-]{6}|\d+|[A-Za-z])')
_PAGE_WORDS = re.compile(r"(?i)\b(page|of|seite|von|sur|p[aá]gina|de|strona|z|стр|из)\b|[\W_]")

T = TypeVar("T", bound=Hashable)


class ByRow(Generic[T]):
    """Something of cells that come row by row. Rows that are alike share one mapping."""

    def __init__(self) -> None:
        self._rows: dict[int, Mapping[int, T]] = {}
        self._shared: dict[tuple[tuple[int, T], ...], Mapping[int, T]] = {}
        self._line, self._cells = -1, dict[int, T]()

    def put(self, line: int, column: int, value: T) -> None:
        if line != self._line:
            self._end_row()
            self._line = line
            self._cells.update(self._rows.get(line, ()))
        self._cells[column] = value

    def put_row(self, line: int, cells: Mapping[int, T]) -> None:
        """The caller shares the mapping."""
        self._rows[line] = cells

    def shared(self, cells: Mapping[int, T]) -> Mapping[int, T]:
        return self._shared.setdefault(tuple(cells.items()), cells)

    def _end_row(self) -> None:
        if self._cells:
            self._rows[self._line], self._cells = self.shared(self._cells), {}

    def finished(self) -> dict[int, Mapping[int, T]]:
        self._end_row()
        self._line = -1
        return self._rows


@dataclass
class Marks:
    """`knows_formulas` is false for a format whose formulas cannot be told from typed text."""

    colours: ByRow[Colour] = field(default_factory=ByRow)
    formulas: ByRow[bool] = field(default_factory=ByRow)
    knows_formulas: bool = True
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    hidden: bool = False
    unseen: list[str] = field(default_factory=list)
    floating: list[str] = field(default_factory=list)

    def paint(self, line: int, column: int, colour: Colour, is_filled: bool = True) -> None:
        if (shown := showing(colour, is_filled)) != NO_COLOUR:
            self.colours.put(line, column, shown)

    def paint_tab(self, rgb: str) -> None:
        if name(rgb) in ("red", "orange", "pink", "purple", "black", "yellow"):
            self.floating.append(f"Tab colour: {name(rgb)}")

    def add_margin(self, kind: str, coded: str) -> None:
        """A page's header or footer, unless it has only its number, its date and the like."""
        text = " ".join(
            _MARGIN_CODES.sub(" ", coded.replace("&&", "\0")).replace("\0", "&").split()
        )
        if _PAGE_WORDS.sub("", text):
            self.floating.append(f"Page {kind}: {text}")

    def add_box(self, text: str) -> None:
        if text.strip():
            self.floating.append(f"Text box: {text.strip()}")

    def put_on(self, grid: Grid) -> Grid:
        height = len(grid.rows)
        width = min(_WIDEST, _BESIDE + len(grid.rows[0])) if grid.rows else 0
        clipped: dict[int, Mapping[int, Colour]] = {}
        colours = {}
        for line, cells in self.colours.finished().items():
            if id(cells) not in clipped:
                clipped[id(cells)] = {at: colour for at, colour in cells.items() if at < width}
            if line < height and clipped[id(cells)]:
                colours[line] = clipped[id(cells)]
        return replace(
            grid,
            colours=colours,
            formulas=self.formulas.finished() if self.knows_formulas else None,
            hidden_rows=_within(self.hidden_rows, height),
            hidden_columns=_within(self.hidden_columns, width),
            hidden=self.hidden,
            unseen=tuple(dict.fromkeys(self.unseen)),
            floating=tuple(dict.fromkeys(self.floating)),
        )


def showing(colour: Colour, is_filled: bool) -> Colour:
    """An empty cell shows only its fill."""
    return colour if is_filled or not colour.font else Colour(colour.fill)


def _within(spans: list[range], end: int) -> frozenset[int]:
    found: set[int] = set()
    reached = 0
    for span in sorted(spans, key=lambda span: span.start):
        found.update(range(max(span.start, reached), min(span.stop, end)))
        reached = max(reached, span.stop)
    return frozenset(found)


def is_below(size: str | None, least: float) -> bool:
    try:
        return float(size or "inf") < least
    except ValueError:
        return False
