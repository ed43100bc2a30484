"""Each lot's own verdict, in figures and in words."""

from dataclasses import dataclass

from xlrel.phrases import counted, percent, percent_down, percent_up
from xlrel.register.model import BAYES, FINITE, Lot, Settings
from xlrel.stats import bayes, verdicts
from xlrel.stats.beta import UNIFORM
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE, Judgement


@dataclass(frozen=True)
class LotResult:
    """`classical` and `prior_check` are set only when a prior took part."""

    lot: Lot
    remaining: int | None
    judgement: Judgement
    classical: Judgement | None
    prior_check: float | None
    sentence: str
    warnings: list[str]


def judge(lot: Lot, settings: Settings) -> LotResult:
    tested, failures = lot.evidence.tested, lot.evidence.failures
    question = (tested, failures, lot.required, lot.confidence)
    destroyed = tested if settings.destructive else 0
    remaining = None if lot.size is None else lot.size - lot.used - destroyed
    classical, check = None, None
    if lot.method == BAYES:
        judgement = verdicts.bayesian(*question, lot.prior or UNIFORM)
        classical = verdicts.classical(*question)
        check = bayes.prior_check(tested, failures, lot.prior or UNIFORM)
    elif lot.method == FINITE and lot.size:
        # Destructive tests were drawn from the items not yet used, and speak for the rest of them.
        drawn_from = (lot.size - lot.used if settings.destructive else 0) or lot.size
        on_rest = settings.destructive and drawn_from > tested
        judgement = verdicts.finite_lot(drawn_from, *question, on_rest)
    else:
        judgement = verdicts.classical(*question)
    warnings = _prior_warnings(lot, judgement, classical, check)
    warnings += stock_warnings(judgement, remaining, 0 if settings.destructive else tested)
    if (failures and judgement.verdict == TEST_MORE) or (
        failures and len(lot.log) > 1 and judgement.verdict == ACCEPT
    ):
        warnings.append("Topping up after failures raises the real risk: use a sequential plan.")
    if lot.evidence.timed_failures > failures:
        warnings.append("Failures logged with Hours but no Tested are not in this bound.")
    words = sentence(judgement, tested, lot.required, lot.confidence)
    return LotResult(lot, remaining, judgement, classical, check, words, warnings)


def sentence(judgement: Judgement, tested: int, required: float, confidence: float) -> str:
    sure, goal = f"With {percent(confidence)} confidence", percent(required)
    if judgement.verdict == REJECT:
        most = percent_up(judgement.upper_bound)
        return f"{sure}, at most {most} of items work; {goal} is required."
    proven = f"{sure}, at least {percent_down(judgement.lower_bound, required)} of items work"
    if judgement.verdict == ACCEPT:
        return f"{proven}, which meets the required {goal}."
    so_far = f"{proven}." if tested else "No pass/fail tests yet."
    if judgement.more_tests is None:
        return f"{so_far} No number of further tests can show the required {goal}."
    more = counted(judgement.more_tests, "more test" if tested else "test")
    return f"{so_far} {more} without a failure would show {goal}."


def stock_warnings(judgement: Judgement, remaining: int | None, reusable: int) -> list[str]:
    """`reusable` of the remaining items have been tested already and cannot count twice."""
    if remaining is None:
        return []
    left, needed = max(0, remaining - reusable), judgement.more_tests
    if needed and needed > left:
        return [f"Too few items are left for that: {left}."]
    if needed and needed == left and not reusable:
        return ["That would take every item that is left."]
    return ["No items are left."] if remaining == 0 else []


def _prior_warnings(
    lot: Lot, judgement: Judgement, classical: Judgement | None, check: float | None
) -> list[str]:
    if classical is None or check is None:
        return [f"The Prior is not used by the method {lot.method}."] if lot.prior else []
    found = []
    if check < bayes.PRIOR_WARNING:
        found.append(f"The prior is too hopeful for these results (check {check:.2g}).")
    if judgement.verdict != classical.verdict:
        found.append(
            f"The prior carries this verdict: the tests alone prove "
            f"{percent_down(classical.lower_bound)} and say {classical.verdict}."
        )
    return found
