"""Which grids list the lots, which log tests and which hold settings, judged by their headers."""

from collections.abc import Sequence
from dataclasses import dataclass, field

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
)
from xlrel.cells.layout.columns import as_count
from xlrel.cells.layout.draft import IN_QUESTION, NOT_UNDERSTOOD
from xlrel.cells.layout.faults import WHOLE_SHEET, Fault
from xlrel.cells.tables import Grid, Table
from xlrel.register.intake import _lacking, _sorting, _summary
from xlrel.register.intake._plain import plain_table
from xlrel.register.intake._sorting import (
    NO_TABLE,
    TEST_COLUMNS,
    describes_lots,
    has_results,
    role,
    table_in,
)

__all__ = [
    "LOT_COLUMNS",
    "NO_TABLE",
    "TEST_COLUMNS",
    "Sheets",
    "ask_what_is_not_understood",
    "recognise",
    "table_in",
]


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
        elif not any(map(_is_judged, self.tables)) and not self.plans:
            notes["no-limits"] = (
                "The values have no limits and no Result, so none counts as a test. Add a column "
                "headed Lower limit or Upper limit."
            )
        if len(names) > 1:
            notes["logs-added"] = (
                f"Tests are added up from {len(names)} tables: {'; '.join(names)}."
            )
        return [Finding(code, Severity.NOTE, text) for code, text in notes.items()]


def _is_judged(table: Table) -> bool:
    judging = ("Result", "Tested", "Failures", "Hours", "Lower limit", "Upper limit")
    return any(name in table for name in judging)


def _plain_table(grid: Grid, table_name: str) -> Table | None:
    """Plans or Decisions in a formula's range. None if it has no header row of that table."""
    return plain_table(grid, table_name, None)


def _tables(grids: Sequence[Grid], sheets: Sheets, answers: Answers) -> list[Table]:
    """The tables of lots and tests in one file. All its other grids go straight to `sheets`."""
    found = _sorting.sort(grids, answers)
    sheets.shapes |= found.shaped.shapes
    sheets.measures |= found.shaped.measures
    sheets.questions += found.shaped.questions
    sheets.settings += found.settings
    sheets.left_out += found.left_out
    for name, table in found.plain:
        (sheets.plans if name == schema.PLANS else sheets.decisions).append(table)
    named = {role(table.grid) for table in found.tables}
    for table in found.tables:
        is_settled = role(table.grid) is not None or table.layout.counts_in_full
        if not is_settled and (doubt := _doubt_of_sheet(table, named)):
            sheets.ask(table.grid, doubt[1], code=doubt[0])
    return found.tables


def _doubt_of_sheet(table: Table, named: set[str | None]) -> tuple[str, str] | None:
    """The code and the text of a question, given the roles that other sheets are named for."""
    its_role = "Tests" if has_results(table) else "Lots"
    if its_role in named:
        return "sheet-alike", (
            f"looks like the sheet named {its_role}, so it may be a copy of it or hold more rows. "
            "If they should count, move them there."
        )
    if its_role == "Lots" and words.cues(table.grid.sheet or "") & {"failure", "retest"}:
        return "sheet-unread", (
            "is named after failures or retests, but has no results that could be counted. "
            "If it holds tests, give it Tested and Failures."
        )
    if _sorting.has_headers(table.grid, "Verdict", "Lower bound"):
        return "sheet-alike", (
            "has Verdict and Lower bound, so it may be a copy of results and not more tests. "
            "If it should count, rename one of those columns."
        )
    return None


def recognise(files: Sequence[Sequence[Grid]], answers: Answers | None = None) -> Sheets:
    answers = Answers() if answers is None else answers
    sheets = Sheets(answers=answers, several_files=len(files) > 1)
    tables = [table for grids in files for table in _tables(grids, sheets, answers)]
    asked = [grid for grid, _ in sheets.questions]
    listing = [
        table
        for table in tables
        if not (has_results(table) or table.layout.has_questions) or role(table.grid) == "Lots"
    ]
    tables = [t if t in listing else _with_quantity_as_tested(t, listing, answers) for t in tables]
    for table in listing:
        if not any(table.grid is grid for grid in asked):
            _check_listing(table, is_only=len(tables) == 1)
    summary = None if listing else _summary.agreeing(tables, sheets.shapes)
    listing += [summary] if summary else []
    sheets.lots = listing or [table for table in tables if describes_lots(table)]
    if sheets.lots and not listing and _are_parts_of_one(tables):
        sheets.lots = tables
    logs = [table for table in tables if table not in sheets.lots]
    sheets.tests = [
        t for t in tables if t in logs or (t is not summary and _counts_beside(t, logs))
    ]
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
    is_log = role(grid) == "Tests" or ("Date" in table and not describes_lots(table))
    facts = any(name in table for name in LOT_COLUMNS[1:])
    doubtful = is_log or words.is_period(grid.sheet or "") or not (facts or role(grid))
    figures = [c for c in layout.columns if c.why == NOT_UNDERSTOOD and c.mostly(as_count)]
    repeats = len(set(table.cells("Lot"))) < len(table) and not role(grid)
    doubtful = doubtful or repeats or (len(figures) > 1 and not role(grid))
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
    return has_results(table) and (not logs or "Tested" in table)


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
    settled = _sorting.assuming(Answer(doubtful[0].address, "Tested"), answers)
    again = table_in(table.grid, answers=settled)
    assert again is not None
    _sorting.say_read_as(again, next(c for c in again.layout.columns if c.use == "Tested"))
    return again
