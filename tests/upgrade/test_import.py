"""`xlrel import` makes a register of a plant's own file, and adds the next with no row twice."""

import datetime
import random
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill

from tests.support.registers import workbook
from tests.support.upgrading import DEFAULTS, column, sheets_of, standing, typed_in
from xlrel.cells import files
from xlrel.cli import main
from xlrel.commands._buttons import press
from xlrel.commands._importing import for_button
from xlrel.errors import InputError
from xlrel.register.assessment import assess
from xlrel.workbooks import catalogue

FIRST, SECOND, THIRD = (Path(f"register-{number}.xlsx") for number in (1, 2, 3))
ITEMS, COUNTS = "Lot,Date,Result", "Lot,Date,Tested,Failures"


def log(name, header, *rows):
    Path(name).write_text("\n".join([header, *rows]))
    return Path(name)


def imported(file, *flags, into=None, out=None):
    out = out or (SECOND if into else FIRST)
    where = ("--into", str(into)) if into else DEFAULTS
    assert main(["import", str(file), *where, *flags, "--out", str(out)]) == 0
    return {lot: found[:2] for lot, found in standing(out).items()}


def questions(file, into=FIRST):
    with pytest.raises(InputError) as raised:
        for_button(file, into)
    assert {found.code for found in raised.value.findings} == {"row-changed"}
    return raised.value.findings


def answered(file, meaning, **where):
    lines = (f"{found.offers[0].name},{meaning}" for found in questions(file, where["into"]))
    log(f"{file.stem}.columns.csv", "Name,Read as", *lines)
    return imported(file, **where)


JANUARY = ["A,2026-01-20,Pass", "A,2026-01-20,Pass", "B,2026-01-21,Fail", "B,2026-01-22,Pass"]
FEBRUARY = ["A,2026-02-03,Pass", "A,2026-02-03,Pass", "C,2026-02-04,Pass"]


@pytest.mark.parametrize("rows", [FEBRUARY, JANUARY + FEBRUARY, JANUARY[2:] + FEBRUARY])
def test_the_next_file_may_repeat_all_some_or_none_of_the_rows(rows):
    assert imported(log("jan.csv", ITEMS, *JANUARY)) == {"A": (2, 0), "B": (2, 1)}
    before = FIRST.read_bytes()
    both = {"A": (4, 0), "B": (2, 1), "C": (1, 0)}
    assert imported(log("feb.csv", ITEMS, *rows), into=FIRST) == both
    assert imported("feb.csv", into=SECOND, out=THIRD) == both and FIRST.read_bytes() == before
    sources = column(sheets_of(THIRD)["Tests"], "Imported from")
    assert sources[0] == "jan.csv, row 2 (import 1)" and sources[-1].endswith("(import 2)")


@pytest.mark.parametrize("seed", range(4))
def test_a_log_comes_in_whole_however_it_is_cut_into_months(seed):
    chance, start = random.Random(seed), datetime.date(2026, 1, 1)
    days = sorted(start + datetime.timedelta(chance.randrange(0, 90, 6)) for _ in range(40))
    rows = [f"L{chance.randrange(4)},{d},{chance.choice(['Pass'] * 3 + ['Fail'])}" for d in days]
    into = None
    for month in (1, 2, 3):
        first = chance.randint(1, month)
        own = [row for row, day in zip(rows, days) if first <= day.month <= month]
        chance.shuffle(own)
        counts = imported(log("log.csv", ITEMS, *own), into=into, out=Path(f"{month}.xlsx"))
        into = Path(f"{month}.xlsx")
    whole = standing(log("all.csv", ITEMS, *rows), reliability=0.9, confidence=0.9)
    assert counts == {lot: found[:2] for lot, found in whole.items()}


def test_the_answers_are_kept_inside_the_register():
    header = "Lot,Date,Tested,Duds,Failures"
    flags = ("--column", "Duds=Failures", "--ignore", "Failures")
    assert imported(log("jan.csv", header, "A,2026-01-20,30,1,9"), *flags) == {"A": (30, 1)}
    outcome = for_button(log("feb.csv", header, "B,2026-02-20,25,0,7"), FIRST)
    assert Path(outcome.report) == SECOND and "1 test row and 1 lot added" in outcome.refusal
    assert standing(SECOND)["B"] == (25, 0, "ACCEPT", "READY")
    assert column(sheets_of(SECOND)["Lots"], "Verdict") == ["TEST MORE", "ACCEPT"]


CHANGED = ["A,2026-01-20,12,1", "B,2026-01-21,5,0", "C,2026-02-02,3,0"]


@pytest.mark.parametrize(
    ("meaning", "counts"), [("Replace", (12, 1)), ("Ignore", (12, 0)), ("Count", (24, 1))]
)
def test_a_row_that_changed_is_a_question(meaning, counts):
    imported(log("jan.csv", COUNTS, "A,2026-01-20,12,0", "B,2026-01-21,5,0"))
    file = log("feb.csv", COUNTS, *CHANGED)
    (question,) = questions(file)
    assert "Failures 0" in question.text and "Failures 1" in question.text
    assert "--" not in str(question) and not SECOND.exists()
    expected = {"A": counts, "B": (5, 0), "C": (3, 0)}
    assert answered(file, meaning, into=FIRST) == expected
    if meaning != "Count":
        again = log("mar.csv", COUNTS, *CHANGED)
        assert imported(again, into=SECOND, out=THIRD) == expected


def test_a_failure_that_is_replaced_must_be_seen():
    imported(log("jan.csv", COUNTS, "A,2026-01-20,22,1"))
    answered(log("feb.csv", COUNTS, "A,2026-01-20,22,0"), "Replace", into=FIRST)
    assert standing(SECOND)["A"] == (22, 0, "ACCEPT", "REVIEW")
    assert "Failures 1" in column(sheets_of(SECOND)["Lots"], "To review")[0]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (JANUARY, [*JANUARY[:2], *JANUARY[3:], *FEBRUARY]),  # a failure has gone
        (JANUARY, ["A,2026-01-19,Pass", *JANUARY[1:]]),  # another date
        (JANUARY, ["D,2026-01-20,Pass", *JANUARY[1:]]),  # another lot
        (JANUARY, ["B,2026-01-22,Pass", *FEBRUARY]),  # the last day again, or its afternoon
        (["A,,Pass"] * 3, ["A,,Pass"] * 5),  # two more, or five
    ],
)
def test_what_the_rows_do_not_show_is_not_guessed(before, after):
    imported(log("jan.csv", ITEMS, *before))
    assert len(questions(log("feb.csv", ITEMS, *after))) == 1


def test_a_note_or_a_size_that_changed_is_a_question():
    header = "Lot,Size,Date,Tested,Failures,Note"
    imported(log("jan.csv", header, "A,100,2026-01-20,22,0,", "B,100,2026-01-21,9,0,"))
    file = log("feb.csv", header, "A,100,2026-01-20,22,0,slow", "B,90,2026-01-21,9,0,")
    assert len(questions(file)) == 2
    answered(file, "Replace", into=FIRST)
    assert standing(SECOND)["A"][3] == "REVIEW"
    assert column(sheets_of(SECOND)["Lots"], "Size") == [100, 90]


def test_a_new_column_is_filled_in_beside_the_old_rows_too():
    imported(log("jan.csv", COUNTS, "A,2026-01-20,22,0"))
    imported(log("feb.csv", f"{COUNTS},Oven", "A,2026-01-20,22,0,east"), into=FIRST)
    assert column(sheets_of(SECOND)["Tests"], "Oven") == ["east"]
    assert standing(SECOND)["A"] == (22, 0, "ACCEPT", "REVIEW")


@pytest.mark.parametrize("day", ["Date", "Made"])
def test_a_file_with_one_row_a_lot_gives_no_column_twice(day):
    imported(log("jan.csv", f"Lot,{day},Size,Tested,Failures,Note", "A,2026-01-20,90,22,0,damp"))
    new = sheets_of(FIRST)
    assert column(new["Tests"], "Note") == ["damp"] and "damp" not in new["Lots"].rows[4]
    assert not any("(ignored)" in title for title in new["Lots"].rows[3])


def test_of_samples_that_look_alike_the_one_that_changed_is_replaced():
    header = "Pull log,,,,\nLot,Date,1,2,3"
    imported(log("jan.csv", header, "A,2026-01-20,OK,OK,NOK", "B,2026-01-21,OK,OK,OK"))
    file = log("feb.csv", header, "A,2026-01-20,OK,OK,OK", "B,2026-01-21,OK,OK,OK")
    assert answered(file, "Replace", into=FIRST) == {"A": (3, 0), "B": (3, 0)}
    new = sheets_of(SECOND)
    samples = next(title for title in new["Tests"].rows[3] if "(ignored)" in title)
    assert list(map(int, column(new["Tests"], samples))) == [1, 2, 1, 2, 3, 3]
    assert new["Not carried over"].rows[2][3] == "Pull log"


def test_the_table_of_questions_does_not_ask_what_the_register_knows():
    imported(log("jan.csv", ITEMS, "A,2026-01-20,torn"), "--word", "torn=Fail")
    file = log("feb.csv", ITEMS, "A,2026-01-20,torn", "B,2026-02-20,Pass", "B,2026-02-21,NOK?!")
    reply = press("import", str(FIRST.absolute()), str(file.absolute()), ".xlsx")
    asked = {cell for row in files.read(Path("feb.answers.xlsx")).grids[0].rows for cell in row}
    assert reply.faulty and "NOK?!" in asked and asked.isdisjoint({"torn", "Required"})


def test_what_people_did_in_the_register_stays():
    imported(log("jan.csv", ITEMS, *JANUARY))
    typed_in(FIRST, "Tests", 2, {"Void because": "rig fault", "Seen by": "QA"})
    assert imported(log("feb.csv", ITEMS, *JANUARY, *FEBRUARY), into=FIRST)["B"] == (1, 0)
    assert column(sheets_of(SECOND)["Tests"], "Seen by")[2] == "QA"


def test_a_register_with_a_fault_is_not_copied_without_that_lot():
    imported(log("jan.csv", ITEMS, *JANUARY))
    typed_in(FIRST, "Lots", 1, {"Regrouped into": "nowhere"})
    with pytest.raises(InputError, match="Mend the register first"):
        for_button(log("feb.csv", ITEMS, *FEBRUARY), FIRST)


def test_a_date_that_only_the_later_file_settles_is_the_same_date():
    rows = ["A,05/01/2026,Pass", "A,06/01/2026,Pass"]
    imported(log("jan.csv", ITEMS, *rows))
    assert imported(log("feb.csv", ITEMS, *rows, "A,25/02/2026,Pass"), into=FIRST) == {"A": (3, 0)}


def test_what_waited_for_review_still_waits():
    rows = [["Lot", "Tested", "Failures"], *([lot, 22, 0] for lot in "ABCD")]
    book = openpyxl.load_workbook(path := workbook(Log=rows))
    book["Log"]["B2"].comment = Comment("Nothing on the first pulse", "QA")
    book["Log"]["C3"].fill = PatternFill("solid", fgColor="7030A0")
    book["Log"].row_dimensions[4].hidden = True
    book.save(path)
    imported(path)
    lots = sheets_of(FIRST)["Lots"]
    assert column(lots, "Release") == ["REVIEW", "REVIEW", "REVIEW", "READY"]
    said = column(lots, "To review")
    assert "first pulse" in said[0] and "purple" in said[1] and "hidden" in said[2]
    typed_in(FIRST, "Lots", 0, {"Seen by": "QA"})
    imported(path, into=FIRST)
    assert [found[3] for found in standing(SECOND).values()] == ["READY", *["REVIEW"] * 2, "READY"]


def test_a_title_is_asked_about_once_and_a_new_footer_again():
    title = "Burst log of the north line,,,\n" + COUNTS
    imported(log("jan.csv", title, "A,2026-01-20,22,0"))
    assert standing(FIRST)["A"][3] == "REVIEW"
    typed_in(FIRST, "Lots", 0, {"Seen by": "QA"})
    rows = ["A,2026-01-20,22,0", "B,2026-02-20,22,0"]
    imported(log("feb.csv", title, *rows), into=FIRST)
    assert [found[3] for found in standing(SECOND).values()] == ["READY", "READY"]
    imported(log("mar.csv", title, *rows, "", "Gauge was out of date,,,"), into=SECOND, out=THIRD)
    assert [found[3] for found in standing(THIRD).values()] == ["REVIEW", "REVIEW"]


def test_what_was_seen_is_not_asked_again():
    file = log("jan.csv", "Lot,Date,Tested,Failures,Remarks", "A,2026-01-20,22,0,new crimp tool")
    (item,) = assess([file], 0.9, 0.9).as_json()["review"]
    log("jan.columns.csv", "Name,Read as,By", f"{item['id']},Seen,QA")
    imported(file)
    assert standing(FIRST)["A"][3] == "READY"
    assert column(sheets_of(FIRST)["Lots"], "Release") == ["READY"]


MEASURED = "Lot,Serial,Test,LSL,USL,Value"


def measured(lot, upper=12):
    return [
        f"{lot},{lot}{n},{test},{limits},{value + n / 10}"
        for n in range(3)
        for test, limits, value in (("Length", f"10,{upper}", 11), ("Mass", "3,5", 4))
    ]


def test_limits_and_characteristics_become_plans():
    imported(log("jan.csv", MEASURED, *measured("A")))
    imported(log("feb.csv", MEASURED, *measured("B")), into=FIRST)
    new = sheets_of(SECOND)
    titles = ("Product", "Test", "Lower limit", "Upper limit")
    plans = list(zip(*(column(new["Plans"], title) for title in titles)))
    assert plans == [("Product 1", "Length", 10, 12), ("Product 1", "Mass", 3, 5)]
    assert column(new["Lots"], "Product") == ["Product 1"] * 2


def test_lots_of_one_product_with_different_limits_keep_their_own():
    rows = [f"{row},Pin" for row in (*measured("A"), *measured("B", upper=11.15))]
    file = log("jan.csv", f"{MEASURED},Product", *rows)
    assert imported(file) == {"A": (3, 0), "B": (3, 1)}
    assert imported(file, into=FIRST) == {"A": (3, 0), "B": (3, 1)}


def test_an_empty_template_takes_a_file_and_keeps_its_own_method():
    file = log("jan.csv", COUNTS, "A,2026-01-20,22,0")
    FIRST.write_bytes(catalogue.build("lot-register", example=False))
    imported(file, *DEFAULTS, into=FIRST)
    settings = {row[0]: row[1] for row in sheets_of(SECOND)["Settings"].rows}
    assert (settings["Method"], settings["Required"]) == ("Sequential", 0.9)


def test_new_files_get_free_names_and_no_input_is_changed(capsys):
    file = log("log.csv", "Lot,Tested,Failures,Required,Confidence", "A,22,0,0.9,0.9")
    first = Path(for_button(file, None, Path(), ".xlsx").report)
    second = Path(for_button(file, first, Path(), ".xlsx").report)
    third = Path(for_button(file, first, Path(), ".xlsx").report)
    assert [p.stem for p in (first, second, third)] == [
        f"log-register{n}" for n in ("", "-2", "-3")
    ]
    assert main(["import", str(file), "--into", str(first), "--out", str(first), "--force"]) == 2
    assert main(["import", str(first), "--into", str(file)]) == 2
    assert "is not an xlrel register" in capsys.readouterr().err


def test_the_imported_register_is_live_in_calc(calc, tmp_path):
    rows = [f"A,{n},OK,hot" for n in range(1, 23)] + ["B,1,NOK,hot", "B,2,OK,hot"]
    file = log("jan.csv", "Batch,Sample,Result,Condition", *rows)
    imported(file)
    calc.open(FIRST).recalculate()
    saved = sheets_of(calc.save(tmp_path / "saved.xlsx"))
    assert saved["Lots"].rows[1][0].startswith("Live:")
    source = standing(file, reliability=0.9, confidence=0.9).values()
    shown = zip(column(saved["Lots"], "Verdict"), column(saved["Lots"], "Release"))
    assert list(shown) == [found[2:] for found in source]
    more = log("feb.csv", "Batch,Sample,Result,Condition", *rows, "C,1,OK,hot")
    assert imported(more, into=tmp_path / "saved.xlsx") == {"A": (22, 0), "B": (2, 1), "C": (1, 0)}
    assert sheets_of(SECOND).keys() == saved.keys()
