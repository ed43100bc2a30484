"""How often LIFE_LIMIT stays at or below the true storage life, in simulated Weibull data."""

import numpy as np

import xlrel

AGES, RELIABILITY, CONFIDENCE, RUNS = np.array([2, 5, 8, 11, 14]), 0.9, 0.9, 1000


def coverage(life: float, shape: float, tested: int, runs: int) -> float:
    """`life` is the age at which the reliability really falls to the requirement."""
    fails = 1 - RELIABILITY ** ((AGES / life) ** shape)
    draws = np.random.default_rng(1).binomial(tested, fails, (runs, len(AGES)))
    tables, times = np.unique(draws, axis=0, return_counts=True)
    limits = [
        xlrel.call("LIFE_LIMIT", AGES, [tested] * len(AGES), table, RELIABILITY, CONFIDENCE)
        for table in tables
    ]
    return float(np.average(np.array(limits) <= life, weights=times))


def main() -> None:
    sizes = (10, 30, 100)
    print("| True life | Shape | " + " | ".join(f"{size} at each age" for size in sizes) + " |")
    print("|---" * (2 + len(sizes)) + "|")
    for life, shape in ((4, 1.5), (8, 1), (8, 3), (13, 3), (20, 2)):
        found = " | ".join(f"{coverage(life, shape, size, RUNS):.1%}" for size in sizes)
        print(f"| {life} | {shape} | {found} |")


if __name__ == "__main__":
    main()
