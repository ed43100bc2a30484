import json

import pytest

from tests.support.examples import assert_matches, records
from tests.support.registers import DATA
from xlrel import InputError, call
from xlrel.formulas.registry import formulas

CASES = [json.loads(line) for line in (DATA / "reference_values.jsonl").read_text().splitlines()]


def calculated(case):
    cells = (calculated(cell) if isinstance(cell, dict) else cell for cell in case["cells"])
    return call(case["formula"], *cells)


def flat(value):
    return [cell for part in value for cell in flat(part)] if isinstance(value, list) else [value]


@pytest.mark.parametrize("case", CASES, ids=[case["formula"] for case in CASES])
def test_published_and_exact_values(case):
    if case["result"] == "refused":
        assert case["formula"] in formulas()
        with pytest.raises(InputError):
            calculated(case)
        return
    try:
        found = calculated(case)
    except InputError:
        assert case.get("or_refused")  # a doubtful table may be read rightly or refused
        return
    if "column" in case:
        found = [row[case["column"]] for row in records(found)]
    wanted = ["" if cell is None else cell for cell in flat(case["result"])]
    assert flat(found) == pytest.approx(wanted, abs=case.get("within", 1e-9))


@pytest.mark.parametrize("name", formulas())
def test_the_example_in_the_reference(name):
    example = formulas()[name].example
    assert_matches(example, call(name, *example.cells))
