"""What people type into a register: the columns of its entry sheets, and the settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xlrel._schema import columns
from xlrel._schema.columns import Kind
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
    folded: bool = False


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

_OFFERED = look.Kind("@", "left")  # its list depends on its row
_KINDS = {
    Kind.NAME: look.NAME,
    Kind.TEXT: look._FREE_TEXT,
    Kind.LISTED_LOT: _LISTED_LOT,
    Kind.TEST: _OFFERED,
    Kind.DATE: look.DATE,
    Kind.COUNT: look.COUNT,
    Kind.SIZE: look.COUNT,
    Kind.SHARE: look.REQUIREMENT,
    Kind.NUMBER: look.CENTRED,
    Kind.AMOUNT: look.AMOUNT,
    Kind.POSITIVE: look.AMOUNT,
    Kind.RESULT: look.PASS_FAIL,
    Kind.YES_NO: look.YES_NO,
    Kind.METHOD: _METHOD,
    Kind.PRIOR: look.WORDS,
    Kind.CONTRACT: look.NAME,
    Kind.DECISION: look.choice(*columns.DECISION_WORDS),
}


def _field(column: columns.Column) -> Field:
    return Field(column.name, _KINDS[column.kind], column.width, column.help, column.seldom)


def _of_format_2(table: str) -> tuple[Field, ...]:
    return tuple(_field(column) for column in columns.of(table) if column.since <= 2)


LOT_FIELDS, TEST_FIELDS = _of_format_2(columns.LOTS), _of_format_2(columns.TESTS)

_UNLESS = "For lots and plans that leave it blank."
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
        "Method", "Default_method", _METHOD, f"Keep Sequential if in doubt. {_UNLESS}", SEQUENTIAL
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
        "failures. Blank: no such check, but 2 for a run.",
        2,
    ),
)
_LETTERHEAD = (
    Setting("Company", "Company_name", look.NAME, "It heads each certificate."),
    Setting("Site", "Company_site", look.NAME, "The plant or the store. Optional."),
    Setting(
        "Certificate prefix",
        "Certificate_prefix",
        look.NAME,
        "How each certificate's number starts, such as QC-. Optional.",
    ),
)
_ALL_SETTINGS = (*SETTINGS, *_LETTERHEAD)
NEW_SETTINGS = {setting.label: setting.new for setting in SETTINGS}
SETTINGS_WIDTHS = (28, 26, 66)


@dataclass(frozen=True)
class Contents:
    """What a register holds.

    `entries` has each entry sheet by its name: a row of headers, in any order, and then its rows,
    which may stop short. Headers that are not ours become columns of people's own. Where it lacks
    Lots or Tests, a row of `lots` or `tests` gives `LOT_FIELDS` or `TEST_FIELDS` in order, and then
    the extra columns. `settings` goes by label, and one that is left out stays blank.
    """

    lots: Sequence[Sequence[Cell]] = ()
    tests: Sequence[Sequence[Cell]] = ()
    settings: Mapping[str, Cell] = field(default_factory=NEW_SETTINGS.copy)
    extra_lot_columns: Sequence[str] = ()
    extra_test_columns: Sequence[str] = ()
    extra_sheets: Mapping[str, Sequence[Sequence[Cell]]] = field(default_factory=dict)
    entries: Mapping[str, Sequence[Sequence[Cell]]] = field(default_factory=dict)


def write_settings(page: Form, values: Mapping[str, Cell]) -> Area:
    """Fill a Settings page, and return its labels and values."""
    if unknown := values.keys() - {setting.label for setting in _ALL_SETTINGS}:
        raise KeyError(f"no such settings: {sorted(unknown)}")
    heads = page.header([Column("Setting", look.WORDS), Column("Value"), Column("", look.WORDS)])
    page.worksheet.set_tab_color(look._TYPED_IN)
    for setting in _ALL_SETTINGS:
        value = values.get(setting.label)
        page.field(setting.label, setting.name, setting.kind, value, setting.note, value)
    page.put(page.row, 0, "Format version", look.TEXT)
    page.row += 1
    return heads[0].to(page.put(page.row - 1, 1, FORMAT_VERSION, look.RESULT | look.COUNT.style))
