"""Writing files so that nothing is lost: whole or not at all, and never over an input."""

import errno
import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from xlrel.errors import FileError


def _open_elsewhere(path: Path) -> FileError:
    return FileError(
        f"{path} is open in a spreadsheet program. Close it and try again, or choose another name."
    )


def _unwritable(path: Path, error: OSError) -> FileError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        cause = "the disk is full. Make room, or choose another drive"
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        cause = "you may not write in that folder. Choose another"
    elif isinstance(error, (FileExistsError, NotADirectoryError)):
        cause = "a file has the name of its folder. Choose another folder"
    else:
        cause = f"the system says: {error.strerror}. Choose another name or place"
    return FileError(f"{path} cannot be written, because {cause}.")


def _replace(draft: Path, path: Path) -> None:
    try:
        os.replace(draft, path)
    except PermissionError:  # the folder took the draft, so the fault is with the old file
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise FileError(f"{path} is read-only. Choose another name.") from None
        raise _open_elsewhere(path) from None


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
            _replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None
