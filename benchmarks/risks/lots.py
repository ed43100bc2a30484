"""One lot in the register, at 90% reliability and 90% confidence. Every figure is exact."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import exp, perm

import numpy as np
from scipy import stats

from benchmarks.risks import Risk
from xlrel.cells.priors import read_prior
from xlrel.register.lots import judge
from xlrel.register.model import BAYES, FINITE, SEQUENTIAL, LogRow, Lot, Settings
from xlrel.stats.homogeneity import Evidence
from xlrel.stats.verdicts import ACCEPT, TEST_MORE

REQUIRED, STATED = 0.9, 0.1
LOT = Lot("A", REQUIRED, 1 - STATED)


@dataclass(frozen=True)
class End:
    """A point where testing stops, and the number of orders of results that lead to it."""

    tested: int
    failures: int
    orders: int
    accepted: bool


def verdict(lot: Lot, log: list[LogRow]) -> str:
    evidence = Evidence(sum(row.tested for row in log), sum(row.failures for row in log))
    return judge(replace(lot, evidence=evidence, log=log), Settings()).judgement.verdict


def obeying(lot: Lot, most: int) -> list[End]:
    """Test one item at a time for as long as the register says TEST MORE, up to `most`."""
    ends, orders = [], {0: 1}
    logs: dict[int, list[LogRow]] = {0: []}  # one undecided run for each number of failures
    for tested in range(1, most + 1):
        arriving: dict[int, int] = defaultdict(int)
        runs = {}
        for failures, count in orders.items():
            for failed in (0, 1):
                arriving[failures + failed] += count
                runs[failures + failed] = [*logs[failures], LogRow(None, 1, failed)]
        orders, logs = {}, runs
        for failures, count in arriving.items():
            found = verdict(lot, runs[failures])
            if found == TEST_MORE and tested < most:
                orders[failures] = count
            else:
                ends.append(End(tested, failures, count, found == ACCEPT))
    return ends


def _outlook(ends: list[End], chances: list[float]) -> tuple[float, float]:
    accepted = sum(chance for end, chance in zip(ends, chances) if end.accepted)
    return accepted, sum(end.tested * chance for end, chance in zip(ends, chances))


def at(ends: list[End], reliability: float) -> tuple[float, float]:
    """The chance of acceptance, and the mean number of tests."""
    chances = [
        end.orders * reliability ** (end.tested - end.failures) * (1 - reliability) ** end.failures
        for end in ends
    ]
    return _outlook(ends, chances)


def _allowed(lot: Lot, tested: int) -> int:
    """The most failures that are accepted in a fixed sample; -1 if not even none is."""
    failures = 0
    while verdict(lot, [LogRow(None, tested, failures)]) == ACCEPT:
        failures += 1
    return failures - 1


def _classical() -> Iterator[Risk]:
    worst, size = max((stats.binom.cdf(_allowed(LOT, n), n, STATED), n) for n in range(1, 301))
    yield Risk("Classical", "Number fixed first; the worst up to 300", True, STATED, worst, size)
    for most in (100, 300):
        case = f"Topped up after failures, to at most {most}"
        yield Risk("Classical", case, False, STATED, *at(obeying(LOT, most), REQUIRED))


def _sequential() -> Iterator[Risk]:
    lot = replace(LOT, method=SEQUENTIAL)
    ends = obeying(lot, 300)
    case = "Tested until decided, to at most 300"
    yield Risk("Sequential (ACCEPT_AT)", case, True, STATED, *at(ends, REQUIRED))
    one_box = [(clean + poor) / 2 for clean, poor in zip(at(ends, 1), at(ends, 0.8))]
    case = "Not at random: all from one box, and half the boxes hold every bad item"
    yield Risk("Sequential (ACCEPT_AT)", case, False, STATED, one_box[0], one_box[1])
    planned = at(obeying(replace(lot, good=0.98), 300), REQUIRED)
    yield Risk("Sequential, Good reliability 98%", "Tested until decided", True, STATED, *planned)


def _finite() -> Iterator[Risk]:
    size = 100
    lot = replace(LOT, method=FINITE, size=size)

    def misses(bad: int, tested: int, failures: int) -> bool:
        return 10 * (bad - failures) > size - tested

    def wrong(bad: int, tested: int, allowed: int) -> float:
        counts = [failures for failures in range(allowed + 1) if misses(bad, tested, failures)]
        return float(stats.hypergeom.pmf(counts, size, bad, tested).sum())

    allowed = {tested: _allowed(lot, tested) for tested in range(1, 81)}
    worst, tested = max((wrong(bad, n, c), n) for n, c in allowed.items() for bad in range(1, 21))
    case = "Lot of 100, number fixed first; the worst lot and number"
    yield Risk("Finite lot", case, True, STATED, worst, tested)
    ends, outlooks = obeying(lot, 80), []
    for bad in range(5, 16):
        judged = [
            replace(e, accepted=e.accepted and misses(bad, e.tested, e.failures)) for e in ends
        ]
        chances = [e.orders * _drawn(size, bad, e.tested, e.failures) for e in ends]
        outlooks.append(_outlook(judged, chances))
    yield Risk("Finite lot", "The same, topped up to at most 80", False, STATED, *max(outlooks))


def _drawn(size: int, bad: int, tested: int, failures: int) -> float:
    """The chance of one order of results, without putting items back."""
    if failures > bad:
        return 0.0
    return perm(bad, failures) * perm(size - bad, tested - failures) / perm(size, tested)


def _bayes() -> Iterator[Risk]:
    path, prior = 'Bayes, prior "40 tested, 2 failed"', read_prior("40 tested, 2 failed")
    ends = obeying(replace(LOT, method=BAYES, prior=prior), 300)
    tested, failures = np.array([(end.tested, end.failures) for end in ends]).T
    logs = prior.log_moment(tested - failures, failures)
    chances = [end.orders * exp(log) for end, log in zip(ends, logs)]
    accepted, items = _outlook(ends, chances)
    below = [c * prior.after(e.tested, e.failures).below(REQUIRED) for e, c in zip(ends, chances)]
    case = "Lots vary as the prior says: the share of accepted lots that miss"
    yield Risk(path, case, True, STATED, _outlook(ends, below)[0] / accepted, items)
    for reliability in (REQUIRED, 0.8):
        case = f"The process has slipped to {reliability:.0%}"
        yield Risk(path, case, False, STATED, *at(ends, reliability))


def rows() -> Iterator[Risk]:
    yield from _sequential()
    yield from _classical()
    yield from _finite()
    yield from _bayes()
