"""How often one bad lot among four good ones is accepted: alone, and by the pooling proposal."""

import datetime
from functools import cache

import numpy as np

from xlrel.register.lots import judge
from xlrel.register.model import Lot, Settings
from xlrel.register.pooling import propose
from xlrel.stats.homogeneity import WEAK, Evidence
from xlrel.stats.verdicts import ACCEPT

REQUIRED, CONFIDENCE, GOOD, RUNS = 0.9, 0.9, 0.99, 20_000


@cache
def outcome(tested: int, failures: tuple[int, ...]) -> tuple[bool, bool, bool]:
    """For the first lot: accepted alone, accepted in a pool, and that with the warning shown."""
    made, settings = datetime.date(2025, 1, 1), Settings()
    results = [
        judge(
            Lot(str(n), REQUIRED, CONFIDENCE, product="P", made=made, evidence=Evidence(tested, f)),
            settings,
        )
        for n, f in enumerate(failures)
    ]
    accepting = [
        group
        for group in propose(results, settings)
        if "0" in group.names and group.judgement and group.judgement.verdict == ACCEPT
    ]
    warned = any(group.check == WEAK for group in accepting)
    return results[0].judgement.verdict == ACCEPT, bool(accepting), warned


def shares(tested: int, bad: float, runs: int) -> list[float]:
    draws = (
        np.random.default_rng(1).binomial(tested, [1 - bad, *[1 - GOOD] * 4], (runs, 5)).tolist()
    )
    return np.mean([outcome(tested, (row[0], *sorted(row[1:]))) for row in draws], axis=0).tolist()


def main() -> None:
    print("| Tests a lot | Bad lot | Accepted alone | Accepted pooled | Of those, warned |")
    print("|---|---|---|---|---|")
    for tested in (5, 10, 20, 22):
        for bad in (0.8, 0.7):
            alone, pooled, warned = shares(tested, bad, RUNS)
            print(f"| {tested} | {bad:.0%} | {alone:.1%} | {pooled:.1%} | {warned / pooled:.0%} |")


if __name__ == "__main__":
    main()
