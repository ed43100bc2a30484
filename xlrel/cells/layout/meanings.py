"""What each column is. A header's meaning stands only if the values under it agree."""

import datetime
import difflib
import re
from collections.abc import Callable

from xlrel._schema.methods import METHODS
from xlrel.cells import values, words
from xlrel.cells.layout import _tests, naming, quantities, requirements, tolerances
from xlrel.cells.layout.columns import (
    Column,
    _counts_from_one,
    as_count,
    as_flag,
    as_number,
    as_result,
    best,
    has_digit,
    is_date,
    is_mark,
)
from xlrel.cells.layout.draft import RESULTS, Layout
from xlrel.cells.layout.header import USUALLY
from xlrel.cells.values import Cell

_NOT_THAT = "its values are not what the header suggests"


def decide(layout: Layout) -> None:
    naming.check_other_names(layout)
    is_log = any(column.filled for column in layout.meaning(*RESULTS))
    for column in layout.columns:
        if column.meaning and not column.firm and column is not layout.key:
            _confirm(layout, column, is_log)
    if layout.takes_counts:
        quantities.settle(layout)
    if "Result" in layout.wanted:
        _settle_result(layout)
    for column in layout.meaning("Quantity"):
        quantities.settle_bare(layout, column)
    _tests.settle(layout)
    tolerances.settle(layout)
    requirements.settle(layout)
    for column in layout.columns:
        if column.meaning in ("Sample", "Failed") and not layout.takes_counts and not column.firm:
            column.meaning = USUALLY[column.meaning]
    _assign(layout)


def _is_like_method(cell: Cell) -> bool | None:
    known = {*words.meanings("methods"), *(words.key(method.name) for method in METHODS)}
    return bool(difflib.get_close_matches(words.key(str(cell))[:40], known, 1, 0.75)) or None


def _is_outcome(cell: Cell) -> bool | None:
    return as_result(cell) is not None or as_flag(cell) is not None or has_digit(cell)


def _is_real_date(cell: Cell) -> bool | None:
    """A count in the format of a date shows as a day soon after 1900."""
    return None if isinstance(cell, datetime.date) and cell.year < 1930 else is_date(cell)


def _reads_as_date(cell: Cell) -> bool | None:
    return is_date(cell) or 20_000 < (as_number(cell) or 0) < 100_000 or None


def _is_no_value(layout: Layout, column: Column) -> bool:
    is_worded = column.none(as_number) and layout.meaning("Failures", "Failed")
    return bool(is_worded) or _counts_from_one(column)


def _is_no_day(cell: Cell) -> bool | None:
    """A count that is neither a year nor the number behind a date."""
    count = as_count(cell)
    return (count is not None and count < 20_000 and not 1950 < count < 2100) or None


def _confirm(layout: Layout, column: Column, is_log: bool) -> None:
    """Correct a meaning that none of the values bear out."""
    meaning = column.meaning
    if meaning in ("Tested", "Size", "Passed", "Used") and column.all(_is_real_date):
        column.meaning = "Date" if meaning == "Tested" else None
        column.why = "" if column.meaning else "dates"
    elif meaning == "Check" and column.all(as_count) and not layout.meaning("Tested", "Sample"):
        column.meaning = "Sample"
    elif meaning == "Setting":
        column.meaning = "Check"
    elif meaning == "Value" and _is_no_value(layout, column):
        column.leave_out(_NOT_THAT)
    elif meaning == "Description":
        is_beside = layout.key is not None and column.index <= layout.key.index + 1
        column.meaning = "Supplier" if is_beside and layout.meaning("Tested") else "Note"
    elif meaning == "Made" and column.all(_is_no_day):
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
    elif (meaning == "Expires" and column.filled and not column.mostly(_reads_as_date)) or (
        meaning == "Seed" and is_log
    ):
        column.meaning = None
    elif is_log and meaning in _FITS and column.none(_FITS[meaning]):
        column.leave_out(_NOT_THAT)


# In a test log these headers often mean something else: a test method, a garment's size.
_FITS: dict[str, Callable[[Cell], object]] = {
    "Size": lambda cell: as_count(cell) if as_count(cell) is not None else _grouped(cell),
    "Used": has_digit,
    "Made": has_digit,
    "Method": _is_like_method,
    "Confidence": has_digit,
    "Required": lambda cell: None if _has_unit(cell) else _is_like_share(cell),
    "Value": has_digit,
    "Hours": has_digit,
}


def _is_like_share(cell: Cell) -> object:
    return re.search(r"\b[5-9]\d\b|0[.,]\d", str(cell)) or as_number(cell)


def _has_unit(cell: Cell) -> bool | None:
    """A requirement such as "> 55 bar" is a limit, and no reliability."""
    found = re.search(r"\d ?([^\W\d_]{1,4})$", str(cell).strip())
    return (found and "%" not in str(cell) and words.is_word(found[1], "unit")) or None


def _grouped(cell: Cell) -> object:
    return re.fullmatch(r"-?[\d .,'O]+", str(cell))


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
    asking = [c for c in layout.columns if not c.meaning and _asks_if_passed(c) and c.all(as_flag)]
    if statuses or len(tests) == 1:
        (statuses or tests)[0].meaning = "Result"
    elif len(asking) == 1 and not layout.meaning("Tested"):
        asking[0].meaning = "Passed"


def _asks_if_passed(column: Column) -> bool:
    """As "Fired OK?" does, but not "Not OK?", "Leak OK?" or "Rig OK?"."""
    *what, last = words.tokens(column.title.text) or [""]
    is_test = len(what) == 1 and words.header_meaning(what[0]) in ("Tested", "Check", "Result")
    return is_test and words.header_meaning(last) == "Passed"


def _assign(layout: Layout) -> None:
    """Give each wanted name its column. Failures, Passed and Result may have several."""
    several = ("Result", "Failures", "Passed") if layout.takes_counts else ()
    for name in dict.fromkeys(layout.wanted):
        columns = layout.meaning(name)
        if not columns or name in several:
            continue
        chosen = layout.key if layout.key in columns else best(columns)
        assert chosen is not None
        chosen.use = name
        for other in (column for column in columns if column is not chosen):
            _second(layout, chosen, other, name)


def _second(layout: Layout, chosen: Column, other: Column, name: str) -> None:
    judged_by_results = layout.meaning("Result", "Failures", "Failed", "Passed")
    limited = layout.meaning("Lower limit", "Upper limit")
    if name == "Product":
        other.meaning = "Supplier"  # it still tells two lots of one name apart
    elif name == "Note" or (name == "Size" and other.title.meaning == "Quantity"):
        other.meaning = None
    elif (
        not other.filled
        or other.cells == chosen.cells
        or (chosen.answered and not other.answered)
        or name in ("Date", "Made", "Serial", "Tested by", "Seen by")
        or (name == "Value" and judged_by_results and not limited)
        or (name == "Size" and chosen.meaning == "Size" and not other.literal)
    ):
        other.leave_out(f"{chosen.shown} is read as {name}")
    else:
        first, second = values.show(chosen.title.text), values.show(other.title.text)
        text = f"the headers {first} and {second} both mean {name}. Rename one of them."
        layout.ask(other, text, code="header-twice")
