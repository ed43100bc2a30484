"""From files to verdicts: what `xlrel assess` does before it prints or writes anything."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlrel.cells import files
from xlrel.errors import Faults, FileError, InputError
from xlrel.register import records
from xlrel.register.lots import LotResult, judge
from xlrel.register.model import Settings
from xlrel.register.pooling import Group, propose
from xlrel.register.reading import read_register
from xlrel.register.sheets import recognise


@dataclass(frozen=True)
class Assessment:
    """`sources` pairs each input file's name with its SHA-256."""

    lots: list[LotResult]
    groups: list[Group]
    settings: Settings
    notices: list[str]
    sources: list[tuple[str, str]]

    @property
    def tests_saved(self) -> int:
        return sum(group.tests_saved for group in self.groups)

    def as_json(self) -> dict[str, Any]:
        return {
            "lots": records.lot_records(self.lots),
            "groups": records.group_records(self.groups, self.settings.test_cost),
        }


def _read_all(paths: Sequence[Path], progress: Callable[[str], None]) -> list[files.Source]:
    sources: dict[str, files.Source] = {}
    faults = []
    for path in paths:
        progress(f"Reading {path.name}")
        try:
            source = files.read(path)
        except FileError as error:
            faults.append(str(error))
            continue
        if (first := sources.setdefault(source.sha256, source)) is not source:
            faults.append(
                f"{source.name} is the same as {first.name}, so its rows would count twice. "
                "Leave one out."
            )
    if faults:
        raise Faults(faults)
    return list(sources.values())


def assess(
    paths: Sequence[Path],
    reliability: float | None = None,
    confidence: float | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> Assessment:
    """Read a register from one or more files and judge it. Bad input raises `InputError`."""
    return assess_sources(_read_all(paths, progress), reliability, confidence, progress)


def assess_sources(
    sources: Sequence[files.Source],
    reliability: float | None = None,
    confidence: float | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> Assessment:
    """Judge a register whose files are already read, or were never on a disk."""
    progress("Checking the rows")
    register = read_register(recognise([s.grids for s in sources]), reliability, confidence)
    if not register.lots:
        names = ", ".join(source.name for source in sources)
        raise InputError(f"There are no lots in {names}. Type at least one under the Lot header.")
    progress(f"Judging {len(register.lots):,} lots")
    lots = [judge(lot, register.settings) for lot in register.lots]
    groups = []
    for group in propose(lots, register.settings):
        groups.append(group)
        progress(f"Comparing lots for pooling: group {len(groups):,}")
    notices = [notice for source in sources for notice in source.notices] + register.notices
    return Assessment(
        lots, groups, register.settings, notices, [(s.name, s.sha256) for s in sources]
    )
