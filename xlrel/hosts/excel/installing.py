"""What `xlrel install` writes for Excel: the settings, the add-in and a folder of templates."""

import contextlib
import csv
import locale
from pathlib import Path

from xlrel.errors import FileError
from xlrel.hosts._actions import ACTIONS
from xlrel.hosts.excel import package
from xlrel.hosts.ledger import Ledger
from xlrel.hosts.machine import Machine
from xlrel.workbooks import catalogue

_HOME = "%USERPROFILE%"


def settings_file(machine: Machine) -> Path:
    return machine.home / ".xlrel/xlrel.conf"


def add_in_file(machine: Machine) -> Path:
    """Excel opens everything in XLSTART and trusts that folder; xlwings installs there too."""
    return machine.settings / "Microsoft/Excel/XLSTART/xlrel.xlam"


def read_settings(machine: Machine) -> dict[str, str]:
    path = settings_file(machine)
    text = path.read_text(locale.getencoding(), "replace") if path.exists() else ""
    return {row[0].upper(): row[1] for row in csv.reader(text.splitlines()) if len(row) == 2}


def _ledger(machine: Machine) -> Ledger:
    return Ledger(settings_file(machine).with_name("installed.json"))


def interpreter(machine: Machine) -> Path | None:
    """The Python that Excel is set to start."""
    chosen = read_settings(machine).get("INTERPRETER_WIN")
    return Path(chosen.replace(_HOME, str(machine.home))) if chosen else None


def _without_user_name(machine: Machine) -> Path:
    """Python's path, with the user's folder left for Windows to fill in."""
    if machine.python.is_relative_to(machine.home):
        return _HOME / machine.python.relative_to(machine.home)
    return machine.python


def _written_name(machine: Machine) -> str:
    """Python's path in the code page; in full if it fits, for the VBA of xlrel 0.1."""
    for name in map(str, (machine.python, _without_user_name(machine))):
        with contextlib.suppress(UnicodeEncodeError):
            name.encode(locale.getencoding())
            return name
    raise FileError(
        f"Excel cannot start Python from {machine.python}, because a folder's name has letters "
        "outside Windows' code page. Double-click Set up xlrel, which installs it elsewhere."
    )


def _settings(machine: Machine) -> bytes:
    """In the form and the code page that the VBA of every release reads."""
    settings = read_settings(machine) | {"INTERPRETER_WIN": _written_name(machine)}
    # These two are for the VBA of xlrel 0.1, which takes a blank path for the current folder.
    settings["ADD_WORKBOOK_TO_PYTHONPATH"] = "false"
    settings["PYTHONPATH"] = settings.get("PYTHONPATH") or "*none*"
    lines = (f'"{key}","{value}"\r\n' for key, value in settings.items())
    return "".join(lines).encode(locale.getencoding(), "replace")


def _shortcut(machine: Machine, command: str) -> bytes:
    """Runs a module's command on any files dropped on it.

    Explorer does not quote a name such as R&D.xlsx. So each name is quoted here, and `exit` keeps
    cmd.exe from running what followed the ampersand.
    """
    python = str(_without_user_name(machine)).replace("%", "%%").replace(f"%{_HOME}%", _HOME)
    lines = (
        "@echo off",
        "setlocal DisableDelayedExpansion",
        "chcp 65001 >nul",
        "set files=",
        ":next",
        'if "%~1"=="" goto run',
        'set files=%files% "%~f1"',
        "shift",
        "goto next",
        ":run",
        f'"{python}" -E -P -m {command} %files%',
        "pause",
        "exit",
    )
    return "".join(f"{line}\r\n" for line in lines).encode()


def install(machine: Machine) -> list[str]:
    ledger, folder = _ledger(machine), machine.documents / "xlrel templates"
    ledger.write(settings_file(machine), _settings(machine))
    ledger.write(add_in_file(machine), package.add_in())
    files = {"Check xlrel.cmd": _shortcut(machine, "xlrel doctor")}
    for action in ACTIONS:
        if action.shortcut:
            command = f"xlrel.commands._dropping {action.key} --"
            files[f"{action.shortcut}.cmd"] = _shortcut(machine, command)
    for name, example in catalogue.versions():
        file = catalogue.file_name(name, example)
        workbook = catalogue.packaged(name, example)
        if name == catalogue.MACRO_FREE:
            files[file] = workbook
        else:
            files[file.replace(".xlsx", ".xlsm")] = package.attach(file, workbook)[0]
    said = ["The formulas are installed in Excel. Close it and open it again."]
    for file, data in files.items():
        if ledger.is_users(folder / file):
            said.append(f"Kept {folder / file}, because it has been changed.")
        else:
            ledger.write(folder / file, data)
    return [*said, f"The templates are in {folder}. Open self-test.xlsm first."]


def uninstall(machine: Machine) -> list[str]:
    ledger = _ledger(machine)
    return ["The formulas are removed from Excel.", *ledger.undo()] if ledger else []
