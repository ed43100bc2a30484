"""Faults and questions, and their wording: one message for each cause."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from xlrel._schema.findings import Finding, Offer, Place, Severity
from xlrel.cells import values
from xlrel.cells.grids import Grid
from xlrel.cells.layout.answers import COUNT, HEADERS, IGNORE, Answer, answers_file
from xlrel.errors import Faults
from xlrel.phrases import counted

WHOLE_SHEET = -1  # in place of a line
_PARTICULARS = re.compile(r'"[^"]*"|\(.*?\)|-?\d[\d.,e+-]*')
_NO_GUESS = ""  # in place of the first offer's meaning
_OF_COLUMN = "a whole column"  # in place of a cause
_PLACES_SHOWN = 5
_APART = 3  # columns, or sheets, with one cause that each have a message of their own
_BEST_IGNORED = ("sheet-twice", "struck", "score")  # codes for which Ignore is a fair guess
_OFFERS_SHOWN, _OFFERS_KEPT = 8, 200
_SAMPLES, _ROWS_SAMPLED = 5, 200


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
    """One question about many columns is one cause. A few columns are each asked about alone."""
    causes: dict[tuple[int | None, str, str], list[Fault]] = {}
    ordered = sorted(faults, key=lambda fault: fault.line)
    asked = Counter(fault.code for fault in ordered if fault.cause == _OF_COLUMN)
    for fault in ordered:
        is_one = fault.cause == _OF_COLUMN and asked[fault.code] > _APART
        cause = fault.cause or _cause(fault.text)
        causes.setdefault((None if is_one else fault.column, fault.code, cause), []).append(fault)
    return list(causes.values())


def offers(alike: Sequence[Fault]) -> list[tuple[Answer, ...]]:
    """The different choices that faults of one cause put to the user."""
    choices = dict.fromkeys(fault.offers for fault in alike)
    real = (tuple(answer for answer in choice if answer.meaning) for choice in choices)
    return list(islice(filter(None, real), _OFFERS_SHOWN))


def message(grid: Grid, alike: Sequence[Fault], with_flags: bool = False) -> str:
    text, others = alike[0].message(grid), alike[1:]
    if others:
        places = ", ".join(grid._place(*fault[:2]).address for fault in others[:_PLACES_SHOWN])
        more = "..." if len(others) > _PLACES_SHOWN else ""
        noun = "more column" if alike[0].cause == _OF_COLUMN else "more row"
        text += f" Likewise in {counted(len(others), noun)}: {places}{more or '.'}"
    if with_flags and (choices := offers(alike)):
        flags = "; ".join(" or ".join(answer.flag for answer in choice) for choice in choices)
        text += f" Or answer with {flags}."
    return text


def _samples(grid: Grid, column: int | None, lines: Iterable[int]) -> list[str]:
    cells = (
        (c for n in lines for c in grid.rows[n][column : column + 1]) if column is not None else ()
    )
    shown = (values.show(cell).strip('"') for cell in cells if not values.is_blank(cell))
    return list(dict.fromkeys(shown))[:_SAMPLES]


def _guessed(choice: Sequence[Answer], code: str) -> Iterator[Offer]:
    """Each name's first offer is its guess. An answer that only waves a doubt through is none."""
    for at, answer in enumerate(choice):
        waves = answer.meaning in (COUNT, IGNORE) and code not in _BEST_IGNORED
        if answer.name != choice[0].name or (waves and not at):
            yield Offer(answer.name, _NO_GUESS)
        yield Offer(answer.name, answer.meaning)


def _finding(grid: Grid, alike: Sequence[Fault], lots: tuple[str, ...] | None = None) -> Finding:
    """Faults of one cause as one value."""
    first = alike[0]
    choices = list(dict.fromkeys(fault.offers for fault in alike))[:_OFFERS_KEPT]
    offered = dict.fromkeys(offer for choice in choices for offer in _guessed(choice, first.code))
    text, places, samples = f"this sheet {first.text}", [Place(grid.name)], []
    if first.line != WHOLE_SHEET:
        text, places = first.text, list(dict.fromkeys(grid._place(*f[:2]) for f in alike))
    if first.cause == _OF_COLUMN:
        under = range(first.line + 1, len(grid.rows))[:_ROWS_SAMPLED]
        each = [_samples(grid, fault.column, under) for fault in alike[:_OFFERS_KEPT]]
        samples = [", ".join(some) for some in each] if len(each) > 1 else each[0]
    elif offered:
        samples = _samples(grid, first.column, (fault.line for fault in alike[:_ROWS_SAMPLED]))
    return Finding(first.code, first.severity, text, (*places,), lots, (*offered,), (*samples,))


def _together(grids: Sequence[Grid], findings: Sequence[Finding]) -> tuple[str, Finding]:
    """One cause in many sheets: what its first message needs added, and a finding for them all."""
    names = ", ".join(grid.sheet or grid.name for grid in grids[1:][:_PLACES_SHOWN])
    more = "..." if len(grids) - 1 > _PLACES_SHOWN else "."
    lots = [lot for finding in findings for lot in finding.lots or [""]]
    return f" Likewise in {counted(len(grids) - 1, 'more sheet')}: {names}{more}", replace(
        findings[0],
        places=tuple(place for finding in findings for place in finding.places),
        lots=None if "" in lots else tuple(dict.fromkeys(lots)),
        offers=tuple(dict.fromkeys(offer for finding in findings for offer in finding.offers)),
    )


def refusal(
    found: Iterable[tuple[Grid, Sequence[Fault]]],
    can_answer: bool,
    lots_of: Callable[[Grid, Sequence[Fault]], tuple[str, ...] | None] = lambda grid, alike: None,
) -> Faults:
    """Every cause, and then the lines that would keep the answers."""
    messages, findings = [], []
    choices: dict[tuple[Answer, ...], Grid] = {}
    causes: dict[tuple[str, str], list[tuple[Grid, list[Fault]]]] = {}
    for grid, faults in found:
        for alike in by_cause(faults):
            first = alike[0]
            cause = "" if first.line == WHOLE_SHEET else first.cause or _cause(first.text)
            causes.setdefault((first.code, cause), []).append((grid, alike))
    for same in causes.values():
        grids = list({id(grid): grid for grid, _ in same}.values())
        each = [_finding(grid, alike, lots_of(grid, alike)) for grid, alike in same]
        if len(grids) > _APART:
            likewise, finding = _together(grids, each)
            each, same = [finding], same[:_OFFERS_SHOWN]
            messages.append(message(*same[0], can_answer) + likewise)
        else:
            messages += [message(grid, alike, can_answer) for grid, alike in same]
        findings += each
        choices |= {choice: grid for grid, alike in same for choice in offers(alike)}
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
