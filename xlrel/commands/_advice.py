"""What staff are told when no terminal is at hand. No flag is offered: questions go in a table."""

import re
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from xlrel._schema.findings import Finding, Offer, Severity
from xlrel.errors import InputError
from xlrel.hosts._actions import CHOSEN_LOT
from xlrel.phrases import counted, printable, shortened

_DIALOG_ROOM = 900  # characters; Excel cuts a message off at about 1,000
_IN_A_REGISTER = (
    "The register's own sheets cannot see that table. To clear an item there too, type your "
    "initials under Seen by in its row."
)
_SENTENCE_END = re.compile(r'(?<=\.) (?=[A-Z](?:[^"]*"[^"]*")*[^"]*$)')
_FLAG = re.compile(r'(?<![\w"-])--[a-z]+\b')


class Reply(NamedTuple):
    """What a button shows, if anything, and the files that it opens."""

    message: str = ""
    files: tuple[Path, ...] = ()
    faulty: bool = False

    def as_list(self) -> list[str]:
        """Ends with a blank, because xlwings would turn a list of one into a single value."""
        return [self.message, *map(str, self.files), ""]


def is_register(path: Path) -> bool:
    """Whether it is a workbook made from our register template."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("xl/workbook.xml") as part:
            return f'name="{CHOSEN_LOT}"'.encode() in part.read(2**22)
    except (OSError, KeyError, RuntimeError, zipfile.BadZipFile):
        return False


def _without_flags(line: str) -> str:
    first, *others = _SENTENCE_END.split(line)
    return " ".join([first, *(sentence for sentence in others if not _FLAG.search(sentence))])


def _fitted(lines: Sequence[str], room: int) -> str:
    first, *others = (_without_flags(printable(line)) for line in lines[:_DIALOG_ROOM])
    shown = shortened(first, room)
    while others and len(shown) + len(others[0]) < room:
        shown += "\n" + others.pop(0)
    return shown + ("\nThere is more to mend after this." if others else "")


def _ask(
    files: Sequence[Path],
    findings: Sequence[Finding],
    folder: Path,
    again: str,
    known: Sequence[Offer] = (),
) -> tuple[str, tuple[Path, ...]]:
    """Writes the answers table, if any finding can be answered. Gives the advice, and the table."""
    from xlrel.workbooks._answers import write_answers

    try:
        table = write_answers(files, findings, folder, known)
    except InputError as trouble:
        return f"xlrel has questions, but could not write them down: {trouble}", ()
    if table is None:
        return "", ()
    advice = (
        f"The questions are in the table {table.name}, in the folder {table.parent}. "
        f"Give your answers there, save and close it, and {again}."
    )
    return advice, (table,)


def _message(head: str, causes: Sequence[str], advice: str) -> str:
    shown = _fitted(causes, max(200, _DIALOG_ROOM - len(head) - len(advice))) if causes else ""
    return "\n\n".join(filter(None, (head, shown, advice)))


def refusal(
    error: InputError, nothing: str, files: Sequence[Path], folder: Path, again: str
) -> Reply:
    """`nothing` says what was not done, and `again` how to try once more."""
    advice, table = _ask(files, error.findings, folder, again, error._known)
    causes = list(map(str, error.findings)) or str(error).splitlines()
    return Reply(_message(nothing, causes, advice), table, faulty=True)


def after(report: Path, files: Sequence[Path], findings: Sequence[Finding], again: str) -> Reply:
    """Opens the report, and the table of whatever a person must still answer or read."""
    faults = [finding for finding in findings if finding.severity == Severity.FAULT]
    waiting = [finding for finding in findings if finding.waits]
    advice, table = _ask(files, [*faults, *waiting], report.parent, again)
    head = "The report was made, but some rows must be mended." if faults else ""
    if waiting and advice:
        head = head or "The report was made."
        advice = f"A person must review {counted(len(waiting), 'item')}. {advice}"
        advice += f"\n\n{_IN_A_REGISTER}" if is_register(files[0]) else ""
    message = _message(head, list(map(str, faults)), advice)
    return Reply(message, (report, *table), bool(faults))
