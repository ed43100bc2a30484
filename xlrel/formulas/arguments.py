"""Arguments that many formulas share, each with its reader and its help."""

from functools import partial
from typing import Annotated

from xlrel.cells import ranges, values
from xlrel.cells.priors import read_prior
from xlrel.cells.tables import Grid
from xlrel.formulas.registry import One, Range
from xlrel.stats.beta import Beta

Reliability = Annotated[
    float, One(values.probability, "The required share of items that work, such as 0.95 or 95%.")
]
Confidence = Annotated[float, One(values.probability, "How sure you must be, such as 0.9 or 90%.")]
Tested = Annotated[int, One(values.count, "Items tested, failed ones included.")]
Failures = Annotated[int, One(values.count, "How many of the tested items failed.")]
AllowedFailures = Annotated[int, One(values.count, "Failures to allow for. Default 0.")]
LotSize = Annotated[int, One(values.positive_count, "Items in the lot before testing.")]
Units = Annotated[int, One(values.positive_count, "Identical units that work side by side.")]
Needed = Annotated[int, One(values.positive_count, "How many of the units must work.")]
Prior = Annotated[
    Beta,
    One(
        read_prior,
        "What was known before the tests: uniform (the default), jeffreys, earlier results in "
        "words (40 tested, 1 failed), text such as Beta(20; 1), or a PRIOR_ formula.",
    ),
]

counts = partial(ranges.column, reader=values.count)
amounts = partial(ranges.column, reader=values.amount)

TestedEach = Annotated[list[int | None], Range(counts, "A range of items tested.")]
FailuresEach = Annotated[list[int | None], Range(counts, "A range of failures, in the same order.")]


def whole_range(grid: Grid) -> Grid:
    """For a range that the formula reads itself, because its meaning depends on other arguments."""
    return grid
