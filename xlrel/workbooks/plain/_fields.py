"""The columns of the plain register: those of the full one that bear on a verdict."""

from dataclasses import replace

from xlrel._schema import columns
from xlrel._schema.columns import LOTS, TESTS
from xlrel.register.model import CLASSICAL
from xlrel.workbooks.kit import look
from xlrel.workbooks.register.inputs import Field, _field

ADD_IN = "Only the add-in uses this."
ONLY_CLASSICAL = f"Only {CLASSICAL} works here. The others need the add-in."
_FOR_RELEASE = ("Expires", "Regrouped into", "Seed", "Seen by")
_HINTS = {
    "Product": "Optional: what the lot is.",
    "Made": "Optional: when it was made.",
    "Required": "The share that must work: 95 for 95%. Blank: see Settings.",
    "Confidence": "How sure you must be: 90 for 90%. Blank: see Settings.",
    "Method": f"Blank: see Settings. {ONLY_CLASSICAL}",
    "Prior": "Leave it blank: a Prior needs the add-in. The Calculator sheet can try one.",
    "Good reliability": ADD_IN,
    "Lower limit": "Optional: an item with a lower Value must be logged as a failure.",
    "Upper limit": "Optional: an item with a higher Value must be logged as a failure.",
    "Mission hours": ADD_IN,
    "Test": "Optional: which test this is. A lot with different tests needs the add-in.",
    "Value": "Optional: a measurement of one item, beside its Result.",
    "Hours": ADD_IN,
    "Note": "Anything you like. The verdict does not read it.",
}


def _fields(table: str) -> tuple[Field, ...]:
    kept = (column for column in columns.of(table) if column.name not in _FOR_RELEASE)
    return tuple(
        replace(
            field,
            kind=look.NAME if field.title == "Test" else field.kind,  # no plan offers a list here
            hint=_HINTS.get(field.title, field.hint),
        )
        for field in map(_field, kept)
    )


LOT_FIELDS, TEST_FIELDS = _fields(LOTS), _fields(TESTS)
