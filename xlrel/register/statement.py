"""The statement of what was read as what, which rows were used, and what was left out."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from xlrel.cells.tables import Grid, Table
from xlrel.phrases import counted
from xlrel.register.sheets import Sheets

_RUNS_SHOWN = 8


@dataclass(frozen=True)
class ColumnRead:
    """A column is either `read_as` a standard one, or `left_out` for the reason given."""

    column: str
    header: str
    read_as: str | None
    left_out: str | None


@dataclass(frozen=True)
class RowsLeftOut:
    """`rows` has the first and the last of each run, numbered as in the sheet."""

    rows: list[list[int]]
    why: str


@dataclass(frozen=True)
class TableRead:
    """A table of another `shape` is counted in the rows that it became, and placed in its own."""

    name: str
    holds: str
    header_row: int
    columns: list[ColumnRead]
    rows_used: int
    rows: list[list[int]]
    rows_left_out: list[RowsLeftOut]
    shape: list[str] = field(default_factory=list)
    not_read: list[str] = field(default_factory=list)

    def lines(self) -> list[str]:
        used = [_as(column) for column in self.columns if column.read_as]
        where = f" ({_spans(self.rows)})" if self.rows else ""
        shape = f", read as {' and '.join(self.shape)}" if self.shape else ""
        lines = [
            f"{self.name}{shape}: {counted(self.rows_used, 'row')} of {self.holds}{where}, from "
            f"the columns {', '.join(used)}."
        ]
        reasons: dict[str, list[str]] = {}
        for column in self.columns:
            if column.left_out:
                name = f'"{column.header}"' if column.header else column.column
                reasons.setdefault(column.left_out, []).append(name)
        left_out = [
            f"column{'s' * (len(names) > 1)} {', '.join(names)} ({why})"
            for why, names in reasons.items()
        ]
        left_out += [f"{_spans(part.rows)} ({part.why})" for part in self.rows_left_out]
        if left_out:
            lines.append(f"Left out of {self.name}: {'; '.join(left_out)}.")
        if self.not_read:
            lines.append(f"Not read in {self.name}: {', '.join(self.not_read)}.")
        return lines


@dataclass(frozen=True)
class SheetLeftOut:
    name: str
    why: str


@dataclass(frozen=True)
class Reading:
    """`settings` names the sheets of settings, and `answers` has those that were applied."""

    tables: list[TableRead] = field(default_factory=list)
    settings: list[str] = field(default_factory=list)
    sheets_left_out: list[SheetLeftOut] = field(default_factory=list)
    answers: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    def lines(self) -> list[str]:
        """The same in plain sentences."""
        lines = [line for table in self.tables for line in table.lines()]
        lines += [f"{name}: the settings." for name in self.settings]
        alike: dict[tuple[str, str], list[str]] = {}
        for sheet in self.sheets_left_out:
            file, _, name = sheet.name.partition(", sheet ")
            alike.setdefault((file, sheet.why), []).append(name)
        for (file, why), names in alike.items():
            sheets = f", sheet{'s' * (len(names) > 1)} {', '.join(names)}" if any(names) else ""
            lines.append(f"Left out: {file}{sheets} ({why}).")
        if self.answers:
            lines.append(f"Answers applied: {' '.join(self.answers)}.")
        return lines


def _as(column: ColumnRead) -> str:
    if column.header.casefold() == (column.read_as or "").casefold():
        return column.header
    name = f'"{column.header}"' if column.header else column.column
    return f"{name} as {column.read_as}"


def _runs(numbers: Iterable[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return runs


def _spans(runs: list[list[int]]) -> str:
    shown = [f"{a}" if a == b else f"{a} to {b}" for a, b in runs[:_RUNS_SHOWN]]
    more = sum(b - a + 1 for a, b in runs[_RUNS_SHOWN:])
    noun = "row" if len(runs) == 1 and runs[0][0] == runs[0][1] else "rows"
    return f"{noun} {', '.join(shown)}" + (f" and {more:,} more" if more else "")


def _rows(grid: Grid, lines: Iterable[int]) -> list[list[int]]:
    """As runs of the user's own rows."""
    if grid.origin is None:
        return [[number + grid.top + 1 for number in run] for run in _runs(lines)]
    return _runs(sorted({grid._place(line).row or 0 for line in lines}))


def _table(table: Table, sheets: Sheets) -> TableRead:
    layout, grid = table.layout, table.grid
    kinds = [k for k in ("lots", "tests", "plans", "decisions") if table in getattr(sheets, k)]
    columns = [
        ColumnRead(c.letters, c.title.text, c.use, None if c.use else c.why) for c in layout.columns
    ]
    reasons = {"above the header": layout.title_lines} if layout.title_lines else {}
    for line, why in layout.left_out:
        reasons.setdefault(why, []).append(line)
    return TableRead(
        name=table.grid.name,
        holds=" and ".join(kinds),
        header_row=grid._place(table.header).row or 0,
        columns=columns,
        rows_used=len(table),
        rows=_rows(grid, table.lines),
        rows_left_out=[RowsLeftOut(_rows(grid, lines), why) for why, lines in reasons.items()],
        shape=sheets.shapes.get(grid.name, []),
        not_read=list((grid.origin.source if grid.origin else grid).unseen),
    )


def statement(sheets: Sheets) -> Reading:
    answers = sheets.answers
    return Reading(
        [_table(table, sheets) for table in sheets._all_tables],
        [grid.name for grid in sheets.settings],
        [SheetLeftOut(grid.name, why) for grid, why in sheets.left_out],
        [answer.flag for answer in answers.given if answer in answers.used] if answers else [],
    )
