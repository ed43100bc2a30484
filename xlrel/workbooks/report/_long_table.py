"""The rows of a long list, as ready-made XML: XlsxWriter is slow to write them cell by cell."""

import datetime
import math
import textwrap
from collections.abc import Callable, Iterator, Sequence
from html import escape
from itertools import zip_longest
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from xlrel.cells.dates import EPOCH
from xlrel.workbooks.kit import _text, look
from xlrel.workbooks.kit.page import Column, Page

_LINE = 13  # points
_MOST_LINES = 30  # a row can be no taller than 409 points
Row = Sequence[Any]


def _lines(cell: Any, width: float) -> int:
    """Calc does not fit a row to its text when it opens the file."""
    if not isinstance(cell, str):
        return 1
    room = (width - 1) * (1 if cell.isascii() else 0.6)
    return sum(math.ceil(len(part) / room) or 1 for part in cell.split("\n"))


def _low_enough(row: Row, widths: Sequence[float]) -> Iterator[Row]:
    """A text that no row is tall enough for goes on in further rows."""
    pieces = (
        textwrap.wrap(cell, int(width * _MOST_LINES / 2.5))
        if _lines(cell, width) > _MOST_LINES
        else [cell]
        for cell, width in zip(row, widths)
    )
    return zip_longest(*pieces)


def _heights(rows: Sequence[Row], widths: Sequence[float]) -> list[int]:
    columns = [[1] * len(rows)]
    for cells, width in zip(zip(*rows), widths):
        lines = {cell: _lines(cell, width) for cell in set(cells)}
        columns.append(list(map(lines.__getitem__, cells)))
    return list(map(max, zip(*columns)))


def _element(cell: Any, cell_format: Any) -> str:
    """A cell's XML, after its address."""
    opened = f'" s="{cell_format._get_xf_index()}"'
    if cell is None or cell == "":
        return f"{opened}/>"
    if isinstance(cell, str):
        text = escape(_text.for_result(cell), quote=False)
        return f'{opened} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    number = (cell - EPOCH.date()).days if isinstance(cell, datetime.date) else cell
    return f"{opened}><v>{number:.16g}</v></c>"


def append_rows(
    page: Page, rows: Sequence[Row], formats: Sequence[Callable[[Any], Any]], padding: float
) -> None:
    """They end the page. `formats` has, for each column, what gives a cell its format."""
    heights = _heights(rows, page.widths)
    if max(heights, default=0) > _MOST_LINES:
        rows = [part for row in rows for part in _low_enough(row, page.widths)]
        heights = _heights(rows, page.widths)
    points = (min(lines, _MOST_LINES) * _LINE + padding for lines in heights)
    _append(page, rows, formats, [f' ht="{high}" customHeight="1"' for high in points])


def append_data(page: Page, fields: Sequence[Column], rows: Sequence[Row]) -> None:
    """They end the page, each in one row of the usual height, with every text whole."""
    styles = (look.CELL | field.kind.style | {"text_wrap": False} for field in fields)
    formats = [lambda _, made=made: made for made in map(page.book.format, styles)]
    _append(page, rows, formats, [""] * len(rows))


def _append(
    page: Page, rows: Sequence[Row], formats: Sequence[Callable[..., Any]], heights: Sequence[str]
) -> None:
    numbers = [str(page.row + down + 1) for down in range(len(rows))]
    columns = [[f'<row r="{n}"{height}>' for n, height in zip(numbers, heights)]]
    for index, (format_of, cells) in enumerate(zip(formats, zip(*rows))):
        start = f'<c r="{xl_col_to_name(index)}'
        ends = {cell: _element(cell, format_of(cell)) for cell in dict.fromkeys(cells)}
        columns.append([start + number + ends[cell] for number, cell in zip(numbers, cells)])
    xml = "".join("".join(parts) + "</row>" for parts in zip(*columns))
    worksheet, write_rows = page.worksheet, page.worksheet._write_rows

    def with_ours() -> None:
        write_rows()
        worksheet.fh.write(xml)

    worksheet._write_rows = with_ours
    page.row += len(rows)
    worksheet._check_dimensions(page.row - 1, len(formats) - 1)
