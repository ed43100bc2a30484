"""Number formats that make a name of a number: 7 shown as 007, 12.1 as 12.10, 5 as L-05."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from xlrel.cells.values import Rows

BUILT_IN = {2: "0.00"}  # the only one of Excel's own formats that can pad a name
LITERALLY = "\0"  # starts a "format" that is the shown text itself, as .ods and HTML give it

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![<>=])[^\]]*\]|(General|.)', re.DOTALL)
_DIGITS = ("0", "#")
_SIGNS = " -+()№"  # shown without quotation marks


@lru_cache(maxsize=1024)
def _pieces(code: str) -> tuple[tuple[str, bool], ...]:
    """Each piece of the format for positive numbers, and whether it is literal text.

    There are none for dates, percentages, fractions and thousands.
    """
    pieces = []
    for quoted, escaped, sign in _TOKEN.findall(code[:255]):
        if sign == ";":
            break
        if sign in (*_DIGITS, ".", "General"):
            pieces.append((sign, False))
        elif sign in _SIGNS:
            pieces.append((quoted or escaped or sign, True))
        else:
            return ()
    return tuple(piece for piece in pieces if piece[0])


def may_name(code: str) -> bool:
    """Whether this format can show a number with more than its plain digits."""
    pieces = _pieces(code)
    return len(pieces) > 1 and not all(literal for _, literal in pieces)


def _formatted(value: float, code: str) -> str:
    pieces, plain = list(_pieces(code)), f"{value:.15g}"
    if ("General", False) in pieces:
        return "".join(text if literal else plain for text, literal in pieces)
    whole, _, decimals = plain.partition(".")
    point = pieces.index((".", False)) if (".", False) in pieces else len(pieces)
    shown = [text for text, _ in pieces]
    slots = [index for index, (text, literal) in enumerate(pieces) if not literal]
    before = [index for index in slots if index < point]
    for index in reversed(before):
        taken = len(whole) if index == before[0] else 1
        shown[index] = whole[len(whole) - taken :] or shown[index].strip("#")
        whole = whole[: max(0, len(whole) - taken)]
    for index in (index for index in slots if index > point):
        shown[index], decimals = decimals[:1] or shown[index].strip("#"), decimals[1:]
    return "".join(shown)


def _is_name_of(value: float, text: str) -> bool:
    """Whether the text has all the number's digits, and adds more than a decimal comma."""
    plain = f"{value:.15g}"
    if text.strip().replace(",", ".").removesuffix(".") == plain or "%" in text:
        return False
    if re.fullmatch(r"[1-9]\d{0,2}([\s,.']\d{3})+", text) and value >= 1000:
        return False
    figures = re.findall(r"\d+(?:[.,]\d+)?", text)
    if figures and value in (
        float(figures[0].replace(",", ".")),
        float(figures[-1].replace(",", ".")),
    ):
        return True
    return plain.isdigit() and plain in re.sub(r"[^\d.,]", "", text)


class ShownNumbers(Mapping[tuple[int, int], str]):
    """How a sheet shows its numbers, by row and column. Each is worked out when asked for."""

    def __init__(self, rows: Rows, formats: Mapping[int, list[str | None]]) -> None:
        self._rows, self._formats = rows, formats

    def __getitem__(self, place: tuple[int, int]) -> str:
        row, column = place
        try:
            code, value = self._formats[column][row], self._rows[row][column]
        except LookupError:
            raise KeyError(place) from None
        if code and type(value) in (int, float) and 0 <= value < 1e15:
            text = code[1:] if code.startswith(LITERALLY) else _formatted(value, code)
            if _is_name_of(value, text):
                return text.strip()
        raise KeyError(place)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        for column, codes in self._formats.items():
            yield from ((row, column) for row in range(len(codes)) if (row, column) in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __bool__(self) -> bool:
        return bool(self._formats)
