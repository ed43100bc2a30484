"""Any readable register, moved into the current template.

_stored      what a file holds beside its values: formulas, links, authors, page headers
_authorship  which cells people typed, and which are xlrel's
rows         the new rows, from what was read, with the other columns beside them
kept         copies of the sheets that hold anything else
_dress       comments, links and colours, on the cells that they belong to
_left_over   the list of what has no place in the new workbook
_draft       all of these together, and the writing
checking     that the new workbook reads and calculates as the old one did
"""

import gc
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlrel.cells.files.annotations import Annotations
from xlrel.cells.layout.answers import Answer
from xlrel.cells.values import Cell
from xlrel.errors import InputError
from xlrel.register.loading import Loaded
from xlrel.register.model import Settings
from xlrel.workbooks.templates import lot_register
from xlrel.workbooks.upgrade import _waiting, checking, rows
from xlrel.workbooks.upgrade._draft import Draft
from xlrel.workbooks.upgrade._lists import LEFT_OVER

_MOST_LOTS, _MOST_TESTS = 5_000, 100_000
_ROOM_TO_GROW = 1.25


@dataclass(frozen=True)
class Upgraded:
    """`room` is the lots and the test rows that the workbook can hold.

    `left_over` says what each line of the sheet Not carried over is.
    """

    data: bytes
    lots: int
    tests: int
    room: tuple[int, int]
    extra_columns: list[str]
    kept_sheets: list[str]
    ignored: list[str]
    left_over: Sequence[str] = ()


def build(
    loaded: Loaded, annotations: Mapping[str, Annotations], later_answers: Sequence[Answer] = ()
) -> Upgraded:
    """`annotations` goes by a file's SHA-256. `later_answers` lie beside the new file."""
    _room(*_counts(loaded))
    draft = Draft(loaded, annotations, _settings(loaded.register.settings))
    draft.keep_the_rest()
    rows._tell_apart(draft.moved)
    draft.settle()
    is_ours = all(book.ours.format for book in draft.authorship.books.values())
    _waiting.carry_over(draft, draft.shown, list(loaded.origins), is_copied=is_ours)
    upgraded = _finished(draft)
    checking._check(loaded.register, upgraded.data, later_answers, not draft.made_plans)
    return upgraded


def _counts(loaded: Loaded) -> tuple[int, int]:
    parts = (part for listed in loaded.origins.values() for part in listed.parts)
    return len(loaded.register.lots), sum(len(part.rows) for part in parts)


def _finished(draft: Draft) -> Upgraded:
    moved = draft.moved
    counts = len(moved.lots.rows), len(moved.tests.rows)
    room = _room(max(counts[0], len(moved.plans.rows), len(moved.decisions.rows)), counts[1])
    data = draft.written(room)
    if counts[1] > lot_register.MOST_TESTS:
        gc.collect()  # the workbook's parts refer to each other, and the check needs the memory
    extra = dict.fromkeys(title for sheet in moved._sheets.values() for title in sheet.extra_titles)
    left_over = [str(line[2]) for line in draft.lists[LEFT_OVER.name] if line[2:]]
    names = [copy.name for copy in draft.kept]
    return Upgraded(data, *counts, room, list(extra), names, draft.ignored, left_over)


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
        "Company": settings.company or None,
        "Site": settings.site or None,
        "Certificate prefix": settings.certificate_prefix or None,
    }
