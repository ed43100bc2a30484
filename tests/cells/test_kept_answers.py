"""Answers as lines of a small table."""

from xlrel.cells.grids import Grid
from xlrel.cells.layout.answers import Answer, Answers, read_answers


def kept(*lines):
    return read_answers(Grid("kept", [["Name", "Read as"], *map(list, lines)]))


def test_every_column_of_a_test_can_be_an_answer():
    assert kept(("Condition", "test"), ("Who", "tested by")) == [
        Answer("Condition", "Test"),
        Answer("Who", "Tested by"),
    ]


def test_a_seen_line_clears_its_own_item_and_tells_who_saw_it():
    answers = Answers(kept(("a1", "seen", "QA"), ("b2", "Seen"), ("c3", "Ignore", "a remark")))
    assert [answers._seen_by(item) for item in ("a1", "b2", "c3", "d4")] == [
        "QA",
        "an answer",
        "",
        "",
    ]
    assert (answers.given[0].flag, answers.given[0].line) == ("--seen a1", "a1,Seen,QA")


def test_a_share_beside_required_is_a_setting_and_a_column_name_is_not():
    answers = Answers(kept(("required", 0.95), ("Confidence", "97,5 %"), ("Required", "Tested")))
    assert (answers._setting("Required"), answers._setting("Confidence")) == (0.95, 0.975)
    assert answers.column("Required") == "Tested"
    assert Answers(kept(("Required", "90")))._setting("Required") == 0.9
