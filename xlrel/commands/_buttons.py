"""The work behind the buttons that write a file. `hosts/_actions.py` lists them."""

import contextlib
import io
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from xlrel.cells import values
from xlrel.cells.values import Cell
from xlrel.commands import _advice, reporting
from xlrel.commands._advice import Reply
from xlrel.errors import InputError
from xlrel.hosts._actions import ACTIONS
from xlrel.hosts.machine import Machine


class Request(NamedTuple):
    """`read` is the file that any question is about. New workbooks end in `suffix`."""

    read: Path
    book: Path | None
    chosen: Cell
    folder: Path
    suffix: str
    again: str


def _of(outcome: reporting.Outcome) -> Reply:
    return Reply(outcome.refusal, (Path(outcome.report),) if outcome.report else ())


def _report(asked: Request) -> Reply:
    return reporting._report_on([asked.read], asked.folder, asked.again)


def _certificate(asked: Request) -> Reply:
    from xlrel.commands import _certifying

    if values.is_blank(asked.chosen) or values.is_broken(asked.chosen):
        raise InputError(f"Choose a lot on the Certificate sheet of a register, and {asked.again}.")
    return _of(_certifying.for_button(asked.read, values.label(asked.chosen), asked.folder))


def _import(asked: Request) -> Reply:
    from xlrel.commands import _importing

    return _of(_importing.for_button(asked.read, asked.book, asked.folder, asked.suffix))


_WORK: dict[str, tuple[Callable[[Request], Reply], str]] = {
    "report": (_report, reporting._NOTHING),
    "certificate": (_certificate, "No certificate was made."),
    "import": (_import, "Nothing was imported."),
}


def press(
    key: str, book: str, chosen: Cell, suffix: str, to_documents: bool = False, again: str = ""
) -> Reply:
    """`chosen` is the lot or the file that the action needs. Nothing is printed.

    Files are written beside the workbook, or beside the chosen file if there is no workbook.
    """
    action = next(action for action in ACTIONS if action.key == key)
    read = Path(str(chosen) if action.needs == "file" else book)
    folder = Machine.this().documents if to_documents else Path(book or read).parent
    again = again or f"click {action.label} again"
    asked = Request(read, Path(book) if book else None, chosen, folder, suffix, again)
    work, nothing = _WORK[key]
    unheard = io.StringIO()
    with contextlib.redirect_stdout(unheard), contextlib.redirect_stderr(unheard):
        try:
            return work(asked)
        except InputError as error:
            beside = read.parent if action.needs == "file" else folder
            return _advice.refusal(error, nothing, [read], beside, again)
        except MemoryError:
            return Reply(f"{nothing}\n\nMemory ran out. Close other programs, or split the file.")


def answer_calc() -> None:
    """The action, the workbook and what was chosen come in as JSON, and the reply goes out so."""
    key, book, chosen = json.load(sys.stdin)
    print(json.dumps(press(key, book, chosen, ".xlsx").as_list()))
