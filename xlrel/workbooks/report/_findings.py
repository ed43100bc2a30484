"""The report's lists of faults, warnings and items to review, all from the one list of findings."""

from collections import defaultdict

from xlrel._schema.findings import Finding, Severity
from xlrel.phrases import listed
from xlrel.register._release.terms import ACCEPTANCES
from xlrel.register.assessment import Assessment
from xlrel.workbooks.kit import look
from xlrel.workbooks.report._lists import List, in_rows

_ROOM_FOR_LOTS = 60  # beside an item to review; each lot's own line says whether it waits


class Findings:
    """Each finding once, with all its lots. Those about accepted lots come first."""

    def __init__(self, assessment: Assessment) -> None:
        self._lots: dict[tuple[object, ...], dict[str, None]] = defaultdict(dict)
        self._found: dict[tuple[object, ...], Finding] = {}
        lots = sorted(assessment.lots, key=lambda r: r.judgement.verdict not in ACCEPTANCES)
        every = {id(f): f for result in lots for f in result.findings}
        every |= {id(f): f for f in assessment.findings}
        for finding in every.values():
            key = (finding.severity, finding.id, finding.text, finding.where, finding.seen_by)
            self._found.setdefault(key, finding)
            self._lots[key] |= dict.fromkeys(finding.lots or ())
        # The register's own list has the likeliest trouble first.
        self._rank = {finding.id: n for n, finding in enumerate(assessment.findings)}

    def _of(self, severity: Severity, waiting: bool = False) -> list[tuple[Finding, list[str]]]:
        return [
            (finding, list(self._lots[key]) or ["All" * (finding.lots is None)])
            for key, finding in self._found.items()
            if finding.severity == severity and finding.waits == waiting
        ]

    def _list(self, title: str, sheet: str, what: str, severity: Severity) -> List:
        columns = {"Lots": (look.WORDS, 30), what: (look.WORDS, 70), "Where": (look.WORDS, 26)}
        rows = [[some, f.text, f.where] for f, lots in self._of(severity) for some in in_rows(lots)]
        return List(title, sheet, columns, rows)

    def faults(self) -> List:
        return self._list("Faults to mend", "Faults", "Fault", Severity.FAULT)

    def warnings(self) -> List:
        return self._list("Warnings", "All warnings", "Warning", Severity.WARNING)

    def notes(self) -> List:
        return self._list("Notes on the reading", "Notes", "Note", Severity.NOTE)

    def review(self, waiting: bool) -> List:
        items = self._of(Severity.REVIEW, waiting)
        items.sort(key=lambda item: self._rank.get(item[0].id, 0))
        columns = {"Lots": (look.WORDS, 14), "What": (look.WORDS, 60), "Where": (look.WORDS, 24)}
        columns |= {"Seen by": (look.WORDS, 10), "Id": (look.WORDS, 13)}
        rows = [
            [listed(lots, _ROOM_FOR_LOTS), f.text, f.where, f.seen_by, f.id] for f, lots in items
        ]
        if not waiting:
            return List("What was reviewed", "Reviewed", columns, rows)
        note = (
            "No accepted lot is READY until a person has read its lines here. To clear one, type "
            "your initials under Seen by in its row of the register, or answer its Id with Seen."
        )
        return List("To review", "Review", columns, rows, note)
