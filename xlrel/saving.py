"""Writing files so that nothing is lost: whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from xlrel.errors import FileError


def _open_elsewhere(path: Path) -> FileError:
    return FileError(
        f"{path} is open in a spreadsheet program, or you may not write there. "
        "Close it and try again, or choose another name."
    )


def check_target(path: Path, force: bool, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a file that must not be written."""
    if not os.path.exists(path):
        return
    if any(os.path.exists(source) and path.samefile(source) for source in inputs):
        raise FileError(f"{path} is an input file, and those are never changed. Use another name.")
    if path.is_dir():
        raise FileError(f"{path} is a folder. Give a file name.")
    if not force:
        raise FileError(f"{path} exists already. Choose another name, or add --force.")
    # Excel and LibreOffice mark an open file like this, also where the system would not stop us.
    if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
        raise _open_elsewhere(path)


def write_whole(path: Path, data: bytes) -> None:
    draft = path.with_name(f".xlrel-{secrets.token_hex(4)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except PermissionError:
        raise _open_elsewhere(path) from None
    except OSError as error:
        raise FileError(
            f"{path} cannot be written ({error.strerror}). Choose another place."
        ) from None
