"""Tests of different kinds in one lot. Eighty visual checks prove nothing of a burst test."""

from collections.abc import Iterator, Sequence

from xlrel.cells import values, words
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import COUNT, IGNORE, SKIP_ROW, Answer
from xlrel.cells.layout.columns import Column, as_result
from xlrel.cells.layout.draft import IN_QUESTION
from xlrel.cells.tables import Table
from xlrel.cells.values import Cell
from xlrel.register.intake._found import Found, doubt, record
from xlrel.register.intake.listing import Listed, Part

_MOST_KINDS = 50  # a column with more values than this holds labels or remarks


def check_kinds(table: Table, lots: Sequence[tuple[Listed, Part]]) -> None:
    """Ask before a lot's rows are added up, if a column shows them to be different tests."""
    record(_kinds_added(table, lots))


def _kinds_added(table: Table, lots: Sequence[tuple[Listed, Part]]) -> Iterator[Found]:
    for column in table.layout.columns:
        kinds = {} if column.why == IN_QUESTION else _kinds(table, column)
        for lot, part in lots if len(set(kinds.values())) > 1 else ():
            rows = (row for row, test in zip(part.rows, part.log) if test.tested)
            first: dict[str, int] = {}
            for row in (row for row in rows if column.cells[row] in kinds):
                first.setdefault(kinds[column.cells[row]], row)
            if len(first) > 1:
                yield _ask(table, lot, column, *list(first.values())[:2])


def _kinds(table: Table, column: Column) -> dict[Cell, str]:
    """The kind of test that each value names. Final, Run 2 and Cold name only an occasion."""
    if column.use or column.meaning == "Note" or not 1 < len(column.filled) <= _MOST_KINDS:
        return {}
    said = table.layout.answers
    if (
        said.meaning(column.name, [COUNT])
        or said.column(column.name)
        or said.column(column.address)
    ):
        return {}
    texts = [cell for cell in column.filled if isinstance(cell, str) and as_result(cell) is None]
    if column.meaning == "Check":
        tests = (text for text in texts if not free_text.says(text, "stage"))
        return {text: " ".join(filter(str.isalpha, words.tokens(text))) for text in tests}
    parts = words.tokens(column.title.text)
    names_tests = any(words.header_meaning(part) in ("Check", "Method") for part in parts)
    if "failure" in column.cues or not (names_tests or parts == ["type"]):
        return {}
    return {text: "looking" if free_text.says(text, "looking") else "other" for text in texts}


def _ask(table: Table, lot: Listed, column: Column, first: int, second: int) -> Found:
    both = [column.cells[first], column.cells[second]]
    text = (
        f"lot {lot.name} has rows for {' and for '.join(map(values.show, both))}. Passes in one "
        "kind of test prove nothing of another. Assess each kind on its own."
    )
    offers = [*(Answer(values.tidy(cell), SKIP_ROW) for cell in both), Answer(column.name, IGNORE)]
    if "Test" not in table:
        offers.insert(0, Answer(column.name, "Test"))
    return doubt("kinds-added", table, second, column, text, *offers)
