"""xlwings' real Windows code on any system, with stand-ins only for pywin32 and the DLLs."""

import atexit
import ctypes
import datetime
import importlib
import sys
from contextlib import contextmanager
from unittest import mock

PYWIN32 = (
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui", "win32process"),
    *("win32timezone", "win32com", "win32com.client", "win32com.server"),
    *("win32com.server.dispatcher", "win32com.server.policy", "win32com.server.util"),
)
MISSING = -2147352572  # how COM delivers an argument that was left out


@contextmanager
def com_server():
    """Yields the object that VBA knows as XLPy."""
    fakes = {name: mock.MagicMock(name=name) for name in PYWIN32}
    for name, fake in fakes.items():
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(fakes[parent], child, fake)
    fakes["pywintypes"].TimeType = datetime.datetime
    fakes["pythoncom"].__file__ = "pythoncom.dll"
    fakes["win32com.server.util"].unwrap.side_effect = ValueError
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(fakes["win32com.client"], name, type(name, (), {}))
    import xlwings

    sys.modules.update(fakes)
    dlls = dict.fromkeys(("windll", "oledll", "PyDLL"), mock.MagicMock())
    with mock.patch.multiple(ctypes, create=True, **dlls):
        windows = importlib.import_module("xlwings._xlwindows")
        server = importlib.import_module("xlwings.com_server")
    atexit.unregister(windows.cleanup)
    xlwings.engines.add(xlwings.Engine(impl=windows.engine))
    xlwings.engines.active = xlwings.engines["excel"]
    sys.modules.pop("xlrel.udfs", None)
    with mock.patch.multiple(xlwings, func=xlwings.udfs.xlfunc, arg=xlwings.udfs.xlarg):
        yield server.XLPython()
    for name in fakes:
        del sys.modules[name]


def as_com(cell):
    """Every number is a float, and a range is a tuple of tuples."""
    if isinstance(cell, list):
        return tuple(map(as_com, cell))
    return float(cell) if type(cell) is int else cell
