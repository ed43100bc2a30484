"""A 64-bit Windows CPython from conda-forge, and the Windows wheels that the set-up installs.

They serve these tests alone, and are never committed or shipped.
"""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
COMPILER = "x86_64-w64-mingw32-gcc"
VERSION = "3.11"
HOME = r"C:\Python311"


def _run(*command):
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stdout + done.stderr


def download_libraries(folder):
    """All that the set-up installs. pip reads markers for Linux, so two are named here."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = project["project"]["dependencies"] + project["build-system"]["requires"]
    for_windows = ("--platform=win_amd64", f"--python-version={VERSION}", "--only-binary=:all:")
    pip = (sys.executable, "-m", "pip", "download", "--quiet", f"--dest={folder}")
    _run(*pip, *for_windows, *needed, "pywin32", "tzdata")


def compile_c(source, target, *options):
    _run(COMPILER, "-o", target, Path(__file__).with_name(source), *options)


def assemble(home):
    """Fills `home`, which Windows must then see as HOME, laid out as python.org's Python is.

    The ucrtbase.dll in it is Microsoft's. Wine 8's own lacks functions that NumPy calls.
    """
    packages = home.with_name("conda")
    shutil.rmtree(packages, ignore_errors=True)
    create = ("micromamba", "create", "--yes", "--quiet", f"--prefix={packages}")
    source = ("--platform=win-64", "--override-channels", "--channel=conda-forge")
    _run(*create, *source, f"python={VERSION}")
    unfinished = home.with_name("unfinished")
    shutil.rmtree(unfinished, ignore_errors=True)
    for folder in ("DLLs", "Lib"):
        shutil.copytree(packages / folder, unfinished / folder)
    for program in (*packages.glob("*.exe"), *packages.glob("*.dll")):
        if not program.name.startswith("api-ms-"):  # Wine answers for these itself
            shutil.copy(program, unfinished)
    for library in packages.glob("Library/bin/*.dll"):
        if not (packages / library.name).exists():
            shutil.copy(library, unfinished / "DLLs")
    unfinished.rename(home)
    shutil.rmtree(packages)
