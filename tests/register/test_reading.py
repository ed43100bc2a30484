"""What must go together in a lot, and what a register with faults can still answer."""

import datetime

import pytest

from tests.support.registers import counts, judged, refusal, text_files, typed, workbook
from xlrel import InputError, limits
from xlrel.cells.tables import Grid
from xlrel.register.assessment import assess
from xlrel.register.reading import read_register
from xlrel.register.sheets import Sheets, table_in

TEST_HEADER = "Lot | Date | Result | Tested | Failures | Value | Hours | Note | Serial"
PLANNED = "Lot,Method,Good reliability\nA,Sequential,0.98"


@pytest.mark.parametrize(
    ("lots", "words"),
    [
        ("Lot,Method\nA,Measured", "has no limit"),
        ("Lot,Lower limit,Upper limit\nA,5,5", "not below its Upper limit"),
        ("Lot,Method\nA,Timed", "no Mission hours"),
        ("Lot,Method,Good reliability\nA,Sequential,0.9", "not above Required"),
        ("Lot,Size,Method,Lower limit\nA,2,Measured,1", "has 3 tested, but it holds only 2"),
    ],
)
def test_facts_that_do_not_go_together(lots, words):
    assert words in refusal(text_files(lots, "Lot,Value\nA,4\nA,5\nA,6"))


def test_one_sheet_with_limits_and_values():
    rows = "".join(f"A,Measured,99,9,11,{value}\n" for value in (10, 10.1, 9.9, 10.2, 12))
    found = judged("Lot,Method,Size,LSL,USL,Value\n" + rows)
    assert counts(found) == {"A": (5, 1)} and len(found.lots[0].lot.log) == 5


@pytest.mark.parametrize(
    ("second", "words"),
    [("", "Date is blank"), ("soon", "not a date"), ("02/01/2026", "can be read as")],
)
def test_a_date_in_doubt_is_refused_only_where_the_order_matters(second, words):
    log = "Lot,Date,Tested,Failures\nA,2026-01-15,5,{}\nA,{},20,0"
    assert words in refusal(text_files(PLANNED, log.format(1, second)))
    assert counts(judged(PLANNED, log.format(0, second))) == {"A": (25, 0)}
    assert counts(judged("Lot,Method\nA,Sequential", log.format(1, second))) == {"A": (25, 1)}


def test_other_dates_settle_the_order_and_a_log_without_any_is_in_row_order():
    log = "Lot,Date,Tested,Failures\nA,01/15/2026,5,1\nA,02/01/2026,20,0"
    assert [test.day.month for test in judged(PLANNED, log).lots[0].lot.log] == [1, 2]
    assert counts(judged(PLANNED, "Lot,Date,Tested,Failures\nA,,5,1\nA,,20,0")) == {"A": (25, 1)}


def test_too_many_lots(monkeypatch):
    monkeypatch.setattr(limits, "REGISTER_LOTS", 2)
    assert "limit of 2 lots" in refusal(text_files("Lot,Result\nA,Pass\nB,Pass\nC,Pass"))


def tolerantly(*rows, lots="A | 0.9 | 0.9\nB | 0.9 | 0.9", settings=()):
    listing = Grid("Lots", typed(f"Lot | Required | Confidence\n{lots}"), from_a1=True)
    log = Grid("Tests", typed("\n".join((TEST_HEADER, "B | | | 22 | 0", *rows))), from_a1=True)
    sheets = Sheets([table_in(listing)], [table_in(log)], [Grid("Settings", s) for s in settings])
    return read_register(sheets, tolerant=True)


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        (["A"], "C3"),
        (["A | | Fial"], "C3"),
        (["A | | | 5"], "E3"),
        (["A | | | 5 | #N/A"], "E3"),
        (["A | | Pass | | | | | | 7"] * 2, "I4"),
    ],
)
def test_a_faulty_row_costs_only_its_own_lot(rows, cell):
    found = tolerantly(*rows)
    (faulty,) = found.faulty
    assert (faulty.name, faulty.position, found.strays) == ("A", 0, [])
    assert faulty.fault.startswith(f"Tests, cell {cell}: ")
    assert [(lot.name, lot.evidence.tested) for lot in found.lots] == [("B", 22)]


@pytest.mark.parametrize("row", ["Z | | Fail", "| | Fail", "Z | | Fial", "Z | | | 5 | 1"])
def test_a_failure_that_could_be_any_lots_is_a_stray(row):
    found = tolerantly(row)
    assert len(found.lots) == 2 and "cell A3" in found.strays[0]


@pytest.mark.parametrize("row", ["Z", "Z | | Pass", "Z | | | 5", "| 2026-01-05", "| | | 5 | 0"])
def test_a_half_typed_row_disturbs_nothing(row):
    found = tolerantly(row)
    assert (len(found.lots), found.faulty, found.strays) == (2, [], [])
    assert "cell A3" in found.notices[0]


def test_faults_in_the_list_of_lots_and_in_the_settings():
    found = tolerantly(lots="A | 95 | 0.9\nB | 0.9 | 0.9\nC\nD | 0.9 | 0.9\nd | 0.9 | 0.9")
    assert [(lot.name, lot.position) for lot in found.faulty] == [("A", 0), ("C", 2), ("D", 3)]
    with pytest.raises(InputError, match="Required is 95"):
        tolerantly(settings=[[["Required", 95]]])


def test_rows_alike_in_our_own_register_count_with_a_warning():
    found = tolerantly(*["A | 2026-01-05 | | 5 | 0"] * 2)
    assert found.lots[0].evidence.tested == 10 and "pasted twice" in found.notices[0]


def test_calculated_columns_on_empty_rows_are_passed_over():
    header = [*typed(TEST_HEADER)[0], "Verdict", "Next step"]
    empty = [[*[None] * 9, shown, shown] for shown in ("#NAME?", "REJECT", 0) for _ in range(700)]
    found = assess([workbook(Tests=[header, ["A", None, "Pass"], *empty])], 0.9, 0.9)
    assert counts(found) == {"A": (1, 0)} and found.reading.tables[0].rows_left_out == []


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        ("Lot,Tested,Failed\nA1,22,0\nLot,Failed,Tested\nA1,3,5", "another table starts here"),
        ("Lot,Tested,Passed,Failed\nA1,22,19,#REF!", "cell D2: Failures is an error value"),
        ("Lot,Tested,Failed %\nA1,200,1", 'the column "Failed %" cannot stand in'),
        ("Lot,Tested,Failed\nA1,22,0\nn/a,5,3", 'Lot is "n/a", which names no lot'),
    ],
)
def test_a_refusal_names_the_one_true_cause(log, cause):
    said = refusal(text_files(log))
    assert cause in said and said.count("file1.csv") == 1


def test_a_count_in_the_format_of_a_date_is_called_a_date():
    rows = [["Lot", "Tested", "Failures"], ["A1", datetime.date(1900, 3, 22), 0]]
    rows += [["A2", 22, 0], ["A3", 20, 1]]
    assert "Set the cell's format to Number" in refusal([workbook(Log=rows)])


@pytest.mark.parametrize(
    "text", ["Lot,Tested,Failures\nA,2.000,0", "Lot;Tested;Failed\nA;22;2,000"]
)
def test_a_count_with_three_noughts_after_its_mark_is_a_question(text):
    assert "can be read two ways" in refusal(text_files(text))
    assert counts(judged('Lot,Tested,Failures\nA,22.0,0\nB,"2,000",0.00'))["B"] == (2000, 0)
