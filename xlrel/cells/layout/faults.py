"""Faults and questions, and their wording: one message for each cause."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from xlrel.cells.grids import Grid, column_letters
from xlrel.cells.layout.answers import HEADERS, Answer, answers_file
from xlrel.errors import Faults
from xlrel.phrases import counted

WHOLE_SHEET = -1  # in place of a line
_PARTICULARS = re.compile(r'"[^"]*"|\(.*?\)|-?\d[\d.,e+-]*')
_PLACES_SHOWN = 5
_OFFERS_SHOWN = 8


class Fault(NamedTuple):
    """`offers` are the answers that would settle it, of which the user picks one.

    Faults with the same `cause` share a message. Without one, those do that differ only in their
    figures and quoted values.
    """

    line: int
    column: int | None
    text: str
    offers: tuple[Answer, ...] = ()
    cause: str = ""

    def message(self, grid: Grid) -> str:
        if self.line == WHOLE_SHEET:
            return f"{grid.name} {self.text}"
        return f"{grid.place(self.line, self.column)}: {self.text}"


def _address(grid: Grid, fault: Fault) -> str:
    letters = column_letters(fault.column) if grid.from_a1 and fault.column is not None else ""
    return f"{letters}{grid.top + fault.line + 1}"


@lru_cache(maxsize=256)
def _cause(text: str) -> str:
    return _PARTICULARS.sub("", text)


def by_cause(faults: Iterable[Fault]) -> list[list[Fault]]:
    causes: dict[tuple[int | None, str], list[Fault]] = {}
    for fault in sorted(faults, key=lambda fault: fault.line):
        cause = fault.cause or _cause(fault.text)
        causes.setdefault((fault.column, cause), []).append(fault)
    return list(causes.values())


def offers(alike: Sequence[Fault]) -> list[tuple[Answer, ...]]:
    """The different choices that faults of one cause put to the user."""
    return list(dict.fromkeys(fault.offers for fault in alike if fault.offers))[:_OFFERS_SHOWN]


def message(grid: Grid, alike: Sequence[Fault], with_flags: bool = False) -> str:
    text, others = alike[0].message(grid), alike[1:]
    if others:
        places = ", ".join(_address(grid, fault) for fault in others[:_PLACES_SHOWN])
        more = "..." if len(others) > _PLACES_SHOWN else ""
        text += f" Likewise in {counted(len(others), 'more row')}: {places}{more or '.'}"
    if with_flags and (choices := offers(alike)):
        flags = "; ".join(" or ".join(answer.flag for answer in choice) for choice in choices)
        text += f" Or answer with {flags}."
    return text


def refusal(found: Iterable[tuple[Grid, Sequence[Fault]]], can_answer: bool) -> Faults:
    """Every cause in every grid, and then the lines that would keep the answers."""
    messages: list[str] = []
    choices: dict[tuple[Answer, ...], Grid] = {}
    for grid, faults in found:
        for alike in by_cause(faults):
            messages.append(message(grid, alike, can_answer))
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
    return Faults(messages)
