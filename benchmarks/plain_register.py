"""How quickly the plain register answers an edit in Calc, when it is full."""

import statistics
import tempfile
from pathlib import Path

from tests.support.plain import DAY, EditedCalc, filled, logged, lot
from xlrel.workbooks.plain.reading import MOST_LOTS, MOST_TESTS

EDITS = {
    "a Result": ("Tests!D5004", "Fail", "Pass"),
    "a test's Lot": ("Tests!A5004", "L1", "L2"),
}


def main() -> None:
    lots = [lot(f"L{number}", size=1000) for number in range(MOST_LOTS)]
    tests = [
        logged(f"L{row * MOST_LOTS // MOST_TESTS}", date=DAY, result="Pass", serial=f"S{row}")
        for row in range(MOST_TESTS)
    ]
    with tempfile.TemporaryDirectory() as folder, EditedCalc(Path(folder)) as calc:
        filled(calc, lots, tests)
        for name, (cell, *typed) in EDITS.items():
            times = [calc.edit(cell, value, "Results!A3:K204") for value in typed * 4]
            print(f"Changing {name} in a full plain register: {statistics.median(times):.2f} s")


if __name__ == "__main__":
    main()
