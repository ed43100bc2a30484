import pytest

from xlrel.cells import values, words
from xlrel.cells.dates import read_date
from xlrel.cells.layout.titles import read_title


@pytest.mark.parametrize("table", ["headers", "methods", "sheets"])
def test_no_word_has_two_meanings(table):
    listed = {(words.key(word), word.endswith("*"), name) for word, name in words.listed(table)}
    assert len(listed) == len({entry[:2] for entry in listed})


@pytest.mark.parametrize("kinds", [("pass", "fail"), ("yes", "no"), ("fail", "nothing")])
def test_no_cell_has_opposite_meanings(kinds):
    assert words.cell_words(kinds[0]) & words.cell_words(kinds[1]) == set()


def test_every_listed_header_is_read_as_listed():
    listed = [(word.replace("*", "xx"), name) for word, name in words.listed("headers")]
    assert [word for word, name in listed if read_title(word).meaning != name] == []


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("No. of samples", "Tested"),
        ("Sample no.", "Piece"),
        ("davon n.i.O.", "Failed"),
        ("Не прошло", "Failed"),
        ("Geprüft am", "Date"),
        ("Geprüft von", None),
        ("No aprobadas", None),
        ("Failures (%)", None),
        ("Tested (cumulative)", None),
        ("Sample (g)", None),
        ("Failed/Tested", None),
        ("OK/NG", "Result"),
        ("抽样数 Sample size", "Tested"),
    ],
)
def test_headers_made_of_several_words(text, meaning):
    assert read_title(text).meaning == meaning


@pytest.mark.parametrize(
    "cell",
    ["4 juillet 2025", "4 de julio de 2025", "4. Juli 2025", "4 lipca 2025 r.", "2025年7月4日"],
)
def test_months(cell):
    assert read_date(cell).day_first.isoformat() == "2025-07-04"


@pytest.mark.parametrize(
    ("reader", "cell", "expected"),
    [
        (values.count, "22 pcs", 22),
        (values.count, "1 200 шт.", 1200),
        (values.count, "keine", 0),
        (values.probability, ">=95%", 0.95),
        (values.method, "séquentiel", "Sequential"),
        (values.passed, "✔️", True),
    ],
)
def test_cells(reader, cell, expected):
    assert reader(cell) == expected


@pytest.mark.parametrize("cell", ["22 kg", "100%", "-"])
def test_what_is_no_count(cell):
    with pytest.raises(values.BadValue):
        values.count(cell)


def test_every_listed_cell_word_is_found():
    assert [word for word, kind in words.listed("cells") if not words.is_word(word, kind)] == []
