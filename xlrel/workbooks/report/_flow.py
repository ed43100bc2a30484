"""A printed page of labelled texts, tables and pictures, each of its own shape.

Its many narrow columns are merged to suit each of them. It sets its own page breaks, so that a
heading stays with what follows it, and a table repeats its header on each page.
"""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from xlrel.workbooks.kit import charts, look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.look import Kind, Style
from xlrel.workbooks.kit.page import Column, Page

COLUMNS, _WIDTH = 48, 1.29  # 14 pixels each, which fills A4
_LETTERS_A_COLUMN = 2.75  # at the size of the text
_SIZE = 9
_LINE, _PADDING = 11.5, 3.0  # points
_PAGE = 725.0
_MOST_SHRINKING = 1.25
_MOST_LINES = 30  # a row can be no taller than 409 points
_LABEL_SPAN, _LONGEST_WORD = 9, 18
PICTURE_ROWS = 10
SMALL: Style = {"font_size": _SIZE, "text_wrap": True, "valign": "top"}
NOTE: Style = SMALL | {"font_color": look.GREY}
_HEADING: Style = look.HEADING | {"font_size": 11}
_CELL: Style = look.CELL | SMALL | {"valign": "vcenter"}
Cells = Sequence[tuple[Any, int, Style]]  # each one's value, span and style


def _length(text: str) -> float:
    """In small letters. Capitals, digits and East Asian letters are wider."""
    return sum(2.4 if c > "\u2e7f" else 1.4 if c.isupper() else 1 + 0.2 * c.isdigit() for c in text)


def _lines(text: str, room: float) -> list[str]:
    lines = []
    for paragraph in text.split("\n"):
        fits = max(1, int(room * len(paragraph) / (_length(paragraph) or 1)))
        lines += [paragraph] if len(paragraph) <= fits else textwrap.wrap(paragraph, fits) or [""]
    return lines


def spans(widths: Sequence[float], rows: Sequence[Sequence[Any]]) -> list[int]:
    """Each column gets room for its longest word. The rest is shared out by the `widths`."""
    words = ({word for cell in cells for word in str(cell or "").split()} for cells in zip(*rows))
    longest = (min(_LONGEST_WORD, max(map(_length, its), default=1)) for its in words)
    least = [math.ceil((length * 1.1 + 1) / _LETTERS_A_COLUMN) for length in longest]
    found = least if sum(least) <= COLUMNS else [1] * len(least)
    while sum(found) < COLUMNS:
        found[min(range(len(found)), key=lambda n: (found[n] + 1) / widths[n])] += 1
    return found


class Flow(Page):
    def __init__(self, book: Book, name: str) -> None:
        super().__init__(book, name, [_WIDTH] * COLUMNS)
        self._filled = self._height = 0.0
        self._breaks: list[int] = []
        self._leading: list[tuple[Cells, float]] = []

    def keep(self, points: float) -> bool:
        """Start a new page unless this much fits, with what leads up to it.

        Says whether the page was turned in the middle of something.
        """
        leading, self._leading = self._leading, []
        points += sum(height for _, height in leading)
        turned = self._filled > 0 and self._filled + points > _PAGE
        if turned:
            self._breaks.append(self.row)
            self._filled = 0
        for band in leading:
            self._write_band(*band)
        return turned and not leading

    def _advance(self, points: float, rows: int = 1) -> None:
        self._filled += points
        self._height += points
        self.row += rows

    def _write_band(self, cells: Cells, points: float) -> None:
        left = 0
        for value, span, style in cells:
            cell_format, right = self.book.format(style), left + span - 1
            if span > 1:
                self.worksheet.merge_range(self.row, left, self.row, right, "", cell_format)
            self.write(self.row, left, value, cell_format)
            left += span
        self.make_room(self.row, points)
        self._advance(points)

    def band(self, cells: Cells, points: float) -> None:
        """One row of this height."""
        self.keep(points)
        self._write_band(cells, points)

    def _fitted(self, cells: Cells) -> list[tuple[Cells, float]]:
        """The cells as bands that are tall enough. A very long text goes on in further bands."""
        wrapped = []
        for value, span, style in cells:
            room = (span * _LETTERS_A_COLUMN - 1) * _SIZE / style["font_size"]
            room = (room - 2 * style.get("indent", 0)) * (0.95 if style.get("bold") else 1)
            wrapped.append(_lines(value, room) if isinstance(value, str) else [""])
        most, scale = max(map(len, wrapped)), max(s["font_size"] for *_, s in cells) / _SIZE
        if most <= _MOST_LINES:
            return [(cells, most * _LINE * scale + _PADDING)]
        bands: list[tuple[Cells, float]] = []
        for first in range(0, most, _MOST_LINES):
            texts = ("\n".join(lines[first : first + _MOST_LINES]) for lines in wrapped)
            part = [
                (text or (None if first else value), span, style)
                for text, (value, span, style) in zip(texts, cells)
            ]
            bands.append((part, min(_MOST_LINES, most - first) * _LINE * scale + _PADDING))
        return bands

    def across(self, *cells: tuple[Any, int, Style]) -> None:
        for band in self._fitted(cells):
            self.band(*band)

    def lead_in(self, text: str, style: Style) -> None:
        """A line that stays on one page with what follows it."""
        self._leading += self._fitted([(text, COLUMNS, SMALL | style)])

    def heading(self, text: str) -> None:
        self._leading.append(([], 5))
        self.lead_in(text, _HEADING)

    def text(self, text: str, style: Style = SMALL) -> None:
        self.across((text, COLUMNS, SMALL | style))

    def labelled(self, label: str, text: str, style: Style | None = None) -> None:
        own = SMALL | (style or {})
        self.across((label, _LABEL_SPAN, own | {"bold": True}), (text, COLUMNS - _LABEL_SPAN, own))

    def rows(
        self,
        columns: Sequence[Column],
        rows: Sequence[Sequence[Any]],
        styles: Sequence[Sequence[Style]],
    ) -> None:
        """A table. `styles` has what each cell adds to its column's look."""

        def cells(values: Sequence[Any], own: Sequence[Style]) -> Cells:
            return [(v, c.span, _style(c.kind) | s) for v, c, s in zip(values, columns, own)]

        header = cells([column.title for column in columns], [look.HEADER] * len(columns))
        self._leading += self._fitted(header)
        for values, own in zip(rows, styles):
            for band, points in self._fitted(cells(values, own)):
                if self.keep(points):
                    self.across(*header)
                self.band(band, points)

    def pictures(self, drawn: Sequence[charts.Chart]) -> None:
        """Two side by side."""
        half, points = COLUMNS // 2, PICTURE_ROWS * charts._ROW_POINTS
        for first in range(0, len(drawn), 2):
            self.keep(points)
            for left, chart in zip((0, half), drawn[first : first + 2]):
                charts.draw(self, self.row, chart, left, left + half)
            self._advance(points, PICTURE_ROWS)

    def lines_to_sign(self, roles: Sequence[str]) -> None:
        self.keep(44 * len(roles))
        label, rule, gap = (
            SMALL | {"bold": True, "valign": "bottom"},
            {"bottom": 1},
            (None, 1, NOTE),
        )
        for role in roles:
            line = [(None, 14, rule), gap, (None, 8, rule), gap, (None, 15, rule)]
            self.band([(role, _LABEL_SPAN, label), *line], 30)
            under = [("Name", 15, NOTE), ("Date", 9, NOTE), ("Signature", 15, NOTE)]
            self.band([(None, _LABEL_SPAN, NOTE), *under], 13)

    def finish(self) -> None:
        """A little more than a page is shrunk to one."""
        self.worksheet.print_area(0, 0, self.row - 1, COLUMNS - 1)
        if self._height <= _PAGE * _MOST_SHRINKING:
            self.worksheet.fit_to_pages(1, 1)
        else:
            self.worksheet.set_h_pagebreaks(self._breaks)


def _style(kind: Kind) -> Style:
    return _CELL | kind.style | {"indent": 0}
