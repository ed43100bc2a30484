"""Whether a column that is not used is harmless, or holds evidence that would be left out."""

from functools import cached_property
from itertools import compress

from xlrel.cells import values, words
from xlrel.cells.layout import tolerances
from xlrel.cells.layout.answers import COLUMNS, FAIL, IGNORE, PASS, SKIP_ROW, Answer
from xlrel.cells.layout.columns import (
    Column,
    as_count,
    as_flag,
    as_number,
    as_result,
    is_date,
    is_mark,
)
from xlrel.cells.layout.draft import Layout
from xlrel.cells.layout.remarks import failures_told
from xlrel.cells.layout.requirements import may_limit_failures, may_require
from xlrel.cells.layout.tolerances import LIMITS
from xlrel.cells.values import Cell

NOT_UNDERSTOOD = "not understood, and holds no counts or results"
PLAN = "the sampling plan"
_DESCRIBES = "a description, a label or a measurement"
_IMPLIED = {"Failures": "failure", "Failed": "failure", "Passed": "passed", "Tested": "tested"}
_LABEL_ROWS = 5  # so many counts without one zero are numbers of something, not failures


def check(layout: Layout) -> None:
    others = _Others(layout)
    for column in layout.columns:
        if column.use == "Note":
            others.check_notes(column)
        elif not column.use and not column.why:
            column.why = others.account_for(column) if column.filled else "empty"


def _cues(column: Column) -> frozenset[str]:
    return column.title.cues | {_IMPLIED.get(column.meaning or "", "")}


class _Others:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.has_results = not layout.cells.keys().isdisjoint(("Result", "Failures"))

    def _read(self, name: str) -> list[Cell]:
        cells = self.layout.cells.get(name) or [None] * len(self.layout.lines)
        reader = {"Result": as_result, "Value": as_number}.get(name, as_count)
        read = {cell: reader(cell) for cell in dict.fromkeys(cells)}
        return list(map(read.__getitem__, cells))

    @cached_property
    def failures(self) -> list[int]:
        """Each row's failures, as the used columns have them."""
        pairs = zip(self._read("Failures"), self._read("Result"))
        return [count or int(passed is False) for count, passed in pairs]

    @cached_property
    def tested(self) -> list[int]:
        return [count or 1 for count in self._read("Tested")]

    def _ask(self, column: Column, what: str, *meanings: str) -> str:
        layout = self.layout
        if "Lot" not in layout.wanted:
            remedy = f"head it as one of {', '.join(layout.wanted)}"
        elif meanings[0] in layout.cells:
            remedy = f"bring it into the {meanings[0]} column"
        else:
            remedy = f"head it {' or '.join(meanings)}"
        otherwise = "" if layout.can_answer else "; if not, leave it out of the range"
        layout.ask(column, f"{column.shown} {what}. If it matters, {remedy}{otherwise}.", *meanings)
        return column.why

    def account_for(self, column: Column) -> str:
        """Why the column is harmless. One that is not leaves a question."""
        layout, cues = self.layout, _cues(column)
        is_wanted = column.meaning in layout.wanted or (
            layout.takes_counts and column.meaning in ("Failed", "Passed")
        )
        if column.title.text in (*COLUMNS, "Reliability") and not is_wanted:
            return "not needed here"
        if name := may_require(layout, column):
            return self._ask(column, "may give a requirement that the lots must meet", name)
        if may_limit_failures(layout, column):
            text = (
                f"{column.shown} may set a requirement as a share of failures. Add a Required "
                "column with the share that must work, such as 99% for 1%."
            )
            layout.ask(column, text)
            return column.why
        if why := self._limits(column):
            return why
        if {"rate", "failure"} <= cues and "passed" not in cues:
            return self._rate(column, cues)
        if column.mostly(as_count) and not column.mostly(self._result):
            return self._counts(column, cues)
        if column.mostly(as_flag) or (column.mostly(is_mark) and not column.mostly(as_result)):
            return self._flags(column, cues)
        if not column.none(self._result) and (column.meaning or column.mostly(self._is_ruling)):
            return self._results(column, cues)
        if "failure" in cues and any(map(values.is_broken, column.filled)) and "rate" not in cues:
            return self._ask(column, "may count failures, but holds error values", "Failures")
        if (
            "failure" in cues
            and not cues & {"measure", "label", "plan"}
            and self._is_counted(column)
        ):
            return self._ask(column, "may count failures", "Failures")
        self.check_notes(column)
        if column.meaning or cues & {"label", "measure", "rate", "plan", "signature"}:
            return _DESCRIBES
        return "dates" if column.all(is_date) else NOT_UNDERSTOOD

    def _is_counted(self, column: Column) -> bool:
        """Whether words such as "2 cracked" stand on a row that has no failures."""
        starts = column.each(lambda cell: str(cell).strip()[:1] in set("123456789"))
        return not column.mostly(is_date) and self._first_unexplained(starts) is not None

    def _result(self, cell: Cell) -> bool | None:
        said = self.layout.answers.meaning(cell, (PASS, FAIL))
        return said == PASS if said else as_result(cell)

    def _is_ruling(self, cell: Cell) -> bool | None:
        return self._result(cell) is not None or words.is_word(cell, "undecided") or None

    def _counts(self, column: Column, cues: frozenset[str]) -> str:
        layout, counts = self.layout, column.each(as_count)
        rivals = [c for c in layout.columns if c.use == "Failures" and c.title.qualifier]
        is_rival = column.meaning in ("Failures", "Failed") and bool(rivals)
        if "running" in cues and cues & {"tested", "failure", "passed"}:
            if {"Tested", "Failures"} <= layout.cells.keys() or "Result" in layout.cells:
                return "a running total"
            text = (
                f"{column.shown} is a running (cumulative) total, so adding its rows would count "
                "tests again. Give each row's own counts under Tested and Failures."
            )
            layout.ask(column, text)
            return column.why
        if "void" in cues or "valid" in cues:
            return self._flags(column, cues)
        if not any(counts) and not is_rival and self.has_results and "passed" not in cues:
            return "all zero"
        if "retest" in cues:
            return self._ask(column, "holds retests that would be left out", "Failures")
        if "rate" in cues or ("plan" in cues and not self._is_missing_wanted()):
            return "a rate" if "rate" in cues else PLAN
        if "failure" in cues:
            if not is_rival and self._is_explained(column, cues, counts):
                return "details of the failures that are counted"
            head = words.header_key(column.title.text.rpartition(" ")[2])
            if "measure" not in cues or head == "failures" or self._fit_failures(counts):
                return self._ask(column, "holds counts that may be failures", "Failures")
        if (
            self._is_missing_wanted()
            and not cues & {"label", "measure"}
            and not column.title.unit
            and column.index
        ):
            return self._ask(column, "holds numbers that would be left out")
        describes = bool(cues & {"label", "measure", "intended", "limit"} or column.title.unit)
        if cues & {"tested", "passed"} and not describes and not cues & {"failure"}:
            if "passed" in cues and self._agrees_as_passed(column, counts):
                return "agrees with the counts"
            meaning = "Tested" if "tested" in cues else "Passed"
            return self._ask(column, "holds counts of tests that would be left out", meaning)
        numbered = any(map(str.isdigit, column.title.text)) and 0 in counts
        if (describes and not numbered) or column.meaning not in (
            None,
            "Sample",
            "Status",
            "Check",
        ):
            return _DESCRIBES
        start = counts[0] or 0
        if column.index == 0 and len(counts) > 1 and counts == [*range(start, start + len(counts))]:
            return "row numbers"
        if counts == self.tested and "Tested" in layout.cells:
            return "agrees with the counts"
        if self._is_missing_wanted():
            return self._ask(column, "holds numbers that would be left out")
        if self._fit_failures(counts) and any(counts):
            return self._ask(column, "holds counts that may be failures", "Failures")
        is_derived = "Tested" in layout.cells and not layout.meaning("Tested")
        if is_derived and all(n <= (count or n) < 2 * n for count, n in zip(counts, self.tested)):
            return self._ask(
                column, "may count the tests, but the results add up to less", "Tested"
            )
        one_a_lot = layout.key is not None and len(layout.key.distinct) == len(counts)
        if (
            one_a_lot
            and layout.cells.keys().isdisjoint(("Tested", "Serial"))
            and "Result" in layout.cells
            and "Failures" in layout.wanted
        ):
            return self._ask(column, "may count the items behind each Result", "Tested")
        return NOT_UNDERSTOOD

    def _is_missing_wanted(self) -> bool:
        """Whether a formula's table lacks a column, which this one might be under another name."""
        layout = self.layout
        return "Lot" not in layout.wanted and not layout.cells.keys() >= {*layout.wanted}

    def _fit_failures(self, counts: list[int | None]) -> bool:
        """Whether these could be failures: they have zeros or gaps, or are few and small."""
        filled = [count for count in counts if count is not None]
        small = all((count or 0) <= most for count, most in zip(counts, self.tested))
        if "Tested" not in self.layout.cells:
            small = max(filled) <= (9 if 0 in filled else 1) or not self.has_results
            if not self.has_results and 0 not in filled:
                return False
        sparse = 0 in filled or 2 * len(filled) <= len(counts)
        return small and (sparse or len(filled) < _LABEL_ROWS)

    def _is_explained(self, column: Column, cues: frozenset[str], counts: list[int | None]) -> bool:
        """Whether the counts only break down, or describe, failures that are counted already."""
        layout = self.layout
        on_failed_rows = all(failed or not count for count, failed in zip(counts, self.failures))
        if not self.has_results or not on_failed_rows:
            return False
        if "measure" in cues or ("Tested" not in layout.cells and layout.meaning("Serial")):
            return True
        kinds = [
            other.each(as_count)
            for other in layout.columns
            if not other.use
            and other.meaning not in ("Failures", "Failed")
            and "failure" in other.title.cues
            and not other.title.cues & {"rate", "plan", "measure", "running", "retest"}
            and other.mostly(as_count)
        ]
        if column.meaning in ("Failures", "Failed"):
            kinds = [c.each(as_count) for c in layout.meaning("Failures", "Failed") if not c.use]
        return [sum(filter(None, row)) for row in zip(*kinds)] == self.failures

    def _agrees_as_passed(self, column: Column, counts: list[int | None]) -> bool:
        rows = zip(counts, self.tested, self.failures)
        return self.has_results and all(c is None or c == n - f for c, n, f in rows)

    def _first_unexplained(self, bad: list[bool]) -> int | None:
        return next((r for r, (b, f) in enumerate(zip(bad, self.failures)) if b and not f), None)

    def _number(self, row: int) -> int:
        return self.layout.grid.top + self.layout.lines[row] + 1

    def _ask_about_row(self, column: Column, row: int, meaning: str) -> str:
        where = f"{values.show(column.cells[row])} in row {self._number(row)}"
        return self._ask(column, f"has {where}, which the counts would leave out", meaning)

    def _flags(self, column: Column, cues: frozenset[str]) -> str:
        flags = column.each(lambda cell: is_mark(cell) or as_flag(cell))
        if cues & {"void", "valid"} or ("retest" in cues and "intended" not in cues):
            marked = "void" in cues or "valid" not in cues
            for at in (at for at, flag in enumerate(flags) if flag is marked):
                text = (
                    f"{column.name} is {values.show(column.cells[at])}, so this row may not be "
                    "meant to count. If so, move it to a sheet of void tests."
                )
                self.layout.doubt(
                    self.layout.lines[at], column, text, "void", Answer(column.name, IGNORE)
                )
            return _DESCRIBES
        is_result = column.meaning in ("Result", "Status") or (
            "result" in cues and "label" not in cues and "intended" not in cues
        )
        if "failure" in cues or "passed" in cues or is_result:
            bad = [flag is ("failure" in cues) for flag in flags]
            if (row := self._first_unexplained(bad)) is not None:
                return self._ask_about_row(
                    column, row, "Failures" if "failure" in cues else "Passed"
                )
            return "agrees with the results"
        return _DESCRIBES if column.meaning or cues & {"label", "measure"} else NOT_UNDERSTOOD

    def _results(self, column: Column, cues: frozenset[str]) -> str:
        results = column.each(self._result)
        letters = {str(cell).upper() for cell in column.filled}
        is_short = max(map(len, letters)) < 3 and letters.isdisjoint(("OK", "NG", "F"))
        if is_short and not column.meaning and cues & {"label", "measure"}:
            return _DESCRIBES  # initials, or grades
        row = self._first_unexplained([result is False for result in results])
        if row is None and column.meaning == "Result" and "Tested" not in self.layout.cells:
            pairs = enumerate(zip(results, self.failures))
            row = next((r for r, (passed, failed) in pairs if passed and failed), None)
        if row is not None:
            return self._ask_about_row(column, row, "Result")
        return "agrees with the results" if self.has_results else NOT_UNDERSTOOD

    def _out_of_limits(self, limit: Column, measured: Column) -> int | None:
        return self._first_unexplained(tolerances.outside(self.layout, limit, measured))

    def _limits(self, column: Column) -> str | None:
        layout = self.layout
        if "Lower limit" not in layout.wanted:
            return None
        used = next((other for other in layout.columns if other.use == "Value"), None)
        is_limit = tolerances.is_limit(column)
        limits = tolerances.limits_on(layout, column)
        for limit, measured in [(column, used)] if is_limit else [(c, column) for c in limits]:
            if measured and (row := self._out_of_limits(limit, measured)) is not None:
                what = (
                    f"shows a value out of limits in row {self._number(row)}, which has not failed"
                )
                return self._ask(column, what, *(LIMITS if is_limit else ["Value"]))
        given = [other for other in layout.meaning(*LIMITS) if other.filled]
        is_unknown = not column.title.cues and not column.meaning and column.all(as_number)
        is_level = is_unknown and len(given) == 1 and len(column.filled) <= len(given[0].filled)
        if used and not self.has_results and len(given) < 2 and (is_limit or is_level):
            return self._ask(column, "may hold limits for the values", *LIMITS)
        return "limits that the values keep to" if used and is_limit else None

    def _rate(self, column: Column, cues: frozenset[str]) -> str:
        """A share of failures must not show any in a lot whose counts have none."""
        key = self.layout.key
        names = key.cells if key else range(len(column.cells))
        failed = set(compress(names, self.failures))
        if self.has_results and not cues & {"plan", "intended", "limit", "requirement", "running"}:
            for row, (name, rate) in enumerate(zip(names, column.each(as_number))):
                if rate and name not in failed:
                    return self._ask_about_row(column, row, "Failures")
        return "a rate"

    def check_notes(self, column: Column) -> None:
        """Words that tell of failures, or of a retest, in a column of free text."""
        layout = self.layout
        if not self.has_results or "Lot" not in layout.wanted:
            return
        texts = [cell for cell in column.filled if isinstance(cell, str)]
        told = {t: n for t in texts if " " in t and (n := failures_told(t))}
        short = [text for text in texts if len(text) < 20 and text[-1:].isalpha()]
        told |= {text: 1 for text in short if len(text) > 2 and words.is_word(text, "fail")}
        retests = {text for text in short if words.is_word(text, "retest")}
        for row, cell in enumerate(column.cells) if told or retests else ():
            line, shown = layout.lines[row], values.show(cell)
            if cell in told and not self.failures[row]:
                text = f"{column.name} is {shown}, but the row has no failure. Correct one of them."
                layout.doubt(line, column, text, "told", Answer(column.name, IGNORE))
            elif cell in retests and not self.failures[row] and not layout.meaning("Serial"):
                text = (
                    f"{column.name} is {shown}, so these items may be counted already. "
                    "If they are fresh items, clear that mark."
                )
                layout.doubt(line, column, text, "retest", Answer(values.tidy(cell), SKIP_ROW))
