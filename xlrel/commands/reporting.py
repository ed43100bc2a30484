"""`assess` for staff who use no terminal: the Make report buttons and the drop shortcut."""

import argparse
import contextlib
import datetime
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from xlrel.commands import _advice, assessing
from xlrel.commands._advice import Reply
from xlrel.commands.options import add_command
from xlrel.errors import InputError
from xlrel.hosts.machine import Machine
from xlrel.saving import write_whole

if TYPE_CHECKING:
    from xlrel.register.assessment import Assessment

_NO_FILE = (
    "No register was given, so no report was made.\n"
    "Drag a saved register onto this shortcut and drop it there, or open the register and click "
    "Make report."
)
_NOTHING = "No report was made."
_DROP_AGAIN = "drop the file here again"


def declare(choices: Any) -> None:
    words = "write a register's report in the register's folder, and open it"
    command = add_command(choices, report, words, writes=False)
    command.add_argument("files", nargs="*", type=Path, help="as for assess")


def _assess_into(folder: Path, files: list[Path]) -> tuple[Path, "Assessment"]:
    from xlrel.cells._kept import answers_beside
    from xlrel.register.assessment import _judge
    from xlrel.register.loading import _load
    from xlrel.workbooks.report import build

    # The answers for a workbook in OneDrive lie in Documents, and not beside the copy that is read.
    answers = [] if folder == files[0].parent else answers_beside(folder / files[0].name)
    assessment = _judge(_load(files, answers=answers), datetime.date.today())
    target = assessing.free_name(files, False, folder)
    write_whole(target, build(assessment))
    return target, assessment


def _report_on(files: list[Path], folder: Path, again: str) -> Reply:
    from xlrel import terminal

    target, assessment = _assess_into(folder, files)
    print(f"{terminal.summary(assessment, flags=False)}\n\nThe report is {target}.")
    return _advice.after(target, files, assessment.findings, again)


def _open(path: Path) -> None:
    if sys.platform == "win32":
        os.startfile(path)
    else:
        opener = "open" if sys.platform == "darwin" else "xdg-open"
        subprocess.Popen([opener, path], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def _open_all(reply: Reply) -> None:
    for path in reply.files:
        with contextlib.suppress(OSError):  # no program opens workbooks; we have said where it is
            _open(path)


def report(given: argparse.Namespace) -> int:
    if not given.files:
        raise InputError(_NO_FILE)
    files = [path.absolute() for path in given.files]
    try:
        reply = _report_on(files, files[0].parent, _DROP_AGAIN)
    except InputError as error:
        reply = _advice.refusal(error, _NOTHING, files, files[0].parent, _DROP_AGAIN)
        _open_all(reply)
        raise InputError(reply.message) from None
    if reply.message:
        print(f"\n{reply.message}")
    _open_all(reply)
    return 2 if reply.faulty else 0


class Outcome(NamedTuple):
    """The file to open and the message to show. Of a report's outcome, one of the two is blank."""

    report: str
    refusal: str


def for_button(book: str, to_documents: bool = False) -> Outcome:
    """Writes the report beside the workbook, or in Documents, and prints nothing.

    This serves the button of xlrel 0.2, which can open one file or else show a message.
    """
    path = Path(book)
    folder = Machine.this().documents if to_documents else path.parent
    try:
        return Outcome(str(_assess_into(folder, [path])[0]), "")
    except InputError as error:
        again = "click Make report again"
        return Outcome("", _advice.refusal(error, _NOTHING, [path], folder, again).message)


def answer_calc() -> None:
    """The workbook's path comes in as JSON, and the outcome goes out as JSON."""
    print(json.dumps(for_button(json.load(sys.stdin))))
