"""Reading sheets of other shapes, and again with ten times the columns or sheets.

Each case is read from grids that are in memory already, down to the lots and what is to be
reviewed. Times are CPU times, and memory is the peak that Python allocates in a second run.
"""

import random
import time
import tracemalloc
from collections.abc import Callable

from xlrel.cells._shapes import standardise
from xlrel.cells.files import Source
from xlrel.cells.grids import Grid
from xlrel.cells.layout.answers import Answers
from xlrel.cells.values import Rows
from xlrel.register.loading import load

ROWS = 22
_RANDOM = random.Random(1)


def _values(count: int) -> list[float]:
    return [round(_RANDOM.gauss(30, 1), 2) for _ in range(count)]


def _word(number: int) -> str:
    return "".join("bcdfgklmpr"[int(digit)] for digit in f"{number:05}")


def samples_across(size: int) -> list[Rows]:
    header = ["Lot", "LSL", "USL", *(f"Sample {n + 1}" for n in range(size))]
    return [[header, *([f"A-{lot}", 25, 35, *_values(size)] for lot in range(ROWS))]]


def lots_across(size: int) -> list[Rows]:
    header = ["Sample", *(f"Lot {1000 + n}" for n in range(size))]
    return [[header, *([n + 1, *["Pass"] * size] for n in range(ROWS))]]


def tests_across(size: int) -> list[Rows]:
    header = ["Lot", "Serial", *(f"Width {_word(n)} (25-35 mm)" for n in range(size))]
    return [[header, *(["A-1", n + 1, *_values(size)] for n in range(ROWS))]]


def sheets(size: int) -> list[Rows]:
    rows: Rows = [["Sample", "Result"], *([n + 1, "Pass"] for n in range(ROWS))]
    return [[["Lot:", f"A-{lot}"], [None, None], *rows] for lot in range(size)]


def blocks(size: int) -> list[Rows]:
    return [[row for sheet in sheets(size) for row in sheet]]


def _grids(tables: list[Rows]) -> list[Grid]:
    return [Grid.of_sheet("log.xlsx", f"Sheet{n}", rows, ()) for n, rows in enumerate(tables, 1)]


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _measure(tables: list[Rows]) -> tuple[float, float]:
    source = Source("log.xlsx", "", _grids(tables), [])
    seconds = _seconds(lambda: load([source], 0.9, 0.9))
    tracemalloc.start()
    load([source], 0.9, 0.9)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 2**20


def main() -> None:
    _measure(sheets(2))  # loads the word lists
    print("| Shape | 100 columns, sheets or blocks | 1,000 |\n|---|---|---|")
    for shape in (samples_across, lots_across, tests_across, sheets, blocks):
        found = (_measure(shape(size)) for size in (100, 1000))
        cells = " | ".join(f"{seconds:.2f} s, {peak:.1f} MB" for seconds, peak in found)
        print(f"| {shape.__name__.replace('_', ' ').capitalize()} | {cells} |", flush=True)
    rows = ([f"A-{n // 25}", "2026-01-05", n, "Pass", "QA"] for n in range(1_000_000))
    log = _grids([[["Lot", "Date", "Serial", "Result", "Tested by"], *rows]])
    seconds = _seconds(lambda: standardise(log, [True], Answers()))
    print(f"\nA standard log of a million rows is recognised in {seconds * 1000:.0f} ms.")


if __name__ == "__main__":
    main()
