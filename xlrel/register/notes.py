"""What waits for review, said briefly for the scripts and workbooks that show no Release."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlrel.cells import values, words
from xlrel.phrases import counted, shortened
from xlrel.register._release.terms import REVIEW
from xlrel.register.intake.listing import Listed
from xlrel.register.lots import LotResult
from xlrel.stats.verdicts import ACCEPT

_QUOTED, _ITEM_ROOM = 3, 160
_OPENING = "Notes do not count in a verdict"


def first_notes(lots: Mapping[str, Listed]) -> dict[str, str]:
    """For each lot that has one, a note on its tests that says more than "OK" or "none"."""
    return {name: note for name, lot in lots.items() if (note := _first_note(lot))}


def _first_note(lot: Listed) -> str | None:
    notes = (
        column.cells[row]
        for table, rows, _ in lot.parts
        for column in table.layout.columns
        if column.use == "Note"
        for row in rows
    )
    texts = (note for note in notes if isinstance(note, str) and note.strip())
    return next((t for t in texts if not words.is_word(t, "pass", "zero", "nothing")), None)


def notices(results: Sequence[LotResult], notes: Mapping[str, str]) -> list[str]:
    accepted = (result.lot.name for result in results if result.judgement.verdict == ACCEPT)
    noted = [name for name in accepted if name in notes]
    if not noted:
        return []
    quoted = ", ".join(f"{name} has {values.show(notes[name])}" for name in noted[:_QUOTED])
    lots = counted(len(noted), "accepted lot")
    return [f"{_OPENING}, so read those of {lots} before release: {quoted}."]


def _warned(result: LotResult) -> LotResult:
    """With a warning that quotes the first item that keeps the lot from being READY."""
    waiting = [finding for finding in result.findings if finding.waits]
    if result.release != REVIEW or not waiting:
        return result
    more = " There is more to review." * (len(waiting) > 1)
    warning = f"Read before release: {shortened(str(waiting[0]), _ITEM_ROOM)}{more}"
    return replace(result, warnings=[warning, *result.warnings])
