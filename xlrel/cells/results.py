"""Test results, from a headed table or a bare range, gathered into evidence for each lot."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress, count, filterfalse
from operator import not_
from typing import Any, NamedTuple

from xlrel.cells import _labels, ranges, values, words
from xlrel.cells.layout._tests import voided_rows
from xlrel.cells.layout.answers import FAIL, PASS, Answer
from xlrel.cells.layout.columns import as_result
from xlrel.cells.layout.titles import read_title
from xlrel.cells.tables import Grid, Table, find_header, is_blank_row
from xlrel.cells.values import BadValue, Cell
from xlrel.errors import InputError
from xlrel.stats.homogeneity import Evidence

RESULT_COLUMNS = ("Result", "Tested", "Failures", "Value", "Hours")
_TYPE_0 = "Type 0 if none failed."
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


class _Objection(NamedTuple):
    column: str
    text: str
    code: str = "counts-differ"
    offers: tuple[Answer, ...] = ()


def _result(cell: Cell, mark: str | None = None) -> bool | str:
    """Passed or not, or else the word as it stands."""
    passed = as_result(values.usable(cell))
    return values.label(cell) if passed is None else passed


def _unknown_word(word: str) -> _Objection:
    text = f"Result is {values.show(word)}, which is not a word known here. Type Pass or Fail."
    key = words.key(word)
    is_pass = words.header_meaning(key) == "Passed" or (key[:1] == "p" and {*key} == {*"pas"})
    is_fail = (" " not in word and words.hints_at(word, "failure")) or (
        key[:1] == "f" and {*key} == {*"fail"}
    )
    guess = FAIL if is_fail else PASS if is_pass else ""
    guesses = dict.fromkeys((guess, PASS, FAIL))
    return _Objection("Result", text, "unknown-word", tuple(Answer(word, g) for g in guesses))


def _missing(table: Table, name: str, beside: str, remedy: str) -> _Objection:
    if name in table:
        return _Objection(name, f"{name} is blank beside {beside}. {remedy}", "blank")
    return _Objection("Lot", f"there is no {name} column beside {beside}. Add one.", "no-column")


def _with_tested(
    table: Table, result: bool | str | None, tested: int, failures: int | None
) -> tuple[int, int] | _Objection:
    """The counts rule: a Result beside them is the lot's, and a Pass may allow for a defect."""
    if failures is None and "Failures" not in table and tested <= 1 and result is not None:
        return _unknown_word(result) if isinstance(result, str) else (tested, tested * (not result))
    if failures is None:
        return _missing(table, "Failures", f"{tested} tested", _TYPE_0)
    if failures > tested:
        text = f"Failures is {failures}, more than the {tested} tested. Correct one."
        return _Objection("Failures", text)
    if result is False and not failures:
        return _Objection("Result", "Result is Fail, but Failures is 0. Correct one of the two.")
    if (
        isinstance(result, str)
        and not failures
        and not words.is_word(result, "undecided", "nothing")
    ):
        return _unknown_word(result)
    return tested, failures


def _counts(
    table: Table,
    result: bool | str | None,
    tested: int | None,
    failures: int | None,
    hours: float | None,
) -> tuple[int, int] | _Objection | None:
    """A row's items and failures, or what is wrong with its figures. None if it has neither."""
    if tested is not None:
        return _with_tested(table, result, tested, failures)
    if isinstance(result, str):
        if not failures and words.meanings("shapes").get(words.key(result)) == "untested":
            return 0, 0
        is_untested = "Tested" in table and failures is None and not table.layout.own
        waits = is_untested and words.is_word(result, "undecided", "nothing")
        return None if waits else _unknown_word(result)
    if result is not None:
        is_one_item = "Serial" in table and "Tested" not in table  # with any number of defects
        if failures in (None, int(not result)) or (is_one_item and failures and not result):
            return 1, int(not result)
        if "Tested" in table or not failures:
            word, remedy = PASS if result else FAIL, ", or fill in Tested" if failures else ""
            text = f"Result is {word}, but Failures is {failures}. Correct one of the two{remedy}."
            return _Objection("Result", text)
    elif failures is None:
        return None if hours is None else _missing(table, "Failures", "Hours", _TYPE_0)
    elif hours or (hours is not None and not failures):
        return 0, failures
    return _missing(table, "Tested", f"{failures} failed", "Type how many were tested.")


class Results(NamedTuple):
    """For each row of a table. `counts` is None where the row is faulty, or `empty`."""

    counts: list[tuple[int, int] | None]
    values: list[float | None]
    hours: list[float | None]
    empty: list[int]


def read_results(table: Table) -> Results:
    """Each different combination of cells is weighed once. Faults are left on the table."""
    read = (
        table.read("Result", _result),
        table.read("Tested", values.count),
        table.read("Failures", values.count),
        table.read("Hours", values.amount),
    )
    measured, rows = table.read("Value", values.number), list(zip(*read))
    weighed = {row: _counts(table, *row) for row in set(rows)}
    sound = {row: found if type(found) is tuple else None for row, found in weighed.items()}
    counts: list[Any] = list(map(sound.__getitem__, rows))
    faulty, empty = table.faulty_rows(), []
    for row in voided_rows(table.layout):  # it may have no result, or half of one
        counts[row] = counts[row] or (rows[row][1] or 0, rows[row][2] or 0)
    for row in faulty:
        counts[row] = None
    unread = compress(count(), map(not_, counts)) if None in sound.values() else ()
    for row in filterfalse(faulty.__contains__, unread):
        if isinstance(objection := weighed[rows[row]], _Objection):
            table.fault(
                row, objection.column, objection.text, objection.offers, code=objection.code
            )
        elif measured[row] is None:
            empty.append(row)
        else:
            counts[row] = (0, 0)
    return Results(counts, measured, read[-1], empty)


def refuse_empty(table: Table, row: int) -> None:
    column = next((name for name in RESULT_COLUMNS if name in table), "Lot")
    table.fault(row, column, "this test has no result. Fill it in.", code="no-result")


def entries(table: Table, allow_empty: bool) -> Iterator[Entry]:
    """The rows that hold a sound result; the others leave a fault on the table."""
    found = read_results(table)
    for row in () if allow_empty else found.empty:
        refuse_empty(table, row)
    for row, counts in enumerate(found.counts):
        if counts:
            yield Entry(row, *counts, found.values[row], found.hours[row])


def tested_and_failures(table: Table) -> tuple[list[int], list[int]]:
    """Those two columns, where a row that leaves both blank has not been tested."""
    counts = [pair or (0, 0) for pair in read_results(table).counts]
    return [tested for tested, _ in counts], [failures for _, failures in counts]


def lots_to_compare(grid: Grid, kind: str | None) -> dict[str, Evidence]:
    """The evidence in the `data` range of the REGROUP formulas, by lot name."""
    names = ("Lot", *RESULT_COLUMNS, "Serial")
    first = next((i for i, row in enumerate(grid.rows) if not is_blank_row(row)), None)
    if first is None:
        raise InputError("data is empty. Select the lots' results, with their headers.")
    header = find_header(grid, names)
    if header in (None, first):
        _labels.check_headed(grid, first)
    if header is not None:
        table = Table(grid, header, names)
        if "Lot" in table or table.layout.meaning("Tested", "Failures", "Failed", "Passed"):
            return _only(kind, _long_form(table))
    if any(map(ranges.is_title, grid.rows[first])) and kind in (None, "measured"):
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


def _long_form(table: Table) -> dict[str, Evidence]:
    if table.layout.has_questions:
        table.check()
    if not any(name in table for name in ("Result", "Failures", "Value")):
        raise InputError(
            "data has no results. Beside Lot it needs Tested and Failures, or Result, or Value, "
            "or Hours and Failures. Head a column of measurements Value."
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


def _speaks_of_counts(title: str) -> bool:
    found = read_title(title)
    counts = found.cues & {"failure", "passed"} and not any(map(str.isdigit, title))
    is_other = found.meaning in ("Size", "Quantity", "Lower limit", "Upper limit")
    return bool(counts) or (is_other and len(title.split()[-1]) > 1)  # Lot N is a lot


def _columns(grid: Grid, first: int, headed: bool) -> dict[str, Evidence]:
    """One column of measurements for each lot."""
    read: list[tuple[int, str, list[float]]] = []
    for column, title in enumerate(grid.rows[first]):
        line, cells = first, [row[column] for row in grid.rows[first + headed :]]
        if headed and ranges.is_numbering(title, cells):
            continue
        if headed and isinstance(title, str) and _speaks_of_counts(title):
            raise InputError(
                f"data, column {column + 1} is headed {values.show(title)}, which is no lot's "
                "name. Head counts Tested and Failures, and measurements with their lot."
            )
        if _labels.holds_names([cell for cell in cells if not values.is_blank(cell)]):
            raise _labels.not_measurements(grid, column, title if headed else None)
        try:
            name = values.label(title) if headed and not values.is_blank(title) else ""
            found = []
            for line in range(first + headed, len(grid.rows)):
                if not values.is_blank(grid.rows[line][column]):
                    found.append(values.number(grid.rows[line][column]))
        except BadValue as problem:
            raise InputError(f"{grid.place(line)}, column {column + 1} {problem}") from None
        if headed and found and not name:
            raise InputError(f"data, column {column + 1} has no lot name. Type one above it.")
        if found:
            read.append((column, name, found))
    labels = _labels.numbers_the_lots([lot[1] for lot in read], [lot[2] for lot in read])
    if labels is not None:
        raise _labels.not_measurements(grid, *read[labels][:2])
    lots: dict[str, Evidence] = {}
    for column, name, found in read:
        lots.setdefault(name or str(column + 1), Evidence()).values.extend(found)
    return lots
