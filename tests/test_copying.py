import dataclasses

import pytest

from xlrel import _copying
from xlrel._schema.findings import Finding, Severity
from xlrel.register.lots import judge
from xlrel.register.model import Lot, Settings

LOT = Lot("A", 0.9, 0.9, size=100)


@pytest.mark.parametrize(
    ("record", "changes"),
    [
        (LOT, {"size": 5, "name": "B"}),
        (judge(LOT, Settings()), {"remaining": 1}),
        (Finding("code", Severity.NOTE, "text"), {"seen_by": "QA"}),
    ],
)
def test_it_gives_what_dataclasses_gives_and_leaves_the_original(record, changes):
    before = repr(record)
    assert _copying.replace(record, **changes) == dataclasses.replace(record, **changes) != record
    assert repr(record) == before
