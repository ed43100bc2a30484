"""The process that Excel starts: xlwings' COM server, under the class id that the DLL chose."""

import contextlib
import importlib
import os
import sys


def _mend_environment() -> None:
    """The DLL passes the environment on in the code page, with ? for any letter outside it."""
    import win32api
    import win32profile
    import win32security

    garbled = {name for name, value in os.environ.items() if "?" in value or not value.isascii()}
    if not garbled:
        return
    rights = win32security.TOKEN_QUERY | win32security.TOKEN_DUPLICATE
    with contextlib.suppress(win32api.error):  # the formulas work without; only reports need it
        user = win32security.OpenProcessToken(win32api.GetCurrentProcess(), rights)
        for name, value in win32profile.CreateEnvironmentBlock(user, False).items():
            if name.upper() in garbled:
                os.environ[name] = value


def _serve(class_id: str | None = None) -> None:
    _mend_environment()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # on a busy PC, its threads only wait
    # xlwings would load pandas for converters that no formula uses, and so delay the first result.
    sys.modules["pandas"] = None  # type: ignore[assignment]
    importlib.import_module("xlwings")
    del sys.modules["pandas"]
    # If this fails, the start fails. That is remembered, whereas a failed call would be repeated.
    importlib.import_module("xlrel.udfs")
    if class_id:
        importlib.import_module("xlwings.com_server").serve(class_id)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
