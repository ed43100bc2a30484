"""The lots that the tables name, what is stated of each, and which rows are its tests."""

import datetime
import difflib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from xlrel import limits
from xlrel._remembering import in_batches
from xlrel._schema import columns
from xlrel.cells import values
from xlrel.cells.layout import _tests as by_test
from xlrel.cells.layout.answers import IGNORE, LOT_COLUMNS, Answer
from xlrel.cells.layout.columns import as_count, as_result
from xlrel.cells.results import read_results, refuse_empty
from xlrel.cells.tables import Table
from xlrel.errors import InputError
from xlrel.register._release.cells import READERS
from xlrel.register.intake._summary import IN_THE_LOG
from xlrel.register.intake.dating import days_of_tests
from xlrel.register.model import LogRow
from xlrel.register.sheets import Sheets

LIMITS = ("Lower limit", "Upper limit")
_READERS = {c.name: READERS[c.kind] for c in columns.of(columns.LOTS) if c.name in LOT_COLUMNS}
_HINTS = 20  # unknown names that are worth a search for the nearest


class Part(NamedTuple):
    """Some rows of one table, counted as in `Table.lines`. `log` has the test of each."""

    table: Table
    rows: list[int]
    log: list[LogRow]


@dataclass(slots=True, eq=False)
class Listed:
    """A lot as its rows describe it.

    `facts` is what its own cells state, by column. `named` has every row with its name, and
    `parts` those that are its tests, but for the `voided` ones. `limits` has what the rows of each
    named test state. `sound` is false once a row that describes it has a fault.
    """

    name: str
    table: Table
    row: int
    facts: dict[str, Any] = field(default_factory=dict)
    named: list[Part] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    sound: bool = True
    voided: list[Part] = field(default_factory=list)
    limits: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def log(self) -> list[LogRow]:
        return [test for part in self.parts for test in part.log]

    def tests(self) -> Iterator[tuple[Table, int, LogRow]]:
        for table, rows, log in self.parts:
            yield from ((table, row, test) for row, test in zip(rows, log))

    def fault(self, column: str, message: str, cause: str, code: str = "lot-terms") -> None:
        column = column if column in self.table else "Lot"
        self.table.fault(self.row, column, message, cause=cause, code=code)


def list_lots(sheets: Sheets) -> list[Listed]:
    listing = _Listing(sheets)
    for table in sheets.tables:
        listing.describe(table)
    for table in sheets.logs:
        listing.add_log(table)
    logged = {lot for lot in listing.lots.values() if lot.parts}
    for table in sheets.lots:
        if table in sheets.tests:
            listing.add_own_results(table, logged)
        elif "Result" in table or "Failures" in table:
            listing.check_dispositions(table)
    return list(listing.lots.values())


def _rows_by_name(names: list[str | None]) -> dict[str, list[int]]:
    folded = {name: name.casefold() if name else "" for name in set(names)}
    rows: dict[str, list[int]] = {folded[name]: [] for name in dict.fromkeys(names)}
    if len(rows) > limits.REGISTER_LOTS:
        raise InputError(
            f"There are more than the limit of {limits.REGISTER_LOTS:,} lots. "
            "Split the register by product or by year."
        )
    add = {name: rows[key].append for name, key in folded.items()}
    for row, name in enumerate(names):
        add[name](row)
    rows.pop("", None)
    return rows


@in_batches
def _logged(*columns: Sequence[Any]) -> list[LogRow | None]:
    """From the days, counts, values and hours. Rows that are alike share one object."""

    @lru_cache(maxsize=32_000)
    def test(day: datetime.date | None, counts: Any, value: Any, hours: Any) -> LogRow | None:
        return LogRow(day, counts[0], counts[1], value, hours) if counts else None

    return list(map(test, *columns))


def _tests(table: Table) -> tuple[list[LogRow | None], set[int]]:
    """Each row's test, and the rows that are empty."""
    found = read_results(table)
    return _logged(days_of_tests(table), found.counts, found.values, found.hours), set(found.empty)


def _same(first: Any, second: Any) -> bool:
    return first == second or (isinstance(first, str) and first.casefold() == second.casefold())


def _totals(log: list[LogRow]) -> tuple[int, int]:
    return sum(test.tested for test in log), sum(test.failures for test in log)


class _Listing:
    def __init__(self, sheets: Sheets) -> None:
        self.sheets = sheets
        self.lots: dict[str, Listed] = {}
        self.owners: dict[Table, list[tuple[Listed, list[int]]]] = {}
        self.hints = _HINTS

    def describe(self, table: Table) -> None:
        """Note what a table says about lots."""
        names = table.read("Lot", values.label, required=True)
        read = {
            name: table.read(name, reader) for name, reader in _READERS.items() if name in table
        }
        stated = {name: cells for name, cells in read.items() if cells.count(None) < len(cells)}
        faulty = table.faulty_rows()
        owners = self.owners[table] = []
        has_limits = "Test" in table and not stated.keys().isdisjoint(LIMITS)
        tests = by_test.keys(table.layout) if has_limits else []
        for key, rows in _rows_by_name(names).items():
            lot = self._lot(table, key, names[rows[0]], rows)
            if lot is None:
                continue
            owners.append((lot, rows))
            lot.named.append(Part(table, rows, []))
            if table in self.sheets.lots and table not in self.sheets.tests:
                repeats = [row for row in rows if (table, row) != (lot.table, lot.row)]
                for row in repeats:
                    self._refuse_second(table, row, lot)
                rows = rows[: len(rows) - len(repeats)]
            lot.sound = lot.sound and faulty.isdisjoint(rows)
            for column, cells in stated.items():
                self._note(lot, table, column, cells, rows, tests if column in LIMITS else [])

    def _lot(self, table: Table, key: str, name: str, rows: list[int]) -> Listed | None:
        if key in self.lots:
            return self.lots[key]
        if table in self.sheets.lots or not self.sheets.lots:
            return self.lots.setdefault(key, Listed(name, table, rows[0]))
        if lot := self._same_number(table, rows[0]):
            return lot
        self.hints -= 1
        hint = self.hints >= 0 and len(self.lots) <= 5000
        near = difflib.get_close_matches(key[:60], self.lots, 1, 0.5) if hint else []
        guess = f" (the nearest is {self.lots[near[0]].name})" if near else ""
        text = f"lot {name} is not in the list of lots{guess}. Add it there, or correct the name."
        cause = "unknown lot" if self.hints < _HINTS - 5 else key
        for row in rows:
            table.fault(row, "Lot", text, cause=cause, code="unknown-lot")
        return None

    def _same_number(self, table: Table, row: int) -> Listed | None:
        """The one lot whose cell holds the same number, shown in another way: 007 for 7."""
        if not (table.grid.shown or any(lots.grid.shown for lots in self.sheets.lots)):
            return None
        number = stored_name(table, row)
        if isinstance(number, str) or self.hints < 0:
            return None
        alike = [lot for lot in self.lots.values() if stored_name(lot.table, lot.row) == number]
        return alike[0] if len(alike) == 1 else None

    def _refuse_second(self, table: Table, row: int, lot: Listed) -> None:
        first = lot.table.place(lot.row, "Lot")
        text = f"lot {lot.name} is already in {first}. Give each lot one row, and its own name."
        table.fault(row, "Lot", text, cause="listed twice", code="listed-twice")

    def _note(
        self,
        lot: Listed,
        table: Table,
        column: str,
        cells: list[Any],
        rows: list[int],
        tests: list[str],
    ) -> None:
        """With `tests`, which names each row's test, a row speaks of that test alone."""
        for row in rows:
            fact = cells[row]
            facts = lot.limits.setdefault(tests[row], {}) if tests and tests[row] else lot.facts
            if fact is not None and not _same(facts.setdefault(column, fact), fact):
                source = next(c for c in table.layout.columns if c.use == column)
                text = (
                    f"lot {lot.name} is listed twice, with a different {source.name}. Make the "
                    "rows agree, or give two lots two names."
                )
                table.fault(
                    row, column, text, [Answer(source.name, IGNORE)], "differs", "facts-differ"
                )

    def _parts(self, table: Table, lists_lots: bool) -> Iterator[tuple[Listed, Part]]:
        tests, empty = _tests(table)
        voided = set(by_test.voided_rows(table.layout))
        for lot, rows in self.owners[table]:
            if voided and (own := [row for row in rows if row in voided]):
                blank = LogRow(None, 0, 0)
                lot.voided.append(Part(table, own, [tests[row] or blank for row in own]))
                rows = [row for row in rows if row not in voided]
            log = [tests[row] for row in rows]
            if not all(log):
                if not lists_lots or len(rows) > 1:
                    self._refuse_empty(
                        table, [row for row in rows if row in empty], rows, lists_lots
                    )
                rows = [row for row in rows if tests[row]]
                log = [tests[row] for row in rows]
            if rows:
                yield lot, Part(table, rows, log)  # type: ignore[arg-type]

    @staticmethod
    def _refuse_empty(table: Table, empty: list[int], rows: list[int], lists_lots: bool) -> None:
        """A lot's first row may only describe it. Any other without a result may hide a failure."""
        heads = lists_lots and "Date" not in table and "Serial" not in table and "Tested" in table
        for row in empty:
            if not (heads and row == rows[0]):
                refuse_empty(table, row)

    def add_log(self, table: Table) -> None:
        for lot, part in self._parts(table, lists_lots=not self.sheets.lots):
            lot.parts.append(part)

    def add_own_results(self, table: Table, logged: set[Listed]) -> None:
        """Results in the list of lots count, unless the log has the lot: then both must agree."""
        dated = any(name in table for name in ("Date", "Result", "Value"))
        for lot, part in self._parts(table, lists_lots=True):
            if lot not in logged:
                lot.parts.append(part)
                if len(part.rows) > 1 and not dated:
                    rows = f"the {len(part.rows)} rows of lot {lot.name}"
                    table.notices.append(f"{table.grid.name}: {rows} are added up.")
            elif _totals(part.log) != _totals(lot.log):
                text = (
                    f"lot {lot.name} has results here and different ones in the test log, so they "
                    "might be counted twice. Keep its results in one place."
                )
                table.fault(part.rows[0], "Tested", text, cause="two places", code="two-places")
            else:
                table.layout.left_out += [
                    (table.lines[r], "counts that the log repeats") for r in part.rows
                ]

    def check_dispositions(self, table: Table) -> None:
        """Results beside a list of lots are not counted, so the log must hold their failures."""
        used = [c for c in table.layout.columns if c.use in ("Result", "Failures")]
        failed = [
            max(int(as_result(result) is False), as_count(failures) or 0)
            for result, failures in zip(table.cells("Result"), table.cells("Failures"))
        ]
        for lot, rows in self.owners[table]:
            if sum(failed[row] for row in rows) > _totals(lot.log)[1]:
                text = (
                    f"lot {lot.name} has failed here, but the test log does not hold that failure. "
                    "Add the test there."
                )
                offers = [Answer(used[0].name, IGNORE)]
                table.fault(rows[0], used[0].use, text, offers, "disposition", "disposition")
        for column in used:
            column.use, column.why = None, IN_THE_LOG


def stored_name(table: Table, row: int) -> values.Cell:
    """The cell behind a lot's name, which a number format may show differently."""
    return table.grid.rows[table.lines[row]][table.columns["Lot"]]
