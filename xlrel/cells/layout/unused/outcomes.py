"""Unused columns of result words, of yes and no, and of free text."""

from xlrel.cells import values, words
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import FAIL, IGNORE, PASS, SKIP_ROW, Answer
from xlrel.cells.layout.columns import Column, as_flag, as_result, is_mark
from xlrel.cells.layout.unused.counted import DESCRIBES, NOT_UNDERSTOOD, Counted

_FREE_TEXT = 1000  # different values, beyond which a column is taken for remarks
_AGREES = "agrees with the results"


def _flags_in(column: Column) -> list[bool | None] | None:
    if column.mostly(as_flag) or (column.mostly(is_mark) and not column.mostly(as_result)):
        return column.each(lambda cell: is_mark(cell) or as_flag(cell))
    return None


def void_flags(counted: Counted, column: Column) -> str | None:
    """A column such as Void, Valid or Retest, which says of each row whether it should count."""
    layout, cues = counted.layout, column.cues
    is_retest = "retest" in cues and not cues & {"intended", "failure", "tested"}
    found = _flags_in(column) if is_retest or cues & {"void", "valid"} else None
    if found is None:
        return None
    marked = "void" in cues or "valid" not in cues
    for row in (row for row, flag in enumerate(found) if flag is marked):
        text = (
            f"{column.name} is {values.show(column.cells[row])}, so this row may not be meant to "
            "count. If it should, clear that mark."
        )
        layout.doubt(layout.lines[row], column, text, "void", Answer(column.name, IGNORE))
    return DESCRIBES


def flags(counted: Counted, column: Column) -> str | None:
    cues, found = column.cues, _flags_in(column)
    if found is None:
        return None
    is_result = "result" in cues and not cues & {"label", "intended"}
    if not (is_result or cues & {"failure", "passed"} or column.meaning in ("Result", "Status")):
        return DESCRIBES if column.meaning or cues & {"label", "measure"} else NOT_UNDERSTOOD
    row = counted.first_unexplained(flag is ("failure" in cues) for flag in found)
    if row is None:
        return _AGREES
    return counted.ask_about_row(column, row, "Failures" if "failure" in cues else "Passed")


def results(counted: Counted, column: Column) -> str | None:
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
    row = counted.first_unexplained(result is False for result in found)
    if row is None and column.meaning == "Result" and not counted.has_tested:
        pairs = enumerate(zip(found, counted.failures))
        row = next((at for at, (passed, failed) in pairs if passed and failed), None)
    if row is not None:
        return counted.ask_about_row(column, row, "Result")
    return _AGREES if counted.has_results else NOT_UNDERSTOOD


def check_notes(counted: Counted, column: Column) -> None:
    """Words that tell of failures, or of a retest, on a row that has no failure."""
    layout = counted.layout
    if not counted.has_results or "Lot" not in layout.wanted:
        return
    texts = [cell for cell in column.filled if isinstance(cell, str)]
    short = [text for text in texts if 2 < len(text) < 20 and text[-1].isalpha()]
    wordy = [text for text in texts if " " in text or not text.isascii()]
    is_label = bool(column.cues & {"label", "plan"}) or column.meaning in ("Supplier", "Check")
    failing = free_text.telling_of_failure(wordy, counted_only=is_label and column.use != "Note")
    repeats = free_text.saying(wordy, "again")
    failing |= {text for text in short if words.is_word(text, "fail")}
    retests = {text for text in short if words.is_word(text, "retest")}
    for row, cell in enumerate(column.cells) if failing or retests or repeats else ():
        is_told = cell in failing and counted.has_fewer_than(cell, row)
        if is_told and not counted.failures[row]:
            text = f"{column.name} is {values.show(cell)}, but the row has no failure. Correct one."
            layout.doubt(layout.lines[row], column, text, "told", Answer(column.name, IGNORE))
        elif is_told:
            text = f"{column.name} is {values.show(cell)}, but the row has fewer. Correct one."
            layout.doubt(layout.lines[row], column, text, "fewer", Answer(column.name, IGNORE))
        elif cell in repeats:
            text = (
                f"{column.name} is {values.show(cell)}, so this row and another may hold the same "
                "items. Mark the one that should not count as Void."
            )
            layout.doubt(layout.lines[row], column, text, "again", Answer(column.name, IGNORE))
        elif cell in retests and not counted.failures[row] and not layout.meaning("Serial"):
            text = (
                f"{column.name} is {values.show(cell)}, so these items may be counted already. "
                "If they are fresh items, clear that mark."
            )
            skip = Answer(values.tidy(cell), SKIP_ROW)
            layout.doubt(layout.lines[row], column, text, "retest", skip)


def check_reservations(counted: Counted, column: Column) -> None:
    """A pass with a question mark, or with the star of a footnote, may not be a plain pass."""
    layout = counted.layout
    marked = (cell for cell in column.filled if isinstance(cell, str) and {*cell} & {"?", "*"})
    passes = {c for c in marked if as_result(c) and not layout.answers.meaning(c, (PASS, FAIL))}
    for row, cell in enumerate(column.cells) if passes and "Lot" in layout.wanted else ():
        if cell in passes and counted.tested[row] == 1:
            text = f"{column.name} is {values.show(cell)}, a pass with a doubt. Type Pass or Fail."
            offers = (Answer(values.tidy(cell), result) for result in (PASS, FAIL))
            layout.doubt(layout.lines[row], column, text, "reservation", *offers)
