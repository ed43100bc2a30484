"""The sequential plan that holds two exact risks with the fewest expected trials.

Backward induction gives the best plan for any two prices on the errors, and a search finds the
prices at which the risks just hold. Whole numbers leave some of each risk unspent there, so small
plans are then improved by shifting their lines, several at a time.
"""

from functools import lru_cache

import numpy as np

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats.numeric import Array
from xlrel.stats.plans import fixed, lattice
from xlrel.stats.plans.corridor import Corridor, Plans
from xlrel.stats.plans.lattice import Plan

_MOST_WORK = 1_200_000  # corridor points, and 150 for each row: about three seconds
_SMALL_WORK = 40_000
_SHIFTS = np.array([0, -1, 1, -2, 2, -3, 3, -5, 5])
_BEAM = 800


class _Search:
    """Remembers the best few plans seen that hold both risks."""

    def __init__(self, corridor: Corridor, risks: Array) -> None:
        self.corridor, self.risks = corridor, risks
        self.found: dict[float, Plans] = {}
        self.prices = np.zeros(2)

    def judge(self, plans: Plans) -> Array:
        totals = self.corridor.judge(plans)
        holding = np.flatnonzero((self.risks * (1 - 1e-9) >= totals[:2].T).all(axis=1))
        for index in holding[np.argsort(totals[2, holding])][:3]:
            self.found.setdefault(round(float(totals[2, index]), 9), plans.pick(index))
        return totals

    def find_prices(self, size: int, side: int) -> Plans:
        """Close in on the highest Lagrangian bound. Returns the plan there, whatever its risks."""
        centre, reach = np.log(size / 5 / self.risks), 2.0
        across = np.linspace(-1, 1, side)
        offsets = np.array(np.meshgrid(across, across)).reshape(2, -1)
        for _ in range(8):
            logs = centre[:, None] + reach * offsets
            plans = self.corridor.best_for(*np.exp(logs))
            totals = self.judge(plans)
            bound = totals[2] + np.sum(np.exp(logs) * (totals[:2] - self.risks[:, None]), axis=0)
            best = int(np.argmax(bound))
            centre = logs[:, best]
            reach *= 0.8 if np.abs(offsets[:, best]).max() == 1 else 1.8 / (side - 1)
        self.prices = np.exp(centre)
        return plans.pick(best)

    def polish(self, plan: Plans) -> None:
        """Add up the effects of single shifts, and judge the most promising sets exactly."""
        rows = min(len(plan.accept), len(plan.as_plan().accept_at) + 2)
        singles = np.kron(np.eye(2 * rows, dtype=np.int64), _SHIFTS)

        def shifted(moves: Array) -> Plans:
            full = np.zeros((2, len(plan.accept), moves.shape[1]), np.int64)
            full[:, :rows] = moves.reshape(2, rows, -1)
            return self.corridor.tidied(plan.accept + full[0], plan.reject + full[1])

        now = self.judge(plan)
        effects = (self.judge(shifted(singles)) - now).reshape(3, 2 * rows, len(_SHIFTS))
        self.judge(shifted(_promising(effects, self.risks - now[:2, 0], self.prices)))


def _promising(effects: Array, room: Array, prices: Array) -> Array:
    """A beam search for one shift of each line that together spend the room left in both risks.

    The lines that matter most come first, and missing the room counts for more towards the end.
    """
    sums, moves = np.zeros((3, 1)), np.zeros((effects.shape[1], 1), np.int64)
    weight = np.abs(effects[:2]).max(axis=2).T @ prices
    order = [line for line in np.argsort(-weight, kind="stable") if weight[line] > 1e-7]
    for done, line in enumerate(order, 1):
        distinct = np.unique(effects[2, line].round(10), return_index=True)[1]
        sums = (sums[:, :, None] + effects[:, line, distinct][:, None]).reshape(3, -1)
        unspent = room[:, None] - sums[:2]
        if done < len(order):
            score = sums[2] - prices @ unspent + prices @ np.abs(unspent) * done / len(order)
        else:
            score = sums[2] + 5 * prices @ np.maximum(-unspent, 0)
        kept = _lowest(score, _BEAM)
        sums, moves = sums[:, kept], moves[:, kept // len(distinct)]
        moves[line] = _SHIFTS[distinct[kept % len(distinct)]]
    return moves


def _lowest(scores: Array, count: int) -> Array:
    """Where the lowest are, in their order. Only those are sorted."""
    if len(scores) <= count:
        return np.argsort(scores, kind="stable")
    low = np.flatnonzero(scores <= np.partition(scores, count - 1)[count - 1])
    return low[np.argsort(scores[low], kind="stable")[:count]]


def curtailed(plan: fixed.FixedPlan) -> Plan:
    """The fixed plan, stopped as soon as its outcome is certain."""
    rows = range(plan.allowed + 1)
    return Plan(tuple(plan.tested - plan.allowed + f for f in rows), tuple(0 for _ in rows))


def mean_trials(plan: Plan, good: float, bad: float) -> float:
    """What `design` makes small: the mean of the expected trials at `good` and at `bad`."""
    return sum(lattice.stops(plan).outlook(reliability)[1] for reliability in (good, bad)) / 2


@lru_cache(maxsize=64)
def design(
    good: float, bad: float, producer_risk: float, consumer_risk: float, most: int | None = None
) -> Plan:
    """A plan of at most `most` trials, by the search described above.

    Its exact binomial risks hold at `good` and at `bad`, if items fail independently and are logged
    in their true order. It is the best plan found, and is not proved to be the best.

    >>> accepted, _ = lattice.stops(design(0.99, 0.9, 0.05, 0.1)).outlook(0.9)
    >>> accepted <= 0.1
    True
    """
    single = fixed.smallest(good, bad, producer_risk, consumer_risk)
    # Past four times the fixed size, a longer plan saves next to nothing.
    cap = min(most or single.tested * 3 // 2, 4 * single.tested + 10, limits.PLAN_TRIALS)
    corridor = Corridor(good, bad, producer_risk, consumer_risk, cap)
    work = corridor.points + 150 * len(corridor.first)
    if single.tested > limits.PLAN_TRIALS or work > _MOST_WORK or corridor.steepest > 1000:
        raise InputError(
            f"good and bad need a fixed plan of {single.tested:,} tests, too large to search for a "
            "sequential one. Move them further apart or allow larger risks, or use FIXED_PLAN."
        )
    search = _Search(corridor, np.array([producer_risk, consumer_risk]))
    small = work < _SMALL_WORK
    nearest = search.find_prices(single.tested, 9 if small else 5)
    if corridor.points < _SMALL_WORK / 4 and len(corridor.first) <= 30:
        search.polish(nearest)
        polished: set[float] = set()
        for _ in range(5):
            best = min(search.found.keys() - polished, default=None)
            if best is not None:
                polished.add(best)
                search.polish(search.found[best])
    options = [search.found[min(search.found)].as_plan()] if search.found else []
    if single.tested <= cap:
        options.append(curtailed(single))
    if not options:
        raise InputError(
            f"max_tested is {most}, and no plan that short was found to hold both risks. "
            f"Allow at least {single.tested:,}."
        )
    return min(options, key=lambda plan: mean_trials(plan, good, bad))
