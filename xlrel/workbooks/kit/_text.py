"""The one door for users' text into a workbook: it stays text, and cannot spoil the file.

`Sheet.write`, and so every `put`, takes it through `write`. Text for any other place in a
workbook goes through the function named after that place.
"""

import re
from typing import Any

LONGEST = 32_767  # Excel's limit for a cell, in UTF-16 units
_LONGEST_LABEL = 255
_HALF_CHARACTERS = re.compile("[\ud800-\udfff]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_LIKE_A_REFERENCE = re.compile(r"!(?=\$?[A-Z]+\$?\d)")
_UNSEEN = "\u2060"  # a word joiner, which has no width


def _cut(text: str, most: int) -> str:
    if len(text) <= most // 2 or len(units := text.encode("utf-16-le")) <= 2 * most:
        return text
    return units[: 2 * (most - 1)].decode("utf-16-le", "ignore") + "…"


def write(worksheet: Any, row: int, column: int, text: str, cell_format: Any = None) -> None:
    """Into a cell, where even control characters can be kept. Over-long text ends with …"""
    if not text.isascii():
        text = _HALF_CHARACTERS.sub("\ufffd", text)
    text = _cut(text, LONGEST)
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter takes that for its own XML
        style = [cell_format] if cell_format else []
        worksheet.write_rich_string(row, column, "<", "r", text[2:], *style)
    else:
        worksheet.write_string(row, column, text, cell_format)


def for_result(text: str) -> str:
    """As the stored result of a formula."""
    return _LIKE_AN_ESCAPE.sub("_x005F_", _cut(_NOT_IN_XML.sub(" ", text), LONGEST))


def for_label(text: str) -> str:
    """As a file's title, a tip, or a label that a chart stores."""
    return _cut(_NOT_IN_XML.sub(" ", text), _LONGEST_LABEL)


def for_chart(text: str) -> str:
    """As the name of a chart, an axis or a series, where Seal!B2 would be taken for a cell."""
    return for_label(_LIKE_A_REFERENCE.sub(f"!{_UNSEEN}", text))


def for_margin(text: str, most: int = 100) -> str:
    """As part of a page's header or footer, where & starts a code."""
    return _cut(_NOT_IN_XML.sub(" ", text), most).replace("&", "&&")
