import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import xlrel
from tests.support.registers import SAMPLE, VERDICTS
from xlrel.errors import InputError
from xlrel.register.assessment import assess


def test_files_and_frames_give_the_json():
    wanted = assess(SAMPLE).as_json()
    lots, tests = (pd.read_csv(path) for path in SAMPLE)
    dated = lots.assign(Made=pd.to_datetime(lots["Made"])).set_index("Lot")
    for given in (SAMPLE, (lots, tests), (dated, str(SAMPLE[1])), (lots.convert_dtypes(), tests)):
        found = xlrel.assess(*given)
        assert list(found.lots) == list(wanted["lots"][0])
        assert found.lots["verdict"].tolist() == [row[3] for row in VERDICTS]
        assert found.lots["more_tests"].tolist() == [14, 15, 14, 0, pd.NA]
        assert list(found.groups) == list(wanted["groups"][0])
        assert found.groups.loc[0, "lots"] == ["A-101", "A-102", "A-103"]


def test_with_no_group_the_keys_remain():
    log = pd.DataFrame({"Lot": ["007", "7"], "Tested": [22, 8], "Failures": [0, 0]})
    found = xlrel.assess(log, reliability="90%", confidence=0.9)
    assert found.lots["lot"].tolist() == ["007", "7"]
    assert found.groups.empty and "verdict" in found.groups


def test_bad_input_is_named():
    log = pd.DataFrame({"Lot": ["A"], "Tested": [22], "Failures": [0]})
    for given, reliability, words in (
        ([log.assign(Failures=np.nan)], 0.9, "DataFrame 1, row 2.*blank"),
        ([log, log.copy()], 0.9, "twice"),
        ([log], 90, "reliability is 90"),
        ([[["Lot"]]], 0.9, "argument 1 is a list"),
        ([], 0.9, "nothing to judge"),
    ):
        with pytest.raises(xlrel.InputError, match=words):
            xlrel.assess(*given, reliability=reliability, confidence=0.9)


def test_call_takes_a_frame_as_a_headed_table_and_a_series_as_a_column():
    counts = pd.DataFrame({"Lot": ["A", "B"], "Tested": [20, 20], "Failures": [0, 9]})
    assert xlrel.call("REGROUP_CHECK", counts) == "DO NOT POOL"
    assert xlrel.call("REGROUP_CHECK", counts.set_index("Lot")) == "DO NOT POOL"
    assert xlrel.call("NCRIT", pd.Series([0.9, 0.95]), 0.9) == [[22], [45]]


def test_a_header_that_is_a_number_is_never_a_value():
    first, second = [1.0, 1.2, 0.9, 1.1], [1.3, 1.0, 1.2, None]
    wanted = xlrel.call("REGROUP_TESTS", [["A", "B"], *zip(first, second)])
    for frame in (pd.DataFrame({101: first, "102": second}), pd.DataFrame(zip(first, second))):
        assert xlrel.call("REGROUP_TESTS", frame, None, "measured") == wanted


def test_pandas_is_imported_only_when_needed():
    code = "import sys, xlrel; xlrel.call('NCRIT', '90%', 0.9); sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_answers_settle_a_question():
    log = pd.DataFrame({"Lot": ["A"], "Tested": [22], "Failures": [0], "Cracked": [3]})
    with pytest.raises(xlrel.InputError, match="Cracked"):
        xlrel.assess(log, reliability=0.9, confidence=0.9)
    found = xlrel.assess(log, reliability=0.9, confidence=0.9, answers={"Cracked": "Failures"})
    assert found.lots.loc[0, "failures"] == 3 and found.reading["answers"]


def test_a_cell_that_holds_a_dict_is_refused_in_words():
    log = pd.DataFrame({"Lot": ["A", "B", {"a": 1}], "Tested": [5, 5, "x"], "Failures": 0})
    with pytest.raises(InputError):
        xlrel.assess(log, reliability=0.9, confidence=0.9)
