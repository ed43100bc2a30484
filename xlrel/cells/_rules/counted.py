"""What the used columns count in each row, which the other columns are held against."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from xlrel.cells import values
from xlrel.cells._rules import pairing
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import FAIL, PASS, SKIP_ROW, Answer
from xlrel.cells.layout.columns import (
    Column,
    as_count,
    as_flag,
    as_number,
    as_result,
    as_share,
    count_or_0,
)
from xlrel.cells.layout.draft import Layout
from xlrel.cells.layout.faults import _NO_GUESS, Fault
from xlrel.cells.values import Cell
from xlrel.phrases import shortened

PLAN = "the sampling plan"
RATE = "a rate"
DESCRIBES = "a description, a label or a measurement"

# Why an unused column is harmless, or a question about it; None from a look that cannot tell.
Account = str | Fault | None


class Counted:
    """What every rule is given. It reads the layout, and changes nothing."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.has_results = "Result" in layout.cells or "Failures" in layout.cells
        self.has_tested = "Tested" in layout.cells

    def _read(self, name: str, reader: Callable[[Cell], Any]) -> list[Any]:
        cells = self.layout.cells.get(name) or [None] * len(self.layout.lines)
        read = {cell: reader(cell) for cell in dict.fromkeys(cells)}
        return list(map(read.__getitem__, cells))

    @cached_property
    def failures(self) -> list[int]:
        pairs = zip(self._read("Failures", as_count), self._read("Result", as_result))
        return [count or int(passed is False) for count, passed in pairs]

    @cached_property
    def tested(self) -> list[int]:
        return [count or 1 for count in self._read("Tested", as_count)]

    @cached_property
    def limits(self) -> dict[Column, list[Column]]:
        """The columns of limits that each unused column of numbers may be held to."""
        return pairing.pairs(self.layout)

    @cached_property
    def kinds_add_up(self) -> dict[bool, bool]:
        """Whether unused columns of failures add up to those counted.

        Those with a plain header, such as Rejects (leak), are under True, and the rest under False.
        """
        kinds: dict[bool, list[list[int]]] = {True: [], False: []}
        for column in self.layout.columns:
            is_other = column.cues & {"rate", "plan", "measure", "running", "retest"}
            if not column.use and "failure" in column.cues and not is_other:
                counts = [column.each(count_or_0)] if column.mostly(as_count) else []
                kinds[column.meaning in ("Failures", "Failed")] += counts
        return {key: list(map(sum, zip(*some))) == self.failures for key, some in kinds.items()}

    def result(self, cell: Cell) -> bool | None:
        """Passed or failed, by the user's word or by ours."""
        said = self.layout.answers.meaning(cell, (PASS, FAIL))
        return said == PASS if said else as_result(cell)

    def first_unexplained(self, bad: Iterable[object]) -> int | None:
        """The first of these rows that has no failure counted."""
        rows = enumerate(zip(bad, self.failures))
        found = (row for row, (is_bad, failed) in rows if is_bad and not failed)
        return next(
            (row for row in found if self.layout.lines[row] not in self.layout.voided), None
        )

    def has_fewer_than(self, note: str, row: int) -> bool:
        """For a note of failure. One item may have "3 cracks", but "3 failed" are three items."""
        if not self.failures[row]:
            return not free_text.says_all_broke(note, self.tested[row])
        is_of_items = self.tested[row] > 1 and free_text.says(note, "failed")
        return is_of_items and free_text.count_failed(note) > self.failures[row]

    def question(
        self, code: str, column: Column, what: str, *meanings: str, sure: bool = True
    ) -> Fault:
        """The first of the `meanings` is the guess, if there is good reason for one."""
        layout = self.layout
        if "Lot" not in layout.wanted:
            remedy = f"head it as one of {', '.join(layout.wanted)}"
        elif meanings[0] in layout.cells:
            remedy = f"bring it into the {meanings[0]} column"
        else:
            remedy = f"head it {' or '.join(meanings)}"
        way_out = "add (ignored) to its header" if layout.own else "leave it out of the range"
        otherwise = "" if layout.can_answer else f"; if not, {way_out}"
        text = f"{column.shown} {what}. If it matters, {remedy}{otherwise}."
        fitting = [meaning for meaning in meanings if self._could_be(column, meaning)]
        guess = fitting[0] if sure and fitting else _NO_GUESS
        return layout._question(code, column, text, guess, *fitting)

    def _could_be(self, column: Column, meaning: str) -> bool:
        """Whether that answer would be read, and not just lead to another refusal."""
        if meaning in ("Required", "Confidence"):
            in_percent = "%" in column.title.text
            return column.all(
                lambda c: as_share(c) if in_percent or (as_number(c) or 1) < 1 else None
            )
        if meaning == "Result":
            return not self.has_tested
        if meaning != "Failures":
            return meaning == "Passed" or column.all(as_number)
        if not self.has_tested:
            is_flag = column.all(lambda cell: as_flag(cell) if as_number(cell) is not None else 0)
            return is_flag or (column.all(as_count) and "Result" not in self.layout.cells)
        counts = zip(column.each(count_or_0), self.tested)
        return column.all(as_count) and all(count <= tested for count, tested in counts)

    def question_of_row(self, column: Column, row: int, meaning: str, sure: bool = True) -> Fault:
        where = f"{values.show(column.cells[row])} in row {self.layout.number(row)}"
        what = f"has {where}, which the counts would leave out"
        return self.question("failure-left-out", column, what, meaning, sure=sure)

    def doubt(self, code: str, row: int, column: Column, what: str, *offers: Answer) -> Fault:
        """A doubt that quotes the cell."""
        text = f"{column.name} is {in_full(column.cells[row])}, {what}"
        if offers and offers[0].meaning == SKIP_ROW and (self.failures[row] or code == "retest"):
            offers = (Answer(offers[0].name, _NO_GUESS), *offers)  # no guess drops a failure
        return self.layout._doubt(code, self.layout.lines[row], column, text, *offers)


def in_full(cell: values.Cell) -> str:
    """A remark is quoted whole, as far as a message can hold it."""
    return f'"{shortened(values.tidy(cell), 300)}"' if isinstance(cell, str) else values.show(cell)
