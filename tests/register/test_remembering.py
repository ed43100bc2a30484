"""What is remembered from one edit to the next never changes what the register shows."""

import random
import sys

import pytest

from tests.register.test_live import Seen, square
from xlrel import _remembering
from xlrel.register import standing
from xlrel.workbooks.register.example import EXAMPLE

_ODD = [None, "Fail", "Pass", 0, 1.0, True, 7, "7", "SN-1", "sn1", "cracked", "2020-01-01", "QA"]
_REMEMBERING = ("xlrel.register", "xlrel.cells._rules", "xlrel.cells.layout")


def forget():
    standing._last_judged.clear()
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


def test_an_old_note_holds_a_lot_that_is_added_later():
    lots = [["Lot"], ["VL-9050"]]
    tests = [["Lot", "Tested", "Failures", "Note"], ["VL-9050", 30, 0, "Same tape as in 9051"]]
    assert Seen(lots, tests).column("release") == ["REVIEW"]
    seen = Seen([*lots, ["VL-9051"]], [*tests, ["VL-9051", 30, 0]])
    assert seen.column("release") == ["REVIEW", "REVIEW"]
