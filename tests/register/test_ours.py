"""Our own sheets are known by what we wrote on them, whatever they are called."""

from dataclasses import replace

import pytest

from tests.support.registers import DATA
from xlrel.cells import files
from xlrel.cells.grids import Grid
from xlrel.register._ours import Ours, marks


def sheet(name, *rows):
    return Grid.of_sheet("book.xlsx", name, [list(row) for row in rows], ())


@pytest.mark.parametrize("number", [1, 2])
def test_released_pages_are_known_under_any_name(number):
    read = files.read(DATA / f"register-format-{number}.xlsx").grids
    grids = [replace(g, sheet="Hilfe") if g.sheet == "Help" else g for g in read]
    theirs = [sheet("Help", ["Help"], ["Ask QA"]), sheet("Calculator", ["Lot", "Verdict"])]
    copy = replace(next(g for g in read if g.sheet == "Tests"), sheet="Tests 2025")
    ours = Ours([copy, *theirs, *grids])
    assert ours.format == number
    assert [ours.page(grid) for grid in grids] == [grid.sheet for grid in read]
    assert not any(map(ours.page, [copy, *theirs]))
    assert ours.wrote(grids[0], "What to do") and not ours.wrote(grids[0], "Ask QA")


def test_a_workbook_with_our_names_alone_is_not_ours():
    names = ("Start here", "Lots", "Tests", "Working")
    grids = [*(sheet(name, [name]) for name in names), sheet("Settings", ["Format version", 2])]
    ours = Ours(grids)
    assert ours.format == 0 and not any(map(ours.page, grids))


def test_a_later_register_carries_its_own_marks():
    pages = {"Settings": ["Settings", "Format version"], "To do": ["To do", "Lot", "What"]}
    grids = [
        sheet("Settings", ["Settings"], ["Format version", 3]),
        sheet("Jobs", ["To do", ""], ["Lot", "What"], ["mine", ""]),
        sheet("Working", marks(pages)),
    ]
    ours = Ours(grids)
    assert [ours.page(grid) for grid in grids] == ["Settings", "To do", "Working"]
    assert [ours.wrote(grids[1], text) for text in ("What", "mine")] == [True, False]
