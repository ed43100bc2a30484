import datetime

import pytest

from xlrel.cells import values
from xlrel.cells.dates import read_date
from xlrel.phrases import percent_down, percent_up


@pytest.mark.parametrize(
    ("reader", "cell", "expected"),
    [
        (values.probability, " 99,5 %", 0.995),
        (values.probability, "0,950", 0.95),
        (values.probability, "０．９", 0.9),
        (values.count, "1\u00a0200", 1200),
        (values.count, "1,200", 1200),
        (values.count, "8.0", 8),
        (values.count, 0.1 * 3 * 10, 3),
        (values.number, "1.234,5", 1234.5),
        (values.number, "\u22121e3", -1000),
        (values.label, 12.0, "12"),
        (values.label, " 007\u200b", "007"),
        (values.passed, "N.O.K.", False),
        (values.passed, "Годен", True),
        (values.passed, "не пройдено", False),
    ],
)
def test_what_people_type(reader, cell, expected):
    assert reader(cell) == expected


@pytest.mark.parametrize(
    ("reader", "cell"),
    [
        (values.count, "1.200"),
        (values.number, "1,234"),
        (values.count, -1),
        (values.passed, 1),
        (values.passed, "passs"),
    ],
)
def test_what_cannot_be_read_safely(reader, cell):
    with pytest.raises(values.BadValue):
        reader(cell)


@pytest.mark.parametrize(
    "cell",
    [
        *("2025-03-04", "2025/3/4", "04.03.2025", "4.3.25", "4 March 2025", "Mar 4th, 2025"),
        *("04-Mar-25", "20250304", "4 марта 2025 г.", "2025-03-04T10:00:00Z", 45720, 45720.5),
        datetime.datetime(2025, 3, 4, 9),
    ],
)
def test_date_spellings(cell):
    found = read_date(cell)
    assert found.day_first == found.month_first == datetime.date(2025, 3, 4)


def test_a_bound_is_never_rounded_in_its_own_favour():
    assert (percent_down(0.89999), percent_up(0.89901)) == ("89.9%", "90%")
    assert percent_down(0.9999912) == "99.99912%"
    assert percent_down(0.90056, required=0.9005) == "90.05%"


def test_an_upper_bound_never_seems_to_reach_the_requirement_that_it_misses():
    assert (percent_up(0.98952, 0.99), percent_up(0.98952, 0.999)) == ("98.96%", "99%")
