"""The classes of a histogram: about as many as Sturges' rule gives, of a round width."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from xlrel.stats import normal

MOST_CLASSES = 14  # two more than are aimed at, since the edges are round numbers


@dataclass(frozen=True)
class Bin:
    start: float
    end: float
    count: int


def _round_width(least: float) -> float:
    unit = 10.0 ** math.floor(math.log10(least))
    return next(step * unit for step in (1, 2, 2.5, 4, 5, 10) if step * unit >= least * 0.9999)


def bins(values: Sequence[float]) -> list[Bin]:
    """Each class holds its start and not its end."""
    least, most = min(values), max(values)
    span = most - least if normal.summary(values).sd else max(abs(most), 1e-100) / 100
    width = _round_width(span / min(MOST_CLASSES - 2, math.ceil(math.log2(len(values))) + 1))
    origin = width * math.floor(least / width)
    counts = Counter(math.floor(round((value - origin) / width, 6)) for value in values)
    decimals = 8 - math.floor(math.log10(width))

    def start(index: int) -> float:
        return round(origin + index * width, decimals)

    indexes = range(min(counts), max(counts) + 1)
    return [Bin(start(index), start(index + 1), counts[index]) for index in indexes]
