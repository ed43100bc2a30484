"""Registers as people keep them: each is read rightly, or stops with a question that settles it."""

import csv
import json
import random
import tomllib
from pathlib import Path

import pytest

from tests.support.registers import DATA, counts, text_files, typed, workbook
from xlrel import InputError
from xlrel.cells import _rules as table_rules
from xlrel.cells.layout.answers import Answer
from xlrel.cli import main
from xlrel.register.assessment import assess
from xlrel.register.intake import _rules as rules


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
    assert outcome(path) == f"?{case['code']}"
    if "answers" in case:
        assert run(path, *case["answers"]) == case["counts"]


@pytest.mark.parametrize(("case", "form"), cases("doubtful"))
def test_the_first_advice_gives_the_right_counts_or_none(case, form):
    right = " ".join(f"{lot}={n},{failed}" for lot, (n, failed) in case.get("counts", {}).items())
    found = advised(saved(case, form))
    assert found == right if case.get("guessed") else found is None


SHORT = (DATA / "registers" / "short.txt").read_text("utf-8").splitlines()
LINES = [line for line in SHORT if not line.startswith("#")]


def short(line):
    right, text = line.replace(" / ", "\n").split(" ~ ")
    if not text.startswith("##"):
        return right, *text_files(text)
    sheets = (sheet.split(":", 1) for sheet in text.replace(",", "|").split("##")[1:])
    return right, workbook(**{name.strip(): typed(rows) for name, rows in sheets})


def outcome(path, right="", answers=()):
    shares = {answer.name: None for answer in answers if answer.meaning.endswith("%")}
    try:
        found = assess(
            [path], shares.get("Required", 0.9), shares.get("Confidence", 0.9), answers=answers
        )
    except InputError as error:
        return "?" + "+".join(sorted({finding.code for finding in error.findings}))
    lots = " ".join(f"{lot}={n},{failures}" for lot, (n, failures) in counts(found).items())
    if right.endswith("!"):
        return lots + "!" * (
            found.lots[0].release != "READY" and any(f.waits for f in found.lots[0].findings)
        )
    return f"{lots}@{found.lots[0].lot.required}" if "@" in right else lots


def advised(path, right=""):
    """The counts once every guess of the refusal is taken; None if it is still refused."""
    with pytest.raises(InputError) as raised:
        assess([path], 0.9, 0.9)
    guesses = {}
    for offer in (offer for finding in raised.value.findings for offer in finding.offers):
        guesses.setdefault(offer.name, offer.meaning)
    found = outcome(path, right, [Answer(*guess) for guess in guesses.items() if guess[1]])
    return None if found.startswith("?") else found


@pytest.mark.parametrize("line", LINES)
def test_short_registers(line):
    right, path = short(line)
    first, _, then = right.partition(" then ")
    found = outcome(path, first)
    assert found in first.split(" or ")
    if found.startswith("?"):
        assert advised(path, then) == (then or None)


@pytest.mark.parametrize("seed", range(3))
def test_the_rules_find_the_same_in_any_order(seed, monkeypatch):
    def findings(path):
        try:
            return assess([path], 0.9, 0.9).findings
        except InputError as error:
            return error.findings

    doubtful = [line for line in LINES if line.startswith("?")][seed::3]
    before = [findings(short(line)[1]) for line in doubtful]
    for module, name in ((table_rules, "RULES"), (rules, "OF_LOTS"), (rules, "OF_TESTS")):
        listed = getattr(module, name)
        monkeypatch.setattr(module, name, random.Random(seed).sample(listed, len(listed)))
    assert [findings(short(line)[1]) for line in doubtful] == before
