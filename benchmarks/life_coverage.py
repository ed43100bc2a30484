"""How often LIFE_LIMIT stays at or below the true storage life, in simulated Weibull data."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

import xlrel
from xlrel.stats.numeric import Array
from xlrel.stats.weibull import Results

AGES, RELIABILITY, CONFIDENCE, RUNS = (2, 5, 8, 11, 14), 0.9, 0.9, 2000
RANDOM_DESIGNS, RANDOM_RUNS = 60, 1000


@dataclass(frozen=True)
class Study:
    """`life` is the age at which the reliability really falls to the requirement."""

    ages: tuple[float, ...]
    tested: tuple[int, ...]
    life: float
    shape: float
    reliability: float = RELIABILITY
    confidence: float = CONFIDENCE

    @property
    def fails(self) -> Array:
        return 1 - self.reliability ** ((np.array(self.ages) / self.life) ** self.shape)

    def limit(self, failures: Array | tuple[int, ...]) -> float:
        requirement = self.reliability, self.confidence
        return xlrel.call("LIFE_LIMIT", self.ages, self.tested, failures, *requirement)

    def coverage(self, runs: int, fails: Array | None = None) -> float:
        """With `fails`, the chance of failure at each age, the truth is no Weibull curve.

        A fitted limit never exceeds the large-sample one, so it is worked out only for the results
        in which that one is too long.
        """
        chances = self.fails if fails is None else fails
        draws = np.random.default_rng(1).binomial(self.tested, chances, (runs, len(self.ages)))
        tables, times = np.unique(draws, axis=0, return_counts=True)
        places = np.log(np.array(self.ages)[:, None] / self.life)
        results = Results(places, np.array(self.tested, float)[:, None], tables.T)
        roots = results.signed_roots(math.log(-math.log(self.reliability)), np.zeros(len(tables)))
        clear = results.has_trend & (roots < special.ndtri(self.confidence) - 0.01)
        covered = [safe or self.limit(table) <= self.life for safe, table in zip(clear, tables)]
        return float(np.average(covered, weights=times))


def coverage(life: float, shape: float, tested: int, runs: int) -> float:
    return Study(AGES, (tested,) * len(AGES), life, shape).coverage(runs)


def random_studies() -> Iterator[Study]:
    chance = np.random.default_rng(10)
    for _ in range(RANDOM_DESIGNS):
        ages = np.sort(chance.choice(np.arange(1, 21), chance.integers(2, 8), replace=False))
        reliability = float(chance.choice((0.8, 0.9, 0.9, 0.95, 0.99)))
        usual = chance.choice((1, 2, 3, 6)) / (1 - reliability)
        yield Study(
            ages=tuple(ages.tolist()),
            tested=tuple(np.ceil(usual * chance.uniform(0.5, 1.5, len(ages))).astype(int).tolist()),
            life=float(ages[-1] * chance.uniform(0.2, 1.3)),
            shape=float(0.5 * 16 ** chance.random()),
            reliability=reliability,
            confidence=float(chance.choice((0.8, 0.9, 0.9, 0.95))),
        )


def main() -> None:
    sizes = (10, 30, 100)
    print("| True life | Shape | " + " | ".join(f"{size} at each age" for size in sizes) + " |")
    print("|---" * (2 + len(sizes)) + "|")
    for life, shape in ((4, 1.5), (8, 1), (8, 3), (13, 3), (20, 2)):
        found = " | ".join(f"{coverage(life, shape, size, RUNS):.1%}" for size in sizes)
        print(f"| {life} | {shape} | {found} |", flush=True)
    steep = Study((3, 7, 12), (25, 25, 25), 9, 4).coverage(RUNS)
    print(f"\n25 tests at ages 3, 7 and 12, true life 9, shape 4: {steep:.1%}", flush=True)

    margins, seconds = [], []
    for study in random_studies():
        margins.append(100 * (study.coverage(RANDOM_RUNS) - study.confidence))
        start = time.process_time()
        study.limit(np.random.default_rng(2).binomial(study.tested, study.fails))
        seconds.append(time.process_time() - start)
    least, middle, most = np.quantile(margins, (0, 0.5, 1))
    print(
        f"{RANDOM_DESIGNS} random designs, coverage less confidence: least {least:+.1f} points, "
        f"median {middle:+.1f}, most {most:+.1f}.\n"
        f"One limit: median {np.median(seconds):.2f} s, longest {max(seconds):.2f} s."
    )


if __name__ == "__main__":
    main()
