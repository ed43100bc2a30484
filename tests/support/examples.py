import pytest


def assert_matches(example, result):
    """That a formula's whole result holds its example's reference value."""
    found = result[example.at[0] - 1][example.at[1] - 1] if example.at else result
    if isinstance(example.result, str):
        assert found == example.result
    else:
        assert found == pytest.approx(example.result, abs=example.tolerance)


def records(table):
    """A table result as one dictionary for each row."""
    return [dict(zip(table[0], row)) for row in table[1:]]
