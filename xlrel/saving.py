"""Writing files so that nothing is lost: whole or not at all, and never over an input."""

import contextlib
import errno
import os
import secrets
import signal
import stat
import threading
from collections.abc import Iterable, Iterator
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


def _check_not_read_only(path: Path) -> None:
    """Linux lets anyone who may write in a folder replace its files, so ask the file itself."""
    if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
        raise FileError(f"{path} is read-only. Choose another name.")


def _replace(draft: Path, path: Path) -> None:
    try:
        os.replace(draft, path)
    except PermissionError:  # the folder took the draft, so the fault is with the old file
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
    _check_not_read_only(path)
    # Excel and LibreOffice mark an open file like this, also where the system would not stop us.
    if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
        raise _open_elsewhere(path)


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """A request to end the program waits until the block is done, so that no draft is left."""
    if threading.current_thread() is not threading.main_thread():  # only that one gets signals
        yield
        return
    received: list[int] = []
    requests = [getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP", "SIGBREAK")]
    held = [number for number in requests if number and signal.getsignal(number) == signal.SIG_DFL]
    for number in held:
        signal.signal(number, lambda number, _: received.append(number))
    try:
        yield
    finally:
        for number in held:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


def _write_draft(draft: Path, data: bytes, replaced: Path) -> None:
    """The draft is never open to more people than the file that it will replace."""
    old = replaced.stat() if replaced.exists() else None
    mode = stat.S_IMODE(old.st_mode) & 0o777 if old else 0o666
    with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        if old and hasattr(os, "chown"):
            with contextlib.suppress(OSError):  # a memory stick keeps neither mode nor group
                os.chmod(draft, mode)
                os.chown(draft, -1, old.st_gid)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def write_whole(path: Path, data: bytes) -> None:
    draft = path.with_name(f".xlrel-{secrets.token_hex(4)}.part")
    try:
        _check_not_read_only(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        with _uninterrupted():
            try:
                _write_draft(draft, data, path)
                _replace(draft, path)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None
