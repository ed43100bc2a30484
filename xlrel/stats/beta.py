"""The Beta distribution on reliability, optionally cut to a range, accurate far into its tails."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlrel.errors import InputError
from xlrel.stats.numeric import Array, complement, crossing

_UNDERFLOW = 1e-250
_SHAPES = (1e-6, 1e13)


def log_cdf(a: ArrayLike, b: ArrayLike, x: ArrayLike) -> Array:
    """ln of the Beta(a, b) distribution function, also where the function itself underflows."""
    a, b, x = np.broadcast_arrays(*(np.atleast_1d(np.asarray(v, float)) for v in (a, b, x)))
    plain = special.betainc(a, b, x)
    with np.errstate(divide="ignore"):
        logs = np.log(plain)
    far = (plain < _UNDERFLOW) & (x > 0)
    if far.any():
        logs[far] = _log_far_tail(a[far], b[far], x[far])
    return logs


def _log_far_tail(a: Array, b: Array, x: Array) -> Array:
    # The continued fraction of DLMF 8.17.22; this far out, a dozen terms reach full precision.
    fraction = np.ones_like(x)
    for m in range(12, 0, -1):
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        odd = -(a + m - 1) * (a + b + m - 1) * x / ((a + 2 * m - 2) * (a + 2 * m - 1))
        fraction = 1 + odd / (1 + even / fraction)
    return a * np.log(x) + b * np.log1p(-x) - np.log(a * fraction) - special.betaln(a, b)


def log_mass(a: ArrayLike, b: ArrayLike, low: Array | float, high: Array | float) -> Array:
    """ln P(low < X < high) for X ~ Beta(a, b), taken from whichever tail keeps its digits."""
    a, b = np.asarray(a, float), np.asarray(b, float)
    flip = low > a / (a + b)
    first, second = np.where(flip, b, a), np.where(flip, a, b)
    outer = log_cdf(first, second, np.where(flip, 1 - low, high))
    inner = log_cdf(first, second, np.where(flip, 1 - high, low))
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = outer + np.log(-np.expm1(np.minimum(inner - outer, 0)))
    return np.where(np.isneginf(outer), -np.inf, logs)


def _log_rising(start: float, steps: ArrayLike) -> Array:
    """ln of start (start + 1) ... (start + steps - 1), which keeps its digits for a huge start."""
    steps = np.asarray(steps, float)
    end = start + steps
    if start < 1e4:
        return special.gammaln(end) - special.gammaln(start)
    stirling = (start - 0.5) * np.log1p(steps / start) + steps * (np.log(end) - 1)
    return stirling + (1 / end - 1 / start) / 12


@dataclass(frozen=True, slots=True)
class Beta:
    """A prior or posterior: Beta(a, b) on low..high, where `a` counts passes and `b` failures."""

    a: float = 1.0
    b: float = 1.0
    low: float = 0.0
    high: float = 1.0

    def __post_init__(self) -> None:
        if not (_SHAPES[0] <= self.a <= _SHAPES[1] and _SHAPES[0] <= self.b <= _SHAPES[1]):
            raise InputError(
                f"the prior would be Beta({self.a:g}; {self.b:g}), but a and b must lie between "
                f"{_SHAPES[0]:g} and {_SHAPES[1]:g}. Use less extreme figures."
            )
        if not (self.low >= 0 and self.low + 1e-9 <= self.high <= 1):
            raise InputError(
                f"the prior's range is {self.low:g} to {self.high:g}. "
                "Give a low below the high, both within 0 to 1."
            )

    @property
    def is_cut(self) -> bool:
        return self.low > 0 or self.high < 1

    def after(self, tested: float, failures: float) -> "Beta":
        """The posterior after these results."""
        return Beta(self.a + (tested - failures), self.b + failures, self.low, self.high)

    def log_moment(self, passes: ArrayLike, failures: ArrayLike) -> Array:
        """ln E[R^passes (1-R)^failures]: the probability of one particular run of results."""
        logs = _log_rising(self.a, passes) + _log_rising(self.b, failures)
        logs = logs - _log_rising(self.a + self.b, np.add(passes, failures))
        if self.is_cut:
            a, b = self.a + np.asarray(passes), self.b + np.asarray(failures)
            logs = logs + log_mass(a, b, self.low, self.high) - self._log_mass(self.low, self.high)
        return np.atleast_1d(logs)

    def _log_mass(self, low: float, high: float) -> float:
        return float(log_mass(self.a, self.b, low, high)[0])

    def _share(self, low: float, high: float) -> float:
        low, high = max(low, self.low), min(high, self.high)
        if low >= high:
            return 0.0
        return math.exp(min(0.0, self._log_mass(low, high) - self._log_mass(self.low, self.high)))

    def below(self, reliability: float) -> float:
        """P(R < reliability)."""
        if self.is_cut:
            return self._share(0, reliability)
        if reliability < 0.5:
            return float(special.betainc(self.a, self.b, reliability))
        return float(special.betaincc(self.b, self.a, complement(reliability)))

    def above(self, reliability: float) -> float:
        """P(R >= reliability)."""
        if self.is_cut:
            return self._share(reliability, 1)
        if reliability < 0.5:
            return float(special.betaincc(self.a, self.b, reliability))
        return float(special.betainc(self.b, self.a, complement(reliability)))

    def quantile(self, probability: float) -> float:
        if not self.is_cut:
            return float(special.betaincinv(self.a, self.b, probability))
        upper = self.low > self.a / (self.a + self.b)
        tail = special.betaincc if upper else special.betainc
        inverse = special.betainccinv if upper else special.betaincinv
        at_low, at_high = tail(self.a, self.b, (self.low, self.high))
        if max(at_low, at_high) > 1e-50:
            target = (1 - probability) * at_low + probability * at_high
            return min(self.high, max(self.low, float(inverse(self.a, self.b, target))))
        return crossing(lambda r: self.below(r) >= probability, self.low, self.high)

    def means_after(self, passes: ArrayLike, failures: ArrayLike) -> Any:
        """The posterior mean after each of several results."""
        a, b = self.a + np.asarray(passes), self.b + np.asarray(failures)
        if not self.is_cut:
            return a / (a + b)
        shift = log_mass(a + 1, b, self.low, self.high) - log_mass(a, b, self.low, self.high)
        return np.clip(a / (a + b) * np.exp(shift), self.low, self.high)

    @property
    def mean(self) -> float:
        if not self.is_cut:
            return self.a / (self.a + self.b)
        if self.a + self.b < 1e5:
            return float(self.means_after(0, 0)[0])
        # With huge counts the logarithms above lose digits; average the quantiles instead.
        nodes, weights = special.roots_sh_legendre(24)
        return float(np.dot(weights, [self.quantile(u) for u in nodes]))

    @property
    def variance(self) -> float:
        if not self.is_cut:
            total = self.a + self.b
            return self.a * self.b / (total * total * (total + 1))
        mean = self.mean
        return max(0.0, mean * (replace(self, a=self.a + 1).mean - mean))


UNIFORM = Beta()
JEFFREYS = Beta(0.5, 0.5)


def with_moments(mean: float, variance: float) -> Beta:
    """Beta(m s, (1 - m) s) with s = m (1 - m) / variance - 1, which has this mean m and variance.

    >>> with_moments(0.5, 0.05)
    Beta(a=2.0, b=2.0, low=0.0, high=1.0)
    """
    ceiling = mean * (1 - mean)
    if not 0 < variance < ceiling:
        raise InputError(
            f"sd is {math.sqrt(variance):g}, but with a mean of {mean:g} it must be above 0 and "
            f"below {math.sqrt(ceiling):.4g}. Correct the sd."
        )
    strength = ceiling / variance - 1
    return Beta(mean * strength, (1 - mean) * strength)
