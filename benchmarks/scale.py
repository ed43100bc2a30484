"""`xlrel assess` with its report on a large register, against pandas merely reading the file."""

import datetime
import random
import tempfile
from pathlib import Path

import xlsxwriter

from benchmarks.timing import fresh_process

SHAPES = (
    *((2000, size, False) for size in (5, 10, 20, 50, 500)),
    (2000, 5, True),
    (20_000, 20, False),
)


def write_register(path: Path, lots: int, lots_a_product: int, measured: bool = False) -> None:
    """25 test rows a lot on average, one item a row, with 2% failing."""
    chance, start = random.Random(1), datetime.date(2024, 1, 1)
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        listing, log = book.add_worksheet("Lots"), book.add_worksheet("Tests")
        listing.write_row(0, 0, ["Lot", "Product", "Made", "Size", "Required", "Confidence"])
        for lot in range(lots):
            made = start + datetime.timedelta(chance.randrange(700))
            listing.write_row(
                lot + 1, 0, [f"L{lot}", f"P{lot // lots_a_product}", made, 500, 0.9, 0.9]
            )
        log.write_row(0, 0, ["Lot", "Date", "Result", "Value"][: 3 + measured])
        for row in range(25 * lots):
            day = start + datetime.timedelta(700 + chance.randrange(100))
            result = "Fail" if chance.random() < 0.02 else "Pass"
            log.write_row(row + 1, 0, [f"L{chance.randrange(lots)}", day, result])
            if measured:
                log.write(row + 1, 3, round(chance.gauss(30, 1), 2))


def main() -> None:
    print(
        "| Lots | Test rows | Lots a product | xlrel | Memory | pandas | Ratio |\n"
        + "|---" * 7
        + "|"
    )
    with tempfile.TemporaryDirectory() as folder:
        book, report = Path(folder, "register.xlsx"), Path(folder, "report.xlsx")
        read = (
            "import sys, pandas; pandas.read_excel(sys.argv[1], sheet_name=None, engine='openpyxl')"
        )
        for lots, lots_a_product, measured in SHAPES:
            write_register(book, lots, lots_a_product, measured)
            command = ("-m", "xlrel", "assess", str(book), "--out", str(report), "--force")
            seconds, memory = min(fresh_process(*command) for _ in range(2))
            theirs = min(fresh_process("-c", read, str(book))[0] for _ in range(2))
            print(
                f"| {lots:,} | {25 * lots:,} | {lots_a_product}{', measured' * measured} "
                f"| {seconds:.1f} s | {memory:.0f} MB "
                f"| {theirs:.1f} s | {seconds / theirs:.2f} |"
            )


if __name__ == "__main__":
    main()
