"""Runs inside LibreOffice for the Make report button. Like bridge.py, it is copied into the profile
with COMMAND filled in, and keeps to the standard library of Python 3.8.
"""

from __future__ import annotations

import json
import os
import subprocess

COMMAND: list[str] = []
PATIENCE = 300.0  # seconds
_LIBREOFFICE_ONLY = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH")
_NO_ANSWER = "No report was made: xlrel did not answer. Run xlrel doctor, or ask IT to."


def make_report(address: str) -> tuple[str, str]:
    """The report's address and, if that is blank, the reason."""
    import uno

    try:
        reply = subprocess.check_output(
            COMMAND,
            input=json.dumps(uno.fileUrlToSystemPath(address)).encode(),
            stderr=subprocess.DEVNULL,
            timeout=PATIENCE,
            env={k: v for k, v in os.environ.items() if k not in _LIBREOFFICE_ONLY},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        report, refusal = json.loads(reply)
    except (OSError, ValueError, subprocess.SubprocessError):
        return "", _NO_ANSWER
    return report and uno.systemPathToFileUrl(report), refusal
