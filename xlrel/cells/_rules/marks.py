"""Rows that are struck through or marked as void. They count, or not, only on the user's word."""

from collections.abc import Iterator, Sequence

from xlrel._remembering import in_batches
from xlrel.cells import values, words
from xlrel.cells._rules import outcomes
from xlrel.cells._rules.counted import Counted
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import FAIL, IGNORE, PASS, SKIP_ROW, STRUCK_ROWS, Answer
from xlrel.cells.layout.columns import Column, as_result
from xlrel.cells.layout.draft import CALCULATED, IGNORED, RESULTS
from xlrel.cells.layout.faults import Fault
from xlrel.cells.layout.titles import COUNTS
from xlrel.cells.layout.withdrawn import _struck, is_void_mark

_NAMES = {"Lot", "Product", "Item", "Supplier", "Description", "Check", "Test", "Serial"}
_MAY_NOT_COUNT = "so this row may not be meant to count. If it should, clear that mark."


def struck_rows(counted: Counted) -> Iterator[Fault]:
    text = "this row is struck through. If it should count, clear the line."
    for line, column in _struck(counted.layout).items():
        yield counted.layout._doubt("struck", line, column, text, Answer(STRUCK_ROWS, IGNORE))


def _says_untested(text: str) -> bool:
    return words.meanings("shapes").get(words.key(text)) == "untested"


def _worded(cells: Sequence[values.Cell]) -> list[str]:
    return [c for c in cells if isinstance(c, str) and (" " in c or not c[-1:].isdigit())]


@in_batches
def _void_marks(cells: Sequence[values.Cell]) -> list[str]:
    return list(free_text._sifted(_worded(cells), None, is_void_mark))


@in_batches
def _withdrawing(cells: Sequence[values.Cell]) -> list[str]:
    return list(free_text.withdrawing(_worded(cells)))


def void_words(counted: Counted) -> Iterator[Fault]:
    """A cell such as VOID, or "entered twice", in any column of a log."""
    layout = counted.layout
    meanings = {m for column in layout.columns for m in (column.meaning, column.title.meaning)}
    if "Lot" not in layout.wanted or meanings.isdisjoint(RESULTS):
        return
    examples = {
        fault.line for fault in (*layout.faults, *layout.warnings) if fault.code == "example"
    }
    for column in layout.columns:
        if column.why in (IGNORED, CALCULATED) or column.use == "Void because":
            continue
        cells = column.filled if column.meaning in COUNTS else column.distinct  # n/a is no count
        void = set(_void_marks(cells))
        if column.use == "Result" and not layout.meaning("Tested"):  # such a row is just untested
            void = {text for text in void if not _says_untested(text)}
        if _NAMES.isdisjoint((column.meaning, column.title.meaning)):
            void.update(_withdrawing(cells))
        for row, cell in enumerate(column.cells if void else ()):
            if cell in void and layout.lines[row] not in examples:
                skip = Answer(values.tidy(cell), SKIP_ROW)
                yield counted.doubt("void", row, column, _MAY_NOT_COUNT, skip)


def void_column(counted: Counted, column: Column) -> Iterator[Fault]:
    for row in outcomes.marked_rows(column) or ():
        yield counted.doubt("void", row, column, _MAY_NOT_COUNT, Answer(column.name, IGNORE))


def void_columns(counted: Counted) -> Iterator[Fault]:
    """A yes under a header such as Void or Retest, or a no under Valid."""
    for column in counted.layout.columns:
        if column.why == outcomes.MARKS:
            yield from void_column(counted, column)


def doubtful_pass(counted: Counted, column: Column) -> Iterator[Fault]:
    layout = counted.layout
    marked = (cell for cell in column.filled if isinstance(cell, str) and {*cell} & {"?", "*"})
    passes = {c for c in marked if as_result(c) and not layout.answers.meaning(c, (PASS, FAIL))}
    for row, cell in enumerate(column.cells) if passes and "Lot" in layout.wanted else ():
        if cell in passes and counted.tested[row] == 1:
            offers = (Answer(values.tidy(cell), result) for result in (FAIL, PASS))
            what = "a pass with a doubt. Type Pass or Fail."
            yield counted.doubt("doubtful-pass", row, column, what, *offers)


def doubtful_passes(counted: Counted) -> Iterator[Fault]:
    """A pass with a question mark, or with the star of a footnote, may not be a plain pass."""
    for column in counted.layout.columns:
        if column.use == "Result":
            yield from doubtful_pass(counted, column)
