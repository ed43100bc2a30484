"""An invented month at a plant. Its lots stand the same on any day from then until 2041."""

from collections.abc import Sequence
from datetime import date

from xlrel._schema.columns import CONCESSION, DECISIONS, LOTS, PLANS, RELEASE, TESTS
from xlrel.cells.values import Cell
from xlrel.workbooks.register.inputs import NEW_SETTINGS, Contents

LAST_DAY = date(2026, 11, 30)
CERTIFIED, PULLED = "IF-2611", "IF-2613"
_FIRING, _BURST, _TIMING = "Firing", "Burst pressure", "Ignition time"

_Row = dict[str, Cell]


def _november(day: int) -> date:
    return date(2026, 11, day)


def _table(rows: Sequence[_Row]) -> list[list[Cell]]:
    keys = list(dict.fromkeys(key for row in rows for key in row))
    header: list[Cell] = [key.replace("_", " ").capitalize() for key in keys]
    return [header, *([row.get(key) for key in keys] for row in rows)]


def _plan(product: str, test: str, specification: str, **terms: Cell) -> _Row:
    return {"product": product, "test": test, "specification": specification, **terms}


def _lot(name: str, product: str, made: date, size: int, **facts: Cell) -> _Row:
    return {"lot": name, "product": product, "made": made, "size": size, **facts}


def _test(lot: str, day: int, test: str | None, **facts: Cell) -> _Row:
    return {"lot": lot, "date": _november(day), "test": test, "tested_by": "QA", **facts}


def _values(lot: str, day: int, test: str, first: int, values: Sequence[float]) -> list[_Row]:
    return [
        _test(lot, day, test, value=value, serial=f"{lot[-2:]}-{first + 83 * item:04}")
        for item, value in enumerate(values)
    ]


def _decision(day: int, lot: str, decision: str, **facts: Cell) -> _Row:
    return {"date": _november(day), "lot": lot, "decision": decision, "by": "QA manager", **facts}


_MEASURED: _Row = {"required": 0.99, "method": "Measured sequential"}
_PLANS = [
    _plan("Inflator", _FIRING, "TS-20, 4.1", required=0.95),
    _plan("Inflator", _BURST, "TS-20, 4.2", **_MEASURED, lower_limit=550, unit="bar", resolution=1),
    _plan(
        "Inflator",
        _TIMING,
        "TS-20, 4.3",
        **_MEASURED,
        lower_limit=2,
        upper_limit=4,
        unit="ms",
        resolution=0.01,
    ),
    _plan("Door seal", "Leak check", "Order 7731", contract="AQL 0.65", destroys="No"),
    _plan("Fuse", "Overload", "TS-08", method="Run"),
    _plan("Gas cartridge", "Discharge", "TS-31"),
]
_EXPIRED = date(2026, 10, 31)
_LOTS = [
    _lot("IF-2611", "Inflator", _november(2), 1200, expires=date(2041, 11, 2)),
    _lot("IF-2612", "Inflator", _november(9), 1200, expires=date(2041, 11, 9)),
    _lot("IF-2613", "Inflator", _november(23), 1200, expires=date(2041, 11, 23), seed="maple"),
    _lot("DS-410", "Door seal", _november(4), 1000),
    _lot("DS-411", "Door seal", _november(18), 1000),
    _lot("FU-071", "Fuse", _november(3), 500),
    _lot("FU-072", "Fuse", _november(12), 500),
    _lot("FU-073", "Fuse", _november(24), 500),
    _lot("GC-1604", "Gas cartridge", date(2016, 4, 11), 120, expires=_EXPIRED),
    _lot("GC-1607", "Gas cartridge", date(2016, 7, 4), 80, expires=_EXPIRED),
    _lot("GC-1610", "Gas cartridge", date(2016, 10, 17), 90, used=20, expires=_EXPIRED),
]
_TESTS = [
    _test("IF-2611", 3, _FIRING, tested=30, failures=0),
    _test("IF-2611", 3, _FIRING, result="Fail", void_because="Rig cable off", seen_by="QE"),
    _test("IF-2611", 4, _FIRING, tested=15, failures=0),
    *_values("IF-2611", 4, _BURST, 17, (642, 655, 631, 648, 660, 637, 651, 645)),
    *_values("IF-2611", 5, _TIMING, 40, (3.02, 2.91, 3.11, 2.97, 3.05, 2.88, 3.08, 2.99)),
    _test("FU-071", 5, None, tested=24, failures=0),
    _test("DS-410", 6, None, tested=80, failures=1),
    _test("IF-2612", 10, _FIRING, tested=45, failures=0, note="One fired late"),
    *_values("IF-2612", 11, _BURST, 29, (639, 652, 646, 628, 657, 643, 649, 635)),
    *_values("IF-2612", 11, _TIMING, 61, (2.95, 3.07, 3.01, 3.14, 2.9, 3.03, 2.98, 3.09)),
    _test("FU-072", 13, None, tested=12, failures=0),
    _test("DS-411", 19, None, tested=80, failures=3),
    _test("FU-073", 25, None, tested=11, failures=0),
    _test("IF-2613", 26, _FIRING, tested=30, failures=0),
    *_values("IF-2613", 27, _TIMING, 8, (3.04, 2.93, 3.0, 3.12, 2.96, 3.06, 2.89, 3.01)),
]
_DECISIONS = [
    _decision(6, "IF-2611", RELEASE),
    _decision(6, "FU-071", RELEASE),
    _decision(9, "DS-410", RELEASE),
    _decision(16, "FU-072", RELEASE),
    _decision(
        23, "DS-411", CONCESSION, reference="CN-114", reason="The customer checks every seal"
    ),
]

EXAMPLE = Contents(
    settings=NEW_SETTINGS
    | {"Required": 0.9, "Confidence": 0.9, "Cost of one test": 180}
    | {"Company": "Example Safety Parts", "Site": "North plant", "Certificate prefix": "QC-"},
    entries={
        PLANS: _table(_PLANS),
        LOTS: _table(_LOTS),
        TESTS: _table(_TESTS),
        DECISIONS: _table(_DECISIONS),
    },
)
