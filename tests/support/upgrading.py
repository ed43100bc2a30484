"""Running upgrade, and looking at what it wrote."""

from pathlib import Path

import openpyxl

from xlrel.cells import files
from xlrel.cli import main
from xlrel.register.assessment import assess

NEW = Path("new.xlsx")
DEFAULTS = ("--reliability", "0.9", "--confidence", "0.9")


def sheets_of(path):
    return {grid.sheet: grid for grid in files.read(Path(path)).grids}


def upgraded(*arguments, out=NEW):
    """The new file's grids by name."""
    assert main(["upgrade", *map(str, arguments), "--out", str(out)]) == 0
    return sheets_of(out)


def column(grid, title):
    header, *rows = grid.rows[3:]
    return [row[header.index(title)] for row in rows if row[0]]


def said(*paths, **defaults):
    found = assess(list(map(Path, paths)), **defaults).as_json()
    for lot in found["lots"]:  # these name files and cells, and are grouped anew
        del lot["findings"], lot["next_step"]
    return found["lots"], found["groups"]


def standing(path, **defaults):
    """Each lot's tested, failures, verdict and release."""
    keys = ("tested", "failures", "verdict", "release")
    return {lot["lot"]: tuple(map(lot.get, keys)) for lot in said(path, **defaults)[0]}


def typed_in(path, sheet, row, cells):
    """`row` counts from the first one under the header."""
    book = openpyxl.load_workbook(path)
    for head in book[sheet][4]:
        if head.value in cells:
            head.offset(row + 1).value = cells[head.value]
    book.save(path)
