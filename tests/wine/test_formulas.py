"""From the generated VBA through xlwings' DLL and COM to the installed copy of xlrel."""

import re
import shutil

import pytest

from tests.support.examples import assert_matches
from xlrel.formulas.registry import formulas

NCRIT = ["NCRIT", 0.9, 0.9]
VALUE_ERROR, NUM_ERROR = "Error 2015", "Error 2036"


@pytest.fixture(scope="module")
def examples(pc):
    return pc.in_excel("every_example")


@pytest.mark.parametrize("name", formulas())
def test_every_formula_gives_its_reference_value(examples, name):
    example, result = formulas()[name].example, examples[name]
    assert_matches(example, [result] if example.at and not isinstance(result[0], list) else result)


def test_one_python_serves_ranges_blanks_text_and_refusals(pc):
    lots = [["Lot", "Required", "Confidence"], ["Партия 007", 0.9, 0.9]]
    seen = pc.in_excel(
        "calculate",
        [
            ["NCRIT", [[0.9], [0.95]], [[0.9, 0.95]], None],
            ["NCRIT", 95, 0.9],
            ["REGISTER_LOTS", lots, [["Lot", "Result"], ["Партия 007", "Pass"]]],
        ],
    )
    table, refusal, register = seen["results"]
    assert table == [[22, 29], [45, 59]] and refusal == NUM_ERROR
    assert register[1][:2] == ["Партия 007", "TEST MORE"] and len(seen["starts"]) == 1


def test_a_python_that_cannot_start_fails_once_and_is_tried_again_later(pc):
    with pc.broken_server() as fault:
        seen = pc.in_excel("fail_and_recover", fault)
    assert set(seen["results"]) == {VALUE_ERROR} and seen["starts"] == 1
    assert seen["seconds"] < 60  # the DLL's own wait is 120 s; the benchmark has the true figure
    assert re.match("NOT LIVE: Python did not start.*Set up xlrel", seen["status"])
    assert seen["later"] == 22


def test_doctor_notices_a_python_that_fails_only_for_excel(pc):
    with pc.broken_server():
        done = pc.xlrel("doctor")
    assert done.code == 1 and "ok       xlrel starts and calculates" in done.said
    assert re.search("PROBLEM .*as Excel would start it.*exit code 3", done.said)


def test_a_python_that_dies_is_replaced(pc):
    seen = pc.in_excel("lose_python")
    assert seen == {"before": 22, "after": 22, "starts": 2}


@pytest.fixture
def strewn(pc, folder):
    """Excel's current folder, with files that leave a mark if they are run."""
    for module in ("scipy", "xlrel", "xlwings"):
        (folder / f"{module}.py").write_text(f"open({pc.name_of(folder / 'ran')!r}, 'w')")
    return folder


def test_nothing_in_excels_current_folder_is_run(pc, strewn):
    seen = pc.in_excel("calculate", [NCRIT], folder=strewn)
    assert seen["results"] == [22] and not seen["moved"] and not (strewn / "ran").exists()


@pytest.fixture
def half_cleaned_cache(pc):
    """pywin32's cache as a cleaner leaves it: the index and the folders, without the code."""
    pc.in_excel("fill_temp_cache")
    [cache] = pc.home.glob("**/Temp/gen_py")
    generated = list(cache.glob("*/*-*/*.py"))
    assert generated
    for file in generated:
        file.unlink()
    yield
    shutil.rmtree(cache)


def test_a_half_cleaned_temp_folder_does_no_harm(pc, half_cleaned_cache):
    own_cache = pc.environment / "Lib/site-packages/win32com/gen_py"
    shutil.rmtree(own_cache)  # as after `pip install`, where pywin32 uses %TEMP%
    try:
        assert pc.in_excel("calculate", [NCRIT])["results"] == [22]
    finally:
        own_cache.mkdir()


def test_a_workbook_of_the_first_release_works_and_is_spared_both(pc, half_cleaned_cache, strewn):
    settings = dict(re.findall(r'"(.*)","(.*)"', pc.settings.read_text()))
    python, path = settings["INTERPRETER_WIN"], settings.get("PYTHONPATH", "")
    command = (
        f'cmd.exe  /K ""{python}" -P -B -c "import sys, os;import xlwings.utils;'
        rf"xlwings.utils.prepare_sys_path(\"false;;;;;;{path}\");"
        "import xlwings; xlwings.serve('$(CLSID)')\"\""
    )
    assert pc.in_excel("first_release", command, folder=strewn) == 22
    assert not (strewn / "ran").exists()
