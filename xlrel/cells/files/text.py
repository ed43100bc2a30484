"""CSV and its relatives, with the delimiters that people's programs write."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from xlrel import limits
from xlrel.cells import words
from xlrel.cells.files.decoding import decode
from xlrel.cells.files.refusals import check_extent, check_values
from xlrel.cells.tables import HEADER_SEARCH_ROWS, Grid
from xlrel.cells.values import Rows
from xlrel.errors import FileError

_DELIMITERS = ",;\t|"
_LINE = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")
_KEPT_AS_TEXT = re.compile(r'="(.*)"')  # how exports stop Excel from dropping the zeros of 007


def _lines(text: str) -> Iterator[str]:
    """One at a time, where StringIO would hold a copy of four bytes a character."""
    return (line[0] for line in _LINE.finditer(text))


def _delimiter(text: str) -> str:
    """The one that yields the most known headers, and then the most cells."""
    head = list(islice(_lines(text[:100_000]), HEADER_SEARCH_ROWS))

    def score(delimiter: str) -> tuple[int, int]:
        rows = [line.replace('"', "").split(delimiter) for line in head]
        known = (sum(words.is_header(cell) for cell in row[:200]) for row in rows if len(row) > 1)
        return max(known, default=0), sum(map(len, rows))

    return max(_DELIMITERS, key=score)


def grid(name: str, data: bytes, notices: list[str], encoding: str | None = None) -> Grid:
    decoded = decode(name, data, encoding)
    text = decoded.text
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', text, re.IGNORECASE)
    delimiter = declared[1] if declared and declared[1] not in '"\r' else _delimiter(text)
    if text.count(delimiter) > limits.FILE_CELLS:
        raise FileError(
            f"{name} holds more than the limit of {limits.FILE_CELLS:,} cells. Split the file."
        )
    rows = _rows(name, text, delimiter)
    width = max(map(len, rows), default=0)
    check_extent(name, len(rows), width)
    for line, cells in enumerate(rows):
        if len(cells) < width:  # None, unlike "", marks where a line ended
            rows[line] = cells + [None] * (width - len(cells))
    found = Grid(name, rows, from_a1=True, delimiter=delimiter)
    decoded.account(name, [found], notices)
    return found


def _rows(name: str, text: str, delimiter: str) -> Rows:
    # Spaces after a closing quote are harmless, but the strict reader would refuse them.
    spaces = re.compile(rf'"[ \xa0]+(?=[{re.escape(delimiter)}\r\n]|\Z)')
    lines = (spaces.sub('"', line) for line in _lines(text)) if '"' in text else _lines(text)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    is_wrapped = '="' in text
    held: dict[str, str] = {}  # equal cells share one string
    rows: Rows = []
    try:
        for row in islice(reader, limits.FILE_ROWS + 1):
            if is_wrapped:
                row = list(map(_unwrapped, row))
            row[:] = map(held.setdefault, row, row)
            rows.append(row)
            check_values(name, len(held), "different values")
    except csv.Error as error:
        problem = (
            f"a cell is longer than the limit of {csv.field_size_limit():,} characters, perhaps "
            'because a quotation mark (") is not closed'
            if "field limit" in str(error)
            else 'a quotation mark (") is not closed, or text follows the closing one'
        )
        raise FileError(
            f"{name}, row {len(rows) + 1}: {problem}. "
            "Mend that row, or save the file again from a spreadsheet."
        ) from None
    return rows


def _unwrapped(cell: str) -> str:
    found = _KEPT_AS_TEXT.fullmatch(cell)
    return found[1] if found else cell
