"""Systems: bounds from block tests, plans that they shorten, and function-by-function checks.

Unless a row says otherwise, the system is exactly at a 90% requirement and the confidence is 90%.
Items are whole systems; the case names the block tests.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special, stats

from benchmarks import system_coverage as coverage
from benchmarks.risks import Risk
from xlrel import call
from xlrel.cells.values import Rows
from xlrel.stats.numeric import Array
from xlrel.stats.systems.structure import Block, Group

REQUIRED, CONFIDENCE, RISK = 0.9, 0.9, 0.1
RUNS = 400_000

_BLOCKS = ["Block", "Group", "Tested", "Failures", "Required"]
_FUNCTIONS = ["Function", "Required", "Confidence", "Tested", "Failures"]


def _clean(tested: Sequence[int], group: str | None = None, required: float = REQUIRED) -> Rows:
    """Blocks that passed all their tests: in series, or in parallel if they share a group."""
    return [[*_BLOCKS], *([f"B{i}", group, n, 0, required] for i, n in enumerate(tested))]


def _enumerated(method: str, case: str, design: coverage.Design) -> Risk:
    bounds = coverage.all_bounds(design, coverage.BOUNDS[method])
    true = coverage.worst_risk(design, bounds, coverage.requirements(design, bounds))[0]
    case += "; the worst requirement and split found"
    return Risk(f"SYSTEM_PH, {method}", case, True, RISK, true, design.systems)


def _prior_free() -> Iterator[Risk]:
    pair, single = Group((Block("", 1, 5), Block("", 1, 8))), Group((Block("", 1, 20),))
    case = "A pair (5 and 8 tests) in series with a block (20)"
    yield _enumerated("cautious", case, coverage.Design((pair, single), 3, CONFIDENCE))
    series = (Group((Block("", 1, 15),)), Group((Block("", 1, 100),)))
    case = "Two blocks in series (15 and 100 tests)"
    yield _enumerated("classical", case, coverage.Design(series, 5, CONFIDENCE))

    path = "SYSTEM_N, cautious"
    size = call("SYSTEM_N", _clean([15] * 3), REQUIRED, CONFIDENCE, 0, "cautious")
    case = "Three blocks in series, 15 tests each; planned beforehand for no failure"
    yield Risk(path, case, True, RISK, REQUIRED ** (15 + size), size)
    yield Risk(path, f"{case}; all failures come from assembly", False, RISK, REQUIRED**size, size)
    size = call("SYSTEM_N", _clean([2, 2], "Pair"), REQUIRED, CONFIDENCE, 0, "cautious")
    case = "A pair in parallel, 2 tests each"
    yield Risk(path, case, True, RISK, (1 - math.sqrt(1 - REQUIRED)) ** 4 * REQUIRED**size, size)
    case += "; one cause fails both"
    yield Risk(path, case, False, RISK, REQUIRED ** (4 + size), size)


def asked_afterwards(tested: Sequence[int], group: str | None, method: str) -> tuple[float, float]:
    """The worst risk, and its mean items, when SYSTEM_N is asked once the block results are in.

    There are two blocks, and the system's unreliability is split between them in 41 ways.
    """
    outcomes = list(itertools.product(*(range(min(n, 10) + 1) for n in tested)))
    tables = ([_BLOCKS[:4], *map(list, zip("AB", [group] * 2, tested, seen))] for seen in outcomes)
    sizes = np.array([call("SYSTEM_N", t, REQUIRED, CONFIDENCE, 0, method) for t in tables])
    found = []
    for share in np.linspace(0, 1, 41):
        split = np.array([share, 1 - share])
        fails = (1 - REQUIRED) ** split if group else 1 - REQUIRED**split
        chances = stats.binom.pmf(outcomes, tested, fails).prod(axis=1)
        found.append((float(chances @ REQUIRED**sizes), float(chances @ sizes)))
    return max(found)


def _afterwards() -> Iterator[Risk]:
    for tested, group in (((15, 15), None), ((22, 22), None), ((15, 60), None), ((2, 2), "Pair")):
        case = f"Two blocks in {'parallel' if group else 'series'} ({tested[0]} and {tested[1]} "
        case += "tests); asked after the block results"
        for method in ("cautious", "sequential"):
            found = asked_afterwards(tested, group, method)
            yield Risk(f"SYSTEM_N, {method}", case, method == "sequential", RISK, *found)


def _share_bad(reliability: Array, accepted: Array, required: float = REQUIRED) -> float:
    """Among accepted systems drawn from a prior, the share below the requirement."""
    return float(accepted[reliability < required].sum() / accepted.sum())


def _bayesian() -> Iterator[Risk]:
    chance = np.random.default_rng(1)
    average = "bad systems among those accepted, over uniform priors"
    # Clean block tests turn a uniform prior into Beta(tests + 1, 1), which is drawn directly.
    series = chance.beta(16, 1, (3, RUNS)).prod(axis=0)
    path, blocks = "SYSTEM_PH and SYSTEM_N, bayes", _clean([15] * 3)
    size = call("SYSTEM_N", blocks, REQUIRED, CONFIDENCE)
    case = f"Three blocks in series, 15 tests each; {average}"
    yield Risk(path, case, True, RISK, _share_bad(series, series**size), size, RUNS)
    size = call("SYSTEM_N", _clean([0] * 6, "Backups"), REQUIRED, CONFIDENCE)
    case = "Six untested blocks in parallel, all worse than their uniform priors suggest"
    yield Risk(path, case, False, RISK, REQUIRED**size, size)

    backups = 1 - chance.random((6, RUNS)).prod(axis=0)
    path, prior = "PRIOR_SYSTEM with BAYES_N", call("PRIOR_SYSTEM", blocks)
    size = call("BAYES_N", REQUIRED, CONFIDENCE, 0, prior)
    case = f"Three blocks in series, 15 tests each; {average}"
    yield Risk(path, case, True, RISK, _share_bad(series, series**size), size, RUNS)
    size = call("BAYES_N", 0.999, CONFIDENCE, 0, call("PRIOR_SYSTEM", _clean([0] * 6, "Backups")))
    case = f"Six untested blocks in parallel, which no Beta fits, at 99.9%; {average}"
    yield Risk(path, case, False, RISK, _share_bad(backups, backups**size, 0.999), size, RUNS)

    size = next(
        n
        for n in itertools.count()
        if call("REDUNDANT_PH", 3, 1, 0, 0, n, 0, CONFIDENCE) >= REQUIRED
    )
    three = 1 - ((np.arange(RUNS) + 0.5) / RUNS) ** 3
    path, case = "REDUNDANT_PH, bayes", "1 of 3 channels, system tests only"
    yield Risk(path, f"{case}; {average}", True, RISK, _share_bad(three, three**size), size)
    case += "; channels worse than the prior suggests"
    yield Risk(path, case, False, RISK, REQUIRED**size, size)


def _block_credit() -> Iterator[Risk]:
    path = "COMPLEX_N"
    required, tested = REQUIRED ** (1 / 3), 40
    size = call("COMPLEX_N", _clean([tested] * 3, required=required), REQUIRED, RISK)
    case = "Three blocks in series, 40 tests each"
    # Its own model, at the worst: sound products barely so, and all others drawn from the prior.
    sound = (1 - required ** (tested + 1)) ** 3
    bad, any_kind = REQUIRED ** (size + 1) / (size + 1), 1 / (size + 1)
    true = (1 - sound) * bad / (sound * REQUIRED**size + (1 - sound) * any_kind)
    yield Risk(path, f"{case}; bad products among those accepted", True, RISK, true, size)
    size = call("COMPLEX_N", _clean([10]), REQUIRED, RISK)
    case = "One block, 10 tests, that is the whole product; bad products among those accepted"
    yield Risk(path, case, False, RISK, REQUIRED ** (10 + size + 1), size)
    size = call("COMPLEX_N", _clean([18], required=0.875), REQUIRED, RISK)
    case = "One block, 18 tests, whose Required of 87.5% does not make the product sound"
    yield Risk(path, case, False, RISK, REQUIRED ** (18 + size), size)
    size = call("COMPLEX_N", _clean([120] * 3, required=required), REQUIRED, RISK)
    case = "Three blocks in series, 120 tests each; all failures come from assembly"
    yield Risk(path, case, False, RISK, REQUIRED**size, size)


def _functions_accepted(fails: Sequence[float], tested: int, systems: int, overall: float) -> float:
    """The chance that the System row accepts, for two functions that must each reach 95%."""
    total = 0.0
    for *failures, system_failures in itertools.product(range(4), range(4), range(systems + 1)):
        table = [
            _FUNCTIONS,
            *([f"F{i}", 0.95, CONFIDENCE, tested, f] for i, f in enumerate(failures)),
        ]
        if call("FUNCTIONS_CHECK", table, systems, system_failures)[-1][3] == "ACCEPT":
            chance = stats.binom.pmf(failures, tested, fails).prod()
            total += chance * stats.binom.pmf(system_failures, systems, 1 - overall)
    return float(total)


def _functions() -> Iterator[Risk]:
    path, overall = "FUNCTIONS_CHECK", 0.95**2
    case = "Two functions at 95%, 45 tests each"
    true = max(
        _functions_accepted([1 - overall**share, 1 - overall ** (1 - share)], 45, 10, overall)
        for share in (0, 0.25, 0.5)
    )
    yield Risk(path, f"{case}; a system at their product", True, RISK, true, 10)
    true = _functions_accepted([0, 0], 45, 10, overall)
    yield Risk(path, f"{case}; all failures come from assembly", False, RISK, true, 10)


def _watched_units() -> Iterator[Risk]:
    size = call("STRUCTURE_N", 0.99, CONFIDENCE, 2)
    case = "A 99% system of two channels"
    yield Risk("STRUCTURE_N", case, True, RISK, 0.9 ** (2 * size), size)
    alone = math.sqrt(1 - 0.99 / 0.995)
    true = (0.995 * (1 - alone) ** 2) ** size
    yield Risk(
        "STRUCTURE_N", f"{case}; half its failures have a common cause", False, RISK, true, size
    )

    size = call("SERIES_N", [["Units", "Needed"], [2, 1], [3, 2]], 0.99, CONFIDENCE)
    shares = np.linspace(0, 1, 101)
    pair, trio = (
        special.betaincinv(1, 2, 0.99**shares),
        special.betaincinv(2, 2, 0.99 ** (1 - shares)),
    )
    case = "A 99% system of 1 of 2 and 2 of 3"
    true = float((pair**2 * trio**3).max() ** size)
    yield Risk("SERIES_N", f"{case}; the worst split", True, RISK, true, size)
    case += "; all failures come from what joins the units"
    yield Risk("SERIES_N", case, False, RISK, 0.99**size, size)


def _longer_tests() -> Iterator[Risk]:
    standard = call("NCRIT", REQUIRED, CONFIDENCE)
    size = next(n for n in itertools.count(1) if call("EQUIVALENT_N", n, 3) >= standard)
    yield Risk("EQUIVALENT_N", "Three cycles an item", True, RISK, REQUIRED ** (3 * size), size)
    case = "Three cycles an item; items are made good or bad"
    yield Risk("EQUIVALENT_N", case, False, RISK, REQUIRED**size, size)
    size = call("EXTENDED_N", REQUIRED, CONFIDENCE, 2, 2)
    for shape in (2, 1):
        case = f"Two lives, planned with shape 2; the true shape is {shape}"
        yield Risk("EXTENDED_N", case, shape == 2, RISK, REQUIRED ** (size * 2**shape), size)


def rows() -> Iterator[Risk]:
    yield from _prior_free()
    yield from _afterwards()
    for topic in (_bayesian, _block_credit, _functions, _watched_units, _longer_tests):
        yield from topic()
