"""An edit changes one row of a register, so what was made of the other rows' cells is kept."""

from collections.abc import Callable, Sequence
from functools import lru_cache, wraps
from typing import Any, TypeVar

T = TypeVar("T")

_BATCH = 500  # rows
_LONGEST = 25_000  # rows; a longer column comes from a file, which is read only once
_KEPT = 4 * _LONGEST // _BATCH


def in_batches(work: Callable[..., list[T]]) -> Callable[..., list[T]]:
    """For `work` on columns that may as well be done on one stretch of rows after another.

    A stretch is found again by its cells, so nothing can go stale if the result depends on those
    alone. They must be `comparable`, as TRUE would otherwise be taken for 1.
    """
    remembered = lru_cache(_KEPT)(work)

    @wraps(work)
    def batched(*columns: Sequence[Any]) -> list[T]:
        if not _BATCH <= len(columns[0]) <= _LONGEST:
            return work(*columns)
        whole, found = list(map(tuple, columns)), []
        for start in range(0, len(whole[0]), _BATCH):
            found += remembered(*(column[start : start + _BATCH] for column in whole))
        return found

    batched.cache_clear = remembered.cache_clear  # type: ignore[attr-defined]
    return batched
