"""Numbers as they appear in sentences. A bound is always rounded to its cautious side."""

import math
from collections.abc import Sequence


def percent(fraction: float) -> str:
    """A figure that the user gave, with all its digits."""
    return f"{fraction * 100:.13g}%"


def _decimals(fraction: float) -> int:
    """Enough to show two digits of the distance from 100%."""
    return 1 if fraction >= 1 else min(11, max(1, -math.floor(math.log10(1 - fraction)) - 1))


def percent_down(bound: float, required: float = 1.0) -> str:
    """A lower bound, which never seems to miss a requirement that it meets."""
    scale = 10 ** (_decimals(bound) + 2)
    shown = math.floor(bound * scale + 1e-9) / scale
    return percent(required if shown < required <= bound else shown)


def percent_up(bound: float, required: float = 0.0) -> str:
    """An upper bound, which never seems to reach a requirement that it misses."""
    for digits in range(_decimals(bound) + 2, 14):
        shown = math.ceil(bound * 10**digits - 1e-9) / 10**digits
        if not bound < required <= shown:
            break
    return percent(shown)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."


def listed(names: Sequence[str], room: int = 100) -> str:
    """As many names as fit, and a count of the rest."""
    shown = [shortened(names[0], room)]
    for name in names[1:]:
        if sum(map(len, shown)) + 2 * len(shown) + len(name) > room:
            return f"{', '.join(shown)} and {len(names) - len(shown):,} more"
        shown.append(name)
    return ", ".join(shown)


def printable(text: str) -> str:
    """Without control characters, which could make a terminal show something else."""
    if text.replace("\n", "").isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in text)
