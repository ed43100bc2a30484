"""A workbook with live formulas is an .xlsm for Excel, or an .xlsx for LibreOffice Calc."""

import sys
from pathlib import Path


def with_formulas(path: Path, data: bytes) -> bytes:
    """A template's bytes as they are saved under this name: an .xlsm carries the wrappers."""
    if path.suffix.lower() == ".xlsx":
        return data
    from xlrel.hosts.excel import package

    return package.attach(path.name, data)[0]


def usual_suffix() -> str:
    return ".xlsm" if sys.platform == "win32" else ".xlsx"


def where_live(path: Path) -> str:
    host = "Excel for Windows" if path.suffix.lower() == ".xlsm" else "LibreOffice Calc"
    return f"Its formulas are live in {host}, once xlrel install has been run."
