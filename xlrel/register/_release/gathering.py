"""The faults and review items of a release, with those that are alike as one finding."""

from collections.abc import Iterable

from xlrel._schema.findings import Finding, Place, Severity, review_id

_ONE_BY_ONE = ("voided", "older-failure", "shed-failure")  # a second such row is news


class Gathered:
    """`first_faults` has each lot's first fault, with the cell that is its own.

    `additions` counts what was found, alike or not.
    """

    def __init__(self) -> None:
        self.first_faults: dict[str, str] = {}
        self.additions = 0
        self._alike: dict[tuple[str, Severity, str, str], tuple[dict[Place, None], list[str]]] = {}

    def fault(self, code: str, text: str, place: Place, *lots: str) -> None:
        self._add((code, Severity.FAULT, text, ""), place, lots)
        for lot in lots:
            self.first_faults.setdefault(lot, f"{place}: {text}")

    def review(self, code: str, text: str, place: Place, lot: str, seen_by: str) -> None:
        """Its id goes by its text, which must therefore hold all that a person should weigh."""
        self._add((code, Severity.REVIEW, text, seen_by), place, [lot])

    def warn(self, code: str, text: str, place: Place, lot: str) -> None:
        self._add((code, Severity.WARNING, text, ""), place, [lot])

    def _add(self, key: tuple[str, Severity, str, str], place: Place, lots: Iterable[str]) -> None:
        places, named = self._alike.setdefault(key, ({}, []))
        places[place] = None
        named += lots
        self.additions += 1

    def findings(self) -> list[Finding]:
        return [
            Finding(
                code,
                severity,
                text,
                tuple(places),
                tuple(dict.fromkeys(lots)),
                id=_id(code, text, len(places)) if severity == Severity.REVIEW else "",
                seen_by=seen_by,
            )
            for (code, severity, text, seen_by), (places, lots) in self._alike.items()
        ]


def _id(code: str, text: str, rows: int) -> str:
    return review_id(code, [text, rows] if code in _ONE_BY_ONE else [text])
