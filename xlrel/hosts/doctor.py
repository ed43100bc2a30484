"""`xlrel doctor`: from Python itself outwards to each spreadsheet program and workbook."""

import subprocess
import sys
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

from xlrel.hosts import pythons
from xlrel.hosts.checks import Check, check
from xlrel.hosts.machine import Machine

XLWINGS = "0.37.8"
_SET_UP = "Run the set-up again, or install xlrel afresh with pip."
_PATIENCE = 150  # seconds; xlwings' DLL gives up after 120


def _gives_22(machine: Machine, arguments: Sequence[str], good: str, bad: str) -> Check:
    """In a new process, which may crash or hang without taking the doctor with it."""
    try:
        done = subprocess.run(
            [machine.python, "-P", *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_PATIENCE,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return Check(f"{bad}: there was no answer in {_PATIENCE} seconds.", _SET_UP)
    except OSError as error:
        return Check(f"Python does not start: {error}", _SET_UP)
    last_words = done.stderr.strip().rpartition("\n")[2] or f"exit code {done.returncode}"
    return check(done.stdout.split()[-1:] == ["22"], good, f"{bad}: {last_words}", _SET_UP)


def _calculates(machine: Machine) -> Check:
    code = "import xlrel, xlwings; print(xlrel.call('NCRIT', 0.9, 0.9))"
    good, bad = "xlrel starts and calculates.", "xlrel cannot calculate"
    return _gives_22(machine, ["-c", code], good, bad)


def _answers_excel(machine: Machine, python: Path) -> Check:
    good = "Python starts as Excel would start it, and NCRIT(0.9, 0.9) gives 22."
    bad = "Python does not answer when it is started as Excel would start it"
    return _gives_22(machine, ["-m", "xlrel.hosts.excel.client", str(python)], good, bad)


def diagnose(machine: Machine, profile: Path | None, books: Sequence[Path]) -> Iterator[Check]:
    basics = _calculates(machine)
    yield basics
    if basics.remedy:
        return
    from xlrel.hosts.excel import diagnosis, installing
    from xlrel.hosts.libreoffice import profile as calc

    version = metadata.version("xlwings")
    yield check(
        version == XLWINGS,
        f"xlwings is version {version}.",
        f"xlwings is version {version}, but the workbooks need {XLWINGS}.",
        _SET_UP,
    )
    if machine.is_windows:
        if objection := pythons.objection():
            yield Check(objection, pythons.REMEDY)
        yield from diagnosis.diagnose(machine)
        python = installing.interpreter(machine)
        if sys.platform == "win32" and python and python.is_file():
            yield _answers_excel(machine, python)
    if machine.soffice or profile:
        yield from calc.diagnose(machine, profile or machine.calc_profile)
    elif not machine.is_windows:
        yield Check(
            "Neither LibreOffice nor Excel for Windows is here, so formulas cannot be live.",
            "Install LibreOffice, or fill in the .xlsx and run xlrel assess.",
        )
    for book in books:
        yield from diagnosis.diagnose_workbook(book)
