"""How quickly the formulas answer, side by side with what each is measured against."""

import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special
from statsmodels.stats.proportion import proportion_confint

import xlrel
from benchmarks.timing import best_of, fresh_process
from tests.support.calc import Calc, uno_python
from xlrel.hosts.libreoffice import profile
from xlrel.hosts.machine import Machine
from xlrel.stats.systems import atoms
from xlrel.workbooks import catalogue


def bounds() -> None:
    random = np.random.default_rng(1)
    tested = random.permutation(10_000) + 20
    failures = random.integers(0, 10, len(tested))
    pairs = list(zip(tested.astype(float).tolist(), failures.astype(float).tolist()))
    ours = best_of(3, lambda: [xlrel.call("CP_PH", n, f, 0.9) for n, f in pairs])
    theirs = best_of(3, lambda: [proportion_confint(n - f, n, 0.2, "beta") for n, f in pairs])
    print(
        f"One bound: {ours * 100:.1f} us, statsmodels {theirs * 100:.0f} us: "
        f"{theirs / ours:.1f} x as fast"
    )
    columns = [[[n] for n, _ in pairs], [[f] for _, f in pairs]]
    ours = best_of(15, lambda: xlrel.call("CP_PH", *columns, 0.9))
    bare = best_of(15, lambda: special.betaincinv(tested - failures, failures + 1, 0.1))
    print(
        f"10,000 bounds: {ours * 1e3:.1f} ms, scipy.special {bare * 1e3:.1f} ms: "
        f"{ours / bare:.2f} x"
    )


def first_result() -> None:
    ours, theirs = (
        min(fresh_process("-c", code)[0] for _ in range(9))
        for code in ("import xlrel; xlrel.call('CP_PH', 30, 1, 0.9)", "import scipy.stats")
    )
    print(f"First result: {ours:.2f} s, import scipy.stats {theirs:.2f} s: {ours / theirs:.2f} x")


def twenty_blocks() -> None:
    def from_scratch(blocks: list[Any]) -> float:
        def work() -> None:
            atoms._score_table.cache_clear()
            xlrel.call("SYSTEM_PH", blocks, 0.9, 20, 3)

        return best_of(3, work)

    for size, needed in ((1, 1), (2, 1), (4, 3), (20, 18)):
        rows = [[f"B{i}", f"G{i // size}", needed, 30 + 5 * i, i % 3] for i in range(20)]
        seconds = from_scratch([["Block", "Group", "Needed", "Tested", "Failures"], *rows])
        print(f"SYSTEM_PH, 20 blocks in groups of {needed} of {size}: {seconds:.3f} s")


def in_calc() -> None:
    if uno_python() is None:
        print("Calc: not measured, since LibreOffice with Python is not installed")
        return
    with tempfile.TemporaryDirectory() as folder:
        profile.install(Machine.this(), Path(folder))
        with Calc(Path(folder)) as calc:
            calc.open(catalogue.folder() / "lot-register-example.xlsx").recalculate()
            print(f"Example register in Calc: {min(calc.recalculate() for _ in range(3)):.2f} s")
            for name, (plans, row) in FULL_REGISTERS.items():
                print(f"An edit in a full register, {name}: {_edit(calc, plans, row):.2f} s")


_TESTS = {"Firing": "Sequential", "Burst": "Measured", "Timing": "Measured"}
_PLANS = [
    [f"P{product}", test, None, None, None, method, 7, 9]
    for product in range(100)
    for test, method in _TESTS.items()
]


def _passes(row: int) -> list[Any]:
    return [None, "Pass" if row % 97 else "Fail", *[None] * 6]


def _everything(row: int) -> list[Any]:
    """Of each lot's 40 rows, 24 are firings."""
    test = list(_TESTS)[max(0, (row // 500 - 16) // 8)]
    value = round(statistics.NormalDist(8, 0.1).inv_cdf((row * 37 % 101 + 1) / 102), 3)
    return [test, _passes(row)[1], None, None, value, None, "Bench 2", f"S{row}"]


def _own_notes(row: int) -> list[Any]:
    *results, _, serial = _everything(row)
    return [*results, f"Bench {row % 7}, shot {row}", serial]


FULL_REGISTERS: dict[str, tuple[list[list[Any]], Callable[[int], list[Any]]]] = {
    "Pass or Fail": ([], _passes),
    "three tests a lot, with a value, note and serial on every row": (_PLANS, _everything),
    "the same with no two notes alike": (_PLANS, _own_notes),
}


def _edit(calc: Calc, plans: list[list[Any]], result: Callable[[int], list[Any]]) -> float:
    """From typing one of 20,000 results, on 500 lots, to the releases on that screen."""
    calc.open(catalogue.folder() / "lot-register.xlsx")
    calc.write("Default_required", [[0.9], [0.9]])
    calc.write("Plans!A5", plans)
    calc.write("Lots!A5", [[f"L{i}", f"P{i // 5}", 45658, 500, 0] for i in range(500)])
    calc.write("Tests!A5", [[f"L{i % 500}", 46000 + i // 80, *result(i)] for i in range(20_000)])
    times = []
    for typed in ["Fail", "Pass"] * 4:
        times.append(calc.edit("Tests!D5501", typed, "Tests!A5480:P5504"))
        assert (calc["Lots!T501"] == "ACCEPT") == (typed == "Pass")
    return statistics.median(times)


if __name__ == "__main__":
    bounds()
    first_result()
    twenty_blocks()
    in_calc()
