"""The generated VBA, run by pyOpenVBA's interpreter in place of Excel.

The interpreter calls no DLL and makes no COM object, so `Excel` hands those to a `system`: the real
one under Wine, or a made-up one. Nothing is taken out of the module but its help attributes.
"""

import re
import zipfile
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import EMPTY, NOTHING, VBAArray, VBAErrorValue, VBAInt, error

from xlrel.hosts.excel import vba

NO_CALLER = VBAErrorValue(2023)  # Application.Caller, when no cell has called
FIRST_ERROR = -2146828288  # COM delivers CVErr(n) as this plus n


def from_vba(value):
    """As COM delivers it: a cell's number is a float, and a range is a tuple of rows."""
    if isinstance(value, VBAArray) and value.dimensions == 1:
        return tuple(map(from_vba, value.items))
    if isinstance(value, VBAArray):
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return tuple(tuple(map(from_vba, value.items[row::height])) for row in range(height))
    if isinstance(value, VBAErrorValue):
        return FIRST_ERROR + value.number
    if isinstance(value, VBAObject):
        raise AssertionError(f"The VBA passed on a {value.vba_type_name} object")
    return None if value is EMPTY else value if isinstance(value, (str, bool)) else float(value)


def to_vba(value):
    if isinstance(value, (VBAErrorValue, VBAArray)):
        return value
    if isinstance(value, (list, tuple)) and isinstance(value[0], (list, tuple)):
        items = [to_vba(cell) for column in zip(*value) for cell in column]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    if isinstance(value, (list, tuple)):
        return VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
    if value is None or isinstance(value, (str, bool)):
        return EMPTY if value is None else value
    return float(value) if isinstance(value, (int, float)) else Automation(value)


class Automation(VBAObject):
    """A Python or COM object, as VBA sees it. What it cannot do is a run-time error there."""

    def __init__(self, inner):
        self.inner = inner

    def vba_get(self, name, args=(), named=None):
        try:
            member = getattr(self.inner, name)
            return to_vba(member(*map(from_vba, args)) if callable(member) else member)
        except (OSError, AttributeError) as trouble:
            raise error(1004, str(trouble)) from None


class Pointer:
    """A variable that a DLL may change: a string behind StrPtr, or a Variant by reference."""

    def __init__(self, slot):
        self.value = slot.get()


class Excel(ExcelApplication):
    """`system` has call_dll(declaration, arguments) and create_object(name)."""

    def __init__(self, system, source=None):
        super().__init__()
        self.add_workbook()
        source = re.sub(r"Attribute \w+\..*| 'Adjust .*", "", source or vba.module_source())
        self.add_module(source, name=vba.MODULE)
        self._system = system
        self._call_name = self.interpreter._call_name
        self.interpreter._call_name = self._call
        self.interpreter.create_com = lambda name: Automation(system.create_object(name))

    def _call(self, callee, args, frame, **options):
        declaration = frame and frame.module.declares.get(callee.name.lower())
        if not declaration:
            return self._call_name(callee, args, frame, **options)
        assert len(args) == len(declaration.params)
        given, slots = [], {}
        for parameter, argument in zip(declaration.params, args):
            variable = argument.value
            if parameter.declared == "LongPtr":
                assert variable.target.name == "StrPtr"
                variable = variable.args[0].value
            elif parameter.by_val:
                given.append(self.interpreter.evaluate(variable, frame))
                continue
            slot = self.interpreter.lookup(variable.name, frame, want_slot=True)
            given.append(Pointer(slot))
            slots[given[-1]] = slot
        result = self._system.call_dll(declaration, given)
        for pointer, slot in slots.items():
            slot.value = NOTHING if pointer.value is None else to_vba(pointer.value)
        return VBAInt(result, "LongLong")

    def formula(self, name, *cells, caller=NO_CALLER):
        """A wrapper's result: a value, a list of rows, or an error such as "Error 2015"."""
        with self.seeing(Caller=caller):
            result = self.run(name, *map(to_vba, cells))
        return f"Error {result.number}" if isinstance(result, VBAErrorValue) else result

    @contextmanager
    def seeing(self, **objects):
        """With these in place of ThisWorkbook or ActiveWorkbook, or of members of Application."""
        host = self.interpreter.host
        usual, given = host.global_object, {name.lower(): to_vba(o) for name, o in objects.items()}
        application = usual("application")

        class Application(VBAObject):
            def vba_get(self, name, args=(), named=None):
                if name.lower() in given:
                    return given[name.lower()]
                return args[0] if name == "Intersect" else application.vba_get(name, args, named)

        given["application"] = Application()
        host.global_object = lambda name: given[name] if name in given else usual(name)
        try:
            yield
        finally:
            host.global_object = usual

    def click(self, macro, book=None, *arguments, **objects):
        """With `book` as ThisWorkbook. Gives the messages shown and the workbooks opened."""
        shown, opened = len(self.dialogs), []

        def open_workbook(path):
            """The interpreter would take half a minute over a register."""
            assert zipfile.is_zipfile(path), path
            opened.append(path)

        objects |= {"ThisWorkbook": book or Book(Path("unsaved"))}
        with self.seeing(Workbooks=SimpleNamespace(Open=open_workbook), **objects):
            self.run(macro, *map(to_vba, arguments))
        return [dialog[1] for dialog in self.dialogs[shown:]], opened

    def click_make_report(self, book):
        return self.click(vba.BUTTON_MACRO, book)


class Book:
    """What the button asks of ThisWorkbook. With an `address`, it lives in OneDrive."""

    def __init__(self, file, address="", saved=True, read_only=False, lot=None):
        self._file, self._lot = file, lot
        self.Name, self.Saved, self.ReadOnly = file.name, saved, read_only
        self.Path = address or str(file.parent)
        self.FullName = f"{address}/{file.name}" if address else str(file)

    def Names(self, name):
        if self._lot is None or name != "Certified_lot":
            raise OSError("no such name")
        return SimpleNamespace(RefersToRange=SimpleNamespace(Value2=self._lot))

    def Save(self):
        self.Saved = True

    def SaveCopyAs(self, path):
        with open(path, "wb") as copy:
            copy.write(self._file.read_bytes())


class Cell:
    """A cell that calls our wrappers when it is calculated, which the interpreter's cells cannot.

    `work` gives its value from the Excel. `uses` are the cells that its formula refers to.
    """

    HasArray, Count = False, 1
    Rows = Columns = SimpleNamespace(Count=1)

    def __init__(self, excel, address, formula, work, **uses):
        self._excel, self._address, self._work, self.Formula = excel, address, work, formula
        ranges = {name: SimpleNamespace(Cells=[cell]) for name, cell in uses.items()}
        self.Worksheet = SimpleNamespace(Name="Plan", UsedRange=self, Evaluate=ranges.get)
        for area in ranges.values():
            area.Worksheet = self.Worksheet
        self.Calculate()

    def Calculate(self):
        self.Value2 = self._work(self._excel)

    def Cells(self, *_):
        return self

    def Address(self, *_):
        return self._address
