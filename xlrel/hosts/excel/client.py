"""Asks for NCRIT(0.9, 0.9) as the VBA does: through xlwings' DLL, a new server and COM.

`xlrel doctor` runs this module with the path of the Python that Excel is set to start.
"""

import ctypes
import os
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

# -E and -P keep the environment and the current folder from supplying any code.
_SERVER = ("-E", "-P", "-m", "xlrel.hosts.excel.server")
ARGUMENTS = " ".join((*_SERVER, "$(CLSID)"))
_START_IF_NEEDED = 1


class Variant(ctypes.Structure):
    """COM's VARIANT, in which the DLL returns the server or a message."""

    _fields_ = (("kind", ctypes.c_uint64), ("pointer", ctypes.c_void_p), ("rest", ctypes.c_void_p))


def command(python: str) -> str:
    """What XLPyCommand in shared.bas gives."""
    if re.search(r"[^ -~]|\$", python):
        python = "." + python[python.rindex("\\") :]
    return f'"{python}" {ARGUMENTS}'


def _why_it_failed(python: Path) -> str:
    """The DLL keeps nothing of what Python said. Without a class id, the server ends by itself."""
    done = subprocess.run(
        [python, *_SERVER], capture_output=True, text=True, errors="replace", timeout=60
    )
    return done.stderr.strip() or f"it ended with exit code {done.returncode}."


def _connect(python: Path) -> Any:
    import pythoncom
    import win32com.client.dynamic

    name = f"xlwings64-{metadata.version('xlwings')}.dll"
    places = [folder / name for folder in python.parents[:2] if (folder / name).exists()]
    if not places:
        sys.exit(f"{name} is missing.")
    activate = ctypes.CDLL(str(places[0])).XLPyDLLActivateAuto
    os.chdir(python.parent)
    reply = Variant()
    if activate(ctypes.byref(reply), command(str(python)).encode(), _START_IF_NEEDED):
        message = " ".join(ctypes.wstring_at(reply.pointer).splitlines()[:2])
        sys.exit(_why_it_failed(python) if "exited" in message else message)
    server = pythoncom.ObjectFromAddress(reply.pointer, pythoncom.IID_IDispatch)
    return win32com.client.dynamic.DumbDispatch(server)


if __name__ == "__main__":
    server = _connect(Path(sys.argv[1]))
    server._FlagAsMethod("CallUDF")
    print(f"{server.CallUDF('xlrel.udfs', 'NCRIT', (0.9, 0.9, None)):g}")
