"""Identical redundant units: the bound from their tests, and the shortened plans they allow."""

import math
from functools import cache

import numpy as np
import scipy
from scipy import special

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats.beta import Beta, log_cdf
from xlrel.stats.numeric import Array, complement, crossing, rounded_up, summit
from xlrel.stats.systems.atoms import on_range
from xlrel.stats.systems.structure import k_of_n, log_works


def check_units(units: int, needed: int, spares: int = 0) -> None:
    if max(units, spares) > limits.UNITS:
        name, value = ("units", units) if units > spares else ("spares", spares)
        raise InputError(f"{name} is {value:,}, above the limit. Use at most {limits.UNITS:,}.")
    if needed > units:
        raise InputError(
            f"needed is {needed}, more than the {units} units. Correct one of the two."
        )


def _log_at_least(count: int, units: int, chance: Array, rest: Array) -> Array:
    """ln P(at least `count` of the units), with its digits kept near 0 and near 1."""
    others = units - count + 1
    missed = special.betainc(others, count, rest)
    direct = log_cdf(count, others, np.maximum(chance, 1e-300))
    return np.where(missed < 0.5, np.log1p(-np.minimum(missed, 0.5)), direct)


def lower_bound(
    units: int, needed: int, channel: Beta, tested: int, failures: int, confidence: float
) -> float:
    """The posterior's 1 - confidence quantile for a system of identical, independent channels.

    `channel` is the belief about a channel's reliability p after the channel tests. The system
    tests weight it by h^passes (1 - h)^failures, where h(p) is `k_of_n`. Pham (2006) approximates
    h; here it is exact, in one integral over the log odds of p.

    >>> round(lower_bound(2, 1, Beta(1, 1), 0, 0, 0.9), 4)  # 1 - (1 - 0.1)^2
    0.19
    """
    log_width = math.log(channel.high - channel.low)

    def height(position: Array) -> Array:
        works, fails = on_range(channel, position)
        good, bad = special.log_expit(-position), special.log_expit(position)
        logs = good + bad
        logs += (channel.a - 1) * (log_works(works, fails) if channel.low else good + log_width)
        logs += (channel.b - 1) * (log_works(fails, works) if channel.high < 1 else bad + log_width)
        logs += (tested - failures) * _log_at_least(needed, units, works, fails)
        return logs + failures * _log_at_least(units - needed + 1, units, fails, works)

    peak = summit(height, np.linspace(-60, 60, 241), zooms=5)
    top, distances = height(np.array([peak]))[0], np.geomspace(1e-7, 1e9, 161)
    drops = [top - height(peak + side * distances) for side in (-1, 1)]
    scale = min(1.0, *(distances[np.argmax(drop > 0.5)] for drop in drops))
    left, right = (math.asinh(distances[np.argmax(drop > 45)] / scale) for drop in drops)
    steps = np.linspace(-left, right, 8001)
    density = np.exp(np.minimum(height(peak + scale * np.sinh(steps)) - top, 50)) * np.cosh(steps)
    mass = scipy.integrate.cumulative_simpson(density, initial=0)
    position = peak + scale * np.sinh(np.interp(confidence * mass[-1], mass, steps))
    return float(k_of_n(needed, units, *on_range(channel, position))[0])


def _fails_with_spares(hazard: float, units: int, needed: int, spares: int) -> float:
    """The spares run out after a gamma-distributed time; the units then age without them."""
    rate, fatal = units * hazard, units - needed + 1
    first = min(1.0, special.gammaincinv(spares, 1e-40) / rate / 2)
    last = min(1.0, special.gammainccinv(spares, 1e-40) / rate)
    first = 0.0 if first > last / 2 else first
    nodes, weights = _legendre()
    times = first + (last - first) * nodes
    density = special.xlogy(spares - 1, rate * times) - rate * times - special.gammaln(spares)
    afterwards = special.betainc(fatal, needed, -np.expm1(-hazard * (1 - times)))
    return float((last - first) * rate * np.dot(weights, np.exp(density) * afterwards))


@cache
def _legendre() -> tuple[Array, Array]:
    return special.roots_sh_legendre(400)


def unit_hazard(reliability: float, units: int, needed: int, spares: int = 0) -> float:
    """-ln x, for the unit reliability x that gives the system this reliability.

    Spares are cold and take over at once, and a unit's life is exponential.

    >>> round(math.exp(-unit_hazard(0.99, 2, 1)), 4)
    0.9
    """
    check_units(units, needed, spares)
    fatal, risk = units - needed + 1, complement(reliability)
    fails = float(special.betaincinv(fatal, needed, risk))
    if fails < 0.5:
        bare = -math.log1p(-fails)
    else:
        bare = -math.log(special.betaincinv(needed, fatal, reliability))
    if not spares:
        return bare
    ceiling = math.log(2 * bare + (4 * spares + 100) / units)
    return math.exp(
        crossing(
            lambda log: _fails_with_spares(math.exp(log), units, needed, spares) >= risk,
            math.log(bare),
            ceiling,
        )
    )


def unit_trials(hazard: float, confidence: float) -> float:
    """Failure-free trials of one unit that rule this hazard out."""
    return -math.log(complement(confidence)) / hazard


def shortened_size(
    reliability: float, confidence: float, units: int, needed: int = 1, spares: int = 0
) -> int:
    """Pham's (2006) shortened plan: ceil(ln(1 - confidence) / (units x ln x)) systems.

    x is from `unit_hazard`. The units must be identical and independent, every one must be
    observed, and none may fail.

    >>> shortened_size(0.99, 0.9, units=2)
    11
    """
    hazard = unit_hazard(reliability, units, needed, spares)
    return max(1, rounded_up(unit_trials(hazard, confidence) / units))
