"""Which test each row of a log belongs to, and which rows are voided."""

import re
from itertools import compress

from xlrel.cells import values, words
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import COUNT, IGNORE
from xlrel.cells.layout.columns import Column, as_flag, as_result, is_date, is_mark, is_nothing
from xlrel.cells.layout.draft import CALCULATED, Layout
from xlrel.cells.values import Cell

_NUMBERED = re.compile(r"(.*?)[ #.]*(?:\bno\.? ?|(?<=\w)-)?(\d{1,12})(?:st|nd|rd|th)?")
_MANY = 50  # so many names that differ only in their number are no kinds of test


def find_voided(layout: Layout) -> None:
    """A dash or a No is no reason to void a row."""

    def reason(cell: Cell) -> Cell:
        is_dash = is_nothing(cell) and len(words.key(str(cell))) < 3
        is_no = as_flag(cell) is False or words.is_word(cell, "zero")
        return None if cell is None or is_dash or is_no else cell

    for column in layout.meaning("Void because") if "Void because" in layout.wanted else ():
        column.replace(column.each(reason))
        layout.voided.update(compress(layout.lines, column.cells))


def voided_rows(layout: Layout) -> list[int]:
    voided = layout.voided
    return [row for row, line in enumerate(layout.lines) if line in voided] if voided else []


def _key(cell: Cell) -> str:
    if is_nothing(cell) or values.is_broken(cell):
        return ""
    return values.label(cell).casefold()


def keys(layout: Layout) -> list[str]:
    """Each row's test, without its letter case. It is "" where the row names none."""
    cells = layout.cells.get("Test") or [None] * len(layout.lines)
    return list(map({cell: _key(cell) for cell in set(cells)}.__getitem__, cells))


def _candidates(layout: Layout) -> list[Column]:
    """The columns that are headed like a Test and have no other use, the likeliest first."""
    columns = [
        column
        for column in layout.columns
        if column.title.meaning in ("Check", "Setting") and column.meaning in ("Check", None)
        if column.why != CALCULATED and not layout.answers.meaning(column.name, [COUNT, IGNORE])
        if not layout.answers.column(column.address)
    ]
    columns.sort(key=lambda column: not column.literal)
    return columns if "Test" in layout.wanted else []


def settle(layout: Layout) -> None:
    """Kinds of test keep a lot's rows apart. The numbers of runs, and conditions, do not."""
    origin = layout.grid.origin
    for column in () if layout.meaning("Test") else _candidates(layout):
        is_made = origin is not None and origin.cell(layout.header.line, column.index) is None
        if is_made and column.literal:
            column.meaning = "Test"
            return
        is_ours = layout.own and column.literal
        names_kinds = is_ours or any(map(_is_kind, column.filled[:200]))
        if (
            names_kinds
            and not _numbers_runs(column)
            and (is_ours or not column.mostly(_is_outcome))
        ):
            column.meaning = "Test"
            return


def use_planned(layout: Layout, planned: set[str]) -> None:
    """Read as Test a column that holds the name of a planned test."""
    for column in _candidates(layout):
        if "Test" not in layout.cells and not planned.isdisjoint(map(_key, column.filled)):
            column.meaning = column.use = "Test"
            column.why = ""
            for found in (layout.faults, layout.warnings):
                found[:] = [f for f in found if f.column != column.index or f.code == "void"]
            layout.cells["Test"], layout.sources["Test"] = column.cells, column.index


def _is_outcome(cell: Cell) -> bool | None:
    return as_result(cell) is not None or as_flag(cell) is not None or is_mark(cell) or None


def _is_general(word: str) -> bool:
    """A word such as Test, Sample or Run, which fits any kind of test."""
    return words.header_meaning(word) in ("Check", "Sample", "Piece") or word in ("run", "round")


def _is_kind(cell: Cell) -> bool:
    """Not so Final inspection, Cold or -40 °C, which name only an occasion or a condition."""
    if not isinstance(cell, str) or is_date(cell) or values.is_broken(cell):
        return False
    rest = words.spaced(cell)
    for phrase in words.phrases("remarks")["stage"] if free_text.says(cell, "stage") else ():
        rest = re.sub(
            rf"{re.escape(phrase.rstrip())}\w*" if phrase[-1] != " " else phrase, " ", rest
        )
    has_figure = any(map(str.isdigit, cell))
    return any(
        not (_is_general(word) or words.is_word(word, "retest"))
        and not (has_figure and words.is_word(f"°{word}", "unit"))
        for word in rest.split()
        if word.isalpha()
    )


def _numbers_runs(column: Column) -> bool:
    """As Test 1 and Test 2 do, or Drop 1 and Drop 2, but not IP54 and IP67."""
    found = [_NUMBERED.fullmatch(_key(cell)) for cell in column.filled[:200]]
    stems = {match[1] if match else _key(cell) for match, cell in zip(found, column.filled)}
    numbers = {int(match[2]) for match in found if match}
    if not numbers:
        return False
    if all(_is_general(word) for stem in stems for word in words.tokens(stem) if word.isalpha()):
        return True
    is_unbroken = len(numbers) > 2 and max(numbers) - min(numbers) < 2 * len(numbers)
    from_one = len(column.filled) > 1 and max(numbers) <= len(column.filled)
    return len(stems) == 1 and (from_one or is_unbroken or len(numbers) > _MANY)
