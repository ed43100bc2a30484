"""A register as the rules see it: each table with the lot of each row, and who has seen the row."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import compress, filterfalse
from typing import Any

from xlrel._schema.findings import Offer
from xlrel.cells.grids import Grid
from xlrel.cells.layout.columns import Column
from xlrel.cells.tables import Table
from xlrel.cells.values import Cell
from xlrel.register._ours import Ours
from xlrel.register._review import harmless
from xlrel.register._review.piles import Lots, OnDemand, Pile, Rank, Sight, written
from xlrel.register._review.texts import Names, names_of
from xlrel.register.intake.listing import Listed
from xlrel.register.sheets import Sheets

SEEN_BY = "Seen by"
_MOST_KEPT = 100_000  # different texts in a column, beyond which memory matters more than time


class Rows:
    """One table. `lots` has the lots that each row bears on: None if that is not known."""

    def __init__(self, table: Table, names: Names) -> None:
        self.table, self.layout, self.grid, self.names = table, table.layout, table.grid, names
        self.lines, self.columns = table.lines, table.layout.columns
        self.lots: list[Lots] = [None] * len(table.lines)

    @cached_property
    def seen_by(self) -> list[str]:
        """The initials on each row."""
        for column in self.columns:
            if SEEN_BY in (column.use, column.title.text):
                texts = {cell: written(cell) for cell in column.distinct}
                people = {cell: t if harmless.is_person(t) else "" for cell, t in texts.items()}
                return list(map(people.__getitem__, column.cells))
        return [""] * len(self.lines)

    @cached_property
    def counts(self) -> tuple[list[int], list[int]]:
        """The items tested in each row, and the failures."""
        cells = self.layout.cells
        blank = [None] * len(self.lines)
        given = [cells.get(name, blank) for name in ("Result", "Tested", "Failures")]
        read = {row: harmless.counts_of(*row) for row in set(zip(*given))}
        pairs = list(map(read.__getitem__, zip(*given)))
        return [tested for tested, _ in pairs], [failures for _, failures in pairs]

    @cached_property
    def of_each_lot(self) -> list[list[int]]:
        found: dict[Lots, list[int]] = {}
        for row, lots in enumerate(self.lots):
            found.setdefault(lots, []).append(row)
        return list(found.values())

    @property
    def first_lot(self) -> str:
        """It stays the same as rows are added, and differs in the file of other lots."""
        return next((lots[0] for lots in self.lots if lots), "")

    def row(self, line: int) -> int | None:
        row = bisect_left(self.lines, line)
        return row if self.lines[row : row + 1] == [line] else None

    def having(self, column: Column, cells: Collection[Cell]) -> Iterator[int]:
        return compress(range(len(self.lines)), map(cells.__contains__, column.cells))

    def as_typed(self, column: Column) -> list[Cell]:
        """The column's cells, each once, although a reshaped grid may repeat it in many rows."""
        if (origin := self.grid.origin) is None:
            return column.cells
        found = dict(zip((origin.cell(line, column.index) for line in self.lines), column.cells))
        return [cell for at, cell in found.items() if at is not None] or column.cells

    def lines_of(self, rows: Iterable[int]) -> list[int]:
        return list(map(self.lines.__getitem__, rows))

    def lots_of(self, rows: Iterable[int]) -> Lots:
        every = dict.fromkeys(map(self.lots.__getitem__, rows))
        if None in every:
            return None
        return tuple(dict.fromkeys(lot for lots in every for lot in lots or ()))

    def by_lot(self, rows: Iterable[int]) -> dict[tuple[Lots, str], list[int]]:
        """These rows by their lots and their initials."""
        found: dict[tuple[Lots, str], list[int]] = {}
        lots, seen_by = self.lots, self.seen_by
        for row in rows:
            found.setdefault((lots[row], seen_by[row]), []).append(row)
        return found

    def remarks(
        self,
        column: Column,
        texts: Mapping[Cell, str],
        kind: tuple[str, Rank, str],
        offers: tuple[Offer, ...] = (),
        among: Iterable[int] | None = None,
    ) -> Iterator[Pile]:
        """A column's cells that have `texts`, lot by lot. `kind` is a code, a rank and a subject.

        A word of failure counts each time that it is written, and any other text once for a lot.
        """
        if not texts:
            return
        code, rank, subject = kind
        named, alarms = self.names.search(list(texts.values()))
        rows = self.having(column, texts) if among is None else among

        def sights(said: list[str], lines: list[Any], lots: Lots) -> Sequence[Sight]:
            def make(number: int) -> Sight:
                text, at = said[number], lines[number]
                at = (at,) if type(at) is int else at
                held = (*lots, *named[text]) if lots is not None and text in named else lots
                keys = (f"{text}\0{len(at)}",) if len(at) > 1 and text in alarms else ()
                return Sight(text, self.grid, at, column.index, held, True, keys)

            found = OnDemand(make, range(len(said)))
            return found if len(texts) > _MOST_KEPT else list(found)

        for (lots, seen_by), own in self.by_lot(rows).items():
            said, own = [texts[column.cells[row]] for row in own], self.lines_of(own)
            lines: Mapping[str, Any] = dict(zip(said, own))
            if len(lines) < len(own):
                lines = gathered(said, own)
            loud, quiet = (
                filter(alarms.__contains__, lines),
                filterfalse(alarms.__contains__, lines),
            )
            for said, its in ((list(loud), min(rank, Rank.ALARMING)), (list(quiet), rank)):
                if said:
                    shown = sights(said, list(map(lines.__getitem__, said)), lots)
                    lot, scope = label(lots), column.title.text
                    yield Pile(code, its, subject, shown, lot, scope, offers, seen_by=seen_by)


def gathered(keys: list[str], rows: list[int]) -> dict[str, list[int]]:
    """The rows, or lines, that have each key."""
    if keys and keys.count(keys[0]) == len(keys):
        return {keys[0]: rows}
    found: dict[str, list[int]] = {}
    for key, row in zip(keys, rows):
        found.setdefault(key, []).append(row)
    return found


def label(lots: Lots) -> str:
    """The lot that a pile is about. A row of Plans is about all the lots of a product."""
    return lots[0] if lots and len(lots) == 1 else ""


class Context:
    def __init__(self, sheets: Sheets, listed: Sequence[Listed]) -> None:
        self.listed = listed
        self.sheets, self.names = sheets, names_of(tuple(lot.name for lot in listed))
        tables = {table: Rows(table, self.names) for table in sheets._all_tables}
        products: dict[str, list[str]] = {}
        for lot in listed:
            own = (lot.name,)
            products.setdefault(str(lot.facts.get("Product")).casefold(), []).append(lot.name)
            for table, rows, _ in lot.named:
                lots = tables[table].lots
                for row in rows:
                    lots[row] = own
        for table in sheets.plans:
            of = {name: tuple(lots) for name, lots in products.items()}
            names = map(written, table.cells("Product"))
            tables[table].lots = [of.get(name.casefold(), ()) for name in names]
        for table in sheets.decisions:
            found = (self.names.exactly(written(cell)) for cell in table.cells("Lot"))
            tables[table].lots = [None if name is None else (name,) for name in found]
        self.tables = list(tables.values())
        self._ours: dict[str, Ours] = {}

    @cached_property
    def failures(self) -> Counter[Lots]:
        """Those of each lot."""
        found: Counter[Lots] = Counter()
        for rows in self.tables:
            for lots, count in zip(rows.lots, rows.counts[1]):
                found[lots] += count
        return found

    @cached_property
    def by_source(self) -> list[tuple[Grid, list[Rows]]]:
        """Each of the user's sheets that has tables, with those tables."""
        found: dict[int, tuple[Grid, list[Rows]]] = {}
        for rows in self.tables:
            source = source_of(rows.grid)
            found.setdefault(id(source), (source, []))[1].append(rows)
        return list(found.values())

    @cached_property
    def _by_file(self) -> dict[str, list[Grid]]:
        sheets, found = self.sheets, dict[str, list[Grid]]()
        for grid in (*(g for g, _ in self.by_source + sheets.left_out), *sheets.settings):
            found.setdefault(grid.file, []).append(grid)
        return found

    def ours(self, grid: Grid) -> Ours:
        """What xlrel wrote in this sheet's workbook."""
        if grid.file not in self._ours:
            self._ours[grid.file] = Ours(self._by_file.get(grid.file, []))
        return self._ours[grid.file]


def source_of(grid: Grid) -> Grid:
    return grid if grid.origin is None else source_of(grid.origin.source)
