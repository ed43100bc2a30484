"""A printed page of labelled texts, tables and pictures, each of its own shape.

Its many narrow columns are merged to suit each of them. Nothing is written before `finish`, which
breaks the pages so that a heading stays with what follows it, and a table repeats its header.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlrel.workbooks.kit import charts, look
from xlrel.workbooks.kit.book import Book, Sheet
from xlrel.workbooks.kit.look import Style
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.report import _fitting

COLUMNS, _WIDTH = 48, 1.29  # which fills A4
_SIZE = 9
# In points. A column is 10.5 wide, but text takes more room on a screen than on paper.
_COLUMN, _MARGINS, _LINE, _PADDING, _PAGE = 10.3, 3.0, 11.5, 3.0, 730.0
_MOST_SHRINKING = 1.3
_MOST_LINES = 30  # a row can be no taller than 409 points
_LABEL_SPAN, _WORD_SPAN = 9, 8
PICTURE_ROWS = 10
SMALL: Style = {"font_size": _SIZE, "text_wrap": True, "valign": "top"}
NOTE: Style = SMALL | {"font_color": look.GREY}
_HEADING: Style = look.HEADING | {"font_size": 11}
_CELL: Style = look.CELL | SMALL | {"valign": "vcenter"}
Cells = Sequence[tuple[Any, int, Style]]  # each one's value, span and style


@dataclass(frozen=True)
class _Band:
    """One row, or some pictures. One that `leads` stays on the same page as the next."""

    cells: Cells
    points: float
    leads: bool = False
    header: Sequence["_Band"] = ()
    pictures: Sequence[charts.Chart] = ()


def spans(widths: Sequence[float], rows: Sequence[Sequence[Any]]) -> list[int]:
    """Each column gets room for its longest word. The rest is shared out by the `widths`."""
    words = ({word for cell in cells for word in str(cell or "").split()} for cells in zip(*rows))
    longest = (max(map(_fitting.length, its), default=1) * _SIZE * 1.06 for its in words)
    least = [min(_WORD_SPAN, math.ceil((points + _MARGINS) / _COLUMN)) for points in longest]
    found = least if sum(least) <= COLUMNS else [1] * len(least)
    while sum(found) < COLUMNS:
        found[min(range(len(found)), key=lambda n: (found[n] + 1) / widths[n])] += 1
    return found


def _fitted(cells: Cells, leads: bool = False) -> list[_Band]:
    """The cells in a row that is tall enough. A very long text goes on in further rows."""
    wrapped = []
    for value, span, style in cells:
        size = style["font_size"] * (1.04 if style.get("bold") else 1)
        room = (span * _COLUMN - _MARGINS) / size
        wrapped.append(_fitting.lines(value, room) if isinstance(value, str) else [""])
    most, line = max(map(len, wrapped)), _LINE * max(s["font_size"] for *_, s in cells) / _SIZE
    if most * line <= _MOST_LINES * _LINE:
        return [_Band(cells, most * line + _PADDING, leads)]
    bands, each = [], int(_MOST_LINES * _LINE / line)
    for first in range(0, most, each):
        texts = ("\n".join(lines[first : first + each]) for lines in wrapped)
        part = [
            (text or (None if first else value), span, style)
            for text, (value, span, style) in zip(texts, cells)
        ]
        bands.append(_Band(part, min(each, most - first) * line + _PADDING))
    return bands


class Flow(Sheet):
    def __init__(self, book: Book, name: str) -> None:
        super().__init__(book, name, [_WIDTH] * COLUMNS)
        self._bands: list[_Band] = []
        self.row = 0
        self.worksheet.hide_row_col_headers()
        self.worksheet.set_zoom(130)

    def band(self, cells: Cells, points: float) -> None:
        """One row of this height."""
        self._bands.append(_Band(cells, points))

    def across(self, *cells: tuple[Any, int, Style]) -> None:
        self._bands += _fitted(cells)

    def text(self, text: str, style: Style = SMALL) -> None:
        self.across((text, COLUMNS, SMALL | style))

    def lead_in(self, text: str, style: Style) -> None:
        """A line that stays on one page with what follows it."""
        self._bands += _fitted([(text, COLUMNS, SMALL | style)], leads=True)

    def heading(self, text: str) -> None:
        self._bands.append(_Band((), 5, leads=True))
        self.lead_in(text, _HEADING)

    def labelled(self, label: str, text: str, style: Style | None = None) -> None:
        own = SMALL | (style or {})
        self.across((label, _LABEL_SPAN, own | {"bold": True}), (text, COLUMNS - _LABEL_SPAN, own))

    def table(
        self,
        columns: Sequence[Column],
        rows: Sequence[Sequence[Any]],
        styles: Sequence[Sequence[Style]],
    ) -> None:
        """`styles` has what each cell adds to its column's look."""
        looks = [_CELL | column.kind.style | {"indent": 0} for column in columns]

        def cells(values: Sequence[Any], own: Sequence[Style]) -> Cells:
            return [(v, c.span, a | b) for v, c, a, b in zip(values, columns, looks, own)]

        header = _fitted(cells([c.title for c in columns], [look.HEADER] * len(columns)), True)
        self._bands += header
        for values, own in zip(rows, styles):
            self._bands += (replace(band, header=header) for band in _fitted(cells(values, own)))

    def pictures(self, drawn: Sequence[charts.Chart]) -> None:
        """Two side by side."""
        points = PICTURE_ROWS * charts._ROW_POINTS
        self._bands += (
            _Band((), points, pictures=drawn[n : n + 2]) for n in range(0, len(drawn), 2)
        )

    def lines_to_sign(self, roles: Sequence[str]) -> None:
        label, rule = SMALL | {"bold": True, "valign": "bottom"}, {"bottom": 1}
        line = [
            (None, 14, rule),
            (None, 1, NOTE),
            (None, 8, rule),
            (None, 1, NOTE),
            (None, 15, rule),
        ]
        under = [(None, _LABEL_SPAN, NOTE), ("Name", 15, NOTE), ("Date", 9, NOTE)]
        for role in roles:
            self._bands.append(_Band([(role, _LABEL_SPAN, label), *line], 28, leads=True))
            self._bands.append(_Band([*under, ("Signature", 15, NOTE)], 13, role != roles[-1]))

    def finish(self) -> None:
        """A little more than a page is shrunk to one."""
        on_one = sum(band.points for band in self._bands) <= _PAGE * _MOST_SHRINKING
        breaks, filled, together = [], 0.0, []
        for band in self._bands:
            together.append(band)
            if band.leads:
                continue
            if filled and not on_one and filled + sum(b.points for b in together) > _PAGE:
                breaks.append(self.row)
                filled, together = 0.0, [*together[0].header, *together]
            filled += sum(map(self._write, together))
            together = []
        self.worksheet.print_area(0, 0, self.row - 1, COLUMNS - 1)
        self.worksheet.center_horizontally()
        self.worksheet.set_h_pagebreaks(breaks)
        self.worksheet.fit_to_pages(1, int(on_one))

    def _write(self, band: _Band) -> float:
        left, half = 0, COLUMNS // 2
        for value, span, style in band.cells:
            cell_format, right = self.book.format(style), left + span - 1
            if span > 1:
                self.worksheet.merge_range(self.row, left, self.row, right, "", cell_format)
            self.write(self.row, left, value, cell_format)
            left += span
        for left, chart in zip((0, half), band.pictures):
            charts.draw(self, self.row, chart, left, left + half)
        if not band.pictures:
            self.make_room(self.row, band.points)
        self.row += PICTURE_ROWS if band.pictures else 1
        return band.points
