"""`assess` for staff who use no terminal: the Make report buttons and the drop shortcut."""

import argparse
import contextlib
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

from xlrel.commands import assessing
from xlrel.commands.options import add_command
from xlrel.errors import InputError
from xlrel.hosts.machine import Machine
from xlrel.phrases import printable, shortened

_NO_FILE = (
    "No register was given, so no report was made.\n"
    "Drag a saved register onto this shortcut and drop it there, or open the register and click "
    "Make report."
)
_DIALOG_ROOM = 850  # characters; Excel cuts a message off at about 1,000


def declare(choices: Any) -> None:
    words = "write a register's report in the register's folder, and open it"
    command = add_command(choices, report, words, writes=False)
    command.add_argument("files", nargs="*", type=Path, help="as for assess")


def _assess_into(folder: Path, files: list[Path]) -> Path:
    target = assessing.free_name(files, False, folder)
    parser = argparse.ArgumentParser()
    assessing.declare(parser.add_subparsers())
    assessing.assess(parser.parse_args(["assess", f"--out={target}", "--", *map(str, files)]))
    return target


def _open(path: Path) -> None:
    if sys.platform == "win32":
        os.startfile(path)
    else:
        opener = "open" if sys.platform == "darwin" else "xdg-open"
        subprocess.Popen([opener, path], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def report(given: argparse.Namespace) -> int:
    if not given.files:
        raise InputError(_NO_FILE)
    files = [path.absolute() for path in given.files]
    target = _assess_into(files[0].parent, files)
    with contextlib.suppress(OSError):  # no program opens workbooks; the summary says where it is
        _open(target)
    return 0


class Outcome(NamedTuple):
    """One of the two is blank."""

    report: str
    refusal: str


def _for_dialog(error: InputError) -> str:
    first, *others = printable(str(error)).splitlines()
    shown = shortened(first, _DIALOG_ROOM)
    while others and len(shown) + len(others[0]) < _DIALOG_ROOM:
        shown += "\n" + others.pop(0)
    more = "\nThere is more to mend after this." if others else ""
    return f"No report was made.\n\n{shown}{more}"


def for_button(book: str, to_documents: bool = False) -> Outcome:
    """Writes the report beside the workbook, or in Documents, and prints nothing."""
    path, unheard = Path(book), io.StringIO()
    folder = Machine.this().documents if to_documents else path.parent
    try:
        with contextlib.redirect_stdout(unheard), contextlib.redirect_stderr(unheard):
            return Outcome(str(_assess_into(folder, [path])), "")
    except InputError as error:
        return Outcome("", _for_dialog(error))


def answer_calc() -> None:
    """The workbook's path comes in as JSON, and the outcome goes out as JSON."""
    print(json.dumps(for_button(json.load(sys.stdin))))
