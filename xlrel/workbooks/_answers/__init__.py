"""The table in which staff answer every open question about a file, with no terminal.

It never holds an answer that no person gave: even the best guess could let a bad lot through.
"""

from collections.abc import Sequence
from pathlib import Path

from xlrel._schema.findings import Finding, Offer
from xlrel.cells import _kept
from xlrel.cells import files as reader
from xlrel.cells.layout.answers import _written_rows
from xlrel.errors import FileError
from xlrel.saving import check_target, write_whole
from xlrel.workbooks._answers import foreseeing, lines, sheet


def write_answers(
    files: Sequence[Path], findings: Sequence[Finding], folder: Path, known: Sequence[Offer] = ()
) -> Path | None:
    """Writes the table for the first file into `folder`, unless no finding can be answered.

    It also asks what would come up once these are answered, and keeps the earlier answers.
    It does not ask again what is `known` from elsewhere.
    """
    target = _kept.table_beside(folder / files[0].name)
    if not any(line.choices for line in lines.of(findings)):
        return None
    earlier = _earlier(target)
    later = foreseeing.findings_after(files, findings, folder, known)
    table = lines.with_earlier(lines.of([*findings, *later]), earlier)
    if lines.shown(table) != lines.shown(earlier):  # else it may as well stay open on the screen
        check_target(target, force=True, inputs=files)
        write_whole(target, sheet.build(files[0].name, table))
    return target


def _earlier(target: Path) -> list[lines.Line]:
    if not target.exists():
        return []
    rows = _written_rows(reader.read(target).grids[0])
    if rows is None:
        raise FileError(f"{target} is not a table of answers, so it is left alone. Rename it.")
    return [lines.Line.of_row(row) for _, row in rows]
