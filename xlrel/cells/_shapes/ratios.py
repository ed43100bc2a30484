"""Both counts in a cell: `0 / 22` under a header that says which is which."""

import re

from xlrel.cells import words
from xlrel.cells._shapes.draft import Draft, Strip
from xlrel.cells._shapes.sheet import text_of
from xlrel.cells.layout.answers import BOTH_COUNTS, IGNORE
from xlrel.cells.layout.columns import as_count, as_result, is_date
from xlrel.cells.layout.titles import read_title
from xlrel.cells.values import Cell

SHAPE = "both counts in one cell"
_BETWEEN = r"\s*(?:/|\\|\b(?:out of|of|von|aus|sur|de|z|из|з)\b)\s*"
_PAIR = re.compile(rf"(\d+){_BETWEEN}(\d+)(?: ([^\W\d][\w .]*))?", re.IGNORECASE)
_COUNTS = {"Failed": "Failures", "Failures": "Failures", "Passed": "Passed", "Tested": "Tested"}
_WHOLE = ("Sample", "Quantity", "Check", "Piece")


def _pair(cell: Cell) -> re.Match[str] | None:
    found = _PAIR.fullmatch(text_of(cell)) if isinstance(cell, str) else None
    return found if found and (not found[3] or as_result(found[3]) is not None) else None


def _count(text: str) -> str | None:
    meaning = read_title(text.strip(" ()[]:")).meaning
    if meaning in _WHOLE or words.key(text) == "n":
        return "Tested"
    cues = words.cues(text)
    hinted = {"failure": "Failures", "tested": "Tested", "passed": "Passed"}
    told = [name for cue, name in hinted.items() if cue in cues and not cues & {"plan", "retest"}]
    return _COUNTS.get(meaning or "") or (told[0] if len(told) == 1 else None)


def _order(strip: Strip) -> tuple[str, str] | None:
    """What the cells call their figures, as in "22/22 passed", or else what the header does."""
    told = {pair[3] and as_result(pair[3]) for pair in filter(None, map(_pair, strip.filled))}
    if told - {None}:
        return ("Passed" if True in told else "Failures", "Tested") if len(told) == 1 else None
    return order_in(strip.meaning if strip.meaning in BOTH_COUNTS else strip.title.text)


def order_in(text: str) -> tuple[str, str] | None:
    for part in (*re.findall(r"[(\[](.*?)[)\]]", text), text):
        for gap in re.finditer(_BETWEEN, part, re.IGNORECASE):
            first, second = _count(part[: gap.start()]), _count(part[gap.end() :])
            if first and second and first != second:
                return first, second
    return None


def reshape(draft: Draft) -> None:
    if draft.first("Tested") and draft.first("Failures", "Failed", "Passed"):
        counts = draft.meaning("Tested", "Failures", "Failed", "Passed")
        if sum(strip.mostly(as_count) for strip in counts) > 1:
            return
    found = [strip for strip in draft.strips if _may_hold(strip)]
    if len(found) > 1:
        _as_tests(draft, found)
    elif found and (order := _order(found[0])):
        draft.strips += _parted(found[0], order)
        draft.drop(found[0])
        draft.shapes.append(SHAPE)
    elif found:
        strip = found[0]
        text = f"{strip.shown} has two counts in each cell, and does not say which is which."
        likely = (
            "Passed / Tested" if "passed" in strip.cues or _are_close(strip) else BOTH_COUNTS[0]
        )
        draft.ask(
            strip,
            f"{text} Head it {likely}, or as is right.",
            *dict.fromkeys((likely, *BOTH_COUNTS)),
            IGNORE,
        )


def _may_hold(strip: Strip) -> bool:
    if strip.meaning not in (None, "Result", *_COUNTS, *BOTH_COUNTS):
        return False
    is_told = (
        strip.meaning or strip.cues & {"failure", "passed", "result"} or "/" in strip.title.text
    )
    if not is_told or "plan" in strip.cues:
        return False
    is_headed = order_in(strip.title.text) is not None
    if strip.meaning is None and not strip.cues & {"failure", "passed", "result"}:
        return is_headed and strip.mostly(_pair)
    return strip.mostly(lambda cell: _pair(cell) or (is_headed and is_date(cell)) or None)


def _are_close(strip: Strip) -> bool:
    pairs = filter(None, map(_pair, strip.filled))
    return all(int(pair[2]) / 2 < int(pair[1]) <= int(pair[2]) for pair in pairs)


def _parted(strip: Strip, order: tuple[str, str]) -> list[Strip]:
    """A cell that holds anything else stays in both, and is refused there."""
    pairs = strip.each(_pair)
    return [
        Strip(
            name,
            [int(p[side]) if p else c for p, c in zip(pairs, strip.cells)],
            strip.spots,
            strip.head,
        )
        for side, name in enumerate(order, 1)
    ]


def _as_tests(draft: Draft, found: list[Strip]) -> None:
    """Several such columns are several tests: Burst (failed/tested), Leak (failed/tested)."""
    orders = {_order(strip) for strip in found}
    if len(orders) > 1 or (order := orders.pop()) is None:
        return
    rows = [(row, s) for row in range(len(draft)) for s in found if text_of(s.cells[row])]
    names = {s: re.sub(r"\s*[(\[].*?[)\]]", "", s.title.text) or s.title.text for s in found}
    draft.drop(*found)
    draft.strips = [strip.taken([row for row, _ in rows]) for strip in draft.strips]
    draft.strips.append(Strip.of("Test", [(names[strip], strip.head) for _, strip in rows]))
    draft.strips += _parted(Strip.of("Result", [strip.held(row) for row, strip in rows]), order)
    draft.shapes += [SHAPE, "tests across"]
