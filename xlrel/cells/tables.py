"""Tables found by their headers, read a column at a time, with every fault and its place."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

from xlrel._schema.columns import COLUMNS, Kind
from xlrel.cells import values, words
from xlrel.cells.grids import Grid, as_rows, column_letters, is_blank_row
from xlrel.cells.layout import faults, understand
from xlrel.cells.layout import header as headers
from xlrel.cells.layout.answers import IGNORE, Answer, Answers
from xlrel.cells.layout.faults import Fault
from xlrel.cells.layout.rows import TOTAL
from xlrel.cells.values import BadValue, Cell
from xlrel.errors import Faults, InputError

__all__ = [
    "HEADER_SEARCH_ROWS",
    "Grid",
    "Table",
    "as_rows",
    "column_letters",
    "find_header",
    "is_blank_row",
    "title_key",
]

T = TypeVar("T")

HEADER_SEARCH_ROWS = headers.SEARCH_ROWS
_DISPENSABLE = ("Made", "Size", "Used", "Method", "Prior", "Value", "Hours", "Expires")
_WORDED = (Kind.NAME, Kind.TEXT, Kind.LISTED_LOT, Kind.TEST, Kind.DATE, Kind.CONTRACT)
_TEXTS = {column.name for column in COLUMNS if column.kind in _WORDED}


def title_key(cell: Cell) -> str:
    """What a cell means as a header or a label; "" if it holds no text."""
    return words.header_key(values.tidy(cell)) if isinstance(cell, str) else ""


def find_header(
    grid: Grid, names: Sequence[str], required: Sequence[str] = (), answers: Answers | None = None
) -> int | None:
    """The row near the top that names the most of these columns, and all the required ones."""
    return headers.find(grid, names, required, answers)


def _code(cell: Cell) -> str:
    if values.is_broken(cell):
        return "error-value"
    return "blank" if values.is_blank(cell) else "bad-value"


class Table:
    """The rows under a header. Reading never stops at a fault: `check` reports them together.

    `layout` tells what each column and row was taken for. `columns` has the grid column of each
    name that was found, and `lines` the grid rows that hold data.
    """

    _understand = staticmethod(understand)

    def __init__(
        self, grid: Grid, header: int, names: Sequence[str], answers: Answers | None = None
    ) -> None:
        self.grid, self.header = grid, header
        self.titles = list(grid.rows[header])
        self.layout = self._understand(grid, header, names, answers)
        self.columns, self.lines = self.layout.sources, self.layout.lines
        self.notices: list[str] = []
        totals = (line for line, why in self.layout.left_out if why == TOTAL)
        text = "this is a totals row and is not counted."
        self.layout._record(self.layout._note("total-left-out", line, text) for line in totals)

    @classmethod
    def of(cls, grid: Grid, required: Sequence[str], optional: Sequence[str] = ()) -> "Table":
        """The table in a formula's range, which must have these columns and at least one row."""
        names = [*required, *optional]
        header = find_header(grid, names, required)
        table = None if header is None else cls(grid, header, names)
        if table is not None and table.layout.has_questions:
            table.check()
        if table is None or not all(name in table for name in required):
            raise InputError(
                f"{grid.name} needs a header row with {', '.join(required or optional)}. "
                "Include the headers in the range."
            )
        if not table.lines:
            raise InputError(f"{grid.name} has no rows under its header. Add at least one.")
        return table

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def faults(self) -> list[tuple[int, str]]:
        """Every fault's line in the grid, and its message."""
        return [(fault.line, fault.message(self.grid)) for fault in self.layout.faults]

    @cached_property
    def mark(self) -> str | None:
        """The table's decimal mark, from its unambiguous numbers or else its delimiter."""
        numeric = (cells for name, cells in self.layout.cells.items() if name not in _TEXTS)
        marks = {values.decimal_mark(cell) for cells in numeric for cell in set(cells[:2000])}
        marks.discard(None)
        if len(marks) == 1:
            return marks.pop()
        return "." if self.grid.delimiter == "," and not marks else None

    def cells(self, name: str) -> list[Cell]:
        """A column's cells, as they would stand had it been written in the standard way."""
        return list(self.layout.cells.get(name) or [None] * len(self.lines))

    def read(self, name: str, reader: Callable[..., T], required: bool = False) -> list[Any]:
        """A column's values, with None for a blank or faulty cell."""
        if name not in self.columns:
            return [None] * len(self.lines)
        cells = self.layout.cells[name]
        in_percent = "%" in self.layout.header.titles[self.columns[name]].text
        known = (column.distinct for column in self.layout.columns if column.cells is cells)
        read: dict[Cell, T | None] = dict.fromkeys(next(known, cells))
        problems = {}
        # Where semicolons part the cells, a lot of 1.200 holds 1200 items.
        mark = self.mark or ("," if name == "Size" and self.grid.delimiter == ";" else None)
        for cell in read:
            try:
                if required or not values.is_blank(cell):
                    given = values.with_percent(cell) if in_percent else cell
                    read[cell] = reader(given, mark if type(cell) is str else None)
            except BadValue as problem:
                problems[cell] = f"{name} {problem}"
        offers = self._without(name) if problems else ()
        for row, cell in enumerate(cells if problems else ()):
            if cell in problems:
                text = self._as_typed(row, name, cell) or problems[cell]
                self.fault(row, name, text, offers, code=_code(cell))
        if len(read) == 1:
            return [*read.values()] * len(cells)
        return list(map(read.__getitem__, cells))

    def _as_typed(self, row: int, name: str, cell: Cell) -> str | None:
        """The fault of a name such as n/a, which is read as a blank although it is not one."""
        if cell is not None or name != "Lot":
            return None
        typed = self.grid.rows[self.lines[row]][self.columns[name] :][:1]
        if is_blank_row(typed):
            return None
        return f"Lot is {values.show(typed[0])}, which names no lot. Type this row's lot."

    def _without(self, name: str) -> tuple[Answer, ...]:
        """The answer that a column is something else, for one that no verdict needs."""
        if self.layout.own or name not in _DISPENSABLE:
            return ()
        return tuple(Answer(c.name, IGNORE) for c in self.layout.columns if c.use == name)

    def unique_names(self, column: str) -> list[str]:
        names = self.read(column, values.label, required=True)
        first: dict[str, int] = {}
        for row, name in enumerate(names):
            if name and first.setdefault(name.casefold(), row) != row:
                message = f"{column} {name} is listed twice. Rename or delete one."
                self.fault(row, column, message, cause="listed twice", code="listed-twice")
        return names

    def place(self, row: int, name: str | None = None) -> str:
        return self.grid.place(self.lines[row], self.columns.get(name or ""))

    def fault(
        self,
        row: int,
        name: str | None,
        message: str,
        offers: Iterable[Answer] = (),
        cause: str = "",
        code: str = "fault",
    ) -> None:
        """`offers` are answers that would settle it. Faults of one `cause` share a message."""
        column = self.columns.get(name or "")
        fault = Fault(self.lines[row], column, message, tuple(offers), cause, code)
        self.layout.faults.append(fault)

    def faulty_rows(self) -> set[int]:
        """Rows with a fault already, whose other complaints would only follow from it."""
        lines = {fault.line for fault in self.layout.faults}
        return {row for row, line in enumerate(self.lines) if line in lines} if lines else set()

    def messages(self) -> list[str]:
        """One for each cause."""
        causes = faults.by_cause(self.layout.faults)
        return [faults.message(self.grid, alike, self.layout.can_answer) for alike in causes]

    def warnings(self) -> list[str]:
        """The notices, and the doubtful rows that count all the same."""
        doubts = faults.by_cause(self.layout.warnings)
        return self.notices + [faults.message(self.grid, alike) for alike in doubts]

    def check(self) -> None:
        if self.layout.faults:
            found = faults.refusal([(self.grid, self.layout.faults)], can_answer=False).findings
            raise Faults(self.messages(), found)
