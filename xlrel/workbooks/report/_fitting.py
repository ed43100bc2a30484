"""How much room a text takes. A spreadsheet does not fit the height of merged cells by itself."""

from functools import lru_cache

# The widths of Calibri's letters, roughly, as shares of the type size.
_WIDTHS = {
    **dict.fromkeys("ABCDEFGHJKLNOPQRSTUVXYZ", 0.59),
    **dict.fromkeys(" .,:;'!|ijlI", 0.24),
    **dict.fromkeys('frt()[]-/"', 0.33),
    **dict.fromkeys("csvxyz", 0.43),
    **dict.fromkeys("mwMW%@&", 0.8),
}
_USUAL, _OTHER_ALPHABETS, _EAST_ASIAN = 0.51, 0.58, 1.05


@lru_cache(maxsize=4096)
def length(word: str) -> float:
    """In multiples of the type size."""
    return sum(
        _WIDTHS.get(c, _USUAL) if c.isascii() else _OTHER_ALPHABETS if c < "\u2e80" else _EAST_ASIAN
        for c in word
    )


def lines(text: str, room: float) -> list[str]:
    """The text broken at spaces, and inside any word that is longer than a line."""
    found = []
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for word in paragraph.split(" "):
            for piece in [word] if length(word) <= room else word:
                if line and used + length(piece) > room:
                    found.append(line.rstrip(" "))
                    line, used = "", 0.0
                line, used = line + piece, used + length(piece)
            line, used = line + " ", used + length(" ")
        found.append(line.rstrip(" "))
    return found
