"""Which grids of one file are tables, which hold settings, and which are left out."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlrel._schema import columns as schema
from xlrel.cells import _shapes, words
from xlrel.cells.layout.answers import IGNORE, LOT_COLUMNS, Answer, Answers, is_table_of_answers
from xlrel.cells.layout.columns import Column
from xlrel.cells.layout.draft import IGNORED
from xlrel.cells.tables import HEADER_SEARCH_ROWS, Grid, Table, find_header, is_blank_row
from xlrel.register._ours import Ours
from xlrel.register.intake import _lacking, _plain
from xlrel.register.settings import looks_like_settings

TEST_COLUMNS = schema.names(schema.TESTS)[1:]
ALL = ("Lot", *LOT_COLUMNS, "Reliability", *TEST_COLUMNS)
NO_TABLE = "no table of lots or tests"
_TYPED_IN = (schema.LOTS, schema.TESTS, schema.PLANS, schema.DECISIONS, "Settings")
# Different tests never add up and anyone may clear a review, so those two are read in any format.
_SINCE = {
    column.name: column.since
    for column in (*schema.of(schema.LOTS), *schema.of(schema.TESTS))
    if column.since > 2 and column.name not in ("Test", "Seen by")
}


@dataclass
class Sorted:
    """`tables` list lots or log tests, and `plain` has Plans and Decisions by that name."""

    shaped: _shapes.Shaped
    tables: list[Table] = field(default_factory=list)
    plain: list[tuple[str, Table]] = field(default_factory=list)
    settings: list[Grid] = field(default_factory=list)
    left_out: list[tuple[Grid, str]] = field(default_factory=list)


def table_in(
    grid: Grid, names: Sequence[str] = ALL, answers: Answers | None = None, version: int = 0
) -> Table | None:
    """The table with a Lot column. It is read for all a register's columns, lest one be missed.

    In a register of an earlier format `version`, a header of a later one is the user's own.
    """
    header = find_header(grid, names, ["Lot"], answers)
    if header is None:
        return None
    later = {name for name, since in _SINCE.items() if 0 < version < since}
    wanted = [name for name in dict.fromkeys((*names, *ALL)) if name not in later]
    table = Table(grid, header, wanted, answers)
    if "Lot" not in table:
        return None
    for column in table.layout.columns:
        if column.use == "Required" and column.title.meaning in ("Reliability", "Target"):
            say_read_as(table, column)
    return table


def say_read_as(table: Table, column: Column) -> None:
    text = f"{column.shown} is read as {column.use}."
    table.layout._record([table.layout._note("read-as", table.header, text)])


def assuming(answer: Answer, answers: Answers) -> Answers:
    """With one more answer, which is xlrel's own and yields to the user's."""
    settled = Answers([answer, *answers.given])
    settled.used = answers.used
    return settled


def role(grid: Grid) -> str | None:
    """Lots or Tests, if the sheet is named so."""
    return words.meanings("sheets").get(words.key(grid.sheet or ""))


def has_results(table: Table) -> bool:
    if any(name in table for name in ("Tested", "Failures", "Result")):
        return True
    # Beside a lot's size, Value and Hours are more likely its price and its labour.
    limited = "Lower limit" in table or "Upper limit" in table
    return ("Value" in table or "Hours" in table) and (limited or "Size" not in table)


def describes_lots(table: Table) -> bool:
    return any(name in table for name in LOT_COLUMNS)


def has_headers(grid: Grid, *names: str) -> bool:
    wanted = set(map(words.key, names))
    texts = ({c for c in row[:100] if isinstance(c, str)} for row in grid.rows[:HEADER_SEARCH_ROWS])
    return any(len(row) >= len(wanted) and wanted <= set(map(words.key, row)) for row in texts)


def sort(grids: Sequence[Grid], answers: Answers) -> Sorted:
    """Where no header is just Lot, one such as Supplier lot will do. Else the file is refused."""
    found = _sorted(grids, answers)
    unread = [grid for grid, why in found.left_out if why == NO_TABLE]
    set_aside = any(answers.sheet(grid) == IGNORE or is_table_of_answers(grid) for grid in grids)
    if found.tables or found.plain or found.settings or (set_aside and not unread):
        return found
    column = next(filter(None, map(_lacking.sure_lot_column, unread)), None)
    name = column.name if column else next(filter(None, map(_lacking.stand_in_for_lot, unread)), "")
    if name and not answers.column(name):
        found = _sorted(grids, assuming(Answer(name, "Lot"), answers))
    if not found.tables:
        raise _lacking.no_lot_column(next(filter(_lacking.is_log, unread), (unread or grids)[0]))
    for table in found.tables:
        say_read_as(table, next(column for column in table.layout.columns if column.use == "Lot"))
    return found


def _sorted(grids: Sequence[Grid], answers: Answers) -> Sorted:
    ours, alone = Ours(grids), len(grids) == 1
    whys = [_why_passed_over(grid, ours, answers) for grid in grids]
    found = Sorted(_shapes.standardise(grids, [not why for why in whys], answers))
    for grid, why in zip(found.shaped.grids, whys):
        if why:
            found.left_out.append((grid, why))
        elif plain := _plain.recognised(grid, answers):
            found.plain.append(plain)
        elif (table := _listing_or_log(grid, answers, alone, ours.format)) is not None:
            found.tables.append(table)
        elif _holds_settings(grid, alone):
            found.settings.append(grid)
        else:
            found.left_out.append((grid, NO_TABLE))
    return found


def _why_passed_over(grid: Grid, ours: Ours, answers: Answers) -> str | None:
    if answers.sheet(grid) == IGNORE:
        return IGNORED
    if ours.page(grid) not in (None, *_TYPED_IN):
        return "xlrel's own pages"
    if all(map(is_blank_row, grid.rows)):
        return "empty"
    if is_table_of_answers(grid):
        return "the answers"
    if role(grid) != "Tests" and has_headers(grid, "Verdict", "Lower bound", "More tests"):
        return "xlrel's own results"
    return None


def _holds_settings(grid: Grid, alone: bool) -> bool:
    is_like = looks_like_settings(replace(grid, sheet=None) if alone else grid)
    return is_like and not _lacking.is_log(grid)


def _listing_or_log(grid: Grid, answers: Answers, alone: bool, version: int) -> Table | None:
    table = table_in(grid, answers=answers, version=version)
    if table is None:
        return None
    matters = alone or role(grid) or has_results(table) or describes_lots(table)
    return table if matters or table.layout.has_questions else None
