"""Inputs and curves that several templates have in common."""

from xlrel.stats import bayes
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.template import Template

RELIABILITY, CONFIDENCE = REQUIREMENT = ("Required_reliability", "Required_confidence")
RISKS = ("Good_reliability", "Bad_reliability", "Producer_risk", "Consumer_risk")
TRUE_RELIABILITY = Axis("True reliability of the lot", "0.0%", most=1)
PRIOR_NOTE = "Optional, such as 40 tested, 1 failed. Blank means that nothing is known beforehand."


def requirement(page: Form, reliability: float, confidence: float) -> None:
    note = "The share of items that must work."
    page.field("Required reliability", RELIABILITY, look.REQUIREMENT, reliability, note)
    page.field("Confidence", CONFIDENCE, look.REQUIREMENT, confidence, "How sure you must be.")


def refuted(tested: object, failures: object, reliability: object, confidence: object) -> str:
    """The condition that the tests alone reject: their upper bound is below the requirement."""
    upper = f"1-CP_PH({tested},{tested}-{failures},{confidence})"
    return f"IFERROR({upper}<{reliability}-0.00000000000001,FALSE)"


def contradicted(
    tested: object, failures: object, reliability: object, confidence: object, prior: object
) -> str:
    """The condition on which the register sets a prior aside."""
    too_hopeful = f"IFERROR(PRIOR_CHECK({tested},{failures},{prior})<{bayes.PRIOR_WARNING},FALSE)"
    return f"OR({too_hopeful},{refuted(tested, failures, reliability, confidence)})"


def two_risks(page: Form, example: tuple[float, float, float, float]) -> None:
    questions = (
        ("Good reliability", "Lots this good should nearly always be accepted."),
        ("Bad reliability", "The requirement: lots this bad should nearly always be rejected."),
        ("Producer's risk", "The chance you will take of rejecting a good lot."),
        ("Consumer's risk", "The chance you will take of accepting a bad lot."),
    )
    for (label, note), name, value in zip(questions, RISKS, example):
        kind = look.REQUIREMENT if name.endswith("reliability") else look.PROBABILITY
        page.field(label, name, kind, value, note)


def reliabilities(book: Template, points: int = 25) -> Area:
    """An axis for an OC curve, from well below the bad reliability up to 1."""
    span = book.working("IFERROR(MIN(1,2*(1-Bad_reliability)),1)")
    return book.working_column(
        [f"1-{span}*{step}/{points - 1}" for step in reversed(range(points))]
    )


def pooling_alpha(page: Form) -> None:
    note = "The risk of finding a difference between lots that are alike. Higher is stricter."
    page.field("Pooling alpha", "Pooling_alpha", look.PROBABILITY, 0.05, note, 0.05)


def oc_chart(axis: Area, accepted: Area) -> Chart:
    chance = Axis("Chance of acceptance", "0%", 0, 1)
    title = "How often a lot is accepted (OC curve)"
    return Chart(
        "scatter", title, TRUE_RELIABILITY, chance, [Series("Accepted", axis, accepted)], 15
    )
