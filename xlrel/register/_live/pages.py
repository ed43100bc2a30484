"""Text that flows down a sheet of one-line rows, so that it is never cut and never too tall.

A line is one text: its style and then its cells, with `BAR` between them.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from unicodedata import east_asian_width

from xlrel.phrases import counted, shortened

BAR = "¦"
HEADING, FIRST, FURTHER, WARNING, FAULT, SIGNATURE = "HFCWXS"
_PER_WIDTH = 1.28  # characters of ordinary 10-point text that a column's unit of width holds
_SHRUNK = 80  # characters; three such cells are within the 255 that Excel takes
_CAPITAL, _WIDE = 0.3, 1.2  # what such characters take beyond an ordinary one


def _length(word: str) -> float:
    length = len(word) + _CAPITAL * sum(map(str.isupper, word))
    if word.isascii():
        return length + _CAPITAL / 2 * sum(map(str.isdigit, word))
    return length + _WIDE * sum(east_asian_width(letter) in "WF" for letter in word)


@lru_cache(maxsize=8192)
def wrapped(text: str, width: float) -> tuple[str, ...]:
    """The lines of a text in a column of this width. A no-break space holds words together."""
    room, lines, used = (width - 2) * _PER_WIDTH, [""], 0.0
    for word in filter(None, text.replace(BAR, "|").replace("\n", " ").split(" ")):
        for part in [word] if _length(word) <= room else _broken(word, room):
            if used and used + 1 + _length(part) > room:
                lines.append("")
                used = 0
            lines[-1] += f" {part}" if used else part
            used += _length(part) + bool(used)
    return tuple(lines)


def _broken(word: str, room: float) -> list[str]:
    step = max(1, int(room * len(word) / _length(word)))
    return [word[start : start + step] for start in range(0, len(word), step)]


def _unwrapped(text: str) -> tuple[str, ...]:
    return (shortened(text.replace(BAR, "|"), _SHRUNK),)


class Page:
    """It holds `room` lines. If entries are left over, the last counts them and says `more`."""

    def __init__(self, widths: Sequence[float], room: int, more: str) -> None:
        self._widths, self._room, self._more = widths, room, more
        self._lines: list[str] = []
        self._left_over = 0

    def add(self, *cells: str, style: str = FIRST, one_line: bool = False) -> None:
        """The sheet shrinks what is kept on `one_line`."""
        if not self._left_over:
            columns = map(_unwrapped, cells) if one_line else map(wrapped, cells, self._widths)
            further = FURTHER if style == FIRST else style
            lines = [
                BAR.join([further if number else style, *row])
                for number, row in enumerate(zip_longest(*columns, fillvalue=""))
            ]
            if len(self._lines) + len(lines) < self._room:
                self._lines += lines
                return
        self._left_over += 1

    def gap(self, lines: int = 1) -> None:
        if self._lines and not self._left_over and len(self._lines) + lines < self._room:
            self._lines += [FURTHER] * lines

    def heading(self, *cells: str) -> None:
        self.gap()
        self.add(*cells, style=HEADING)

    @property
    def lines(self) -> list[str]:
        if not self._left_over:
            return self._lines
        words = f"No room for {counted(self._left_over, 'more line')}. {self._more}"
        return [
            *self._lines,
            BAR.join([FAULT, "NOT COMPLETE", *[""] * (len(self._widths) - 2), words]),
        ]
