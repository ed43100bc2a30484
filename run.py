"""Runs xlrel from a fresh clone with nothing but Python 3.11 or later.

python run.py demo      or any other xlrel command
python run.py test      the tests; further arguments go to pytest
python run.py rebuild   the templates and the formula reference
python run.py setup     a lasting private installation, then `xlrel install`
python run.py suits     says why, if Excel could not use this Python
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent


def prepared(folder: Path, *requirement: str) -> Path:
    """The interpreter of an environment in `folder` that has the requirement installed."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not (python.exists() and _works([str(python), "-m", "pip", "--version"])):
        print(f"Making a private Python environment in {folder}", file=sys.stderr)
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    wanted = " ".join(requirement).encode() + (ROOT / "pyproject.toml").read_bytes()
    done = folder / f"installed-{hashlib.sha256(wanted).hexdigest()[:12]}"
    if not done.exists():
        print("Installing xlrel and its libraries. This can take a few minutes.", file=sys.stderr)
        pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        if subprocess.run([*pip, *requirement], stdout=sys.stderr, check=False).returncode:
            sys.exit(
                "The installation failed. It needs to download libraries: check the connection."
            )
        if "--editable" in requirement:  # a copy must be made afresh each time; a link need not
            done.touch()
    return python


def _works(command: list[str]) -> bool:
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except OSError:
        return False


def lasting_folder() -> Path:
    """Outside the download, which can then be deleted, and needing no administrator rights."""
    return Path(os.environ.get("LOCALAPPDATA") or Path.home() / ".local/share", "xlrel")


def suits() -> int:
    from xlrel.hosts import pythons  # from this folder; it needs no library

    objection = pythons.objection()
    if objection:
        print(objection)
    return 1 if objection else 0


def set_up(*options: str) -> int:
    folder = lasting_folder()
    if os.name == "nt":
        if suits():
            return 1
        earlier = folder / "Scripts/python.exe"
        if earlier.exists() and not _works([str(earlier), str(ROOT / "run.py"), "suits"]):
            venv.create(folder, clear=True, with_pip=True)
    python = str(prepared(folder, str(ROOT)))
    if os.name == "nt":
        # Given this folder, pywin32 keeps its cache out of %TEMP%, where cleaners break it.
        (folder / "Lib/site-packages/win32com/gen_py").mkdir(exist_ok=True)
    installed = subprocess.call([python, "-P", "-m", "xlrel", "install", *options])
    return installed or subprocess.call([python, "-P", "-m", "xlrel", "doctor", *options])


def main(command: str = "--help", *rest: str) -> int:
    if command == "suits":
        return suits()
    if command == "setup":
        return set_up(*rest)
    extra = "[test]" if command == "test" else ""
    python = str(prepared(ROOT / ".venv", "--editable", f"{ROOT}{extra}"))
    if command in ("test", "rebuild"):
        module = "pytest" if command == "test" else "xlrel.rebuild"
        return subprocess.call([python, "-m", module, *rest], cwd=ROOT)
    return subprocess.call([python, "-P", "-m", "xlrel", command, *rest])


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is what an older Python meets first)
        sys.exit("xlrel needs Python 3.11 or later.")
    sys.exit(main(*sys.argv[1:]))
