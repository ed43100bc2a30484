"""What a second attempt would bring up: found by reading the file again with the best guesses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from xlrel._schema.findings import Finding, Offer, Severity
from xlrel.cells import _kept
from xlrel.cells.layout.answers import Answer, Answers
from xlrel.errors import InputError
from xlrel.register.loading import _load
from xlrel.workbooks._answers.lines import ANY_LOT, SETTINGS, needed, offered

_ATTEMPTS = 5
_LARGEST = 5_000_000  # bytes; a larger file is not worth reading several times


def findings_after(
    files: Sequence[Path], findings: Sequence[Finding], folder: Path, known: Sequence[Offer] = ()
) -> list[Finding]:
    """The guesses serve only to look ahead, and are never kept."""
    found: list[Finding] = []
    if sum(file.stat().st_size for file in files if file.is_file()) > _LARGEST:
        return found
    asked = {(finding.code, finding.places) for finding in findings if not finding.waits}
    guesses = [*(Answer(*one) for one in known), *_kept.answers_beside(folder / files[0].name)]
    for _ in range(_ATTEMPTS):
        new = [guess for finding in findings for guess in _guesses(finding) if guess not in guesses]
        if not new:
            break
        guesses += new
        try:
            findings = _load(
                files, answers=guesses, encoding=Answers(guesses).encoding
            ).register.findings
        except InputError as error:
            findings = error.findings
        found += map(_as_foreseen, findings)
    return [finding for finding in found if (finding.code, finding.places) not in asked]


def _as_foreseen(finding: Finding) -> Finding:
    """A fault that only mending can settle may come from a wrong guess."""
    if finding.severity == Severity.FAULT and not any(_guesses(finding)):
        return replace(finding, text=f"if the best guesses are right: {finding.text}")
    return finding


def _guesses(finding: Finding) -> Iterator[Answer]:
    names = offered(finding)
    if finding.code in SETTINGS:
        yield Answer(SETTINGS[finding.code], "90%")
    elif names and finding.severity == Severity.FAULT and finding.code != "row-changed":
        for name in needed(names):
            if best := next(filter(None, names[name]), ""):
                yield Answer(name, f"{best}1" if best == ANY_LOT else best)
