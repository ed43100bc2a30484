"""The generated VBA, run by pyOpenVBA's interpreter in place of Excel.

The interpreter calls no DLL and makes no COM object, so `Excel` hands those to a `system`: the real
one under Wine, or a made-up one. Nothing is taken out of the module but its help attributes.
"""

import re

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import EMPTY, NOTHING, VBAArray, VBAErrorValue, VBAInt, error

from xlrel.hosts.excel import vba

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
    if isinstance(value, (list, tuple)) and isinstance(value[0], (list, tuple)):
        items = [to_vba(cell) for column in zip(*value) for cell in column]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    if isinstance(value, (list, tuple)):
        return VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
    if value is None or isinstance(value, (str, bool)):
        return EMPTY if value is None else value
    return float(value) if isinstance(value, (int, float)) else Automation(value)


class Automation(VBAObject):
    """A Python or COM object, as VBA sees it. Its OSError is a run-time error there."""

    def __init__(self, inner):
        self.inner = inner

    def vba_get(self, name, args=(), named=None):
        try:
            member = getattr(self.inner, name)
            return to_vba(member(*map(from_vba, args)) if callable(member) else member)
        except OSError as trouble:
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

    def formula(self, name, *cells):
        """A wrapper's result: a value, a list of rows, or an error such as "Error 2015"."""
        result = self.run(name, *map(to_vba, cells))
        return f"Error {result.number}" if isinstance(result, VBAErrorValue) else result

    def click_make_report(self, book):
        """With `book` as ThisWorkbook. Gives the messages shown and the workbooks opened."""
        host, shown, open_before = self.interpreter.host, len(self.dialogs), len(self.workbooks())
        usual = host.global_object
        host.global_object = lambda name: (
            Automation(book) if name == "thisworkbook" else usual(name)
        )
        self.run(vba.BUTTON_MACRO)
        host.global_object = usual
        opened = [book.vba_get("FullName") for book in self.workbooks()[open_before:]]
        return [dialog[1] for dialog in self.dialogs[shown:]], opened


class Book:
    """What the button asks of ThisWorkbook. With an `address`, it lives in OneDrive."""

    def __init__(self, file, address="", saved=True, read_only=False):
        self._file = file
        self.Name, self.Saved, self.ReadOnly = file.name, saved, read_only
        self.Path = address or str(file.parent)
        self.FullName = f"{address}/{file.name}" if address else str(file)

    def Save(self):
        self.Saved = True

    def SaveCopyAs(self, path):
        with open(path, "wb") as copy:
            copy.write(self._file.read_bytes())
