"""A register's ranges reach xlrel from Calc as objects, and only their changed rows are sent."""

import json
import random
import shutil
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from xlrel.hosts.libreoffice._inside import sending
from xlrel.workbooks import catalogue

LOTS = "REGISTER_VIEW(A1:C2;E1:G2)"


def range_of(rows):
    return SimpleNamespace(getDataArray=lambda: tuple(map(tuple, rows)))


def sent(sender, argument, given):
    return json.loads(json.dumps(sender.packed(argument, sending.read(given))))


def test_after_any_edits_both_ends_hold_the_same_rows():
    draw, sender, receiver = random.Random(1), sending.Sender(), sending.Receiver()
    tables = [[], []]
    for _ in range(2000):
        argument = draw.randrange(2)
        rows = tables[argument]
        start = draw.randint(0, len(rows))
        new = [draw.choices(["a", 1.0], k=2) for _ in range(draw.randrange(3))]
        rows[start : start + draw.randrange(3)] = new
        assert receiver.unpacked(argument, sent(sender, argument, range_of(rows))) == rows


def test_an_edit_sends_one_row_and_blanks_and_errors_stay_apart():
    sender, rows = sending.Sender(), [[float(number), "Pass"] for number in range(100)]
    assert len(sent(sender, 0, range_of(rows))["rows"]) == 100
    rows[40] = ["", None]
    assert sent(sender, 0, range_of(rows)) == {"head": 40, "rows": [[None, "#ERROR!"]], "tail": 59}
    assert sent(sender, 0, ((1.0, None),)) == [[1.0, None]]


def test_calc_gives_the_ranges_as_objects_and_an_error_value_is_a_fault(calc):
    """Through Basic's arrays, Calc would make no call at all."""
    calc.open().write(
        "Sheet1!A1",
        [
            ["Lot", "Required", "Confidence", None, "Lot", "Tested", "Failures"],
            ["A", 0.9, 0.9, None, "A", "=NCRIT(B2;C2)", 0],
        ],
    )
    calc["Sheet1!A4"] = f'=TEXTJOIN("|";1;{LOTS})'
    assert "|ACCEPT|" in calc["Sheet1!A4"]
    calc["Sheet1!B2"] = 0.95  # the cell that holds NCRIT is calculated while its range is read
    assert "|ACCEPT|" in calc["Sheet1!A4"] and "|45|" in calc["Sheet1!A4"]
    calc["Sheet1!G2"] = "=1/0"
    assert "ACCEPT" not in calc["Sheet1!A4"] and "error value" in calc["Sheet1!A4"]


@pytest.mark.parametrize("tests", ["E1:G2", '{"Lot";"Result"|"A";"Pass"}'])
def test_arrays_numbers_and_texts_may_stand_beside_ranges(calc, tests):
    calc.open().write("Sheet1!A1", [["Lot", "Required", "Confidence"], ["A", 0.9, 0.9]])
    calc.write("Sheet1!E1", [["Lot", "Tested", "Failures"], ["A", 1, 0]])
    calc["Sheet1!A4"] = f'=TEXTJOIN("|";1;REGISTER_VIEW(A1:C2;{tests};"";1;{{1}}))'
    assert "|Test 21 more;" in calc["Sheet1!A4"]


def test_long_chains_other_views_and_circles_in_a_range_do_no_harm(calc):
    calc.open().write("Sheet1!A1", [["Lot", "Required", "Confidence"], ["A", 0.9, 0.9]])
    calc.write("Sheet1!E1", [["Lot", "Tested", "Failures"], *[["A", 0, 0]] * 600])
    for row in range(2, 601):
        calc[f"Sheet1!F{row}"] = f"=F{row + 1}"
    calc["Sheet1!G2"] = "=ROWS(REGISTER_VIEW(A1:C2;I1:K2))*0+F601*0"
    calc.write("Sheet1!I1", [["Lot", "Tested", "Failures"], ["A", 1, 0]])
    calc["Sheet1!A4"] = '=TEXTJOIN("|";1;REGISTER_VIEW(A1:C2;E1:G601))'
    for each in (1, 2):
        calc["Sheet1!F601"] = each
        assert f"|{600 * each}|" in calc["Sheet1!A4"]
    calc["Sheet1!G3"] = "=LEN(A4)*0"
    assert "ACCEPT" not in (calc["Sheet1!A4"] or "")
    calc["Sheet1!G3"] = 0
    assert "|1200|" in calc["Sheet1!A4"]


@pytest.mark.parametrize("name", ["saved.xlsx", "saved.ods"])
def test_a_register_is_saved_without_any_macro_and_opens_live(calc, tmp_path, name):
    example = shutil.copy(catalogue.folder() / "lot-register-example.xlsx", tmp_path)
    calc.open(Path(example)).recalculate()
    with zipfile.ZipFile(calc.save(tmp_path / name)) as saved:
        parts = " ".join(saved.namelist()).lower()
    assert "vba" not in parts and "basic" not in parts and "script" not in parts
    assert calc.open(tmp_path / name)["Results!D6"] == "ACCEPT"
    calc["Tests!F5"] = 9
    assert calc["Results!D6"] == "REJECT"
