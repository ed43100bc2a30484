"""What is said of a lot in a few words: on Results, and beside its rows."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from xlrel._schema.findings import Severity
from xlrel.phrases import counted, percent, percent_down, shortened
from xlrel.register._live.table import Line
from xlrel.register._release import terms
from xlrel.register.lots import NO_VERDICT, WITHHELD, LotResult
from xlrel.register.model import FaultyLot, Lot

_STEP_ROOM, _MEANING_ROOM = 130, 165  # the characters that those cells of Results can show
_NAME_ROOM = 250

Listed = LotResult | FaultyLot


def name(lot: Listed) -> str:
    return lot.name if isinstance(lot, FaultyLot) else lot.lot.name


def product(lot: Listed) -> str:
    return (lot if isinstance(lot, FaultyLot) else lot.lot).product or ""


def release(lot: Listed) -> str:
    return terms.NOT_READY if isinstance(lot, FaultyLot) else lot.release


def verdict(lot: Listed) -> str:
    return NO_VERDICT if isinstance(lot, FaultyLot) else lot.judgement.verdict


def fitted(text: str, room: int, where: str = "To do") -> str:
    """A text that is too long for its cell says where it stands in full."""
    if len(text) <= room:
        return text
    more = f" See {where}."
    kept = text[: room - len(more) - 2]
    sentences = kept.rpartition(". ")[0]
    return (f"{sentences}." if len(sentences) > room / 2 else f"{kept[:-1]}...") + more


def warnings(result: LotResult) -> list[str]:
    """Those of a withheld lot would only hide why it is withheld."""
    if result.judgement.verdict == WITHHELD:
        return []
    return [str(found) for found in result.findings if found.severity == Severity.WARNING]


def _to_read(result: LotResult) -> str:
    waiting = [found for found in result.findings if found.waits]
    if len(waiting) == 1 and len(waiting[0].places) == 1:
        return f"Read {waiting[0].where}, and put your initials under Seen by. {waiting[0].text}"
    items = counted(len(waiting), "review item")
    return f"Read {items} on To do, and put your initials under Seen by."


def step(lot: Listed) -> str:
    """What is missing before the lot can ship, or what was decided."""
    if isinstance(lot, FaultyLot):
        return lot.fault
    if lot.release == terms.READY and not lot.lot.regrouped_into:
        note = " Note its warning." if warnings(lot) else ""
        return f"No more tests. Enter the decision on Decisions.{note}"
    if lot.release == terms.REVIEW and any(found.waits for found in lot.findings):
        return _to_read(lot)
    if lot.release in terms.GREEN and lot.expires and lot.expires != lot.lot.expires:
        return f"{lot.next_step} It now expires on {lot.expires}."
    return lot.next_step


def _requirement(lot: Lot) -> str:
    asked = [percent(lot.required)] if lot.required else []
    return shortened(", ".join([*asked, *([lot.contract.text] if lot.contract else [])]), 30)


def _figures(result: LotResult, next_step: str, meaning: str, **of_lot: Any) -> Line:
    lot, bound = result.lot, result.lower_bound
    return Line(
        verdict=result.judgement.verdict,
        next_step=fitted(next_step, _STEP_ROOM),
        test=shortened(lot.test, _NAME_ROOM),
        tested=result.tested,
        failures=result.failures,
        lower_bound="" if not bound else percent_down(bound, lot.required or 1),
        required=_requirement(lot),
        meaning=fitted(meaning, _MEANING_ROOM, "the Certificate"),
        **of_lot,
    )


def _meaning(result: LotResult) -> str:
    """The sentence gives way before a warning does."""
    found = warnings(result)
    warning = f"Warning: {' '.join(found)}" if found else ""
    alone = "Taken alone: " if result.lot.regrouped_into else ""
    whole = f"{alone}{result.sentence} {warning}".strip()
    return warning if warning and len(whole) > _MEANING_ROOM else whole


def of_lot(lot: Listed) -> Line:
    named: dict[str, Any] = {
        "lot": shortened(name(lot), _NAME_ROOM),
        "product": shortened(product(lot), _NAME_ROOM),
        "release": release(lot),
    }
    if isinstance(lot, FaultyLot):
        meaning = fitted(lot.fault, _MEANING_ROOM)
        return Line(verdict=NO_VERDICT, next_step="Mend the fault first.", meaning=meaning, **named)
    return _figures(lot, step(lot), _meaning(lot), remaining=lot.remaining, **named)


def by_test(lot: Listed) -> list[Line]:
    """The lot's line without its figures, and under it a line for each of its tests."""
    line = of_lot(lot)
    if isinstance(lot, FaultyLot) or len(lot.tests) < 2:
        return [line]
    head = Line(*line[:5], remaining=line.remaining, meaning=fitted(lot.together, _MEANING_ROOM))
    return [head, *(_figures(test, test.next_step, test.sentence) for test in lot.tests)]


def counts(lots: Sequence[Listed]) -> str:
    if not lots:
        return "No lots yet. List them on the Lots sheet."
    found = Counter(map(release, lots))
    each = ", ".join(f"{found[state]:,} {state}" for state in terms.RELEASES if found[state])
    return f"{counted(len(lots), 'lot')} in all: {each}."
