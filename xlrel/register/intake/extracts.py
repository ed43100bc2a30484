"""Exports that say, above or below their table, that they hold only some of the tests."""

import re
from collections.abc import Iterator

from xlrel.cells import values, words
from xlrel.cells.grids import row_text
from xlrel.cells.layout import free_text
from xlrel.cells.layout.rows import REMARK
from xlrel.cells.tables import Table
from xlrel.register.intake._found import Found, record

_SOME_OF = re.compile(r"\d (?:of|von|sur|de|z|из) (\d[\d,.]*) ([^\W\d]+)")
_CONDITION = re.compile(r"(?:[=:]| is ) *([^\s,;:=]+)")


def check_whole(table: Table) -> None:
    record(_only_a_part(table))


def _only_a_part(table: Table) -> Iterator[Found]:
    layout = table.layout
    lines = [*layout.title_lines, *(line for line, why in layout.left_out if why == REMARK)]
    texts = {line: row_text(table.grid.rows[line]) for line in lines}
    said = list(set(texts.values()))
    partial = free_text.saying(said, "cut")
    partial.update(filter(_keeps_passes, free_text.saying(said, "filtered")))
    partial.update(text for text in free_text.saying(said, "rows") if _has_more(text, len(table)))
    for line in (line for line in lines if texts[line] in partial):
        text = (
            f"the line {values.show(texts[line])} says that this is only a part of the tests, so "
            "failures may be missing. Export them all."
        )
        yield Found(table, layout._doubt("extract", line, None, text))


def _keeps_passes(text: str) -> bool:
    """As in "Filter: Result = Pass". A filter by date or by product is usual."""
    kept = _CONDITION.findall(text)
    return any(words.is_word(word, "pass") for word in kept) and not words.hints_at(text, "failure")


def _has_more(text: str, rows: int) -> bool:
    """As in "Showing 1 to 25 of 60 entries"."""
    wholes = (whole for whole, what in _SOME_OF.findall(text) if free_text.says(what, "rows"))
    return any(int(re.sub(r"\D", "", whole)) > rows for whole in wholes)
