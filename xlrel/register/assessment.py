"""From files to verdicts: what `xlrel assess` does before it prints or writes anything."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from xlrel._schema.findings import Finding
from xlrel.cells import files
from xlrel.cells.layout.answers import Answer
from xlrel.register import notes, records
from xlrel.register._release.terms import Candidate, PlanRow
from xlrel.register.loading import load
from xlrel.register.lots import LotResult, judge
from xlrel.register.model import FaultyLot, Settings
from xlrel.register.pooling import Group, propose
from xlrel.register.statement import Reading, statement


@dataclass(frozen=True)
class Assessment:
    """`sources` pairs each input file's name with its SHA-256. `reading` says what was read."""

    lots: list[LotResult]
    groups: list[Group]
    settings: Settings
    notices: list[str]
    sources: list[tuple[str, str]]
    reading: Reading = field(default_factory=Reading)
    on: datetime.date = field(default_factory=datetime.date.today)
    findings: list[Finding] = field(default_factory=list)
    faulty: list[FaultyLot] = field(default_factory=list)
    plans: list[PlanRow] = field(default_factory=list)
    candidates: list[Candidate] = field(default_factory=list)

    @property
    def tests_saved(self) -> int:
        return sum(group.tests_saved for group in self.groups)

    def as_json(self) -> dict[str, Any]:
        return {
            "lots": records.lot_records(self.lots),
            "groups": records.group_records(self.groups, self.settings.test_cost),
            "reading": self.reading.as_json(),
        }


def assess(
    paths: Sequence[Path | files.Source],
    reliability: float | None = None,
    confidence: float | None = None,
    progress: Callable[[str], None] = lambda step: None,
    answers: Sequence[Answer] = (),
    encoding: str | None = None,
) -> Assessment:
    """Read a register from one or more files and judge it. Bad input raises `InputError`."""
    loaded = load(paths, reliability, confidence, answers, encoding, progress)
    register, reading = loaded.register, statement(loaded.sheets)
    notices = [notice for source in loaded.sources for notice in source.notices] + register.notices
    sources = [(source.name, source.sha256) for source in loaded.sources]
    noted = notes.first_notes(loaded.origins)
    del loaded  # the cells take more memory than all that follows
    progress(f"Judging {len(register.lots):,} lots")
    lots = [judge(lot, register.settings) for lot in register.lots]
    notices += notes.notices(lots, noted)
    groups = []
    for group in propose(lots, register.settings):
        groups.append(group)
        progress(f"Comparing lots for pooling: group {len(groups):,}")
    return Assessment(lots, groups, register.settings, notices, sources, reading)
