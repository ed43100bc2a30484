"""`xlrel assess` with its report on a large register, against pandas merely reading the file.

Times are CPU times. Arguments, if any, are the numbers of the cases to run, counted from 1.
"""

import datetime
import random
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import xlsxwriter

from benchmarks.timing import fresh_process

PANDAS = "import sys, pandas; pandas.read_excel(sys.argv[1], sheet_name=None, engine='openpyxl')"


@dataclass(frozen=True)
class Case:
    """`facts` are further columns of Lots, and their value in every row."""

    words: str
    lots_a_product: int = 5
    lots: int = 2000
    has_values: bool = False
    facts: tuple[tuple[str, str | float], ...] = ()
    has_plans: bool = False
    rows_a_lot: int = 25


CASES = (
    *(Case("Classical", size) for size in (5, 10, 20, 50, 500)),
    Case("Classical, with values", has_values=True),
    Case("Sequential", facts=(("Method", "Sequential"),)),
    Case(
        "Sequential, with Good reliability",
        facts=(("Method", "Sequential"), ("Good reliability", 0.98)),
    ),
    Case(
        "Measured",
        has_values=True,
        facts=(("Method", "Measured"), ("Lower limit", 27), ("Upper limit", 33)),
    ),
    Case(
        "Measured sequential",
        has_values=True,
        facts=(("Method", "Measured sequential"), ("Lower limit", 27), ("Upper limit", 33)),
    ),
    Case("Three tests; a value, note and serial on each row", 20, has_plans=True),
    Case("Classical", 20, lots=20_000),
)


_TESTS = (
    ("Firing", "Sequential", 3, None),
    ("Burst", "Measured", 27, None),
    ("Timing", "Measured sequential", 26, 34),
)


def write_planned(path: Path, case: Case) -> None:
    """Each lot's rows stand together: 11 firings, 7 bursts and 7 timings."""
    chance, start = random.Random(1), datetime.date(2024, 1, 1)
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        listing, log, plans = map(book.add_worksheet, ("Lots", "Tests", "Plans"))
        listing.write_row(0, 0, ["Lot", "Product", "Made", "Size"])
        log.write_row(0, 0, ["Lot", "Date", "Test", "Result", "Value", "Note", "Serial"])
        heads = [
            "Product",
            "Required",
            "Confidence",
            "Test",
            "Method",
            "Lower limit",
            "Upper limit",
        ]
        plans.write_row(0, 0, heads)
        for row in range(len(_TESTS) * case.lots // case.lots_a_product):
            plans.write_row(row + 1, 0, [f"P{row // 3}", 0.8, 0.9, *_TESTS[row % 3]])
        for lot in range(case.lots):
            made = start + datetime.timedelta(chance.randrange(700))
            listing.write_row(lot + 1, 0, [f"L{lot}", f"P{lot // case.lots_a_product}", made, 500])
            for item in range(case.rows_a_lot):
                row, test = case.rows_a_lot * lot + item, _TESTS[max(0, (item - 4) // 7)][0]
                result = "Fail" if chance.random() < 0.005 else "Pass"
                cells = [f"L{lot}", made + datetime.timedelta(3), test, result]
                cells += [round(chance.gauss(30, 1), 2), f"Bay {row % 997}", f"SN{row}"]
                log.write_row(row + 1, 0, cells)


def write_register(path: Path, case: Case) -> None:
    """One item a row, in random order, with 2% failing."""
    chance, start = random.Random(1), datetime.date(2024, 1, 1)
    facts = dict(case.facts)
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        listing, log = book.add_worksheet("Lots"), book.add_worksheet("Tests")
        listing.write_row(
            0, 0, ["Lot", "Product", "Made", "Size", "Required", "Confidence", *facts]
        )
        for lot in range(case.lots):
            made = start + datetime.timedelta(chance.randrange(700))
            product = f"P{lot // case.lots_a_product}"
            listing.write_row(
                lot + 1, 0, [f"L{lot}", product, made, 500, 0.9, 0.9, *facts.values()]
            )
        log.write_row(0, 0, ["Lot", "Date", "Result", "Value"][: 3 + case.has_values])
        for row in range(case.rows_a_lot * case.lots):
            day = start + datetime.timedelta(700 + chance.randrange(100))
            result = "Fail" if chance.random() < 0.02 else "Pass"
            log.write_row(row + 1, 0, [f"L{chance.randrange(case.lots)}", day, result])
            if case.has_values:
                log.write(row + 1, 3, round(chance.gauss(30, 1), 2))


def main(numbers: list[str]) -> None:
    print("| Lots | Test rows | Lots a product | Method | xlrel | Memory | pandas | Ratio |")
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        book, report = Path(folder, "register.xlsx"), Path(folder, "report.xlsx")
        command = ("-m", "xlrel", "assess", str(book), "--out", str(report), "--force")
        for case in [CASES[int(number) - 1] for number in numbers] or CASES:
            (write_planned if case.has_plans else write_register)(book, case)
            # In turns, so that a busy moment slows both.
            runs = [
                (
                    fresh_process(*command, cpu=True),
                    fresh_process("-c", PANDAS, str(book), cpu=True),
                )
                for _ in range(3)
            ]
            (seconds, memory), (theirs, _) = map(min, zip(*runs))
            print(
                f"| {case.lots:,} | {case.rows_a_lot * case.lots:,} | {case.lots_a_product} "
                f"| {case.words} | {seconds:.1f} s | {memory:.0f} MB "
                f"| {theirs:.1f} s | {seconds / theirs:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:])
