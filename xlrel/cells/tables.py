"""Tables found by their headers, read a column at a time, with every fault and its place."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from xlrel import limits
from xlrel.cells import values, words
from xlrel.cells.values import BadValue, Cell, Rows
from xlrel.errors import Faults, InputError

T = TypeVar("T")

HEADER_SEARCH_ROWS = 50
_SUMMED = ("Tested", "Failures", "Size", "Used", "Hours")
# A cell merged down over several rows holds for each of them, unless it counts something.
_SHARED = ("Lot", "Product", "Made", "Date", "Required", "Confidence", "Method", "Prior", "Group")


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


@dataclass(frozen=True)
class Grid:
    """Rows of cells, and how to point a person to one of them."""

    name: str
    rows: Rows
    from_a1: bool = False  # whether the first column is A, so that addresses can be given
    delimiter: str | None = None  # of the text file that it came from
    sheet: str | None = None
    top: int = 0  # sheet rows above the first of `rows`
    merged: Sequence[tuple[int, int, int]] = ()  # first row, last row and column of merged cells
    struck: frozenset[tuple[int, int]] = frozenset()  # row and column of struck-through cells
    merged_across: Sequence[tuple[int, int, int]] = ()  # row, first column and last column
    shown: Mapping[tuple[int, int], str] = field(default_factory=dict)  # a number shown as 007

    @classmethod
    def of_sheet(
        cls, file: str, sheet: str, rows: Rows, merged: Sequence[tuple[int, int, int]]
    ) -> "Grid":
        return cls(f"{file}, sheet {sheet}", rows, from_a1=True, sheet=sheet, merged=merged)

    def place(self, row: int, column: int | None = None) -> str:
        if self.from_a1 and column is not None:
            return f"{self.name}, cell {column_letters(column)}{self.top + row + 1}"
        return f"{self.name}, row {self.top + row + 1}"


def as_rows(given: Any) -> Rows:
    """A formula's argument as a rectangle of cells, without the blank rows at its end."""
    if hasattr(given, "tolist"):
        given = given.tolist()
    if not isinstance(given, (list, tuple)):
        return [[given]]
    kinds = set(map(type, given))
    if not kinds <= {list, tuple}:
        if kinds & {list, tuple}:
            raise BadValue("mixes rows and single cells. Give a rectangular range.")
        return [list(given)]
    widths = set(map(len, given))
    width = max(widths, default=0)
    if width == 0:
        return [[None]]
    end = len(given)
    while end > limits.DATA_ROWS + 1 and given[end - 1].count(None) == len(given[end - 1]):
        end -= 1  # a whole column is fine when the part in use is within the limit
    if end > limits.DATA_ROWS + 1 or end * width > limits.RANGE_CELLS:
        raise BadValue(
            f"has {end:,} rows of {width:,} cells, beyond the limit of {limits.DATA_ROWS:,} rows "
            f"and {limits.RANGE_CELLS:,} cells. Select a smaller range."
        )
    if len(widths) == 1 and kinds == {list}:
        return list(given[:end])
    return [[*row, *[None] * (width - len(row))] for row in given[:end]]


def is_blank_row(row: Iterable[Cell]) -> bool:
    return all(map(values.is_blank, row))


def title_key(cell: Cell) -> str:
    """What a cell means as a header or a label; "" if it holds no text."""
    return words.header_key(values.tidy(cell)) if isinstance(cell, str) else ""


def _spells(cell: Cell, key: str) -> bool:
    return isinstance(cell, str) and words.key(cell) == key


def find_header(grid: Grid, names: Sequence[str], required: Sequence[str] = ()) -> int | None:
    """The row near the top that names the most of these columns, and all the required ones."""
    wanted, needed = {words.key(n) for n in names}, {words.key(n) for n in required}
    best, most = None, 0
    for index, row in enumerate(grid.rows[:HEADER_SEARCH_ROWS]):
        found = wanted.intersection(map(title_key, row))
        if needed <= found and len(found) > most:
            best, most = index, len(found)
    return best


class Table:
    """The rows under a header. Reading never stops at a fault: `check` reports them together."""

    def __init__(self, grid: Grid, header: int, names: Sequence[str]) -> None:
        self.grid, self.header = grid, header
        self.faults: list[tuple[int, str]] = []
        self.notices: list[str] = []
        self.titles = list(grid.rows[header])
        self.columns = self._find_columns(names)
        self.lines = self._data_lines()
        if grid.delimiter:
            self._refuse_overflow()

    @classmethod
    def of(cls, grid: Grid, required: Sequence[str], optional: Sequence[str] = ()) -> "Table":
        """The table in a formula's range, which must have these columns and at least one row."""
        names = [*required, *optional]
        header = find_header(grid, names, required)
        if header is None:
            raise InputError(
                f"{grid.name} needs a header row with {', '.join(required or optional)}. "
                "Include the headers in the range."
            )
        table = cls(grid, header, names)
        if not table.lines:
            raise InputError(f"{grid.name} has no rows under its header. Add at least one.")
        return table

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __len__(self) -> int:
        return len(self.lines)

    def _find_columns(self, names: Sequence[str]) -> dict[str, int]:
        keys, columns = [title_key(title) for title in self.titles], {}
        for name in names:
            wanted = words.key(name)
            literal = [i for i, t in enumerate(self.titles) if _spells(t, wanted)]
            like = [index for index, key in enumerate(keys) if key == wanted]
            if name in _SUMMED:  # "Failures %" is a rate, not a count
                literal, like = (
                    [i for i in m if "%" not in self.titles[i]] for m in (literal, like)
                )
            matches = literal or like
            if matches:
                columns[name] = matches[0]
            if len(matches) > 1:
                first, second = (values.show(self.titles[index]) for index in matches[:2])
                self._fault_at(
                    self.header,
                    matches[1],
                    f"the headers {first} and {second} both mean {name}. Rename one of them.",
                )
        return columns

    def _data_lines(self) -> list[int]:
        """The indexes of the rows that hold data: not blank, a repeated header or a total."""
        rows, used = self.grid.rows, list(self.columns.values())
        key = self.columns.get("Lot", self.columns.get("Block"))
        ordinary: set[Cell] = set()
        lines: list[int] = []
        for line in range(self.header + 1, len(rows)):
            row = rows[line]
            if row.count("") == len(row):  # a stray cell can put a million of these in a sheet
                continue
            name = row[key] if key is not None else None
            if isinstance(name, (str, int, float)) and name in ordinary:
                lines.append(line)
            elif is_blank_row(row[i] for i in used) or all(row[i] == self.titles[i] for i in used):
                continue
            elif self._is_total(row, name, key is not None, lines):
                self.notices.append(f"{self.grid.place(line)} is a totals row and is not counted.")
            else:
                lines.append(line)
                if isinstance(name, (str, int, float)) and not values.is_blank(name):
                    ordinary.add(name)
        return lines

    def _refuse_overflow(self) -> None:
        """An unquoted delimiter in a cell, as in 0,95, pushes the rest of its row to the right."""
        if None not in self.titles:
            return
        width = self.titles.index(None)
        for line in self.lines:
            if not is_blank_row(self.grid.rows[line][width:]):
                self._fault_at(
                    line,
                    width,
                    "this row has more cells than the header, so its columns may have shifted. "
                    f"Put quotation marks round any cell that holds {self.grid.delimiter!r}.",
                )

    def _is_total(self, row: list[Cell], name: Cell, named: bool, above: list[int]) -> bool:
        if not named:
            return False
        labels = row if values.is_blank(name) else [name]
        if any(isinstance(cell, str) and words.is_total(cell) for cell in labels):
            return True
        # An unlabelled total: the last row holds nothing but the sums of the rows above.
        last = next(r for r in reversed(self.grid.rows) if r is row or not is_blank_row(r))
        if not values.is_blank(name) or len(above) < 2 or row is not last:
            return False
        filled = [n for n, index in self.columns.items() if not values.is_blank(row[index])]
        return all(n in _SUMMED and self._adds_up(row, self.columns[n], above) for n in filled)

    def _adds_up(self, row: list[Cell], column: int, above: list[int]) -> bool:
        cells = [self.grid.rows[line][column] for line in above]
        try:
            total = sum(values.number(cell) for cell in cells if not values.is_blank(cell))
            return math.isclose(total, values.number(row[column]))
        except BadValue:
            return False

    @cached_property
    def mark(self) -> str | None:
        """The table's decimal mark, from its unambiguous numbers or else its delimiter."""
        numeric = [i for n, i in self.columns.items() if n not in ("Lot", "Product", "Note")]
        rows = [self.grid.rows[line] for line in self.lines[:2000]]
        marks = {values.decimal_mark(row[index]) for row in rows for index in numeric} - {None}
        if len(marks) == 1:
            return marks.pop()
        return "." if self.grid.delimiter == "," and not marks else None

    def cells(self, name: str) -> list[Cell]:
        if name not in self.columns:
            return [None] * len(self.lines)
        rows, column = self.grid.rows, self.columns[name]
        if not self.grid.merged or name not in _SHARED:
            return [rows[line][column] for line in self.lines]
        tops = {
            line: top
            for top, bottom, left in self.grid.merged
            if left == column
            for line in range(top, min(bottom + 1, len(rows)))
        }
        return [rows[tops.get(line, line)][column] for line in self.lines]

    def read(self, name: str, reader: Callable[..., T], required: bool = False) -> list[Any]:
        """A column's values, with None for a blank or faulty cell."""
        if name not in self.columns:
            return [None] * len(self.lines)
        in_percent = "%" in self.titles[self.columns[name]]
        known: dict[str, T | None] = {}
        found: list[T | None] = []
        for row, cell in enumerate(self.cells(name)):
            is_text = type(cell) is str
            if is_text and cell in known:
                found.append(known[cell])
                continue
            value = None
            try:
                if required or not values.is_blank(cell):
                    given = values.with_percent(cell) if in_percent else cell
                    value = reader(given, self.mark if is_text else None)
                if is_text:
                    known[cell] = value
            except BadValue as problem:
                self.fault(row, name, f"{name} {problem}")
            found.append(value)
        return found

    def unique_names(self, column: str) -> list[str]:
        names = self.read(column, values.label, required=True)
        first: dict[str, int] = {}
        for row, name in enumerate(names):
            if name and first.setdefault(name.casefold(), row) != row:
                self.fault(row, column, f"{column} {name} is listed twice. Rename or delete one.")
        return names

    def place(self, row: int, name: str | None = None) -> str:
        return self.grid.place(self.lines[row], self.columns.get(name or ""))

    def fault(self, row: int, name: str | None, message: str) -> None:
        self._fault_at(self.lines[row], self.columns.get(name or ""), message)

    def _fault_at(self, line: int, column: int | None, message: str) -> None:
        self.faults.append((line, f"{self.grid.place(line, column)}: {message}"))

    def faulty_rows(self) -> set[int]:
        """Rows with a fault already, whose other complaints would only follow from it."""
        lines = {line for line, _ in self.faults}
        return {row for row, line in enumerate(self.lines) if line in lines} if lines else set()

    def messages(self) -> list[str]:
        return [message for _, message in sorted(self.faults, key=lambda fault: fault[0])]

    def check(self) -> None:
        if self.faults:
            raise Faults(self.messages())
