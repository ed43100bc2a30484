"""Files at the limits that docs/files.md states, each assessed under a cap of 2 GB (Linux).

Arguments, if any, are the names of the files to try.
"""

import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import xlsxwriter

from benchmarks.timing import fresh_process

CAPPED = (
    "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2); "
    "from xlrel.cli import main; sys.exit(main(sys.argv[1:]))"
)
ROWS = 990_000


def _rows(rows: int, notes: int, note: Callable[[int], str], lots: int) -> Iterator[list[str]]:
    yield ["Lot", "Result", *(f"Remark {chr(65 + column)}" for column in range(notes))]
    for row in range(rows):
        yield [f"L{row % lots}", "Pass", *map(note, range(row * notes, (row + 1) * notes))]


def _long_note(number: int) -> str:
    """Some words, in an order that no other note has."""
    vocabulary = [
        "gauge",
        "seal",
        "rig",
        "warm",
        "read",
        "twice",
        "steady",
        "clamp",
        "after",
        "set",
    ]
    return " ".join(random.Random(number).choices(vocabulary, k=43))


def _write(path: Path, rows: Iterator[list[str]]) -> None:
    if path.suffix == ".xlsx":
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
            sheet = book.add_worksheet("Tests")
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
                if line == 1:
                    sheet.write(line, 19, "stray")  # makes the rectangle 20 columns wide
        return
    with path.open("w", encoding="utf-8") as file:
        if path.suffix == ".csv":
            file.writelines(",".join(row) + "\n" for row in rows)
        else:
            file.write("<table>")
            file.writelines("<tr><td>" + "<td>".join(row) + "\n" for row in rows)
            file.write("</table>")


FILES: dict[str, Callable[[], Iterator[list[str]]]] = {
    "most-cells.csv": lambda: _rows(ROWS, 18, lambda n: f"n{n % 99_999}", 2000),
    "most-values.csv": lambda: _rows(ROWS, 4, lambda n: f"Примечание номер {n} др.", 2000),
    "most-lots.csv": lambda: _rows(ROWS, 4, lambda n: f"remark {n % 3_890_000}", 100_000),
    "longest-notes.csv": lambda: _rows(640_000, 1, _long_note, 2000),
    "most-cells.xlsx": lambda: _rows(ROWS, 2, lambda n: f"remark number {n} of many", 2000),
    "most-cells.html": lambda: _rows(ROWS, 2, lambda n: f"Примечание номер {n} др.", 2000),
}


def main(names: list[str]) -> None:
    print("| File | Size | CPU time | Memory |\n" + "|---" * 4 + "|")
    for name in names or FILES:
        with tempfile.TemporaryDirectory() as folder:
            path, report = Path(folder, name), Path(folder, "report.xlsx")
            _write(path, FILES[name]())
            flags = ("--reliability", "0.9", "--confidence", "0.9", "--out", str(report))
            seconds, memory = fresh_process("-c", CAPPED, "assess", str(path), *flags, cpu=True)
            size = path.stat().st_size / 2**20
            print(f"| {name} | {size:.0f} MB | {seconds:.0f} s | {memory:.0f} MB |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
