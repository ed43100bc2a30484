"""What may be typed in a cell, as conditions that a formula can test."""

from dataclasses import dataclass

from xlrel import limits
from xlrel.workbooks.plain.phrasing import first_of, is_given, is_word


@dataclass(frozen=True)
class Fault:
    condition: str
    message: str


@dataclass(frozen=True)
class Number:
    """Numbers, except those for which `wrong` holds, where @ stands for the cell."""

    wrong: str
    remedy: str

    def faults(self, label: str, cell: object) -> list[Fault]:
        """Text is refused even if it looks like a number: 1,200 can be read two ways.

        Calc takes TRUE for a number, so that is asked too.
        """
        wrong = self.wrong.replace("@", str(cell))
        return [
            Fault(
                f"IF(ISNUMBER({cell}),ISLOGICAL({cell}),{is_given(cell)})",
                f"{label} is stored as text. Clear the cell's format and type it again. "
                f"{self.remedy}",
            ),
            Fault(f"IF(ISNUMBER({cell}),{wrong},FALSE)", f"{label} is not possible. {self.remedy}"),
        ]


def _whole(least: int, most: int = limits.COUNT) -> str:
    return f"OR(@<{least},@>{most},@<>INT(@))"


COUNT = Number(_whole(0), "Type a whole number, 0 or more.")
SIZE = Number(_whole(1), "Type a whole number, 1 or more.")
PROBABILITY = Number("OR(@<1E-15,@>=1)", "Type above 0% and below 100%, such as 95% or 0.95.")
SHARE = Number("OR(@<0,@>1)", "Type 0% to 100%.")
NUMBER = Number(f"ABS(@)>{limits.MAGNITUDE:G}", "Type a number, without its unit.")
AMOUNT = Number(f"OR(@<0,@>{limits.MAGNITUDE:G})", "Type a number, 0 or more.")
POSITIVE = Number(
    f"OR(@<=0,@<{1 / limits.MAGNITUDE:G},@>{limits.MAGNITUDE:G})", "Type a number above 0."
)
FLOOR = Number("@<1", "Type 1 or more.")
DATE = Number("OR(@<10000,@>99999)", "Type a date, such as 2025-01-31.")


def unknown_word(label: str, cell: object, *known: str) -> Fault:
    listed = [(is_word(cell, word), "FALSE") for word in (*known, "")]
    choices = f"{', '.join(known[:-1])} or {known[-1]}"
    return Fault(first_of(listed, "TRUE"), f"{label} is not a word known here. Type {choices}.")


def spells_error(cell: object) -> str:
    """Whether the cell holds an error value as text, as one from a CSV file does."""
    text = f"TRIM({cell})"
    ends_so = f'OR(RIGHT({text})="!",RIGHT({text})="?",{is_word(cell, "#N/A")})'
    return f'AND(LEFT({text})="#",{ends_so})'


BY_LABEL = {
    "Made": DATE,
    "Size": SIZE,
    "Used": COUNT,
    "Required": PROBABILITY,
    "Confidence": PROBABILITY,
    "Good reliability": PROBABILITY,
    "Lower limit": NUMBER,
    "Upper limit": NUMBER,
    "Mission hours": POSITIVE,
    "Date": DATE,
    "Tested": COUNT,
    "Failures": COUNT,
    "Value": NUMBER,
    "Hours": AMOUNT,
    "Pooling alpha": PROBABILITY,
    "Most months between lots": COUNT,
    "Cost of one test": AMOUNT,
    "Producer risk": PROBABILITY,
    "Pooling floor": FLOOR,
}
