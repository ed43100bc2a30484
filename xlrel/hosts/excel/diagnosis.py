"""Why the formulas might not work in Excel. Settings are only read, never changed."""

import re
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from xlrel.cells.files import read_bytes
from xlrel.errors import FileError
from xlrel.hosts.checks import REINSTALL, Check, check
from xlrel.hosts.excel import installing, package
from xlrel.hosts.machine import Machine

_ASK_IT = "Meanwhile, use the plain register, which needs no macros."
_DEFENDER = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_MANAGED_DEFENDER = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
_DEFENDER_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "starting other programs",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "calling Windows from macros",
}
_STORE_OFFICE = "AppData/Local/Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe"


def diagnose(machine: Machine) -> Iterator[Check]:
    yield from _interpreter(machine)
    add_in = installing.add_in_file(machine)
    yield check(
        add_in.exists() and not _wrappers(add_in).remedy,
        "The Excel add-in is installed.",
        "The Excel add-in is missing, or belongs to another version.",
        REINSTALL,
    )
    yield from _policies(machine)


def _interpreter(machine: Machine) -> Iterator[Check]:
    python = installing.interpreter(machine)
    if not python or not python.is_file():
        problem = f"Excel is set to start {python}, which is gone." if python else ""
        yield Check(problem or "Excel has no Python interpreter set.", REINSTALL)
        return
    yield check(
        python == machine.python,
        f"Excel starts {python}.",
        f"Excel starts {python}, which is not this copy of xlrel.",
        REINSTALL,
    )
    present = {dll.name for folder in python.parents[:2] for dll in folder.glob("xlwings*.dll")}
    wanted = {f"xlwings{bits}-{metadata.version('xlwings')}.dll" for bits in (32, 64)}
    if wanted <= present:
        yield Check("xlwings' DLLs are in place.")
    elif present - wanted:
        yield Check(f"{min(present - wanted)} belongs to another version.", "Run the set-up again.")
    else:
        yield Check(
            f"{min(wanted - present)} is missing; antivirus programs sometimes remove it.",
            f"Ask IT to allow it in {python.parent.parent}, then run the set-up again.",
        )


def _policies(machine: Machine) -> Iterator[Check]:
    def setting(hive: str, key: str, name: str) -> str | None:
        by_policy = machine.registry(rf"{hive}\SOFTWARE\Policies\{key}", name)
        return by_policy or machine.registry(rf"{hive}\SOFTWARE\{key}", name)

    # Rules that are managed centrally stand in one value, as rule=mode|rule=mode.
    listed = machine.registry(_MANAGED_DEFENDER, "ASRRules") or ""
    managed = dict(re.findall(r"([0-9a-f-]{36})\W*=\s*(\d+)", listed.lower()))
    for rule, action in _DEFENDER_RULES.items():
        modes = {setting("HKLM", _DEFENDER, rule), managed.get(rule)}
        yield check(
            modes.isdisjoint(("1", "6")),  # block, warn
            f"No Defender rule was found against Office {action}.",
            f"Microsoft Defender stops Office from {action} (rule {rule}).",
            f"Ask IT whether xlrel may have an exception. {_ASK_IT}",
        )
    yield check(
        setting("HKCU", r"Microsoft\Office\16.0\Excel\Security", "VBAWarnings") not in ("3", "4"),
        "Excel is not set to block macros without asking.",
        "Excel blocks unsigned macros without asking.",
        f"Ask IT for a trusted location for the workbooks. {_ASK_IT}",
    )
    yield check(
        not (machine.home / _STORE_OFFICE).exists(),
        "Office is not the Microsoft Store edition.",
        "Office seems to come from the Microsoft Store, and that edition cannot start xlwings.",
        f"Ask IT for the regular desktop Office. {_ASK_IT}",
    )


def _wrappers(path: Path) -> Check:
    try:
        source = package.wrappers_in(path.name, read_bytes(path))
    except FileError as error:
        return Check(f"{path.name} cannot be examined.", str(error))
    if source is None and path.suffix.lower() == ".xlsx":
        return Check(f"{path.name} is for Calc. For Excel, make an .xlsm with xlrel attach.")
    return check(
        source and package.is_current(source),
        f"{path.name} has the current formulas for Excel.",
        f"{path.name} has formulas of another version."
        if source
        else f"{path.name} has no formulas.",
        "Make a fresh copy with xlrel attach.",
    )


def diagnose_workbook(path: Path) -> Iterator[Check]:
    yield _wrappers(path)
    try:
        origin = Path(f"{path}:Zone.Identifier").read_text("latin-1")
    except OSError:
        return
    if re.search(r"ZoneId=[34]", origin):
        yield Check(
            f"{path.name} came from the internet or by e-mail, so Excel blocks its macros.",
            "If you trust the sender: right-click the file, choose Properties and tick Unblock.",
        )
