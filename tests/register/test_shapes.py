"""Sheets of other shapes give the counts of the standard table, or a question that settles them."""

import csv
import re
from pathlib import Path

import pytest

from tests.support.registers import DATA, typed, workbook
from xlrel import InputError
from xlrel.cells.layout.answers import _answer
from xlrel.register.assessment import assess


def cases():
    text = (DATA / "registers" / "shapes.txt").read_text("utf-8")
    for case in text.split("\n== ")[1:]:
        head, body = case.split("\n", 1)
        name, right = head.split(": ", 1)
        _, *parts = re.split(r"^-- (.*)\n", body, flags=re.MULTILINE)
        sheets = dict(zip(parts[::2], parts[1::2])) or {"Record": body}
        for form in ("xlsx", "csv")[: 1 if parts else 2]:
            yield pytest.param(sheets, right, form, id=f"{name} {form}")


def saved(sheets, form):
    rows = {name: typed(text) for name, text in sheets.items()}
    if form == "xlsx":
        return workbook(**rows)
    with open("register.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(*rows.values())
    return Path("register.csv")


def outcome(path, by_test, *answers):
    try:
        lots = assess([path], 0.9, 0.9, answers=answers).as_json()["lots"]
    except InputError as refusal:
        return f"? {refusal}"
    named = [(lot["lot"], lot) for lot in lots]
    if by_test:
        named = [(f"{name}/{test['test']}", test) for name, lot in named for test in lot["tests"]]
    return " ".join(f"{name}={found['tested']},{found['failures']}" for name, found in named)


@pytest.mark.parametrize(("sheets", "right", "form"), list(cases()))
def test_a_shape_is_read_or_asked_about(sheets, right, form):
    path = saved(sheets, form)
    first, *settled = right.split(" => ")
    found = outcome(path, "/" in first)
    if first.startswith("? "):
        assert found.startswith("? ") and first[2:] in found
    else:
        assert found == first
    for answer, counts in (part.split(": ") for part in settled):
        assert outcome(path, "/" in counts, _answer(*answer.split("="))) == counts
