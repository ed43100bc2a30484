"""Rows that are struck through or marked void. They count, or not, only on the user's word."""

import re

from xlrel.cells import values, words
from xlrel.cells.layout import free_text, placeholders
from xlrel.cells.layout.answers import IGNORE, SKIP_ROW, STRUCK_ROWS, Answer
from xlrel.cells.layout.columns import Column
from xlrel.cells.layout.draft import RESULTS, Layout
from xlrel.cells.layout.titles import COUNTS

_CLAUSE = re.compile(r"[:,;(]| [-–] ")
_NAMES = ("Lot", "Product", "Item", "Supplier", "Description", "Check", "Test")


def drop(layout: Layout) -> None:
    columns = [column for column in layout.columns if not column.why]
    dropped = _skipped(layout, columns) if layout.answers else {}
    if layout.grid.struck:
        _check_struck(layout, columns, dropped)
    settled = placeholders.check(layout, dropped) | dropped.keys()
    if "Lot" in layout.wanted and layout.meaning(*RESULTS):
        for column in (column for column in columns if column.meaning != "Void because"):
            _check_void(layout, column, settled)
    if dropped:
        layout.left_out += [(layout.lines[row], why) for row, why in dropped.items()]
        layout.keep([row not in dropped for row in range(len(layout.lines))])


def _skipped(layout: Layout, columns: list[Column]) -> dict[int, str]:
    dropped = {}
    for column in columns:
        marks = {cell for cell in column.distinct if layout.answers.meaning(cell, [SKIP_ROW])}
        for row, cell in enumerate(column.cells if marks else ()):
            if cell in marks:
                dropped[row] = f"marked {values.show(cell)}, and skipped as you answered"
    return dropped


def _check_struck(layout: Layout, columns: list[Column], dropped: dict[int, str]) -> None:
    used = {column.index: column for column in columns if column.meaning not in (None, "Note")}
    struck = {line: used[at] for line, at in sorted(layout.grid.struck, reverse=True) if at in used}
    for row, line in enumerate(layout.lines):
        if line in struck and layout.answers.meaning(STRUCK_ROWS, [IGNORE]):
            dropped[row] = "struck through, and ignored as you answered"
        elif line in struck and row not in dropped:
            text = "this row is struck through. If it should count, clear the line."
            layout.doubt(line, struck[line], text, "struck", Answer(STRUCK_ROWS, IGNORE))


def is_void_mark(text: str) -> bool:
    """A mark such as Void or "VOID wrong rig", but not a "void in the weld"."""
    clause = _CLAUSE.split(text, maxsplit=1)[0]
    return (len(clause) < 20 and words.is_word(clause, "void", "unreal")) or "VOID" in text.split()


def _check_void(layout: Layout, column: Column, settled: set[int]) -> None:
    cells = column.filled if column.meaning in COUNTS else column.distinct  # n/a is no count
    texts = [c for c in cells if isinstance(c, str) and (" " in c or not c[-1:].isdigit())]
    void = set(filter(is_void_mark, texts))
    if column.meaning not in _NAMES:
        void |= free_text.withdrawing(texts)
    for row, cell in enumerate(column.cells if void else ()):
        if cell in void and row not in settled:
            text = (
                f"{column.name} is {values.show(cell)}, so this row may not be meant to count. "
                "If it should, clear that mark."
            )
            skip = Answer(values.tidy(cell), SKIP_ROW)
            layout.doubt(layout.lines[row], column, text, "void", skip)
