"""Several tests, contracts, regrouped lots and runs, at 90/90. Every figure is exact."""

import datetime
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import prod

from scipy import stats

from benchmarks.risks import Risk
from benchmarks.risks.lots import LOT, REQUIRED, STATED, _drawn, at, obeying
from xlrel._schema import methods
from xlrel.register._release.contracts import read_contract
from xlrel.register._release.product import judge_product
from xlrel.register._release.terms import ACCEPTANCES
from xlrel.register.lots import LotResult, judge
from xlrel.register.model import CLASSICAL, SEQUENTIAL, LogRow, Lot, Settings
from xlrel.register.pooling import propose
from xlrel.stats.homogeneity import Evidence

_DAY = datetime.date(2026, 1, 1)
_SEQUENTIAL = replace(LOT, method=SEQUENTIAL, product="P", made=_DAY)
_MOST_FAILURES = 3  # acceptances after more add under 0.01% to a risk
_RUN_SIZE, _RUN_LOTS = 500, 12


def _tested(lot: Lot, tested: int, failures: int = 0, day: int = 0) -> Lot:
    log = [LogRow(_DAY + datetime.timedelta(day), tested, failures)]
    return replace(lot, evidence=Evidence(tested, failures), log=log if tested else [])


def _accepted(result: LotResult) -> bool:
    return result.judgement.verdict in ACCEPTANCES


def _several() -> Iterator[Risk]:
    others = [_tested(replace(_SEQUENTIAL, test=name), 22) for name in "BC"]
    ends = obeying(replace(_SEQUENTIAL, test="A", further_tests=others), 300)
    case = "One test just misses, and the other two always pass"
    yield Risk("Three tests a lot", case, True, STATED, *at(ends, REQUIRED))
    each = REQUIRED ** (1 / 3)
    case = "Read as proof that 90% of items pass all three (70% is claimed)"
    yield Risk("Three tests a lot", case, False, STATED, at(ends, each)[0] ** 3, None)
    for voided in (1, 2):
        risk = float(stats.nbinom.cdf(voided, 22, REQUIRED))
        case = f"Up to {voided} real {'failure is' if voided == 1 else 'failures are'} voided"
        yield Risk("Void because", case, False, STATED, risk, None)


def _contracts() -> Iterator[Risk]:
    alone = replace(LOT, required=0.0, method=methods.CONTRACT.name, size=3000)
    for text in ("n=50 c=0", "AQL 0.65"):
        lot = replace(alone, contract=read_contract(text))
        ends = obeying(lot, 300)
        last = max((end for end in ends if end.accepted), key=lambda end: end.failures)
        proven = judge(_tested(lot, last.tested, last.failures), Settings()).lower_bound or 0
        case = f"A lot of 3,000 at the {proven:.1%} that it says is proven"
        yield Risk(f"Contract {text}", case, True, STATED, *at(ends, proven))
        yield Risk(f"Contract {text}", "Read as proof of 99%", False, STATED, *at(ends, 0.99))
    both = replace(_SEQUENTIAL, contract=read_contract("n=13 c=1"))
    path = "Contract n=13 c=1, with Required"
    yield Risk(path, "Tested until decided", True, STATED, *at(obeying(both, 300), REQUIRED))


def _small_lots() -> Iterator[Risk]:
    """What ships misses when more than a tenth of the untested items are bad."""
    for size in (31, 50, 100):
        ends, outlooks = obeying(_SEQUENTIAL, size - 1), []
        for bad in range(1, size // 5):
            chances = [end.orders * _drawn(size, bad, end.tested, end.failures) for end in ends]
            wrong = [e.accepted and 10 * (bad - e.failures) > size - e.tested for e in ends]
            outlooks.append(sum(itertools.compress(chances, wrong)))
        case = f"A lot of {size}, read as proof of the items that remain; a warning says it is not"
        yield Risk("Sequential (ACCEPT_AT)", case, False, STATED, max(outlooks), None)
    tested = next(n for n in range(22, 50) if not _small_lot_warnings(n))
    risk = float(stats.hypergeom.pmf(0, 50, (50 - tested) // 10 + 1, tested))
    case = "A lot of 50, with the further tests that the warning asks for"
    yield Risk("Sequential (ACCEPT_AT)", case, True, STATED, risk, tested)


def _small_lot_warnings(tested: int) -> list[str]:
    return judge(_tested(replace(_SEQUENTIAL, size=50), tested), Settings()).warnings


def _regrouped(
    sizes: Sequence[int], counts: Sequence[tuple[int, int]], method: str, floor: float | None
) -> LotResult:
    lot = replace(_SEQUENTIAL, method=method)
    members = [
        _tested(replace(lot, name=str(number), size=size, regrouped_into="G"), *count)
        for number, (size, count) in enumerate(zip(sizes, counts))
    ]
    return judge_product([*members, replace(lot, name="G")], [], Settings(pooling_floor=floor))[-1]


def _worst_spread(sizes: Sequence[int], tested: Sequence[int], bad: int) -> list[int]:
    """Where so many bad items are likeliest to be missed. The log of that chance is concave."""
    placed = [0] * len(sizes)
    for _ in range(bad):
        escapes = [1 - n / (size - own) for size, n, own in zip(sizes, tested, placed)]
        placed[escapes.index(max(escapes))] += 1
    return placed


def _obeyed(
    sizes: Sequence[int],
    bad: Sequence[int],
    floor: float | None,
    counts: Sequence[tuple[int, int]],
    method: str = SEQUENTIAL,
) -> float:
    """The chance of acceptance, if every further test that the register asks for is made."""
    result = _regrouped(sizes, counts, method, floor)
    spread, failed = result.tests[0].spread, result.failures
    if _accepted(result) or not (spread and spread.more_from) or (failed and method == CLASSICAL):
        return float(_accepted(result))
    more = [spread.more_from.get(str(number), 0) for number in range(len(sizes))]
    laws = [
        stats.hypergeom.pmf(range(_MOST_FAILURES + 1), size - n, own - f, asked) if asked else [1.0]
        for size, own, (n, f), asked in zip(sizes, bad, counts, more)
    ]
    total = 0.0
    for found in itertools.product(*(range(len(law)) for law in laws)):
        chance = prod(law[count] for law, count in zip(laws, found))
        if chance > 0 and failed + sum(found) <= _MOST_FAILURES:
            after = [(n + asked, f + new) for (n, f), asked, new in zip(counts, more, found)]
            total += chance * _obeyed(sizes, bad, floor, after, method)
    return total


def _regrouping() -> Iterator[Risk]:
    for sizes, floor, method in (
        ((30, 30, 40, 900), None, SEQUENTIAL),
        ((30, 30, 40, 900), None, CLASSICAL),
        ((30, 45, 60, 90, 120), None, SEQUENTIAL),
        ((30, 30, 40, 900), 2, SEQUENTIAL),
    ):
        untested = [(0, 0)] * len(sizes)
        spread = _regrouped(sizes, untested, method, floor).tests[0].spread
        assert spread is not None
        asked = list(spread.more_from.values())
        bad = _worst_spread(sizes, asked, -(-sum(sizes) // 10))
        path = f"Regrouped, {method}, {f'floor {floor}' if floor else 'no floor'}"
        case = f"Lots of {', '.join(map(str, sizes))}; the worst spread of a 90% mix"
        risk = _obeyed(sizes, bad, floor, untested, method)
        yield Risk(path, case, True, STATED, risk, sum(asked))
    sizes = (500,) * 5
    for floor, share in ((None, 0.8), (2, 0.8), (2, 0.9)):
        bad = [round(500 * (1 - share)), 0, 0, 0, 0]
        path = f"Regrouped, Sequential, {f'floor {floor}' if floor else 'no floor'}"
        case = f"Read as proof of each member: one of five at {share:.0%}, the others perfect"
        yield Risk(path, case, False, STATED, _obeyed(sizes, bad, floor, [(0, 0)] * 5), None)


def _proposal() -> Iterator[Risk]:
    sizes, settings = (30, 30, 40, 900), Settings()
    for tested in ((1, 1, 1, 20), (6, 6, 5, 5)):
        lots = [
            _tested(replace(_SEQUENTIAL, name=str(number), size=size), count)
            for number, (size, count) in enumerate(zip(sizes, tested))
        ]
        (group,) = propose([judge(lot, settings) for lot in lots], settings)
        accepts = group.judgement is not None and group.judgement.verdict in ACCEPTANCES
        bad = _worst_spread(sizes, tested, sum(sizes) // 10)
        risk = accepts * float(prod(stats.hypergeom.pmf(0, sizes, bad, tested)))
        case = f"Lots of 30, 30, 40, 900 with {', '.join(map(str, tested))} tests; the worst spread"
        yield Risk("Pool of 4, sizes known", case, True, STATED, risk, sum(tested))


def _run_sizes(floor: float) -> list[int]:
    """What the register asks of each lot in a run without a failure."""
    lots: list[Lot] = []
    for number in range(_RUN_LOTS):
        lot = replace(_SEQUENTIAL, name=str(number), method="Run", size=_RUN_SIZE)
        result = judge_product([*lots, lot], [], Settings(pooling_floor=floor))[-1]
        lots.append(_tested(lot, result.judgement.more_tests or 0, day=number))
    return [lot.evidence.tested for lot in lots]


def _missed(bad: int, tested: int) -> float:
    return float(stats.hypergeom.pmf(0, _RUN_SIZE, bad, tested))


def _runs() -> Iterator[Risk]:
    for floor in (2, 5):
        path, tested = f"Run, floor {floor}", _run_sizes(floor)
        outlooks = []
        for length in range(1, _RUN_LOTS + 1):
            own, sizes = tested[:length], [_RUN_SIZE] * length
            bad = _worst_spread(sizes, own, (sum(sizes) - sum(own)) // 10 + 1)
            outlooks.append((prod(map(_missed, bad, own)), sum(own) / length))
        case = "Lots of 500: the run ships too many bad items, however they are placed"
        yield Risk(path, case, True, STATED, *max(outlooks))
        last = tested[-1]
        beyond = int(floor * (_RUN_SIZE - last) / 10) + 1
        case = f"The process slips in the middle of a run, to just below {1 - floor / 10:.0%}"
        yield Risk(path, case, True, STATED, _missed(beyond, last), last)
        case = "The process slips to 90% in the middle of a run; read as proof of that lot"
        yield Risk(path, case, False, STATED, _missed(_RUN_SIZE // 10, last), last)


def _beside_other_tests() -> Iterator[Risk]:
    """Their passes use up good items, so the run's sample is in effect drawn from fewer."""
    outlooks = []
    for size, gone in itertools.product(range(35, 150), (1, 3, 10, 22)):
        other = _tested(replace(_SEQUENTIAL, test="B"), gone)
        lot = replace(_SEQUENTIAL, test="A", method="Run", size=size, further_tests=[other])
        if tested := judge(lot, Settings()).tests[0].judgement.more_tests:
            bad = (size - gone - tested) // 10 + 1
            outlooks.append((float(stats.hypergeom.pmf(0, size - gone, bad, tested)), tested))
    case = "The first lot, of which other tests destroy items; the worst of 35 to 150 items"
    yield Risk("Run, floor 2", case, True, STATED, *max(outlooks))


def rows() -> Iterator[Risk]:
    for topic in (
        _several,
        _contracts,
        _small_lots,
        _proposal,
        _regrouping,
        _runs,
        _beside_other_tests,
    ):
        yield from topic()
