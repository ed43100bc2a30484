"""pandas objects as rows of cells. pandas is never imported here: whoever has a frame has it."""

import sys
from typing import Any

from xlrel.cells import values
from xlrel.cells.values import BadValue, Cell, Rows


def is_pandas(given: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, (pandas.DataFrame, pandas.Series))


def frame_rows(given: Any) -> Rows:
    """A DataFrame as a table under its headers, and a Series as a bare column.

    Missing values are blank cells. An index that has a name is a column too. Columns that pandas
    merely numbered have no headers.
    """
    if given.ndim == 1:
        return _body(given.to_frame())
    labels = list(given.columns)
    if given.columns.name is None and labels == list(range(len(labels))):
        return _body(given)
    if any(given.index.names) and not set(given.index.names) & set(labels):
        given = given.reset_index()
    levels = (given.columns.get_level_values(level) for level in range(given.columns.nlevels))
    return [*([_title(label) for label in level] for level in levels), *_body(given)]


def _body(frame: Any) -> Rows:
    return frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def _title(label: Cell) -> str:
    """A header that is a number, such as a lot's, must not pass for one of the values."""
    try:
        values.number(label)
    except BadValue:
        return str(label)
    return f"Lot {label}"
