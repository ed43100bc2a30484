"""Results of one item a row, written as words, as yes and no, as 1 and 0, or as ticks."""

import re

from xlrel.cells import values, words
from xlrel.cells.layout.answers import FAIL, PASS
from xlrel.cells.layout.columns import (
    Column,
    as_count,
    as_flag,
    as_number,
    as_result,
    is_mark,
    is_nothing,
)
from xlrel.cells.layout.draft import Layout
from xlrel.cells.values import Cell

_LEGEND = re.compile(r"(\w+) ?(?:[=:]|\((?=\w+\))) ?(\w+)")
_SIGN = re.compile(r"(?<![^\s,;:(])([^\s,;:(=]{1,3}) ?= ?([^,;/=()]+?)(?=[,;/)]|\s+\S{1,3} ?=|$)")
_MINUS = "\u2212"
_CROSSES, _DASHES = ("x", "х"), ("-", "–", "—", _MINUS)
_ENDS = 10  # rows at each end of a sheet, where a key to its signs may stand


def worded_results(layout: Layout) -> dict[Column, list[Cell]]:
    columns = layout.meaning("Result") if "Result" in layout.wanted else []
    rest = [column for column in columns if not column.answered]
    chosen = [column for column in columns if column.answered]
    if rest:
        chosen.insert(0, max(rest, key=lambda c: (bool(c.filled), c.literal, -c.index)))
    return {column: _worded(layout, column) for column in chosen}


def flagged_results(
    layout: Layout, passed: list[Column], failures: list[Column], has_result: bool
) -> dict[Column, list[Cell]]:
    """Those of the Passed and Failures columns that tell of one item a row, as results."""
    if _is_ticked(passed, failures):
        ticks = list(map(_ticked, passed[0].cells, failures[0].cells))
        return {failures[0]: ticks, passed[0]: ticks}
    if passed and failures and passed[0].all(as_count) and failures[0].all(as_count):
        return {}  # together they give the number tested
    flags = [column for column in (*passed[:1], *failures) if _is_flag(layout, column)]
    if has_result and all(c in failures and c.mostly(as_count) for c in flags):
        return {}  # counts of failures, which must agree with each row's Result
    return {column: _flags(layout, column) for column in flags}


def _legend(column: Column) -> dict[bool, str]:
    """What yes and no stand for, from a header such as Result (1=pass)."""
    for left, right in _LEGEND.findall(column.title.text):
        for sign, word in ((left, right), (right, left)):
            flag, passed = as_flag(sign), as_result(word)
            if flag is not None and passed is not None:
                return {flag == passed: PASS, flag != passed: FAIL}
    return {}


def _key_to_signs(layout: Layout) -> dict[str, str]:
    """What a line above or below the table, such as "1 = pass, 0 = fail", says of both signs."""
    rows = (layout.grid.origin.source if layout.grid.origin else layout.grid).rows
    texts = (c for row in (*rows[:_ENDS], *rows[-_ENDS:]) for c in row if isinstance(c, str))
    pairs = {
        (sign.casefold(), PASS if passed else FAIL)
        for text in texts
        if "=" in text
        for sign, word in _SIGN.findall(text[:200])
        if (passed := as_result(word.strip(" ."))) is not None and as_result(sign) is None
    }
    is_whole = len(dict(pairs)) == len(pairs) and len({said for _, said in pairs}) == 2
    return dict(pairs) if is_whole else {}


def _initials(column: Column) -> dict[str, str]:
    """A and R under Accept / Reject, or under A/R."""
    halves = [half.strip().casefold() for half in column.title.text.split("/")]
    if halves == ["a", "r"] or (list(map(as_result, halves)) == [True, False] and halves[0]):
        signs = {halves[0][0]: PASS, halves[1][0]: FAIL}
        return signs if len(signs) == 2 else {}
    return {}


def _signs(column: Column) -> dict[str, str]:
    """Most items pass. So among ticks or rings a cross fails, and among pluses a dash does."""
    written = column.each(lambda cell: str(cell).strip().casefold())
    for sign, others in (("+", _DASHES), ("o", _CROSSES), ("○", _CROSSES)):
        if 2 * written.count(sign) > len(written):
            return {sign: PASS} | dict.fromkeys(others, FAIL)
    if "+" in column.distinct:
        return dict.fromkeys(_DASHES, f"{_MINUS} beside +")  # never taken for an untested row
    has_ticks = any(is_mark(cell) and as_result(cell) for cell in column.filled)
    return dict.fromkeys(_CROSSES, FAIL) if has_ticks else {}


def _worded(layout: Layout, column: Column) -> list[Cell]:
    legend = _legend(column)
    is_clear = legend or layout.own or column.all(as_result)
    signs = {} if is_clear else _key_to_signs(layout) or _initials(column) or _signs(column)
    if not legend and not signs and not layout.answers:
        return column.cells

    def read(cell: Cell) -> Cell:
        flag, text = as_flag(cell), cell if isinstance(cell, str) else values.show(cell)
        said = layout.answers.meaning(cell, (PASS, FAIL)) or signs.get(text.strip().casefold())
        return said or (cell if flag is None else legend.get(flag, cell))

    return column.each(read)


def worst(cells: tuple[Cell, ...]) -> Cell:
    """One result from several for the same item: a word that is not known, else any failure."""
    filled = [cell for cell in cells if not values.is_blank(cell)]
    return min(filled, key=lambda c: {None: 0, False: 1, True: 2}[as_result(c)], default=None)


def _is_tick(cell: Cell) -> bool | None:
    return is_mark(cell) or as_flag(cell) or None


def _is_ticked(passed: list[Column], failures: list[Column]) -> bool:
    """A Pass column and a Fail column, with a tick in one of the two."""
    if len(passed) != 1 or len(failures) != 1:
        return False
    pair = (passed[0], failures[0])
    return (
        any(c.filled for c in pair)
        and all(not column.filled or column.all(_is_tick) for column in pair)
        and any(map(is_nothing, pair[0].distinct + pair[1].distinct))
    )


def _ticked(good: Cell, bad: Cell) -> Cell:
    return FAIL if not is_nothing(bad) else None if is_nothing(good) else PASS


def _is_flag(layout: Layout, column: Column) -> bool:
    """Whether the column says yes or no of one item a row, and is not a count."""
    if not column.filled:
        return False
    if not column.mostly(as_count) or _in_words(column):
        return not column.mostly(_is_figure)
    if not column.all(as_flag) or any(c.filled for c in layout.meaning("Hours")):
        return False
    if layout.meaning("Serial", "Value"):
        return True
    repeats = layout.key is not None and len(layout.key.distinct) < len(layout.lines)
    says_so = "?" in column.title.text or bool(_legend(column))
    is_singular = column.title.meaning in ("Failed", "Passed") and not column.title.counted
    return says_so or (repeats and (is_singular or column.answered))


def _in_words(column: Column) -> bool:
    """Some words for no also mean none, so a column of them could pass for counts."""
    return column.none(as_number) and column.all(as_flag)


def _is_figure(cell: Cell) -> bool | None:
    return (as_flag(cell) is None and any(map(str.isdigit, str(cell)))) or None


def _flags(layout: Layout, column: Column) -> list[Cell]:
    yes_passes = column.meaning == "Passed"
    legend = _legend(column) or {yes_passes: PASS, not yes_passes: FAIL}
    negated = words.tokens(column.title.text)[:1] == ["no"] and "." not in column.title.text

    def read(cell: Cell) -> Cell:
        if said := layout.answers.meaning(cell, (PASS, FAIL)):
            return said
        flag = as_flag(cell)
        if flag is not None and not negated:
            return legend[flag]
        if not yes_passes and as_count(cell) == 0 and not negated:
            return PASS
        # A tick under Failed is no pass, and under Passed a cross could be either.
        unclear = is_mark(cell) and not (yes_passes and as_result(cell) is not None)
        return f"{values.tidy(cell)} under {column.name}" if unclear else cell

    return [layout.answers.meaning(cell, (PASS, FAIL)) or cell for cell in column.each(read)]
