"""Where the cells of a reshaped grid stand in the user's own sheet."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlrel.cells.grids import Grid


@dataclass(frozen=True)
class Origin:
    """`cell` gives the row and column in `source`, or None for a cell that was made up.

    `outside` has the filled cells of `source` that the reshaped grid neither holds nor has
    understood, such as a footer. A person reviews those.
    """

    source: "Grid"
    cell: Callable[[int, int], tuple[int, int] | None]
    outside: Collection[tuple[int, int]] = ()
