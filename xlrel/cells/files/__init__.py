"""A file on disk to grids of cells. The content decides the format, not the name."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from xlrel import limits
from xlrel.cells.files import binary, text, zipped
from xlrel.cells.files.refusals import damaged
from xlrel.cells.tables import Grid
from xlrel.errors import FileError


@dataclass(frozen=True)
class Source:
    """A file as it was read. `sha256` is of the very bytes that the grids came from."""

    name: str
    sha256: str
    grids: list[Grid]
    notices: list[str]


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise FileError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        problem = "is a folder" if path.is_dir() else f"cannot be opened ({error.strerror})"
        raise FileError(f"{path} {problem}. Name a file that you may read.") from None
    if len(data) > limits.FILE_BYTES:
        raise FileError(
            f"{path.name} is larger than the limit of {limits.FILE_BYTES // 2**20} MB. "
            "Split it into smaller files."
        )
    if not data:
        raise FileError(f"{path.name} is empty. Save it again.")
    return data


def read(path: Path) -> Source:
    data, name = read_bytes(path), path.name
    notices: list[str] = []
    if data.startswith(zipped.SIGNATURE):
        grids = zipped.grids(name, data)
    elif data.startswith(binary.SIGNATURE):
        grids = binary.grids(name, data)
    elif path.suffix.lower() in (".xlsx", ".xlsm", ".ods") and b"\0" in data[:4096]:
        raise damaged(name)
    else:
        grids = [text.grid(name, data, notices)]
    return Source(name, hashlib.sha256(data).hexdigest(), grids, notices)
