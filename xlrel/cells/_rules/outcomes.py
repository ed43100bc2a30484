"""Unused columns of result words, and of yes and no."""

from xlrel.cells import values, words
from xlrel.cells._rules.counted import DESCRIBES, Account, Counted
from xlrel.cells.layout.columns import Column, as_flag, as_result, is_mark, is_nothing
from xlrel.cells.layout.draft import NOT_UNDERSTOOD

MARKS = "says which rows count"
_FREE_TEXT = 1000  # different values, beyond which a column is taken for remarks
_AGREES = "agrees with the results"


def _flags_in(column: Column) -> list[bool | None] | None:
    if column.mostly(as_flag) or (column.mostly(is_mark) and not column.mostly(as_result)):
        return column.each(lambda cell: is_mark(cell) or as_flag(cell))
    return None


def marked_rows(column: Column) -> list[int] | None:
    """For a column such as Void, Valid or Retest: the rows that may not be meant to count."""
    cues = column.cues
    is_retest = "retest" in cues and not cues & {"intended", "failure", "tested"}
    found = _flags_in(column) if is_retest or cues & {"void", "valid"} else None
    marked = "void" in cues or "valid" not in cues
    return None if found is None else [row for row, flag in enumerate(found) if flag is marked]


def void_flags(counted: Counted, column: Column) -> Account:
    return None if marked_rows(column) is None else MARKS


def flags(counted: Counted, column: Column) -> Account:
    cues, found = column.cues, _flags_in(column)
    if found is None:
        return None
    is_result = "result" in cues and not cues & {"label", "intended"}
    if not (is_result or cues & {"failure", "passed"} or column.meaning in ("Result", "Status")):
        return DESCRIBES if column.meaning or cues & {"label", "measure"} else NOT_UNDERSTOOD
    row = counted.first_unexplained(flag is ("failure" in cues) for flag in found)
    if row is None:
        return _AGREES
    return counted.question_of_row(column, row, "Failures" if "failure" in cues else "Passed")


def _is_unknown(cell: values.Cell) -> bool:
    is_untested = words.meanings("shapes").get(words.key(str(cell))) == "untested"
    is_word = as_result(cell) is not None or words.is_word(cell, "undecided")
    return not (is_word or is_untested or is_nothing(cell))


def results(counted: Counted, column: Column) -> Account:
    """Another check may pass where the Result fails. A second Result must agree both ways."""

    def is_ruling(cell: values.Cell) -> bool | None:
        return counted.result(cell) is not None or words.is_word(cell, "undecided") or None

    may_be = column.meaning and len(column.filled) < _FREE_TEXT
    if not (may_be or column.mostly(is_ruling)) or column.none(counted.result):
        return None
    letters = {str(cell).upper() for cell in column.filled}
    is_short = max(map(len, letters)) < 3 and letters.isdisjoint(("OK", "NG", "F"))
    if is_short and not column.meaning and column.cues & {"label", "measure"}:
        return DESCRIBES  # initials, or grades
    found = column.each(counted.result)
    unknown = counted._read("Result", _is_unknown)  # such words are asked about first
    row = counted.first_unexplained(r is False and not u for r, u in zip(found, unknown))
    if row is None and column.meaning == "Result" and not counted.has_tested:
        pairs = enumerate(zip(found, counted.failures))
        row = next((at for at, (passed, failed) in pairs if passed and failed), None)
    if row is not None:
        others = (c for c in counted.layout.columns if c is not column and c.mostly(counted.result))
        return counted.question_of_row(
            column, row, "Result", counted.has_results or not any(others)
        )
    return _AGREES if counted.has_results else NOT_UNDERSTOOD
