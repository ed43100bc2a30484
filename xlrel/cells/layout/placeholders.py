"""Rows that name no real lot: a form's example, and tests whose lot was not known."""

from collections.abc import Iterable
from functools import cache

from xlrel.cells import values, words
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import SKIP_ROW, Answer
from xlrel.cells.layout.columns import Column, has_digit, is_nothing
from xlrel.cells.layout.draft import RESULTS, Layout
from xlrel.cells.values import Cell

_TOP = 3  # rows under the header, where a form has its examples
_EXAMPLE = "may be only an example. If it should count, clear that mark."
_UNKNOWN = "could belong to any lot. Type its lot."


@cache
def _openings() -> tuple[str, ...]:
    return tuple(words.fold(word) for word, kind in words.listed("remarks") if kind == "example")


def _examples(cells: Iterable[Cell]) -> set[Cell]:
    """Those such as "e.g. LOT-001" and "LOT-001 (example)"."""
    return {
        cell
        for cell in cells
        if isinstance(cell, str)
        if _opens_so(cell) or (cell.endswith(")") and _opens_so(cell[:-1].rpartition("(")[2]))
    }


def _opens_so(text: str) -> bool:
    opening = f"{words.fold(text).lstrip('([ ')} "
    return opening.startswith(_openings()) and opening.split()[1:2] != ["of"]


def check(layout: Layout, dropped: dict[int, str]) -> set[int]:
    """Leave out an example lot at the top, and ask about the like. Gives the rows asked about."""
    key = layout.key
    if key is None or key.meaning != "Lot":
        return set()
    examples = _examples(key.distinct)
    rows = [row for row, name in enumerate(key.cells) if name in examples] if examples else []
    is_top = rows == [*range(len(rows))] and len(rows) <= min(_TOP, len(key.cells) - 1)
    if is_top and not layout.own:
        dropped |= dict.fromkeys(rows, "an example")
    doubts = dict.fromkeys(rows, (key, _EXAMPLE))
    for column in layout.columns if layout.meaning(*RESULTS) else ():
        top = [] if column.why else column.cells[:_TOP]
        for row in (row for row, cell in enumerate(top) if _examples([cell])):
            is_prose = column.meaning == "Note" and len(str(top[row]).split()) > 3
            if not (is_prose and row and row - 1 not in doubts):  # prose, under a real row
                doubts.setdefault(row, (column, _EXAMPLE))
    doubts |= dict.fromkeys(_of_unknown_lots(layout, key), (key, _UNKNOWN))
    for row, (column, what) in doubts.items():
        if row not in dropped:
            cell = column.cells[row]
            text = f"{column.name} is {values.show(cell)}, so this row {what}"
            skip = Answer(values.tidy(cell), SKIP_ROW)
            if what == _EXAMPLE:
                layout.doubt(layout.lines[row], column, text, "example", skip)
            else:
                layout.doubt(layout.lines[row], column, text, "no-lot", Answer(skip.name, ""), skip)
    return set(doubts)


def _names_no_lot(name: str) -> bool:
    return words.is_word(name, "unknown") or (
        not has_digit(name) and free_text.says(name, "unknown")
    )


def _of_unknown_lots(layout: Layout, key: Column) -> list[int]:
    """The rows that have results beside a name such as TBC."""
    wordy = (name for name in key.distinct if isinstance(name, str) and not name[-1:].isdigit())
    unknown = set(filter(_names_no_lot, wordy))
    results = layout.meaning(*RESULTS)
    return [
        row
        for row, name in enumerate(key.cells if unknown else ())
        if name in unknown and not all(is_nothing(column.cells[row]) for column in results)
    ]
