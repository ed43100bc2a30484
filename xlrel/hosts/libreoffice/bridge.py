"""Runs inside LibreOffice, whose Python has no SciPy: forwards each call to an xlrel process.

`xlrel install` copies this file into the profile and fills in COMMAND. It must keep to the standard
library, and to what Python 3.8 understands.
"""

from __future__ import annotations

import contextlib
import functools
import importlib
import json
import os
import queue
import subprocess
import threading
from collections.abc import Callable
from typing import Any

COMMAND: list[str] = []
PATIENCE = 60.0  # seconds; a first start on a slow PC is the longest wait
_LAST_PRINTED_ROW = "Last_printed_row"
_BEFORE_PRINTING = ("OnPrint", "OnCopyTo")  # the second is sent for a PDF
_BEFORE_SHOWING_OR_SAVING = ("OnLoad", "OnViewCreated", "OnSave", "OnSaveAs")


class Worker:
    def __init__(self) -> None:
        # LibreOffice points these at its own Python, which would break ours.
        theirs = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH")
        self.process = subprocess.Popen(
            COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={name: value for name, value in os.environ.items() if name not in theirs},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.replies: queue.Queue[bytes] = queue.Queue()

    def ask(self, request: bytes) -> Any:
        """The reply; ValueError if the process has died, queue.Empty if it hangs."""
        threading.Thread(target=self._exchange, args=(request,), daemon=True).start()
        return json.loads(self.replies.get(timeout=PATIENCE))

    def _exchange(self, request: bytes) -> None:
        assert self.process.stdin and self.process.stdout
        try:
            self.process.stdin.write(request)
            self.process.stdin.flush()
            self.replies.put(self.process.stdout.readline())
        except (OSError, ValueError):
            self.replies.put(b"")

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with contextlib.suppress(OSError):
                pipe and pipe.close()


_workers: list[Worker] = []
_lock = threading.Lock()


def _exchange(request: bytes) -> Any:
    for last_try in (False, True):
        if not _workers:
            _workers.append(Worker())
        try:
            return _workers[0].ask(request)
        except (ValueError, queue.Empty) as trouble:
            _workers.pop().stop()
            if last_try or isinstance(trouble, queue.Empty):
                raise
    return None


def _for_calc(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_for_calc, value))
    return value if isinstance(value, str) else float(value)


def _catch_up(book: Any) -> None:
    """With AutoCalculate off, one of our templates would print verdicts from before the edits."""
    is_ours = hasattr(book, "Sheets") and book.NamedRanges.hasByName("Calculated_at")
    if is_ours and not book.isAutomaticCalculationEnabled():
        book.calculate()


def _fit_print_areas(book: Any) -> None:
    """End each print area at its sheet's Last_printed_row. Calc takes no formula for that."""
    for sheet in getattr(book, "Sheets", ()):
        if not sheet.NamedRanges.hasByName(_LAST_PRINTED_ROW):
            continue
        last = sheet.NamedRanges.getByName(_LAST_PRINTED_ROW).ReferredCells
        row, areas = int(last.getCellByPosition(0, 0).Value) - 1, sheet.PrintAreas
        if row < 0 or len(areas) != 1 or areas[0].EndRow == row:
            continue
        areas[0].EndRow = row
        modified = book.isModified()
        book.UndoManager.lock()  # Undo must take back the user's own last step
        try:
            sheet.setPrintAreas(areas)
        finally:
            book.UndoManager.unlock()
        book.setModified(modified)


@functools.lru_cache(maxsize=1)
def _print_keeper() -> Callable[[], None]:
    """Have print areas fitted before any output, and soon after each call of what this returns.

    They cannot be changed in the middle of a calculation.
    """
    uno, helper = importlib.import_module("uno"), importlib.import_module("unohelper")
    context = uno.getComponentContext()
    desktop, events = (
        context.getValueByName(f"/singletons/com.sun.star.frame.{name}")
        for name in ("theDesktop", "theGlobalEventBroadcaster")
    )

    def on_idle(_keeper: Any, _data: Any) -> None:
        for book in desktop.Components:
            _fit_print_areas(book)

    def on_event(_keeper: Any, event: Any) -> None:
        if event.EventName in _BEFORE_PRINTING:
            _catch_up(event.Source)
        if event.EventName in _BEFORE_PRINTING + _BEFORE_SHOWING_OR_SAVING:
            _fit_print_areas(event.Source)

    roles = ("com.sun.star.awt.XCallback", "com.sun.star.document.XDocumentEventListener")
    methods = {"notify": on_idle, "documentEventOccured": on_event, "disposing": lambda *_: None}
    keeper = type("PrintKeeper", (helper.Base, *map(uno.getClass, roles)), methods)()
    events.addDocumentEventListener(keeper)
    later = context.ServiceManager.createInstance("com.sun.star.awt.AsyncCallback")
    return lambda: later.addCallback(keeper, None)


def call(name: str, cells: tuple[Any, ...]) -> Any:
    """The result, NaN (which Calc shows as #NUM!) for a refusal, or None if xlrel cannot answer."""
    if name == "XLREL_STATUS":  # which every template asks for after every edit
        with contextlib.suppress(Exception):  # no trouble with printing may cost a result
            _print_keeper()()
    request = json.dumps([name, *cells], default=str).encode() + b"\n"
    try:
        with _lock:
            reply = _exchange(request)
    except (OSError, ValueError, queue.Empty):
        return None
    return float("nan") if reply is None else _for_calc(reply)
