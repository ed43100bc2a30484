"""An assessment as text for a terminal, and progress during a long one."""

import sys
import textwrap
import time
from collections.abc import Iterator, Sequence

from xlrel.phrases import counted, percent, percent_down, printable
from xlrel.register.assessment import Assessment
from xlrel.register.tables import listed

_WIDTH = 100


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


def _lines(assessment: Assessment) -> Iterator[str]:
    titles = ("Lot", "Remaining", "Tested", "Failures", "Lower bound", "Required", "Verdict")
    rows = [
        (
            *(r.lot.name, r.remaining, r.tested, r.failures),
            None if r.lower_bound is None else percent_down(r.lower_bound, r.lot.required),
            *(percent(r.lot.required), r.judgement.verdict, r.judgement.more_tests),
        )
        for r in assessment.lots
    ]
    yield from _table([(*titles, "More tests"), *rows], words=(0, 6))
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
