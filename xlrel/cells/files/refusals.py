"""Refusals that every file format shares."""

from xlrel import limits
from xlrel.errors import FileError


def damaged(name: str) -> FileError:
    return FileError(
        f"{name} is damaged, or is not a spreadsheet. "
        "Open it in a spreadsheet and save it again as .xlsx or CSV."
    )


def locked(name: str) -> FileError:
    return FileError(f"{name} is protected by a password. Save a copy without one.")


def check_extent(name: str, rows: int, columns: int, earlier_cells: int = 0) -> None:
    """Refuse a sheet whose rectangle from A1 would be too large to hold."""
    if rows > limits.FILE_ROWS or earlier_cells + rows * columns > limits.FILE_CELLS:
        raise FileError(
            f"{name} reaches row {rows:,} and column {columns:,}, beyond the limit of "
            f"{limits.FILE_ROWS:,} rows and {limits.FILE_CELLS:,} cells in a file. "
            "Delete stray cells far from the table, or split the file."
        )
