"""Sheets of other shapes, turned into the standard table. Nothing later knows of shapes.

First the tables of a sheet are found, with their lots: under a Lot header (`tables`), at the head
of columns (`lots_across`), or in a label, a title or the tab's name (`forms`). Then each further
shape changes a table that it is sure of, asks where it is in doubt, and leaves the rest alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlrel.cells._shapes import (
    characteristics,
    forms,
    judging,
    lots_across,
    named_once,
    parts,
    plans,
    ratios,
    samples_across,
    tables,
    tests_across,
)
from xlrel.cells._shapes.draft import Draft, header_of, joined
from xlrel.cells._shapes.sheet import Sheet
from xlrel.cells.grids import Grid
from xlrel.cells.layout.answers import Answers
from xlrel.cells.layout.faults import WHOLE_SHEET, Fault
from xlrel.cells.layout.header import is_own

_GLANCE = 1000  # rows that show a table to be standard, so that a long one costs no more


@dataclass
class Shaped:
    """`grids` stand for those that were given, one for one. The rest is by a grid's name."""

    grids: list[Grid] = field(default_factory=list)
    shapes: dict[str, list[str]] = field(default_factory=dict)
    measures: dict[str, plans.Measures] = field(default_factory=dict)
    questions: list[tuple[Grid, Fault]] = field(default_factory=list)


def standardise(grids: Sequence[Grid], wanted: Sequence[bool], answers: Answers) -> Shaped:
    """The sheets of one file. One that is standard, or not `wanted`, stays as it is."""
    read: parts.Read = [
        _read(g, answers) if w else (Sheet(g, answers), []) for g, w in zip(grids, wanted)
    ]
    read = parts.without_doubtful_tabs(read)
    parts.check_sheets(read)
    shaped = Shaped()
    for sheet, drafts in read:
        grid = sheet.grid
        if drafts:
            whole = joined(drafts)
            grid = sheet.reshaped([(header_of(s), s.head, s.cells, s.spots) for s in whole.strips])
            shaped.shapes[grid.name] = whole.shapes
            shaped.measures[grid.name] = {k: v for d in drafts for k, v in d.measures.items()}
            parts.check_left_out(whole, grid.origin.outside if grid.origin else ())
        shaped.grids.append(grid)
        shaped.questions += [
            (grid if question.line == WHOLE_SHEET else sheet.grid, question)
            for question in sheet.questions
        ]
    return shaped


def _read(grid: Grid, answers: Answers) -> tuple[Sheet, list[Draft]]:
    """A sheet with no drafts stays as it is, although there may be questions about it."""
    sheet = Sheet(grid, answers)
    if len(grid.rows) > _GLANCE:
        start, drafts = _read(replace(grid, rows=grid.rows[:_GLANCE]), answers)
        if not drafts and not start.questions:
            return sheet, []
    if header := tables.first_header(sheet):
        is_ours = is_own(cell for cell in grid.rows[header[0]] if isinstance(cell, str))
        return sheet, [] if is_ours else _reshaped(tables.drafts(sheet, *header))
    if len(forms.side_by_side(sheet)) == 1 and (drafts := lots_across.drafts(sheet)):
        return sheet, _reshaped(drafts)
    sheet = Sheet(grid, answers)
    drafts = _reshaped(forms.drafts(sheet))
    return sheet if drafts else Sheet(grid, answers), drafts


def _reshaped(drafts: list[Draft]) -> list[Draft]:
    """Nothing, if none of them has a shape."""
    drafts = [draft for draft in drafts if draft.meaning("Lot") and len(draft)]
    for draft in drafts:
        tables.unfold(draft)
        named_once.reshape(draft)
        ratios.reshape(draft)
        if not samples_across.reshape(draft):
            characteristics.reshape(draft)
            if not tests_across.reshape(draft):
                judging.reshape(draft)
    if not any(draft.shapes for draft in drafts):
        return []
    parts.check_blocks(drafts)
    return drafts
