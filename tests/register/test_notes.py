"""A script or a workbook that shows no Release still hears of what waits for review."""

import pytest

from tests.support.registers import text_files
from xlrel import call, terminal
from xlrel.register import view
from xlrel.register.assessment import assess

SETTINGS = [["Required", 0.9], ["Confidence", 0.9]]


def assessed(*rows):
    return assess(text_files("\n".join(("Lot,Tested,Failures,Remarks,Seen by", *rows))), 0.9, 0.9)


def test_a_script_gets_a_notice_that_the_terminal_does_not_repeat():
    found = assessed("A1,22,0,the seventh went pop,", "A2,5,0,more on Monday,")
    (notice,) = found.notices
    assert notice.endswith('1 accepted lot before release: A1 has "the seventh went pop".')
    assert terminal.summary(found).count("pop") == 1


@pytest.mark.parametrize("row", ["A1,22,0,OK,", "A1,22,0,on the small rig,QA"])
def test_a_note_that_does_not_wait_gives_no_notice(row):
    assert assessed(row).notices == []


@pytest.mark.parametrize("seen_by", [None, "QA"])
def test_the_columns_of_an_older_workbook_quote_the_note(seen_by):
    tests = [["Lot", "Tested", "Failures", "Note", "Seen by"], ["A", 22, 0, "failed once", seen_by]]
    given = ([["Lot"], ["A"]], tests, SETTINGS, 4, 4, 3)
    warnings = call("REGISTER_LOTS", *given)[1][13]
    line = view.Line(*call("REGISTER_VIEW", *given)[1][view.FIRST_FIELD :])
    assert ("failed once" in warnings) == ("failed once" in line.meaning) == (not seen_by)
