"""Which grids list the lots, which log tests and which hold settings, judged by their headers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlrel.cells import words
from xlrel.cells.results import RESULT_COLUMNS
from xlrel.cells.tables import Grid, Table, find_header
from xlrel.errors import FileError
from xlrel.register.settings import looks_like_settings

LOT_COLUMNS = (
    "Product",
    "Made",
    "Size",
    "Used",
    "Required",
    "Confidence",
    "Method",
    "Prior",
    "Good reliability",
    "Lower limit",
    "Upper limit",
    "Mission hours",
)
TEST_COLUMNS = ("Date", *RESULT_COLUMNS)
_ALL = ("Lot", *LOT_COLUMNS, "Reliability", *TEST_COLUMNS)
_NAMED = {
    **dict.fromkeys(("lots", "batches", "партии", "партії"), "Lots"),
    **dict.fromkeys(("tests", "testlog", "испытания", "випробування"), "Tests"),
}


@dataclass
class Sheets:
    """A table that both lists lots and gives results is in `lots` and in `tests`."""

    lots: list[Table] = field(default_factory=list)
    tests: list[Table] = field(default_factory=list)
    settings: list[Grid] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def logs(self) -> list[Table]:
        """The tables that give results only."""
        return [table for table in self.tests if table not in self.lots]


def table_in(grid: Grid, names: Sequence[str] = _ALL) -> Table | None:
    header = find_header(grid, names, ["Lot"])
    if header is None:
        return None
    table = Table(grid, header, names)
    if "Reliability" in table and "Required" not in table:
        table.columns["Required"] = table.columns["Reliability"]
        table.notices.append(f"{grid.name}: the column Reliability is read as Required.")
    return table


def _role(grid: Grid) -> str | None:
    return _NAMED.get(words.key(grid.sheet or ""))


def _has_results(table: Table) -> bool:
    if "Tested" in table or "Failures" in table:
        return True
    # Beside a lot's size, Value and Hours are more likely its price and its labour.
    return "Result" in table or ("Size" not in table and ("Value" in table or "Hours" in table))


def _has_headers(grid: Grid, *names: str) -> bool:
    return find_header(grid, names, names) is not None


def _tables(grids: Sequence[Grid], sheets: Sheets) -> list[Table]:
    """The register's tables in one file."""
    tables, before = [], len(sheets.settings)
    for grid in grids:
        is_output = _role(grid) != "Tests" and _has_headers(grid, "Verdict", "Lower bound")
        table = None if is_output else table_in(grid)
        if table is not None and (len(table.columns) > 1 or len(grids) == 1 or _role(grid)):
            tables.append(table)
        elif looks_like_settings(grid if len(grids) > 1 else replace(grid, sheet=None)):
            sheets.settings.append(grid)
        elif not is_output:
            _mention_nameless_results(grid, sheets)
        elif not _has_headers(grid, "Verdict", "Lower bound", "More tests"):  # not xlrel's own
            sheets.notices.append(
                f"{grid.name} is not counted, because Verdict and Lower bound mark it as a copy of "
                "results. If its rows should count, rename one of those two columns."
            )
    if not tables and len(sheets.settings) == before:
        raise FileError(
            f"{grids[0].name} has no header row with a Lot column in its first 50 rows. "
            "Add headers such as Lot, Size, Tested, Failures."
        )
    named = {_role(table.grid) for table in tables}
    kept = []
    for table in tables:
        role = "Tests" if _has_results(table) else "Lots"
        if _role(table.grid) is None and role in named:
            sheets.notices.append(
                f"{table.grid.name} is not counted, because the workbook has a sheet named {role}. "
                "If its rows should count, move them there."
            )
        else:
            kept.append(table)
    return kept


def _mention_nameless_results(grid: Grid, sheets: Sheets) -> None:
    """Leaving out a test log in silence would hide its failures."""
    if find_header(grid, ("Result", "Tested", "Failures")) is None:
        return
    if _role(grid) == "Tests":
        raise FileError(f"{grid.name} holds test results but has no Lot column. Add one.")
    sheets.notices.append(f"{grid.name} is not counted, because it has no Lot column.")


def recognise(files: Sequence[Sequence[Grid]]) -> Sheets:
    sheets = Sheets()
    tables = [table for grids in files for table in _tables(grids, sheets)]
    listing = [t for t in tables if _role(t.grid) == "Lots" or not _has_results(t)]
    for table in listing:
        if _role(table.grid) == "Tests" or ("Date" in table and len(table.columns) == 2):
            raise FileError(
                f"{table.grid.name} looks like a test log but has no results. "
                "Give it a Result column, or Tested and Failures."
            )
    sheets.lots = listing or [t for t in tables if any(name in t for name in LOT_COLUMNS)]
    logs = [table for table in tables if table not in sheets.lots]
    for table in logs:
        _read_quantity_as_tested(table)
    sheets.tests = [t for t in tables if t in logs or _counts_beside(t, logs)]
    if not any(sheets.tests):
        sheets.notices.append("No test results were found, so every lot counts as untested.")
    if len(logs) > 1:
        names = "; ".join(table.grid.name for table in logs)
        sheets.notices.append(f"Tests are added up from {len(logs)} tables: {names}.")
    return sheets


def _counts_beside(table: Table, logs: list[Table]) -> bool:
    """Where there is a test log, a Result in the list of lots is a disposition, not a test."""
    return _has_results(table) and (not logs or "Tested" in table)


def _read_quantity_as_tested(table: Table) -> None:
    """In a test log, a bare Qty beside Failures or Result counts the items tested."""
    if "Size" in table and "Tested" not in table:
        title = table.titles[table.columns["Size"]]
        if words.key(title) in ("qty", "quantity", "menge", "количество", "колво", "кількість"):
            table.columns["Tested"] = table.columns.pop("Size")
            table.notices.append(f"{table.grid.name}: the column {title} is read as Tested.")
