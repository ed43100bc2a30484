"""A table's layout, as the steps of this package fill it in."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import compress
from operator import iadd, or_

from xlrel._schema.findings import Severity
from xlrel.cells import words
from xlrel.cells.grids import Grid, is_blank_row
from xlrel.cells.layout.answers import COUNT, IGNORE, Answer, Answers
from xlrel.cells.layout.columns import Column, is_nothing
from xlrel.cells.layout.faults import _OF_COLUMN, Fault
from xlrel.cells.layout.header import Header, is_own, spelled
from xlrel.cells.layout.titles import COUNTS
from xlrel.cells.values import Cell

RESULTS = ("Result", "Status", "Tested", "Sample", "Failures", "Failed", "Passed", "Value", "Hours")
IN_QUESTION = "in question"
CALCULATED = "calculated by the workbook"
IGNORED = "ignored, as you answered"
NOT_UNDERSTOOD = "not understood, and holds nothing like results"
_OWN_OUTPUTS = ("Release", "Verdict", "Next step", "Check")


class Layout:
    """`lines` are the grid's rows that hold data, and every list of cells lines up with them.

    `cells` has the standard columns, and `sources` the grid column that each is pointed to by.
    `left_out` has the other lines that hold anything, each with the reason. `own` marks a table
    with the headers of xlrel's register, whose columns mean what they say.
    """

    def __init__(
        self, grid: Grid, header: Header, wanted: Sequence[str], answers: Answers | None
    ) -> None:
        self.grid, self.header, self.wanted = grid, header, tuple(wanted)
        self.can_answer, self.answers = answers is not None, answers or Answers()
        texts = Counter(title.text.casefold() for title in header.titles)
        self.own = is_own(title.text for title in header.titles)
        self.counts_in_full = self.answers.sheet(grid) == COUNT
        self.key: Column | None = None
        self.inherited: set[int] = set()  # lines whose name comes from the row above
        self.left_out: list[tuple[int, str]] = []
        above = enumerate(grid.rows[: header.first])
        self.title_lines = [line for line, row in above if not is_blank_row(row)]
        self.voided: set[int] = set()  # lines with a reason under Void because
        self.sections: list[tuple[int, str]] = []
        self.cells: dict[str, list[Cell]] = {}
        self.sources: dict[str, int] = {}
        self.faults: list[Fault] = []
        self.warnings: list[Fault] = []
        self.lines, self.columns = self._body()
        by_key = {words.key(name): name for name in wanted}
        for column in self.columns:
            if grid.origin:
                column.letters = grid._place(header.line, column.index).column
                column.name = column.title.text or column.address
            if texts[column.title.text.casefold()] > 1:
                column.name = column.address
            self._first_meaning(column, by_key)

    def _body(self) -> tuple[list[int], list[Column]]:
        start, titles = self.header.last + 1, self.header.titles
        rows, width = self.grid.rows[start:], len(titles)
        widths = {width, *map(len, rows)}
        if min(widths) < width:
            rows = [[*row, *[None] * (width - len(row))] for row in rows]
        lines = list(range(start, start + len(rows)))
        empty = ([""] * width, [None] * width)
        if any(row in empty for row in rows[1000::1000]):  # a stray cell can leave a million
            filled = [row not in empty for row in rows]
            rows, lines = list(compress(rows, filled)), list(compress(lines, filled))
        if max(widths) > width:
            rows = [row[:width] for row in rows]
        cells: list[Cell] = reduce(iadd, rows, [])  # the quickest way to turn rows into columns
        columns = [Column(index, title, cells[index::width]) for index, title in enumerate(titles)]
        for column in columns:
            column._make_comparable()
        return lines, [column for column in columns if column.title.text or column.filled]

    def _first_meaning(self, column: Column, wanted: dict[str, str]) -> None:
        text = column.title.text
        said = self.answers.column(column.address) or self.answers.column(text)
        name = spelled(text, wanted)
        if said == IGNORE:
            column.leave_out(IGNORED)
        elif said:
            column.meaning, column.firm, column.answered = said, True, True
        elif self.own and text in _OWN_OUTPUTS:
            column.leave_out(CALCULATED)
        elif name == "Test":  # its values decide, as they do under its synonyms
            column.literal = True
        elif name and (name not in COUNTS or "%" not in text or text == name):
            column.meaning, column.literal = name, True
            column.firm = self.own or "Lot" not in self.wanted

    @property
    def takes_counts(self) -> bool:
        """Whether the caller wants test counts, which may be written in other ways."""
        return {"Tested", "Failures"} <= {*self.wanted} and "Passed" not in self.wanted

    def meaning(self, *meanings: str) -> list[Column]:
        return [column for column in self.columns if column.meaning in meanings]

    def number(self, row: int) -> int:
        """The row's number in its sheet."""
        return self.grid._place(self.lines[row]).row or 0

    def by_lot(self, cells: list[Cell]) -> list[list[Cell]]:
        """The filled ones of these cells, lot by lot."""
        lots: dict[Cell, list[Cell]] = {}
        for name, cell in zip(self.key.cells if self.key else [None] * len(cells), cells):
            if not is_nothing(cell):
                lots.setdefault(name, []).append(cell)
        return list(lots.values())

    def rows_where(self, columns: Iterable[Column], test: Callable[[Cell], bool]) -> list[bool]:
        """For each row, whether a cell of these columns passes the test."""
        found = [False] * len(self.lines)
        for column in columns:
            passing = set(filter(test, column.distinct))
            if len(passing) == len(column.distinct):
                return [True] * len(found)
            if passing:
                found = list(map(or_, found, map(passing.__contains__, column.cells)))
        return found

    def keep(self, kept: Sequence[bool]) -> None:
        """Narrow the table to these of its rows."""
        if not all(kept):
            self.lines = list(compress(self.lines, kept))
            for column in self.columns:
                column.replace(list(compress(column.cells, kept)))

    def _record(self, found: Iterable[Fault]) -> None:
        """A row in doubt counts, with a warning, in xlrel's register or where the user said so.

        A voided row counts as no test, so it is never in doubt.
        """
        count = Answer(self.grid.sheet or self.grid.name, COUNT)
        for fault in found:
            if fault.severity == Severity.FAULT:
                self.faults.append(fault)
            elif fault.line in self.voided:
                continue
            elif fault.severity == Severity.NOTE or self.own or self.counts_in_full:
                self.warnings.append(fault._replace(offers=()))
            else:
                offers = (*fault.offers, count)
                self.faults.append(fault._replace(offers=offers, severity=Severity.FAULT))

    def _question(self, code: str, column: Column, text: str, *meanings: str) -> Fault:
        """What a column is. It could be one of `meanings`, or it could be ignored."""
        offers = tuple(Answer(column.name, m) for m in dict.fromkeys((*meanings, IGNORE)))
        return Fault(self.header.line, column.index, text, offers, _OF_COLUMN, code)

    def _doubt(
        self, code: str, line: int, column: Column | None, text: str, *offers: Answer
    ) -> Fault:
        """Whether a row should count."""
        index = column.index if column else None
        return Fault(line, index, text, offers, code, code, Severity.WARNING)

    def _note(self, code: str, line: int, text: str) -> Fault:
        """How something was read."""
        return Fault(line, None, text, code=code, severity=Severity.NOTE)

    def fault(
        self,
        line: int,
        column: Column | None,
        text: str,
        offers: Iterable[Answer] = (),
        cause: str = "",
        code: str = "fault",
    ) -> None:
        index = column.index if column else None
        self.faults.append(Fault(line, index, text, tuple(offers), cause, code))

    def ask(self, column: Column, text: str, *meanings: str, code: str = "column") -> str:
        """Leave a column out until its meaning is answered."""
        self.faults.append(self._question(code, column, text, *meanings))
        column.leave_out(IN_QUESTION)
        return IN_QUESTION

    def doubt(
        self, line: int, column: Column | None, text: str, cause: str, *offers: Answer
    ) -> None:
        """Ask whether a row should count. The `cause` is the code."""
        self._record([self._doubt(cause, line, column, text, *offers)])

    @property
    def has_questions(self) -> bool:
        """Whether the columns are in doubt, so that faults in the rows would only mislead."""
        return any(fault.line <= self.header.last for fault in self.faults)
