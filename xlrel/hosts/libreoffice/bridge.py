"""Runs inside LibreOffice, whose Python has no SciPy: forwards each call to an xlrel process.

`xlrel install` copies this file into the profile and fills in COMMAND. It must keep to the standard
library, and to what Python 3.8 understands.
"""

from __future__ import annotations

import contextlib
import json
import os
import queue
import subprocess
import threading
from typing import Any

COMMAND: list[str] = []
PATIENCE = 60.0  # seconds; a first start on a slow PC is the longest wait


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


def call(name: str, cells: tuple[Any, ...]) -> Any:
    """The result, NaN (which Calc shows as #NUM!) for a refusal, or None if xlrel cannot answer."""
    request = json.dumps([name, *cells], default=str).encode() + b"\n"
    try:
        with _lock:
            reply = _exchange(request)
    except (OSError, ValueError, queue.Empty):
        return None
    return float("nan") if reply is None else _for_calc(reply)
