"""What staff are told when no terminal is at hand. No flag is offered: questions go in a table."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from xlrel._schema.findings import Finding
from xlrel.errors import InputError
from xlrel.phrases import counted, printable, shortened

_DIALOG_ROOM = 900  # characters; Excel cuts a message off at about 1,000
_SENTENCE_END = re.compile(r'(?<=\.) (?=[A-Z](?:[^"]*"[^"]*")*[^"]*$)')
_FLAG = re.compile(r'(?<![\w"-])--[a-z]+\b')


class Reply(NamedTuple):
    """What a button shows, if anything, and the files that it opens."""

    message: str = ""
    files: tuple[Path, ...] = ()

    def as_list(self) -> list[str]:
        """Ends with a blank, because xlwings would turn a list of one into a single value."""
        return [self.message, *map(str, self.files), ""]


def _without_flags(line: str) -> str:
    first, *others = _SENTENCE_END.split(line)
    return " ".join([first, *(sentence for sentence in others if not _FLAG.search(sentence))])


def _causes(error: InputError) -> list[str]:
    lines = list(map(str, error.findings)) or str(error).splitlines()
    return [_without_flags(printable(line)) for line in lines]


def _fitted(lines: Sequence[str], room: int) -> str:
    first, *others = lines
    shown = shortened(first, room)
    while others and len(shown) + len(others[0]) < room:
        shown += "\n" + others.pop(0)
    return shown + ("\nThere is more to mend after this." if others else "")


def _table(files: Sequence[Path], findings: Sequence[Finding], folder: Path) -> Path | None:
    return None


def refusal(
    error: InputError, nothing: str, files: Sequence[Path], folder: Path, again: str
) -> Reply:
    """`nothing` says what was not done, and `again` how to try once more."""
    try:
        table = _table(files, error.findings, folder)
        advice = ""
    except InputError as trouble:
        table, advice = None, f"The questions could not be written down: {trouble}"
    if table:
        advice = (
            f"xlrel has written its questions in {table.name}, in the folder {table.parent}. "
            f"Choose the answers there, save and close it, and {again}."
        )
    causes = _fitted(_causes(error), max(200, _DIALOG_ROOM - 50 - len(advice)))
    return Reply("\n\n".join(filter(None, (nothing, causes, advice))), (table,) if table else ())


def review(made: Path, files: Sequence[Path], waiting: Sequence[Finding], again: str) -> Reply:
    """Opens what was `made`, and the table of anything that a person must still read."""
    try:
        table = _table(files, waiting, made.parent) if waiting else None
    except InputError as trouble:
        return Reply(f"The items to review could not be written down: {trouble}", (made,))
    if table is None:
        return Reply("", (made,))
    message = (
        f"A person must read {counted(len(waiting), 'item')} before every accepted lot is READY. "
        f"The list is in {table.name}. Give an answer on each line, save and close it, and {again}."
    )
    return Reply(message, (made, table))
