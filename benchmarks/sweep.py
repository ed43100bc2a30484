"""Every formula with extreme and ill-typed arguments, under a time and a memory cap (Linux).

Each call must give a sound result or an InputError within 5 s of processor time. Name formulas to
sweep only those.
"""

import copy
import datetime
import math
import random
import sys
import time
import warnings
from collections.abc import Iterator
from typing import Any

import xlrel
from xlrel import limits
from xlrel.formulas.registry import Formula, formulas

SECONDS, MEMORY = 5, 2 * 2**30
COUNTS = (0, 1, 2, 7, 1000, 99_999, 10**6, 10**9)
FRACTIONS = (1e-15, 1e-6, 0.01, 0.5, 0.9, 0.999999, 1 - 1e-15)
PRIORS = (
    *("jeffreys", "Beta(1e-6; 1e-6)", "Beta(1e12; 1)", "Beta(1; 1e12)", "Beta(1e9; 1e9)"),
    *("Beta(1; 1) on [0.999999; 1]", "Beta(2; 3) on [0; 0.001]", "Beta(500; 1) on [0.2; 0.3]"),
)
ODD: tuple[Any, ...] = (
    *(None, "", " ", "text", "=1+1", "#N/A", -2146826243, True, -1, 2.5, 1e-320, 1e100, 1e308),
    *(
        10**400,
        math.nan,
        math.inf,
        datetime.datetime(2025, 1, 31),
        b"x",
        {},
        1j,
        "1e999",
        "9" * 5000,
    ),
    *([], [[]], [[None]], [[1, 2], [3]], [[[1]]], [1, [2]], [[0.5, 0.9]], [["a"], ["b"]]),
)


def is_sound(result: Any) -> bool:
    if isinstance(result, list):
        widths = {len(row) for row in result}
        flat = [cell for row in result for cell in row]
        return (
            len(widths) == 1
            and bool(flat)
            and all(not isinstance(c, list) and is_sound(c) for c in flat)
        )
    return type(result) in (str, int) or (type(result) is float and math.isfinite(result))


def _alike(cell: Any, chance: random.Random) -> Any:
    """An extreme value of the same kind."""
    if isinstance(cell, list):
        return [_alike(part, chance) for part in cell]
    if isinstance(cell, str) or cell is None or chance.random() < 0.4:
        return cell
    return chance.choice(COUNTS if isinstance(cell, int) else (*FRACTIONS, 1e-100, 1e100))


def _long(cell: Any, rows: int) -> Any:
    """The range repeated to this many rows, with names kept different."""
    headed = isinstance(cell[0][0], str) and len(cell[0]) > 1
    body = cell[1:] if headed else [[value] for row in cell for value in row]
    made = [list(body[index % len(body)]) for index in range(rows)]
    for index, row in enumerate(made if headed else ()):
        row[0] = f"N{index}" if isinstance(row[0], str) else row[0]
    return [cell[0], *made] if headed else made


def calls(formula: Formula, mixes: int, large: bool) -> Iterator[list[Any]]:
    chance = random.Random(formula.name)
    base = [*formula.example.cells, *[None] * len(formula.arguments)][: len(formula.arguments)]
    for index, cell in enumerate(base):
        for odd in (*ODD, *((*COUNTS, *FRACTIONS, *PRIORS) if large else ())):
            yield [*base[:index], odd, *base[index + 1 :]]
            if isinstance(cell, list):
                table = copy.deepcopy(cell)
                row = chance.choice(table)
                row[chance.randrange(len(row))] = odd
                yield [*base[:index], table, *base[index + 1 :]]
    for _ in range(mixes):
        mixed = _alike(base, chance)
        for index, argument in enumerate(formula.arguments):
            if mixed[index] is None and chance.random() < 0.5:
                mixed[index] = chance.choice(PRIORS if argument.name == "prior" else COUNTS)
        yield mixed
    for rows in (limits.BLOCKS, 5000, limits.DATA_ROWS, limits.DATA_ROWS + 5) if large else ():
        if any(isinstance(cell, list) for cell in base):
            yield [_long(cell, rows) if isinstance(cell, list) else cell for cell in base]
        else:
            yield [[[base[0]]] * rows, *base[1:]]


def trouble(name: str, cells: list[Any]) -> str | None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            result = xlrel.call(name, *cells)
    except xlrel.InputError:
        return None
    except Exception as error:
        return repr(error)[:120]
    return None if is_sound(result) else f"gave {result!r}"[:120]


def main(names: list[str]) -> int:
    import resource
    import signal

    def too_slow(*_: object) -> None:
        raise TimeoutError

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGPROF, too_slow)
    count, faults, slowest = 0, 0, (0.0, "")
    for name in names or formulas():
        for cells in calls(formulas()[name], mixes=150, large=True):
            start = time.process_time()
            signal.setitimer(signal.ITIMER_PROF, SECONDS)
            found = trouble(name, cells)
            signal.setitimer(signal.ITIMER_PROF, 0)
            count, slowest = count + 1, max(slowest, (time.process_time() - start, name))
            if found:
                faults += 1
                print(f"{name}{str(cells)[:170]}: {found}", flush=True)
    print(f"{count:,} calls, {faults} faults; slowest {slowest[0]:.1f} s ({slowest[1]})")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
