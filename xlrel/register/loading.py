"""From files, and the answers kept with them, to a register that is ready to judge."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlrel._schema.findings import Finding, Severity
from xlrel.cells import _kept, files
from xlrel.cells.layout.answers import (
    SEEN,
    Answer,
    Answers,
    is_table_of_answers,
    read_answers,
)
from xlrel.errors import Faults, FileError, InputError
from xlrel.register.intake.listing import Listed
from xlrel.register.model import Register
from xlrel.register.reading import _read, _refuse_faulty
from xlrel.register.sheets import Sheets, recognise

REPORT_TITLE = "Lot assessment"
_OUTPUTS = (  # each with its first and last sheet, and its first cell
    ("report", ("Summary", "Trace"), REPORT_TITLE),
    ("certificate", ("Certificate", "Certificate"), "Lot certificate"),
)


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
    loaded = _load(paths, reliability, confidence, answers, encoding, progress)
    _refuse_faulty(loaded.register.findings)
    return loaded


def _load(
    paths: Sequence[Path | files.Source],
    reliability: float | None = None,
    confidence: float | None = None,
    answers: Sequence[Answer] = (),
    encoding: str | None = None,
    progress: Callable[[str], None] = lambda step: None,
    about: str | None = None,
) -> Loaded:
    """As `load`, but a fault in a plan, a Test, a regrouping or a decision costs only its lots."""
    sources, kept = _read_all(paths, encoding, progress)
    progress("Checking the rows")
    tables = (grid for source in sources for grid in source.grids if is_table_of_answers(grid))
    kept += [answer for grid in tables for answer in read_answers(grid)]
    given = Answers([*kept, *answers])
    sheets = recognise([source.grids for source in sources], given)
    register, listed = _read(sheets, reliability, confidence, False, about)
    if not listed:
        names = ", ".join(source.name for source in sources)
        raise InputError(f"There are no lots in {names}. Type at least one under the Lot header.")
    unused = (a for a in answers if a not in given.used and a.meaning != SEEN)
    unmatched = [f"{answer.flag} matches nothing in these files." for answer in unused]
    register.notices.extend(unmatched)
    of_files = [notice for source in sources for notice in source.notices] + unmatched
    register.findings.extend(Finding("notice", Severity.NOTE, text) for text in of_files)
    return Loaded(sources, sheets, register, {lot.name: lot for lot in listed})


def _read_all(
    paths: Sequence[Path | files.Source], encoding: str | None, progress: Callable[[str], None]
) -> tuple[list[files.Source], list[Answer]]:
    """The files, and the answers that are kept beside them."""
    beside = {kept for p in paths if isinstance(p, Path) for kept in _kept.files_beside(p)}
    sources, kept, faults = [], [], []
    findings: list[Finding] = []
    for path in paths:
        try:
            if isinstance(path, files.Source):
                sources.append(path)
            elif path not in beside:
                progress(f"Reading {path.name}")
                own = _kept.answers_beside(path)
                sources.append(files.read(path, encoding or Answers(own).encoding))
                kept += own
        except FileError as error:
            faults.append(str(error))
            findings += error.findings or Faults([str(error)]).findings
    others = _copies(sources) + _reports(sources)
    if sources and all(source.name.endswith(_kept.TABLE_ENDING) for source in sources):
        name = sources[0].name
        others += [
            f"{name} only holds answers. Save and close it, and use the file that it is for."
        ]
    if faults or others:
        raise Faults(faults + others, [*findings, *Faults(others).findings])
    return sources, kept


def _reports(sources: Sequence[files.Source]) -> list[str]:
    """A report lies beside its register, and repeats its counts without their methods."""
    return [
        f"{source.name} is a {kind} that xlrel wrote. Give the register that it was made from."
        for source in sources
        for kind, sheets, title in _OUTPUTS
        for first in source.grids[:1]
        if (first.sheet, source.grids[-1].sheet) == sheets
        if first.rows and first.rows[0][:1] == [title]
    ]


def _copies(sources: Sequence[files.Source]) -> list[str]:
    first: dict[str, int] = {}
    return [
        f"{source.name} is the same as {sources[first[source.sha256]].name}, so its rows would "
        "count twice. Leave one out."
        for number, source in enumerate(sources)
        if first.setdefault(source.sha256, number) != number
    ]
