import itertools
import math

import numpy as np
import pytest
from scipy import linalg, special, stats

from tests.support.examples import records
from xlrel import InputError, call
from xlrel.cells.priors import read_prior
from xlrel.stats.systems import redundancy

HEAD = ["Block", "Group", "Needed", "Copies", "Tested", "Failures"]
MIXED = [
    HEAD,
    ["a", None, None, None, 50, 1],
    ["b", "g", 2, 1, 11, 1],
    ["c", "G", None, 2, 8, 0],
    ["d", "h", 1, 1, 5, 1],
    ["e", "h", 1, 1, 3, 0],
]


def mixed_draws():
    chance = np.random.default_rng(1)
    a, b, c, d, e = (chance.beta(n - f + 1, f + 1, 2_000_000) for *_, n, f in MIXED[1:])
    return a * (c**2 + 2 * b * c * (1 - c)) * (1 - (1 - d) * (1 - e))


def lower_tenth(reliability, log_weight):
    order = np.argsort(reliability, axis=None)
    weight = np.exp(log_weight - log_weight.max()).ravel()[order]
    return np.interp(0.1 * weight.sum(), np.cumsum(weight) - weight / 2, reliability.ravel()[order])


def series(count, tested):
    return [HEAD, *([f"B{i}", None, 1, 1, tested, 0] for i in range(count))]


@pytest.mark.parametrize("count", [1, 4, 20])
@pytest.mark.parametrize("clean", [0, 30, 1000, 10**7])
@pytest.mark.parametrize(("tested", "failures"), [(0, 0), (40, 0), (20, 15), (1000, 1000)])
def test_clean_blocks_in_series_have_a_gamma_loss(count, clean, tested, failures):
    loss = np.geomspace(1e-12, 200, 200_001)
    log_weight = count * np.log(loss) - (clean + 1 + tested - failures) * loss
    exact = lower_tenth(np.exp(-loss), log_weight + failures * np.log(-np.expm1(-loss)))
    found = call("SYSTEM_PH", series(count, clean), 0.9, tested, failures)
    assert found == pytest.approx(exact, abs=1e-4)
    assert 1 - found == pytest.approx(1 - exact, rel=2e-3)


@pytest.mark.parametrize("clean", [(10, 25), (1000, 400)])
@pytest.mark.parametrize(("tested", "failures"), [(0, 0), (300, 0), (30, 20), (1000, 500)])
def test_an_unlike_pair_in_parallel_against_a_double_integral(clean, tested, failures):
    first, second = np.meshgrid(*(special.expit(np.linspace(-19, 9, n)) for n in (1501, 1409)))
    fails = first * second
    log_weight = (failures + 1) * np.log(fails) + (tested - failures) * np.log1p(-fails)
    log_weight += (clean[0] + 1) * np.log1p(-first) + (clean[1] + 1) * np.log1p(-second)
    blocks = [HEAD, *([f"B{n}", "g", 1, 1, n, 0] for n in clean)]
    found = call("SYSTEM_PH", blocks, 0.9, tested, failures)
    assert found == pytest.approx(lower_tenth(1 - fails, log_weight), abs=5e-4)


def test_a_mixed_system_against_simulation():
    draws = mixed_draws()
    exact = lower_tenth(draws, 11 * np.log(draws) + np.log1p(-draws))
    assert call("SYSTEM_PH", MIXED, 0.9, 12, 1) == pytest.approx(exact, abs=5e-4)
    assert call("SYSTEM_PH", MIXED, 0.9, 12, 1) == call("SYSTEM_PH", MIXED, 0.9, 12, 1)
    prior = read_prior(call("PRIOR_SYSTEM", MIXED))
    assert (prior.mean, prior.variance) == pytest.approx((draws.mean(), draws.var()), rel=5e-3)


@pytest.mark.parametrize(
    "prior", ["jeffreys", "Beta(1; 1) on [0.8; 1]", "Beta(2; 3) on [0.5; 0.9]"]
)
@pytest.mark.parametrize("results", [(0, 0, 0, 0), (200, 150, 30, 1), (500, 0, 30, 12)])
def test_two_separate_methods_agree_on_identical_channels(prior, results):
    blocks = [[*HEAD, "Prior"], ["c", None, 2, 3, *results[:2], prior]]
    direct = call("REDUNDANT_PH", 3, 2, *results, 0.9, prior)
    assert call("SYSTEM_PH", blocks, 0.9, *results[2:]) == pytest.approx(direct, abs=1e-4)


@pytest.mark.parametrize("results", [(10, 1, 6, 2), (10**6, 0, 50, 50), (0, 0, 10**9, 5)])
def test_one_channel_is_a_plain_beta(results):
    plain = call("BAYES_PH", results[0] + results[2], results[1] + results[3], 0.95)
    assert call("REDUNDANT_PH", 1, 1, *results, 0.95) == pytest.approx(plain, abs=1e-6)


def test_predicted_reliability_by_enumeration():
    units = (0.9, 0.8, 0.8, 0.6)
    states = (s for s in itertools.product((0, 1), repeat=4) if sum(s) >= 3)
    exact = sum(math.prod(r if up else 1 - r for r, up in zip(units, s)) for s in states)
    blocks = [["Block", "Group", "Needed", "Copies", "Reliability"]]
    blocks += [
        ["a", 1, 3, 1, 0.9],
        ["b", 1, 3, 2, 0.8],
        ["c", 1, 3, 1, 0.6],
        ["d", None, 1, 1, 0.5],
    ]
    assert call("SYSTEM_P", blocks) == pytest.approx(exact / 2)


@pytest.mark.parametrize(
    ("units", "needed", "spares"), [(1, 1, 3), (3, 2, 1), (5, 2, 4), (4, 4, 60)]
)
def test_cold_spares_against_a_markov_chain(units, needed, spares):
    hazard = redundancy.unit_hazard(0.99, units, needed, spares)
    rates = hazard * np.array([units] * spares + list(range(units, needed - 1, -1)))
    survives = linalg.expm(np.diag(-rates) + np.diag(rates[:-1], 1))[0].sum()
    assert survives == pytest.approx(0.99, abs=1e-9)


def test_no_redundancy_and_no_extension_save_nothing():
    assert call("STRUCTURE_N", 0.8, 0.36, 4, 4) == call("EXTENDED_N", 0.8, 0.36, 1) == 2


def test_series_n_holds_for_every_split():
    subsystems = ((2, 1), (3, 2))
    size = call("SERIES_N", [["Units", "Needed"], *map(list, subsystems)], 0.99, 0.9)
    passing = []
    for share in np.linspace(1e-6, 1 - 1e-6, 41):
        parts = zip(subsystems, (0.99**share, 0.99 ** (1 - share)))
        passing.append(math.prod(stats.beta.ppf(r, k, n - k + 1) ** n for (n, k), r in parts))
    assert max(passing) ** size <= 0.1 < max(passing) ** (size - 1)


def test_the_limiting_block_and_the_next_test_can_differ():
    blocks = [HEAD, ["often bad", None, 1, 1, 2000, 200], ["barely tested", None, 1, 1, 15, 0]]
    first, second = records(call("SYSTEM_BLOCKS", blocks, 0.9))
    assert (first["Note"], second["Note"]) == ("Limits the system.", "Test this next.")
    assert first["Gain if perfect"] == pytest.approx(16 / 17 * 201 / 2002)


def test_functions_are_judged_one_by_one_and_together():
    table = [["Function", "Required", "Confidence", "Tested", "Failures", "Cycles", "Prior"]]
    table += [
        ["Safe", 0.95, 0.9, 4, 0, 10, None],
        ["Fires", 0.99, 0.9, 10, 3, None, "Beta(900; 1)"],
    ]
    safe, fires, system = records(call("FUNCTIONS_CHECK", table))
    assert (safe["Trials"], safe["Verdict"], safe["Tests needed"]) == (40, "TEST MORE", 1)
    assert "too hopeful" in fires["Note"] and "requirement rises" in fires["Note"]
    assert fires["Verdict"] == system["Verdict"] == "REJECT"
    proven = [table[0], ["Safe", 0.9, 0.9, 500, 0, None, None]]
    assert records(call("FUNCTIONS_CHECK", proven))[-1]["Verdict"] == "ACCEPT"
    assert records(call("FUNCTIONS_CHECK", proven, 6, 4))[-1]["Verdict"] == "REJECT"


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["b", None, 3, 2, 5, 0], "row 3: Needed is 3, but there are only 2"),
        (["b", "g", 2, 1, 5, 0], "row 3: Needed is 2, but 1 earlier"),
        (["A", None, 1, 1, 5, 0], "row 3: Block A is listed twice"),
        (["b", None, 1, 1, 5, 6], "row 3: Failures is 6"),
        (["b", None, 1, 1, 5, None], "row 3: Failures is blank"),
    ],
)
def test_a_malformed_table_names_its_row(row, words):
    with pytest.raises(InputError, match=words):
        call("SYSTEM_PH", [HEAD, ["a", "g", 1, 1, 5, 0], row], 0.9)


def test_the_classical_method_refuses_redundancy():
    with pytest.raises(InputError, match="plain series"):
        call("SYSTEM_PH", MIXED, 0.9, 0, 0, "classical")
