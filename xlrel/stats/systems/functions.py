"""A product judged function by function, most critical first."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlrel.errors import InputError
from xlrel.phrases import counted, percent, percent_up
from xlrel.stats import bayes, binomial, verdicts
from xlrel.stats.beta import UNIFORM, Beta
from xlrel.stats.systems import cautious, moments, posterior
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

    @property
    def question(self) -> tuple[int, int, float, float]:
        return self.trials, self.failures, self.required, self.confidence


@dataclass(frozen=True)
class Line:
    """`tests_needed` counts further items, each run for all its cycles without a failure.

    It is None where such tests of this row cannot change its verdict.
    """

    name: str
    trials: int
    lower_bound: float
    verdict: str
    tests_needed: int | None
    note: str


def _items(function: Function, trials: int | None) -> int | None:
    return None if trials is None else math.ceil(trials / function.cycles)


def _unless_fixed(function: Function, more: int) -> list[str]:
    """After a failure, testing on until a fixed-sample bound passes raises the risk."""
    open_ended = _items(function, verdicts.sequential(*function.question).more_tests)
    fixed = f"Valid if {counted(function.tested + more, 'test')} were fixed beforehand"
    if open_ended is None:
        return [f"{fixed}."]
    return [f"{fixed}; otherwise {open_ended:,} more must pass."] if open_ended > more else []


def _trusted(function: Function) -> Function:
    """The function, without its prior if the tests contradict that."""
    if function.prior and verdicts.contradicts(*function.question, function.prior):
        return replace(function, prior=None)
    return function


def _line(function: Function, above: Function | None) -> Line:
    found, notes = verdicts.classical(*function.question), []
    if prior := _trusted(function).prior:
        alone, found = found, verdicts.bayesian(*function.question, prior)
        if not function.tested:
            notes.append("A prior alone accepts nothing.")
        elif alone.verdict != found.verdict:
            notes.append(f"The prior carries this; the tests alone say {alone.verdict}.")
    elif function.prior:
        notes.append("WARNING: the prior is too hopeful for these results, and is set aside.")
    more = _items(function, found.more_tests)
    if function.failures and more is not None:
        notes += _unless_fixed(function, more)
    if function.cycles > 1:
        notes.append("Assumes that every cycle is an independent trial.")
    for name, label in (("required", "requirement"), ("confidence", "confidence")):
        if above and getattr(function, name) > getattr(above, name):
            notes.append(f"Its {label} rises above the more critical row before it.")
    note = " ".join(notes)
    return Line(function.name, function.trials, found.lower_bound, found.verdict, more, note)


def _contradicted(groups: Sequence[Group], tested: int, failures: int) -> bool:
    """Whether whole systems fail more often than their functions explain."""
    if not failures:
        return False
    try:
        expected = moments.as_prior(groups)
    except InputError:  # too near 0 or 1 to be written as a prior
        return math.prod(group.members[0].belief.mean for group in groups) > 0.5
    return bayes.prior_check(tested, failures, expected) < bayes.PRIOR_WARNING


def _system(
    functions: Sequence[Function], lines: Sequence[Line], tested: int, failures: int
) -> Line:
    """All functions in series, against the product of their requirements.

    A system below that product has a function below its own requirement, and that function is
    accepted no more often than its confidence allows. So accepting only when every function is
    accepted holds the lowest of their confidences, however many functions there are.
    """
    required = max(1e-15, math.prod(function.required for function in functions))
    confidence = min(function.confidence for function in functions)
    groups = [
        Group((Block(f.name, 1, f.trials, f.failures, f.prior or UNIFORM),)) for f in functions
    ]
    contradicted = _contradicted(groups, tested, failures)
    rejected = binomial.upper_bound(tested, failures, confidence) < required
    bayesian = any(function.prior for function in functions)
    if contradicted or rejected:
        method, bound = "Its own tests'", binomial.lower_bound(tested, failures, confidence)
    elif bayesian:
        method = "Bayesian"
        bound = posterior.Posterior(groups, tested, failures).lower_bound(confidence)
    else:
        method, bound = "Classical", cautious.lower_bound(groups, confidence, tested, failures)

    def line(verdict: str, more: int | None, why: str) -> Line:
        note = f"{method} bound at {percent(confidence)} confidence; together the functions need "
        note += f"{percent_up(required)}. {why}"
        return Line("System", tested, bound, verdict, more, note.strip())

    found = {line.verdict for line in lines}
    if REJECT in found:
        return line(REJECT, None, "A function is rejected.")
    if rejected:
        return line(REJECT, None, "Its own tests reject the system.")
    if contradicted:
        why = "WARNING: whole systems fail more than the functions explain. Find the cause first."
        return line(TEST_MORE, None, why)
    if found != {ACCEPT}:
        return line(TEST_MORE, None, "Every function must be accepted first.")
    size_for = posterior.tests_needed if bayesian else cautious.tests_needed
    try:
        more = size_for(groups, required, confidence, failures, tested) - tested
    except InputError as refusal:
        return line(TEST_MORE, None, f"No size is given: {refusal}")
    notes = ["It rests on the priors."] * bayesian
    if not tested:
        notes.append("No whole system was tested, so assembly faults would be missed.")
    if more and (failures or any(function.failures for function in functions)):
        notes.append("Tests needed holds if that number was fixed beforehand.")
    return line(TEST_MORE if more else ACCEPT, more, " ".join(notes))


def assess(functions: Sequence[Function], tested: int, failures: int) -> list[Line]:
    """Pham's (2006) assessment: a line for each function, and a last one for the system.

    A function has tested x cycles independent trials, and is judged by `verdicts.classical`, or by
    `verdicts.bayesian` if it has a prior that its tests do not contradict.

    >>> [line.verdict for line in assess([Function("Seal", 0.9, 0.9, 11, 0, 2, None)], 0, 0)]
    ['ACCEPT', 'ACCEPT']
    """
    lines = [_line(function, above) for above, function in zip([None, *functions], functions)]
    return [*lines, _system([_trusted(f) for f in functions], lines, tested, failures)]
