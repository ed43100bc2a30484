"""What is remembered from one edit to the next never changes what the register shows."""

import random
import sys

import pytest

from tests.register.test_live import SETTINGS, Seen, square
from xlrel import _remembering
from xlrel.cells.grids import Grid
from xlrel.formulas import register as formula
from xlrel.register import standing
from xlrel.register._release import reusing
from xlrel.register.reading import read_register
from xlrel.workbooks.register.example import EXAMPLE

_ODD = [None, "Fail", "Pass", 0, 1.0, True, 7, "7", "SN-1", "sn1", "cracked", "2020-01-01", "QA"]
_REMEMBERING = ("xlrel.register", "xlrel.cells._rules", "xlrel.cells.layout")


def forget():
    standing._last_judged.clear()
    reusing._last.clear()
    for name, module in list(sys.modules.items()):
        for found in vars(module).values() if name.startswith(_REMEMBERING) else ():
            if hasattr(found, "cache_clear"):
                found.cache_clear()


def edit(rows, draw):
    """Type, copy, insert, delete or sort, under the header."""
    one, other = (draw.randrange(1, len(rows)) for _ in range(2))
    column, kind = draw.randrange(len(rows[0])), draw.randrange(8)
    if kind < 2:
        rows[one][column] = draw.choice(_ODD)
    elif kind < 5:
        rows[one][column] = rows[other][column]
    elif kind == 5:
        rows.insert(one, list(rows[other]))
    elif kind == 6 and len(rows) > 2:
        del rows[one]
    else:
        rows[1:] = sorted(rows[1:], key=lambda row: str(row[column]))


@pytest.mark.parametrize("seed", range(4))
def test_after_any_edits_the_table_is_the_same_as_from_cold(seed, monkeypatch):
    draw = random.Random(seed)
    sheets = [square(EXAMPLE.entries[name]) for name in ("Lots", "Tests", "Plans", "Decisions")]

    def shown(batch=7):
        monkeypatch.setattr(_remembering, "_BATCH", batch)
        return Seen(*sheets, lot="IF-2611", detail="Each test").table

    tables = [shown()]
    for _ in range(15):
        edit(draw.choices(sheets, [2, 6, 2, 1])[0], draw)
        tables.append(shown())
        forget()
        assert shown(batch=10_000) == tables[-1]
        shown()
    assert len(set(map(str, tables))) > 3


_SHEETS = (
    [
        ["Lot", "Product", "Made", "Size", "Used", "Expires", "Regrouped into", "Seed", "Seen by"],
        ["A", "Valve", "2026-01-05", 500, 0, "2029-01-01"],
        ["B", "Valve", "2026-01-06", 400],
    ],
    [
        ["Lot", "Date", "Test", "Result", "Value", "Serial", "Void because"],
        *(["A", "2026-02-01", "Leak", "Pass", None, f"S{n}"] for n in range(6)),
        *(["A", "2026-02-02", "Burst", None, 700 + n * n, f"S{n}"] for n in range(6)),
    ],
    [
        ["Product", "Test", "Required", "Method", "Lower limit", "From"],
        ["Valve", "Leak", 0.6],
        ["Valve", "Burst", None, "Measured", 550],
    ],
    [["Date", "Lot", "Decision", "By"], ["2026-03-01", "A", "Release", "QA"]],
)


@pytest.mark.parametrize(
    "sheet, typed",
    [
        (0, ["a", "Seal", "2025-01-05", 300, 9, "2026-06-01", "B", "word", "QA"]),
        (1, ["B", "2026-04-01", "Burst", "Fail", 5, "S9", "Rig fault"]),
        (2, ["Seal", "Seep", 0.7, "Classical", 1, "2026-06-01"]),
        (3, ["2026-03-02", "B", "Hold", "QM"]),
    ],
)
def test_a_lot_is_built_anew_after_an_edit_in_any_column(sheet, typed):
    def built(sheets):
        grids = [Grid(name, square(rows)) for name, rows in zip("ABCD", sheets)]
        read = formula._sheets(*grids[:2], Grid("settings", SETTINGS), [1] * 3, *grids[2:])
        return read_register(read, tolerant=True)

    for column, cell in enumerate(typed):
        first, again = built(_SHEETS), built(_SHEETS)
        assert first.lots[0] is again.lots[0]
        edited = [square(rows) for rows in _SHEETS]
        edited[sheet][1][column] = cell
        warm = built(edited)
        forget()
        assert warm == built(edited) != first


def test_an_old_note_holds_a_lot_that_is_added_later():
    lots = [["Lot"], ["VL-9050"]]
    tests = [["Lot", "Tested", "Failures", "Note"], ["VL-9050", 30, 0, "Same tape as in 9051"]]
    assert Seen(lots, tests).column("release") == ["REVIEW"]
    seen = Seen([*lots, ["VL-9051"]], [*tests, ["VL-9051", 30, 0]])
    assert seen.column("release") == ["REVIEW", "REVIEW"]
