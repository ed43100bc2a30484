"""Runs, ranges, Ppk, picking and coarse gauges, each against an independent route."""

import datetime
import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats

from xlrel import InputError, call
from xlrel.stats import _capability, _picking, _range, _runs, binomial, normal

TEN = [50.1, 49.6, 50.4, 50.0, 49.8, 50.3, 49.9, 50.2, 50.6, 49.5]


def meets_both(size, tested, allowed, risk, shipped, floor, destroyed):
    ships = size - destroyed
    escape = (1 - Fraction(tested, size)) ** (math.floor(allowed * (shipped + ships)) + 1)
    good = max(0, size - math.floor(floor * allowed * ships) - 1)
    missed = Fraction(math.comb(good, tested), math.comb(size, tested))
    return ships > 0 and max(escape, missed) <= risk


def test_run_sizes_agree_with_exact_fractions():
    chance, undone = random.Random(1), 0
    for _ in range(60):
        size, shipped = chance.randint(2, 90), chance.choice([0, 0, 40, 700])
        allowed, risk = (Fraction(chance.choice([1, 2, 5]), 20) for _ in range(2))
        floor, others = chance.choice([1, 1.5, 2, 5]), chance.choice([0, 0, 6])
        asked = float(1 - allowed), float(1 - risk), shipped, floor
        exact = [
            meets_both(size, n, allowed, risk, shipped, Fraction(floor), n + others)
            for n in range(size)
        ]
        assert [_runs.run_accepts(size, n, *asked, n + others) for n in range(size)] == exact
        first = exact.index(True) if any(exact) else None
        assert _runs.size_to_accept(size, 0, *asked, others) == first
        undone += not others and any(a and not b for a, b in itertools.pairwise(exact))
    assert undone  # one more test can undo an acceptance


@pytest.mark.parametrize(("floor", "sizes"), [(2, [24, 12, 11, 11]), (5, [24, 12, 8, 6, 5, 4])])
def test_a_run_of_lots_of_500(floor, sizes):
    shipped = 0
    for size in sizes:
        assert call("RUN_N", 500, 0.9, 0.9, shipped, floor) == size
        shipped += 500 - size


def test_no_placing_of_bad_items_beats_a_run():
    lots, shipped = [], 0
    for size in (30, 60, 25):
        tested = _runs.run_size(size, 0.9, 0.9, shipped, 9)
        lots.append((size, tested))
        shipped += size - tested
        too_many = shipped // 10 + 1
        for bad in itertools.product(range(too_many + 1), repeat=len(lots)):
            if sum(bad) == too_many:
                escapes = (math.comb(s - d, n) / math.comb(s, n) for (s, n), d in zip(lots, bad))
                assert math.prod(escapes) <= 0.1


def test_a_test_that_destroys_nothing_may_take_the_whole_lot():
    assert _runs.size_to_accept(5, 0, 0.9, 0.9, destroyed=0, destroys=False) == 5
    with pytest.raises(InputError, match="lot_size is 5, too small"):
        call("RUN_N", 5, 0.9, 0.9)


def test_a_huge_lot_needs_what_a_process_needs():
    assert call("RUN_N", 10**9, 0.99, 0.9) == math.ceil(math.log(10) / 0.01)
    assert call("RUN_N", 10**9, 0.99, 0.9, 10**9, 1) == call("NCRIT", 0.99, 0.9)


@pytest.mark.parametrize(
    ("tested", "reliability", "confidence"),
    [(2, 0.99, 0.95), (3, 0.6, 0.9), (21, 0.9, 0.9), (200, 0.9999, 0.99), (5000, 0.999999, 0.5)],
)
def test_the_range_factor_holds_its_confidence_on_the_worst_law(tested, reliability, confidence):
    k, q = _range.range_k(tested, reliability, confidence), 1 - reliability

    def hopeful(share):  # that quantile of the smallest uniform value divided by the largest
        return 1 - min(1, q / (1 - (1 - share) ** (1 / (tested - 1))) ** k) ** tested

    start = 1 - (1 - q ** (1 / k)) ** (tested - 1)
    risk = integrate.quad(hopeful, start, 1, points=[start + (1 - start) / 1000], limit=200)[0]
    assert risk == pytest.approx(1 - confidence, rel=1e-4)


def test_the_range_factor_is_that_of_cmstatr():
    wanted = [35.17681, 7.858668, 4.505224]  # its vignette on the extended method
    assert call("RANGE_K", [[2, 3, 4]], 0.9, 0.95)[0] == pytest.approx(wanted, rel=1e-5)


def test_the_range_bound_undoes_the_factor_on_either_side():
    reach = _range.range_k(10, 0.995, 0.9) * (max(TEN) - min(TEN))
    assert _range.lower_bound(TEN, 0.9, lower=max(TEN) - reach) == pytest.approx(0.995)
    assert _range.lower_bound(TEN, 0.9, upper=min(TEN) + reach) == pytest.approx(0.995)


def test_a_limit_among_the_values_counts_failures():
    assert _range.range_k(22, 0.9, 0.9) == _range.range_k(500, 0.9, 0.9) == 1
    assert _range.lower_bound(TEN, 0.9, 49.5) == pytest.approx(0.1**0.1)
    assert _range.lower_bound(TEN, 0.9, 49.7) == pytest.approx(binomial.lower_bound(10, 2, 0.9))
    assert _range.lower_bound(TEN, 0.9, upper=0) == 0
    assert _range.lower_bound(TEN, 0.9, -1e90) < 1


def test_a_coarse_gauge_widens_the_range():
    assert _range.lower_bound([5, 5, 6], 0.9, 0, None, 1) == _range.lower_bound(
        [4.5, 5, 6.5], 0.9, 0
    )
    assert 0 < call("RANGE_PH", [[5], [5], [5]], 0.9, 0, None, 1) < 1
    with pytest.raises(InputError, match="all 5, so their range is unknown"):
        call("RANGE_PH", [[5], [5], [5]], 0.9, 0)


@pytest.mark.parametrize("lower", [50.5, 49.5, 48, 46, 44, 40, 60])
@pytest.mark.parametrize("confidence", [0.3, 0.9, 0.99])
def test_the_ppk_bound_is_the_noncentral_t(lower, confidence):
    shown = (np.mean(TEN) - lower) / (3 * np.std(TEN, ddof=1))
    assert _capability.ppk(TEN, lower, 90) == pytest.approx(shown)
    bound, scale = _capability.ppk(TEN, lower, 90, confidence), 3 * math.sqrt(10)
    assert stats.nct.cdf(scale * shown, 9, scale * bound) == pytest.approx(confidence, abs=1e-6)


def test_picked_lists_never_change():
    # From `printf 12,1 | sha256sum` and so on.
    assert _picking.pick(500, 4, 12) == [372, 59, 17, 270]
    assert _picking.pick(10**9, 3, "12") == [236658872, 725999559, 211987517]


def test_a_seed_is_the_same_however_the_host_hands_it_over():
    def picked(seed):
        return call("PICK_ITEMS", 500, 5, seed)

    assert picked(12) == picked(12.0) == picked("12") == picked(" 12 ") != picked("012")
    assert picked(datetime.datetime(2025, 1, 1)) == picked(datetime.date(2025, 1, 1))
    assert picked(datetime.date(2025, 1, 1)) == picked(45658)
    assert picked("\u00e9") == picked("e\u0301")
    with pytest.raises(InputError, match="seed is blank"):
        picked(None)


def test_picking_continues_and_treats_all_items_alike():
    whole = _picking.pick(40, 40, "L-7")
    assert sorted(whole) == list(range(1, 41))
    assert _picking.pick(40, 9, "L-7") == whole[:9]
    pairs = [tuple(_picking.pick(5, 2, seed)) for seed in range(4000)]
    assert stats.chisquare([pairs.count(pair) for pair in set(pairs)]).pvalue > 0.01
    with pytest.raises(InputError, match="count is 41, more than the lot_size of 40"):
        _picking.pick(40, 41, 1)


@pytest.mark.parametrize(("count", "step"), [(10, 0.5), (10, 1), (40, 1)])
def test_a_coarse_gauge_fails_a_normal_lot_about_as_seldom_as_a_fine_one(count, step):
    chance = np.random.default_rng(count)
    lots = step * np.round(chance.normal(size=(800, count)) / step + chance.random((800, 1)))
    lots = [lot for lot in lots if np.ptp(lot)]
    assert np.mean([normal.normality(lot) < 0.05 for lot in lots]) > 0.1
    assert 0.02 < np.mean([normal.normality(lot, step) < 0.05 for lot in lots]) < 0.07


def test_a_resolution_excuses_only_equal_readings():
    assert normal.normality(TEN, 0.1) == pytest.approx(normal.normality(TEN))
    with_a_dud = [50, 50, 50, 51, 51, 51, 51, 52, 52, 40]
    assert normal.normality(with_a_dud, 1) == normal.normality(with_a_dud, 100) < 0.001
    coarse = [5, 5, 5, 6, 6, 6, 6, 6, 6, 7]
    assert "do not look normal" in normal.why_pass_fail(coarse, 0, None)
    assert normal.why_pass_fail(coarse, 0, None, 0, 1) == ""


def test_a_range_that_falls_short_warns_against_adding_items():
    row = call("NORMAL_VERDICT", [TEN], 0.9, 0.9, 49.3, None, 0, "Measured by range")[1]
    assert row[0] == "TEST MORE" and "raises the real risk" in row[-1]
