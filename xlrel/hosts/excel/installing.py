"""What `xlrel install` writes for Excel: the settings, the add-in and a folder of templates."""

import csv
import locale
from pathlib import Path

from xlrel.errors import FileError
from xlrel.hosts.excel import package
from xlrel.hosts.ledger import Ledger
from xlrel.hosts.machine import Machine
from xlrel.workbooks import catalogue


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


def _settings(machine: Machine) -> bytes:
    """In the form and the code page that VBA's `Input #` reads."""
    ours = {"INTERPRETER_WIN": str(machine.python), "ADD_WORKBOOK_TO_PYTHONPATH": "false"}
    lines = (f'"{key}","{value}"\r\n' for key, value in (read_settings(machine) | ours).items())
    try:
        return "".join(lines).encode(locale.getencoding())
    except UnicodeEncodeError:
        raise FileError(
            f"Excel cannot start Python from {machine.python}, because that name has letters "
            "outside Windows' code page. Install xlrel in a folder with a plain name."
        ) from None


def _shortcut(machine: Machine, command: str) -> bytes:
    """Runs the command on any files dropped on it, in their folder."""
    python = str(machine.python).replace("%", "%%")
    lines = (
        "chcp 65001 >nul",
        'if not "%~1"=="" pushd "%~dp1"',
        f'"{python}" -P -m xlrel {command} %*',
        "pause",
    )
    return "".join(f"@{line}\r\n" for line in lines).encode()


def install(machine: Machine) -> list[str]:
    ledger, folder = _ledger(machine), machine.documents / "xlrel templates"
    ledger.write(settings_file(machine), _settings(machine))
    ledger.write(add_in_file(machine), package.add_in())
    files = {
        "Check xlrel.cmd": _shortcut(machine, "doctor"),
        "Drop a register here for a report.cmd": _shortcut(machine, "assess"),
    }
    for name, example in catalogue.versions():
        file = catalogue.file_name(name, example)
        workbook = package.attach(file, catalogue.packaged(name, example))[0]
        files[file.replace(".xlsx", ".xlsm")] = workbook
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
