"""Faults and questions, and their wording: one message for each cause."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from xlrel._schema.findings import Finding, Offer, Place, Severity
from xlrel.cells import values
from xlrel.cells.grids import Grid
from xlrel.cells.layout.answers import HEADERS, Answer, answers_file
from xlrel.errors import Faults
from xlrel.phrases import counted

WHOLE_SHEET = -1  # in place of a line
_PARTICULARS = re.compile(r'"[^"]*"|\(.*?\)|-?\d[\d.,e+-]*')
_OF_COLUMN = "a whole column"  # in place of a cause
_PLACES_SHOWN = 5
_OFFERS_SHOWN, _OFFERS_KEPT = 8, 200
_SAMPLES, _ROWS_SAMPLED = 5, 2000


class Fault(NamedTuple):
    """`offers` are the answers that would settle it, of which the user picks one.

    Faults with the same `cause` share a message. Without one, those do that differ only in their
    figures and quoted values. `code` names the rule. A WARNING is a row in doubt, which stops the
    verdict unless someone has said that it counts.
    """

    line: int
    column: int | None
    text: str
    offers: tuple[Answer, ...] = ()
    cause: str = ""
    code: str = "fault"
    severity: Severity = Severity.FAULT

    def message(self, grid: Grid) -> str:
        if self.line == WHOLE_SHEET:
            return f"{grid.name} {self.text}"
        return f"{grid.place(self.line, self.column)}: {self.text}"


@lru_cache(maxsize=256)
def _cause(text: str) -> str:
    return _PARTICULARS.sub("", text)


def by_cause(faults: Iterable[Fault]) -> list[list[Fault]]:
    causes: dict[tuple[int | None, str, str], list[Fault]] = {}
    for fault in sorted(faults, key=lambda fault: fault.line):
        cause = fault.cause or _cause(fault.text)
        causes.setdefault((fault.column, fault.code, cause), []).append(fault)
    return list(causes.values())


def offers(alike: Sequence[Fault]) -> list[tuple[Answer, ...]]:
    """The different choices that faults of one cause put to the user."""
    return list(dict.fromkeys(fault.offers for fault in alike if fault.offers))[:_OFFERS_SHOWN]


def message(grid: Grid, alike: Sequence[Fault], with_flags: bool = False) -> str:
    text, others = alike[0].message(grid), alike[1:]
    if others:
        places = ", ".join(grid._place(*fault[:2]).address for fault in others[:_PLACES_SHOWN])
        more = "..." if len(others) > _PLACES_SHOWN else ""
        text += f" Likewise in {counted(len(others), 'more row')}: {places}{more or '.'}"
    if with_flags and (choices := offers(alike)):
        flags = "; ".join(" or ".join(answer.flag for answer in choice) for choice in choices)
        text += f" Or answer with {flags}."
    return text


def _finding(grid: Grid, alike: Sequence[Fault], lots: tuple[str, ...] | None = None) -> Finding:
    """Faults of one cause as one value. A question about a column has samples from under it."""
    first = alike[0]
    choices = list(dict.fromkeys(fault.offers for fault in alike))[:_OFFERS_KEPT]
    offered = tuple(dict.fromkeys(Offer(a.name, a.meaning) for choice in choices for a in choice))
    if first.line == WHOLE_SHEET:
        text, places = f"this sheet {first.text}", (Place(grid.name),)
        return Finding(first.code, first.severity, text, places, lots, offered)
    samples: dict[str, None] = {}
    if offered and first.column is not None:
        lines = [fault.line for fault in alike[:_ROWS_SAMPLED]]
        if first.cause == _OF_COLUMN:
            lines = list(range(first.line + 1, len(grid.rows))[:_ROWS_SAMPLED])
        cells = (cell for line in lines for cell in grid.rows[line][first.column :][:1])
        samples = {values.show(c).strip('"'): None for c in cells if not values.is_blank(c)}
    where = tuple(dict.fromkeys(grid._place(*fault[:2]) for fault in alike))
    shown = tuple(samples)[:_SAMPLES]
    return Finding(first.code, first.severity, first.text, where, lots, offered, shown)


def refusal(found: Iterable[tuple[Grid, Sequence[Fault]]], can_answer: bool) -> Faults:
    """Every cause in every grid, and then the lines that would keep the answers."""
    messages, findings = [], []
    choices: dict[tuple[Answer, ...], Grid] = {}
    for grid, faults in found:
        for alike in by_cause(faults):
            messages.append(message(grid, alike, can_answer))
            findings.append(_finding(grid, alike))
            choices |= dict.fromkeys(offers(alike), grid)
    if can_answer and choices:
        grid = next(iter(choices.values()))
        lines = ("  or  ".join(answer.line for answer in choice) for choice in choices)
        messages.append(
            "\n  ".join(
                (
                    "To keep the answers, put one of each line below in a sheet named Columns, or "
                    f"in the file {answers_file(grid.file)} beside the register:",
                    ",".join(HEADERS),
                    *lines,
                )
            )
        )
    return Faults(messages, findings)
