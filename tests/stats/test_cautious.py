import math

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks import system_coverage as coverage
from benchmarks.risks.systems import asked_afterwards
from xlrel import call
from xlrel.stats.systems import cautious
from xlrel.stats.systems.structure import Block, Group

HEAD = ["Block", "Group", "Needed", "Copies", "Tested", "Failures"]


def table(*groups):
    """Each group is its Needed, then (copies, tested, failures) for each member."""
    rows = [
        [f"B{g}-{m}", f"G{g}", needed, *member]
        for g, (needed, *members) in enumerate(groups)
        for m, member in enumerate(members)
    ]
    return [HEAD, *rows]


def bound(blocks, tested=0, failures=0, confidence=0.9):
    return call("SYSTEM_PH", blocks, confidence, tested, failures, "cautious")


def group(needed, *members):
    return Group(tuple(Block("", *member) for member in members), needed)


MIXED = table((1, (1, 50, 1)), (2, (1, 11, 1), (2, 8, 0)), (1, (1, 5, 1), (1, 9, 0)))


@pytest.mark.parametrize("results", [(0, 0), (22, 0), (30, 2), (4, 4)])
@pytest.mark.parametrize(
    "blocks",
    [
        table((1, *[(1, 0, 0)] * 6)),
        table((1, (3, 0, 0))),
        table((1, (1, 500, 0)), (1, (1, 0, 0))),
        table((2, (1, 500, 0), (2, 0, 0))),
    ],
)
def test_blocks_that_cannot_work_without_an_untested_one_prove_nothing(blocks, results):
    assert bound(blocks, *results) == call("CP_PH", *results, 0.9)
    size = call("SYSTEM_N", blocks, 0.9, 0.9, results[1], "cautious")
    assert size == call("NCRIT", 0.9, 0.9, results[1])


def test_an_untested_backup_and_a_prior_add_nothing():
    alone = call("CP_PH", 30, 1, 0.9)
    assert bound(table((1, (1, 30, 1), (4, 0, 0)))) == pytest.approx(alone)
    assert bound([[*HEAD, "Prior"], ["A", None, 1, 1, 30, 1, "Beta(900; 1)"]]) == alone


def test_a_plain_series_gets_the_classical_bound():
    blocks = table((1, (1, 20, 0)), (2, (1, 30, 1), (1, 100, 4)))
    assert bound(blocks, 7, 1) == pytest.approx(call("SYSTEM_PH", blocks, 0.9, 7, 1, "classical"))


@pytest.mark.parametrize(("needed", "units"), [(1, 2), (2, 3), (4, 4), (1, 6)])
@pytest.mark.parametrize("results", [(10, 0), (20, 3), (3, 2)])
def test_copies_carry_the_exact_bound_of_their_unit(needed, units, results):
    exact = stats.binom.sf(needed - 1, units, call("CP_PH", *results, 0.9))
    assert bound(table((needed, (units, *results)))) == pytest.approx(exact, rel=1e-6)
    found = call("REDUNDANT_PH", units, needed, *results, 0, 0, 0.9, None, "cautious")
    assert found == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize("systems", [0, 40])
@pytest.mark.parametrize(
    "groups",
    [
        [(1, (1, 5), (1, 5))],
        [(1, (1, 2), (2, 9), (1, 30))],
        [(2, (1, 4), (1, 10), (1, 100))],
        [(3, (2, 12), (1, 3), (2, 7)), (1, (1, 90)), (1, (2, 9))],
    ],
)
def test_without_failures_it_is_the_best_possible_bound(groups, systems):
    """Against a general optimiser: the worst system that passes everything 10% of the time."""
    parts = [group(*one) for one in groups]
    sizes = np.array([member.tested for part in parts for member in part.members])

    def loss(exposures):
        return -math.log(coverage.reliability(parts, np.abs(exposures) / sizes))

    limit = {"type": "eq", "fun": lambda x: x.sum() + systems * loss(x) - math.log(10)}
    starts = np.random.default_rng(1).dirichlet(np.ones(len(sizes)), 4)
    fits = [
        optimize.minimize(
            lambda x: -math.log(loss(x)), start, bounds=[(1e-4, 3)] * len(sizes), constraints=limit
        )
        for start in starts
    ]
    worst = max(loss(fit.x) for fit in fits if fit.success)
    assert worst * 0.9999 <= -math.log(cautious.lower_bound(parts, 0.9, systems, 0)) <= worst * 1.01


@pytest.mark.parametrize(
    "design",
    [
        # Pooling a redundant group's equivalent trials with the system tests fails the first three.
        coverage.Design((group(1, (3, 4)),), 10, 0.9),
        coverage.Design((group(1, (2, 4)),), 8, 0.8),
        coverage.Design((group(1, (2, 1), (1, 2)),), 3, 0.7),
        coverage.Design((group(1, (6, 3)),), 20, 0.7, known=0.999),
        coverage.Design((group(1, (1, 10), (1, 20)),), 1000, 0.6, known=0.995),
        coverage.Design((group(1, (3, 2)),), 0, 0.6, known=0.999),
        coverage.Design((group(2, (1, 2), (1, 3), (1, 6)),), 0, 0.9),
        coverage.Design((group(1, (1, 3), (1, 4)), group(1, (1, 8))), 0, 0.95),
    ],
    ids=str,
)
def test_it_holds_its_confidence_by_enumeration(design):
    bounds = coverage.all_bounds(design, cautious.lower_bound)
    risk = coverage.worst_risk(design, bounds, coverage.requirements(design, bounds, 12), rounds=2)[
        0
    ]
    assert 0.75 < risk / (1 - design.confidence) <= 1 + 1e-6


@pytest.mark.parametrize("confidence", [0.2, 0.4])
def test_a_low_confidence_holds_beside_a_well_known_block(confidence):
    """Lindstrom and Madden's bound fails here, when one block's loss is all but known."""
    blocks = table((1, (1, 10, 0)), (1, (1, 10**9, 10**6)))
    passes = (call("SYSTEM_PH", blocks, confidence, 0, 0, "classical") / 0.999) ** 10
    assert (bound(blocks, 0, 0, confidence) / 0.999) ** 10 < 1 - confidence < passes


@pytest.mark.parametrize("failures", [0, 2])
@pytest.mark.parametrize("required", [0.7, 0.9, 0.999])
@pytest.mark.parametrize(
    ("blocks", "method"),
    [
        (MIXED, "cautious"),
        (MIXED, "bayes"),
        (table((1, (2, 8, 0))), "cautious"),
        (table((1, (1, 20, 0)), (1, (1, 30, 1))), "classical"),
    ],
)
def test_system_n_is_the_first_size_that_system_ph_accepts(blocks, method, required, failures):
    size = call("SYSTEM_N", blocks, required, 0.9, failures, method)
    assert call("SYSTEM_PH", blocks, 0.9, size, failures, method) >= required
    if size > failures:
        assert call("SYSTEM_PH", blocks, 0.9, size - 1, failures, method) < required


def test_an_exact_tie_passes():
    assert call("SYSTEM_N", table((1, (1, 1, 0))), 0.8, 0.36, 0, "cautious") == 1
    assert call("SYSTEM_N", table((2, (2, 2, 0))), 0.8, 0.36, 0, "cautious") == 1


def test_passes_raise_the_bound_and_failures_lower_it():
    rising = [bound(MIXED, tested, 1) for tested in (1, 2, 5, 30, 1000)]
    falling = [bound(table((1, (1, 12, failed), (2, 6, 1))), 5) for failed in range(13)]
    assert rising == sorted(rising) and falling == sorted(falling, reverse=True)


def test_many_tests_close_in_on_the_true_reliability():
    blocks = table(*[(1, (1, 10**6, 10**5), (1, 10**6, 2 * 10**5))] * 5)
    assert 0.98**5 - 5e-4 < bound(blocks, 10) < 0.98**5


def test_the_order_of_the_rows_does_not_matter():
    assert bound([HEAD, *MIXED[:0:-1]], 6, 1) == pytest.approx(bound(MIXED, 6, 1), rel=1e-12)


def test_deep_redundancy_with_failures_stays_within_what_scipy_can_invert():
    blocks = table((1, (6, 5, 2)))
    assert bound(blocks, 0, 0, 0.7) < bound(blocks, 100, 0, 0.7) < 1
    assert 1 - 1e-11 < bound(table((1, (20, 1000, 1)))) < 1


@pytest.mark.parametrize(("tested", "group"), [((15, 15), None), ((8, 30), None), ((2, 2), "Pair")])
def test_only_the_sequential_size_holds_when_asked_after_the_block_results(tested, group):
    assert asked_afterwards(tested, group, "cautious")[0] > 0.11
    assert 0.07 < asked_afterwards(tested, group, "sequential")[0] <= 0.1


def test_with_untested_blocks_the_sequential_size_is_accept_at():
    blocks = [["Block", "Tested", "Failures"], ["A", 40, 1], ["B", 0, 0]]
    assert call("SYSTEM_N", blocks, 0.9, 0.9, [[0, 1, 2]], "sequential") == [[22, 77, 106]]
