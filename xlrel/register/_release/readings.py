"""A lot's rows of tests, with all that was typed on them."""

from collections.abc import Iterable

from xlrel.register._release.cells import place, text
from xlrel.register._release.terms import Reading
from xlrel.register.intake.listing import Listed, Part


def of(lot: Listed) -> list[Reading]:
    """In the order of their rows, the voided ones too."""
    found = in_parts(lot.name, [*lot.parts, *lot.voided])
    tables = list(dict.fromkeys(reading.place.table for reading in found))
    return sorted(found, key=lambda each: (tables.index(each.place.table), each.place.row or 0))


def in_parts(lot: str, parts: Iterable[Part]) -> list[Reading]:
    return [
        Reading(
            place(table, row, "Void because" if text(table, row, "Void because") else "Lot"),
            lot,
            text(table, row, "Test"),
            test.day,
            text(table, row, "Serial"),
            *test[1:],
            *(text(table, row, name) for name in ("Note", "Tested by", "Void because", "Seen by")),
        )
        for table, rows, log in parts
        for row, test in zip(rows, log)
    ]
