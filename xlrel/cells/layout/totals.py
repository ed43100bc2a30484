"""Rows that add up other rows, known by their label and by their figures."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from operator import add, sub
from statistics import median_low

from xlrel.cells import values, words
from xlrel.cells.grids import is_blank_row
from xlrel.cells.layout.columns import Column, as_count, as_number, as_result, has_digit, is_date
from xlrel.cells.layout.draft import Layout
from xlrel.cells.layout.titles import COUNTS, read_title
from xlrel.cells.values import Cell
from xlrel.phrases import counted

_FAILURES = ("Failures", "Failed")
_WORD = re.compile(r"[^\W\d]{4}")
_FOOT = 3  # rows at the end, where a total is to be expected
_MOST_WORDED = 1000  # different ones that are tried as dates


def _figure(cell: Cell) -> float:
    count = as_count(cell)
    return (as_number(cell) or 0) if count is None else count


def is_summary(name: Cell) -> bool:
    """A name such as Average, Failed or Overall result, which starts a line under a table."""
    if not isinstance(name, str) or has_digit(name):
        return False
    title = read_title(name)
    tells = (*COUNTS, "Result", "Status") if len(name) > 4 or not name.isascii() else ()
    return words.is_word(name, "summary") or title.meaning in tells


def _odd_names(names: Sequence[Cell]) -> set[Cell]:
    """The few names of another shape than the rest, which may be unknown words for a total."""
    texts = {name: str(name).strip() for name in set(names) if not values.is_blank(name)}
    if len(texts) < 2:
        return set()
    length = median_low(map(len, texts.values()))
    spaces = median_low(text.count(" ") for text in texts.values())
    numbered = 2 * sum(not text.isalpha() for text in texts.values()) >= len(texts)
    return {
        name
        for name, text in texts.items()
        if text.count(" ") > spaces or (text.isalpha() and (numbered or len(text) > 2 * length))
        if len(text) > 2 or not text.isascii()
    }


class Totals:
    """Asked about rows from the top down; `dropped` holds the earlier rows that are not data."""

    def __init__(self, layout: Layout, names: Sequence[Cell], dropped: dict[int, str]) -> None:
        self.layout, self.names, self.dropped = layout, names, dropped
        tests = layout.meaning("Tested", "Sample", "Failures", "Failed", "Passed")
        self._summed = tests or layout.meaning(*COUNTS)
        self._figures: list[tuple[float, ...]] = []
        self._sums: tuple[float, ...] = (0,) * len(self._summed)
        self._reached: dict[tuple[float, ...], int] = {self._sums: 0}  # by how many rows, first
        self._next = self._rows = 0
        self.labels: dict[int, Column] = {}
        if layout.key or "Failures" in layout.wanted:
            self._find_labels()
        is_lot = layout.key is not None and layout.key.meaning == "Lot"
        self.odd_names = _odd_names(names) if is_lot and tests and not layout.own else set()

    def _find_labels(self) -> None:
        """In xlrel's own register, a row that names its lot is a total only by that name."""
        layout, nameless = self.layout, None
        if layout.own and layout.key and not layout.inherited:
            blanks = set(filter(values.is_blank, layout.key.distinct))
            nameless = [r for r, name in enumerate(self.names) if name in blanks] if blanks else []
        for column in sorted(layout.columns, key=lambda column: column is layout.key):
            if column.why or column.meaning == "Void because":
                continue
            if nameless is None or column is layout.key:
                texts = [cell for cell in column.distinct if isinstance(cell, str)]
            else:
                texts = [cell for row in nameless if isinstance(cell := column.cells[row], str)]
            if column.meaning in COUNTS:
                texts = [text for text in texts if not words.is_word(text, "every")]
            if labels := set(filter(words.is_total, texts)):
                self.labels |= {r: column for r, cell in enumerate(column.cells) if cell in labels}

    @cached_property
    def worded_dates(self) -> set[int]:
        """The rows that have words, such as Both days, in a column of dates."""
        rows: set[int] = set()
        for column in self.layout.meaning("Date") if self._summed and not self.layout.own else ():
            texts = (c for c in column.distinct if isinstance(c, str) and _WORD.search(c))
            wordy = list(islice(texts, _MOST_WORDED))
            labels = {text for text in wordy if not is_date(text)}
            if labels and column.mostly(is_date):
                rows.update(row for row, cell in enumerate(column.cells) if cell in labels)
        return rows

    @cached_property
    def _lots(self) -> set[str]:
        return {str(name).casefold().removesuffix(".0") for name in set(self.names)}

    def span(self, row: int) -> int:
        """How many of the data rows just above add up to this one; 0 if none do."""
        if not self._summed:
            return 0
        self._figures = self._figures or list(zip(*(c.each(_figure) for c in self._summed)))
        for earlier in range(self._next, row):
            if earlier not in self.dropped:
                self._sums = tuple(
                    round(x, 6) for x in map(add, self._sums, self._figures[earlier])
                )
                self._rows += 1
                self._reached.setdefault(self._sums, self._rows)
        self._next = max(self._next, row)
        start = tuple(round(x, 6) for x in map(sub, self._sums, self._figures[row]))
        return self._rows - self._reached.get(start, self._rows) if any(self._figures[row]) else 0

    def is_total(self, row: int) -> bool:
        layout, column = self.layout, self.labels.get(row)
        nameless = values.is_blank(self.names[row]) or layout.lines[row] in layout.inherited
        if column is None and self.names[row] in self.odd_names and self.span(row):
            return self._is_oddly_named_total(row)
        if column is None or (layout.own and not nameless and column is not layout.key):
            return self._is_unlabelled_total(row, nameless)
        if layout.own and not is_blank_row(c.cells[row] for c in layout.meaning("Result", "Date")):
            return False
        label = column.cells[row]
        exact = words.is_word(label, "total")
        if exact and (nameless or column is layout.key):
            return True
        if layout.key is None or layout.key.meaning != "Lot":  # a block may be "Total flow meter"
            return self.span(row) > 1
        if column is layout.key:
            return self._is_named_total(row, label)
        span = self.span(row)
        if not (nameless or exact) and self._is_prose(row, label, span):
            return False
        if not (nameless or exact) and span > 1 and column.meaning == "Note":
            self._doubt(row, column, f"{values.show(label)} may mark a total of other rows")
            return False
        if span > 1 or (span and (exact or nameless or column.meaning == "Date")):
            return row == 0 or column.cells[row - 1] != label or row - 1 in self.dropped
        if not nameless and (exact or span) and len(column.distinct) > 1:
            self._doubt(row, column, f"{values.show(label)} may mark a total of other rows")
        return False

    def _is_prose(self, row: int, label: str, span: int) -> bool:
        """Whether it only says "all passed", of a row whose counts match others by chance."""
        rest = " ".join(part for part in label.split() if not words.is_word(part, "every"))
        name = self.names[row]
        is_next_lot = row > 0 and name != self.names[row - 1] and bool(has_digit(name))
        return not words.is_total(rest) and (span < 2 or is_next_lot)

    def _is_oddly_named_total(self, row: int) -> bool:
        layout, name, span = self.layout, self.names[row], self.span(row)
        dated = layout.meaning("Date", "Made")
        if (span == 1 and (self._rows > 1 or has_digit(name))) or not is_blank_row(
            c.cells[row] for c in dated
        ):
            return False
        words_beside = any(
            isinstance(cell := column.cells[row], str) and cell and as_number(cell) is None
            for column in layout.columns
            if column is not layout.key
        )
        is_usual = span > 2 or len(self.odd_names) > 1 or row >= len(self.names) - _FOOT
        if span > 1 and is_usual and not has_digit(name) and not words_beside:
            return True
        if span > 1 or not words_beside:
            self._doubt(row, layout.key, f"{values.show(name)} has the sum of the counts above it")
        return False

    def _is_named_total(self, row: int, label: str) -> bool:
        parts = label.replace(":", " ").split()
        rest = " ".join(part for part in parts if not words.is_word(part, "total"))
        if self.span(row) or (rest != label and rest.casefold() in self._lots):
            return True
        if not any(as_count(column.cells[row]) for column in self._summed):
            results = self.layout.meaning("Result", "Status", "Passed", "Failed")
            return all(as_result(column.cells[row]) is None for column in results)
        self._doubt(
            row,
            self.layout.key,
            f"{values.show(label)} reads like a total, but is not the sum of the rows above",
        )
        return False

    def _is_unlabelled_total(self, row: int, nameless: bool) -> bool:
        layout = self.layout
        if layout.key is None or any(has_digit(c.cells[row]) for c in layout.meaning("Serial")):
            return False
        dates = [column for column in layout.meaning("Date") if column.filled]
        undated = row in self.worded_dates or all(values.is_blank(c.cells[row]) for c in dates)
        if not undated or not (nameless or (dates and not layout.own)) or self.span(row) < 2:
            return False
        if values.is_blank(self.names[row]):
            return not layout.own or row == len(self.names) - 1
        if nameless and dates:
            return True
        worded = dates[0] if row in self.worded_dates else None
        self._doubt(row, worded, "this row is the sum of the rows above, so it may be their total")
        return False

    def _doubt(self, row: int, column: Column | None, what: str) -> None:
        text = f"{what}. If it is a total, put just the word Total in place of its lot."
        self.layout.doubt(self.layout.lines[row], column, text, "may-be-total")

    def check_failures(self, totals: Sequence[int], listed: int) -> None:
        """A total with more failures than the `listed` ones shows that some rows are missing."""
        layout = self.layout
        for row in totals:
            name = self.names[row]
            says_failed = isinstance(name, str) and read_title(name).meaning in _FAILURES
            columns = layout.columns if says_failed else layout.meaning(*_FAILURES)
            counts = [as_count(column.cells[row]) or 0 for column in columns]
            counts += [as_result(c.cells[row]) is False for c in layout.meaning("Result")]
            if max(counts, default=0) > listed:
                text = (
                    f"this total has {counted(int(max(counts)), 'failure')}, but the rows hold "
                    f"only {listed}. Add the missing tests, or correct the total."
                )
                layout.doubt(layout.lines[row], layout.key, text, "total-differs")
