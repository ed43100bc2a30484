"""Runs inside LibreOffice, and starts xlrel for a button that writes a file. Like bridge.py, it is
copied into the profile with COMMAND filled in, and keeps to the standard library of Python 3.8.
"""

from __future__ import annotations

import json
import os
import subprocess

COMMAND: list[str] = []
PATIENCE = 300.0  # seconds
_LIBREOFFICE_ONLY = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH")
_NO_ANSWER = "xlrel did not answer. Run xlrel doctor, or ask IT to."


def _ask(action: str, address: str, chosen: object = "") -> tuple[str, list[str]]:
    """A message, which may be blank, and the addresses of the files to open."""
    import uno

    book = address and uno.fileUrlToSystemPath(address)
    try:
        reply = subprocess.check_output(
            COMMAND,
            input=json.dumps([action, book, chosen]).encode(),
            stderr=subprocess.DEVNULL,
            timeout=PATIENCE,
            env={k: v for k, v in os.environ.items() if k not in _LIBREOFFICE_ONLY},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        message, *files = json.loads(reply)
    except (OSError, ValueError, subprocess.SubprocessError):
        return _NO_ANSWER, []
    return message, [uno.systemPathToFileUrl(file) for file in files if file]


def make_report(address: str) -> tuple[str, str]:
    """The report's address and, if that is blank, the reason."""
    message, files = _ask("report", address)
    return (files[0], "") if files and not message.startswith("No report") else ("", message)
