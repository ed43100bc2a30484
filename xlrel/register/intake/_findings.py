"""What the reader has found in a register's sheets, as values that name their lots."""

from collections.abc import Iterator, Sequence

from xlrel._schema.findings import Finding, Severity
from xlrel.cells.layout import faults
from xlrel.cells.layout.faults import Fault
from xlrel.cells.tables import Grid, Table
from xlrel.errors import Faults
from xlrel.register.intake.listing import Listed
from xlrel.register.sheets import Sheets


def _owners(table: Table, listed: Sequence[Listed]) -> dict[int, str]:
    """The lot of each line that has one."""
    parts = ((lot, part) for lot in listed for part in lot.named if part.table is table)
    return {table.lines[row]: lot.name for lot, part in parts for row in part.rows}


def _of_table(table: Table, listed: Sequence[Listed]) -> Iterator[Finding]:
    found = [*table.layout.faults, *table.layout.warnings]
    owners = _owners(table, listed) if found else {}
    for alike in faults.by_cause(found):
        by_lot: dict[str | None, list[Fault]] = {}
        for fault in alike:
            by_lot.setdefault(owners.get(fault.line), []).append(fault)
        for lot, own in by_lot.items():
            yield faults._finding(table.grid, own, (lot,) if lot else None)
    yield from (Finding("notice", Severity.NOTE, text) for text in table.notices)


def of_lots(sheets: Sheets, listed: Sequence[Listed]) -> list[Finding]:
    """Every fault, warning and note, once for each cause and lot, in words that fit that lot.

    One that stands on no lot's row has None for its lots.
    """
    notes = {str(note): note for note in sheets._notes()}
    return [
        *(notes.get(text) or Finding("notice", Severity.NOTE, text) for text in sheets.notices),
        *(faults._finding(grid, [fault]) for grid, fault in sheets.questions),
        *(finding for table in sheets._all_tables for finding in _of_table(table, listed)),
    ]


def refusal(sheets: Sheets, *others: Finding | str, listed: Sequence[Listed] = ()) -> Faults:
    """These other faults and then the sheets' own, once for each cause."""
    found: list[tuple[Grid, Sequence[Fault]]] = [(g, [fault]) for g, fault in sheets.questions]
    found += [(table.grid, table.layout.faults) for table in sheets._all_tables]
    owners = {id(t.grid): _owners(t, listed) for t in sheets._all_tables if t.layout.faults}

    def lots_of(grid: Grid, alike: Sequence[Fault]) -> tuple[str, ...] | None:
        names = dict.fromkeys(owners.get(id(grid), {}).get(fault.line, "") for fault in alike)
        return None if "" in names else tuple(names)

    refused = faults.refusal(found, sheets.answers is not None, lots_of)
    first = [Finding("setting", Severity.FAULT, f) if isinstance(f, str) else f for f in others]
    return Faults([*map(str, first), *refused.faults], [*first, *refused.findings])
