"""A product judged function by function, most critical first."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from xlrel import limits
from xlrel.phrases import percent, percent_up
from xlrel.stats import bayes, binomial, verdicts
from xlrel.stats.beta import UNIFORM, Beta
from xlrel.stats.numeric import first_true
from xlrel.stats.systems import posterior, series
from xlrel.stats.systems.structure import Block, Group
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE


@dataclass(frozen=True)
class Function:
    name: str
    required: float
    confidence: float
    tested: int
    failures: int
    cycles: int
    prior: Beta | None

    @property
    def trials(self) -> int:
        return self.tested * self.cycles


@dataclass(frozen=True)
class Line:
    """`tests_needed` counts further items, each run for all its cycles without a failure."""

    name: str
    trials: int
    lower_bound: float
    verdict: str
    tests_needed: int | None
    note: str


def _line(function: Function, above: Function | None) -> Line:
    question = (function.trials, function.failures, function.required, function.confidence)
    found, notes = verdicts.classical(*question), []
    if function.prior:
        alone, found = found, verdicts.bayesian(*question, function.prior)
        if bayes.prior_check(*question[:2], function.prior) < bayes.PRIOR_WARNING:
            notes.append("WARNING: the prior is too hopeful for these results.")
        if alone.verdict != found.verdict:
            notes.append(f"The prior carries this; the tests alone say {alone.verdict}.")
    if function.cycles > 1:
        notes.append("Assumes that every cycle is an independent trial.")
    for name, label in (("required", "requirement"), ("confidence", "confidence")):
        if above and getattr(function, name) > getattr(above, name):
            notes.append(f"Its {label} rises above the more critical row before it.")
    more = None if found.more_tests is None else math.ceil(found.more_tests / function.cycles)
    return Line(
        function.name, function.trials, found.lower_bound, found.verdict, more, " ".join(notes)
    )


def _system(
    functions: Sequence[Function], lines: Sequence[Line], tested: int, failures: int
) -> Line:
    """All functions in series, against the product of their requirements."""
    required = max(1e-15, math.prod(function.required for function in functions))
    confidence = min(function.confidence for function in functions)
    groups = [
        Group((Block(f.name, 1, f.trials, f.failures, f.prior or UNIFORM),)) for f in functions
    ]
    needed: int | None
    if any(function.prior for function in functions):
        method = "Bayesian"
        bound = posterior.Posterior(groups, tested, failures).lower_bound(confidence)
        reachable = math.prod((f.prior or UNIFORM).high for f in functions) > required
        needed = (
            posterior.tests_needed(groups, required, confidence, failures, tested)
            if reachable
            else None
        )
    else:
        method, bound = "Classical", series.lower_bound(groups, confidence, tested, failures)
        needed = first_true(
            lambda n: series.lower_bound(groups, confidence, n, failures) >= required * (1 - 1e-14),
            tested,
            limits.COUNT,
        )
    note = f"{method} bound at {percent(confidence)} confidence; together the functions need "
    note += f"{percent_up(required)}."
    found = {line.verdict for line in lines}
    if REJECT in found or binomial.upper_bound(tested, failures, confidence) < required:
        why = "A function is rejected." if REJECT in found else "Its own tests reject the system."
        return Line("System", tested, bound, REJECT, None, f"{note} {why}")
    if found != {ACCEPT}:
        note += " Every function must be accepted too."
    verdict = ACCEPT if found == {ACCEPT} and needed == tested else TEST_MORE
    return Line("System", tested, bound, verdict, None if needed is None else needed - tested, note)


def assess(functions: Sequence[Function], tested: int, failures: int) -> list[Line]:
    lines = [_line(function, above) for above, function in zip([None, *functions], functions)]
    return [*lines, _system(functions, lines, tested, failures)]
