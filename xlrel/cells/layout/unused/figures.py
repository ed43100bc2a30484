"""Released names for rules in `xlrel.cells._rules`."""

from xlrel.cells._rules import figures
from xlrel.cells.layout.unused.counted import _asking

Counts = figures.Counts
rate, counts = _asking(figures.rate), _asking(figures.counts)
counts_in_words = _asking(figures.counts_in_words)
