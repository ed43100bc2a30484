"""The formulas behind the measurements template."""

import numpy as np
import pytest
from scipy import stats

from tests.support.examples import records
from xlrel import InputError, call
from xlrel.stats import histogram


def column(values):
    return [[float(value)] for value in values]


def test_the_verdict_is_the_registers():
    random, seen = np.random.default_rng(0), set()
    for _ in range(150):
        values = random.standard_t(4, random.integers(1, 30)).round(2).tolist()
        lower, required = random.uniform(-6, 0), random.choice([0.9, 0.999]).item()
        lots = [["Lot", "Required", "Confidence", "Method", "Lower limit"]]
        lots.append(["A", required, 0.9, "Measured", lower])
        tests = [["Lot", "Value"], *(["A", value] for value in values)]
        wanted = records(call("REGISTER_LOTS", lots, tests))[0]
        found = records(call("NORMAL_VERDICT", column(values), required, 0.9, lower))[0]
        for title in ("Verdict", "Lower bound", "More tests", "Tested", "Failures"):
            assert found[title] == wanted[title]
        assert found["Verdict"] != "TEST MORE" or found["More tests"] != 0
        assert max(len(found["Meaning"]), len(found["Warning"])) <= 255
        seen.add(found["Verdict"])
    assert seen == {"ACCEPT", "REJECT", "TEST MORE"}


def test_constant_values_are_judged_as_passes_and_save_nothing():
    found = records(call("NORMAL_VERDICT", [[5]] * 22, 0.9, 0.9, 4))[0]
    assert (found["Verdict"], found["Items saved"], found["Normality"]) == ("ACCEPT", 0, "")
    assert found["Lower bound"] == call("CP_PH", 22, 0, 0.9)


@pytest.mark.parametrize("name", ["NORMAL_CHECK", "NORMAL_PLOT", "HISTOGRAM_BINS"])
def test_blank_values_are_refused(name):
    with pytest.raises(InputError, match="values holds no numbers"):
        call(name, [[None], [""]])


def test_the_plot_pairs_sorted_values_with_their_normal_scores():
    rows = call("NORMAL_PLOT", [[4, None, 1, 3, 2]])[1:]
    assert [value for value, _ in rows] == [1, 2, 3, 4]
    expected = np.sort(stats.norm.rvs(size=(100_000, 4), random_state=1)).mean(0)
    assert [score for _, score in rows] == pytest.approx(expected, abs=0.03)


def test_the_classes_count_every_value_once_where_it_belongs():
    random = np.random.default_rng(1)
    for _ in range(300):
        values = random.normal(random.choice([-50, 0, 1e4]), 1, int(3000 ** random.random()))
        values = values.round(random.integers(0, 3))
        rows = call("HISTOGRAM_BINS", column(values))[1:]
        assert len(rows) <= histogram.MOST_CLASSES and sum(row[2] for row in rows) == len(values)
        for start, end, count in rows:
            assert count == np.sum((start <= values) & (values < end))
