"""A sheet filled from the top down with headings, text, tables of plain values and charts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlrel.workbooks.kit import charts, look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.book import Sheet
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.look import Kind, Style


@dataclass(frozen=True)
class Column:
    """A column of a table. It may `span` several columns of the sheet."""

    title: str
    kind: Kind = look.COUNT
    span: int = 1


class Page(Sheet):
    row = 0

    def line(self, value: Any, style: Style, lines: int = 1) -> Area:
        """One cell across the page."""
        self.row += 1
        return self.put(self.row - 1, 0, value, style, len(self.widths), lines)

    def title(self, text: str) -> None:
        self.line(text, look.TITLE)

    def heading(self, text: str) -> None:
        self.make_room(self.row, 32)
        self.line(text, look.HEADING)

    def text(self, text: str, style: Style = look.TEXT) -> None:
        self.line(text, style)

    def gap(self) -> None:
        self.make_room(self.row, 7)
        self.row += 1

    def new_page(self) -> None:
        self.worksheet.set_h_pagebreaks([*self.worksheet.hbreaks, self.row])

    def pair(self, label: str, value: Any, kind: Kind = look.WORDS) -> None:
        style = look.TEXT | kind.style | {"align": "left", "indent": 1}
        self.put(self.row, 0, label, look.TEXT | {"bold": True}, 1)
        self.put(self.row, 1, value, style, len(self.widths) - 1)
        self.row += 1

    def cells(
        self,
        columns: Sequence[Column],
        values: Sequence[Any],
        style: Style,
        lines: int = 1,
        left: int = 0,
    ) -> list[Area]:
        """One row of a table."""
        found = []
        for column, value in zip(columns, values, strict=True):
            own = style | column.kind.style
            if column.kind is look.VERDICT and isinstance(value, str):
                own |= look.VERDICTS.get(value, {})
            found.append(self.put(self.row, left, value, own, column.span, lines))
            left += column.span
        self.row += 1
        return found

    def header(self, columns: Sequence[Column], left: int = 0) -> list[Area]:
        return self.cells(columns, [column.title for column in columns], look.HEADER, left=left)

    def freeze_header(self) -> None:
        """Keep the row just written on the screen, and on every printed page."""
        self.worksheet.freeze_panes(self.row, 0)
        self.worksheet.repeat_rows(self.row - 1)

    def table(
        self,
        columns: Sequence[Column],
        rows: Sequence[Sequence[Any]],
        lines: int = 1,
        frozen: bool = False,
        style: Style = look.CELL,
    ) -> dict[str, Area]:
        """Returns the body of each column by its title."""
        heads = self.header(columns)
        if frozen:
            self.freeze_header()
        for values in rows:
            self.cells(columns, values, style, lines)
        bodies = {}
        for index, (column, head) in enumerate(zip(columns, heads)):
            bodies[column.title] = head.cell(1).to(head.cell(len(rows)))
            if column.kind is look.VERDICT and rows and isinstance(rows[0][index], Calculated):
                self.colour_verdicts(bodies[column.title])
        return bodies

    def chart(self, chart: charts.Chart) -> None:
        charts.draw(self, self.row, chart)
        self.row += chart.rows
