"""Spreadsheet formulas for judging the reliability of lots from small samples."""

from typing import TYPE_CHECKING, Any

from xlrel.errors import FileError, InputError

if TYPE_CHECKING:
    from xlrel.formulas import call
    from xlrel.frames import assess

__version__ = "0.3.0"
__all__ = ["FileError", "InputError", "__version__", "assess", "call"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `xlrel doctor` can start even when SciPy is broken.
    if name == "call":
        from xlrel.formulas import call

        globals()["call"] = call
        return call
    if name == "assess":
        from xlrel.frames import assess

        return assess
    raise AttributeError(f"module 'xlrel' has no attribute {name!r}")
