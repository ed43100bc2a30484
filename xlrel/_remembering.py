"""An edit changes one row of a register, so what was made of the other rows' cells is kept."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

T = TypeVar("T")

_ROWS = 32_000  # with fewer than a full register has, each would be dropped before its turn came


def remembered(function: Callable[..., T]) -> Callable[..., T]:
    """Nothing can go stale, if the result cannot change and depends on the arguments alone."""
    return lru_cache(maxsize=_ROWS, typed=True)(function)
