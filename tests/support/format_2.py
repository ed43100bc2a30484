"""The example of format 2: a lot for each method, and three small lots that can be pooled."""

from datetime import date

from xlrel.cells.values import Cell
from xlrel.register.model import CLASSICAL, FINITE, MEASURED, TIMED
from xlrel.workbooks.register.inputs import LOT_FIELDS, NEW_SETTINGS, TEST_FIELDS, Contents


def _lot(name: str, product: str, made: date, size: int, **facts: Cell) -> list[Cell]:
    titles = [field.title.lower().replace(" ", "_") for field in LOT_FIELDS[4:]]
    return [name, product, made, size, *(facts.get(title) for title in titles)]


def _test(lot: str, day: date, **facts: Cell) -> list[Cell]:
    return [lot, day, *(facts.get(field.title.lower()) for field in TEST_FIELDS[2:])]


_EXTINGUISHER = {"required": 0.95, "confidence": 0.8, "method": CLASSICAL}
_BURSTS = (8.1, 7.9, 8.2, 8.0, 8.1, 7.8, 8.0, 8.3)

EXAMPLE = Contents(
    lots=[
        _lot("A-101", "Inflator", date(2025, 1, 14), 120, used=10),
        _lot("A-102", "Inflator", date(2025, 3, 18), 80),
        _lot("A-103", "Inflator", date(2025, 5, 20), 60, used=5),
        _lot("B-007", "Extinguisher", date(2024, 11, 25), 400, **_EXTINGUISHER),
        _lot("B-008", "Extinguisher", date(2025, 2, 17), 300, used=20, **_EXTINGUISHER),
        _lot("C-031", "Door seal", date(2025, 6, 2), 60, confidence=0.8, method=FINITE),
        _lot("D-550", "Relief valve", date(2025, 9, 8), 250, prior="40 tested, 1 failed"),
        _lot("E-210", "Fuse", date(2025, 10, 6), 2000, good_reliability=0.99),
        _lot(
            "F-044",
            "Burst disc",
            date(2025, 11, 3),
            150,
            required=0.99,
            method=MEASURED,
            lower_limit=7,
            upper_limit=9,
        ),
        _lot("G-012", "Exit lamp", date(2025, 12, 1), 90, method=TIMED, mission_hours=100),
    ],
    tests=[
        _test("A-101", date(2026, 2, 16), tested=8, failures=0),
        _test("A-102", date(2026, 2, 17), tested=7, failures=0),
        _test("A-103", date(2026, 2, 18), tested=8, failures=0),
        _test("B-007", date(2026, 3, 23), tested=20, failures=0),
        _test("B-007", date(2026, 3, 24), tested=12, failures=0),
        _test("B-008", date(2026, 3, 25), tested=20, failures=6, note="Valves stuck"),
        _test("C-031", date(2026, 4, 7), tested=16, failures=0),
        _test("D-550", date(2026, 4, 21), tested=8, failures=0),
        _test("E-210", date(2026, 5, 4), tested=15, failures=0),
        _test("E-210", date(2026, 5, 5), result="Fail", note="Opened late", serial="E-0412"),
        _test("E-210", date(2026, 5, 6), tested=12, failures=0),
        *(
            _test("F-044", date(2026, 5, 18), value=bar, serial=f"F-{101 + 17 * item}")
            for item, bar in enumerate(_BURSTS)
        ),
        _test("G-012", date(2026, 6, 1), tested=5, failures=0, hours=2500, note="500 hours each"),
    ],
    settings=NEW_SETTINGS | {"Required": 0.9, "Confidence": 0.9, "Cost of one test": 180},
)
