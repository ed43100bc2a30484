"""The lists that an upgrade or an import adds to a register, and takes up again the next time."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlrel.cells.grids import Grid, is_blank_row
from xlrel.cells.layout.answers import HEADERS
from xlrel.cells.values import Rows
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.page import Column, Page
from xlrel.workbooks.register.plain_values import storable, style_for

_WORDS = look.CELL | look.WORDS.style | {"text_wrap": True}


@dataclass(frozen=True)
class ListSheet:
    """It is known by its `title`, which stands above the headers."""

    name: str
    title: str
    headers: Sequence[str]
    widths: Sequence[float]

    def is_in(self, grid: Grid) -> bool:
        return bool(grid.rows) and grid.rows[0][:1] == [self.title]

    def rows_in(self, grid: Grid) -> Rows:
        """With whatever people have added to it."""
        first = [[None if c in ("", self.title) else c for c in row] for row in grid.rows[:1]]
        rows = [*first, *([None if cell == "" else cell for cell in row] for row in grid.rows[1:])]
        rows = [row for row in rows if not is_blank_row(row)]
        for row in rows:
            while row[-1] is None:
                row.pop()
        return [row for row in rows if row != list(self.headers[: max(2, len(row))])]

    def write(self, book: Book, rows: Rows) -> None:
        page = Page(book, self.name, self.widths, landscape=True)
        page.text(self.title)
        page.header([Column(title, look.WORDS) for title in self.headers])
        page.freeze_header()
        for line, row in enumerate(rows, page.row):
            for column, cell in enumerate([*row, *[None] * (len(self.headers) - len(row))]):
                page.put(line, column, storable(cell), style_for(cell, _WORDS))


ANSWERS = ListSheet(
    "Columns",
    "What xlrel assess leaves out of this workbook. Delete a line to be asked again.",
    (*HEADERS, "By"),
    (48, 32, 14),
)
LEFT_OVER = ListSheet(
    "Not carried over",
    "What has no place in this register. It is still in the file that it came from.",
    ("Where", "Cell", "What", "Text"),
    (34, 11, 30, 70),
)
IMPORT_ANSWERS = ListSheet(
    "Import answers",
    "How Import reads your file. The next file is read in the same way. You may change a line.",
    ("In your file", "Read it as", "By"),
    (48, 32, 14),
)
ALL = (ANSWERS, LEFT_OVER, IMPORT_ANSWERS)
