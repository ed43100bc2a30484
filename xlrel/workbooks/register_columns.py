"""How the register's result columns look, in the template and in the report."""

from collections.abc import Iterable

from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.page import Column

_KINDS = {
    **dict.fromkeys(("Lot", "Lots", "Product", "Meaning", "Warnings", "Terms"), look.WORDS),
    "Test": look.WORDS,
    **dict.fromkeys(("Release", "Verdict", "Evidence"), look.VERDICT),
    **dict.fromkeys(("Lower bound", "Upper bound", "Classical bound"), look.BOUND),
    **dict.fromkeys(("Required", "Confidence"), look.PROBABILITY),
    **dict.fromkeys(("Method", "Prior"), look.CENTRED),
    "Prior check": look.P_VALUE,
    "Cost saved": look.MONEY,
}
FINDING_COLUMNS = (
    Column("Hypothesis", look.WORDS),
    Column("Test", look.CENTRED),
    Column("Statistic", look.MEASURE),
    Column("p-value", look.P_VALUE),
    Column("Result", look.VERDICT),
)


def columns(titles: Iterable[str]) -> list[Column]:
    return [Column(title, _KINDS.get(title, look.COUNT)) for title in titles]
