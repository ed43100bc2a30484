"""The sample register, and ways to write and judge small registers."""

import csv
import datetime
import re
import textwrap
from pathlib import Path

import openpyxl
import pytest

from xlrel import InputError
from xlrel.register.assessment import assess

DATA = Path(__file__).parent.parent / "data"
SAMPLE = [DATA / "lots.csv", DATA / "tests.csv"]
LOTS, TESTS = (list(csv.reader(path.read_text().splitlines())) for path in SAMPLE)
# Lot, remaining, lower bound, verdict, more tests
VERDICTS = [
    ["A-101", 102, 0.7499, "TEST MORE", 14],
    ["A-102", 73, 0.7197, "TEST MORE", 15],
    ["A-103", 47, 0.7499, "TEST MORE", 14],
    ["B-007", 368, 0.9509, "ACCEPT", 0],
    ["B-008", 260, 0.5816, "REJECT", None],
]


def verdicts(assessment):
    return [
        [x["lot"], x["remaining"], round(x["lower_bound"], 4), x["verdict"], x["more_tests"]]
        for x in assessment.as_json()["lots"]
    ]


def text_files(*texts, encoding="utf-8"):
    paths = [Path(f"file{number}.csv") for number in range(1, len(texts) + 1)]
    for path, text in zip(paths, texts):
        path.write_bytes(text.encode(encoding))
    return paths


def judged(*texts):
    return assess(text_files(*texts), 0.9, 0.9)


def refusal(paths):
    with pytest.raises(InputError) as raised:
        assess(paths, 0.9, 0.9)
    return str(raised.value)


def workbook(name="book.xlsx", **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(name)
    return Path(name)


def typed(text):
    """Rows written with bars, as a spreadsheet would hold them: with numbers, dates and blanks."""

    def cell(written):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", written):
            return datetime.datetime.fromisoformat(written)
        if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", written):
            return float(written) if "." in written else int(written)
        return written or None

    lines = textwrap.dedent(text).strip("\n").splitlines()
    return [[cell(part.strip()) for part in line.split("|")] for line in lines]


def counts(assessment):
    return {x["lot"]: (x["tested"], x["failures"]) for x in assessment.as_json()["lots"]}
