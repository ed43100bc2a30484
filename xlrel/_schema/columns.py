"""Every column of a register. The reader, the workbooks and the manual all take them from here."""

from dataclasses import dataclass
from enum import Enum, auto

LOTS, TESTS, PLANS, DECISIONS = "Lots", "Tests", "Plans", "Decisions"
RELEASE, CONCESSION, HOLD, SCRAP, EXTEND = "Release", "Concession", "Hold", "Scrap", "Extend"
DECISION_WORDS = (RELEASE, CONCESSION, HOLD, SCRAP, EXTEND)


class Kind(Enum):
    """A kind of value. It decides how a cell is read, shown and validated."""

    NAME = auto()
    TEXT = auto()
    LISTED_LOT = auto()
    TEST = auto()
    DATE = auto()
    COUNT = auto()
    SIZE = auto()  # a count above 0
    SHARE = auto()
    NUMBER = auto()
    AMOUNT = auto()  # a number from 0 up
    POSITIVE = auto()
    RESULT = auto()
    YES_NO = auto()
    METHOD = auto()
    PRIOR = auto()
    CONTRACT = auto()
    DECISION = auto()


@dataclass(frozen=True)
class Column:
    """A row must fill a `needed` column. A `seldom` one is folded away in a new register.

    `since` is the first register format that has it, and `width` is in characters.
    """

    table: str
    name: str
    kind: Kind
    help: str
    width: float = 10
    needed: bool = False
    seldom: bool = False
    since: int = 1


_OWN_COLUMNS_SEEN = "Your initials, once you have read what your own columns say in this row."

COLUMNS = (
    Column(LOTS, "Lot", Kind.NAME, "The lot's name or number.", 12, needed=True),
    Column(
        LOTS,
        "Product",
        Kind.NAME,
        "It chooses the lot's plan. Only lots of one product can be pooled.",
        13.5,
    ),
    Column(
        LOTS,
        "Made",
        Kind.DATE,
        "When it was made. It chooses the plan's revision, and is needed for pooling.",
        11,
    ),
    Column(LOTS, "Size", Kind.SIZE, "Items in the lot when it was made.", 7.5),
    Column(LOTS, "Used", Kind.COUNT, "Items issued or scrapped, not counting tests.", 7),
    Column(
        LOTS,
        "Required",
        Kind.SHARE,
        "The share that must work: 95 for 95%. Blank: see Plans, then Settings.",
        9,
        seldom=True,
    ),
    Column(
        LOTS,
        "Confidence",
        Kind.SHARE,
        "How sure you must be: 90 for 90%. Blank: see Plans, then Settings.",
        11,
        seldom=True,
    ),
    Column(
        LOTS,
        "Method",
        Kind.METHOD,
        "Blank: Bayes if there is a Prior, else see Plans, then Settings.",
        10.5,
        seldom=True,
    ),
    Column(
        LOTS,
        "Prior",
        Kind.PRIOR,
        'Optional earlier knowledge, such as "40 tested, 1 failed".',
        17.5,
        seldom=True,
    ),
    Column(
        LOTS,
        "Good reliability",
        Kind.SHARE,
        "Optional, for Sequential: lots this good should nearly always pass.",
        11.5,
        seldom=True,
        since=2,
    ),
    Column(
        LOTS,
        "Lower limit",
        Kind.NUMBER,
        "The least Value that is allowed, if the lot has one test.",
        8.5,
        seldom=True,
        since=2,
    ),
    Column(
        LOTS,
        "Upper limit",
        Kind.NUMBER,
        "The greatest Value that is allowed, if the lot has one test.",
        8.5,
        seldom=True,
        since=2,
    ),
    Column(
        LOTS,
        "Mission hours",
        Kind.POSITIVE,
        "For Timed: how long an item must run.",
        10,
        seldom=True,
        since=2,
    ),
    Column(LOTS, "Expires", Kind.DATE, "The last day on which the lot may be used.", 11, since=3),
    Column(
        LOTS,
        "Regrouped into",
        Kind.LISTED_LOT,
        "The new lot that this one was merged into, before testing.",
        14,
        since=3,
    ),
    Column(
        LOTS,
        "Seed",
        Kind.NAME,
        "Any word or number, typed once the lot is complete. It draws the pull list.",
        9,
        since=3,
    ),
    Column(
        LOTS,
        "Seen by",
        Kind.NAME,
        "Your initials, once you have read what this row has to review.",
        8,
        since=3,
    ),
    Column(TESTS, "Lot", Kind.LISTED_LOT, "A lot from the Lots sheet.", 11, needed=True),
    Column(TESTS, "Date", Kind.DATE, "When it was tested.", 11),
    Column(
        TESTS,
        "Test",
        Kind.TEST,
        "Which test of the plan this is. Blank if the lot has only one.",
        14,
        since=3,
    ),
    Column(TESTS, "Result", Kind.RESULT, "For one item. For several, use Tested and Failures.", 8),
    Column(TESTS, "Tested", Kind.COUNT, "Items tested, failed ones included.", 8),
    Column(TESTS, "Failures", Kind.COUNT, "Type 0 if none failed.", 8.5),
    Column(TESTS, "Value", Kind.NUMBER, "A measurement of one item.", 8),
    Column(
        TESTS,
        "Hours",
        Kind.AMOUNT,
        "Running hours of all the row's items. Timed tests need it.",
        8,
        seldom=True,
    ),
    Column(
        TESTS,
        "Note",
        Kind.TEXT,
        "Anything you like. Someone must read it before the lot is READY.",
        17,
    ),
    Column(TESTS, "Serial", Kind.NAME, "Optional: the item's serial number.", 10, since=2),
    Column(TESTS, "Tested by", Kind.NAME, "Who did the test.", 9, since=3),
    Column(
        TESTS,
        "Void because",
        Kind.TEXT,
        "Why this row counts as no test, such as a fault of the rig.",
        20,
        since=3,
    ),
    Column(
        TESTS,
        "Seen by",
        Kind.NAME,
        "Your initials, once you have read this row's note or its reason to void.",
        8,
        since=3,
    ),
    Column(
        PLANS,
        "Product",
        Kind.NAME,
        "The product, as the Lots sheet names it.",
        13,
        needed=True,
        since=3,
    ),
    Column(
        PLANS,
        "Test",
        Kind.NAME,
        'One row for each test. A condition makes another: "Ignition time, cold".',
        16,
        needed=True,
        since=3,
    ),
    Column(
        PLANS,
        "Required",
        Kind.SHARE,
        "The share that must pass: 95 for 95%. Blank: the Contract, else Settings.",
        9,
        since=3,
    ),
    Column(
        PLANS,
        "Confidence",
        Kind.SHARE,
        "How sure you must be: 90 for 90%. Blank: see Settings.",
        11,
        since=3,
    ),
    Column(
        PLANS,
        "Contract",
        Kind.CONTRACT,
        "The plan that a customer names: n=50 c=0, AQL 0.65 or Ppk 1.33.",
        20,
        since=3,
    ),
    Column(
        PLANS,
        "Method",
        Kind.METHOD,
        "Blank: Bayes if there is a Prior, else see Settings.",
        11,
        since=3,
    ),
    Column(PLANS, "Lower limit", Kind.NUMBER, "The least Value that is allowed.", 8.5, since=3),
    Column(PLANS, "Upper limit", Kind.NUMBER, "The greatest Value that is allowed.", 8.5, since=3),
    Column(PLANS, "Unit", Kind.NAME, "The unit of the values, such as bar.", 6, since=3),
    Column(
        PLANS,
        "Resolution",
        Kind.POSITIVE,
        "The gauge's step, such as 0.1. Each limit moves inward by half of it.",
        10,
        since=3,
    ),
    Column(
        PLANS,
        "Destroys",
        Kind.YES_NO,
        "Whether this test destroys the item. Blank: see Settings.",
        9,
        since=3,
    ),
    Column(
        PLANS,
        "Specification",
        Kind.TEXT,
        "The document that sets this test. The certificate prints it.",
        12.5,
        since=3,
    ),
    Column(
        PLANS,
        "From",
        Kind.DATE,
        "Lots made from this day on use this row. To change a plan, add a new row.",
        11,
        since=3,
    ),
    Column(
        PLANS,
        "Good reliability",
        Kind.SHARE,
        "Optional, for Sequential: lots this good should nearly always pass.",
        11.5,
        seldom=True,
        since=3,
    ),
    Column(
        PLANS,
        "Prior",
        Kind.PRIOR,
        'Optional earlier knowledge, such as "40 tested, 1 failed".',
        17.5,
        seldom=True,
        since=3,
    ),
    Column(
        PLANS,
        "Mission hours",
        Kind.POSITIVE,
        "For Timed: how long an item must run.",
        10,
        seldom=True,
        since=3,
    ),
    Column(PLANS, "Seen by", Kind.NAME, _OWN_COLUMNS_SEEN, 8, seldom=True, since=3),
    Column(
        DECISIONS,
        "Date",
        Kind.DATE,
        "The day of the decision. A lot's latest one counts.",
        11,
        needed=True,
        since=3,
    ),
    Column(
        DECISIONS, "Lot", Kind.LISTED_LOT, "A lot from the Lots sheet.", 12, needed=True, since=3
    ),
    Column(
        DECISIONS,
        "Decision",
        Kind.DECISION,
        "Release, Concession, Hold, Scrap or Extend.",
        12,
        needed=True,
        since=3,
    ),
    Column(DECISIONS, "By", Kind.NAME, "Who decided.", 12, needed=True, since=3),
    Column(
        DECISIONS, "Quantity", Kind.SIZE, "The items released. Blank: all that remain.", 9, since=3
    ),
    Column(DECISIONS, "Until", Kind.DATE, "For Extend: the new day of expiry.", 11, since=3),
    Column(
        DECISIONS,
        "Reference",
        Kind.NAME,
        "The number of the paper. A Concession needs one.",
        12,
        since=3,
    ),
    Column(DECISIONS, "Reason", Kind.TEXT, "Why. A Concession needs one.", 36, since=3),
    Column(DECISIONS, "Seen by", Kind.NAME, _OWN_COLUMNS_SEEN, 8, seldom=True, since=3),
)


def of(table: str) -> tuple[Column, ...]:
    """A table's columns, in the order in which people type them."""
    return tuple(column for column in COLUMNS if column.table == table)


def names(table: str) -> tuple[str, ...]:
    return tuple(column.name for column in of(table))
