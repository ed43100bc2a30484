"""What each row under a header is. Only rows that differ from plain data are looked at singly."""

from collections.abc import Iterable
from itertools import compress
from operator import not_

from xlrel.cells import values, words
from xlrel.cells.layout import shifted, withdrawn
from xlrel.cells.layout.columns import (
    Column,
    as_count,
    as_flag,
    as_number,
    as_result,
    has_digit,
    is_mark,
    is_nothing,
)
from xlrel.cells.layout.draft import CALCULATED, RESULTS, Layout
from xlrel.cells.layout.remarks import Names, is_signature
from xlrel.cells.layout.titles import read_title
from xlrel.cells.layout.totals import Totals, is_summary
from xlrel.cells.values import Cell

TOTAL, REMARK, HEADER, EMPTY = "a total", "a remark or heading", "a repeated header", "no data"
_FOOT = 20  # rows at the end that may be a signature, whatever they hold


def sort(layout: Layout) -> None:
    """Leave in the layout only the rows that hold data."""
    _drop_blank(layout)
    sorter = _Sorter(layout)
    sorter.run()
    layout.left_out += [(layout.lines[row], why) for row, why in sorter.dropped.items()]
    if sorter.dropped:
        layout.keep([row not in sorter.dropped for row in range(len(layout.lines))])
    withdrawn.drop(layout)
    layout.left_out.sort()
    shifted.refuse(layout)


def _is_filled(cell: Cell) -> bool:
    return not values.is_blank(cell)


def _is_evidence(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, (int, float)) or values.is_broken(cell)
    readers = (as_count, as_result, as_number, as_flag)
    return any(read(cell) is not None for read in readers) or values.is_broken(cell)


def _drop_blank(layout: Layout) -> None:
    typed = [column for column in layout.columns if column.why != CALCULATED]
    layout.keep(layout.rows_where(typed, _is_filled))


class _Sorter:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.key = layout, layout.key
        self.names = self.key.cells if self.key else [None] * len(layout.lines)
        self.dropped: dict[int, str] = {}
        self.totals = Totals(layout, self.names, self.dropped)
        self.results = [c for c in layout.meaning(*RESULTS) if c.filled and c is not self.key]
        self.others = [c for c in layout.columns if c is not self.key and not c.why]
        self.known = [c for c in self.others if c.meaning and c.meaning != "Note"]
        if self.results:
            self.solid = layout.rows_where(self.results, _is_evidence)
        else:
            self.solid = layout.rows_where(self.known, _is_filled)
        named = compress(self.names, self.solid)
        self.real = Names(n for n in dict.fromkeys(named) if not self._is_label(n))
        self.foot = len(self.solid) - self.solid[::-1].index(True) if any(self.solid) else None
        self.spanning = {row for row, first, last in layout.grid.merged_across if last > first + 1}

    @staticmethod
    def _is_label(name: Cell) -> bool:
        return isinstance(name, str) and (words.is_total(name) or is_signature(name))

    def _odd_rows(self) -> list[int]:
        layout, count = self.layout, len(self.names)
        odd = set(compress(range(count), map(not_, self.solid)))
        odd.update(
            self.totals.labels, self.totals.worded_dates, range(max(0, count - _FOOT), count)
        )
        if self.key:
            strange = set(filter(self._is_strange, self.key.distinct)) | self.totals.odd_names
            odd.update(compress(range(count), map(strange.__contains__, self.names)))
            if not layout.own:
                undated = layout.rows_where(layout.meaning("Date"), values.is_blank)
                odd.update(compress(range(count), undated))
            if layout.inherited:
                odd.update(r for r, line in enumerate(layout.lines) if line in layout.inherited)
        return sorted(odd)

    def _is_strange(self, name: Cell) -> bool:
        if not isinstance(name, str) or name[-1:].isdigit():
            return name is None
        return values.is_blank(name) or is_summary(name) or self._heads_names(name)

    def _heads_names(self, name: str) -> bool:
        return self.key is not None and read_title(name).meaning == self.key.meaning

    def run(self) -> None:
        for row in self._odd_rows():
            if why := self._why_not_data(row):
                self.dropped[row] = why
        totals = [row for row, why in self.dropped.items() if why == TOTAL]
        if totals and not self.layout.has_questions:
            self.totals.check_failures(totals, self._most_failures())

    def _filled(self, row: int, columns: Iterable[Column]) -> list[Cell]:
        return [column.cells[row] for column in columns if _is_filled(column.cells[row])]

    def _why_not_data(self, row: int) -> str | None:
        layout, name = self.layout, self.names[row]
        if not self.solid[row] or not self.results or isinstance(name, str):
            if self._repeats_header(row):
                return HEADER
            if isinstance(name, str) and self._may_head(row, name) and self._is_new_header(row):
                return HEADER
        if self.totals.is_total(row):
            return TOTAL
        if self.key is None:
            return self._why_not_keyless(row)
        if layout.lines[row] in layout.inherited and not self._filled(row, self.others):
            return EMPTY
        if values.is_blank(name):
            return self._why_not_nameless(row)
        if isinstance(name, str) and not layout.own and not values.is_broken(name):
            why_not = self._why_not_lot if self.key.meaning == "Lot" else self._why_not_block
            return why_not(row, values.tidy(name))
        return None

    def _repeats_header(self, row: int) -> bool:
        layout = self.layout
        cells = layout.grid.rows[layout.lines[row]]
        used = [column.index for column in layout.columns if column.meaning]
        return any(
            all(cells[index : index + 1] == header[index : index + 1] for index in used)
            and any(_is_filled(header[index]) for index in used)
            for header in layout.grid.rows[layout.header.first : layout.header.last + 1]
        )

    def _may_head(self, row: int, name: str) -> bool:
        """A header such as Failed also reads as a result, so its row may look like data."""
        if not self.solid[row]:
            return True
        is_label = not name[-1:].isdigit() and self._heads_names(name)
        return is_label and not any(map(has_digit, self._filled(row, self.others)))

    def _is_new_header(self, row: int) -> bool:
        """A header that is worded or ordered differently from the first."""
        if self.key is None or self.layout.own:
            return False
        cells = [(c, c.cells[row]) for c in self.layout.columns if _is_filled(c.cells[row])]
        meanings = [
            read_title(cell).meaning if isinstance(cell, str) else None for _, cell in cells
        ]
        if self.key.meaning not in meanings or len(set(meanings) - {None}) < 2:
            return False
        if meanings != [column.title.meaning for column, _ in cells] or None in meanings:
            text = "another table starts here, with other columns. Move it to a sheet of its own."
            text = f"in row {self.layout.number(row)} {text}"
            self.layout.fault(self.layout.header.line, None, text, code="second-table")
        return True

    def _why_not_keyless(self, row: int) -> str | None:
        filled = self._filled(row, self.known)
        if not filled:
            return None if self._hides_failures(row) else REMARK
        return REMARK if len(filled) == 1 and is_signature(filled[0]) else None

    def _hides_failures(self, row: int) -> bool:
        """Whether a column that is not understood has a failure in this row."""
        return any(
            as_result(column.cells[row]) is False
            or (as_count(column.cells[row]) and "failure" in column.title.cues)
            for column in self.others
        )

    def _why_not_nameless(self, row: int) -> str | None:
        layout = self.layout
        known = [cell for cell in self._filled(row, self.known) if not is_nothing(cell)]
        if not known:
            return None if self._hides_failures(row) else REMARK
        if layout.own or self.key is None or self.key.meaning != "Lot":
            return None
        results, cells = self._filled(row, self.results), self._filled(row, self.others)
        if self.results and all(as_count(cell) == 0 for cell in results):
            flags = layout.meaning("Passed", "Result", "Value")
            if not self._filled(row, flags) or layout.meaning("Tested"):
                return EMPTY if results else REMARK
        if self._is_under_table(row) and self._follows_remark(row):
            return REMARK
        if self._is_under_table(row) and not layout.meaning("Result", "Status"):
            texts = " ".join(map(str, results))
            if " " in texts and not has_digit(texts) and not words.hints_at(texts, "failure"):
                return REMARK
        if any(map(is_signature, cells)) or any(map(is_summary, cells[:1])):
            return None if self._has_counts(row) else REMARK
        return (
            REMARK if not self.results and len(cells) == 1 and not _is_evidence(cells[0]) else None
        )

    def _is_under_table(self, row: int) -> bool:
        return bool(self.results) and self.foot is not None and row >= self.foot

    def _follows_remark(self, row: int) -> bool:
        """As the names do that stand under "Prepared by" and "Approved by"."""
        cells = self._filled(row, self.layout.columns)
        is_words = not any(map(has_digit, cells)) and self.names[row] not in self.real
        return self.dropped.get(row - 1) == REMARK and len(cells) > 1 and is_words

    def _has_counts(self, row: int) -> bool:
        """Whether a line that reads like a signature holds what a test would."""
        failures = self._filled(row, self.layout.meaning("Failures", "Failed"))
        cells = self._filled(row, self.results)
        failed = any(map(as_count, failures)) or False in map(as_result, cells)
        return failed or sum(map(_is_evidence, cells)) > 1

    def _why_not_lot(self, row: int, name: str) -> str | None:
        layout, results = self.layout, self._filled(row, self.results)
        if is_summary(name):
            meaning = read_title(name).meaning
            if row == len(self.dropped) and meaning in ("Tested", "Failures", "Failed", "Result"):
                self._refuse_sideways()
            if meaning in ("Result", "Status") or all(as_result(c) is None for c in results):
                return TOTAL
        if is_signature(name) and not self._has_counts(row):
            return REMARK
        if is_signature(name) or (results and words.is_word(name.split()[0], "retest")):
            text = f"{values.show(name)} stands beside results, but is no lot. Type their lot."
            layout.doubt(layout.lines[row], self.key, text, "no-lot")
            return None
        if self.solid[row] or name in self.real:
            return None
        if self._is_under_table(row) and (self.real.is_unlike(name) or self._follows_remark(row)):
            return REMARK
        if self._filled(row, self.others):
            return None
        is_heading = (layout.can_answer or bool(self.results)) and self.real.is_unlike(name)
        if is_heading or self.real.is_sentence(name) or layout.lines[row] in self.spanning:
            layout.sections.append((layout.lines[row], name))
            return REMARK
        return None

    def _why_not_block(self, row: int, name: str) -> str | None:
        """A block without tests weakens its system, so only a signature is passed over."""
        is_heading = read_title(name).meaning == "Note"
        if (is_heading or is_signature(name)) and not self._has_counts(row):
            return REMARK
        if not self._filled(row, self.others) and self.real.is_sentence(name):
            text = (
                f"{values.show(name)} may be a remark. Leave it out of the range, or fill in its "
                "row, with 0 tested if there are no tests."
            )
            self.layout.fault(self.layout.lines[row], self.key, text, code="may-be-remark")
        return None

    def _refuse_sideways(self) -> None:
        if not self.layout.has_questions:
            text = (
                "the headers run down the side. Put them in one row, with each lot in a row below "
                "(Paste Special, Transpose)."
            )
            self.layout.fault(self.layout.header.line, self.key, text, code="sideways")

    def _most_failures(self) -> int:
        """The most failures that the data rows can hold, before it is known which columns count."""

        def failures(cell: Cell) -> int:
            return as_count(cell) or int(as_result(cell) is False)

        def flagged(cell: Cell) -> int:
            return failures(cell) or int(bool(as_flag(cell) or is_mark(cell)))

        counts = [c.each(flagged) for c in self.layout.meaning("Failures", "Failed")]
        counts = counts or [c.each(failures) for c in self.others if c.mostly(as_result)]
        tested, passed = self.layout.meaning("Tested", "Sample"), self.layout.meaning("Passed")
        if tested and passed and not counts:
            pairs = zip(tested[0].each(as_count), passed[0].each(as_count))
            counts = [[0 if n is None or good is None else max(n - good, 0) for n, good in pairs]]
        return sum(sum(found) for row, found in enumerate(zip(*counts)) if row not in self.dropped)
