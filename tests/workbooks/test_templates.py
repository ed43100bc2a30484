"""The committed templates: current, fit for Excel 2016, and stored as Calc calculates them."""

import io
import re
from functools import cache
from itertools import accumulate
from xml.sax.saxutils import unescape

import openpyxl
import pytest

from tests.support import contents
from tests.support.excel_functions import EXCEL_2016
from xlrel.formulas.registry import formulas
from xlrel.workbooks import catalogue

pytestmark = pytest.mark.filterwarnings("ignore:Print area cannot be set")  # it is a formula
every_version = pytest.mark.parametrize(("name", "example"), catalogue.versions())


def parts(data):
    return {name: part.decode() for name, part in contents.parts(data).items()}


@cache
def stored(name, example):
    return openpyxl.load_workbook(io.BytesIO(catalogue.packaged(name, example)), data_only=True)


def nesting(formula):
    brackets = re.findall("[()]", re.sub(r'"[^"]*"', "", formula))
    return max(accumulate((1 if bracket == "(" else -1 for bracket in brackets), initial=0))


@every_version
def test_the_committed_template_is_current(name, example):
    number = re.compile(r"(?<=v>)(-?[\d.]+(?:[eE][+-]?\d+)?)(?=</)")
    built, committed = (
        parts(catalogue.build(name, example)),
        parts(catalogue.packaged(name, example)),
    )
    assert built.keys() == committed.keys()
    for part in built:
        fresh, old = number.split(built[part]), number.split(committed[part])
        same_text = fresh[::2] == old[::2]
        assert same_text, f"{part} is out of date: python run.py rebuild"
        assert list(map(float, fresh[1::2])) == pytest.approx(list(map(float, old[1::2])), rel=1e-6)


@every_version
def test_excel_2016_can_calculate_it(name, example):
    package = parts(catalogue.packaged(name, example))
    sheets = "".join(xml for part, xml in package.items() if "worksheets/sheet" in part)
    written = re.findall(r"<f[ >].*?</f>", sheets)
    used = set(re.findall(r"([\w.]+)\(", re.sub(r'"[^"]*"', "", "".join(written))))
    assert used - formulas().keys() <= EXCEL_2016
    assert max(map(len, written)) < 8192
    assert max(map(nesting, set(written))) <= 64
    assert all(len(unescape(text)) <= 255 for text in re.findall('"([^"]*)"', "".join(written)))
    assert name != catalogue.MACRO_FREE or used <= EXCEL_2016
    assert not any("vbaProject" in part or "metadata" in part for part in package)
    names = re.findall(r'<definedName name="(\w+)"', package["xl/workbook.xml"])
    assert formulas().keys().isdisjoint(name.upper() for name in names)


@pytest.mark.parametrize(
    ("name", "example"), [each for each in catalogue.versions() if each[0] != catalogue.MACRO_FREE]
)
def test_stored_results_say_that_they_are_stored(name, example):
    visible = [sheet for sheet in stored(name, example) if sheet.sheet_state == "visible"]
    assert all(sheet["A2"].value.startswith("NOT LIVE") for sheet in visible)
    assert all(sheet.sheet_view.pane.ySplit >= 2 for sheet in visible)  # always on the screen


def test_the_self_test_stores_no_pass():
    values = {value for row in stored("self-test", False)["Self-test"].values for value in row}
    assert "FAIL" in values and "PASS" not in values


def undated(cell):
    return re.sub(r"Judged on [\d-]+", "", cell) if isinstance(cell, str) else cell


@pytest.mark.parametrize(("name", "example"), catalogue.versions()[:-1])
def test_calc_agrees_with_every_stored_result(calc, name, example):
    calc.open(catalogue.folder() / catalogue.file_name(name, example)).recalculate()
    live = calc.sheets()
    for sheet in (sheet for sheet in stored(name, example) if sheet.sheet_state == "visible"):
        assert name == catalogue.MACRO_FREE or live[sheet.title][1][0].startswith("Live")
        if (name, sheet.title) == ("lot-register", "Certificate"):
            continue  # it stores nothing that could be signed
        for kept, found in zip(list(sheet.values)[2:], live[sheet.title][2:]):
            kept, found = map(undated, kept), map(undated, found)
            pairs = [(a, b) for a, b in zip(kept, found) if not hasattr(a, "year")]
            wanted = ["" if value is None else value for value, _ in pairs]
            assert [value for _, value in pairs] == pytest.approx(wanted), sheet.title
