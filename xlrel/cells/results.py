"""Test results, from a headed table or a bare range, gathered into evidence for each lot."""

from collections.abc import Iterator
from dataclasses import dataclass

from xlrel.cells import values
from xlrel.cells.tables import Grid, Table, find_header, is_blank_row
from xlrel.cells.values import BadValue, Cell
from xlrel.errors import InputError
from xlrel.stats.homogeneity import Evidence

RESULT_COLUMNS = ("Result", "Tested", "Failures", "Value", "Hours")
_BARE_HEADERS = {"passfail": ["Tested", "Failures"], "lifetime": ["Hours", "Failures"]}


@dataclass(slots=True)
class Entry:
    """One row of a test log."""

    row: int
    tested: int
    failures: int
    value: float | None
    hours: float | None

    def add_to(self, evidence: Evidence) -> None:
        if self.tested:
            evidence.tested += self.tested
            evidence.failures += self.failures
        if self.value is not None:
            evidence.values.append(self.value)
        if self.hours:
            evidence.hours += self.hours
            evidence.timed_failures += self.failures


def _objection(
    passed: bool | None, tested: int | None, failures: int | None, hours: float | None
) -> tuple[str, str] | None:
    """The column and the fault, if a row's figures do not go together."""
    if failures is None:
        if tested is not None:
            return "Failures", f"Failures is blank beside {tested} tested. Type 0 if none failed."
        if hours is not None and passed is None:
            return "Failures", "Failures is blank beside Hours. Type 0 if none failed."
        return None
    if tested is not None and failures > tested:
        return "Failures", f"Failures is {failures}, more than the {tested} tested. Correct one."
    if passed is not None and (passed == (failures > 0) or (tested is None and failures > 1)):
        word = "Pass" if passed else "Fail"
        return "Result", f"Result is {word}, but Failures is {failures}. Clear one of the two."
    if tested is None and passed is None and not hours and (failures or hours is None):
        return "Tested", f"Failures is {failures}, but Tested is blank. Type how many were tested."
    return None


def entries(table: Table, allow_empty: bool) -> Iterator[Entry]:
    """The rows that hold a sound result; the others leave a fault on the table."""
    columns = (
        table.read("Result", values.passed),
        table.read("Tested", values.count),
        table.read("Failures", values.count),
        table.read("Value", values.number),
        table.read("Hours", values.amount),
    )
    faulty = table.faulty_rows()
    for row, (passed, tested, failures, value, hours) in enumerate(zip(*columns)):
        if row in faulty:
            continue
        objection = _objection(passed, tested, failures, hours)
        if objection:
            table.fault(row, *objection)
        elif passed is not None and tested is None:
            yield Entry(row, 1, 0 if passed else 1, value, hours)
        elif failures is not None or value is not None:
            yield Entry(row, tested or 0, failures or 0, value, hours)
        elif not allow_empty:
            column = next(name for name in RESULT_COLUMNS if name in table)
            table.fault(row, column, "this test has no result. Fill it in, or delete the row.")


def tested_and_failures(table: Table) -> tuple[list[int], list[int]]:
    """Those two columns, where a row that leaves both blank has not been tested."""
    tested, failures = table.read("Tested", values.count), table.read("Failures", values.count)
    faulty = table.faulty_rows()
    for row, counts in enumerate(zip(tested, failures)):
        if row not in faulty and (objection := _objection(None, counts[0], counts[1], None)):
            table.fault(row, *objection)
    return [count or 0 for count in tested], [count or 0 for count in failures]


def lots_to_compare(grid: Grid, kind: str | None) -> dict[str, Evidence]:
    """The evidence in the `data` range of the REGROUP formulas, by lot name."""
    names = ("Lot", *RESULT_COLUMNS)
    header = find_header(grid, names)
    if header is not None:
        table = Table(grid, header, names)
        if "Lot" in table or "Failures" in table or "Tested" in table:
            return _only(kind, _long_form(table))
    first = next((i for i, row in enumerate(grid.rows) if not is_blank_row(row)), None)
    if first is None:
        raise InputError("data is empty. Select the lots' results, with their headers.")
    if any(map(_is_title, grid.rows[first])) and kind in (None, "measured"):
        return _columns(grid, first, headed=True)
    if kind is None:
        raise InputError(
            "data has no headers, so its meaning is unknown. Include headers such as Lot, Tested, "
            "Failures, or set kind to passfail, measured or lifetime."
        )
    if kind == "measured":
        return _columns(grid, first, headed=False)
    titles = _BARE_HEADERS[kind]
    if len(grid.rows[first]) != 2:
        raise InputError(
            f"data has {len(grid.rows[first])} columns and no known headers. "
            f"For kind {kind}, give two: {titles[0]}, then {titles[1]}."
        )
    return _long_form(Table(Grid(grid.name, [titles, *grid.rows], top=-1), 0, titles))


def _is_title(cell: Cell) -> bool:
    if not isinstance(cell, str) or values.is_blank(cell) or values.is_broken(cell):
        return False
    try:
        values.number(cell, ".")
    except BadValue:
        return True
    return False


def _long_form(table: Table) -> dict[str, Evidence]:
    if not any(name in table for name in ("Result", "Failures", "Value")):
        raise InputError(
            "data has no results. Beside Lot it needs Tested and Failures, or Result, or Value, "
            "or Hours and Failures."
        )
    if "Lot" in table:
        names = table.read("Lot", values.label, required=True)
    else:
        names = [str(row + 1) for row in range(len(table))]
    spelled: dict[str, str] = {}
    for name in sorted(set(filter(None, names))):
        spelled.setdefault(name.casefold(), name)
    lots = {spelled[name.casefold()]: Evidence() for name in dict.fromkeys(names) if name}
    for entry in entries(table, allow_empty=False):
        entry.add_to(lots[spelled[names[entry.row].casefold()]])
    table.check()
    return lots


def _only(kind: str | None, lots: dict[str, Evidence]) -> dict[str, Evidence]:
    if kind is None:
        return lots
    if not any(kind in lot.kinds for lot in lots.values()):
        raise InputError(f"kind is {kind}, but data holds no such results. Leave kind blank.")
    if kind == "passfail":
        return {name: Evidence(lot.tested, lot.failures) for name, lot in lots.items()}
    if kind == "measured":
        return {name: Evidence(values=lot.values) for name, lot in lots.items()}
    return {n: Evidence(hours=x.hours, timed_failures=x.timed_failures) for n, x in lots.items()}


def _columns(grid: Grid, first: int, headed: bool) -> dict[str, Evidence]:
    """One column of measurements for each lot."""
    lots: dict[str, Evidence] = {}
    for column, title in enumerate(grid.rows[first]):
        line = first
        try:
            name = values.label(title) if headed and not values.is_blank(title) else None
            found = []
            for line in range(first + headed, len(grid.rows)):
                if not values.is_blank(grid.rows[line][column]):
                    found.append(values.number(grid.rows[line][column]))
        except BadValue as problem:
            raise InputError(f"{grid.place(line)}, column {column + 1} {problem}") from None
        if headed and found and name is None:
            raise InputError(f"data, column {column + 1} has no lot name. Type one above it.")
        if found:
            lots.setdefault(name or str(column + 1), Evidence()).values.extend(found)
    return lots
