"""The pooling proposal for five lots at 90/90: how often it releases the first of them."""

import datetime
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from math import factorial, prod

import numpy as np
from scipy import stats

from benchmarks.risks import Risk
from benchmarks.risks.lots import LOT, REQUIRED, STATED
from xlrel.register.lots import judge
from xlrel.register.model import CLASSICAL, SEQUENTIAL, Settings
from xlrel.register.pooling import Group, propose
from xlrel.stats.homogeneity import Evidence
from xlrel.stats.verdicts import ACCEPT, TEST_MORE

LOTS, RUNS, MOST_TESTS = 5, 2000, 300
_MEMBER = replace(LOT, product="P", made=datetime.date(2025, 1, 1))


@cache
def proposal(counts: tuple[tuple[int, int], ...], method: str, floor: float | None) -> Group | None:
    settings = Settings(pooling_floor=floor)
    lots = [
        replace(_MEMBER, name=str(number), method=method, evidence=Evidence(*count))
        for number, count in enumerate(counts)
    ]
    return next(propose([judge(lot, settings) for lot in lots], settings), None)


def _releases(group: Group | None) -> bool:
    return bool(
        group and group.judgement and group.judgement.verdict == ACCEPT and "0" in group.names
    )


def _fixed(
    tested: int, first: float, others: float, floor: float | None, or_alone: bool = False
) -> float:
    """Exact. Totals of failures that no pool of this size accepts need not be judged."""
    most = int(stats.binom.ppf(STATED, LOTS * tested, 1 - REQUIRED))
    counts = np.arange(most + 1)
    own, theirs = (stats.binom.pmf(counts, tested, 1 - good) for good in (first, others))
    total = 0.0
    for failures in range(most + 1):
        alone = judge(replace(LOT, evidence=Evidence(tested, failures)), Settings())
        if or_alone and alone.judgement.verdict == ACCEPT:
            total += own[failures]
            continue
        for rest in itertools.combinations_with_replacement(range(most + 1), LOTS - 1):
            results = tuple((tested, count) for count in (failures, *rest))
            if failures + sum(rest) <= most and _releases(proposal(results, CLASSICAL, floor)):
                orders = factorial(LOTS - 1) / prod(map(factorial, Counter(rest).values()))
                total += own[failures] * orders * prod(theirs[count] for count in rest)
    return total


def _obeyed(reliabilities: Sequence[float], floor: float | None) -> tuple[float, float]:
    """Sequential lots, tested as the proposal asks until it decides. Seeded simulation."""
    random, released, items = np.random.default_rng(1), 0, 0
    for _ in range(RUNS):
        counts, adding = np.zeros((LOTS, 2), int), np.ones(LOTS, int)
        while True:
            counts += np.column_stack(
                (adding, random.binomial(adding, 1 - np.array(reliabilities)))
            )
            group = proposal(tuple(map(tuple, counts.tolist())), SEQUENTIAL, floor)
            found = group and group.judgement
            if not (group and found and found.verdict == TEST_MORE and found.more_tests):
                break
            if counts[:, 0].sum() + found.more_tests > MOST_TESTS:
                break
            adding = np.array([group.more_from.get(str(lot), 0) for lot in range(LOTS)])
            each, extra = divmod(found.more_tests - adding.sum(), LOTS)
            adding += each + (np.arange(LOTS) < extra)
        released += _releases(group)
        items += counts[:, 0].sum()
    return released / RUNS, items / RUNS


def rows() -> Iterator[Risk]:
    plain, floored = "Pool of 5, no floor", "Pool of 5, floor 2"
    worst, tested = max((_fixed(n, REQUIRED, REQUIRED, None), n) for n in range(5, 17))
    case = "All at 90%, number fixed first; the worst up to 16 a lot"
    yield Risk(plain, case, True, STATED, worst, LOTS * tested)
    case = "All at 90%, Sequential, tested until decided, to at most 300"
    yield Risk(floored, case, True, STATED, *_obeyed([REQUIRED] * LOTS, 2), RUNS)
    for path, tested, first, floor in (
        (plain, 11, 0.8, None),
        (floored, 11, 0.8, 2),
        (floored, 11, 0.9, 2),
    ):
        case = f"One lot at {first:.0%} among four perfect ones, {tested} tests each"
        yield Risk(path, case, False, STATED, _fixed(tested, first, 1.0, floor), LOTS * tested)
    either = _fixed(22, REQUIRED, REQUIRED, 2, or_alone=True)
    case = "All at 90%, 22 tests each, taking whichever verdict accepts"
    yield Risk(floored, case, False, STATED, either, LOTS * 22)
