"""`xlrel install` and `uninstall`, for every spreadsheet program that this computer has."""

from collections.abc import Iterator
from pathlib import Path

from xlrel.errors import FileError
from xlrel.hosts.excel import installing as excel
from xlrel.hosts.libreoffice import profile as calc
from xlrel.hosts.machine import Machine


def install(machine: Machine, profile: Path | None = None) -> Iterator[str]:
    if not (machine.is_windows or machine.soffice or profile):
        raise FileError(
            "The formulas need LibreOffice Calc or Excel for Windows, and neither was found. "
            "Install LibreOffice, or use xlrel assess, which needs no spreadsheet program."
        )
    if machine.is_windows:
        yield from excel.install(machine)
    if machine.soffice or profile:
        yield from calc.install(machine, profile or machine.calc_profile)


def uninstall(machine: Machine, profile: Path | None = None) -> list[str]:
    said = [*excel.uninstall(machine), *calc.uninstall(profile or machine.calc_profile)]
    return said or ["Nothing was installed."]
