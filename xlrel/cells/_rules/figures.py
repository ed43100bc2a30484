"""Unused columns of counts and of rates."""

import re
from itertools import compress

from xlrel.cells import values, words
from xlrel.cells._rules.counted import DESCRIBES, PLAN, RATE, Account, Counted
from xlrel.cells.layout.answers import IGNORE
from xlrel.cells.layout.columns import Column, as_count, as_number, count_or_0, has_digit, is_date
from xlrel.cells.layout.draft import NOT_UNDERSTOOD
from xlrel.cells.layout.titles import unit_in

Counts = list[int | None]

_FAILURES = ("Failures", "Failed")
_MAY_BE_FAILURES = "holds counts that may be failures"
_AGREES = "agrees with the counts"
_MANY = 20
_LABEL_ROWS = 5  # so many counts without one zero are numbers of something, not failures


def rate(counted: Counted, column: Column) -> Account:
    """A share of failures must not show any in a lot whose counts have none."""
    cues, key = column.cues, counted.layout.key
    if not {"rate", "failure"} <= cues or "passed" in cues:
        return None
    names = key.cells if key else range(len(column.cells))
    failed = set(compress(names, counted.failures))
    if counted.has_results and not cues & {"plan", "intended", "limit", "requirement", "running"}:
        for row, (name, share) in enumerate(zip(names, column.each(as_number))):
            if share and name not in failed:
                return counted.question_of_row(column, row, "Failures")
    return RATE


def counts(counted: Counted, column: Column) -> Account:
    if not column.mostly(as_count) or column.mostly(counted.result) or _is_measured(column):
        return None
    found = column.each(as_count)
    for look in (_running, _set_aside, _failures, _missing_column, _tests, _labels):
        if why := look(counted, column, found):
            return why
    return _unknown(counted, column, found)


def counts_in_words(counted: Counted, column: Column) -> Account:
    """Under a header that hints at failures: error values, or words such as "2 cracked"."""
    if "failure" not in column.cues:
        return None
    if any(map(values.is_broken, column.filled)):
        return counted.question(
            "error-value", column, "may count failures, but holds error values", "Failures"
        )
    if column.cues & {"measure", "label", "plan"} or column.mostly(is_date):
        return None
    if _is_measured(column) or (_has_unit(column) and column.all(as_number)):
        return None
    if column.all(lambda cell: re.fullmatch(r"\d+ ?(/|of) ?\d+", str(cell))):
        text = f"{column.shown} has two counts in each cell. Part them into Tested and Failures."
        return counted.layout._question("two-counts", column, text)
    starts = column.each(lambda cell: "1" <= str(cell).strip()[:1] <= "9")
    row = counted.first_unexplained(starts)
    return None if row is None else counted.question_of_row(column, row, "Failures")


def _is_measured(column: Column) -> bool:
    """Nothing is counted in fractions, whatever a header such as Burst hints at."""
    is_named = column.meaning or "rate" in column.cues
    return not is_named and column.all(as_number) and not column.all(as_count)


def _running(counted: Counted, column: Column, found: Counts) -> Account:
    layout = counted.layout
    if "running" not in column.cues or not column.cues & {"tested", "failure", "passed"}:
        return None
    if counted.has_results and (counted.has_tested or "Serial" in layout.cells):
        return "a running total"
    text = (
        f"{column.shown} is a running (cumulative) total, so adding its rows would count tests "
        "again. Give each row's own counts under Tested and Failures."
    )
    return layout._question("running-total", column, text)


def _is_rival(counted: Counted, column: Column) -> bool:
    """Whether it counts one kind of failure, and the used column only another kind."""
    used = (other for other in counted.layout.columns if other.use == "Failures")
    return column.meaning in _FAILURES and any(other.title.qualifier for other in used)


def _lacks_a_column(counted: Counted) -> bool:
    """Whether a formula's table lacks a column, which may be there under another name."""
    layout = counted.layout
    return "Lot" not in layout.wanted and not layout.cells.keys() >= {*layout.wanted}


def _set_aside(counted: Counted, column: Column, found: Counts) -> Account:
    cues = column.cues
    if not (any(found) or _is_rival(counted, column) or "passed" in cues) and counted.has_results:
        return "all zero"
    if "retest" in cues:
        text = (
            f"{column.shown} holds retests that would be left out. Give the fresh items of each "
            "retest a row of their own."
        )
        return counted.layout._question("retests-left-out", column, text, IGNORE, "Failures")
    if "rate" in cues:
        return RATE
    return PLAN if "plan" in cues and not _lacks_a_column(counted) else None


def _failures(counted: Counted, column: Column, found: Counts) -> Account:
    """Failure load is a measurement, but Pressure failures is a count."""
    if "failure" not in column.cues:
        return None
    if not _is_rival(counted, column) and _are_explained(counted, column, found):
        return "details of the failures that are counted"
    is_count = words.header_key(column.title.text.rpartition(" ")[2]) == "failures"
    if not is_count and (_has_unit(column) or _are_too_many(counted, found)):
        return DESCRIBES
    if is_count or "measure" not in column.cues or _fit_failures(counted, found):
        # Beside Defects, Defectives may well count the same items again.
        is_general = column.meaning in _FAILURES and not column.title.qualifier
        sure = not (is_general and any(a and b for a, b in zip(found, counted.failures)))
        return counted.question("may-be-failures", column, _MAY_BE_FAILURES, "Failures", sure=sure)
    return DESCRIBES


def _has_unit(column: Column) -> bool:
    """As Burst (bar) has. A single letter, as in Cracked (n), may stand for anything."""
    return len(unit_in(column.title.text)) > 1


def _are_too_many(counted: Counted, found: Counts) -> bool:
    """Whether each is more than the defects that its items could well have."""
    if counted.has_tested:
        return all((count or 0) > max(n, _MANY) for count, n in zip(found, counted.tested))
    by_item = not counted.has_tested and "Serial" in counted.layout.cells
    return by_item and None not in found and min(count or 0 for count in found) >= _MANY


def _are_explained(counted: Counted, column: Column, found: Counts) -> bool:
    """Whether the counts only break down, or describe, failures that are counted already."""
    layout = counted.layout
    if not counted.has_results or counted.first_unexplained(found) is not None:
        return False
    if "measure" in column.cues or (not counted.has_tested and layout.meaning("Serial")):
        return True
    return counted.kinds_add_up[column.meaning in _FAILURES]


def _missing_column(counted: Counted, column: Column, found: Counts) -> Account:
    describes = column.cues & {"label", "measure"} or column.title.unit
    if _lacks_a_column(counted) and not describes and not _are_row_numbers(column, found):
        return counted.question("numbers-left-out", column, "holds numbers that would be left out")
    return None


def _describes(column: Column) -> bool:
    return bool(column.cues & {"label", "measure", "intended", "limit"} or column.title.unit)


def _tests(counted: Counted, column: Column, found: Counts) -> Account:
    if not column.cues & {"tested", "passed"}:
        return None
    if _describes(column) and not _fit_passes(counted, column, found):
        return None
    rows = zip(found, counted.tested, counted.failures)
    agrees = counted.has_results and all(count in (None, n - failed) for count, n, failed in rows)
    if "passed" in column.cues and agrees:
        return _AGREES
    parts = [c for c in counted.layout.columns if not c.use and "tested" in c.cues]
    sums = map(sum, zip(*(part.each(count_or_0) for part in parts)))
    if column in parts and len(parts) > 1 and counted.has_tested and [*sums] == counted.tested:
        return _AGREES
    meaning = "Tested" if "tested" in column.cues else "Passed"
    return counted.question(
        "tests-left-out",
        column,
        "holds counts of tests that would be left out",
        meaning,
        sure=False,
    )


def _fit_passes(counted: Counted, column: Column, found: Counts) -> bool:
    """Passed first time has a word of measure, but its counts are most of those tested."""
    if "passed" not in column.cues or column.cues & {"label", "intended", "limit"}:
        return False
    near = (count is None or n / 2 < count <= n for count, n in zip(found, counted.tested))
    return counted.has_tested and not column.title.unit and all(near)


def _are_row_numbers(column: Column, found: Counts) -> bool:
    start = found[0] or 0
    may_number = column.index == 0 or (column.title.meaning == "Piece" and start == 1)
    return may_number and len(found) > 1 and found == [*range(start, start + len(found))]


def _labels(counted: Counted, column: Column, found: Counts) -> Account:
    """Line over 1, 2, 2 is a label, but Line 1 over 0, 3, 0 may count failures."""
    is_one_of_several = has_digit(column.title.text) and 0 in found
    is_known = column.meaning not in (None, "Sample", "Status", "Check")
    if is_known or (_describes(column) and not is_one_of_several):
        return DESCRIBES
    if column.title.meaning == "Check" and 0 not in found and None not in found:
        return "the numbers of the runs"
    return "row numbers" if _are_row_numbers(column, found) else None


def _unknown(counted: Counted, column: Column, found: Counts) -> Account:
    layout = counted.layout
    if counted.has_tested and found == counted.tested:
        return _AGREES
    is_setting = len(found) > 1 and len({*found}) == 1  # the same in every lot: left to the review
    if any(found) and not is_setting and _fit_failures(counted, found):
        return counted.question("may-be-failures", column, _MAY_BE_FAILURES, "Failures")
    is_summed = counted.has_tested and not layout.meaning("Tested")
    if is_summed and all(n <= (count or n) < 2 * n for count, n in zip(found, counted.tested)):
        return counted.question(
            "tests-left-out",
            column,
            "may count the tests, but the results add up to less",
            "Tested",
            sure=False,
        )
    one_a_lot = layout.key is not None and len(layout.key.distinct) == len(found)
    by_item = "Result" in layout.cells and not (counted.has_tested or "Serial" in layout.cells)
    if one_a_lot and by_item and layout.takes_counts:
        return counted.question(
            "tests-left-out", column, "may count the items behind each Result", "Tested", sure=False
        )
    return NOT_UNDERSTOOD


def _fit_failures(counted: Counted, found: Counts) -> bool:
    """Whether these could be failures: no more than were tested, with zeros or gaps or few rows."""
    filled = [count for count in found if count is not None]
    if counted.has_tested:
        small = all((count or 0) <= most for count, most in zip(found, counted.tested))
    elif counted.has_results:
        small = max(filled) <= (9 if 0 in filled else 1)  # an item may have several defects
    else:
        small = 0 in filled
    return small and (0 in filled or 2 * len(filled) <= len(found) or len(filled) < _LABEL_ROWS)
