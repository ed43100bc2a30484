"""CSV and its relatives, in the encodings and with the delimiters that people's programs write."""

import codecs
import csv
import io
import re
from itertools import islice

from xlrel import limits
from xlrel.cells import words
from xlrel.cells.files.refusals import check_extent, damaged
from xlrel.cells.tables import HEADER_SEARCH_ROWS, Grid
from xlrel.cells.values import Rows
from xlrel.errors import FileError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = ",;\t|"
_KEPT_AS_TEXT = re.compile(r'="(.*)"')  # how exports stop Excel from dropping the zeros of 007


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if head.count(0) > len(head) / 20:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        lenient = data[: 2**20].decode("utf-8", "replace")
        if 2 * lenient.count("\ufffd") < len(lenient) - len(lenient.encode("ascii", "ignore")):
            return "utf-8"  # with a few damaged bytes, which no code page would mend
        # Western accents stand among ASCII letters; Cyrillic words have none.
        found = re.findall(rb"[A-Za-z\xc0-\xd6\xd8-\xff]+", data[: 2**20])
        foreign = [word for word in found if not word.isascii()]
        mixed = sum(re.search(rb"[A-Za-z]", word) is not None for word in foreign)
        return "cp1251" if 2 * mixed < len(foreign) else "cp1252"
    return "utf-8"


def _decode(name: str, data: bytes, notices: list[str]) -> str:
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if b"\0" in data:
            raise damaged(name) from None
        row = data.count(b"\n", 0, error.start) + 1
        raise FileError(
            f"{name}, row {row} holds a character that cannot be read. "
            "Type it again, and save the file as CSV UTF-8."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise damaged(name)
    if encoding.startswith("cp"):
        notices.append(
            f"{name} was read as Windows-{encoding[2:]}. If names look wrong, save it as CSV UTF-8."
        )
    return text


def _delimiter(text: str) -> str:
    """The one that yields the most known headers, and then the most cells."""
    head = list(islice(io.StringIO(text[:100_000], newline=""), HEADER_SEARCH_ROWS))

    def score(delimiter: str) -> tuple[int, int]:
        rows = [line.replace('"', "").split(delimiter) for line in head]
        known = (sum(words.is_header(cell) for cell in row[:200]) for row in rows if len(row) > 1)
        return max(known, default=0), sum(map(len, rows))

    return max(_DELIMITERS, key=score)


def grid(name: str, data: bytes, notices: list[str]) -> Grid:
    text = _decode(name, data, notices)
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', text, re.IGNORECASE)
    delimiter = declared[1] if declared else _delimiter(text)
    if text.count(delimiter) > limits.FILE_CELLS:
        raise FileError(
            f"{name} holds more than the limit of {limits.FILE_CELLS:,} cells. Split the file."
        )
    # Spaces after a closing quote are harmless, but the strict reader would refuse them.
    text = re.sub(rf'"[ \xa0]+(?=[{re.escape(delimiter)}\r\n]|\Z)', '"', text)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    rows: Rows = []
    try:
        for row in islice(reader, limits.FILE_ROWS + 1):
            rows.append(row)
    except csv.Error:
        raise FileError(
            f'{name}, row {len(rows) + 1}: a quotation mark (") is not closed, or a cell is too '
            "long. Mend that row, or save the file again from a spreadsheet."
        ) from None
    width = max(map(len, rows), default=0)
    check_extent(name, len(rows), width)
    if '="' in text:
        rows = [[_unwrapped(cell) for cell in row] for row in rows]
    for cells in rows:
        cells.extend([None] * (width - len(cells)))  # None, unlike "", marks where a line ended
    return Grid(name, rows, from_a1=True, delimiter=delimiter)


def _unwrapped(cell: str) -> str:
    found = _KEPT_AS_TEXT.fullmatch(cell)
    return found[1] if found else cell
