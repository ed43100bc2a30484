"""Findings as the lines of the table: one for each thing that can be answered."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from xlrel._schema.findings import Finding, Severity
from xlrel.cells import words
from xlrel.cells.layout.answers import _WRITTEN, COLUMNS, IGNORE, SEEN

SETTINGS = {"no-required": "Required", "no-confidence": "Confidence"}
ANY_LOT = "Lot "  # an offer that the person completes with the lot's name
_SHARES = ("90%", "95%", "99%")
_ASKING = {
    "Required": "What share of a lot's items must work? Choose one, or type your own.",
    "Confidence": "How sure of that must you be? Choose one, or type your own.",
}
_USUAL = ("Lot", "Result", "Tested", "Failures", "Passed", "Value", "Test", "Serial", "Date")
_USUAL_COLUMNS = (*_USUAL, "Product", "Size", "Note", IGNORE)
_UNCLEARABLE = "more-to-review"


@dataclass(frozen=True)
class Line:
    """Its first fields are the table's columns. `item` is the id that Seen clears."""

    question: str = ""
    where: str = ""
    samples: str = ""
    name: str = ""
    guess: str = ""
    answer: str = ""
    by: str = ""
    item: str = ""
    choices: tuple[str, ...] = ()
    is_other_way: bool = False  # to settle the question above it
    is_earlier: bool = False

    @classmethod
    def of_row(cls, row: Mapping[str, str]) -> "Line":
        question, where, samples, name, guess, answer, by, item = (row[h] for h in _WRITTEN)
        return cls(question, where, samples, name, guess, answer, by, item)

    @property
    def subject(self) -> str:
        """What its answer is about."""
        return (
            self.item if words.key(self.answer) in ("", "seen") and self.item else self.name
        ).casefold()


def of(findings: Sequence[Finding]) -> list[Line]:
    """The faults come first. Nothing is asked twice."""
    found: dict[object, Line] = {}
    for finding in sorted(findings, key=lambda f: (-f.severity, f.code in SETTINGS)):
        if finding.severity == Severity.FAULT or finding.waits:
            for line in _lines(finding):
                about = line.name.casefold(), finding.code in SETTINGS  # a column may be so named
                key = line.item or (about if line.choices else line)
                known = found.get(key, line)
                if known.is_other_way and not line.is_other_way:
                    known, line = line, found.pop(key)
                found[key] = replace(known, choices=_unique((*known.choices, *line.choices)))
    return list(found.values())


def _unique(choices: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, choices)))


def offered(finding: Finding) -> dict[str, list[str]]:
    """The meanings of each name. A first one that is blank tells that none is a fair guess."""
    found: dict[str, list[str]] = {}
    for offer in finding.offers:
        found.setdefault(offer.name, []).append(offer.meaning)
    return found


def needed(names: dict[str, list[str]]) -> list[str]:
    """Names that have the offers of the first must each be answered. The rest are other ways."""
    first = {*next(iter(names.values()))} - {""}
    alike = [name for name, meanings in names.items() if {*meanings} - {""} == first]
    return alike[:1] if first == {"Lot"} else alike


def _lines(finding: Finding) -> Iterator[Line]:
    text, names = finding.text[:1].upper() + finding.text[1:], offered(finding)
    if name := SETTINGS.get(finding.code):
        yield Line(_ASKING[name], name=name, choices=_SHARES)
    elif finding.waits and finding.code != _UNCLEARABLE:
        name = next(iter(names)) if len(names) == 1 else ""
        choices = _unique((SEEN, *names.pop(name, ())))
        yield Line(text, finding.where, name=name, item=finding.id, choices=choices)
        yield from (_other_way(name, meanings) for name, meanings in names.items())
    elif names:
        yield from _questions(finding, text, names)
    else:
        yield Line(text, finding.where, ", ".join(finding.samples))


def _questions(finding: Finding, text: str, names: dict[str, list[str]]) -> Iterator[Line]:
    alike = needed(names)
    is_each = len(alike) == len(finding.places) == len(finding.samples)
    for at, name in enumerate(alike):
        where, samples = (finding.where, ", ".join(finding.samples)) if at == 0 else ("", "")
        if is_each:
            where, samples = str(finding.places[at]), finding.samples[at]
        first = names[name]
        is_column = finding.code != "shape" and not set(first).isdisjoint(COLUMNS)
        choices = _unique((*first, *(_USUAL_COLUMNS if is_column else ())))
        guess = "" if finding.waits or first[0] == ANY_LOT else first[0]
        question = f'The same question, of "{name}".' if at else text
        yield Line(question, where, samples, name, guess, choices=choices)
    yield from (_other_way(name, names[name]) for name in names if name not in alike)


def _other_way(name: str, meanings: list[str]) -> Line:
    choices = _unique(meanings)
    text = f'Or, in place of that, answer {" or ".join(choices)} for "{name}".'
    if ANY_LOT in choices:
        text = "Or, if it is all one lot, type Lot and that lot's name."
    return Line(text, name=name, choices=choices, is_other_way=True)


def with_earlier(lines: Sequence[Line], earlier: Sequence[Line]) -> list[Line]:
    """An earlier answer stands in its line if that is asked again, and else in one at the end."""
    answered = {line.subject: line for line in reversed(earlier) if line.answer}
    table, placed = [], set()
    for line in lines:
        old = answered.get(line.subject) if line.choices else None
        if old and (line.item or old.answer in line.choices):
            line = replace(line, answer=old.answer, by=old.by)
            placed.add(old)
        table.append(line)
    rest = (line for line in earlier if line.answer and line not in placed)
    return table + [replace(line, is_earlier=True) for line in rest]


def shown(lines: Sequence[Line]) -> set[tuple[str, ...]]:
    """What the lines that are still open ask."""
    return {(line.name, line.item, *line.question.split()) for line in lines if not line.answer}
