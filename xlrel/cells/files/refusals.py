"""Refusals that every file format shares."""

import errno

from xlrel import limits
from xlrel.errors import FileError


def damaged(name: str) -> FileError:
    return FileError(
        f"{name} is damaged, or is not a spreadsheet. "
        "Open it in a spreadsheet and save it again as .xlsx or CSV."
    )


def locked(name: str) -> FileError:
    return FileError(f"{name} is protected by a password. Save a copy without one.")


def other_kind(name: str, kind: str) -> FileError:
    return FileError(
        f"{name} is {kind}, which xlrel does not read. Give it the register as .xlsx or CSV."
    )


def cause_of(name: str, error: BaseException) -> FileError:
    """Why work on a file broke off. The file is blamed only when the computer is not at fault."""
    if isinstance(error, MemoryError):
        return FileError(
            f"There is not enough free memory to read {name}. "
            "Close other programs, or split the file."
        )
    if isinstance(error, OSError) and error.errno:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        return FileError(
            f"A working copy of {name} cannot be written, because "
            + ("the disk is full" if full else f"the system says: {error.strerror}")
            + ". Make sure that the folder for temporary files has room, and try again."
        )
    return damaged(name)


def check_extent(name: str, rows: int, columns: int, earlier_cells: int = 0) -> None:
    """Refuse a sheet whose rectangle from A1 would be too large to hold."""
    if rows > limits.FILE_ROWS or earlier_cells + rows * columns > limits.FILE_CELLS:
        raise FileError(
            f"{name} reaches row {rows:,} and column {columns:,}, beyond the limit of "
            f"{limits.FILE_ROWS:,} rows and {limits.FILE_CELLS:,} cells in a file. "
            "Delete stray cells far from the table, or split the file."
        )


def check_values(name: str, values: int, kind: str = "filled cells") -> None:
    if values > limits.FILE_VALUES:
        raise FileError(
            f"{name} holds more than the limit of {limits.FILE_VALUES:,} {kind}. "
            "Split it into smaller files, by product or by year, and assess each."
        )
