"""A quicker `dataclasses.replace`, for records that are copied once for every lot."""

from collections.abc import Callable
from dataclasses import fields
from functools import cache
from operator import attrgetter
from typing import TYPE_CHECKING, Any

__all__ = ["replace"]


@cache
def _slots(kind: type) -> tuple[dict[str, int], Callable[[Any], tuple[Any, ...]]]:
    places = {field.name: place for place, field in enumerate(fields(kind))}
    return places, attrgetter(*places)


if TYPE_CHECKING:  # which checks the fields' names
    from dataclasses import replace
else:

    def replace(record: Any, /, **changes: Any) -> Any:
        """Only for a record that holds nothing but its fields, and does not check them."""
        kind = type(record)
        if hasattr(record, "__dict__"):
            copy = object.__new__(kind)
            vars(copy).update(vars(record), **changes)
            return copy
        places, read = _slots(kind)
        values = list(read(record))
        for name, value in changes.items():
            values[places[name]] = value
        return kind(*values)
