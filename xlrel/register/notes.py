"""A short notice of the notes on accepted lots, for scripts. xlrel itself reviews each in full."""

from collections.abc import Mapping, Sequence

from xlrel.cells import values, words
from xlrel.phrases import counted
from xlrel.register.intake.listing import Listed
from xlrel.register.lots import LotResult
from xlrel.stats.verdicts import ACCEPT

_QUOTED = 3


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
    return [f"Notes do not count in a verdict, so read those of {lots} before release: {quoted}."]
