"""An assessment as text for a terminal, and progress during a long one."""

import sys
import textwrap
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from xlrel._schema.findings import Finding
from xlrel.cells.files.survey._marks import CONDITIONAL
from xlrel.cells.layout.answers import SEEN, Answer
from xlrel.cells.layout.draft import CALCULATED
from xlrel.phrases import counted, listed, percent, percent_down, printable
from xlrel.register import notes
from xlrel.register._release import terms
from xlrel.register._review.grouping import TOO_MANY
from xlrel.register.assessment import Assessment
from xlrel.register.lots import NO_VERDICT, LotResult
from xlrel.register.model import CLASSICAL, FINITE, SEQUENTIAL
from xlrel.register.statement import Reading
from xlrel.stats.verdicts import REJECT

_WIDTH, _MOST_SENTENCES, _MOST_OFFERS = 100, 20, 3
_TITLES = (
    "Lot",
    "Release",
    "Verdict",
    "Tested",
    "Failures",
    "Lower bound",
    "Required",
    "Remaining",
    "Method",
)
_OWN_PAGES = "xlrel's own pages"
_AS_WRITTEN = (CALCULATED, CONDITIONAL, "above the header", "empty")
_SETTLED = (*terms.GREEN, terms.CONCESSION, terms.SCRAPPED)


class Progress:
    """Says nothing during the first second, and then at most twice a second."""

    def __init__(self, patience: float = 1.0) -> None:
        self._next = time.monotonic() + patience

    def __call__(self, step: str) -> None:
        if time.monotonic() >= self._next:
            self._next = time.monotonic() + 0.5
            print(f"{step}...", file=sys.stderr, flush=True)


@lru_cache(maxsize=1024)
def _wrapped(text: str, indent: str = "  ") -> str:
    """Names of lots, and flags to copy, stay whole."""
    if len(indent) + len(text) <= _WIDTH and text.isprintable() and text.strip() == text != "":
        return indent + text
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent + "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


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
        result.release,
        result.judgement.verdict,
        result.tested,
        result.failures,
        None if bound is None else percent_down(bound, lot.required or 1),
        percent(lot.required) if lot.required else None,
        result.remaining,
        f"{lot.method} ({lot.test})" if len(result.tests) > 1 else lot.method,
    ]


def _lots(assessment: Assessment) -> Iterator[str]:
    rows = list(map(_lot_row, assessment.lots))
    for lot in sorted(assessment.faulty, key=lambda lot: lot.position):
        rows.insert(lot.position, [lot.name, terms.NOT_READY, NO_VERDICT, *[None] * 6])
    yield from _table([_TITLES, *rows], words=(0, 1, 2, 8))
    if any(len(result.tests) > 1 for result in assessment.lots):
        yield "A lot with several tests shows the figures of its weakest, named in brackets."


def _steps(assessment: Assessment) -> Iterator[str]:
    """Lots that lack the same share a line."""
    lacking: dict[str, list[str]] = {}
    for result in assessment.lots:
        if result.release not in _SETTLED and result.next_step:
            lacking.setdefault(result.next_step, []).append(result.lot.name)
    for lot in assessment.faulty:
        lacking.setdefault(lot.fault, []).append(lot.name)
    if lacking:
        yield "\nWhat to do next:"
        yield from (_wrapped(f"{', '.join(names)}: {step}") for step, names in lacking.items())


def _item(item: Finding, flags: bool) -> Iterator[str]:
    held = "every lot" if item.lots is None else listed(item.lots, 60) if item.lots else "no lot"
    yield _wrapped(f"{item.where} (holds {held})")
    yield _wrapped(item.text, "    ")
    own = [] if item.code == TOO_MANY else [Answer(item.id, SEEN)]
    answers = [*own, *(Answer(*offer) for offer in item.offers[:_MOST_OFFERS] if offer.meaning)]
    if flags and answers:
        yield "    " + "  or  ".join(answer.flag for answer in answers)


def _review(assessment: Assessment, flags: bool) -> Iterator[str]:
    """An item that holds only rejected lots holds up nothing."""
    rejected = {r.lot.name for r in assessment.lots if r.judgement.verdict == REJECT}
    rejected -= {result.lot.name for result in assessment.lots if result.lot.regrouped_into}
    waiting = [
        item
        for item in assessment.findings
        if item.waits and (item.lots is None or not rejected.issuperset(item.lots))
    ]
    if waiting:
        yield f"\nTo review before release ({counted(len(waiting), 'item')}):"
        for item in waiting:
            yield from _item(item, flags)
        if flags:
            yield _wrapped(
                "Read each item. If it says nothing against the lot, run the command again with "
                "its --seen flag. Otherwise correct the register, or give another answer.",
                "",
            )
    if seen := sum(bool(item.seen_by) for item in assessment.findings):
        yield f"\nReviewed already: {counted(seen, 'item')}, listed in the report."


def _needs_its_sentence(result: LotResult) -> bool:
    """The table says all there is to say of a run of passes, and of a rejection."""
    plain = not result.failures and result.lot.method in (SEQUENTIAL, CLASSICAL, FINITE)
    return not plain and result.judgement.verdict != REJECT


def _statement(reading: Reading) -> list[str]:
    """Of xlrel's own register it gives only the rows, and whatever is not as xlrel wrote it."""
    own = [sheet for sheet in reading.sheets_left_out if sheet.why == _OWN_PAGES]
    files = {table.name.partition(", sheet ")[0] for table in reading.tables}
    if not own or files != {own[0].name.partition(", sheet ")[0]}:
        return reading.lines()
    rows = ", ".join(f"{counted(t.rows_used, 'row')} of {t.holds}" for t in reading.tables)
    lines = [f"{files.pop()} is a lot register with {rows}."]
    for table in reading.tables:
        added = replace(
            table,
            columns=[column for column in table.columns if column.left_out not in _AS_WRITTEN],
            rows_left_out=[part for part in table.rows_left_out if part.why not in _AS_WRITTEN],
            not_read=[what for what in table.not_read if what not in _AS_WRITTEN],
        )
        lines += added.lines()[1:]
    others = [sheet for sheet in reading.sheets_left_out if sheet not in own]
    return lines + Reading(sheets_left_out=others, answers=reading.answers).lines()


def _lines(assessment: Assessment, flags: bool) -> Iterator[str]:
    yield "What was read:"
    yield from map(_wrapped, _statement(assessment.reading))
    yield ""
    yield from _lots(assessment)
    yield from _steps(assessment)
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
    # The review below shows each note in full.
    notices = [text for text in assessment.notices if not text.startswith(notes._OPENING)]
    if warnings or notices:
        yield "\nWarnings:"
        yield from map(_wrapped, (*notices, *warnings))
    yield from _review(assessment, flags)


def summary(assessment: Assessment, flags: bool = True) -> str:
    """Without `flags` it gives no advice that needs a command line."""
    return printable("\n".join(_lines(assessment, flags)))
