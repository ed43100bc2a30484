"""Runs under Windows: the DLL calls and COM objects of the VBA, made just as it declares them."""

import ctypes
import time

import pythoncom
import pywintypes
from win32com.client import VARIANT

from tests.support.excel import Pointer
from xlrel.hosts.excel.client import Variant

_RETURNS = {"Long": ctypes.c_long, "LongPtr": ctypes.c_ssize_t}
_VARIANTS = pythoncom.VT_ARRAY | pythoncom.VT_VARIANT


def _for_com(value):
    """VBA's Array(...) holds variants, and a range among them is an array of two dimensions."""
    if not isinstance(value, tuple):
        return value
    return VARIANT(_VARIANTS, [VARIANT(pythoncom.VT_VARIANT, cell) for cell in value])


class LateBound:
    """A COM object, called by name as VBA calls it. pywin32's cache plays no part."""

    def __init__(self, dispatch, seconds=None):
        self.dispatch, self._seconds = dispatch, seconds

    def __getattr__(self, name):
        def call(*arguments):
            kind = pythoncom.DISPATCH_METHOD | pythoncom.DISPATCH_PROPERTYGET
            given, start = list(map(_for_com, arguments)), time.perf_counter()
            try:
                result = self.dispatch.Invoke(self.dispatch.GetIDsOfNames(name), 0, kind, 1, *given)
            except pywintypes.com_error as trouble:
                raise OSError(str(trouble)) from None
            if self._seconds is not None:
                self._seconds.append(time.perf_counter() - start)
            is_object = isinstance(result, pythoncom.TypeIIDs[pythoncom.IID_IDispatch])
            return LateBound(result) if is_object else result

        return call


class Windows:
    """`starts` has each command that the DLL was told to start; `seconds`, each call to Python."""

    def __init__(self):
        self.starts, self.seconds = [], []

    def create_object(self, name):
        anywhere, wanted = pythoncom.CLSCTX_ALL, pythoncom.IID_IDispatch
        return LateBound(pythoncom.CoCreateInstance(name, None, anywhere, wanted))

    def call_dll(self, declaration, arguments):
        if declaration.name == "XLPyDLLActivateAuto" and arguments[2] == 1:
            self.starts.append(arguments[1])
        function = ctypes.WinDLL(declaration.library)[declaration.alias or declaration.name]
        function.restype = _RETURNS[declaration.returns]
        given = [self._for_c(p.declared, a) for p, a in zip(declaration.params, arguments)]
        result = function(*given)
        for argument, passed in zip(arguments, given):
            if isinstance(argument, Pointer):
                argument.value = self._from_c(passed)
        return result

    def _for_c(self, kind, argument):
        if kind == "LongPtr":
            return ctypes.create_unicode_buffer(argument.value)
        if kind == "Variant":
            return ctypes.pointer(Variant())
        return argument.encode("mbcs", "replace") if kind == "String" else int(argument)

    def _from_c(self, passed):
        if isinstance(passed, ctypes.Array):
            return passed[:-1]
        variant = passed.contents
        if variant.kind & 0xFFFF == pythoncom.VT_BSTR:
            return ctypes.wstring_at(variant.pointer)
        if not variant.pointer:
            return None
        dispatch = pythoncom.ObjectFromAddress(variant.pointer, pythoncom.IID_IDispatch)
        return LateBound(dispatch, self.seconds)
