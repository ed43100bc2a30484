"""Tables to a checked `Register`. All faults are gathered before any is reported."""

import datetime
import difflib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from xlrel.cells import values
from xlrel.cells.dates import Readings, read_date
from xlrel.cells.priors import read_prior
from xlrel.cells.results import Entry, entries
from xlrel.cells.tables import Table
from xlrel.errors import Faults
from xlrel.register.candidates import candidates
from xlrel.register.model import BAYES, FINITE, FaultyLot, LogRow, Lot, Register, Settings
from xlrel.register.settings import read_settings
from xlrel.register.sheets import Sheets
from xlrel.stats.homogeneity import Evidence

_READERS: dict[str, Callable[..., Any]] = {
    "Product": values.label,
    "Made": read_date,
    "Size": values.positive_count,
    "Used": values.count,
    "Required": values.probability,
    "Confidence": values.probability,
    "Method": values.method,
    "Prior": read_prior,
    "Good reliability": values.probability,
    "Lower limit": values.number,
    "Upper limit": values.number,
    "Mission hours": values.positive,
}
_FLAGS = {"Required": "--reliability", "Confidence": "--confidence"}


@dataclass(slots=True)
class _Listed:
    """A lot as its rows describe it so far. `sound` is false once one of them has a fault."""

    name: str
    table: Table
    row: int
    facts: dict[str, Any] = field(default_factory=dict)
    evidence: Evidence = field(default_factory=Evidence)
    sound: bool = True
    log: list[LogRow] = field(default_factory=list)

    def fault(self, column: str, message: str) -> None:
        self.table.fault(self.row, column if column in self.table else "Lot", message)

    def add(self, entry: Entry, day: Any) -> None:
        self.log.append(LogRow(day, entry.tested, entry.failures, entry.value, entry.hours))
        entry.add_to(self.evidence)


def read_register(
    sheets: Sheets,
    reliability: float | None = None,
    confidence: float | None = None,
    tolerant: bool = False,
) -> Register:
    """`reliability` and `confidence` stand in where Settings has no default."""
    faults: list[str] = []
    notices = list(sheets.notices)
    settings = read_settings(sheets.settings, faults, notices)
    settings_sound = not faults
    settings = _with_defaults(settings, notices, required=reliability, confidence=confidence)
    tables = [*sheets.lots, *sheets.logs]
    listed: dict[str, _Listed] = {}
    owners = {table: _describe(table, sheets, listed) for table in tables}
    _add_results(sheets, owners)
    lots = []
    for lot in listed.values():
        if lot.sound and settings_sound and _is_consistent(lot, settings):
            lots.append(_lot(lot, settings))
    if settings_sound:
        _ask_for_requirements(list(listed.values()), settings)
    if len(lots) == len(listed):
        _settle_dates(list(listed.values()), lots, settings.months)
    if tolerant and not faults:
        return _salvaged(lots, list(listed.values()), owners, settings, notices)
    faults += [message for table in tables for message in table.messages()]
    if faults:
        raise Faults(faults)
    notices += [notice for table in tables for notice in table.notices]
    return Register(lots, settings, notices)


def _salvaged(
    lots: list[Lot],
    listed: list[_Listed],
    owners: dict[Table, list[_Listed | None]],
    settings: Settings,
    notices: list[str],
) -> Register:
    faults: dict[str, str] = {}
    strays = []
    for table, of_rows in owners.items():
        of_lines = dict(zip(table.lines, of_rows))
        for line, message in table.faults:
            if lot := of_lines.get(line):
                faults.setdefault(lot.name, message)
            else:
                strays.append(message)
    sound = {lot.name for lot in lots} - set(faults)
    faulty = [
        FaultyLot(x.name, at, faults.get(x.name, "No requirement."), x.facts.get("Product"))
        for at, x in enumerate(listed)
        if x.name not in sound
    ]
    return Register([x for x in lots if x.name in sound], settings, notices, faulty, strays)


def _with_defaults(settings: Settings, notices: list[str], **given: Any) -> Settings:
    for name, value in given.items():
        own = getattr(settings, name)
        if own is None:
            settings = replace(settings, **{name: value})
        elif value not in (None, own):
            notices.append(f"{_FLAGS[name.title()]} is not used, because Settings gives {own:g}.")
    return settings


def _describe(table: Table, sheets: Sheets, listed: dict[str, _Listed]) -> list[_Listed | None]:
    """Note what a table says about lots, and return the lot of each of its rows."""
    names = table.read("Lot", values.label, required=True)
    columns = {name: table.read(name, reader) for name, reader in _READERS.items() if name in table}
    faulty = table.faulty_rows()
    lists_lots = table in sheets.lots
    repeats = _repeated_rows(table, names) if lists_lots and table in sheets.tests else set()
    owners: list[_Listed | None] = []
    for row, name in enumerate(names):
        lot = listed.get(name.casefold()) if name else None
        if lot and lists_lots and (table not in sheets.tests or row in repeats):
            first = lot.table.place(lot.row, "Lot")
            table.fault(row, "Lot", f"lot {name} is already in {first}. Rename or delete one.")
            lot = None
        elif name and not lot and (lists_lots or not sheets.lots):
            lot = listed[name.casefold()] = _Listed(name, table, row)
        elif name and not lot:
            table.fault(row, "Lot", _unknown(name, listed, len(table.faults) * len(listed) < 5000))
        owners.append(lot)
        if lot is None:
            continue
        lot.sound = lot.sound and row not in faulty
        for column, read in columns.items():
            if read[row] is not None and lot.facts.setdefault(column, read[row]) != read[row]:
                table.fault(
                    row,
                    column,
                    f"lot {name} is listed twice, with a different {column}. Make the rows agree.",
                )
    return owners


def _repeated_rows(table: Table, names: list[str | None]) -> set[int]:
    """Copies of an earlier row, in a table whose rows nothing else would tell apart."""
    if any(name in table for name in ("Date", "Result", "Value")):
        return set()
    for name, times in Counter(filter(None, names)).items():
        if times > 1:
            table.notices.append(f"{table.grid.name}: the {times} rows of lot {name} are added up.")
    rows = list(zip(*(map(str, table.cells(name)) for name in table.columns)))
    first = {cells: row for row, cells in reversed(list(enumerate(rows)))}
    return {row for row, cells in enumerate(rows) if first[cells] != row}


def _unknown(name: str, listed: dict[str, _Listed], hint: bool) -> str:
    near = difflib.get_close_matches(name[:60].casefold(), listed, 1, 0.5) if hint else []
    guess = f" (the nearest is {listed[near[0]].name})" if near else ""
    return f"lot {name} is not in the list of lots{guess}. Add it there, or correct the name."


def _day(cell: values.Cell, mark: str | None = None) -> datetime.date | None:
    try:
        return _reading(read_date(cell), day_first=True)
    except values.BadValue:
        return None


def _add_results(sheets: Sheets, owners: dict[Table, list[_Listed | None]]) -> None:
    for table in sheets.logs:
        days = table.read("Date", _day)
        for entry in entries(table, allow_empty=False):
            if lot := owners[table][entry.row]:
                lot.add(entry, days[entry.row])
    logged = {id(lot) for table in sheets.logs for lot in owners[table]}
    for table in (table for table in sheets.tests if table in sheets.lots):
        days = table.read("Date", _day)
        for entry in entries(table, allow_empty=True):
            lot = owners[table][entry.row]
            if lot and id(lot) not in logged:
                lot.add(entry, days[entry.row])
            elif lot and (entry.tested, entry.failures) != (
                lot.evidence.tested,
                lot.evidence.failures,
            ):
                table.fault(
                    entry.row,
                    "Tested",
                    f"lot {lot.name} has results here and different ones in the test log, so "
                    "they might be counted twice. Keep its results in one place.",
                )


def _is_consistent(lot: _Listed, settings: Settings) -> bool:
    size, used, tested = lot.facts.get("Size"), lot.facts.get("Used", 0), lot.evidence.tested
    before = len(lot.table.faults)
    if size is None:
        if _method(lot, settings) == FINITE:
            lot.fault("Size", f"lot {lot.name} has no Size, which Finite lot needs. Fill it in.")
    elif used > size:
        lot.fault("Used", f"Used is {used}, more than the Size of {size}. Correct one of the two.")
    elif tested > size - (used if settings.destructive else 0):
        holds = f"{size}, of which {used} are used" if used and settings.destructive else size
        lot.fault(
            "Size",
            f"lot {lot.name} has {tested} tested, but it holds only {holds}. "
            "Correct the lot or its tests.",
        )
    stated = all(lot.facts.get(name, getattr(settings, name.lower())) for name in _FLAGS)
    return stated and len(lot.table.faults) == before


def _ask_for_requirements(lots: Sequence[_Listed], settings: Settings) -> None:
    for column, flag in _FLAGS.items():
        lacking = [lot for lot in lots if lot.sound and column not in lot.facts]
        if lacking and getattr(settings, column.lower()) is None:
            others = f" and {len(lacking) - 1:,} more have" if len(lacking) > 1 else " has"
            lacking[0].fault(
                column,
                f"lot {lacking[0].name}{others} no {column}. Fill it in, or set a default in "
                f"Settings (or {flag} for the command).",
            )


def _method(lot: _Listed, settings: Settings) -> str:
    return lot.facts.get("Method") or (BAYES if "Prior" in lot.facts else settings.method)


def _lot(lot: _Listed, settings: Settings) -> Lot:
    facts: dict[str, Any] = {"Required": settings.required, "Confidence": settings.confidence}
    facts |= lot.facts
    return Lot(
        name=lot.name,
        required=facts["Required"],
        confidence=facts["Confidence"],
        method=_method(lot, settings),
        prior=facts.get("Prior"),
        product=facts.get("Product"),
        size=facts.get("Size"),
        used=facts.get("Used", 0),
        evidence=lot.evidence,
        good=facts.get("Good reliability"),
        lower_limit=facts.get("Lower limit"),
        upper_limit=facts.get("Upper limit"),
        mission_hours=facts.get("Mission hours"),
        log=lot.log,
    )


def _settle_dates(listed: Sequence[_Listed], lots: Sequence[Lot], months: int) -> None:
    """Give each lot its date. One that reads two ways is refused only if pooling depends on it."""
    dated = [(a, b, a.facts["Made"]) for a, b in zip(listed, lots) if "Made" in a.facts]
    proven: dict[Table, set[bool]] = {source.table: set() for source, _, _ in dated}
    for source, _, readings in dated:
        if not (readings.day_first and readings.month_first):
            proven[source.table].add(readings.day_first is not None)
    doubtful = []
    for source, lot, readings in dated:
        lot.made = _reading(readings, day_first=proven[source.table] != {False})
        if len(proven[source.table]) != 1 and lot.made != _reading(readings, day_first=False):
            doubtful.append((source, lot, readings))
    if not doubtful:
        return
    other = {lot.name: readings.month_first for _, lot, readings in doubtful}
    swapped = [replace(lot, made=other.get(lot.name, lot.made)) for lot in lots]
    one, two = (
        {frozenset(lot.name for lot in group) for group in candidates(version, months)}
        for version in (lots, swapped)
    )
    if one == two:
        return
    affected = frozenset().union(*(one ^ two))
    for source, _, readings in [d for d in doubtful if d[1].name in affected] or doubtful:
        source.fault(
            "Made",
            f"Made can be read as {readings.day_first} or {readings.month_first}, and that "
            "changes which lots may pool. Type it as year-month-day.",
        )


def _reading(readings: Readings, day_first: bool) -> datetime.date | None:
    first, second = readings.day_first, readings.month_first
    return (first or second) if day_first else (second or first)
