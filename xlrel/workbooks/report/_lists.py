"""The report's lists. A short one stands on a printed page, and a long one gets a sheet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.look import Kind, Style
from xlrel.workbooks.kit.page import Column, Page
from xlrel.workbooks.report._flow import NOTE, Flow, spans
from xlrel.workbooks.report._long_table import append_rows

SHARE = Kind("0.0###########%")  # a bound is rounded down before it is written
_COLOURS = look.VERDICTS | {word: style for style, words in look._RELEASES for word in words}
_LETTERS_A_ROW = 300  # on average; a list with more is long too
_NAMES_A_ROW = 40
_ARROW = 2  # the width that a header needs for its filter


@dataclass(frozen=True)
class List:
    """`columns` has the kind and the width of each.

    A list of more than `most` rows gets the sheet named `sheet`. The printed page then shows only
    its first few rows, by `urgency` if that is given.
    """

    title: str
    sheet: str
    columns: Mapping[str, tuple[Kind, float]]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    urgency: Callable[[Sequence[Any]], Any] | None = None
    most: int = 40

    @property
    def long(self) -> bool:
        return len(self.rows) > self.most or _letters(self.rows) > self.most * _LETTERS_A_ROW

    def filled(self) -> "List":
        """Without the columns that are empty."""
        count = len(self.columns)
        kept = [n for n in range(count) if any(row[n] not in (None, "") for row in self.rows)]
        if len(kept) == count:
            return self
        columns = list(self.columns.items())
        rows = [[row[n] for n in kept] for row in self.rows]
        return replace(self, columns=dict(columns[n] for n in kept), rows=rows)


def _letters(rows: Sequence[Sequence[Any]]) -> int:
    return sum(len(cell) for row in rows for cell in row if isinstance(cell, str))


def in_rows(names: Sequence[str]) -> list[str]:
    """Every name, over as many rows as that takes."""
    return [", ".join(names[at : at + _NAMES_A_ROW]) for at in range(0, len(names), _NAMES_A_ROW)]


def _colour(kind: Kind, cell: Any) -> Style:
    return _COLOURS.get(cell, {}) if kind is look.VERDICT else {}


def show(page: Flow, found: List) -> None:
    """A list with no rows is left out."""
    if not found.rows:
        return
    page.heading(found.title)
    if found.note:
        page.lead_in(found.note, NOTE)
    if found.long:
        rows = sorted(found.rows, key=found.urgency) if found.urgency else found.rows
        which, few = "most urgent" if found.urgency else "first", found.most // 4
        while few > 1 and _letters(rows[:few]) > found.most * _LETTERS_A_ROW / 8:
            few -= 1
        page.lead_in(
            f"Shown here: the {which} {few} of {len(rows):,} lines. "
            f"The sheet {found.sheet} has them all.",
            {"bold": True},
        )
        found = replace(found, rows=rows[:few])
    found = found.filled()
    kinds, widths = zip(*found.columns.values())
    texts = [[c if not isinstance(c, float) else f"{c:.6g}" for c in row] for row in found.rows]
    columns = list(map(Column, found.columns, kinds, spans(widths, [list(found.columns), *texts])))
    page.table(columns, found.rows, [list(map(_colour, kinds, row)) for row in found.rows])


def place(page: Flow, found: List) -> None:
    show(page, found)
    if found.long:
        add_sheet(page.book, found.filled())


def add_sheet(book: Book, found: List, landscape: bool = True, padding: float = 4) -> None:
    """The whole list, with a filter."""
    kinds, widths = zip(*found.columns.values())
    page = Page(book, found.sheet, [width + _ARROW for width in widths], landscape)
    page.title(found.title)
    page.text(f"{len(found.rows):,} lines in all. {found.note}".strip(), look.NOTE)
    columns = list(map(Column, found.columns, kinds))
    page.make_room(page.row, 44)
    page.cells(columns, list(found.columns), look.HEADER | {"valign": "top", "font_size": 10})
    page.freeze_header()
    header = page.row - 1
    append_rows(page, found.rows, [_formats(book, kind) for kind in kinds], padding)
    page.worksheet.autofilter(header, 0, page.row - 1, len(columns) - 1)


def _formats(book: Book, kind: Kind) -> Callable[[Any], Any]:
    style = look.CELL | {"font_size": 10} | kind.style
    plain = book.format(style)
    return lambda cell: book.format(style | colour) if (colour := _colour(kind, cell)) else plain
