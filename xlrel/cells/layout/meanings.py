"""What each column is. A header's meaning stands only if the values under it agree."""

import difflib
import re
from collections.abc import Callable
from itertools import pairwise

from xlrel.cells import values, words
from xlrel.cells.layout import requirements, tolerances
from xlrel.cells.layout.columns import (
    Column,
    as_count,
    as_flag,
    as_number,
    as_result,
    has_digit,
    is_date,
    is_mark,
    is_nothing,
)
from xlrel.cells.layout.draft import RESULTS, Layout
from xlrel.cells.layout.header import USUALLY
from xlrel.cells.values import Cell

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
    "Target",
    "Tolerance",
    "Lower limit",
    "Upper limit",
    "Min",
    "Max",
)
_NOT_THAT = "its values are not what the header suggests"


def find_names(layout: Layout) -> None:
    """Find the column that names the rows, and fill in what merged cells and dittos stand for."""
    for meaning in (name for name in _KEYS if name in layout.wanted):
        if candidates := layout.meaning(meaning):
            layout.key = _best(candidates)
            break
    for column in layout.meaning(*_NAMES) if layout.grid.shown else ():
        _as_shown(layout, column)
    for column in layout.meaning(*_SHARED):
        _inherit(layout, column)
    if layout.key and not layout.own and len(layout.key.filled) < len(layout.key.distinct):
        layout.key.replace(layout.key.each(lambda name: None if is_nothing(name) else name))
    if layout.key and layout.answers:
        layout.key.replace(layout.key.each(lambda name: layout.answers.lot(name) or name))


def _best(columns: list[Column]) -> Column:
    return max(
        columns,
        key=lambda c: (c.answered, bool(c.filled), c.literal, not c.title.qualifier, -c.index),
    )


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


def decide(layout: Layout) -> None:
    _check_other_names(layout)
    is_log = any(column.filled for column in layout.meaning(*RESULTS))
    for column in layout.columns:
        if column.meaning and not column.firm and column is not layout.key:
            _confirm(layout, column, is_log)
    if layout.takes_counts:
        _settle_plan_numbers(layout)
        _settle_dispositions(layout)
        for column in layout.meaning("Sample"):
            _settle_sample(layout, column)
        for column in layout.meaning("Piece", "Item"):
            _settle_item(layout, column)
    if "Result" in layout.wanted:
        _settle_result(layout)
    for column in layout.meaning("Quantity"):
        _settle_quantity(layout, column)
    tolerances.settle(layout)
    requirements.settle(layout)
    for column in layout.columns:
        if column.meaning in ("Sample", "Failed") and not layout.takes_counts and not column.firm:
            column.meaning = USUALLY[column.meaning]
    _assign(layout)


def _check_other_names(layout: Layout) -> None:
    """A second column of lots starts another table, or tells more about the first one's lots."""
    key = layout.key
    for column in layout.meaning(key.meaning) if key and key.meaning else ():
        if key is None or column is key:
            continue
        left, right = sorted((key.index, column.index))
        gap = any(not title.text for title in layout.header.titles[left:right])
        same = column.title.text == key.title.text
        crossed = column.cells != key.cells and not set(key.filled).isdisjoint(column.filled)
        if column.filled and (gap or same or (crossed and not column.all(as_number))):
            text = (
                f"{column.shown} seems to start a second table beside the first. Move its rows "
                "under the first table, or to a sheet of their own."
            )
            layout.ask(column, text)
        else:
            column.meaning = None if column.title.unit else "Supplier"


def _is_like_method(cell: Cell) -> bool | None:
    known = words.meanings("methods")
    return bool(difflib.get_close_matches(words.key(str(cell))[:40], known, 1, 0.75)) or None


def _is_outcome(cell: Cell) -> bool | None:
    return as_result(cell) is not None or as_flag(cell) is not None or has_digit(cell)


def _confirm(layout: Layout, column: Column, is_log: bool) -> None:
    """Correct a meaning that none of the values bear out."""
    meaning = column.meaning
    if meaning in ("Tested", "Size", "Passed", "Used") and column.all(is_date):
        column.meaning = "Date" if meaning == "Tested" else None
        column.why = "" if column.meaning else "dates"
    elif meaning == "Check" and column.all(as_count) and not layout.meaning("Tested", "Sample"):
        column.meaning = "Sample"
    elif meaning == "Setting":
        column.meaning = "Check"
    elif meaning == "Value" and column.none(as_number) and layout.meaning("Failures", "Failed"):
        column.leave_out(_NOT_THAT)
    elif meaning == "Description":
        is_beside = layout.key is not None and column.index <= layout.key.index + 1
        column.meaning = "Supplier" if is_beside and layout.meaning("Tested") else "Note"
    elif meaning == "Made" and column.all(as_count) and max(column.each(_count_or_0)) < 1900:
        column.meaning = "Size"
    elif meaning == "Result" and column.all(as_number) and not column.all(as_flag):
        if not column.all(as_count) or len(layout.meaning(*RESULTS)) > 1:
            column.meaning = "Value"
    elif meaning == "Quantity" and not column.mostly(as_count) and column.filled:
        if not any(map(values.is_broken, column.filled)):
            column.leave_out(_NOT_THAT)
    elif meaning in ("Failures", "Failed", "Passed") and column.none(_is_outcome):
        if layout.meaning("Result", "Status") and not column.all(is_mark):
            column.meaning = "Note"  # what the defect was, or who passed it
    elif meaning == "Tested" and column.none(as_count) and not column.mostly(has_digit):
        if all(as_flag(cell) is not False and as_result(cell) is None for cell in column.filled):
            column.leave_out(_NOT_THAT)
    elif is_log and meaning in _FITS and column.none(_FITS[meaning]):
        column.leave_out(_NOT_THAT)


def _count_or_0(cell: Cell) -> int:
    return as_count(cell) or 0


# In a test log these headers often mean something else: a test method, a garment's size.
_FITS: dict[str, Callable[[Cell], object]] = {
    "Size": lambda cell: as_count(cell) if as_count(cell) is not None else _grouped(cell),
    "Used": has_digit,
    "Made": has_digit,
    "Method": _is_like_method,
    "Confidence": has_digit,
    "Required": lambda cell: re.search(r"\b[5-9]\d\b|0[.,]\d", str(cell)) or as_number(cell),
    "Value": has_digit,
    "Hours": has_digit,
}


def _grouped(cell: Cell) -> object:
    return re.fullmatch(r"-?[\d .,'O]+", str(cell))


def _settle_plan_numbers(layout: Layout) -> None:
    """Accept 1, Reject 2 are a sampling plan's numbers, if the failures stand elsewhere."""
    failures = layout.meaning("Failures", "Failed")
    for accept in layout.meaning("Passed") if len(failures) > 1 else ():
        for reject in failures:
            pairs = set(zip(accept.each(as_count), reject.each(as_count))) - {(None, None)}
            planned = all(a is not None and r == a + 1 for a, r in pairs)
            if pairs and planned and not (accept.firm or reject.firm or accept.title.counted):
                accept.leave_out("the sampling plan")
                reject.leave_out("the sampling plan")


def _settle_dispositions(layout: Layout) -> None:
    """Qty accepted and Qty rejected may tell what became of the whole lot, not of its sample."""
    sizes, tested = layout.meaning("Size", "Quantity"), layout.meaning("Tested", "Sample")
    passed = [c for c in layout.meaning("Passed") if not c.firm and c.all(as_count)]
    if not sizes or not passed:
        return
    size, good = sizes[0].each(_count_or_0), passed[0].each(_count_or_0)
    failures = layout.meaning("Failures", "Failed")
    whole = [
        column
        for column in failures
        if not column.firm and size == [a + b for a, b in zip(good, column.each(_count_or_0))]
    ]
    if not tested:
        if whole and sizes[0].meaning == "Size":
            text = (
                f"{passed[0].shown} and {whole[0].shown} add up to the whole lot, so they may tell "
                "what became of it and not what was tested. Add a Tested column."
            )
            layout.ask(passed[0], text, "Passed")
    elif tested[0].each(_count_or_0) != size and (whole or all(map(_all_or_none, good, size))):
        passed[0].leave_out("what became of the lot")
        rest = [c for c in whole if all(map(_all_or_none, c.each(_count_or_0), size))]
        if rest and len(failures) > 1:
            min(rest, key=lambda column: abs(column.index - passed[0].index)).leave_out(
                "what became of the lot"
            )


def _all_or_none(count: int, size: int) -> bool:
    return count in (0, size)


def _by_lot(layout: Layout, cells: list[Cell]) -> list[list[Cell]]:
    lots: dict[Cell, list[Cell]] = {}
    for name, cell in zip(layout.key.cells if layout.key else [None] * len(cells), cells):
        if not is_nothing(cell):
            lots.setdefault(name, []).append(cell)
    return list(lots.values())


def _settle_sample(layout: Layout, column: Column) -> None:
    """A column headed Sample holds either how many were tested, or which one was."""
    if column.filled and not column.mostly(as_count):
        names_items = layout.meaning("Result", "Status", "Value") or column.mostly(_is_code)
        column.meaning = "Piece" if names_items or layout.meaning("Tested") else "Tested"
        return
    if layout.meaning("Tested"):
        column.meaning = None
        return
    numbers = [number for number in column.each(as_count) if number is not None]
    lots, different = _by_lot(layout, column.each(as_count)), set(numbers)
    steps = [b - a for lot in lots for a, b in pairwise(lot)]
    counting = 2 * steps.count(1) > len(steps)
    unbroken = len(different) > 2 and max(different) - min(different) == len(different) - 1
    unique = bool(steps) and all(len(set(lot)) == len(lot) for lot in lots)
    outcomes = layout.meaning("Failures", "Failed", "Passed")
    counts = [n for c in outcomes for n in map(as_count, c.filled) if n is not None]
    from_one = 1 in different and (counting or (unbroken and bool(steps)))
    like_numbers = counting or (unique and len(steps) > 2)
    like_numbers = like_numbers or (unbroken and len(different) == len(numbers))
    like_numbers = like_numbers or any(n > 100 and n % 5 for n in different)  # no plan's size
    if from_one or (unique and not counts):
        column.meaning = "Piece"
    elif like_numbers and max(counts, default=0) <= 1:
        text = (
            f"{column.shown} may count the items tested, or may number them. "
            "Head it Tested or Serial."
        )
        layout.ask(column, text, "Tested", "Serial")
    else:
        column.meaning = "Tested"


def _is_code(cell: Cell) -> bool | None:
    return (isinstance(cell, str) and cell[:1].isalpha() and has_digit(cell)) or None


def _settle_item(layout: Layout, column: Column) -> None:
    """Unit, Item and Part name the item that was tested, or else the product."""
    varies = any(len(set(lot)) > 1 for lot in _by_lot(layout, column.cells))
    one_a_row = not any(c.filled for c in layout.meaning("Tested"))
    numbers = column.each(as_count)
    if column.meaning == "Piece":
        identifies = column.mostly(has_digit) and (column.title.numbered or varies or not one_a_row)
        is_place = not column.title.numbered and not one_a_row
        column.meaning = "Serial" if identifies and not is_place else None
        column.why = "" if column.meaning or column.mostly(as_count) else "a description"
    elif varies and one_a_row and column.mostly(has_digit):
        column.meaning = "Serial"
    elif len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1)):
        column.leave_out("row numbers")
    else:
        column.meaning = "Product"


def _settle_result(layout: Layout) -> None:
    """Where no column says Result, one that holds results under a fitting header is it."""
    if any(c.filled or c.firm for c in layout.meaning("Result", "Failures", "Failed", "Passed")):
        return

    def result(cell: Cell) -> object:
        return layout.answers.meaning(cell, ("Pass", "Fail")) or as_result(cell)

    statuses = [c for c in layout.meaning("Status") if c.filled and not c.none(result)]
    tests = [
        column
        for column in layout.columns
        if column.meaning in (None, "Check")
        and not column.why
        and column.all(result)
        and "result" in column.title.cues
    ]
    if statuses or len(tests) == 1:
        (statuses or tests)[0].meaning = "Result"


def _settle_quantity(layout: Layout, column: Column) -> None:
    """A bare Qty is the lot's size, unless nothing else says how many were tested."""
    if layout.meaning("Size") and (layout.meaning("Tested") or not layout.meaning(*RESULTS)):
        column.meaning = None
        return
    column.meaning = "Size"
    results = [c for c in layout.meaning("Result", "Failures", "Failed", "Passed") if c.filled]
    if not (layout.takes_counts and results and column.filled) or layout.meaning("Tested"):
        return
    if len(results) > 1 and layout.meaning("Passed") and layout.meaning("Failures", "Failed"):
        sums = map(sum, zip(*(c.each(_count_or_0) for c in results if c.meaning != "Result")))
        if list(sums) == column.each(_count_or_0):
            column.meaning = "Tested"
        return
    lots = _by_lot(layout, column.cells)
    once_a_lot = all(len(set(lot)) == 1 for lot in lots)
    by_item = all(c.meaning == "Result" or not c.mostly(as_count) for c in results)
    if {*column.each(as_count)} <= {1, None}:
        column.meaning = "Tested"
    elif not once_a_lot or not (
        layout.meaning("Serial", "Hours")
        or (by_item and max(map(len, lots)) > 1 and layout.meaning("Value"))
        or (by_item and len(layout.lines) > sum(map(len, lots)))
    ):
        text = (
            f"{column.shown} may be the size of the lot, or the number tested. "
            "Head it Size or Tested."
        )
        layout.ask(column, text, "Tested", "Size")


def _assign(layout: Layout) -> None:
    """Give each wanted name its column. Failures, Passed and Result may have several."""
    several = ("Result", "Failures", "Passed") if layout.takes_counts else ()
    for name in dict.fromkeys(layout.wanted):
        columns = layout.meaning(name)
        if not columns or name in several:
            continue
        chosen = layout.key if layout.key in columns else _best(columns)
        assert chosen is not None
        chosen.use = name
        for other in (column for column in columns if column is not chosen):
            _second(layout, chosen, other, name)


def _second(layout: Layout, chosen: Column, other: Column, name: str) -> None:
    judged_by_results = layout.meaning("Result", "Failures", "Failed", "Passed")
    limited = layout.meaning("Lower limit", "Upper limit")
    if name == "Product":
        other.meaning = "Supplier"  # it still tells two lots of one name apart
    elif name == "Size" and other.title.meaning == "Quantity":
        other.meaning = None
    elif (
        not other.filled
        or other.cells == chosen.cells
        or (chosen.answered and not other.answered)
        or name in ("Date", "Made", "Note", "Serial")
        or (name == "Value" and judged_by_results and not limited)
        or (name == "Size" and chosen.meaning == "Size" and not other.literal)
    ):
        other.leave_out(f"{chosen.shown} is read as {name}")
    else:
        first, second = values.show(chosen.title.text), values.show(other.title.text)
        layout.ask(other, f"the headers {first} and {second} both mean {name}. Rename one of them.")
