"""How long Excel would wait: calls through xlwings' DLL and COM, to a Windows Python under Wine.

Run it with XLREL_WINE set to a work folder, as for tests/wine.
"""

import sys
from statistics import median

from tests.wine.pc import PC, lacking, work_folder

RUNS = 3


def main() -> None:
    if reason := lacking():
        sys.exit(f"Not measured: Windows under Wine {reason}.")
    with PC(work_folder(), "anna").switched_on() as pc:
        pc.set_up()
        runs = [pc.in_excel("time_calls") for _ in range(RUNS)]
        with pc.broken_server() as fault:
            failure = pc.in_excel("fail_and_recover", fault)
    best = {name: min(run[name] for run in runs) for name in runs[0] if name != "warm"}
    print(f"First call, with Python's start: {best.pop('first'):.2f} s")
    print(f"Warm call: {min(median(run['warm']) for run in runs) * 1e3:.1f} ms")
    for name, seconds in best.items():
        print(f"{name}, 500 lots and 20,000 test rows: {seconds:.2f} s")
    print(f"First call when Python cannot start: {failure['seconds']:.2f} s")


if __name__ == "__main__":
    main()
