"""The Decisions table."""

import difflib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from xlrel._schema import columns
from xlrel._schema.findings import Place
from xlrel.cells import values
from xlrel.cells.tables import Table
from xlrel.register._release import cells
from xlrel.register._release.gathering import Gathered
from xlrel.register._release.terms import Decision

_NEEDS = {columns.CONCESSION: ("Reference", "Reason"), columns.EXTEND: ("Until",)}
_LETS_GO = (columns.RELEASE, columns.CONCESSION, columns.EXTEND)
_ALIKE = 0.75  # as two names of four characters are, if they differ in one
_MOST_SOUGHT = 20  # unknown names; the search is slow among many lots


def read_decisions(
    tables: Sequence[Table], names: Mapping[str, str], found: Gathered
) -> dict[str, list[Decision]]:
    """Each lot's decisions in order of date, then row. `names` has the lots by their casefold."""
    decisions: dict[str, list[Decision]] = defaultdict(list)
    unplaced: list[tuple[str, Place]] = []
    for table in tables:
        read = cells.Rows(table, columns.DECISIONS)
        for row, (stated, faults) in enumerate(zip(read.stated, read.faults)):
            lot = names.get(stated.get("Lot", "").casefold())
            faults = dict(_objections(stated, lot)) | faults
            for name, text in faults.items():
                where = cells.place(table, row, name)
                found.fault("decision", text, where, *([lot] if lot else []))
            if lot is None and "Lot" in stated and stated.get("Decision") not in _LETS_GO:
                unplaced.append((stated["Lot"], cells.place(table, row, "Lot")))
            if lot and not faults:
                decision = Decision(
                    stated["Date"],
                    lot,
                    stated["Decision"],
                    stated["By"],
                    stated.get("Quantity"),
                    stated.get("Until"),
                    stated.get("Reference", ""),
                    stated.get("Reason", ""),
                    cells.place(table, row, "Decision"),
                )
                decisions[lot].append(decision)
    for typed, where in unplaced[:_MOST_SOUGHT]:
        if meant := _nearest(typed.casefold(), names):
            text = (
                f"{values.show(typed)} is held or scrapped, and may mean lot {meant}. Correct it."
            )
            found.review("near-lot", text, where, meant, "")
    return {lot: sorted(own, key=lambda each: each.day) for lot, own in decisions.items()}


def _nearest(typed: str, names: Mapping[str, str]) -> str | None:
    """The lot that this is a slip for, if one is likelier than all others."""
    near = difflib.get_close_matches(typed[:60], names, 2, _ALIKE)
    scores = {difflib.SequenceMatcher(None, name, typed[:60]).ratio() for name in near}
    return names[near[0]] if near and len(scores) == len(near) else None


def _objections(stated: Mapping[str, Any], lot: str | None) -> Iterator[tuple[str, str]]:
    if lot is None and "Lot" in stated:
        text = f"lot {stated['Lot']} is not in the list of lots, so this decision has no effect."
        yield "Lot", f"{text} Correct the name."
    for name in _NEEDS.get(stated.get("Decision", ""), ()):
        if name not in stated:
            yield name, f"{name} is blank, but {stated['Decision']} needs it. Fill it in."
    if "Until" in stated and stated["Until"] <= stated.get("Date", stated["Until"].min):
        yield "Until", f"Until is {stated['Until']}, which is not after the Date. Correct it."
