"""What people type into a register: the columns of Lots and Tests, and the settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xlrel.cells.values import Cell
from xlrel.register.model import FORMAT_VERSION, METHODS, SEQUENTIAL
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column


@dataclass(frozen=True)
class Field:
    """A column to type in. Its `hint` shows while one of its cells is selected."""

    title: str
    kind: look.Kind
    width: float
    hint: str


@dataclass(frozen=True)
class Setting:
    """A row of Settings. `name` names its cell, and `new` is its value in an empty register."""

    label: str
    name: str
    kind: look.Kind
    note: str
    new: Cell = None


_METHOD = look.choice(*METHODS)
_LISTED_LOT = look.Kind(
    "@",
    "left",
    {
        "validate": "list",
        "source": "=Lot_names",
        "error_type": "warning",
        "error_message": "That lot is not on the Lots sheet. Keep it only if you will add it.",
    },
)
_FLOOR = look.Kind(
    validation={
        "validate": "decimal",
        "criteria": ">=",
        "value": 1,
        "error_message": "Type 1 or more, such as 2, or leave it blank.",
    }
)

LOT_FIELDS = (
    Field("Lot", look.NAME, 12, "The lot's name or number."),
    Field("Product", look.NAME, 13.5, "Only lots of one product can be pooled."),
    Field("Made", look.DATE, 11, "When it was made. Needed for pooling."),
    Field("Size", look.COUNT, 7.5, "Items in the lot when it was made."),
    Field("Used", look.COUNT, 7, "Items issued or scrapped, not counting tests."),
    Field(
        "Required",
        look.REQUIREMENT,
        9,
        "The share that must work: 95 for 95%. Blank: see Settings.",
    ),
    Field(
        "Confidence", look.REQUIREMENT, 11, "How sure you must be: 90 for 90%. Blank: see Settings."
    ),
    Field("Method", _METHOD, 10.5, "Blank: Bayes if there is a Prior, else see Settings."),
    Field("Prior", look.WORDS, 17.5, 'Optional earlier knowledge, such as "40 tested, 1 failed".'),
    Field(
        "Good reliability",
        look.REQUIREMENT,
        9.5,
        "Optional, for Sequential: lots this good should nearly always pass. Above Required.",
    ),
    Field("Lower limit", look.CENTRED, 7, "For Measured: the least Value that is allowed."),
    Field("Upper limit", look.CENTRED, 7, "For Measured: the greatest Value that is allowed."),
    Field("Mission hours", look.AMOUNT, 8, "For Timed: how long an item must run."),
)
TEST_FIELDS = (
    Field("Lot", _LISTED_LOT, 12, "A lot from the Lots sheet."),
    Field("Date", look.DATE, 11, "When it was tested."),
    Field("Result", look.PASS_FAIL, 8, "For one item. For several, use Tested and Failures."),
    Field("Tested", look.COUNT, 8, "Items tested, failed ones included."),
    Field("Failures", look.COUNT, 8.5, "Type 0 if none failed."),
    Field("Value", look.CENTRED, 8, "A measurement of one item. Measured lots need it."),
    Field("Hours", look.AMOUNT, 8, "Running hours of all the row's items. Timed lots need it."),
    Field("Note", look.NAME, 20, "Anything you like."),
    Field("Serial", look.NAME, 10, "Optional: the item's serial number."),
)

_UNLESS = "For lots that leave it blank."
SETTINGS = (
    Setting(
        "Required",
        "Default_required",
        look.REQUIREMENT,
        f"The share of items that must work: type 95 for 95%. {_UNLESS}",
    ),
    Setting(
        "Confidence",
        "Default_confidence",
        look.REQUIREMENT,
        f"How sure you must be: type 90 for 90%. {_UNLESS}",
    ),
    Setting(
        "Method", "Default_method", _METHOD, f"{_UNLESS} Start here explains them.", SEQUENTIAL
    ),
    Setting(
        "Tests destroy the item",
        "Tests_destroy",
        look.YES_NO,
        "If Yes, tested items do not count as remaining.",
        "Yes",
    ),
    Setting(
        "Pooling alpha",
        "Pooling_alpha",
        look.PROBABILITY,
        "The risk of finding a difference between lots that are alike. Higher is stricter.",
        0.05,
    ),
    Setting(
        "Most months between lots",
        "Pooling_months",
        look.COUNT,
        "Only lots made this close together can be pooled.",
        24,
    ),
    Setting("Cost of one test", "Test_cost", look.MONEY, "The item included. Optional."),
    Setting(
        "Producer risk",
        "Producer_risk",
        look.PROBABILITY,
        "The chance you will take of rejecting a lot that has its Good reliability.",
        0.05,
    ),
    Setting(
        "Pooling floor",
        "Pooling_floor",
        _FLOOR,
        "Each pooled lot must prove, alone, at most this many times the allowed share of "
        "failures. Blank: no such check.",
        2,
    ),
)
NEW_SETTINGS = {setting.label: setting.new for setting in SETTINGS}
SETTINGS_WIDTHS = (28, 14, 72)


@dataclass(frozen=True)
class Contents:
    """What a register holds.

    A row of `lots` or `tests` gives the fields in order, and then the extra columns; it may stop
    short. `settings` goes by label, and one that is left out stays blank.
    """

    lots: Sequence[Sequence[Cell]] = ()
    tests: Sequence[Sequence[Cell]] = ()
    settings: Mapping[str, Cell] = field(default_factory=NEW_SETTINGS.copy)
    extra_lot_columns: Sequence[str] = ()
    extra_test_columns: Sequence[str] = ()
    extra_sheets: Mapping[str, Sequence[Sequence[Cell]]] = field(default_factory=dict)


def write_settings(page: Form, values: Mapping[str, Cell]) -> Area:
    """Fill a Settings page, and return its labels and values."""
    if unknown := values.keys() - NEW_SETTINGS.keys():
        raise KeyError(f"no such settings: {sorted(unknown)}")
    heads = page.header([Column("Setting", look.WORDS), Column("Value"), Column("", look.WORDS)])
    for setting in SETTINGS:
        value = values.get(setting.label)
        page.field(setting.label, setting.name, setting.kind, value, setting.note, value)
    page.put(page.row, 0, "Format version", look.TEXT)
    page.row += 1
    return heads[0].to(page.put(page.row - 1, 1, FORMAT_VERSION, look.RESULT | look.COUNT.style))
