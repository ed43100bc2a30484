"""A formula's range is read like a file: nothing that looks like evidence is passed over."""

import pytest

from xlrel import InputError, call

BLOCKS = [["Block", "Tested", "Failures"], ["Pump", 20, 0], ["Valve", 30, 1]]
PLAN = [["Failures", "Accept at", "Reject up to"], [0, 21, None], [1, 37, 4]]
FIRST, SECOND = [[10.2], [9.8], [10.1]], [[10.3], [10.0], [10.4]]


@pytest.mark.parametrize("title", ["Reject at", "Stop", "Max trials", None])
def test_a_plans_third_column_is_never_lost(title):
    with pytest.raises(InputError, match="Reject up to"):
        call("SEQ_DECIDE", [["Failures", "Accept at", title], *PLAN[1:]], [["Pass"], ["Fail"]])


@pytest.mark.parametrize(
    "blocks",
    [
        [*BLOCKS, ["Total", 50, 1]],
        [*BLOCKS, ["Note: bench tests", None, None]],
        [["Component", "Qty tested", "Passed"], ["Pump", 20, 20], ["Valve", 30, 29]],
        [[*row, extra] for row, extra in zip(BLOCKS, ("Cost", 2, 15))],
    ],
)
def test_blocks_written_another_way(blocks):
    assert call("SYSTEM_PH", blocks, 0.9) == call("SYSTEM_PH", BLOCKS, 0.9)


@pytest.mark.parametrize(
    "blocks",
    [
        [*BLOCKS, ["Figures from the spring campaign", None, None]],
        *([[*row, extra] for row, extra in zip(BLOCKS, (t, 2, 1))] for t in ("Leaks", "Qty")),
    ],
)
def test_blocks_in_doubt(blocks):
    with pytest.raises(InputError, match="out of the range"):
        call("SYSTEM_PH", blocks, 0.9)


@pytest.mark.parametrize("name", ["Signature pad", "Total flow meter"])
def test_a_block_without_tests_is_not_taken_for_a_remark(name):
    assert call("SYSTEM_PH", [*BLOCKS, [name, None, None]], 0.9) < 0.2


def test_passes_and_failures_are_not_compared_as_measurements():
    clean = call("REGROUP_TESTS", [["Tested", "Failures"], [20, 0], [20, 6]])
    assert call("REGROUP_TESTS", [["Gut", "Schlecht"], [20, 0], [14, 6]]) == clean


def test_a_column_of_row_numbers_is_no_lot():
    rows = [[*a, *b] for a, b in zip(FIRST, SECOND)]
    numbered = [["Sample", "A", "B"], *([n, *row] for n, row in enumerate(rows, 1))]
    assert call("REGROUP_TESTS", numbered) == call("REGROUP_TESTS", [["A", "B"], *rows])


@pytest.mark.parametrize("header", ["Lot A", "Length (mm)", "Failure load"])
def test_a_header_above_values_is_skipped(header):
    assert call("WELCH_TEST", [[header], *FIRST], SECOND) == call("WELCH_TEST", FIRST, SECOND)


@pytest.mark.parametrize("first", ["Fail", "broke", "n/a", "<45", "49 N", "O.5", "#N/A"])
def test_a_first_value_that_cannot_be_read_is_no_header(first):
    with pytest.raises(InputError, match="row 1"):
        call("WELCH_TEST", [[first], *FIRST], SECOND)


def test_a_header_above_results_must_be_a_known_one():
    results = [["Pass"], ["Fail"]]
    assert call("SEQ_DECIDE", PLAN, [["Ergebnis"], *results]) == call("SEQ_DECIDE", PLAN, results)
    for first in ("Fial", "Failed test", "No result"):
        with pytest.raises(InputError, match="not a word known here"):
            call("SEQ_DECIDE", PLAN, [[first], *results])


def test_headed_counts_stay_in_line():
    assert call("PRIOR_TESTS", [["Tested"], [10]], [["Failed"], [1]]) == call("PRIOR_TESTS", 10, 1)
    with pytest.raises(InputError, match="blank or missing"):
        call("PRIOR_TESTS", [["Tested"], [10], [20]], [[0], [1]])
