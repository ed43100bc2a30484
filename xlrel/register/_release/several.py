"""One verdict from a lot's several tests.

The risk needs no correction: a lot that misses one requirement must still pass that very test.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlrel._copying import replace
from xlrel._schema.findings import Finding, Severity
from xlrel.phrases import percent
from xlrel.register._release.terms import ACCEPT_IN_RUN, ACCEPTANCES
from xlrel.register.model import Lot
from xlrel.stats.numeric import decimal
from xlrel.stats.verdicts import REJECT

if TYPE_CHECKING:
    from xlrel.register.lots import LotResult


def warning(code: str, text: str, lot: Lot) -> Finding:
    return Finding(code, Severity.WARNING, text, lots=(lot.name,))


def combined(tests: Sequence[LotResult]) -> LotResult:
    if len(tests) == 1:
        return replace(tests[0], tests=list(tests))
    weakest = max(tests, key=_weakness)
    judgement, step = weakest.judgement, weakest.next_step
    words = f"{weakest.lot.test}: {weakest.sentence}"
    if judgement.verdict in ACCEPTANCES:
        words = f"All {len(tests)} tests accept. The weakest is {words}"
        if any(test.judgement.verdict == ACCEPT_IN_RUN for test in tests):
            judgement = replace(judgement, verdict=ACCEPT_IN_RUN)
    elif judgement.verdict == REJECT:
        rejected = [test.lot.test for test in tests if test.judgement.verdict == REJECT]
        step = f"{step} Rejected by: {'; '.join(rejected)}."
    else:
        waiting = [test for test in tests if test.judgement.verdict not in ACCEPTANCES]
        counts = [test.judgement.more_tests for test in waiting]
        more = None if None in counts else sum(filter(None, counts))
        judgement = replace(judgement, more_tests=more)
        step = " ".join(f"{test.lot.test}: {test.next_step}" for test in waiting)
    alike: dict[Finding, list[str]] = defaultdict(list)
    for test in tests:
        for found in test.findings:
            alike[found].append(test.lot.test)
    findings = [
        replace(found, text=f"{'; '.join(of)}: {found.text}") for found, of in alike.items()
    ]
    return replace(
        weakest,
        judgement=judgement,
        sentence=words,
        next_step=step,
        warnings=[found.text for found in findings if found.severity == Severity.WARNING],
        findings=findings,
        tests=list(tests),
        together=_together(tests, judgement.verdict in ACCEPTANCES),
    )


def _weakness(test: LotResult) -> tuple[int, float]:
    """A rejection, then what needs the most further tests, then the lowest bound."""
    verdict, more = test.judgement.verdict, test.judgement.more_tests
    if verdict == REJECT:
        return 2, -test.judgement.upper_bound
    if verdict not in ACCEPTANCES:
        return 1, math.inf if more is None else more
    return 0, -(test.lower_bound or 1.0)


def _together(tests: Sequence[LotResult], accepted: bool) -> str:
    """Of a lot in a run, only its floor is proven."""
    proving = [test for test in tests if test.lot.required]
    if len(proving) < 2:
        return ""
    shares = (
        test.lower_bound or 0 if test.judgement.verdict == ACCEPT_IN_RUN else test.lot.required
        for test in proving
    )
    share = max(0, 1 - sum(1 - decimal(each) for each in shares))
    confidence = min(test.lot.confidence for test in proving)
    return (
        f"Each test proves only itself. Passing all {len(proving)} tests that have a Required "
        f"{'proves' if accepted else 'would prove'}, with {percent(confidence)} confidence, that "
        f"at least {percent(float(share))} of the items meet every one of them."
    )
