import pytest

from xlrel import InputError, call
from xlrel.cells.priors import prior_text, read_prior


@pytest.mark.parametrize(
    ("words", "earlier"),
    [
        ("40 tested, 1 failed", (40, 1)),
        (" 40 Tests; 1 failure.", (40, 1)),
        ("40 items tested and none failed", (40, 0)),
        ("400 tested,100 failed", (400, 100)),
        ("1,200 tested with no failures", (1200, 0)),
        ("39 passed, 1 failed", (40, 1)),
        ("40 tested, 39 passed", (40, 1)),
        ("1 failure in 40 tests", (40, 1)),
        ("1 of 40 failed", (40, 1)),
        ("39 out of 40 passed", (40, 1)),
        ("40 tested, 1 failed, weight 50%", (40, 1, 0.5)),
        ("40 tested, 1 failed, weight 0,5", (40, 1, 0.5)),
    ],
)
def test_a_prior_in_words_is_that_of_prior_tests(words, earlier):
    assert prior_text(read_prior(words)) == call("PRIOR_TESTS", *earlier)


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("40 tested", "40 tested, 1 failed"),
        ("40/1", "40 tested, 1 failed"),
        ("1.200 tested, 1 failed", "40 tested, 1 failed"),
        ("40 tested, 1 failed, 3 doubtful", "40 tested, 1 failed"),
        ("1 tested, 40 failed", "more results than tests"),
        ("41 of 40 passed", "more results than tests"),
        ("40 tested, 1 failed, weight 50", "at most 1"),
    ],
)
def test_words_that_leave_a_doubt_are_refused(words, remedy):
    with pytest.raises(InputError, match=remedy):
        call("BAYES_PH", 5, 0, 0.9, words)
