"""Fixed and sequential plans against a lot at 90%, with a stated risk of 10%. All are exact."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

from scipy import stats

from benchmarks.risks import Risk
from xlrel import call
from xlrel.cells.priors import read_prior
from xlrel.stats import verdicts
from xlrel.stats.plans import bayesian, design, lattice
from xlrel.stats.plans.lattice import CONTINUE, Plan
from xlrel.stats.verdicts import ACCEPT

GOOD, BAD, PRODUCER, STATED = 0.99, 0.9, 0.05, 0.1
QUESTION = (GOOD, BAD, PRODUCER, STATED)
LOT_SIZES = (50, 60, 80, 100, 150, 200, 500, 1000)
RUN = 0.5  # when failures cluster: the chance that the item after a failed one fails too
CLUSTERS = "Items are taken in a row, and half of the failures are followed by another"


def in_clusters(plan: Plan) -> tuple[float, float]:
    """The chance of acceptance and the mean items, for a Markov chain in which 10% fail."""
    fails_after = {True: RUN, False: (1 - BAD) * (1 - RUN) / BAD}
    going = {(0, True): 1 - BAD, (0, False): BAD}  # by failures so far, and whether the last failed
    tested, accepted, items = 0, 0.0, 0.0
    while going:
        tested, items = tested + 1, items + sum(going.values())
        earlier, going = going, defaultdict(float)
        for (failures, last), chance in earlier.items():
            for failed, share in ((True, fails_after[last]), (False, 1 - fails_after[last])):
                decision = plan.decision(tested, failures + failed)
                accepted += chance * share * (decision == ACCEPT)
                if decision == CONTINUE:
                    going[failures + failed, failed] += chance * share
    return accepted, items


def _fixed() -> Iterator[Risk]:
    tested, allowed, _, _ = call("FIXED_PLAN", *QUESTION)[1]
    accepted = stats.binom.cdf(allowed, tested, 1 - BAD)
    yield Risk("FIXED_PLAN", "99% against 90%; a lot at 90%", True, STATED, accepted, tested)
    plan = Plan((tested,) * (allowed + 1), (0,) * (allowed + 1))
    yield Risk("FIXED_PLAN", CLUSTERS, False, STATED, in_clusters(plan)[0], tested)


def _designed() -> Iterator[Risk]:
    plan = design.design(*QUESTION)
    accepted, items = lattice.stops(plan).outlook(BAD)
    case = "99% against 90%; a lot at 90%"
    yield Risk("SEQ_DESIGN with SEQ_DECIDE", case, True, STATED, accepted, items)
    yield Risk("SEQ_DESIGN with SEQ_DECIDE", CLUSTERS, False, STATED, *in_clusters(plan))
    twice = accepted * (2 - accepted), items * (2 - accepted)
    case = "A rejected lot is tested again from the start"
    yield Risk("SEQ_DESIGN with SEQ_DECIDE", case, False, STATED, *twice)
    # Logged last, the failures of a batch come too late if its passes alone reach the first line.
    batch = plan.accept_at[0] + 1
    late = stats.binom.cdf(1, batch, 1 - BAD)
    case = f"{batch} items are tested at once, their passes are logged first, and testing ends"
    yield Risk("SEQ_DESIGN with SEQ_DECIDE", case, False, STATED, late, batch)


def _bayesian() -> Iterator[Risk]:
    for words in ("uniform", "40 tested, 1 failed"):
        prior = read_prior(words)
        plan = bayesian.plan(BAD, STATED, 3, PRODUCER, prior)
        found, ends = lattice.risks(plan, BAD, prior), lattice.stops(plan)
        case = f"Prior {words}, 3 failures at most: the accepted lots that are bad"
        yield Risk("SEQ_PLAN", case, True, STATED, found.consumer, found.expected_trials)
        case = f"Prior {words}, but the lot is at 90%"
        yield Risk("SEQ_PLAN", case, False, STATED, *ends.outlook(BAD))

    prior = read_prior("400 tested, 0 failed")
    ends = lattice.stops(bayesian.plan(BAD, STATED, 3, PRODUCER, prior))
    stands = [
        not verdicts.contradicts(int(tested), int(failures), BAD, 1 - STATED, prior)
        for tested, failures in zip(ends.tested, ends.failures)
    ]
    guarded = lattice.Stops(ends.tested, ends.failures, ends.accepted & stands, ends.log_paths)
    case = "Prior 400 tested, 0 failed, but the lot is at 50%"
    yield Risk("Sequential template, Bayesian", case, False, STATED, *guarded.outlook(0.5))


def _finite() -> Iterator[Risk]:
    for rule in ("cumulative", "point"):
        worst = (0.0, 0, 0, 0)
        for lot_size, failures in itertools.product(LOT_SIZES, range(3)):
            tested = call("HYPERGEOM_N", lot_size, BAD, 1 - STATED, failures, rule)
            accepted = stats.hypergeom.cdf(failures, lot_size, lot_size // 10, tested)
            worst = max(worst, (accepted, tested, lot_size, failures))
        accepted, tested, lot_size, failures = worst
        case = f"The worst of 24 plans: a lot of {lot_size:,} at 90%, failures up to {failures}"
        if rule == "point":  # its help says that it holds the risk only with no failure allowed
            case += "; the rule holds only for 0"
        yield Risk(f"HYPERGEOM_N, {rule}", case, rule != "point", STATED, accepted, tested)


def rows() -> Iterator[Risk]:
    for topic in (_fixed, _designed, _bayesian, _finite):
        yield from topic()
