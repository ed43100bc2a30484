"""A user's sheet while it is reshaped: which of its cells are accounted for, and what is in doubt.

A spot is a cell's number, counted row by row, so that a whole row or column is a `range`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product

from xlrel.cells import values, words
from xlrel.cells._origin import Origin
from xlrel.cells.grids import Grid
from xlrel.cells.layout.answers import Answer, Answers
from xlrel.cells.layout.faults import WHOLE_SHEET, Fault
from xlrel.cells.values import Cell

MADE_UP = -1  # in place of a spot
_MOST_TITLES = 30  # rows kept above the header, which must stay near the top


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return values.tidy(cell)
    return "" if cell is None else values.show(cell)


def says(text: str, kind: str) -> bool:
    """Whether a header holds a word of this kind in the `shapes` table."""
    return words.hints_at(text, kind, "shapes")


def is_a(cell: Cell, kind: str) -> bool:
    """Whether the whole cell is a word of this kind in the `shapes` table."""
    is_short = isinstance(cell, str) and len(cell) < 30
    return is_short and words.meanings("shapes").get(words.key(cell)) == kind


class Sheet:
    def __init__(self, grid: Grid, answers: Answers) -> None:
        self.grid, self.answers, self.rows = grid, answers, grid.rows
        self.questions: list[Fault] = []
        self.top = 0  # the line of its first table's header
        self.named_by_tab = False  # whether only a tab such as SM-310 tells its lot
        self.labels: dict[int, int] = {}  # a value's spot, and that of the label that explains it
        self._understood: list[Iterable[int]] = []

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=1) or 1

    @property
    def name(self) -> str:
        """As an answer names it."""
        return self.grid.sheet or self.grid.name

    def spot(self, line: int, index: int) -> int:
        return line * self.width + index

    def cell(self, line: int, index: int) -> Cell:
        row = self.rows[line] if 0 <= line < len(self.rows) else ()
        return row[index] if index < len(row) else None

    def filled(self, line: int, span: range | None = None) -> list[tuple[int, Cell]]:
        """The cells of a row that hold anything, each with its column."""
        row = self.rows[line] if 0 <= line < len(self.rows) else []
        cells = enumerate(row[span.start : span.stop], span.start) if span else enumerate(row)
        return [(at, cell) for at, cell in cells if cell is not None and not values.is_blank(cell)]

    def understand(self, spots: Iterable[int]) -> None:
        """Note cells that need no review although the standard table does not hold them."""
        self._understood.append(spots)

    def ask(self, spot: int, text: str, *offers: Answer) -> None:
        line, index = (WHOLE_SHEET, None) if spot == MADE_UP else divmod(spot, self.width)
        self.questions.append(Fault(line, index, text, offers, code="shape"))

    def reshaped(
        self, columns: Sequence[tuple[str, int, list[Cell], Sequence[int]]], whole: bool = True
    ) -> Grid:
        """A grid of these columns: header, header's spot, cells and their spots.

        The `whole` sheet's also has the titles above its header, and the rest as `outside`.
        """
        left = self._left_over(columns) if whole else []
        lines = sorted({line for line, _ in left if line < self.top})[:_MOST_TITLES]
        titles = [[self.spot(*at) for at in left if at[0] == line] for line in lines]
        width = max([len(columns), *map(len, titles)])
        above = [*titles, *[[]] * bool(titles), [head for _, head, _, _ in columns]]
        rows = [[self.cell(*divmod(spot, self.width)) for spot in spots] for spots in above[:-1]]
        rows.append([header for header, *_ in columns])
        rows += map(list, zip(*(cells for _, _, cells, _ in columns)))
        for row in rows if width > len(columns) else rows[: len(above)]:
            row += [None] * (width - len(row))
        body, across = [spots for *_, spots in columns], self.width

        def cell(row: int, index: int) -> tuple[int, int] | None:
            if 0 <= row < len(above):
                spot = above[row][index] if index < len(above[row]) else MADE_UP
            else:
                is_in = index < len(body) and len(above) <= row < len(rows)
                spot = body[index][row - len(above)] if is_in else MADE_UP
            return None if spot == MADE_UP else divmod(spot, across)

        source, kept = self.grid, set(lines)
        origin = Origin(source, cell, [at for at in left if at[0] not in kept])
        grid = Grid(source.name, rows, source.from_a1, source.delimiter, source.sheet)
        struck, shown = set(), {}
        for at in product(range(len(rows)), range(width)) if source.struck or source.shown else ():
            if old := cell(*at):
                if old in source.struck:
                    struck.add(at)
                if old in source.shown and rows[at[0]][at[1]] == self.cell(*old):
                    shown[at] = source.shown[old]
        return replace(grid, origin=origin, struck=frozenset(struck), shown=shown)

    def _left_over(
        self, columns: Sequence[tuple[str, int, list[Cell], Sequence[int]]]
    ) -> list[tuple[int, int]]:
        seen = bytearray(len(self.rows) * self.width + 1)  # the last stands for MADE_UP
        heads = [head for _, head, _, _ in columns]
        for spots in (heads, *(spots for *_, spots in columns), *self._understood):
            if isinstance(spots, range):
                seen[spots.start : spots.stop : spots.step] = b"\1" * len(spots)
            else:
                for spot in spots:
                    seen[spot] = 1
        for spot, label in self.labels.items():
            seen[label] |= seen[spot]
        return [
            (line, index)
            for line in range(len(self.rows))
            if 0 in seen[line * self.width : (line + 1) * self.width]
            for index, _ in self.filled(line)
            if not seen[self.spot(line, index)]
        ]
