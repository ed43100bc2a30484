"""Columns that a table needs and does not have."""

from collections.abc import Iterator

from xlrel.cells._rules.counted import Counted
from xlrel.cells.layout.answers import Answer
from xlrel.cells.layout.columns import as_count, count_or_0
from xlrel.cells.layout.draft import IGNORED, IN_QUESTION, Layout
from xlrel.cells.layout.faults import _NO_GUESS, _OF_COLUMN, Fault

_OUTCOMES = {"failure", "passed"}


def half_of_the_counts(counted: Counted) -> Iterator[Fault]:
    """Ask for the missing half of a pair of counts, rather than complain of every row."""
    layout = counted.layout
    if not layout.takes_counts or layout.has_questions or layout.own:
        return
    given = {column.use: column for column in layout.columns if column.use and column.filled}
    passed = [column for column in layout.meaning("Passed") if column.mostly(as_count)]
    line = layout.header.line
    if "Tested" in given and "Failures" not in layout.cells:
        if "Result" not in given or {*given["Tested"].each(as_count)} - {0, 1, None}:
            text = (
                f"{given['Tested'].shown} tells how many were tested, but no column tells how many "
                "failed. Add one headed Failures."
            )
            rates = [c for c in layout.columns if "rate" in c.cues and c.cues & _OUTCOMES]
            if rates:
                text += f" A rate may be rounded, so {rates[0].shown} cannot stand in for it."
            yield Fault(
                line, given["Tested"].index, text, _candidates(layout, "Failures"), code="no-column"
            )
    elif "Tested" not in layout.cells and not given.keys() & {"Result", "Hours"}:
        for column in [given["Failures"]] if "Failures" in given else passed[:1]:
            if column.mostly(as_count):
                text = (
                    f"{column.shown} holds counts, but no column tells how many were tested. "
                    "Add one headed Tested."
                )
                yield Fault(
                    line, column.index, text, _candidates(layout, "Tested"), code="no-column"
                )


def tested_for_failures(counted: Counted) -> Iterator[Fault]:
    """Counts that may be failures need the number tested too, so both are asked for at once."""
    layout = counted.layout
    asked = {fault.code for fault in layout.faults if fault.line == layout.header.line}
    if asked != {"may-be-failures"} or layout.cells.keys() & {
        "Tested",
        "Result",
        "Hours",
        "Serial",
    }:
        return
    if layout.takes_counts and (offers := _candidates(layout, "Tested")):
        column = next(column for column in layout.columns if column.name == offers[0].name)
        text = f"no column tells how many were tested. If {column.shown} does, head it Tested."
        yield Fault(layout.header.line, column.index, text, offers, _OF_COLUMN, "no-column")


def _candidates(layout: Layout, meaning: str) -> tuple[Answer, ...]:
    """The columns of counts that are free, the smallest first. A lot's size is no guess."""
    spare = [
        column
        for column in layout.columns
        if column.use in (None, "Size", "Serial") and column.all(as_count)
        if not column.cues & {"rate", "running"} and column.why not in (IGNORED, IN_QUESTION)
    ]
    spare.sort(key=lambda column: (bool(column.use), max(column.each(count_or_0))))
    offers = [Answer(column.name, meaning) for column in spare[:4]]
    if spare and (spare[0].use or spare[0].cues & {"plan", "intended", "label", "measure"}):
        offers.insert(0, Answer(spare[0].name, _NO_GUESS))
    return tuple(offers)
