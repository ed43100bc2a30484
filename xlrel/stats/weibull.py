"""Weibull curves fitted to passes and failures at known ages, many sets of results at once.

The *level* ln(-ln reliability) of such a curve is a straight line in ln(age), whose slope is the
shape. The log likelihood is concave in the line's height and slope, so Newton's method with
shortened steps finds the one best line. Slopes below 0, of items that improve, are not allowed.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from xlrel.stats.numeric import Array

_STEPS = 100
STEEPEST = 1e4  # the rise in level across the tested ages: as good as a step


@dataclass(frozen=True)
class Lines:
    """For each set of results: a line's level at place 0, its slope, and the log likelihood."""

    level: Array
    slope: Array
    fit: Array


@dataclass(frozen=True)
class Results:
    """A row for each age. `failed` has a column for each set of results; the others have one.

    `places` are ln(age), counted from the age in question.
    """

    places: Array
    tested: Array
    failed: Array

    def seen_from(self, place: float) -> "Results":
        return Results(self.places - place, self.tested, self.failed)

    def only(self, columns: Array) -> "Results":
        return Results(self.places, self.tested, self.failed[:, columns])

    def grouped(self, most: int) -> "Results":
        """One set of results with neighbouring ages joined, at their mean, into at most `most`."""
        if len(self.places) <= most:
            return self
        places, tested = self.places[:, 0], self.tested[:, 0]
        along = (places - places[0]) / np.ptp(places) + np.cumsum(tested) / tested.sum()
        starts = np.unique(np.ceil(along / 2 * most), return_index=True)[1]
        weighted, sizes, failed = (
            np.add.reduceat(column, starts)
            for column in (self.places * self.tested, self.tested, self.failed)
        )
        return Results(weighted / sizes, sizes, failed)

    @property
    def has_trend(self) -> Array:
        """Whether the failed items are older, on average, than the ones that passed."""
        failures, total = self.failed.sum(axis=0), self.tested.sum()
        centred = self.places - np.sum(self.places * self.tested) / total
        older = (centred * self.failed).sum(axis=0) * total
        return (failures < total) & (older > 1e-9 * failures * (total - failures))

    def judge(self, level: Array | float, slope: Array) -> tuple[Array, Array, Array]:
        """The log likelihood, and its first and minus its second derivative by each age's level."""
        levels = level + slope * self.places
        hazard = np.exp(np.clip(levels, -30, 30))
        fails, wear = -np.expm1(-hazard), (self.tested - self.failed) * hazard
        fit = (self.failed * (np.log(fails) + np.minimum(levels + 30, 0)) - wear).sum(axis=0)
        ratio = hazard / fails
        pull = self.failed * (ratio - hazard)
        wear[levels < -30] = 0
        return fit, pull - wear, wear + pull * (ratio - 1)

    def best(self, level: Array, slope: Array, pinned: bool, tolerance: float) -> Lines:
        """The likeliest lines, climbing from the given ones; `pinned` keeps their level."""
        level, slope, stride = level.astype(float), slope.astype(float), np.ones(len(slope))
        fit, pulls, weights = self.judge(level, slope)
        live, farthest = np.arange(len(slope)), np.abs(self.places).max() + 1e-300
        steepest = STEEPEST / (np.ptp(self.places) + 1e-300)
        for _ in range(_STEPS):
            total, pull = weights.sum(axis=0) + 1e-100, pulls.sum(axis=0)
            centre = 0.0 if pinned else (weights * self.places).sum(axis=0) / total
            arms = self.places - centre
            twist = (pulls * arms).sum(axis=0)
            turn = twist / ((weights * arms**2).sum(axis=0) + 1e-100)
            if pinned:
                turn = np.clip(turn, -slope[live], steepest - slope[live])
                lift = np.zeros(len(live))
            else:
                lift = pull / total
            reach = np.abs(lift) + np.abs(turn) * farthest + 1e-100
            share = stride[live] * np.minimum(1, (10 + 3 * np.abs(slope[live]) * farthest) / reach)
            promise = twist * turn + pull * lift
            going = np.minimum(1, stride[live]) * promise > tolerance
            if not going.any():
                break
            live, pulls, weights = live[going], pulls[:, going], weights[:, going]
            tried_level = level[live] + (share * (lift - centre * turn))[going]
            tried_slope = slope[live] + (share * turn)[going]
            if pinned:
                tried_slope = np.clip(tried_slope, 0, steepest)
            tried, new_pulls, new_weights = self.only(live).judge(tried_level, tried_slope)
            better = tried > fit[live]
            # A parabola would gain half the promise. More means a long slope: lengthen the stride.
            far = tried - fit[live] > 0.6 * promise[going]
            moved = live[better]
            level[moved], slope[moved] = tried_level[better], tried_slope[better]
            fit[moved] = tried[better]
            pulls, weights = (
                np.where(better, new_pulls, pulls),
                np.where(better, new_weights, weights),
            )
            usual = np.minimum(1, stride[live] * np.where(better, 4, 0.25))
            stride[live] = np.where(far, 2 * stride[live], usual)
        return Lines(level, slope, fit)

    def signed_roots(self, level: float, slopes: Array) -> Array:
        """The likelihood-ratio z against curves that have this level at place 0.

        It is above 0 when the results are better than that. The climbs start from `slopes`.
        """
        pinned = self.best(np.full(len(slopes), level), slopes, True, 1e-4)
        failures, total = self.failed.sum(axis=0), self.tested.sum()
        fit = -special.entr(failures / total) * total - special.entr(1 - failures / total) * total
        trend = self.has_trend
        fit[trend] = (
            self.only(trend).best(pinned.level[trend], pinned.slope[trend], False, 1e-4).fit
        )
        pulls = self.judge(level, pinned.slope)[1].sum(axis=0)
        return -np.sign(pulls) * np.sqrt(2 * np.maximum(0, fit - pinned.fit))
