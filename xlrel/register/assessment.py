"""From files to verdicts: what `xlrel assess` does before it prints or writes anything."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from xlrel._schema.findings import Finding
from xlrel.cells import files
from xlrel.cells.layout.answers import Answer
from xlrel.register import notes, records
from xlrel.register._advice import Advice, advise
from xlrel.register._release.terms import REVIEW, Candidate, PlanRow
from xlrel.register.loading import Loaded, load
from xlrel.register.lots import LotResult
from xlrel.register.model import FaultyLot, Settings
from xlrel.register.pooling import Group
from xlrel.register.standing import _standing
from xlrel.register.statement import Reading, statement


@dataclass(frozen=True)
class Assessment:
    """`sources` pairs each input file's name with its SHA-256. `reading` says what was read.

    `lots` leaves out the `faulty` ones. `on` is the day for which the releases hold.
    """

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

    @cached_property
    def _advice(self) -> list[Advice]:
        return advise(self.lots, self.plans, self.settings, self.on)

    def as_json(self) -> dict[str, Any]:
        return {
            "lots": records.lot_records(self.lots, self.faulty),
            "groups": records.group_records(self.groups, self.settings.test_cost),
            "reading": self.reading.as_json(),
            "review": records._review_records(self.findings, self.lots),
            "candidates": records._candidate_records(self.candidates),
            "advice": [advice.as_json() for advice in self._advice],
            "on": self.on.isoformat(),
        }


def assess(
    paths: Sequence[Path | files.Source],
    reliability: float | None = None,
    confidence: float | None = None,
    progress: Callable[[str], None] = lambda step: None,
    answers: Sequence[Answer] = (),
    encoding: str | None = None,
    on: datetime.date | None = None,
) -> Assessment:
    """Read a register from one or more files and judge it. Bad input raises `InputError`."""
    return _judge(load(paths, reliability, confidence, answers, encoding, progress), on, progress)


def _judge(
    loaded: Loaded,
    on: datetime.date | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> Assessment:
    register, reading, on = loaded.register, statement(loaded.sheets), on or datetime.date.today()
    notices = [notice for source in loaded.sources for notice in source.notices] + register.notices
    sources = [(source.name, source.sha256) for source in loaded.sources]
    noted = notes.first_notes(loaded.origins)
    del loaded  # the cells take more memory than all that follows
    progress(f"Judging {len(register.lots):,} lots")
    now = _standing(register, on, lambda: None, {})
    lots = [result for result in now.lots if isinstance(result, LotResult)]
    notices += notes.notices([result for result in lots if result.release == REVIEW], noted)
    return Assessment(
        lots,
        now.groups,
        register.settings,
        notices,
        sources,
        reading,
        on,
        now.findings,
        register.faulty,
        register.plans,
        now.candidates,
    )
