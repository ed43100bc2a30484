"""Between the boxes of the Insert formula dialog and the text of a formula.

Whatever is not plainly a number or a reference goes in quotes, so text can never become a formula.
"""

from __future__ import annotations

import re
from collections.abc import Callable

_NUMBER = re.compile(r"-?(\d+([.,]\d+)?|[.,]\d+)([eE][-+]?\d+)?%?")
_TWO_WAYS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")  # 1,000 and 1.000; xlrel itself asks about those
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_BLANK = '""'  # Calc would pass an argument that is left out as 0
_CELL = r"\$?[A-Za-z]{1,3}\$?\d+"
_REFERENCE = re.compile(
    rf"(\$?(\w+|'([^']|'')+')[.!])?({_CELL}(:{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}})"
)


def argument(text: str, is_name: Callable[[str], bool]) -> str:
    """What a box stands for, as Calc's programming interface writes it."""
    text = text.strip()
    if _NUMBER.fullmatch(text.replace(" %", "%")) and not _TWO_WAYS.fullmatch(text):
        return text.replace(",", ".").replace(" ", "")
    if text.startswith("="):
        return text[1:]
    if _REFERENCE.fullmatch(text):
        return re.sub(r"!(?=[^!']*$)", ".", text)  # Excel's way to name the sheet
    if not text or _QUOTED.fullmatch(text) or is_name(text):
        return text
    return '"' + text.replace('"', '""') + '"'


def box(given: str, is_name: Callable[[str], bool]) -> str:
    """The other way round, for changing a formula."""
    given = given.strip()
    if given == _BLANK:
        return ""
    quoted = _QUOTED.fullmatch(given)
    forms = [quoted[1].replace('""', '"')] if quoted else []
    return next((text for text in (*forms, given) if argument(text, is_name) == given), f"={given}")


def formula(name: str, boxes: list[str], is_name: Callable[[str], bool]) -> str:
    arguments = [argument(text, is_name) for text in boxes]
    while arguments and not arguments[-1]:
        arguments.pop()
    return f"={name}({';'.join(each or _BLANK for each in arguments)})"
