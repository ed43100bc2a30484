"""The answers that are kept beside a file, so that no question is asked twice."""

import os
from pathlib import Path

from xlrel.cells import files
from xlrel.cells.layout.answers import Answer, answers_file, read_answers

TABLE_ENDING = ".answers.xlsx"


def table_beside(path: Path) -> Path:
    """The workbook in which xlrel asks its questions about this file."""
    return path.with_name(path.stem + TABLE_ENDING)


def files_beside(path: Path) -> tuple[Path, Path]:
    """Where its answers may be. Those in the second overrule those in the first."""
    return path.with_name(answers_file(path.name)), table_beside(path)


def answers_beside(path: Path) -> list[Answer]:
    """The file itself need not exist. Raises `InputError` for an answer that cannot be read."""
    grids = (files.read(kept).grids[:1] for kept in files_beside(path) if os.path.isfile(kept))
    return [answer for first in grids for grid in first for answer in read_answers(grid)]
