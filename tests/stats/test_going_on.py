"""The margins and hours for testing that goes on until the lot passes."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from xlrel import InputError, call
from xlrel.stats import mtbf, normal, open_margins
from xlrel.stats.open_margins import accept_k


def margins_of_growing_samples(true, runs, most):
    """For each run, the margin of its first 5, 6, ... values."""
    values = np.random.default_rng(0).normal(true, 1, (runs, most))
    count = np.arange(1, most + 1)
    mean = values.cumsum(axis=1) / count
    squares = (values**2).cumsum(axis=1) - count * mean**2
    return mean[:, 4:] / np.sqrt(squares[:, 4:] / (count[4:] - 1))


@pytest.mark.parametrize(("reliability", "confidence"), [(0.9, 0.9), (0.999, 0.95), (0.6, 0.5)])
def test_the_margins_spend_the_risk_as_planned(reliability, confidence):
    runs, most = 60_000, 120
    needed = [accept_k(tested, reliability, confidence) for tested in range(5, most + 1)]
    shown = margins_of_growing_samples(stats.norm.ppf(reliability), runs, most)
    accepted = np.maximum.accumulate(shown >= needed, axis=1).mean(axis=0)
    for tested in (5, 6, 10, 30, 100):
        planned = 0.75 * (1 - confidence) * (1 - 4 / tested)
        noise = 4 * math.sqrt(planned / runs)
        assert accepted[tested - 5] == pytest.approx(planned, abs=noise + planned / 50)
    assert accepted[-1] < 0.75 * (1 - confidence) * 1.03


@pytest.mark.parametrize(("tested", "chance"), [(5, 0.015), (101, 0.3 / (101 * 100))])
def test_the_first_and_the_late_margins_are_noncentral_t_quantiles(tested, chance):
    root = math.sqrt(tested)
    expected = stats.nct.isf(chance, tested - 1, stats.norm.ppf(0.9) * root) / root
    assert call("ACCEPT_K", tested, 0.9, 0.9) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("reliability", [1e-9, 0.5, 0.9, 1 - 1e-15])
@pytest.mark.parametrize("confidence", [1e-9, 0.9, 1 - 1e-15])
def test_going_on_always_needs_more_margin_than_a_fixed_sample(reliability, confidence):
    for tested in (5, 6, 40, 100, 101, 10**6):
        fixed = normal.tolerance_factor(tested, reliability, confidence)
        assert fixed < accept_k(tested, reliability, confidence) < math.inf


def test_a_far_second_limit_costs_nothing_and_a_near_one_counts():
    needed = accept_k(10, 0.9, 0.9)
    assert open_margins.accepts(10, [needed], 0.9, 0.9)
    assert not open_margins.accepts(10, [needed - 1e-6], 0.9, 0.9)
    assert open_margins.accepts(10, [needed + 1e-6, 30], 0.9, 0.9)
    assert not open_margins.accepts(10, [needed + 0.1, needed + 0.1], 0.9, 0.9)


@pytest.mark.parametrize("shown", [[1.2], [1.7], [1.85], [2.5], [2.6, 2.9], [9.0]])
def test_the_size_to_accept_is_the_first_that_accepts(shown):
    sizes = (n for n in range(5, 401) if open_margins.accepts(n, shown, 0.9, 0.9))
    assert open_margins.size_to_accept(shown, 0.9, 0.9, 2, 400) == next(sizes, None)


@pytest.mark.parametrize("confidence", [0.6, 0.9, 0.99])
def test_the_hours_hold_the_risk_of_a_poisson_process(confidence):
    counts = np.arange(400)
    running, hours, accepted = (counts == 0).astype(float), 0.0, 0.0
    for failures in range(200):
        goal = mtbf.accept_hours(1, confidence, failures)
        running = np.convolve(running, stats.poisson.pmf(counts, goal - hours))[:400]
        accepted, hours = accepted + running[failures], goal
        running[failures] = 0
    assert 0.99 * (1 - confidence) < accepted < 1 - confidence


def test_the_hours_for_one_failure_spend_half_of_what_is_left():
    first, second = (call("ACCEPT_HOURS", 1, 0.9, failures) for failures in (0, 1))
    one_early_failure, _ = integrate.quad(lambda at: math.exp(-at - (second - at)), 0, first)
    assert one_early_failure == pytest.approx((0.1 - math.exp(-first)) / 2, rel=1e-3)


def test_a_sequential_test_proves_the_mtbf_that_it_would_accept():
    hours = call("ACCEPT_HOURS", 700, 0.9, 3)
    assert call("MTBF_LOWER", hours, 3, 0.9, "sequential") == pytest.approx(700)
    assert hours > call("MTBF_HOURS", 700, 0.9, 3)


@pytest.mark.parametrize(
    ("question", "words"),
    [
        (("ACCEPT_K", 4, 0.9, 0.9), "tested is 4, but a verdict needs 5"),
        (("ACCEPT_HOURS", 100, 0.9, 10_001), "use MTBF_HOURS"),
    ],
)
def test_refusals_name_the_remedy(question, words):
    with pytest.raises(InputError, match=words):
        call(*question)
