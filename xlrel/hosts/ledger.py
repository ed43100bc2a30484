"""A record of the files that `install` wrote, so that `uninstall` undoes exactly that."""

import contextlib
import hashlib
import json
from pathlib import Path

from xlrel.errors import FileError
from xlrel.saving import write_whole


def _digest(path: Path) -> str | None:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None


class Ledger:
    """For each file: its SHA-256 as written and, in hex, whatever stood there before."""

    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            record = json.loads(path.read_bytes()) if path.exists() else {}
        except ValueError:
            raise FileError(f"{path} is damaged. Delete it and run xlrel install again.") from None
        self._files: dict[str, dict[str, str | None]] = record.get("files", {})
        self._folders: list[str] = record.get("folders", [])

    def is_users(self, path: Path) -> bool:
        """Whether a file is there that is not as we wrote it."""
        return _digest(path) not in (None, self._files.get(str(path), {}).get("sha256"))

    def write(self, path: Path, data: bytes) -> None:
        parents = {*path.parents, *self._path.parents}
        self._folders += [str(folder) for folder in parents if not folder.exists()]
        before = self._files.get(str(path), {}).get("before")
        if str(path) not in self._files and path.exists():
            before = path.read_bytes().hex()
        write_whole(path, data)
        self._files[str(path)] = {"sha256": _digest(path), "before": before}
        record = {"files": self._files, "folders": self._folders}
        write_whole(self._path, json.dumps(record, indent=1).encode())

    def undo(self) -> list[str]:
        """Remove or restore our files, and say which ones stay because the user changed them."""
        said = []
        for name, entry in self._files.items():
            path, before = Path(name), entry["before"]
            if self.is_users(path):
                if _digest(path) != hashlib.sha256(bytes.fromhex(before or "")).hexdigest():
                    said.append(f"Kept {path}, because it has been changed.")
            elif before is not None:
                write_whole(path, bytes.fromhex(before))
            else:
                try:
                    path.unlink(missing_ok=True)
                except PermissionError:
                    raise FileError(f"{path} is in use. Close Excel and try again.") from None
        self._path.unlink(missing_ok=True)
        for folder in sorted(self._folders, key=len, reverse=True):
            with contextlib.suppress(OSError):
                Path(folder).rmdir()
        return said

    def __bool__(self) -> bool:
        return bool(self._files)
