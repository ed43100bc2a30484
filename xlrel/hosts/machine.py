"""All that differs from one computer to the next, so that the rest can be tested anywhere."""

import os
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


def _read_registry(path: str, name: str) -> str | None:
    """A value under a path that starts with HKCU or HKLM."""
    if sys.platform != "win32":
        return None
    import winreg

    hive, _, key = path.partition("\\")
    root = winreg.HKEY_CURRENT_USER if hive == "HKCU" else winreg.HKEY_LOCAL_MACHINE
    try:
        with winreg.OpenKey(root, key, 0, winreg.KEY_READ | winreg.KEY_WOW64_64KEY) as opened:
            return os.path.expandvars(str(winreg.QueryValueEx(opened, name)[0]))
    except OSError:
        return None


def _find_soffice() -> Path | None:
    places = [
        shutil.which("soffice"),
        shutil.which("libreoffice"),
        os.path.expandvars(r"%ProgramFiles%\LibreOffice\program\soffice.exe"),
        "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    ]
    return next((Path(place) for place in places if place and os.path.isfile(place)), None)


@dataclass(frozen=True)
class Machine:
    """`settings` is where programs keep a user's settings: %APPDATA% on Windows."""

    platform: str
    home: Path
    settings: Path
    python: Path
    soffice: Path | None
    registry: Callable[[str, str], str | None] = _read_registry

    @classmethod
    def this(cls) -> "Machine":
        home = Path.home()
        settings = {
            "win32": os.environ.get("APPDATA") or home / "AppData/Roaming",
            "darwin": home / "Library/Application Support",
        }.get(sys.platform, os.environ.get("XDG_CONFIG_HOME") or home / ".config")
        return cls(sys.platform, home, Path(settings), Path(sys.executable), _find_soffice())

    @property
    def is_windows(self) -> bool:
        return self.platform == "win32"

    @property
    def documents(self) -> Path:
        """The user's Documents folder, which OneDrive or IT may have moved."""
        folders = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders"
        return Path(self.registry(folders, "Personal") or self.home / "Documents")

    @property
    def calc_profile(self) -> Path:
        return self.settings / ("libreoffice" if self.platform == "linux" else "LibreOffice") / "4"
