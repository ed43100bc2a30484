"""`xlrel upgrade` on 5,000 lots with 100,000 rows. The time is CPU time."""

import tempfile
from pathlib import Path

from benchmarks.scale import Case, write_register
from benchmarks.timing import fresh_process


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        old, new = Path(folder, "old.xlsx"), Path(folder, "new.xlsx")
        write_register(old, Case("", 20, lots=5000, rows_a_lot=20))
        command = ("-m", "xlrel", "upgrade", str(old), "--out", str(new))
        seconds, memory = fresh_process(*command, cpu=True)
    print(f"{seconds:.1f} s, {memory:.0f} MB")


if __name__ == "__main__":
    main()
