"""Which rows of a file are in the register already, which are new, and which are in doubt.

Rows are matched one for one, so two that look alike both stay. A file may repeat the earlier ones,
or hold only what is new. Where its rows do not show which, nothing is guessed.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xlrel.cells.values import Cell


class Which(NamedTuple):
    """What a row is about. Names are without their letter case."""

    lot: str
    test: str
    day: Cell
    serial: str

    @property
    def item(self) -> "Which":
        """An item with a serial number is the same on any day."""
        return self._replace(day=None) if self.serial else self


class Outcome(NamedTuple):
    tested: int
    failures: int
    value: float | None
    hours: float | None


@dataclass(eq=False, slots=True)
class Row:
    """`words` are its other cells, and `batch` numbers the import that brought it: 0 for none.

    `asides` are its ignored cells, which only choose among rows that are otherwise alike.
    """

    cells: list[Cell]
    which: Which
    outcome: Outcome
    words: frozenset[str] = frozenset()
    batch: int = 0
    asides: frozenset[str] = frozenset()


@dataclass
class Doubt:
    """Rows of one lot. If `alike`, the file's may be the register's again, or further tests."""

    in_register: list[Row] = field(default_factory=list)
    in_file: list[Row] = field(default_factory=list)
    alike: bool = True


class Matched(NamedTuple):
    """`repeated` pairs a row of the register with the file's. `doubts` goes by lot."""

    repeated: list[tuple[Row, Row]]
    new: list[Row]
    doubts: dict[str, Doubt]


Pair = tuple[Row, Row]  # of the register and of the file


def match(register: Sequence[Row], file: Sequence[Row]) -> Matched:
    pairs = _pairs(register, file)
    paired = {row for pair in pairs for row in pair}
    gone, fresh = ([row for row in rows if row not in paired] for rows in (register, file))
    repeated = _repeated_batches(register, pairs, gone, fresh)
    doubts: dict[str, Doubt] = defaultdict(Doubt)
    for old, new in pairs:
        if not (old.batch in repeated or old.which.serial):
            doubts[old.which.lot].in_register.append(old)
            doubts[old.which.lot].in_file.append(new)
    changed = _changed(gone, fresh, file, repeated, _last_day(register))
    items = {row.which.item for row in changed}
    for row in changed:
        doubts[row.which.lot].in_register.append(row)
        doubts[row.which.lot].alike = False
    for row in fresh:
        if row.which.item in items:
            doubts[row.which.lot].in_file.append(row)
    asked = {row for doubt in doubts.values() for row in doubt.in_file}
    return Matched(
        [pair for pair in pairs if pair[1] not in asked],
        [row for row in fresh if row not in asked],
        dict(doubts),
    )


def _likeness(row: Row) -> tuple[object, ...]:
    return row.which, row.outcome, row.words, row.asides


def _pairs(register: Sequence[Row], file: Sequence[Row]) -> list[Pair]:
    """The same rows first. Then those to which people have added words in the register."""
    pairs: list[Pair] = []
    for strictness in (4, 3, 2):
        taken = {row for pair in pairs for row in pair}
        free: dict[object, list[Row]] = defaultdict(list)
        for row in register:
            if row not in taken:
                free[_likeness(row)[:strictness]].append(row)
        for row in sorted(file, key=lambda row: len(row.words))[::-1]:
            alike = None if row in taken else free.get(_likeness(row)[:strictness])
            old = next((old for old in reversed(alike or ()) if row.words <= old.words), None)
            if alike and old:
                del alike[-1 if old is alike[-1] else alike.index(old)]
                pairs.append((old, row))
    return pairs


def _repeated_batches(
    register: Sequence[Row], pairs: list[Pair], gone: list[Row], fresh: list[Row]
) -> set[int]:
    """The imports of which the file holds rows again, beyond chance."""
    again: dict[int, list[Row]] = defaultdict(list)
    for old, _ in pairs:
        again[old.batch].append(old)
    items = {row.which.item for row in fresh}
    shared = [*(old for old, _ in pairs), *(row for row in gone if row.which.item in items)]
    if len({row.which.day for row in shared} - {None}) > 1:
        return set(again)
    whole: dict[int, list[Row]] = defaultdict(list)
    for row in register:
        whole[row.batch].append(row)
    growing = {row.which.lot for row in fresh}
    return {batch for batch, rows in again.items() if _is_repeat(rows, whole[batch], growing)}


def _is_repeat(again: list[Row], batch: list[Row], growing: set[str]) -> bool:
    """Passes of one lot with no date are alike in any month, and so are those of a shared day."""
    if any(row.which.serial for row in again):
        return True
    sizes, found = (Counter(row.which.lot for row in rows) for rows in (batch, again))
    if len(again) == len(batch):
        is_bare = all(not row.which.day and row.outcome[::2] == (1, None) for row in again)
        return not (is_bare and len(sizes) == 1 and sizes.keys() <= growing)
    same = [lot for lot in found if found[lot] == sizes[lot] and lot not in growing]
    return len({row.which.day for row in batch}) == 1 and 2 * len(same) >= max(len(sizes), 3)


def _day(row: Row) -> datetime.date | None:
    return row.which.day if isinstance(row.which.day, datetime.date) else None


def _last_day(rows: Iterable[Row]) -> datetime.date:
    return max(filter(None, map(_day, rows)), default=datetime.date.max)


def _changed(
    gone: list[Row], fresh: list[Row], file: Sequence[Row], repeated: set[int], last: datetime.date
) -> list[Row]:
    """The register's rows that the file tells in another way, or should have and has not."""
    items, lots = {row.which.item for row in fresh}, {row.which.lot for row in file}
    first = min(filter(None, map(_day, file)), default=datetime.date.max)
    late = [row for row in fresh if (_day(row) or last) <= last]
    twins = {twin for row in late for twin in _but_for_day_or_lot(row)}

    def is_missed(row: Row) -> bool:
        day = _day(row)
        is_covered = day > first if day else row.which.lot in lots
        return (row.batch > 0 and is_covered) or not twins.isdisjoint(_but_for_day_or_lot(row))

    return [r for r in gone if r.which.item in items or (r.batch in repeated and is_missed(r))]


def _but_for_day_or_lot(row: Row) -> list[tuple[Which, Outcome]]:
    return [(row.which._replace(day=None), row.outcome), (row.which._replace(lot=""), row.outcome)]
