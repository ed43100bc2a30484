"""Runs under Windows: things that a user does in Excel. Each returns what was seen, for JSON."""

import contextlib
import ctypes
import datetime
import json
import os
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pythoncom
import win32com
from win32com.client import gencache
from win32com.server.util import wrap

sys.path.append(str(Path(__file__).parents[2]))  # for tests/; xlrel is the installed copy

from tests.support.excel import Book, Cell, Excel
from tests.wine.system import LateBound, Windows
from xlrel.formulas.registry import formulas
from xlrel.hosts.excel.client import Variant

NCRIT = ("NCRIT", 0.9, 0.9)
YES = 6
REGISTER = ("REGISTER_VIEW", "REGISTER_LOTS")


def calculate(calls):
    windows = Windows()
    excel, folder = Excel(windows), os.getcwd()
    results = [excel.formula(*call) for call in calls]
    return {"results": results, "starts": windows.starts, "moved": os.getcwd() != folder}


def every_example():
    excel = Excel(Windows())
    for name, formula in formulas().items():  # compiling SciPy must not use up a formula's time
        excel.formula(name, *formula.example.cells)
    return {name: excel.formula(name, *f.example.cells) for name, f in formulas().items()}


def fail_and_recover(fault):
    """Python cannot start while the file `fault` is there."""
    windows = Windows()
    excel, now = Excel(windows), datetime.datetime.now()
    excel.freeze_clock(now)
    start = time.perf_counter()
    seen = {"results": [excel.formula(*NCRIT)], "seconds": time.perf_counter() - start}
    seen["results"] += [excel.formula(*NCRIT) for _ in range(20)]
    seen |= {"status": excel.formula("XLREL_STATUS", 45658.5), "starts": len(windows.starts)}
    os.remove(fault)
    excel.freeze_clock(now + datetime.timedelta(seconds=30))
    return seen | {"later": excel.formula(*NCRIT)}


def lose_python():
    windows = Windows()
    excel = Excel(windows)
    before = excel.formula(*NCRIT)
    with contextlib.suppress(OSError):
        excel.run("XLPy").inner.Exec("import os; os._exit(1)")
    return {"before": before, "after": excel.formula(*NCRIT), "starts": len(windows.starts)}


def time_calls():
    """Seconds in COM calls alone, since Excel runs VBA far faster than the interpreter does."""
    windows = Windows()
    excel, start = Excel(windows), time.perf_counter()
    assert excel.formula(*NCRIT) == 22
    seen = {"first": time.perf_counter() - start}
    for step in range(100):
        excel.formula("NCRIT", 0.8 + step / 1000, 0.9)
    seen["warm"] = windows.seconds[1:]
    lots = [["Lot", "Product", "Made", "Size", "Required", "Confidence"]]
    lots += [[f"L{lot}", f"P{lot // 5}", 45658, 500, 0.9, 0.9] for lot in range(500)]
    tests = [["Lot", "Date", "Result", "Tested", "Failures", "Value", "Hours", "Note", "Serial"]]
    for row in range(20_000):
        tests.append([f"L{row % 500}", 46000, "Pass" if row % 97 else "Fail", *[None] * 6])
    for name in REGISTER:
        for edit in range(2):  # the first call loads the register's modules
            tests[1][1] += edit + 1
            assert len(excel.formula(name, lots, tests)) > 100
        seen[name] = windows.seconds[-1]
    return seen


def fill_temp_cache():
    """As any program does that uses pywin32. A Dictionary stands for Excel's objects."""
    win32com.__gen_path__ = os.path.expandvars(r"%TEMP%\gen_py\3.11")
    win32com.gen_py.__path__ = [win32com.__gen_path__]
    os.makedirs(win32com.__gen_path__, exist_ok=True)
    gencache.EnsureDispatch("Scripting.Dictionary")


def make_report(books):
    """Each book is a path, and an address if it is to seem to live in OneDrive."""
    return [Excel(Windows()).click_make_report(Book(Path(path), url)) for path, url in books]


def other_buttons(register, lot, file):
    """Certificate, Import into a copy of the register, and Explain."""
    excel, book = Excel(Windows()), Book(Path(register), lot=lot)
    seen = [excel.click("XlrelCertificate", book)]
    excel.answer_dialogs(YES)
    seen.append(excel.click("XlrelImport", book, GetOpenFilename=file))
    source = Cell(excel, "A1", "=NCRIT(95,90)", lambda excel: excel.run("NCRIT", 95, 90))
    cell = Cell(excel, "A2", "=A1+1", lambda _: source.Value2, A1=source)
    return [*seen, excel.click("XlrelExplain", ActiveCell=cell)]


def table_in_one_cell():
    cell = SimpleNamespace(Formula="=AQL_PLAN(500,1)", Count=1)
    return Excel(Windows()).formula("AQL_PLAN", 500, 1, caller=cell)


def first_release(command):
    """NCRIT as the VBA of xlrel 0.1 asks for it, with objects for the workbook and the cell."""
    windows = Windows()

    class Workbook:
        _public_methods_, _public_attrs_ = (), ("Worksheets",)
        Worksheets = windows.create_object("Scripting.Dictionary").dispatch

    dll = ctypes.WinDLL(str(next(Path(sys.prefix).glob("xlwings64-*.dll"))))
    reply = Variant()
    assert dll.XLPyDLLActivateAuto(ctypes.byref(reply), command.encode("mbcs"), 1) == 0
    server = LateBound(pythoncom.ObjectFromAddress(reply.pointer, pythoncom.IID_IDispatch))
    cell = windows.create_object("Scripting.Dictionary").dispatch
    return server.CallUDF("xlrel.udfs", "NCRIT", (0.9, 0.9, None), wrap(Workbook()), cell)


if __name__ == "__main__":
    request, reply = map(Path, sys.argv[1:])
    scene, *arguments = json.loads(request.read_text())
    reply.write_text(json.dumps(globals()[scene](*arguments)))
