"""The table of answers: written at the first attempt, filled in by a person, read at the second."""

from pathlib import Path

import openpyxl
import pytest

from tests.support.registers import text_files
from xlrel import InputError
from xlrel.commands.books import _own_log
from xlrel.register.assessment import assess
from xlrel.workbooks._answers import write_answers

SHARES = {"Required": "90%", "Confidence": "90%"}


def attempt(path):
    """The releases, or None if the file is refused; and the table, if one is needed."""
    try:
        found = assess([path])
    except InputError as refusal:
        return None, write_answers([path], refusal.findings, path.parent)
    releases = {lot["lot"]: lot["release"] for lot in found.as_json()["lots"]}
    return releases, write_answers([path], found.findings, path.parent)


def lines(table):
    header, *rows = openpyxl.load_workbook(table).active.iter_rows(min_row=3)
    found = (dict(zip((cell.value for cell in header), row)) for row in rows)
    return [line for line in found if any(line[name].value for name in ("Where", "Name", "Item"))]


def choices(line):
    cell = line["Read as"]
    rules = (
        rule for rule in cell.parent.data_validations.dataValidation if cell.coordinate in rule
    )
    return next((rule.formula1.strip('"').split(",") for rule in rules if rule.formula1), [])


def answer(table, by_name, seen_by=None):
    found = lines(table)
    for line in found:
        if line["Item"].value and seen_by:
            line["Read as"].value, line["Seen by"].value = "Seen", seen_by
        elif line["Name"].value in by_name:
            line["Read as"].value = by_name[line["Name"].value]
    found[0]["Name"].parent.parent.save(table)


@pytest.fixture
def log():
    path = Path("own-log.csv").absolute()
    path.write_bytes(_own_log())
    return path


def test_one_table_asks_everything_so_that_the_second_attempt_succeeds(log):
    before = log.read_bytes()
    releases, table = attempt(log)
    assert releases is None and table == log.with_name("own-log.answers.xlsx")
    word, required, _, *items = lines(table)
    assert (word["Name"].value, word["Where"].value) == ("torn", "own-log.csv, cell E4")
    assert {"Pass", "Fail"} <= {*choices(word)} and "95%" in choices(required)
    assert any("new grips on the rig" in item["Question"].value for item in items)
    assert all(choices(item)[0] == "Seen" for item in items)
    answer(table, {"torn": "Fail", **SHARES}, seen_by="QA")
    assert attempt(log) == ({"S-201": "READY", "S-202": "NOT READY", "S-203": "READY"}, None)
    assert {finding.seen_by for finding in assess([log]).findings if finding.id} == {"QA"}
    assert log.read_bytes() == before


def test_a_table_that_nobody_filled_in_answers_nothing():
    (path,) = text_files("Lot,Tested,Failures,Scrap\nA1,22,0,0\nA2,22,0,2\n")
    _, table = attempt(path)
    scrap = lines(table)[0]
    assert (scrap["Best guess"].value, scrap["Sample values"].value) == ("Failures", "0, 2")
    assert not any(line["Read as"].value for line in lines(table))
    assert attempt(path)[0] is None


def test_nothing_is_seen_by_default(log):
    answer(attempt(log)[1], {"torn": "Fail", **SHARES})
    assert attempt(log)[0]["S-203"] == "REVIEW"


def test_earlier_answers_are_kept_when_next_month_brings_a_new_question(log):
    answer(attempt(log)[1], {"torn": "Fail", **SHARES}, seen_by="QA")
    log.write_text(log.read_text() + "S-204,2026-04-01,slipped,OK,OK" + "," * 21 + "\n")
    releases, table = attempt(log)
    assert releases is None
    assert [line["Name"].value for line in lines(table) if not line["Read as"].value] == ["slipped"]
    answer(table, {"slipped": "Fail"})
    releases, _ = attempt(log)
    assert (releases["S-203"], releases["S-204"]) == ("READY", "NOT READY")


def test_questions_that_hide_behind_others_are_asked_at_once():
    (path,) = text_files("Heat,Date,Result\nH-1,2025-01-02,lit\nH-2,2025-01-03,dud cap\n")
    _, table = attempt(path)
    answer(table, {"Heat": "Lot", "lit": "Pass", "dud cap": "Fail", **SHARES})
    assert [lot["failures"] for lot in assess([path]).as_json()["lots"]] == [0, 1]


def test_a_sheet_with_no_lot_can_be_given_one():
    (path,) = text_files("Sample,Result\n1,Pass\n2,Fail\n")
    answer(attempt(path)[1], {path.name: "Lot 007", **SHARES})
    assert list(attempt(path)[0]) == ["007"]


def test_limits_in_the_file_do_not_hide_that_it_has_no_requirement():
    (path,) = text_files("Lot,Characteristic,LSL,USL,1,2,3\nA1,Length,1,2,1.1,1.2,1.3\n")
    assert [line["Name"].value for line in lines(attempt(path)[1])] == [*SHARES]


def test_the_users_text_stays_text():
    (path,) = text_files('Lot,Result\nA1,=1+1\nA1,"<r>x</r>"\nA1,007\n')
    _, table = attempt(path)
    names = [line["Name"] for line in lines(table)[:3]]
    assert [(cell.value, cell.data_type) for cell in names] == [
        ("=1+1", "s"),
        ("<r>x</r>", "s"),
        ("007", "s"),
    ]
    answer(table, {"=1+1": "Pass", "<r>x</r>": "Fail", "007": "Pass", **SHARES})
    assert assess([path]).as_json()["lots"][0]["failures"] == 1


def test_an_answer_that_means_nothing_names_its_row(log):
    answer(attempt(log)[1], {"torn": "perhaps"})
    with pytest.raises(InputError, match=r'answers.xlsx, sheet Answers, row 5: "perhaps"'):
        assess([log])


def test_no_table_is_written_for_what_only_mending_can_settle():
    (path,) = text_files("Lot,Tested,Failures,Required,Confidence\nA1,22,30,0.9,0.9\n")
    assert attempt(path) == (None, None)


def test_another_file_of_that_name_is_left_alone(log):
    openpyxl.Workbook().save("own-log.answers.xlsx")
    before = Path("own-log.answers.xlsx").read_bytes()
    with pytest.raises(InputError, match="left alone"):
        attempt(log)
    assert Path("own-log.answers.xlsx").read_bytes() == before


def test_a_table_that_is_open_is_rewritten_only_for_a_new_question(log):
    _, table = attempt(log)
    table.with_name(f"~${table.name}").touch()
    assert attempt(log) == (None, table)
    log.write_text(log.read_text().replace("torn", "split"))
    with pytest.raises(InputError, match="is open"):
        attempt(log)


def test_the_table_is_not_taken_for_the_register(log):
    with pytest.raises(InputError, match="only holds answers"):
        assess([attempt(log)[1]])


def test_a_column_named_confidence_and_the_missing_confidence_are_two_questions():
    (path,) = text_files("Lot,Unit,Result,Confidence\nA1,1,Pass,0.08\nA2,2,Pass,0.97\n")
    names = [line["Name"].value for line in lines(attempt(path)[1])]
    assert names.count("Confidence") == 2
