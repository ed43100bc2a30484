"""The columns of Lots and Tests for which a certificate has no place of its own."""

from xlrel._schema import columns
from xlrel.cells import values
from xlrel.cells.tables import Table
from xlrel.cells.values import Cell
from xlrel.register._release import cells, readings
from xlrel.register._release.terms import Reading
from xlrel.register.intake.listing import Listed

_PLACED = {
    *("Lot", "Product", "Made", "Size", "Used", "Required", "Confidence", "Method", "Prior"),
    *("Good reliability", "Lower limit", "Upper limit", "Mission hours", "Expires", "Seed"),
    *("Regrouped into", "Seen by", "Date", "Test", "Result", "Tested", "Failures", "Value"),
    *("Hours", "Note", "Serial", "Tested by", "Void because"),
}
_CALCULATED = ("release", "verdict", "next step")


def _declared(table: Table, of: str) -> list[str]:
    return [name for name in columns.names(of) if name not in _PLACED and name in table]


def of_lot(lot: Listed) -> dict[str, str]:
    """Its filled cells in the declared columns of that kind."""
    texts = ((n, cells.text(lot.table, lot.row, n)) for n in _declared(lot.table, columns.LOTS))
    return {name: text for name, text in texts if text}


def of_readings(lot: Listed) -> dict[Reading, dict[str, str]]:
    """Likewise, for each of its tests."""
    return {
        reading: {name: cells.text(part.table, row, name) for name in names}
        for part in (*lot.parts, *lot.voided)
        if (names := _declared(part.table, columns.TESTS))
        for reading, row in zip(readings.in_parts(lot.name, [part]), part.rows)
    }


def indexes(table: Table) -> dict[int, str]:
    """The title of each such column, declared or people's own, by its place in the grid."""
    declared = {*_declared(table, columns.LOTS), *_declared(table, columns.TESTS)}
    placed = {index for name, index in table.columns.items() if name not in declared}
    titles = (_title(title) for title in table.titles)
    return {
        n: title for n, title in enumerate(titles) if n not in placed and title not in _CALCULATED
    }


def _title(cell: Cell) -> str:
    return "" if values.is_blank(cell) or values.is_broken(cell) else values.label(cell).casefold()
