"""Our own files and library entries in a LibreOffice profile. Nothing else there is touched."""

import contextlib
import re
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree import ElementTree

import xlrel
from xlrel.errors import FileError
from xlrel.hosts.checks import REINSTALL, Check, check
from xlrel.hosts.libreoffice import basic, toolbar
from xlrel.hosts.machine import Machine
from xlrel.saving import write_whole

_HOSTS = Path(__file__).parents[1]
_SCRIPTS = "user/Scripts/python"
_PACKAGE = f"{_SCRIPTS}/pythonpath/xlrel_calc"  # LibreOffice imports from a folder of that name
_ENTRIES = "".join(f' <library:element library:name="{name}"/>\n' for name in basic._FILES)
_LISTED = re.compile(rf' *<library:element library:name="({"|".join(basic._FILES)})" ?/>\r?\n?')


def _index(profile: Path) -> Path:
    return profile / "user/basic/Standard/script.xlb"


def _listing(profile: Path) -> str:
    """The index's text with its own line ends, or "" if there is no index."""
    index = _index(profile)
    return index.read_bytes().decode() if index.exists() else ""


def _module(profile: Path, name: str) -> Path:
    return _index(profile).with_name(f"{name}.xba")


def _lists_all(profile: Path) -> bool:
    return set(_LISTED.findall(_listing(profile))) == basic._FILES.keys()


def _command(python: Path, module: str, function: str) -> list[str]:
    """-E and -P keep the environment and the open workbook's folder from supplying any code."""
    start = f"import sys; sys.path.append(sys.argv[1]); import {module} as s; s.{function}()"
    return [str(python), "-E", "-P", "-c", start, str(Path(xlrel.__file__).parent.parent)]


def server_command(python: Path) -> list[str]:
    return _command(python, "xlrel.hosts.libreoffice.server", "serve")


def _script(file: str, command: list[str]) -> bytes:
    source = (_HOSTS / file).read_text("utf-8")
    blank = "COMMAND: list[str] = []"
    return source.replace(blank, f"{blank[:-2]}{command!a}").encode()


def _scripts(profile: Path, python: Path) -> dict[Path, bytes]:
    """The bridge, and the modules that it imports, laid out as they are in xlrel/hosts."""
    button = _command(python, "xlrel.commands._buttons", "answer_calc")
    inside = [path.relative_to(_HOSTS).as_posix() for path in _HOSTS.glob("*/_inside/*.py")]
    modules = ["__init__.py", "_actions.py", "libreoffice/__init__.py", "libreoffice/reporter.py"]
    return {
        profile / _SCRIPTS / basic.SCRIPT: _script("libreoffice/bridge.py", server_command(python)),
        **{profile / _PACKAGE / file: _script(file, button) for file in (*modules, *inside)},
    }


def _remove(profile: Path, paths: Iterable[Path]) -> bool:
    found = [path for path in paths if path.exists()]
    for path in found:
        shutil.rmtree(path) if path.is_dir() else path.unlink()
        with contextlib.suppress(OSError):  # a folder stays if it holds anything else
            for folder in path.relative_to(profile).parents[:-2]:
                (profile / folder).rmdir()
    return bool(found)


def _start_once(soffice: Path, profile: Path) -> None:
    """LibreOffice fills a new profile on its first start, and would overwrite our entry."""
    place = f"-env:UserInstallation={profile.absolute().as_uri()}"
    command = [str(soffice), place, "--headless", "--terminate_after_init"]
    with contextlib.suppress(OSError, subprocess.TimeoutExpired):
        subprocess.run(command, capture_output=True, timeout=180, check=False)


def install(machine: Machine, profile: Path) -> list[str]:
    index = _index(profile)
    if not index.exists() and machine.soffice:
        _start_once(machine.soffice, profile)
    if not index.exists():
        raise FileError(
            f"There is no LibreOffice profile in {profile}. Start LibreOffice once, close it, "
            "and run xlrel install again."
        )
    _remove(profile, [profile / _PACKAGE, profile / _SCRIPTS / toolbar.SCRIPT])
    for path, content in _scripts(profile, machine.python).items():
        write_whole(path, content)
    write_whole(profile / toolbar.FILE, toolbar.definition(basic.MODULE))
    for name, file in basic._FILES.items():
        write_whole(_module(profile, name), file())
    if not _lists_all(profile):
        listing = _LISTED.sub("", _listing(profile))
        listing = re.sub(r"(<library:library\b[^>]*)/>", "\\1>\n</library:library>", listing)
        write_whole(
            index, listing.replace("</library:library>", _ENTRIES + "</library:library>").encode()
        )
    done = "The formulas are installed in LibreOffice Calc. Close it fully and open it again."
    return [done, *_terminal_notes(machine)]


def _terminal_notes(machine: Machine) -> list[str]:
    """A Linux distribution's LibreOffice adopts the first python3 on the PATH, which lacks UNO."""
    first = shutil.which("python3")
    if machine.platform != "linux" or first is None:
        return []
    prefix = Path(first).parent.parent
    if prefix in (Path("/"), Path("/usr")) or not any(prefix.glob("lib/python3*/site-packages")):
        return []
    return [
        f"Start LibreOffice from the menu. In a terminal that has {first} first on its PATH, "
        "the formulas are not live."
    ]


def uninstall(profile: Path) -> list[str]:
    listing = _listing(profile)
    if _LISTED.search(listing):
        write_whole(_index(profile), _LISTED.sub("", listing).encode())
    scripts = (f"{_SCRIPTS}/{name}" for name in (basic.SCRIPT, toolbar.SCRIPT))
    places = (profile / place for place in (*scripts, _PACKAGE, toolbar.FILE))
    found = _remove(profile, [*(_module(profile, name) for name in basic._FILES), *places])
    return ["The formulas are removed from LibreOffice Calc."] if found else []


def _is_current(machine: Machine, profile: Path) -> bool:
    # LibreOffice rewrites a module's XML whenever the user saves a macro, so compare its text.
    with contextlib.suppress(OSError, ElementTree.ParseError):
        same_modules = all(
            ElementTree.parse(_module(profile, name)).getroot().text
            == ElementTree.fromstring(file()).text
            for name, file in basic._FILES.items()
        )
        scripts = _scripts(profile, machine.python).items()
        same_scripts = all(path.read_bytes() == script for path, script in scripts)
        return same_modules and same_scripts and _lists_all(profile)
    return False


def diagnose(machine: Machine, profile: Path) -> Iterator[Check]:
    if machine.soffice and machine.platform == "linux":
        program = machine.soffice.resolve().parent
        if (program / "soffice.bin").exists():
            yield check(
                (program / "pythonscript.py").exists(),
                "LibreOffice can run Python scripts.",
                "LibreOffice cannot run Python scripts.",
                "Install the package libreoffice-script-provider-python.",
            )
    yield from map(Check, _terminal_notes(machine))
    if not _LISTED.search(_listing(profile)):
        yield Check("The formulas are not installed in LibreOffice Calc.", "Run xlrel install.")
        return
    yield check(
        _is_current(machine, profile),
        "The formulas are installed in LibreOffice Calc.",
        "Calc's formulas are incomplete, or belong to another version or copy of xlrel.",
        REINSTALL,
    )
