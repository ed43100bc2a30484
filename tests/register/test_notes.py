import pytest

from tests.support.registers import text_files
from xlrel.register.assessment import assess


def notices(*rows):
    text = "\n".join(("Lot,Tested,Failures,Remarks", *rows))
    return assess(text_files(text), 0.9, 0.9).notices


def test_a_note_in_unknown_words_is_shown_beside_an_accept():
    (notice,) = notices("A1,12,0,OK", "A1,10,0,the seventh went pop", "A2,5,0,more on Monday")
    assert notice.endswith('1 accepted lot before release: A1 has "the seventh went pop".')


@pytest.mark.parametrize("note", ["", "OK", "none", "-", "n/a"])
def test_a_note_that_says_nothing_is_not_shown(note):
    assert notices(f"A1,22,0,{note}", "A2,5,0,more on Monday") == []


def test_many_notes_give_one_short_notice():
    (notice,) = notices(*(f"A{n},22,0,on the small rig" for n in range(40)))
    assert "40 accepted lots" in notice and notice.count("small rig") == 3
