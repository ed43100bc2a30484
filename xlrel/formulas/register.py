"""The whole lot register in one formula, so that an edit costs one call, not one a lot."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from xlrel import limits
from xlrel._schema import columns
from xlrel.cells import values
from xlrel.cells.tables import Grid, Table
from xlrel.cells.values import BadValue, Cell, Rows
from xlrel.errors import Faults, InputError
from xlrel.formulas.arguments import whole_range
from xlrel.formulas.registry import Example, One, Range, Topic
from xlrel.register import _ours, notes, tables, view
from xlrel.register._live import view as live
from xlrel.register._live.workbook import Workbook
from xlrel.register._release.cells import one_day
from xlrel.register.lots import LotResult
from xlrel.register.methods.sequential import design_plans
from xlrel.register.model import Register
from xlrel.register.reading import read_listed, read_register
from xlrel.register.sheets import LOT_COLUMNS, TEST_COLUMNS, Sheets, _plain_table, table_in
from xlrel.register.standing import Standing, standing
from xlrel.stats.numeric import Deadline

formula = Topic("The lot register")

_TOO_LARGE = "Judge a register of this size with the command xlrel assess."


def _sheet_row(cell: Cell) -> int:
    row = values.positive_count(cell)
    if row > limits.FILE_ROWS:
        raise BadValue(f"is {row}, which is no row of a sheet. Give ROW() of the range's top cell.")
    return row


def _day(cell: Cell) -> datetime.date:
    return one_day("as_of", cell)


Lots = Annotated[
    Grid, Range(whole_range, "The lots with their headers: Lot, Size, Required, Confidence...")
]
Tests = Annotated[
    Grid, Range(whole_range, "The test log with its headers: Lot, then Result or Tested, Failures.")
]
Settings = Annotated[Grid | None, Range(whole_range, "Two columns: setting and value.")]
Plans = Annotated[
    Grid | None, Range(whole_range, "The plans with their headers: Product, Test, Required...")
]
Decisions = Annotated[
    Grid | None, Range(whole_range, "The decisions with their headers: Date, Lot, Decision, By...")
]
Beyond = Annotated[
    Grid | None, Range(whole_range, "What stands to the right of that sheet's calculated columns.")
]
TopRow = Annotated[
    int | None,
    One(_sheet_row, "The sheet row where that range starts in column A, so errors can name cells."),
]

_EXAMPLE = (
    [
        ["Lot", "Product", "Made", "Required", "Confidence"],
        ["A", "Seal", "2025-01-14", 0.9, 0.9],
        ["B", "Seal", "2025-03-18", 0.9, 0.9],
    ],
    [["Lot", "Tested", "Failures"], ["A", 8, 0], ["B", 15, 0]],
)


def _placed(grid: Grid, top: int | None) -> Grid:
    if top is None:
        return grid
    return Grid(grid.name.title(), grid.rows, from_a1=True, top=top - 1)


def _table(grid: Grid, names: Sequence[str], version: int) -> Table:
    table = table_in(grid, ("Lot", *names), version=version)
    if table is None:
        raise InputError(f"{grid.name} needs a header row with Lot. Include it in the range.")
    return table


def _plain(grid: Grid | None, name: str) -> list[Table]:
    if grid is None:
        return []
    table = _plain_table(grid, name)
    if table is None:
        needed = ", ".join(column.name for column in columns.of(name) if column.needed)
        raise InputError(f"{grid.name} needs a header row with {needed}. Include it in the range.")
    return [table]


def _sheets(
    lots: Grid,
    tests: Grid,
    settings: Grid | None,
    tops: Sequence[int | None],
    plans: Grid | None = None,
    decisions: Grid | None = None,
) -> Sheets:
    if sum(row[0] is not None for row in lots.rows) > limits.COMPARED_LOTS + 1:
        raise InputError(f"lots has more than {limits.COMPARED_LOTS:,} rows. {_TOO_LARGE}")
    version = _ours._version([replace(settings, sheet="Settings")]) if settings else 0
    log = _table(_placed(tests, tops[1]), TEST_COLUMNS, version)
    if set(log.columns) <= {"Lot", "Date", "Serial"}:
        raise InputError("tests has no results. Give it a Result column, or Tested and Failures.")
    return Sheets(
        [_table(_placed(lots, tops[0]), (*LOT_COLUMNS, "Reliability"), version)],
        [log],
        [_placed(settings, tops[2])] if settings else [],
        plans=_plain(plans, columns.PLANS),
        decisions=_plain(decisions, columns.DECISIONS),
    )


def _judged(sheets: Sheets, on: datetime.date | None = None) -> tuple[Register, Standing]:
    register = read_register(sheets)
    design_plans(register)
    return register, standing(register, Deadline(_TOO_LARGE), on)


@formula(Example(_EXAMPLE, 0.7498942093324559, "Closed form: 0.1^(1/8)", at=(2, 4)))
def register_lots(
    lots: Lots,
    tests: Tests,
    settings: Settings = None,
    lots_row: TopRow = None,
    tests_row: TopRow = None,
    settings_row: TopRow = None,
    plans: Plans = None,
    decisions: Decisions = None,
    as_of: Annotated[
        datetime.date | None, One(_day, "The day on which lots may have expired. Give TODAY().")
    ] = None,
) -> Rows:
    """Every lot's verdict, bound, further tests and release, as a table.

    The columns are Lot, Verdict, More tests, Lower bound, Required, Confidence, Tested, Failures,
    Remaining, Method, Classical bound, Prior check, Meaning, Warnings, Release and Next step.
    """
    tops = (lots_row, tests_row, settings_row)
    register, now = _judged(_sheets(lots, tests, settings, tops, plans, decisions), as_of)
    results = [notes._warned(result) for result in now.lots if isinstance(result, LotResult)]
    if results:  # the table has no other place for what belongs to no lot
        warnings = [*results[0].warnings, *register.notices]
        results[0] = replace(results[0], warnings=warnings)
    rows = zip(tables.lot_rows(results), results)
    headers = (*tables.LOT_HEADERS, "Release", "Next step")
    return _headed(headers, [[*row, result.release, result.next_step] for row, result in rows])


@formula(Example(_EXAMPLE, 0.9047357242349298, "Closed form: 0.1^(1/23)", at=(2, 5)))
def register_groups(
    lots: Lots,
    tests: Tests,
    settings: Settings = None,
    lots_row: TopRow = None,
    tests_row: TopRow = None,
    settings_row: TopRow = None,
) -> Rows:
    """The register's pooling proposal, as a table with a row for each group of candidate lots.

    The columns are Lots, Evidence, Verdict, More tests, Lower bound, Required, Tested, Failures,
    Remaining, Tests saved, Cost saved, Meaning and Warnings.
    """
    register, now = _judged(_sheets(lots, tests, settings, (lots_row, tests_row, settings_row)))
    return _headed(tables.GROUP_HEADERS, tables.group_rows(now.groups, register.settings.test_cost))


@formula(Example(_EXAMPLE, 0.7498942093324559, "Closed form: 0.1^(1/8)", at=(2, 10)))
def register_view(
    lots: Lots,
    tests: Tests,
    settings: Settings = None,
    lots_row: TopRow = None,
    tests_row: TopRow = None,
    settings_row: TopRow = None,
    verdict: Annotated[str | None, One(values.label, "The verdict that Results shows.")] = None,
    product: Annotated[str | None, One(values.label, "The product that Results shows.")] = None,
    lot: Annotated[str | None, One(values.label, "The lot on the certificate.")] = None,
    plans: Plans = None,
    decisions: Decisions = None,
    beyond_lots: Beyond = None,
    beyond_tests: Beyond = None,
    beyond_plans: Beyond = None,
    beyond_decisions: Beyond = None,
    workbook: Annotated[
        Grid | None, Range(whole_range, "Two columns in which the template gives the day and more.")
    ] = None,
) -> Rows:
    """All that the lot-register template shows, as one table laid out for its sheets.

    A fault costs only its own lot the verdict, and one that may be any lot's withholds every
    ACCEPT. In a workbook of your own, REGISTER_LOTS and REGISTER_GROUPS are easier to use.
    """
    if (plans or decisions) and not workbook:  # a host's old wrapper drops the last arguments
        raise InputError("workbook is missing. Run xlrel install, or use REGISTER_LOTS.")
    given = Workbook(workbook) if workbook else None
    try:
        notices: list[str] = []
        if given:
            lots = given.joined(lots, beyond_lots, notices)
            tests = given.joined(tests, beyond_tests, notices)
            plans = plans and given.placed(given.joined(plans, beyond_plans, notices))
            decisions = decisions and given.placed(
                given.joined(decisions, beyond_decisions, notices)
            )
        sheets = _sheets(
            lots, tests, settings, (lots_row, tests_row, settings_row), plans, decisions
        )
        register, listed = read_listed(sheets, None, None, tolerant=True)
        design_plans(register)
        asked = given.asked(verdict, product, lot) if given else None
        now = standing(register, Deadline(_TOO_LARGE), asked.on if asked else None)
    except InputError as error:
        why = error.faults[0] if isinstance(error, Faults) else str(error)
        return live.refused(why) if given else view.refused(why)
    if asked:
        return live.view(register, listed, now, sheets, asked, notices)
    warned = [notes._warned(lot) if isinstance(lot, LotResult) else lot for lot in now.lots]
    now = replace(now, lots=warned)
    choices = view.Choices(verdict, product, lot)
    return view.view(register, now, sheets.lots[0], sheets.tests[0], choices)


def _headed(headers: Sequence[str], rows: Rows) -> Rows:
    # A spreadsheet repeats a one-row result down its whole array, so never return just the header.
    return [list(headers), *(rows or [[None] * len(headers)])]
