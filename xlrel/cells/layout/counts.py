"""The standard columns' cells. Passes, yes/no and ticks become Result, Tested and Failures."""

from collections.abc import Callable

from xlrel.cells import values
from xlrel.cells.layout import items
from xlrel.cells.layout.answers import IGNORE, Answer
from xlrel.cells.layout.columns import (
    Column,
    as_count,
    is_nothing,
)
from xlrel.cells.layout.draft import Layout
from xlrel.cells.values import BadValue, Cell

_WORDS = (
    "Lot",
    "Block",
    "Function",
    "Product",
    "Result",
    "Note",
    "Group",
    "Option",
    "Void because",
)


def standardise(layout: Layout) -> None:
    for column in layout.columns:
        if column.use:
            _supply(layout, column.use, column, _without_dashes(column, column.use))
    if not layout.takes_counts:
        return
    failures = _failure_columns(layout)
    passed = layout.meaning("Passed")
    results = items.worded_results(layout)
    if "Result" in layout.wanted and not any(c.filled for c in layout.meaning("Tested")):
        by_item = items.flagged_results(layout, passed, failures, has_result=bool(results))
        results |= by_item
        passed, failures = ([c for c in pair if c not in by_item] for pair in (passed, failures))
    if results:
        for column in results:
            column.use = "Result"
        rows = list(results.values())
        cells = rows[0] if len(rows) == 1 else list(map(items.worst, zip(*rows)))
        _supply(layout, "Result", next(iter(results)), cells)
    if failures:
        _add_failures(layout, failures)
    counted = [column for column in passed if column.mostly(as_count)]
    if counted:
        _use_passed(layout, counted[0])
    _mark_untested(layout)


def _supply(layout: Layout, name: str, column: Column, cells: list[Cell]) -> None:
    layout.cells[name], layout.sources[name] = cells, column.index


def _without_dashes(column: Column, name: str) -> list[Cell]:
    if name in _WORDS or len(column.filled) == len(column.distinct):
        return column.cells
    dashes = set(column.distinct).difference(column.filled, (None, ""))
    if name in ("Required", "Confidence"):  # n/a is not the same as the default
        dashes = {cell for cell in dashes if not any(map(str.isalpha, cell))}
    return [None if cell in dashes else cell for cell in column.cells] if dashes else column.cells


def _failure_columns(layout: Layout) -> list[Column]:
    """The best one, and all that the user named. Any other is left for the check of unused ones."""
    columns = layout.meaning("Failures", "Failed")
    named = [column for column in columns if column.answered]
    rest = [column for column in columns if not column.answered and (column.filled or not named)]
    if not rest:
        return named
    best = max(rest, key=lambda c: (bool(c.filled), not c.title.qualifier, c.literal, -c.index))
    return sorted([best, *named], key=lambda column: column.index)


def _counts(layout: Layout, column: Column, what: str) -> list[int | None]:
    """A column's counts, with None for a blank or a fault."""
    mark = "." if layout.grid.delimiter == "," else None
    problems: dict[Cell, str] = {}

    def read(cell: Cell) -> int | None:
        try:
            return None if is_nothing(cell) else values.count(cell, mark)
        except BadValue as problem:
            problems[cell] = f"{what} {problem}"
            return None

    counts = column.each(read)
    for line, cell in zip(layout.lines, column.cells) if problems else ():
        if cell in problems:
            layout.fault(line, column, problems[cell], code="bad-value")
    return counts


def _add_failures(layout: Layout, columns: list[Column]) -> None:
    for column in columns:
        column.use = "Failures"
    cells: list[Cell] = _without_dashes(columns[0], "Failures")
    if len(columns) > 1:
        rows = zip(*(_counts(layout, column, column.name) for column in columns))
        cells = [None if {*row} == {None} else sum(filter(None, row)) for row in rows]
    _supply(layout, "Failures", columns[0], cells)


def _known(layout: Layout, name: str) -> Callable[[int], int | None]:
    cells = layout.cells.get(name)
    read = {cell: as_count(cell) for cell in dict.fromkeys(cells or ())}
    return lambda row: read[cells[row]] if cells else None


def _use_passed(layout: Layout, column: Column) -> None:
    """Passed supplies Tested or Failures, and must agree with them where both are given."""
    if "Tested" not in layout.cells and "Failures" not in layout.cells:
        return
    column.use, is_needed = "Passed", not {"Tested", "Failures"} <= layout.cells.keys()
    blank = [None] * len(layout.lines)
    tested, failures = (list(layout.cells.get(name, blank)) for name in ("Tested", "Failures"))
    tested_in, failures_in = _known(layout, "Tested"), _known(layout, "Failures")
    for row, passed in enumerate(_counts(layout, column, "Passed")):
        total, failed, line = tested_in(row), failures_in(row), layout.lines[row]
        if passed is None:
            if is_needed and is_nothing(column.cells[row]) and (total or failed is not None):
                layout.fault(line, column, "Passed is blank. Type how many passed.", code="blank")
        elif total is not None and values.is_blank(failures[row]) and passed <= total:
            failures[row] = total - passed
        elif failed is not None and values.is_blank(tested[row]):
            tested[row] = passed + failed
        elif failed is None and not values.is_blank(failures[row]):
            continue  # the fault is in Failures, and is reported there
        elif total is not None and passed + (failed or 0) != total:
            beside = f"{total} tested" + ("" if failed is None else f" and {failed} failed")
            text = f"Passed is {passed}, which does not go with {beside}. Correct one of them."
            layout.fault(
                line, column, text, [Answer(column.name, IGNORE)], "passed", "counts-differ"
            )
    for name, cells in (("Tested", tested), ("Failures", failures)):
        layout.cells[name] = cells
        layout.sources.setdefault(name, column.index)


def _mark_untested(layout: Layout) -> None:
    """A dash for both counts, or "not tested", says that there were no tests."""
    tested = [column for column in layout.columns if column.use == "Tested"]
    if not tested or "Failures" not in layout.cells or layout.cells["Tested"] is tested[0].cells:
        return
    failures = list(layout.cells["Failures"])
    for row, cell in enumerate(tested[0].cells):
        dashed = layout.cells["Tested"][row] is None and not values.is_blank(cell)
        if dashed and values.is_blank(failures[row]) and not _has_result(layout, row):
            layout.cells["Tested"][row] = failures[row] = 0
    layout.cells["Failures"] = failures


def _has_result(layout: Layout, row: int) -> bool:
    cells = (
        layout.cells[name][row] for name in ("Result", "Value", "Hours") if name in layout.cells
    )
    return not all(map(is_nothing, cells))


def check_complete(layout: Layout) -> None:
    """Ask for the missing half of a pair of counts."""
    from xlrel.cells._rules import Counted, missing

    layout._record(missing.half_of_the_counts(Counted(layout)))
