"""`xlrel doctor`: from Python itself outwards to each spreadsheet program and workbook."""

import subprocess
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

from xlrel.hosts.checks import Check, check
from xlrel.hosts.machine import Machine

XLWINGS = "0.37.8"
_SET_UP = "Run the set-up again, or install xlrel afresh with pip."


def _calculates(machine: Machine) -> Check:
    """In a new process, as a spreadsheet would start it. That also survives a broken SciPy."""
    code = "import xlrel, xlwings; print(xlrel.call('NCRIT', 0.9, 0.9))"
    try:
        done = subprocess.run(
            [machine.python, "-P", "-c", code],
            capture_output=True,
            text=True,
            timeout=120,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return Check(f"Python does not start: {error}", _SET_UP)
    last_words = done.stderr.strip().rpartition("\n")[2]
    return check(
        done.stdout.strip() == "22",
        "xlrel starts and calculates.",
        f"xlrel cannot calculate: {last_words}",
        _SET_UP,
    )


def diagnose(machine: Machine, profile: Path | None, books: Sequence[Path]) -> Iterator[Check]:
    basics = _calculates(machine)
    yield basics
    if basics.remedy:
        return
    from xlrel.hosts.excel import diagnosis
    from xlrel.hosts.libreoffice import profile as calc

    version = metadata.version("xlwings")
    yield check(
        version == XLWINGS,
        f"xlwings is version {version}.",
        f"xlwings is version {version}, but the workbooks need {XLWINGS}.",
        _SET_UP,
    )
    if machine.is_windows:
        yield from diagnosis.diagnose(machine)
    if machine.soffice or profile:
        yield from calc.diagnose(machine, profile or machine.calc_profile)
    elif not machine.is_windows:
        yield Check(
            "Neither LibreOffice nor Excel for Windows is here, so formulas cannot be live.",
            "Install LibreOffice, or fill in the .xlsx and run xlrel assess.",
        )
    for book in books:
        yield from diagnosis.diagnose_workbook(book)
