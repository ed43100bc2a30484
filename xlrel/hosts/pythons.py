"""Which Pythons Excel cannot use. run.py asks before anything is installed: import no library."""

import sys
import sysconfig

REMEDY = "Install the 64-bit (x64) Python from python.org, and run the set-up again."


def objection() -> str:
    """Why the running Python will not do on Windows, or nothing."""
    platform = sysconfig.get_platform()
    if "pythonsoftwarefoundation.python." in sys.base_prefix.lower():
        why = "it comes from the Microsoft Store, and keeps its files where Excel cannot see them"
    elif platform == "win-arm64":
        why = "it is the ARM64 edition, for which xlwings has no link to Excel"
    elif platform == "win32":
        why = "it is the 32-bit edition, for which there is no SciPy"
    else:
        return ""
    return f"xlrel cannot use the Python in {sys.base_prefix}: {why}."
