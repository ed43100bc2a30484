"""An assessment as text for a terminal, and progress during a long one."""

import sys
import textwrap
import time
from collections.abc import Iterator, Sequence

from xlrel.phrases import counted, listed, percent, percent_down, printable
from xlrel.register.assessment import Assessment
from xlrel.register.lots import LotResult
from xlrel.register.model import CLASSICAL, FINITE, SEQUENTIAL
from xlrel.stats.verdicts import REJECT

_WIDTH, _MOST_SENTENCES = 100, 20
_TITLES = (
    "Lot",
    "Remaining",
    "Tested",
    "Failures",
    "Lower bound",
    "Required",
    "Verdict",
    "More tests",
    "Method",
)


class Progress:
    """Says nothing during the first second, and then at most twice a second."""

    def __init__(self, patience: float = 1.0) -> None:
        self._next = time.monotonic() + patience

    def __call__(self, step: str) -> None:
        if time.monotonic() >= self._next:
            self._next = time.monotonic() + 0.5
            print(f"{step}...", file=sys.stderr, flush=True)


def _wrapped(text: str, indent: str = "  ") -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=indent, subsequent_indent=indent + "  ")


def _table(rows: Sequence[Sequence[object]], words: Sequence[int]) -> Iterator[str]:
    cells = [["" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    for row in cells:
        padded = (
            cell.ljust(width) if index in words else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths))
        )
        yield "  ".join(padded).rstrip()


def _lot_row(result: LotResult) -> list[object]:
    lot, bound = result.lot, result.lower_bound
    return [
        lot.name,
        result.remaining,
        result.tested,
        result.failures,
        None if bound is None else percent_down(bound, lot.required),
        percent(lot.required),
        result.judgement.verdict,
        result.judgement.more_tests,
        lot.method,
    ]


def _needs_its_sentence(result: LotResult) -> bool:
    """The table says all there is to say of a run of passes, and of a rejection."""
    plain = not result.failures and result.lot.method in (SEQUENTIAL, CLASSICAL, FINITE)
    return not plain and result.judgement.verdict != REJECT


def _lines(assessment: Assessment) -> Iterator[str]:
    yield "What was read:"
    yield from map(_wrapped, assessment.reading.lines())
    yield ""
    yield from _table([_TITLES, *map(_lot_row, assessment.lots)], words=(0, 6, 8))
    conditional = [result for result in assessment.lots if _needs_its_sentence(result)]
    if conditional:
        yield "\nWhat these verdicts rest on:"
        yield from (
            _wrapped(f"{result.lot.name}: {result.sentence}")
            for result in conditional[:_MOST_SENTENCES]
        )
        if len(conditional) > _MOST_SENTENCES:
            yield f"  The report has the other {len(conditional) - _MOST_SENTENCES:,}."
    if assessment.groups:
        yield "\nPooling proposal (it does not replace the verdicts above):"
    for group in assessment.groups:
        outcome = f"{group.check}."
        if group.judgement:
            outcome += (
                f" {group.tested:,} tested, {group.failures:,} failed: {group.judgement.verdict}."
            )
            outcome += f" Saves {counted(group.tests_saved, 'test')}."
        yield _wrapped(f"{listed(group.names)}: {outcome}")
        yield from (_wrapped(text, "    ") for text in (group.sentence, *group.warnings))
    warnings = [f"{r.lot.name}: {warning}" for r in assessment.lots for warning in r.warnings]
    if warnings or assessment.notices:
        yield "\nWarnings:"
        yield from map(_wrapped, (*assessment.notices, *warnings))


def summary(assessment: Assessment) -> str:
    return printable("\n".join(_lines(assessment)))
