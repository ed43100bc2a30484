"""The one look: colours, cell styles, and the kinds of value with their formats and validation."""

from dataclasses import dataclass
from typing import Any

Style = dict[str, Any]

NAVY, BLUE, GREY, ORANGE, GREEN, RED = (
    *("#1F3864", "#2E75B6", "#595959", "#ED7D31", "#2E7D32", "#C00000"),
)
_BOX: Style = {"border": 1, "border_color": "#BFBFBF"}

BASE: Style = {"font_name": "Calibri", "font_size": 11, "valign": "vcenter"}
TITLE: Style = {"bold": True, "font_size": 18, "font_color": NAVY}
HEADING: Style = {
    "bold": True,
    "font_size": 13,
    "font_color": NAVY,
    "bottom": 1,
    "valign": "bottom",
}
TEXT: Style = {"text_wrap": True}
NOTE: Style = {"text_wrap": True, "font_size": 10, "font_color": GREY}
HEADER: Style = {**_BOX, **TEXT, "bold": True, "bg_color": NAVY, "font_color": "#FFFFFF"}
CELL: Style = {**_BOX, **TEXT}
RESULT: Style = {**CELL, "bold": True, "bg_color": "#F2F2F2"}
INPUT: Style = {**_BOX, "bg_color": "#FFFBE0", "font_color": "#0000C0", "locked": False}
RULED: Style = {"border": 1, "border_color": "#D0D0D0"}
LARGE: Style = {"font_size": 24}

GOOD: Style = {"bg_color": "#C6EFCE", "font_color": "#006100"}
BAD: Style = {"bg_color": "#FFC7CE", "font_color": "#9C0006"}
CAUTION: Style = {"bg_color": "#FFD9A0", "font_color": "#663C00"}
UNDECIDED: Style = {"bg_color": "#DDD6F3", "font_color": "#3B2A7A"}
VERDICTS = {
    **dict.fromkeys(("ACCEPT", "POOL", "PASS", "No difference found", "Yes"), GOOD),
    **dict.fromkeys(("REJECT", "DO NOT POOL", "FAIL", "Lots differ"), BAD),
    **dict.fromkeys(("NO VERDICT", "WITHHELD"), UNDECIDED),
    **dict.fromkeys(
        ("TEST MORE", "CONTINUE", "POOL (weak evidence)", "NOT RUN", "NOT PROVEN"), CAUTION
    ),
}
_RELEASES: tuple[tuple[Style, tuple[str, ...]], ...] = (  # ACCEPT alone ships nothing
    (GOOD, ("READY", "RELEASED")),
    (BAD, ("REJECT", "HOLD", "SCRAPPED", "IN DOUBT", "EXPIRED")),
    (CAUTION, ("REVIEW", "TEST MORE", "CONCESSION")),
    (UNDECIDED, ("NO VERDICT", "WITHHELD")),
    ({"bg_color": "#E7E6E6", "font_color": "#404040"}, ("NOT READY",)),
    ({"font_color": "#000000"}, ("ACCEPT", "ACCEPT IN RUN")),
)
_TYPED_IN = "#FFD966"  # the tab of a sheet to type in


@dataclass(frozen=True, eq=False)
class Kind:
    number_format: str = "General"
    align: str = "center"
    validation: dict[str, Any] | None = None

    @property
    def style(self) -> Style:
        indent = int(self.align == "left")
        return {"num_format": self.number_format, "align": self.align, "indent": indent}


def _at_least(kind: str, least: float, message: str) -> dict[str, Any]:
    return {"validate": kind, "criteria": ">=", "value": least, "error_message": message}


def _between(low: float, high: float, message: str) -> dict[str, Any]:
    limits = {"criteria": "between", "minimum": low, "maximum": high}
    return {"validate": "decimal", **limits, "error_message": message}


def choice(*options: str) -> Kind:
    message = f"Choose from the list: {', '.join(options)}."
    return Kind(validation={"validate": "list", "source": list(options), "error_message": message})


NAME = Kind("@", "left")  # as text, so that lot 007 keeps its zeros
WORDS = Kind(align="left")
_FREE_TEXT = Kind("@", "left")
CENTRED = Kind()
VERDICT = Kind()
COUNT = Kind("#,##0", validation=_at_least("integer", 0, "Type a whole number, 0 or more."))
AMOUNT = Kind(validation=_at_least("decimal", 0, "Type a number, 0 or more."))
MONEY = Kind("#,##0.00", validation=AMOUNT.validation)
ROUND_MONEY = Kind("#,##0")
AVERAGE = Kind("#,##0.0")
AGE = Kind("#,##0.00")
FINE = Kind("0.000%")
MEASURE = Kind("0.0###")
# In such a cell the spreadsheet adds the % sign, and Calc refuses a second one.
_PERCENT = "For 95%, type just 95: the % sign is added for you."
PROBABILITY = Kind(
    "0.0####%", validation=_between(1e-9, 1 - 1e-12, f"Type above 0 and below 100. {_PERCENT}")
)
REQUIREMENT = Kind(  # a typed 0.95 becomes 0.95%, which one pass would prove
    "0.0####%", validation=_between(0.01, 1 - 1e-12, f"Type 1 or more, and below 100. {_PERCENT}")
)
SHARE = Kind("0.0####%", validation=_between(0, 1, f"Type 0 to 100. {_PERCENT}"))
BOUND = Kind("[=1]0%;[>=0.999]0.0000%;0.00%")
RISK = Kind("0.00%")
P_VALUE = Kind("[<0.001]0.0E+00;0.000")
DATE = Kind("yyyy-mm-dd", validation=_at_least("decimal", 10_000, "Type a date: 2025-01-31."))
YES_NO = choice("Yes", "No")
PASS_FAIL = choice("Pass", "Fail")
