"""What is known of a sheet beside its values, in any format, and the grid that they make."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xlrel import limits
from xlrel.cells._colours import NO_COLOUR, Colour
from xlrel.cells.files.number_formats import ShownNumbers
from xlrel.cells.files.survey._marks import Marks
from xlrel.cells.tables import Grid
from xlrel.cells.values import Cell, Rows, is_blank


class Look(NamedTuple):
    """What matters of a cell's style. `number_format` is given only if it may make a name."""

    struck: bool = False
    number_format: str | None = None
    colour: Colour = NO_COLOUR


PLAIN = Look()


@dataclass
class Survey:
    """Places count from 0. `formats` has a list for each column, with an entry for each row."""

    rows: int = 0
    columns: int = 0
    broken: dict[tuple[int, int], Cell] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    merged_across: list[tuple[int, int, int]] = field(default_factory=list)
    struck: set[tuple[int, int]] = field(default_factory=set)
    formats: dict[int, list[str | None]] = field(default_factory=dict)
    filled: int = 0
    comments: dict[tuple[int, int], str] = field(default_factory=dict)
    marks: Marks = field(default_factory=Marks)

    def reach(self, rows: int, columns: int) -> None:
        if rows > self.rows:
            self.rows = rows
        if columns > self.columns:
            self.columns = columns

    @property
    def is_too_large(self) -> bool:
        """Such a sheet will be refused, so nothing more is worth noting about its cells."""
        return self.filled > limits.FILE_VALUES or self.rows * self.columns > limits.FILE_CELLS

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        if bottom > top:
            self.merged.append((top, bottom, left))
        if right > left:
            self.merged_across.append((top, left, right))

    def note(self, row: int, column: int, look: Look) -> None:
        if look.struck:
            self.struck.add((row, column))
        if look.colour is not NO_COLOUR:
            self.marks.paint(row, column, look.colour)
        if look.number_format:
            codes = self.formats.setdefault(column, [])
            codes.extend([None] * (row + 1 - len(codes)))
            codes[row] = look.number_format

    def restore(self, rows: Rows) -> Rows:
        """The sheet's values with the broken cells put back."""
        if self.broken:
            rows.extend([] for _ in range(self.rows - len(rows)))
            width = max(self.columns, len(rows[0]))
            for row in rows:
                row.extend([None] * (width - len(row)))
            for (line, column), cell in self.broken.items():
                rows[line][column] = cell
        return rows

    def grid(self, file: str, sheet: str, rows: Rows) -> Grid:
        rows = self.restore(rows)
        struck = frozenset(
            place
            for place in self.struck
            if place[0] < len(rows)
            and place[1] < len(rows[0])
            and not is_blank(rows[place[0]][place[1]])
        )
        return replace(
            self.marks.put_on(Grid.of_sheet(file, sheet, rows, self.merged)),
            struck=struck,
            merged_across=self.merged_across,
            shown=ShownNumbers(rows, self.formats),
            comments=self.comments,
        )
