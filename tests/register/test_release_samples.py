import json

import pandas as pd
import pytest

import xlrel
from tests.support.registers import DATA


@pytest.mark.parametrize("as_frames", [False, True])
@pytest.mark.parametrize("name", ["plans", "regrouping", "runs"])
def test_a_sample_gives_what_is_expected_of_it(name, as_frames):
    folder = DATA / "release" / name
    files = sorted(folder.glob("*.csv"))
    found = xlrel.assess(*(map(pd.read_csv, files) if as_frames else files), on="2026-12-24")
    expected = json.loads((folder / "expected.json").read_text())
    for lot in found.lots.to_dict("records"):
        lot["tests"] = {t["test"]: [t["tested"], t["failures"], t["verdict"]] for t in lot["tests"]}
        wanted = expected.pop(lot["lot"])
        assert {key: lot[key] for key in wanted} == wanted
    assert not expected


def test_python_clears_an_item_by_its_id():
    files = sorted((DATA / "release/plans").glob("*.csv"))
    (item,) = xlrel.assess(*files).review.to_dict("records")
    assert (item["lots"], item["where"]) == (["I-4"], "tests.csv, cell G97")
    again = xlrel.assess(*files, seen=[item["id"]])
    assert again.review.empty and again.lots.set_index("lot").release["I-4"] == "READY"
