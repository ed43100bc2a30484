"""Tables of the report that may run to thousands of rows."""

import math
from collections.abc import Sequence
from typing import Any

from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.page import Column, Page

_SIZE = 10
_SMALL = look.CELL | {"font_size": _SIZE}


def picked(
    headers: Sequence[str], rows: Sequence[Sequence[Any]], titles: Sequence[str]
) -> list[list[Any]]:
    indexes = [headers.index(title) for title in titles]
    return [[row[index] for index in indexes] for row in rows]


def listing(
    page: Page, columns: Sequence[Column], rows: Sequence[Sequence[Any]], frozen: bool = True
) -> dict[str, Area]:
    """As `Page.table` for plain values, but with the styles worked out once for each column."""
    heads = page.header(columns)
    if frozen:
        page.freeze_header()
        page.worksheet.autofilter(page.row - 1, 0, page.row + len(rows) - 1, len(columns) - 1)
    lines = [1] * len(rows)
    for index, (column, cells) in enumerate(zip(columns, zip(*rows))):
        style = _SMALL | column.kind.style
        plain, room = page.book.format(style), page.widths[index] - style["indent"]
        verdicts = look.VERDICTS if column.kind is look.VERDICT else {}
        coloured = {v: page.book.format(style | verdicts[v]) for v in set(cells) if v in verdicts}
        for row, cell in enumerate(cells):
            page.write(page.row + row, index, cell, coloured.get(cell, plain))
            if type(cell) is str and len(cell) > room:
                lines[row] = max(lines[row], math.ceil(len(cell) / room))
    for count in lines:
        page.make_room(page.row, count * _SIZE * 1.25 + 5)
        page.row += 1
    return {c.title: head.cell(1).to(head.cell(len(rows))) for c, head in zip(columns, heads)}
