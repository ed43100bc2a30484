"""When two cells under Serial name the same item."""

import re
from collections.abc import Sequence

from xlrel._remembering import in_batches
from xlrel.cells import values
from xlrel.cells.layout.columns import is_nothing
from xlrel.cells.tables import Table

_AFTER_LETTER = re.compile(r"[- _](?<=[a-z].)")  # SN-12 is SN12, but 1-12 is not 11-2


def _key(cell: values.Cell) -> str:
    if isinstance(cell, str) and cell[-1:].isdigit() and cell.isascii() and " " not in cell:
        text = cell.lower().replace("\n", "")  # nearly all are so
    elif is_nothing(cell):
        return ""
    else:
        text = (values.tidy(cell) if isinstance(cell, str) else values.show(cell)).casefold()
    return text if text.isalnum() else _AFTER_LETTER.sub("", text)


@in_batches
def _keys(cells: Sequence[values.Cell]) -> list[str]:
    return list(map(_key, cells))


def keys(table: Table) -> list[str]:
    """Each row's serial in the form in which serials are compared, or "" if it has none."""
    return _keys(table.cells("Serial"))


@in_batches
def _named(serials: Sequence[str]) -> list[str | None]:
    return [
        key if key[-1:].isdigit() or (key != "none" and any(map(str.isalnum, key))) else None
        for key in serials
    ]


def of_known_items(table: Table) -> list[str | None]:
    """As `keys`, but None for a mark such as "?" too: two rows with it may be of two items."""
    return _named(keys(table))
