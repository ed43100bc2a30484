"""Registers as people keep them: each is read rightly, or stops with a question that settles it."""

import csv
import json
import tomllib
from pathlib import Path

import pytest

from tests.support.registers import DATA, counts, text_files, typed, workbook
from xlrel import InputError
from xlrel.cli import main
from xlrel.register.assessment import assess


def cases(kind):
    found = tomllib.loads((DATA / "registers" / f"{kind}.toml").read_text("utf-8"))
    return [
        pytest.param(case, form, id=f"{name} {form}")
        for name, case in found.items()
        for form in ("xlsx", "reversed", "csv")[: 2 + (len(case["sheets"]) == 1)]
        if form != "reversed" or not case.get("keeps_its_order")
    ]


def saved(case, form):
    sheets = {name: typed(text) for name, text in case["sheets"].items()}
    if form == "reversed":
        for name, rows in sheets.items():
            width = max(map(len, rows))
            sheets[name] = [[*row, *[None] * (width - len(row))][::-1] for row in rows]
    if form != "csv":
        return workbook(**sheets)
    with open("register.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(*sheets.values())
    return Path("register.csv")


@pytest.fixture
def run(capsys):
    def run(path, *answers):
        defaults = ["--reliability", "0.9", "--confidence", "0.9"]
        status = main(["assess", str(path), "--json", *defaults, *answers])
        out, err = capsys.readouterr()
        lots = None if status else json.loads(out)["lots"]
        return err if status else {lot["lot"]: [lot["tested"], lot["failures"]] for lot in lots}

    return run


@pytest.mark.parametrize(("case", "form"), cases("innocent"))
def test_an_innocent_register_is_read_without_a_question(case, form, run):
    assert run(saved(case, form)) == case["counts"]


@pytest.mark.parametrize(("case", "form"), cases("doubtful"))
def test_a_doubtful_register_is_asked_about(case, form, run):
    path = saved(case, form)
    said = run(path)
    assert isinstance(said, str) and case["says"] in said
    assert "delete" not in said.lower()
    if "answers" in case:
        assert run(path, *case["answers"]) == case["counts"]


SHORT = (DATA / "registers" / "short.txt").read_text("utf-8").splitlines()


def outcome(path, with_required):
    try:
        found = assess([path], 0.9, 0.9)
    except InputError:
        return "?"
    lots = " ".join(f"{lot}={n},{failures}" for lot, (n, failures) in counts(found).items())
    return f"{lots}@{found.lots[0].lot.required}" if with_required else lots


@pytest.mark.parametrize("line", [line for line in SHORT if not line.startswith("#")])
def test_short_registers(line):
    right, text = line.replace(" / ", "\n").split(" ~ ")
    if text.startswith("##"):
        sheets = (sheet.split(":", 1) for sheet in text.replace(",", "|").split("##")[1:])
        path = workbook(**{name.strip(): typed(rows) for name, rows in sheets})
    else:
        (path,) = text_files(text)
    assert outcome(path, "@" in right) in right.split(" or ")
