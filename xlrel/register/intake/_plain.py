"""Plans and Decisions: tables whose headers mean what they say, so that nothing is guessed."""

from collections.abc import Sequence
from pathlib import PurePath

from xlrel._schema import columns as schema
from xlrel.cells import values, words
from xlrel.cells.layout import naming, shifted
from xlrel.cells.layout.answers import IGNORE, Answer, Answers
from xlrel.cells.layout.columns import Column
from xlrel.cells.layout.draft import CALCULATED, IGNORED, NOT_UNDERSTOOD, Layout
from xlrel.cells.layout.header import Header, spelled
from xlrel.cells.layout.titles import read_title
from xlrel.cells.tables import HEADER_SEARCH_ROWS, Grid, Table
from xlrel.cells.values import Cell

_CALCULATED = ("Meaning", "Release", "Next step")
_RESULTS = {"Result", "Tested", "Failures", "Failed", "Passed", "Value"}
# A header row has one of these to the letter. That keeps the search short.
_MARKS = {schema.PLANS: {"product", "test"}, schema.DECISIONS: {"decision"}}
_WIDEST = 100


def _name(cell: Cell, names: Sequence[str]) -> str | None:
    """The column that a header spells out, or of which it is a sure synonym, as LSL is."""
    if not isinstance(cell, str):
        return None
    meaning = read_title(cell).meaning
    name = spelled(cell, {words.key(name): name for name in names})
    return name or (meaning if meaning in names else None)


def _understand(grid: Grid, header: int, wanted: Sequence[str], answers: Answers | None) -> Layout:
    """An answer about a column of the same name in a log does not reach these columns."""
    titles = [read_title("" if cell is None else str(cell)) for cell in grid.rows[header]]
    layout = Layout(grid, Header(header, header, header, titles), wanted, None)
    layout.own, layout.can_answer = True, answers is not None
    for column in layout.columns:
        column.meaning = column.use = _name(column.title.text, wanted)
        column.why = "" if column.use else _why_unread(column, answers)
    naming.find_names(layout)
    typed = [column for column in layout.columns if column.why != CALCULATED]
    layout.keep(layout.rows_where(typed, lambda cell: not values.is_blank(cell)))
    shifted.refuse(layout)
    for column in layout.columns:
        if column.use and column.use not in layout.cells:
            layout.cells[column.use], layout.sources[column.use] = column.cells, column.index
        elif column.use:
            text = f"two headers mean {column.use}. Rename one of them."
            layout.fault(header, column, text, code="header-twice")
            column.use, column.why = None, NOT_UNDERSTOOD
    return layout


def _why_unread(column: Column, answers: Answers | None) -> str:
    if column.title.text in _CALCULATED:
        return CALCULATED
    if answers and answers.meaning(column.name, [IGNORE]):
        return IGNORED
    return NOT_UNDERSTOOD if column.filled else "empty"


class _PlainTable(Table):
    _understand = staticmethod(_understand)


def _header(grid: Grid, table_name: str) -> int | None:
    """The row near the top that names the most of the table's columns, and at least two."""
    names, marks = schema.names(table_name), _MARKS[table_name]
    best, most = None, 1
    for line, row in enumerate(grid.rows[:HEADER_SEARCH_ROWS]):
        texts = [cell for cell in row[:_WIDEST] if isinstance(cell, str)]
        if any(words.key(text) in marks for text in texts if len(text) < 20):
            found = {_name(text, names) for text in texts} - {None}
            if len(found) > most:
                best, most = line, len(found)
    return best


def _lacking(table: Table, table_name: str) -> list[str]:
    return [c.name for c in schema.of(table_name) if c.needed and c.name not in table]


def plain_table(grid: Grid, table_name: str, answers: Answers | None) -> Table | None:
    line = _header(grid, table_name)
    if line is None:
        return None
    table = _PlainTable(grid, line, schema.names(table_name), answers)
    if lacking := _lacking(table, table_name):
        text = f"{table_name} has no column headed {' or '.join(lacking)}. Add what is missing."
        table.layout.fault(
            line, None, text, [Answer(grid.sheet or grid.name, IGNORE)], code="no-column"
        )
    return table


def recognised(grid: Grid, answers: Answers) -> tuple[str, Table] | None:
    """A log may have these headers too, but it has results. Plans have no Lot either."""
    for name in _MARKS:
        line = _header(grid, name)
        if line is None:
            continue
        above = [grid.rows[line]] if name == schema.DECISIONS else grid.rows[: line + 1]
        texts = (cell for row in above for cell in row if isinstance(cell, str))
        meanings = {_meaning(text, name, answers) for text in texts}
        if meanings & _RESULTS or meanings & {"Lot" if name == schema.PLANS else "Size"}:
            continue
        table = plain_table(grid, name, answers)
        assert table is not None
        is_named = words.key(grid.sheet or PurePath(grid.name).stem) == words.key(name)
        if _are_plans(table, is_named) if name == schema.PLANS else _are_decisions(table, is_named):
            return name, table
    return None


def _meaning(text: str, table_name: str, answers: Answers) -> str | None:
    own = _name(text, schema.names(table_name))
    return own or answers.column(text) or read_title(text).meaning


def _are_plans(table: Table, is_named: bool) -> bool:
    """One that sets a requirement is not passed over for a misspelt header: that is a fault."""
    titles = {words.key(column.title.text) for column in table.layout.columns}
    demands = "Test" in table and ("Confidence" in table or "Contract" in table)
    return is_named or demands or _MARKS[schema.PLANS] <= titles


def _are_decisions(table: Table, is_named: bool) -> bool:
    """A Decision of Accept or Reject is a plant's word for a result."""
    said = {words.key(str(cell)) for cell in set(table.cells("Decision")) if cell}
    is_ours = not said or not said.isdisjoint(map(words.key, schema.DECISION_WORDS))
    return sum((is_named, is_ours, not _lacking(table, schema.DECISIONS))) > 1
