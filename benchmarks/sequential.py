"""SEQ_DESIGN beside the fixed plan, that plan curtailed, and Wald's test with its true risks."""

import math
import time

from xlrel.stats.plans import design, fixed, lattice
from xlrel.stats.plans.lattice import Plan

CASES = (
    *((0.99, 0.90, 0.05, 0.10), (0.95, 0.80, 0.10, 0.10), (0.98, 0.90, 0.05, 0.05)),
    *((0.97, 0.85, 0.10, 0.20), (0.999, 0.99, 0.05, 0.10), (0.9999, 0.999, 0.05, 0.05)),
    *((0.99, 0.98, 0.05, 0.10), (0.9, 0.877, 0.05, 0.05), (0.52, 0.483, 0.05, 0.05)),
)


def wald(good: float, bad: float, producer_risk: float, consumer_risk: float, most: int) -> Plan:
    """The probability ratio test, cut off at `most` trials, which it all but never reaches."""
    gain, loss = math.log(good / bad), math.log((1 - bad) / (1 - good))
    accept = math.log((1 - producer_risk) / consumer_risk)
    reject = math.log(producer_risk / (1 - consumer_risk))
    rows = range(int(most * gain / (gain + loss)) + 1)
    return Plan(
        tuple(f + math.ceil((accept + f * loss) / gain) for f in rows),
        tuple(max(0, f + math.floor((reject + f * loss) / gain)) for f in rows),
    )


def _described(plan: Plan, good: float, bad: float, size: int) -> str:
    ends = lattice.stops(plan)
    risks = f"{1 - ends.outlook(good)[0]:.4f}, {ends.outlook(bad)[0]:.4f}"
    return f"{design.mean_trials(plan, good, bad) / size:.3f} ({risks})"


def main() -> None:
    print("| good, bad, risks | Fixed n | Curtailed | Wald (risks) | SEQ_DESIGN (risks) | Time |")
    print("|---|---|---|---|---|---|")
    for case in CASES:
        start = time.perf_counter()
        plan = design.design(*case)
        seconds = time.perf_counter() - start
        single, (good, bad) = fixed.smallest(*case), case[:2]
        size = single.tested
        curtailed = design.mean_trials(design.curtailed(single), good, bad) / size
        others = (_described(one, good, bad, size) for one in (wald(*case, 20 * size), plan))
        print(
            f"| {', '.join(map(str, case))} | {size:,} | {curtailed:.3f} | {' | '.join(others)} "
            f"| {seconds:.2f} s |"
        )


if __name__ == "__main__":
    main()
