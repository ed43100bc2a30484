"""Runs inside LibreOffice, whose Python has no SciPy: forwards each call to an xlrel process.
It also makes our templates print what they should, which Calc's own formulas cannot do.

`xlrel install` copies this file into the profile and fills in COMMAND. It must keep to the standard
library, and to what Python 3.8 understands.
"""

from __future__ import annotations

import contextlib
import functools
import gc
import importlib
import json
import os
import queue
import subprocess
import threading
from typing import Any

COMMAND: list[str] = []
PATIENCE = 60.0  # seconds; a first start on a slow PC is the longest wait
_LAST_PRINTED_ROW = "Last_printed_row"
_PRINT_COMMANDS = (".uno:Print", ".uno:PrintDefault", ".uno:PrintPreview")
_OUTPUT_EVENTS = ("OnPrint", "OnCopyTo", "OnSave", "OnSaveAs")  # the second is sent for a PDF


def _inside(module: str) -> Any:
    """One of the modules that `xlrel install` copies from the folder _inside."""
    return importlib.import_module(f"{__package__ or 'xlrel_calc.libreoffice'}._inside.{module}")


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
        self._sender = _inside("sending").Sender()

    def _line(self, name: str, given: tuple[Any, ...]) -> bytes:
        packed = (self._sender.packed(*argument) for argument in enumerate(given))
        return json.dumps([name, *packed], default=str).encode() + b"\n"

    def ask(self, request: bytes) -> Any:
        """The reply; ValueError if the process has died, queue.Empty if it hangs.

        Python's garbage collector stays off while the helping thread lives. If it freed a closed
        workbook there, it would wait for ever for Calc's lock, which the calling thread holds.
        """
        thread = threading.Thread(target=self._exchange, args=(request,), daemon=True)
        collecting = gc.isenabled()
        gc.disable()
        try:
            thread.start()
            thread.join(PATIENCE)
            if thread.is_alive():
                self.process.kill()
                thread.join(PATIENCE)
                raise queue.Empty
        finally:
            if collecting:
                gc.enable()
        return json.loads(self.replies.get_nowait())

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


def _request(name: str, *given: Any) -> Any:
    given = tuple(map(_inside("sending").read, given))  # before the lock, as it may come back here
    with _lock:
        for last_try in (False, True):
            if not _workers:
                _workers.append(Worker())
            try:
                return _workers[0].ask(_workers[0]._line(name, given))
            except Exception as trouble:  # after which nobody knows what rows the process holds
                _workers.pop().stop()
                if last_try or not isinstance(trouble, ValueError):
                    raise
    return None


def _for_calc(value: Any) -> Any:
    if isinstance(value, list):
        return tuple([part if type(part) is str else _for_calc(part) for part in value])
    return value if isinstance(value, str) else float(value)


def _is_template(book: Any) -> bool:
    return hasattr(book, "Sheets") and book.NamedRanges.hasByName("Calculated_at")


def _fit_print_areas(book: Any) -> None:
    """End each print area at its sheet's Last_printed_row. Calc takes no formula for that."""
    for sheet in book.Sheets:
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
            for name in sheet.NamedRanges.ElementNames:
                if name.endswith("Print_Area"):  # the file's own, which would be saved beside ours
                    sheet.NamedRanges.removeByName(name)
        finally:
            book.UndoManager.unlock()
        book.setModified(modified)


def _prepare_output(book: Any) -> None:
    with contextlib.suppress(Exception):  # the user's printing or saving must go ahead
        if _is_template(book):
            if not book.isAutomaticCalculationEnabled():
                book.calculate()  # or verdicts from before the last edits would be printed
            _fit_print_areas(book)


# LibreOffice frees Python objects on a thread of its own. Freeing one that holds a window there
# deadlocks with the closing of that window, so these few small ones are kept for good.
_never_freed: list[Any] = []


@functools.lru_cache(maxsize=1)
def _watch_output() -> None:
    """From here on, prepare each template just before it is printed, previewed or saved.

    Do not do that from a timer or an idle callback. Those also run in the middle of a calculation,
    where reading a cell gives wrong results or crashes Calc.
    """
    import uno
    from com.sun.star.document import XDocumentEventListener
    from com.sun.star.frame import XDispatch, XDispatchProviderInterceptor, XInterceptorInfo
    from unohelper import Base

    class PrintCommand(Base, XDispatch):
        def __init__(self, frame: Any, own: Any) -> None:
            _never_freed.append(self)
            self.frame, self.own = frame, own
            self.addStatusListener = own.addStatusListener
            self.removeStatusListener = own.removeStatusListener

        def dispatch(self, url: Any, arguments: Any) -> None:
            _prepare_output(self.frame.Controller.Model)
            self.own.dispatch(url, arguments)

    class Interceptor(Base, XDispatchProviderInterceptor, XInterceptorInfo):
        """The print dialog counts its pages before any event is sent."""

        def __init__(self, frame: Any) -> None:
            _never_freed.append(self)
            self.frame = frame
            self.master: Any = None
            self.slave: Any = None

        def getInterceptedURLs(self) -> tuple[str, ...]:
            return _PRINT_COMMANDS

        def queryDispatch(self, url: Any, target: str, flags: int) -> Any:
            own = self.slave and self.slave.queryDispatch(url, target, flags)
            return PrintCommand(self.frame, own) if own and url.Main in _PRINT_COMMANDS else own

        def queryDispatches(self, asked: Any) -> tuple[Any, ...]:
            return tuple(
                self.queryDispatch(a.FeatureURL, a.FrameName, a.SearchFlags) for a in asked
            )

        def getMasterDispatchProvider(self) -> Any:
            return self.master

        def setMasterDispatchProvider(self, provider: Any) -> None:
            self.master = provider

        def getSlaveDispatchProvider(self) -> Any:
            return self.slave

        def setSlaveDispatchProvider(self, provider: Any) -> None:
            self.slave = provider

    def intercept(book: Any) -> None:
        if _is_template(book) and book.CurrentController:
            frame = book.CurrentController.Frame
            frame.registerDispatchProviderInterceptor(Interceptor(frame))

    class Listener(Base, XDocumentEventListener):
        def documentEventOccured(self, event: Any) -> None:
            if event.EventName == "OnLoad":
                intercept(event.Source)
            elif event.EventName in _OUTPUT_EVENTS:
                _prepare_output(event.Source)

        def disposing(self, _event: Any) -> None:
            pass

    context, frames = uno.getComponentContext(), "/singletons/com.sun.star.frame."
    context.getValueByName(frames + "theGlobalEventBroadcaster").addDocumentEventListener(
        Listener()
    )
    for book in context.getValueByName(frames + "theDesktop").Components:
        intercept(book)


def _press(action: str, book: Any) -> None:
    _inside("buttons").press(action, book, _request)


def call(name: str, cells: tuple[Any, ...]) -> Any:
    """The result, NaN (which Calc shows as #NUM!) for a refusal, or None if xlrel cannot answer."""
    if name == "XLREL_STATUS":  # which every template asks for
        with contextlib.suppress(Exception):  # no trouble with printing may cost a result
            _watch_output()
    try:
        reply = _request(name, *cells)
    except (OSError, ValueError, queue.Empty):
        return None
    return float("nan") if reply is None else _for_calc(reply)


def call_from_basic(name: str, cells: tuple[Any, ...]) -> Any:
    """As `call`, with a table wrapped so that it reaches Basic as an array of two dimensions."""
    import uno

    reply = call(name, cells)
    with contextlib.suppress(Exception):
        _inside("tables").note(name, reply)
    if not isinstance(reply, tuple):
        return reply
    return uno.createUnoStruct("com.sun.star.script.ArrayWrapper", True, uno.Any("[][]any", reply))


@functools.lru_cache(maxsize=1)
def _script() -> Any:
    """`call_from_basic` as a script. LibreOffice's own writes out every cell for a log first."""
    from com.sun.star.script.provider import XScript
    from unohelper import Base

    class Script(Base, XScript):
        def invoke(self, arguments: Any, _changed: Any, _changes: Any) -> Any:
            return call_from_basic(*arguments), (), ()

    return Script()
