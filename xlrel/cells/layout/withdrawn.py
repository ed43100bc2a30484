"""Rows that are left out on the user's word, and the marks that make it worth asking."""

import re

from xlrel.cells import values, words
from xlrel.cells.layout import placeholders
from xlrel.cells.layout.answers import IGNORE, SKIP_ROW, STRUCK_ROWS
from xlrel.cells.layout.columns import Column
from xlrel.cells.layout.draft import Layout

_CLAUSE = re.compile(r"[:,;(]| [-–] ")


def drop(layout: Layout) -> None:
    dropped = _skipped(layout) if layout.answers else {}
    if (struck := _struck(layout)) and layout.answers.meaning(STRUCK_ROWS, [IGNORE]):
        rows = (row for row, line in enumerate(layout.lines) if line in struck)
        dropped |= dict.fromkeys(rows, "struck through, and ignored as you answered")
    placeholders.check(layout, dropped)
    if dropped:
        layout.left_out += [(layout.lines[row], why) for row, why in dropped.items()]
        layout.keep([row not in dropped for row in range(len(layout.lines))])


def _skipped(layout: Layout) -> dict[int, str]:
    dropped = {}
    for column in (column for column in layout.columns if not column.why):
        marks = {cell for cell in column.distinct if layout.answers.meaning(cell, [SKIP_ROW])}
        for row, cell in enumerate(column.cells if marks else ()):
            if cell in marks:
                dropped[row] = f"marked {values.show(cell)}, and skipped as you answered"
    return dropped


def _struck(layout: Layout) -> dict[int, Column]:
    """The lines of data in which a cell that matters is struck through, with the first such."""
    used = {c.index: c for c in layout.columns if c.meaning not in (None, "Note")}
    lines = set(layout.lines) if layout.grid.struck else ()
    cells = sorted(layout.grid.struck, reverse=True)
    return {line: used[at] for line, at in cells if at in used and line in lines}


def is_void_mark(text: str) -> bool:
    """A mark such as Void or "VOID wrong rig", but not a "void in the weld"."""
    clause = _CLAUSE.split(text, maxsplit=1)[0]
    return (len(clause) < 20 and words.is_word(clause, "void", "unreal")) or "VOID" in text.split()
