"""Columns of numbers that may count the tests, count something else, or only number the items."""

from itertools import pairwise

from xlrel.cells import words
from xlrel.cells.layout.columns import (
    Column,
    as_count,
    count_or_0,
    has_digit,
)
from xlrel.cells.layout.draft import RESULTS, Layout
from xlrel.cells.layout.faults import _NO_GUESS
from xlrel.cells.values import Cell

_LARGEST_SAMPLE = 125  # a bare quantity up to this is likelier a sample than a lot


def settle(layout: Layout) -> None:
    _settle_named_items(layout)
    _settle_n(layout)
    _settle_plan_numbers(layout)
    _settle_acceptance_number(layout)
    _settle_dispositions(layout)
    _settle_tries(layout)
    for column in layout.meaning("Sample"):
        _settle_sample(layout, column)
    for column in layout.meaning("Piece", "Item"):
        _settle_item(layout, column)


def _settle_named_items(layout: Layout) -> None:
    """Fuses tested beside Fuses failed: any word names the items if both counts have it."""
    if layout.meaning(*RESULTS, "Tested", "Sample"):
        return
    found: dict[str, dict[str, Column]] = {}
    for column in (c for c in layout.columns if not (c.meaning or c.why) and c.mostly(as_count)):
        parts = words.tokens(column.title.text)
        for noun, word in (parts, parts[::-1]) if len(parts) == 2 else ():
            meaning = words.header_meaning(word)
            is_noun = noun.isalpha() and not (words.cues(noun) or words.header_meaning(noun))
            if is_noun and meaning in ("Tested", "Failed", "Failures", "Passed"):
                found.setdefault(noun, {})[meaning] = column
    pairs = [columns for columns in found.values() if len(columns) > 1 and "Tested" in columns]
    for meaning, column in pairs[0].items() if len(pairs) == 1 else ():
        column.meaning = meaning


def _settle_n(layout: Layout) -> None:
    """Beside a count of failures, a small n is the size of the sample."""
    failures = [c for c in layout.meaning("Failures", "Failed") if c.all(as_count)]
    if failures and not layout.meaning("Tested", "Sample", "Passed", "Serial", "Piece"):
        for column in layout.columns:
            is_n = column.title.text == "n" and not (column.meaning or column.why)
            if is_n and column.all(as_count):
                column.meaning = "Sample"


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


def _settle_acceptance_number(layout: Layout) -> None:
    """Accept no. is the plan's, if it is too small to be the number that passed in any row."""
    tested = layout.meaning("Tested", "Sample")
    if not tested or not layout.meaning("Failures", "Failed"):
        return
    for column in layout.meaning("Passed"):
        if "plan" in column.title.cues and not column.firm and column.all(as_count):
            pairs = set(zip(column.each(count_or_0), tested[0].each(count_or_0)))
            if all(4 * allowed < n for allowed, n in pairs if n):
                column.leave_out("the sampling plan")


def _settle_dispositions(layout: Layout) -> None:
    """Qty accepted and Qty rejected may tell what became of the whole lot, not of its sample."""
    sizes, tested = layout.meaning("Size", "Quantity"), layout.meaning("Tested", "Sample")
    passed = [c for c in layout.meaning("Passed") if not c.firm and c.all(as_count)]
    if not sizes or not passed:
        return
    size, good = sizes[0].each(count_or_0), passed[0].each(count_or_0)
    failures = layout.meaning("Failures", "Failed")
    whole = [
        column
        for column in failures
        if not column.firm and size == [a + b for a, b in zip(good, column.each(count_or_0))]
    ]
    if not tested:
        if whole and sizes[0].meaning == "Size":
            text = (
                f"{passed[0].shown} and {whole[0].shown} add up to the whole lot, so they may tell "
                "what became of it and not what was tested. Add a Tested column."
            )
            layout.ask(passed[0], text, _NO_GUESS, "Passed", code="whole-lot")
    elif tested[0].each(count_or_0) != size and (whole or all(map(_all_or_none, good, size))):
        passed[0].leave_out("what became of the lot")
        rest = [c for c in whole if all(map(_all_or_none, c.each(count_or_0), size))]
        if rest and len(failures) > 1:
            min(rest, key=lambda column: abs(column.index - passed[0].index)).leave_out(
                "what became of the lot"
            )


def _settle_tries(layout: Layout) -> None:
    """Where each row is one numbered item with its Result, Attempts are no further items."""
    tested = [c for c in layout.meaning("Tested") if not (c.firm or c.literal or c.title.counted)]
    if not tested or not layout.meaning("Result") or layout.meaning("Failures", "Failed", "Passed"):
        return
    for items in layout.meaning("Serial", "Piece", "Sample"):
        lots = layout.by_lot(items.cells)
        if max(map(len, lots), default=0) > 2 and all(len({*lot}) == len(lot) for lot in lots):
            for column in tested:
                column.meaning = None


def _all_or_none(count: int, size: int) -> bool:
    return count in (0, size)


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
    lots, different = layout.by_lot(column.each(as_count)), set(numbers)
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
        layout.ask(column, text, "Serial", "Tested", code="count-or-number")
    else:
        column.meaning = "Tested"


def _is_code(cell: Cell) -> bool | None:
    return (isinstance(cell, str) and cell[:1].isalpha() and has_digit(cell)) or None


def _settle_item(layout: Layout, column: Column) -> None:
    """Unit, Item and Part name the item that was tested, or else the product."""
    varies = any(len(set(lot)) > 1 for lot in layout.by_lot(column.cells))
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


def settle_bare(layout: Layout, column: Column) -> None:
    """A bare Qty is the lot's size, unless nothing else says how many were tested."""
    if layout.meaning("Size") and (layout.meaning("Tested") or not layout.meaning(*RESULTS)):
        column.meaning = None
        return
    column.meaning = "Size"
    results = [c for c in layout.meaning("Result", "Failures", "Failed", "Passed") if c.filled]
    if not (layout.takes_counts and results and column.filled) or layout.meaning("Tested"):
        return
    if len(results) > 1 and layout.meaning("Passed") and layout.meaning("Failures", "Failed"):
        sums = map(sum, zip(*(c.each(count_or_0) for c in results if c.meaning != "Result")))
        if list(sums) == column.each(count_or_0):
            column.meaning = "Tested"
        return
    lots = layout.by_lot(column.cells)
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
        is_sample = not by_item and max(column.each(count_or_0)) <= _LARGEST_SAMPLE
        guess = "Tested" if is_sample else _NO_GUESS
        layout.ask(column, text, guess, "Tested", "Size", code="size-or-tested")
