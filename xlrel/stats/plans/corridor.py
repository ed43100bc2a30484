"""The part of the lattice in which a good plan can be undecided, for many plans at a time.

A row is the run of trial counts, at one number of failures, whose likelihood ratio is still
moderate. Sums along a row are then single array operations. Each row's path counts are scaled by
a constant of its own, which keeps them and the path probabilities within floating point.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlrel.stats.numeric import Array
from xlrel.stats.plans.lattice import Plan

_MARGIN = 2.5  # how far past Wald's limits the corridor reaches, in ln(likelihood ratio)


@dataclass(frozen=True)
class Plans:
    """Rows are failures and columns are plans. A plan ends at a row that rejects every path."""

    accept: Array
    reject: Array

    def pick(self, index: int) -> "Plans":
        return Plans(self.accept[:, [index]], self.reject[:, [index]])

    def as_plan(self) -> Plan:
        accept, reject = self.accept[:, 0].tolist(), self.reject[:, 0].tolist()
        rows = 1
        while rows < len(accept) and reject[rows] < accept[rows - 1]:
            rows += 1
        never = (last if last >= failures else 0 for failures, last in enumerate(reject[:rows]))
        return Plan(tuple(accept[:rows]), tuple(never))


class Corridor:
    def __init__(
        self, good: float, bad: float, producer_risk: float, consumer_risk: float, cap: int
    ) -> None:
        self._good, self._bad = good, bad
        gain, loss = math.log(good / bad), math.log((1 - bad) / (1 - good))
        below, above = _MARGIN - math.log(producer_risk), _MARGIN - math.log(consumer_risk)
        failures = np.arange(min(cap, int((cap * gain + below) / (gain + loss))) + 1)
        first = failures + np.maximum(0, np.ceil((failures * loss - below) / gain))
        last = np.minimum(cap, failures + np.ceil((failures * loss + above) / gain))
        self.first, self.last = (edge[first <= last].astype(np.int64) for edge in (first, last))
        self.points = int(np.sum(self.last - self.first + 1))
        self.steepest = float(np.max(self.last - self.first) * -math.log(bad))

    @cached_property
    def _rows(self) -> list[tuple[Array, Array, Array, float]]:
        """For each row: its trial counts, a path's chance if good and if bad, and the rescaling."""
        rows, before = [], 0.0
        for failures in range(len(self.first)):
            trials = np.arange(self.first[failures], self.last[failures] + 1)
            good, bad = (
                failures * math.log1p(-r) + (trials - failures) * math.log(r)
                for r in (self._good, self._bad)
            )
            scale = good[len(good) // 2]
            step = math.exp(scale - before)
            rows.append((trials, np.exp(good - scale), np.exp(bad - scale), step))
            before = scale
        return rows

    def tidied(self, accept: Array, reject: Array) -> Plans:
        """Lines that keep to the corridor and never fall."""
        first, last = self.first[:, None], self.last[:, None]
        accept = np.maximum.accumulate(np.clip(accept, np.maximum(first, 1), last))
        reject = np.maximum(reject, first - 1)
        reject[0] = -1
        return Plans(accept, np.maximum.accumulate(reject))

    def best_for(self, wrong_reject: Array, wrong_accept: Array) -> Plans:
        """By backward induction: the least mean trials plus these prices on the two errors."""
        rows, count = self._rows, len(wrong_reject)
        accept, reject = (np.empty((len(rows), count), np.int64) for _ in range(2))
        later, later_first = np.empty((count, 0)), 0
        for failures in reversed(range(len(rows))):
            trials, good, bad, step = rows[failures]
            rejecting = wrong_reject[:, None] * good
            trying = rejecting * (1 - self._good)
            offset = later_first - trials[0] - 1
            shared = min(later.shape[1], len(trials) - offset)
            if shared > 0:
                trying[:, offset : offset + shared] = later[:, :shared]
            trying += (good + bad) / 2
            trying[:, -1] = 0
            to_the_end = trying[:, ::-1].cumsum(axis=1)[:, ::-1]
            stopping = wrong_accept[:, None] * bad - to_the_end
            value = to_the_end + np.minimum.accumulate(stopping[:, ::-1], axis=1)[:, ::-1]
            accept[failures] = trials[0] + stopping.argmin(axis=1)
            reject[failures] = trials[0] - 1 + np.count_nonzero(rejecting <= value, axis=1)
            later, later_first = np.minimum(value, rejecting) * step, trials[0]
        return self.tidied(accept, reject)

    def judge(self, plans: Plans) -> Array:
        """Three rows: each plan's producer risk, consumer risk and mean expected trials."""
        count = plans.accept.shape[1]
        totals, each = np.zeros((3, count)), np.arange(count)
        going_on, earlier_first = np.ones((count, 1)), -1
        for (trials, good, bad, step), accept, reject in zip(
            self._rows, plans.accept, plans.reject
        ):
            # Plans that are alike use only a part of the row.
            start = max(0, min(reject.min() + 1, accept.min()) - trials[0])
            used = slice(start, accept.max() - trials[0] + 1)
            trials, good, bad = trials[used], good[used], bad[used]
            ahead = trials[0] - earlier_first - 1
            paths = np.zeros((count, len(trials)))
            reached = paths[:, max(0, -ahead) :]
            arriving = going_on[:, max(0, ahead) :][:, : reached.shape[1]]
            reached[:, : arriving.shape[1]] = arriving * step
            paths *= trials > reject[:, None]
            paths.cumsum(axis=1, out=paths)
            stop = accept - trials[0]
            totals[:2] += paths[each, stop] * (good[stop], bad[stop])
            paths *= trials < accept[:, None]
            going_on, earlier_first = paths, trials[0]
            totals[2] += going_on @ (good + bad) / 2
        totals[0] = 1 - totals[0]
        return totals
