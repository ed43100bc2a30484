"""The plant's own judgement of a lot, which may be stricter than what the counts prove."""

import re
from collections.abc import Callable, Iterator

from xlrel.cells import words
from xlrel.cells.layout.columns import Column, as_count, as_result
from xlrel.cells.values import Cell
from xlrel.register._review import numbers
from xlrel.register._review.context import Context, Rows, label
from xlrel.register._review.piles import Pile, Rank, Sight, written

_PAIR = re.compile(r"(\d+) ?[/,-] ?(\d+)")
_ACCEPTING = re.compile(
    r"(ac|c|acc|accept|acceptance|allowed|max)( (no|number|on|at|\w*fail\w*|defects))?"
)
_REJECTING = re.compile(r"(re|r|rej|reject|rejection)( (no|number|on|at))?")


def own_results(context: Context) -> Iterator[Pile]:
    """A Fail beside a row's counts, which rule."""
    for rows in context.tables:
        for column in rows.columns:
            if column.use == "Result" and any(rows.layout.cells.get("Tested", ())):
                failed = {c: written(c) for c in column.filled if as_result(c) is False}
                among = [r for r in rows.having(column, failed) if rows.counts[0][r] > 1]
                kind = ("own-verdict", Rank.OVERRULED, f'The plant\'s own "{column.name}"')
                yield from rows.remarks(column, failed, kind, among=among)


def _rejects_at(column: Column) -> Callable[[Cell], int | None] | None:
    """How to tell from a cell of this column the failures at which the plant's plan rejects."""
    header = " ".join(words.tokens(column.title.text))
    if header in ("ac re", "acc rej", "accept reject"):
        return lambda cell: int(pair[2]) if (pair := _PAIR.fullmatch(written(cell))) else None
    is_plan = "plan" in column.title.cues or "plan" in column.why
    if is_plan and _REJECTING.fullmatch(header):
        return as_count
    if is_plan and _ACCEPTING.fullmatch(header):
        return lambda cell: None if (count := as_count(cell)) is None else count + 1
    return None


def test_for(column: Column) -> Callable[[Cell], bool] | None:
    """What tells the values of a sampling plan, which `plan_numbers` checks."""
    if read := _rejects_at(column):
        return lambda cell: read(cell) is not None
    if words.key(column.title.text) == "aql":
        return lambda cell: numbers.number(cell) is not None
    return None


def plan_numbers(context: Context) -> Iterator[Pile]:
    """Failures that reach the plant's own Re number, or pass its Ac."""
    for rows in context.tables:
        plans = [(c, read) for c in rows.columns if not c.use and (read := _rejects_at(c))]
        told: set[int] = set()
        for column, read in reversed(plans):
            reached = [
                row
                for row, limit in enumerate(column.each(read))
                if limit and row not in told and _failures(rows, row, context) >= limit
            ]
            told.update(reached)
            for (lots, seen_by), own in rows.by_lot(reached).items():
                text = (
                    f"{_failures(rows, own[0], context)} failed, and "
                    f'"{column.name}" is {written(column.cells[own[0]])}'
                )
                sights = [Sight(text, rows.grid, rows.lines_of(own), column.index, lots, False)]
                subject = "The plant's own plan would reject"
                yield Pile(
                    "own-plan", Rank.OVERRULED, subject, sights, label(lots), seen_by=seen_by
                )


def _failures(rows: Rows, row: int, context: Context) -> int:
    """A row of counts is a whole sample. Any other row's plan is for the whole lot."""
    tested, failures = rows.counts
    return failures[row] if tested[row] > 1 else context.failures[rows.lots[row]]
