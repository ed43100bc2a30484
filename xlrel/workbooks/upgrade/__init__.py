"""Any readable register, moved into the current template.

rows       the new Lots and Tests, from what was read, with the other columns beside them
kept       copies of the sheets that hold anything else
checking   that the new workbook reads and calculates as the old one did
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlrel.cells.files.annotations import Annotations
from xlrel.cells.layout.answers import Answer
from xlrel.cells.values import Cell
from xlrel.errors import InputError
from xlrel.register.loading import Loaded
from xlrel.register.model import Settings
from xlrel.workbooks.kit.help_sheet import add_help
from xlrel.workbooks.register.inputs import Contents
from xlrel.workbooks.templates import lot_register
from xlrel.workbooks.upgrade import checking, kept, rows

_MOST_LOTS, _MOST_TESTS = 5_000, 100_000
_ROOM_TO_GROW = 1.25


@dataclass(frozen=True)
class Upgraded:
    """`room` is the lots and the test rows that the workbook can hold."""

    data: bytes
    lots: int
    tests: int
    room: tuple[int, int]
    extra_columns: list[str]
    kept_sheets: list[str]
    ignored: list[str]


def build(
    loaded: Loaded, annotations: Mapping[str, Annotations], later_answers: Sequence[Answer] = ()
) -> Upgraded:
    """`annotations` goes by a file's SHA-256. `later_answers` lie beside the new file."""
    counts = len(loaded.register.lots), sum(len(lot.log) for lot in loaded.register.lots)
    room = _room(*counts)
    kept.make_storable(loaded, annotations)
    moved = rows.move(loaded)
    sheets = kept.sheets(loaded, moved, annotations)
    ignored = [*moved.ignored, *(sheet.name for sheet in sheets if sheet.is_ignored)]
    contents = Contents(
        moved.lots.rows,
        moved.tests.rows,
        _settings(loaded.register.settings),
        moved.lots.extra_titles,
        moved.tests.extra_titles,
    )
    book = lot_register.filled(contents, *room)
    kept.write(book, sheets, ignored)
    add_help(book)
    data = book.to_bytes()
    checking.check(loaded.register, data, later_answers)
    extra_columns = list(dict.fromkeys((*moved.lots.extra_titles, *moved.tests.extra_titles)))
    return Upgraded(data, *counts, room, extra_columns, [s.name for s in sheets], ignored)


def _room(lots: int, tests: int) -> tuple[int, int]:
    if lots > _MOST_LOTS or tests > _MOST_TESTS:
        raise InputError(
            f"The register has {lots:,} lots and {tests:,} test rows, but a workbook holds at most "
            f"{_MOST_LOTS:,} and {_MOST_TESTS:,}. Split it by product or by year, or keep it as it "
            "is: xlrel assess reads it."
        )

    def room(used: int, usual: int, most: int) -> int:
        wanted = 100 * math.ceil(used * _ROOM_TO_GROW / 100)
        return usual if used < usual else min(most, wanted)

    return (
        room(lots, lot_register.MOST_LOTS, _MOST_LOTS),
        room(tests, lot_register.MOST_TESTS, _MOST_TESTS),
    )


def _settings(settings: Settings) -> dict[str, Cell]:
    return {
        "Required": settings.required,
        "Confidence": settings.confidence,
        "Method": settings.method,
        "Tests destroy the item": "Yes" if settings.destructive else "No",
        "Pooling alpha": settings.alpha,
        "Most months between lots": settings.months,
        "Cost of one test": settings.test_cost,
        "Producer risk": settings.producer_risk,
        "Pooling floor": settings.pooling_floor,
    }
