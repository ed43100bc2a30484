"""From files, and the answers kept with them, to a register that is ready to judge."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlrel.cells import files
from xlrel.cells.layout.answers import (
    Answer,
    Answers,
    answers_file,
    is_table_of_answers,
    read_answers,
)
from xlrel.errors import Faults, FileError, InputError
from xlrel.register.intake.listing import Listed
from xlrel.register.model import Register
from xlrel.register.reading import read_listed
from xlrel.register.sheets import Sheets, recognise

REPORT_TITLE = "Lot assessment"


@dataclass(frozen=True)
class Loaded:
    """`origins` tells, by a lot's name, which rows it was read from and what they state."""

    sources: list[files.Source]
    sheets: Sheets
    register: Register
    origins: dict[str, Listed]


def load(
    paths: Sequence[Path | files.Source],
    reliability: float | None = None,
    confidence: float | None = None,
    answers: Sequence[Answer] = (),
    encoding: str | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> Loaded:
    """The `answers` given here overrule those in a Columns sheet or a file beside the register."""
    sources, kept = _read_all(paths, encoding, progress)
    progress("Checking the rows")
    tables = (grid for source in sources for grid in source.grids if is_table_of_answers(grid))
    kept += [answer for grid in tables for answer in read_answers(grid)]
    given = Answers([*kept, *answers])
    sheets = recognise([source.grids for source in sources], given)
    register, listed = read_listed(sheets, reliability, confidence)
    if not register.lots:
        names = ", ".join(source.name for source in sources)
        raise InputError(f"There are no lots in {names}. Type at least one under the Lot header.")
    unused = (answer for answer in answers if answer not in given.used)
    register.notices.extend(f"{answer.flag} matches nothing in these files." for answer in unused)
    return Loaded(sources, sheets, register, {lot.name: lot for lot in listed})


def _read_all(
    paths: Sequence[Path | files.Source], encoding: str | None, progress: Callable[[str], None]
) -> tuple[list[files.Source], list[Answer]]:
    """The files, and the answers that are kept beside them."""
    beside = {p: p.parent / answers_file(p.name) for p in paths if isinstance(p, Path)}
    sources, kept, faults = [], [], []
    for path in paths:
        try:
            if isinstance(path, files.Source):
                sources.append(path)
            elif path not in beside.values():
                progress(f"Reading {path.name}")
                grids = files.read(beside[path]).grids if os.path.isfile(beside[path]) else []
                own = [answer for grid in grids for answer in read_answers(grid)]
                sources.append(files.read(path, encoding or Answers(own).encoding))
                kept += own
        except FileError as error:
            faults.append(str(error))
    faults += _copies(sources) + _reports(sources)
    if faults:
        raise Faults(faults)
    return sources, kept


def _reports(sources: Sequence[files.Source]) -> list[str]:
    """A report lies beside its register, and repeats its counts without their methods."""
    return [
        f"{source.name} is a report that xlrel wrote. Give the register that it was made from."
        for source in sources
        for first in source.grids[:1]
        if first.sheet == "Summary" and first.rows and first.rows[0][:1] == [REPORT_TITLE]
        if source.grids[-1].sheet == "Trace"
    ]


def _copies(sources: Sequence[files.Source]) -> list[str]:
    first: dict[str, int] = {}
    return [
        f"{source.name} is the same as {sources[first[source.sha256]].name}, so its rows would "
        "count twice. Leave one out."
        for number, source in enumerate(sources)
        if first.setdefault(source.sha256, number) != number
    ]
