import doctest
import json
import re
import subprocess
import sys

import pytest

from benchmarks import sweep
from tests.support.registers import DATA
from xlrel import InputError, call, limits
from xlrel.formulas import calling, reference
from xlrel.formulas.registry import formulas

ROOT = DATA.parent.parent


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (("NCRIT", 95, 0.9), "reliability is 95.*type 0.95 or 95%"),
        (("NCRIT", 0.9, " "), "confidence is blank"),
        (("NCRIT", 0.9, 0.9, 2.7), "failures is 2.7.*whole number"),
        (("NCRIT", 0.9, 0.9, "#REF!"), "failures is an error value"),
        (("NCRIT", 0.9, 0.9, -2146826243), "failures is an error value"),
        (("NCRIT", 0.9, 0.9, True), "not a number"),
        (("NCRIT", 0.9, 0.9, 0, 1), "too many"),
        (("NCRT", 0.9, 0.9), "Did you mean NCRIT"),
        (("NCRIT", [[0.9], [None]], 0.9), "reliability, row 2 is blank"),
        (("NCRIT", [[0.9], [0.8]], [[0.9], [0.8], [0.7]]), "do not line up"),
        (("NCRIT", [[0.9]] * 1000, [[0.9] * 1000]), "beyond the limit"),
        (("CP_PH", [[5], [5]], [[0], [6]], 0.9), "row 2: failures is 6"),
        (("CP_PH", [[5], [5.5]], 0, 0.9), "tested, row 2 is 5.5"),
        (("CP_PH", 10**9 + 1, 0, 0.9), "above the limit"),
        (("FIXED_PLAN", [[0.99], [0.98]], 0.9, 0.1, 0.1), "gives a table for each"),
        (("HYPERGEOM_N", 100, 0.9, 0.9, 0, "pont"), "Type cumulative or point"),
        (("BAYES_PH", 5, 0, 0.9, "Beta(2)"), "not a prior"),
        (("PRIOR_TESTS", [[5], [6]], [[0], [None]]), "failures, row 2 is blank"),
    ],
)
def test_a_refusal_names_the_argument_and_the_remedy(cells, words):
    with pytest.raises(InputError, match=words) as raised:
        call(*cells)
    assert call("WHY_ERROR", *cells) == str(raised.value)


@pytest.mark.parametrize("name", ["CP_PH", "BAYES_PH"])
def test_the_array_path_agrees_with_one_cell_at_a_time(name):
    tested, failures = [[3.0], ["12"], [500]], [[0, 1, 3]]
    each = [[call(name, row[0], failed, 0.9) for failed in failures[0]] for row in tested]
    assert call(name, tested, failures, 0.9) == each


def test_a_column_of_intervals_fills_two_columns():
    assert call("CP_INTERVAL", [[20], [30]], 1, 0.9) == [
        call("CP_INTERVAL", tested, 1, 0.9)[0] for tested in (20, 30)
    ]


def test_a_blank_in_an_optional_range_is_the_default():
    assert call("NCRIT", 0.9, 0.9, [[None], [1]]) == [[22], [38]]


def test_a_whole_column_is_cut_to_the_part_in_use():
    column = [[1.0], [2.0], [4.0], *[[None]] * (limits.FILE_ROWS - 3)]
    assert call("WELCH_TEST", column, [[3, 5, 9]]) == call("WELCH_TEST", column[:3], [[3, 5, 9]])


@pytest.mark.parametrize("name", formulas())
def test_odd_arguments_give_a_sound_result_or_a_refusal(name):
    tried = list(sweep.calls(formulas()[name], mixes=0, large=False))[::3]
    assert [found for cells in tried if (found := sweep.trouble(name, cells))] == []


def test_released_formulas_keep_their_arguments():
    for name, released in json.loads((DATA / "released_formulas.json").read_text()).items():
        arguments = formulas()[name].arguments
        assert [argument.name for argument in arguments[: len(released)]] == released
        assert all(argument.optional for argument in arguments[len(released) :])


@pytest.mark.parametrize("formula", formulas().values(), ids=formulas())
def test_help_fits_excel(formula):
    texts = [formula.summary, *(argument.help for argument in formula.arguments)]
    assert all(text.isascii() and 0 < len(text) <= 255 for text in texts)
    assert not re.fullmatch(r"[A-Z]{1,3}\d+", formula.name)
    assert (
        len(formula.arguments) < len(formulas()["WHY_ERROR"].arguments)
        or formula.name in ("WHY_ERROR", "REGISTER_VIEW")  # which gives its own reasons
    )


def test_the_reference_page_is_current():
    assert (ROOT / "docs/reference.md").read_text() == reference.markdown(), "run.py rebuild"


def test_the_docstring_examples():
    assert doctest.testmod(calling) == (0, 2)


def test_a_first_bound_loads_no_slow_library():
    code = "import sys, xlrel; xlrel.call('CP_PH', 9, 0, 0.9); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert {"scipy.stats", "scipy.optimize", "pandas", "xlwings", "xlsxwriter"}.isdisjoint(loaded)
