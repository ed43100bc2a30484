"""A lot register that is open in Calc, addressed by its headers as a person would."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from xlrel.cells.grids import column_letters

_HEADER_ROW = {"Results": 5}
_FIRST_LINE = {"To do": 5, "Certificate": 8, "Pull list": 8, "Regrouping": 9}


def _title(key):
    return key.replace("_", " ").capitalize()


class OpenRegister:
    def __init__(self, calc, path):
        self.calc = calc.open(path)

    def at(self, sheet, title, row):
        header = _HEADER_ROW.get(sheet, 4)
        (titles,) = self.calc[f"{sheet}!A{header}:AZ{header}"]
        return f"{sheet}!{column_letters(titles.index(title))}{row}"

    def cell(self, sheet, title, row):
        return self.calc[self.at(sheet, title, row)]

    def type(self, sheet, row, **cells):
        for key, value in cells.items():
            self.calc[self.at(sheet, _title(key), row)] = value

    def fill(self, sheet, row, titles, rows):
        """Columns that need not be neighbours."""
        for title, column in zip(titles, zip(*rows)):
            self.calc.write(self.at(sheet, title, row), [[cell] for cell in column])

    def rows(self, sheet, *titles, count=80):
        """These columns of each row in which the first of them is filled."""
        header = _HEADER_ROW.get(sheet, 4)
        heads, *rows = self.calc[f"{sheet}!A{header}:AZ{header + count}"]
        found = [[row[heads.index(title)] for title in titles] for row in rows]
        return [row for row in found if row[0] != ""]

    def by_lot(self, title, sheet="Results"):
        return dict(self.rows(sheet, "Lot", title))

    def lines(self, sheet, columns):
        rows = self.calc[f"{sheet}!A{_FIRST_LINE[sheet]}:{column_letters(columns - 1)}700"]
        return [row for row in rows if any(row)]

    def words(self, sheet):
        return " ".join(self.calc.text(sheet).split())


def printed(calc):
    """The text of each sheet's pages, by the name in their footer."""
    if shutil.which("pdftotext") is None:
        pytest.skip("needs pdftotext, from Poppler")
    command = ["pdftotext", "-layout", calc.save(Path("printed.pdf").absolute()), "-"]
    pages = {}
    for page in subprocess.check_output(command, encoding="utf-8").split("\f")[:-1]:
        pages.setdefault(re.search(r"\.xlsx, (\w+(?: \w+)?)", page)[1], []).append(page)
    return pages
