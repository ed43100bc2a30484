"""The column that names the rows, and the cells that hold for several rows."""

from itertools import pairwise

from xlrel.cells import values, words
from xlrel.cells.layout.columns import (
    Column,
    as_number,
    best,
    is_nothing,
)
from xlrel.cells.layout.draft import IN_QUESTION, Layout

_KEYS = ("Lot", "Block", "Function")
_NAMES = ("Lot", "Product", "Item", "Serial", "Piece")
# A cell merged down over several rows holds for each of them, unless it counts something.
_SHARED = (
    *_NAMES,
    "Supplier",
    "Made",
    "Date",
    "Required",
    "Confidence",
    "Method",
    "Prior",
    "Group",
    "Check",
    "Test",
    "Expires",
    "Regrouped into",
    "Target",
    "Tolerance",
    "Lower limit",
    "Upper limit",
    "Min",
    "Max",
)


def find_names(layout: Layout) -> None:
    """Find the column that names the rows, and fill in what merged cells and dittos stand for."""
    for meaning in (name for name in _KEYS if name in layout.wanted):
        if candidates := layout.meaning(meaning):
            plain = [c for c in candidates if c.answered or (c.filled and not _names_a_check(c))]
            layout.key = best(plain or candidates)
            break
    for column in layout.meaning(*_NAMES) if layout.grid.shown else ():
        _as_shown(layout, column)
    for column in layout.meaning(*_SHARED):
        _inherit(layout, column)
    if layout.key and not layout.own and len(layout.key.filled) < len(layout.key.distinct):
        layout.key.replace(layout.key.each(lambda name: None if is_nothing(name) else name))
    if layout.key and layout.answers:
        layout.key.replace(layout.key.each(lambda name: layout.answers.lot(name) or name))


def _names_a_check(column: Column) -> bool:
    """Beside Batch, an Inspection lot is one inspection of that batch."""
    return words.hints_at(column.title.text, "result")


def _as_shown(layout: Layout, column: Column) -> None:
    """A name is what the sheet shows, such as 007, and not the number behind it."""
    if any(isinstance(cell, (int, float)) for cell in column.distinct):
        shown, at = layout.grid.shown, column.index
        column.replace(
            [
                shown.get((line, at), cell) if isinstance(cell, (int, float)) else cell
                for line, cell in zip(layout.lines, column.cells)
            ]
        )


def _inherit(layout: Layout, column: Column) -> None:
    spans = [(top, bottom) for top, bottom, at in layout.grid.merged if at == column.index]
    dittos = {c for c in column.distinct if words.is_word(c, "ditto")} if not layout.own else ()
    if not spans and not dittos:
        return
    end = len(layout.grid.rows)
    tops = {line: top for top, bottom in spans for line in range(top + 1, min(bottom + 1, end))}
    cells = list(column.cells)
    for row, (above, line) in enumerate(pairwise(layout.lines), 1):
        is_merged = above >= tops.get(line, end) and values.is_blank(cells[row])
        if is_merged or cells[row] in dittos:
            cells[row] = cells[row - 1]
            if column is layout.key:
                layout.inherited.add(line)
    column.replace(cells)


def check_other_names(layout: Layout) -> None:
    """A second column of lots starts another table, or tells more about the first one's lots."""
    key = layout.key
    for column in layout.meaning(key.meaning) if key and key.meaning else ():
        if key is None or column is key:
            continue
        left, right = sorted((key.index, column.index))
        gap = any(not title.text for title in layout.header.titles[left:right])
        same = column.title.text == key.title.text
        crossed = column.cells != key.cells and not set(key.filled).isdisjoint(column.filled)
        if _names_a_check(column) and not (gap or same or crossed):
            column.leave_out("a label")
        elif column.filled and (gap or same or (crossed and not column.all(as_number))):
            text = (
                f"{column.shown} seems to start a second table beside the first. Move its rows "
                "under the first table, or to a sheet of their own."
            )
            layout.ask(column, text, code="second-table")
            for other in layout.columns if gap or same else ():
                if other.index > right and not other.answered:
                    other.leave_out(IN_QUESTION)
            return
        else:
            column.meaning = None if column.title.unit else "Supplier"
