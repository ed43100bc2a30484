"""A lot's rows, test by test. Different tests never add up."""

from dataclasses import dataclass, field
from functools import cache, reduce
from operator import iadd

from xlrel.cells.tables import Table
from xlrel.register._release import cells
from xlrel.register.intake import _serials
from xlrel.register.intake._by_test import Pieces
from xlrel.register.intake.listing import Listed, Part
from xlrel.register.model import LogRow
from xlrel.stats.homogeneity import Evidence


@dataclass(slots=True)
class TestRows:
    """`name` is the Test as it was first typed, or "" where the rows name none."""

    name: str
    parts: list[Part] = field(default_factory=list)
    voided: list[Part] = field(default_factory=list)

    @property
    def log(self) -> list[LogRow]:
        return reduce(iadd, (part.log for part in self.parts), [])

    def joined(self, other: "TestRows") -> "TestRows":
        """The rows of both, each table's in their own order."""
        tables: dict[Table, list[tuple[int, LogRow]]] = {}
        for table, rows, log in (*self.parts, *other.parts):
            tables.setdefault(table, []).extend(zip(rows, log))
        parts = [Part(table, *map(list, zip(*sorted(own)))) for table, own in tables.items()]
        return TestRows(self.name, parts, [*self.voided, *other.voided])


class Splitter:
    def __init__(self, pieces: Pieces) -> None:
        self._pieces = pieces
        self._serials = cache(_serials.of_known_items)

    def by_test(self, lot: Listed) -> dict[str, TestRows]:
        """By the test's name without its letter case."""
        found: dict[str, TestRows] = {}
        for is_voided, parts in enumerate((lot.parts, lot.voided)):
            for part in parts:
                for key, piece in self._pieces(part).items():
                    if key not in found:
                        name = cells.text(part.table, piece.rows[0], "Test") if key else ""
                        found[key] = TestRows(name)
                    (found[key].voided if is_voided else found[key].parts).append(piece)
        return found

    def serials(self, rows: TestRows) -> list[str | None]:
        """Of the tests and then the voided rows. Empty if none has one."""
        found: list[str | None] = []
        for table, own, _ in (*rows.parts, *rows.voided):
            found += map(self._serials(table).__getitem__, own)
        return found if any(found) else []


def evidence_of(log: list[LogRow]) -> Evidence:
    _, tested, failures, measured, hours = zip(*log) if log else [()] * 5
    evidence = Evidence(sum(tested), sum(failures), [x for x in measured if x is not None])
    if any(hours):
        evidence.failures = sum(test.failures for test in log if test.tested)
        evidence.hours = sum(filter(None, hours))
        evidence.timed_failures = sum(test.failures for test in log if test.hours)
    return evidence
