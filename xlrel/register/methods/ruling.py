"""What a method gives, and the words that the methods share."""

from dataclasses import dataclass, field

from xlrel.phrases import counted, percent, percent_down, percent_up
from xlrel.stats.verdicts import ACCEPT, REJECT, Judgement


@dataclass(frozen=True)
class Ruling:
    """A verdict with its words. A sentence must fit the 255 characters that Excel takes from VBA.

    `bound` is the lower bound to show: None where any figure would contradict the verdict, or
    claim more than the method proves. `classical` is set where it should stand beside the bound.
    """

    judgement: Judgement
    bound: float | None
    sentence: str
    next_step: str
    assumption: str
    warnings: list[str] = field(default_factory=list)
    classical: Judgement | None = None
    prior_check: float | None = None
    more_hours: float | None = None


def shown(judgement: Judgement, required: float, confidence: float, claim: str = "work") -> str:
    """What the bounds show, without a full stop."""
    sure, goal = f"With {percent(confidence)} confidence", percent(required)
    if judgement.verdict == REJECT:
        most = percent_up(judgement.upper_bound, required)
        return f"{sure}, at most {most} of items {claim}; {goal} is required"
    proven = f"{sure}, at least {percent_down(judgement.lower_bound, required)} of items {claim}"
    return f"{proven}, which meets the required {goal}" if judgement.verdict == ACCEPT else proven


def still_needed(judgement: Judgement, tested: int, required: float) -> str:
    if judgement.more_tests is None:
        return f"No number of further tests can show the required {percent(required)}"
    more = counted(judgement.more_tests, "more test" if tested else "test")
    return f"{more} without a failure would show {percent(required)}"


def sentence(judgement: Judgement, tested: int, required: float, confidence: float) -> str:
    words = shown(judgement, required, confidence)
    if judgement.verdict in (ACCEPT, REJECT):
        return f"{words}."
    so_far = words if tested else "No pass/fail tests yet"
    return f"{so_far}. {still_needed(judgement, tested, required)}."


def next_step(judgement: Judgement) -> str:
    if judgement.verdict == ACCEPT:
        return "No more tests."
    if judgement.verdict == REJECT:
        return "Do not release."
    if judgement.more_tests is None:
        return "Further tests cannot prove it."
    return f"Test {judgement.more_tests:,} more; all must pass."
