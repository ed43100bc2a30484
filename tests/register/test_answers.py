"""Answering a question once, and the statement of what was read."""

import json
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Font

from tests.support.registers import LOTS, TESTS, counts, judged, refusal, text_files, workbook
from xlrel.cells.layout.answers import Answer
from xlrel.cli import main
from xlrel.register.assessment import assess

CRACKS = [["Lot", "Tested", "Failures", "Cracks"], ["A", 22, 1, 2]]


def answered(paths, *answers):
    return assess(paths, 0.9, 0.9, answers=[Answer(*answer) for answer in answers])


def test_the_lines_that_a_refusal_shows_settle_it_from_a_file_beside_the_register():
    path = workbook(Log=CRACKS)
    *_, advice, header, choices = refusal([path]).splitlines()
    assert "book.columns.csv" in advice
    for line, failures in zip(choices.split("  or  "), (3, 1), strict=True):
        Path("book.columns.csv").write_text(f"{header.strip()}\n{line.strip()}\n")
        assert counts(answered([path])) == {"A": (22, failures)}
    assert counts(answered([path, Path("book.columns.csv")])) == {"A": (22, 1)}


@pytest.mark.parametrize("header", [[["Name", "Read as"]], [["Column", "Means"]], []])
def test_a_columns_sheet_settles_it_and_a_flag_overrules_that(header):
    path = workbook(Log=CRACKS, Columns=[*header, ["cracks", "failures", "asked in March"]])
    assert counts(answered([path])) == {"A": (22, 3)}
    assert counts(answered([path], ("Cracks", "Ignore"))) == {"A": (22, 1)}


def test_a_line_that_is_no_answer_is_refused():
    path = workbook(Log=CRACKS, Columns=[["Name", "Read as"], ["Cracks", "Faliures"]])
    assert 'sheet Columns, row 2: beside "Cracks"' in refusal([path])


def test_the_encoding_can_be_kept_too():
    paths = text_files("Lot;Tested;Failures\nŁódź-1;22;0", encoding="cp1250")
    Path("file1.columns.csv").write_text("Name,Read as\nEncoding,Windows-1250\n")
    assert counts(answered(paths)) == {"Łódź-1": (22, 0)}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--column", "Cracks"], "NAME=MEANING"),
        (["--column", "Cracks=Holes"], '"Holes" is no column'),
        (["--word", "Amber=Maybe"], "not Pass, Fail"),
    ],
)
def test_a_flag_that_is_no_answer(flags, words, capsys):
    assert main(["assess", str(workbook(Log=CRACKS)), *flags]) == 2
    assert words in capsys.readouterr().err


def test_an_answer_that_matches_nothing_is_mentioned():
    found = answered([workbook(Lots=LOTS, Tests=TESTS)], ("Cracks", "Ignore"))
    assert found.notices == ['--ignore "Cracks" matches nothing in these files.']


def test_a_sheet_beside_tests_counts_or_not_only_on_the_users_word():
    more = [["Lot", "Tested", "Failures"], ["A-101", 5, 3]]
    path = workbook(Lots=LOTS, Tests=TESTS, More=more)
    assert '--ignore "More" or --count "More"' in refusal([path])
    assert counts(answered([path], ("More", "Ignore")))["A-101"] == (8, 0)
    assert counts(answered([path], ("More", "Count")))["A-101"] == (13, 3)


def test_rows_alike_that_are_counted_on_request_keep_their_warning():
    paths = text_files("Lot,Date,Tested,Failures\nA,2026-01-05,11,0\nA,2026-01-05,11,0")
    found = answered(paths, ("file1.csv", "Count"))
    assert counts(found) == {"A": (22, 0)} and "pasted twice" in found.notices[0]


def test_struck_rows():
    path = workbook(Log=[["Lot", "Tested", "Failures"], ["A", 12, 0], ["A", 10, 0]])
    book = openpyxl.load_workbook(path)
    book["Log"]["B3"].font = Font(strike=True)
    book.save(path)
    assert "cell B3: this row is struck through" in refusal([path])
    found = answered([path], ("struck rows", "Ignore"))
    assert counts(found) == {"A": (12, 0)} and "row 3 (struck through" in found.reading.lines()[1]


def test_a_name_is_what_the_sheet_shows_and_still_matches_its_number():
    path = workbook(Lots=[["Lot"], [7]], Tests=[["Lot", "Result"], [7, "Pass"]])
    book = openpyxl.load_workbook(path)
    book["Lots"]["A2"].number_format = "000"
    book.save(path)
    assert counts(answered([path])) == {"007": (1, 0)}


def test_verdicts_beside_counts_are_asked_about_except_on_the_tests_sheet():
    worked_out = [
        ["Lot", "Tested", "Failures", "Lower bound", "Verdict"],
        ["B-007", 9, 9, 0, "bad"],
    ]
    assert counts(answered([workbook(Lots=LOTS, Tests=worked_out)]))["B-007"] == (9, 9)
    said = refusal([workbook(Stock=LOTS, March=TESTS, April=worked_out)])
    assert "sheet April has Verdict and Lower bound" in said


def test_one_cause_on_many_rows_is_one_message_with_a_count():
    rows = "".join(f"L{number},5,\n" for number in range(5000))
    (message,) = refusal(text_files("Lot,Tested,Failures\n" + rows)).splitlines()
    assert "cell C2: Failures is blank" in message and "4,999 more rows: C3, C4" in message


def test_no_message_points_to_a_column_that_does_not_exist():
    assert "Type 0" not in refusal(text_files("Lot,Tested\nA,5"))
    assert "Type 0" not in refusal(text_files("Lot,Hours\nA,500"))


def test_the_statement_accounts_for_every_column_and_row():
    found = judged(
        "March\nBatch,Qty inspected,Defects,Inspector\nA,5,0,JK\nB,6,1,JK\n"
        "Total,11,1,\nChecked by: QA"
    )
    assert found.reading.lines() == [
        'file1.csv: 2 rows of tests (rows 3 to 4), from the columns "Batch" as Lot, '
        '"Qty inspected" as Tested, "Defects" as Failures.',
        'Left out of file1.csv: column "Inspector" (a description, a label or a measurement); '
        "row 1 (above the header); row 5 (a total); row 6 (a remark or heading).",
    ]
    (table,) = json.loads(json.dumps(found.as_json()))["reading"]["tables"]
    assert [column["read_as"] for column in table["columns"]] == ["Lot", "Tested", "Failures", None]
    assert (table["header_row"], table["rows"], table["rows_used"]) == (2, [[3, 4]], 2)


def test_the_statement_names_the_sheets_left_out_and_the_answers_applied():
    found = answered([workbook(Log=CRACKS, Help=[["Ask QA"]])], ("Cracks", "Failures"))
    assert found.reading.lines()[1:] == [
        "Left out: book.xlsx, sheet Help (no table of lots or tests).",
        'Answers applied: --column "Cracks=Failures".',
    ]


def test_a_column_that_the_user_names_adds_to_the_one_that_was_found():
    paths = text_files("Lot,Tested,Defects (minor),Defects (major)\nA,22,1,2")
    assert '--column "Defects (major)=Failures"' in refusal(paths)
    assert counts(answered(paths, ("Defects (major)", "Failures"))) == {"A": (22, 3)}
