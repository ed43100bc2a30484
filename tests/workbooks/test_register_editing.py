"""What people do to a register all day, in real Calc. The verdicts stay right, or it says so."""

import pytest

from tests.support.calc import DRIVER, Calc
from tests.support.calc_register import OpenRegister
from xlrel.hosts.libreoffice import profile
from xlrel.hosts.machine import Machine
from xlrel.workbooks.register.inputs import NEW_SETTINGS, Contents
from xlrel.workbooks.templates import lot_register

RIGHT = {"A": "ACCEPT", "B": "TEST MORE", "C": "REJECT"}
RELEASES = {"A": "READY", "B": "NOT READY", "C": "NOT READY"}
CONTENTS = Contents(
    settings=NEW_SETTINGS | {"Required": 0.9, "Confidence": 0.9},
    entries={
        "Lots": [["Lot", "Size"], ["A", 900], ["B", 800], ["C", 700]],
        "Tests": [
            ["Lot", "Tested", "Failures"],
            *(["A", 10, 0], ["B", 5, 0], ["C", 12, 12], ["A", 12, 0]),
        ],
    },
)


@pytest.fixture(scope="module")
def hands(libreoffice, tmp_path_factory):
    folder = tmp_path_factory.mktemp("editing")
    profile.install(Machine.this(), folder / "profile")
    path = folder / "register.xlsx"
    path.write_bytes(lot_register.filled(CONTENTS, most_lots=30, most_tests=300).to_bytes())
    with Calc(folder / "profile", DRIVER.with_name("editing_driver.py")) as calc:
        yield calc, path


@pytest.fixture
def book(hands):
    return OpenRegister(*hands)


def do(book, *request):
    return book.calc._ask(*request)


def assert_right(book, verdicts=RIGHT, releases=RELEASES):
    """On Results, and beside each row that has the calculated cells."""
    assert book.by_lot("Verdict") == verdicts and book.by_lot("Release") == releases
    for sheet in ("Lots", "Tests"):
        beside = [row for row in book.rows(sheet, "Lot", "Release") if row[1]]
        assert beside and all(release == releases[lot] for lot, release in beside)
    assert book.calc["Register_fault"] == ""


def assert_loud(book, words):
    assert words in book.calc["Register_fault"]
    assert words in book.calc.text("Results") and "No verdicts" in book.calc.text("Tests")
    assert not {"READY", "ACCEPT"} & set(book.calc.text("Results").split("\n"))
    assert "READY" not in book.calc.text("Tests").split("\n")


@pytest.mark.parametrize("row", [5, 7, 9])
@pytest.mark.parametrize("sheet", ["Lots", "Tests", "Plans", "Decisions"])
def test_an_inserted_row_changes_nothing(book, sheet, row):
    do(book, "insert", f"{sheet}!A{row}", "ROWS")
    assert_right(book)


def test_an_inserted_row_counts_at_once(book):
    do(book, "insert", "Tests!A5", "ROWS")
    book.type("Tests", 5, lot="A", result="Fail")
    assert_right(book, RIGHT | {"A": "TEST MORE"}, RELEASES | {"A": "NOT READY"})


def test_a_row_above_the_header(book):
    do(book, "insert", "Tests!A3", "ROWS")
    assert book.by_lot("Verdict") == RIGHT
    book.calc["Tests!F6"] = "none yet?"
    assert "Tests, cell F6" in book.words("To do")


def test_deleted_rows(book):
    do(book, "delete", "Tests!A5", "ROWS")
    assert_right(book, RIGHT | {"A": "TEST MORE"}, RELEASES | {"A": "NOT READY"})
    do(book, "delete", "Tests!A5:A7", "ROWS")
    do(book, "delete", "Lots!A5:A6", "ROWS")
    assert book.by_lot("Verdict") == {"C": "TEST MORE"}


@pytest.mark.parametrize("cells", ["Tests!A5:M5", "Tests!A5:P5", "Tests!A5:M8", "Lots!A5:D5"])
def test_cut_and_paste(book, cells):
    do(book, "cut_and_paste", cells, f"{cells.split('!')[0]}!A{20 if 'Lots' in cells else 70}")
    assert_right(book)


def test_cells_shifted_out_of_their_row_give_no_accept(book):
    do(book, "delete", "Tests!F5", "UP")
    assert book.by_lot("Verdict")["A"] == "NO VERDICT"


def test_sorting_takes_a_column_of_ones_own_along(book):
    book.calc.write("Tests!N4", [["Shift"], ["Day"], ["Night"], ["Day"], ["Night"]])
    do(book, "sort_by_filter", "Tests", 0)
    do(book, "sort_by_filter", "Lots", 0)
    shifts = [["C", "Day"], ["B", "Night"], ["A", "Day"], ["A", "Night"]]
    assert book.rows("Tests", "Lot", "Shift") == shifts
    assert list(book.by_lot("Verdict")) == ["C", "B", "A"]
    assert_right(book)


def test_rows_that_a_filter_hides_still_count(book):
    assert do(book, "keep_only", "Tests", 0, "B") == [6]
    book.type("Lots", 5, used=1)
    assert_right(book)


@pytest.mark.parametrize("column", ["A", "E", "O", "Q", "Z"])
def test_a_column_of_ones_own_is_reviewed_wherever_it_stands(book, column):
    do(book, "insert", f"Tests!{column}5", "COLUMNS")
    book.calc[f"Tests!{column}4"] = "Housing"
    assert_right(book)
    book.calc[f"Tests!{column}5"] = "in two pieces"
    assert_right(book, releases=RELEASES | {"A": "REVIEW"})
    assert "in two pieces" in book.words("To do") and f"{column}5" in book.words("To do")
    book.type("Tests", 5, seen_by="QA")
    assert_right(book)


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_it_can_still_be_edited_once_calc_has_saved_it(book, tmp_path, suffix):
    book = OpenRegister(book.calc, book.calc.save(tmp_path / f"saved{suffix}"))
    do(book, "insert", "Tests!A5", "ROWS")
    book.type("Tests", 5, lot="B", tested=17, failures=0)
    assert_right(book, RIGHT | {"B": "ACCEPT"}, RELEASES | {"B": "READY"})
    assert book.calc["Register_notice"] == ""


def test_a_column_that_is_not_needed_can_go(book):
    do(book, "delete", "Tests!B1:D1", "COLUMNS")
    do(book, "delete", "Lots!F1:Q1", "COLUMNS")
    assert_right(book)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("delete", "Tests!A4", "ROWS"), "on Tests, the header row"),
        (("delete", "Lots!S1", "COLUMNS"), "on Lots, the header row or a calculated column"),
        (("insert", "Tests!P1", "COLUMNS"), "among the calculated ones"),
        (("delete", "Tests!A5", "COLUMNS"), "needs a header row with Lot"),
    ],
)
def test_what_cannot_be_right_is_loud(book, edit, words):
    do(book, *edit)
    assert_loud(book, words)
