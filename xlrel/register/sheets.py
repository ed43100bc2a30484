"""Which grids list the lots, which log tests and which hold settings, judged by their headers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlrel._schema import columns as schema
from xlrel._schema.findings import Finding, Severity
from xlrel.cells import _shapes, words
from xlrel.cells.layout import _tests, faults
from xlrel.cells.layout.answers import (
    COUNT,
    IGNORE,
    LOT_COLUMNS,
    Answer,
    Answers,
    is_table_of_answers,
)
from xlrel.cells.layout.columns import Column, as_count
from xlrel.cells.layout.draft import IN_QUESTION, NOT_UNDERSTOOD
from xlrel.cells.layout.faults import WHOLE_SHEET, Fault
from xlrel.cells.tables import HEADER_SEARCH_ROWS, Grid, Table, find_header, is_blank_row
from xlrel.register.intake import _lacking
from xlrel.register.intake._plain import plain_table, recognised
from xlrel.register.settings import looks_like_settings

TEST_COLUMNS = schema.names(schema.TESTS)[1:]
_ALL = ("Lot", *LOT_COLUMNS, "Reliability", *TEST_COLUMNS)
_OWN_SHEETS: tuple[str, ...] = (
    "Start here",
    "Results",
    "Pooling",
    "Certificate",
    "Calculator",
    "Help",
    "Working",
)
_OWN_SHEETS += ("To do", "Pull list", "Regrouping")
NO_TABLE = "no table of lots or tests"


@dataclass
class Sheets:
    """A table that both lists lots and gives results is in `lots` and in `tests`.

    `left_out` has every other grid with the reason, and `questions` what must be asked about
    whole sheets. `answers` is None where none can be given, as in a formula.
    """

    lots: list[Table] = field(default_factory=list)
    tests: list[Table] = field(default_factory=list)
    settings: list[Grid] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    left_out: list[tuple[Grid, str]] = field(default_factory=list)
    questions: list[tuple[Grid, Fault]] = field(default_factory=list)
    answers: Answers | None = None
    several_files: bool = False
    plans: list[Table] = field(default_factory=list)
    decisions: list[Table] = field(default_factory=list)
    shapes: dict[str, list[str]] = field(default_factory=dict)  # by a reshaped grid's name
    measures: dict[str, _shapes.plans.Measures] = field(default_factory=dict)  # likewise

    def __post_init__(self) -> None:
        self._find_planned_tests()

    def _find_planned_tests(self) -> None:
        """A name such as Cold or Test 2 is a test after all, if a plan calls one so."""
        planned = {name for plans in self.plans for name in _tests.keys(plans.layout)} - {""}
        for table in self.tests if planned else ():
            _tests.use_planned(table.layout, planned)

    @property
    def _all_tables(self) -> list[Table]:
        return [*self.tables, *self.plans, *self.decisions]

    @property
    def logs(self) -> list[Table]:
        """The tables that give results only."""
        return [table for table in self.tests if table not in self.lots]

    @property
    def tables(self) -> list[Table]:
        return [*self.lots, *self.logs]

    def _question(self, code: str, grid: Grid, text: str, may_count: bool = True) -> Fault:
        """Whether to leave a whole sheet out, or to count it."""
        name = grid.name if self.several_files else grid.sheet or grid.name
        offers = [Answer(name, IGNORE), Answer(name, COUNT)][: 1 + may_count]
        return Fault(WHOLE_SHEET, None, text, tuple(offers), code=code)

    def ask(self, grid: Grid, text: str, may_count: bool = True, code: str = "sheet") -> None:
        self.questions.append((grid, self._question(code, grid, text, may_count)))

    def _notes(self) -> list[Finding]:
        """How the tables were put together."""
        notes, names = {}, [table.grid.name for table in self.logs]
        if not any(self.tests):
            notes["no-tests"] = "No test results were found, so every lot counts as untested."
        if len(names) > 1:
            notes["logs-added"] = (
                f"Tests are added up from {len(names)} tables: {'; '.join(names)}."
            )
        return [Finding(code, Severity.NOTE, text) for code, text in notes.items()]


def table_in(
    grid: Grid, names: Sequence[str] = _ALL, answers: Answers | None = None
) -> Table | None:
    """The table with a Lot column. It is read for all a register's columns, lest one be missed."""
    header = find_header(grid, names, ["Lot"], answers)
    if header is None:
        return None
    table = Table(grid, header, tuple(dict.fromkeys((*names, *_ALL))), answers)
    if "Lot" not in table:
        return None
    for column in table.layout.columns:
        if column.use == "Required" and column.title.meaning in ("Reliability", "Target"):
            _say_read_as(table, column, "Required")
    return table


def _say_read_as(table: Table, column: Column, use: str) -> None:
    text = f"{column.shown} is read as {use}."
    table.layout._record([table.layout._note("read-as", table.header, text)])


def _plain_table(grid: Grid, table_name: str) -> Table | None:
    """Plans or Decisions in a formula's range. None if it has no header row of that table."""
    return plain_table(grid, table_name, None)


def _role(grid: Grid) -> str | None:
    return words.meanings("sheets").get(words.key(grid.sheet or ""))


def _has_results(table: Table) -> bool:
    if any(name in table for name in ("Tested", "Failures", "Result")):
        return True
    # Beside a lot's size, Value and Hours are more likely its price and its labour.
    limited = "Lower limit" in table or "Upper limit" in table
    return ("Value" in table or "Hours" in table) and (limited or "Size" not in table)


def _describes_lots(table: Table) -> bool:
    return any(name in table for name in LOT_COLUMNS)


def _has_headers(grid: Grid, *names: str) -> bool:
    wanted = set(map(words.key, names))
    texts = ({c for c in row[:100] if isinstance(c, str)} for row in grid.rows[:HEADER_SEARCH_ROWS])
    return any(len(row) >= len(wanted) and wanted <= set(map(words.key, row)) for row in texts)


def _why_passed_over(grid: Grid, is_own_book: bool, answers: Answers) -> str | None:
    if answers.sheet(grid) == IGNORE:
        return "ignored, as you answered"
    if is_own_book and grid.sheet in _OWN_SHEETS:
        return "xlrel's own pages"
    if all(map(is_blank_row, grid.rows)):
        return "empty"
    if is_table_of_answers(grid):
        return "the answers"
    if _role(grid) != "Tests" and _has_headers(grid, "Verdict", "Lower bound", "More tests"):
        return "xlrel's own results"
    return None


def _tables(grids: Sequence[Grid], sheets: Sheets, answers: Answers) -> list[Table]:
    """The register's tables in one file."""
    names = {grid.sheet for grid in grids}
    is_own_book = {"Lots", "Tests", "Settings"} <= names and not names.isdisjoint(
        ("Start here", "Working")
    )
    tables, unread = [], []
    plain = {schema.PLANS: sheets.plans, schema.DECISIONS: sheets.decisions}
    before = len(sheets.settings) + sum(map(len, plain.values()))
    whys = [_why_passed_over(grid, is_own_book, answers) for grid in grids]
    shaped = _shapes.standardise(grids, [not why for why in whys], answers)
    sheets.shapes |= shaped.shapes
    sheets.measures |= shaped.measures
    sheets.questions += shaped.questions
    for grid, why in zip(shaped.grids, whys):
        if why:
            sheets.left_out.append((grid, why))
        elif found := recognised(grid, answers):
            plain[found[0]].append(found[1])
        elif (table := _listing_or_log(grid, answers, len(grids) == 1)) is not None:
            tables.append(table)
        elif _holds_settings(grid, len(grids) == 1):
            sheets.settings.append(grid)
        else:
            unread.append(grid)
    sheets.left_out += [(grid, NO_TABLE) for grid in unread]
    set_aside = any(answers.sheet(grid) == IGNORE or is_table_of_answers(grid) for grid in grids)
    after = len(sheets.settings) + sum(map(len, plain.values()))
    if not tables and after == before and (unread or not set_aside):
        tables = _under_another_header(unread or grids, sheets, answers)
    named = {_role(table.grid) for table in tables}
    for table in tables:
        role = "Tests" if _has_results(table) else "Lots"
        if _role(table.grid) is not None or table.layout.counts_in_full:
            continue
        if role in named:
            text = (
                f"looks like the sheet named {role}, so it may be a copy of it or hold more rows."
            )
            sheets.ask(
                table.grid, f"{text} If they should count, move them there.", code="sheet-alike"
            )
        elif role == "Lots" and words.cues(table.grid.sheet or "") & {"failure", "retest"}:
            text = "is named after failures or retests, but has no results that could be counted."
            sheets.ask(
                table.grid,
                f"{text} If it holds tests, give it Tested and Failures.",
                code="sheet-unread",
            )
        elif _has_headers(table.grid, "Verdict", "Lower bound"):
            text = "has Verdict and Lower bound, so it may be a copy of results and not more tests."
            remedy = "If it should count, rename one of those columns."
            sheets.ask(table.grid, f"{text} {remedy}", code="sheet-alike")
    return tables


def _holds_settings(grid: Grid, alone: bool) -> bool:
    is_like = looks_like_settings(replace(grid, sheet=None) if alone else grid)
    return is_like and not _lacking.is_log(grid)


def _listing_or_log(grid: Grid, answers: Answers, alone: bool) -> Table | None:
    table = table_in(grid, answers=answers)
    if table is None:
        return None
    matters = alone or _role(grid) or _has_results(table) or _describes_lots(table)
    return table if matters or table.layout.has_questions else None


def _under_another_header(grids: Sequence[Grid], sheets: Sheets, answers: Answers) -> list[Table]:
    """For a file in which no header is just Lot."""
    tables = []
    for grid in grids:
        column = _lacking.sure_lot_column(grid)
        if column is None or answers.column(column.name) or answers.sheet(grid) == IGNORE:
            continue
        if table := _read_again(grid, column, "Lot", answers):
            tables.append(table)
            sheets.left_out = [(g, why) for g, why in sheets.left_out if g is not grid]
    if not tables:
        raise _lacking.no_lot_column(next(filter(_lacking.is_log, grids), grids[0]))
    return tables


def _read_again(grid: Grid, column: Column, use: str, answers: Answers) -> Table | None:
    settled = Answers([Answer(column.address, use), *answers.given])
    settled.used = answers.used
    table = table_in(grid, answers=settled)
    if table is not None:
        _say_read_as(table, column, use)
    return table


def recognise(files: Sequence[Sequence[Grid]], answers: Answers | None = None) -> Sheets:
    answers = Answers() if answers is None else answers
    sheets = Sheets(answers=answers, several_files=len(files) > 1)
    tables = [table for grids in files for table in _tables(grids, sheets, answers)]
    asked = [grid for grid, _ in sheets.questions]
    listing = [
        table
        for table in tables
        if not (_has_results(table) or table.layout.has_questions) or _role(table.grid) == "Lots"
    ]
    tables = [t if t in listing else _with_quantity_as_tested(t, listing, answers) for t in tables]
    for table in listing:
        if not any(table.grid is grid for grid in asked):
            _check_listing(table, is_only=len(tables) == 1)
    sheets.lots = listing or [table for table in tables if _describes_lots(table)]
    if sheets.lots and not listing and _are_parts_of_one(tables):
        sheets.lots = tables
    logs = [table for table in tables if table not in sheets.lots]
    sheets.tests = [t for t in tables if t in logs or _counts_beside(t, logs)]
    if not sheets.plans:
        made = _shapes.plans.of(sheets.tables, sheets.tests, sheets.measures)
        sheets.plans += filter(None, (_plain_table(grid, schema.PLANS) for grid in made))
    sheets._find_planned_tests()
    sheets.notices += map(str, sheets._notes())
    return sheets


def _are_parts_of_one(tables: list[Table]) -> bool:
    """Whether tables of results divide one log by period or by lot, so that none lists the lots."""
    if all(words.is_period(table.grid.sheet or table.grid.name) for table in tables):
        return True
    names = [{str(name).casefold() for name in set(table.cells("Lot"))} for table in tables]
    counted = all("Tested" in table or "Size" not in table for table in tables)
    return counted and sum(map(len, names)) == len(set().union(*names))


def _check_listing(table: Table, is_only: bool) -> None:
    """A table without results may be a test log whose headers were not understood."""
    layout, grid = table.layout, table.grid
    if layout.own or layout.has_questions:
        return
    is_log = _role(grid) == "Tests" or ("Date" in table and not _describes_lots(table))
    facts = any(name in table for name in LOT_COLUMNS[1:])
    doubtful = is_log or words.is_period(grid.sheet or "") or not (facts or _role(grid))
    figures = [c for c in layout.columns if c.why == NOT_UNDERSTOOD and c.mostly(as_count)]
    repeats = len(set(table.cells("Lot"))) < len(table) and not _role(grid)
    doubtful = doubtful or repeats or (len(figures) > 1 and not _role(grid))
    if (doubtful or is_only) and ask_what_is_not_understood(table):
        return
    if is_log:
        text = "looks like a test log but has no results. Give it Result, or Tested and Failures."
        raise faults.refusal(
            [(grid, [Fault(WHOLE_SHEET, None, text, code="no-results")])], can_answer=True
        )


def ask_what_is_not_understood(table: Table) -> bool:
    """For a table in which no test was found. Returns whether there was anything to ask."""
    questions = list(_lacking.questions_for_results(table.layout))
    table.layout._record(questions)
    return bool(questions)


def _counts_beside(table: Table, logs: list[Table]) -> bool:
    """Where there is a test log, a Result in the list of lots is a disposition, not a test."""
    return _has_results(table) and (not logs or "Tested" in table)


def _with_quantity_as_tested(table: Table, listing: list[Table], answers: Answers) -> Table:
    """A bare Qty beside Failures counts the items tested, if the lots' sizes stand elsewhere."""
    layout = table.layout
    doubtful = [c for c in layout.columns if c.title.meaning == "Quantity" and c.why == IN_QUESTION]
    sizes = {
        (str(name).casefold(), as_count(size))
        for lots in listing
        if "Size" in lots
        for name, size in zip(lots.cells("Lot"), lots.cells("Size"))
    }
    if len(doubtful) != 1 or "Failures" not in table or not sizes:
        return table
    given = zip(table.cells("Lot"), doubtful[0].each(as_count))
    if not sizes.isdisjoint((str(name).casefold(), count) for name, count in given):
        return table
    return _read_again(table.grid, doubtful[0], "Tested", answers) or table
