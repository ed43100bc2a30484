"""A one-lot form, or a sheet or a block for each lot: the lot is named outside the table."""

import re
from dataclasses import dataclass, field

from xlrel.cells import words
from xlrel.cells._shapes import headers, limits, lots_across, margins
from xlrel.cells._shapes.draft import COUNTED, ITEMS, UNTESTED, Draft, Strip, title_of
from xlrel.cells._shapes.headers import Heads
from xlrel.cells._shapes.labels import (
    FACTS,
    MENTION,
    Label,
    is_label,
    labels_in,
    labels_over,
    lot_in,
    lot_of_tab,
    meaning_of,
)
from xlrel.cells._shapes.sheet import MADE_UP, Sheet, text_of
from xlrel.cells.layout.answers import BOTH_COUNTS, COUNT, Answer
from xlrel.cells.layout.columns import as_result, has_digit
from xlrel.cells.layout.header import SEARCH_ROWS
from xlrel.cells.values import Cell

SHAPE = "a form with its lot {}"
_IN_LABEL, _IN_TITLE, _IN_TAB, _ANSWERED = (
    "in a label",
    "in its title",
    "in the tab's name",
    "as you answered",
)
_COUNTS = (*COUNTED, *BOTH_COUNTS)


@dataclass
class _Block:
    """With no `heads`, its labels give the counts. `above` has the lines of text before it."""

    heads: Heads | None
    labels: list[Label]
    above: list[int]
    lines: list[int] = field(default_factory=list)
    totals: list[Label] = field(default_factory=list)


def drafts(sheet: Sheet) -> list[Draft]:
    """Nothing, unless every table on the sheet has a lot."""
    found = []
    for span in side_by_side(sheet):
        facts: dict[str, Label] = {}
        span, aside = _without_labels_aside(sheet, span)
        for block in _Scan(sheet, span, aside).blocks:
            draft = _draft(sheet, block, span)
            facts = _facts(sheet, block, facts)
            if draft is None:
                continue
            if "Lot" not in facts:
                return []
            for meaning, (_, cell, spot) in facts.items():
                is_there = draft.first(meaning, "Check" if meaning == "Test" else meaning)
                if meaning in limits.KINDS:
                    draft.about[meaning] = cell, spot
                elif not is_there:
                    draft.add(meaning, cell, spot)
            draft.strips.sort(key=lambda strip: strip.meaning != "Lot")
            draft.shapes.insert(0, SHAPE.format(facts["Lot"].meaning))
            found.append(draft)
    return found


def side_by_side(sheet: Sheet) -> list[range]:
    """Blocks that stand side by side each have their lot above them, in one row."""
    whole = range(sheet.width)
    for line in range(min(len(sheet.rows), SEARCH_ROWS)):
        lots = [label for label in labels_in(sheet, line, whole) if label.meaning == "Lot"]
        starts = [sheet.labels.get(lot.spot, lot.spot) % sheet.width for lot in lots]
        spans = list(map(range, starts, [*starts[1:], sheet.width]))
        if len(spans) > 1 and all(
            any(headers.heads_results(sheet, line + step, span) for step in range(1, 8))
            for span in spans
        ):
            return spans
    return [whole]


def _without_labels_aside(sheet: Sheet, span: range) -> tuple[range, list[Label]]:
    """The columns of a table that has its lot to its right, and the labels that stand there."""
    lines = range(min(len(sheet.rows), SEARCH_ROWS))
    lots = (label for line in lines for label in labels_in(sheet, line, span))
    if lot := next((label for label in lots if label.meaning == "Lot"), None):
        line, index = divmod(sheet.labels.get(lot.spot, lot.spot), sheet.width)
        left, right = range(span.start, index), range(index, span.stop)
        is_apart = len(left) > 1 and not any(text_of(sheet.cell(n, index - 1)) for n in lines)
        if is_apart and any(headers.heads_results(sheet, n, left) for n in range(line + 1)):
            return left, [label for n in lines for label in labels_in(sheet, n, right)]
    return span, []


class _Scan:
    """Goes down a sheet once, and parts it into headers, rows of data and the text between."""

    def __init__(self, sheet: Sheet, span: range, labels: list[Label]) -> None:
        self.sheet, self.span = sheet, span
        self.blocks: list[_Block] = []
        self.labels = labels
        self.above: list[int] = []
        line = 0
        while line < len(sheet.rows) and (self.blocks or line < 4 * SEARCH_ROWS):
            cells = sheet.filled(line, span)
            line = self._read(line, cells) if cells else line + 1
        self._close()

    def _read(self, line: int, cells: list[tuple[int, Cell]]) -> int:
        """Returns the next line to read."""
        sheet, span = self.sheet, self.span
        last = self.blocks[-1] if self.blocks else None
        if headers.heads_lots(sheet, line) in span:
            self._note([*labels_over(sheet, line, span)], line)
            return line + 2
        if headers.heads_results(sheet, line, span):
            heads = headers.read_heads(sheet, line, span)
            self._start(heads)
            return heads.last + 1
        if last and last.heads and self._is_data(last, cells):
            if any(label.meaning == "Lot" for label in self.labels):
                self._start(last.heads)
            self.blocks[-1].lines.append(line)
            self.labels, self.above = [], []
        else:
            self._note([*labels_in(sheet, line, span)], line)
        return line + 1

    def _is_data(self, block: _Block, cells: list[tuple[int, Cell]]) -> bool:
        assert block.heads is not None
        first, titles = cells[0][1], block.heads.titles
        under = [(titles[at], cell) for at, cell in cells if at in titles and titles[at].text]
        samples = [cell for title, cell in under if headers.numbered(title.text)]
        if not self.above and sum(map(headers.is_evidence, samples)) > 1:
            return True
        if limits.kind_of(title_of(first)) if isinstance(first, str) else None:
            return not self.above and len(cells) > 1 and not text_of(first).endswith(":")
        if is_label(first) or meaning_of(first) in ("Lot", "Product", "Date", "Size"):
            return False
        if isinstance(first, str) and lot_in(first):
            return False
        is_full = 2 * len(under) > sum(bool(title.text) for title in titles.values())
        is_row = is_full and len(under) > 1 and not self.above
        return is_row or any(headers.is_evidence(cell) for _, cell in under)

    def _note(self, labels: list[Label], line: int) -> None:
        names_lot = any(label.meaning == "Lot" for label in labels)
        if names_lot and any(label.meaning == "Lot" for label in self.labels):
            self._close()
        for label in labels:
            is_new = any(known.meaning in ("Lot", MENTION) for known in (*self.labels, *labels))
            is_total = label.meaning in _COUNTS and self.blocks and not is_new
            (self.blocks[-1].totals if is_total else self.labels).append(label)
        self.above.append(line)

    def _start(self, heads: Heads | None) -> None:
        totals = [label for label in self.labels if label.meaning in _COUNTS]
        self.blocks.append(_Block(heads, self.labels, self.above, totals=totals))
        self.labels, self.above = [], []

    def _close(self) -> None:
        told = {label.meaning for label in self.labels}
        if len(told & {*COUNTED}) > 1 or told & {*BOTH_COUNTS}:
            self._start(None)


def _draft(sheet: Sheet, block: _Block, span: range) -> Draft | None:
    if block.heads is None:
        strips = [Strip.of(meaning, [(cell, spot)]) for meaning, cell, spot in block.totals]
        return Draft(sheet, strips)
    if not block.lines:
        return None
    draft = headers.draft_of(sheet, block.heads, block.lines)
    corner = draft.strips[0]
    if corner.meaning in ITEMS and corner.none(has_digit) and len(draft.strips) > 3:
        draft = lots_across.turned(draft)
    sheet.top = sheet.top or block.heads.line
    draft.totals = {meaning: (cell, spot) for meaning, cell, spot in block.totals}
    margins.note_above(draft, block.above, span)
    _trim(draft)
    return draft if len(draft) else None


def _trim(draft: Draft) -> None:
    """Leave out the lines of a printed form that were not used, and what stands under its last."""
    key = next((strip for strip in draft.strips[:2] if strip.numbers_rows), None)
    others = [strip for strip in draft.strips if strip is not key]
    if key is None or not key.mostly(has_digit):
        return
    end = len(draft)
    while end and not has_digit(key.cells[end - 1] or ""):
        end -= 1
        label = text_of(key.cells[end])
        is_verdict = title_of(label).meaning in ("Result", "Status") or "Lot" in map(
            words.header_meaning, words.tokens(label)
        )
        for cell, spot in () if is_verdict else (strip.held(end) for strip in others):
            if as_result(cell) is False and draft.sheet.answers.sheet(draft.sheet.grid) is None:
                text = "this result stands under the last numbered item. Give it a number."
                draft.sheet.ask(
                    spot, text, Answer(draft.sheet.name, ""), Answer(draft.sheet.name, COUNT)
                )
    if draft.sheet.answers.sheet(draft.sheet.grid):
        end = len(draft)
    while end and not any(text_of(strip.cells[end - 1]) for strip in others):
        end -= 1
        draft.sheet.understand([key.spots[end]])
    if not end and (results := draft.meaning("Result")):  # a lot that waits for its tests
        results[0].replace([UNTESTED] * len(draft))
        end = 1
    draft.keep(range(end))


def _facts(sheet: Sheet, block: _Block, before: dict[str, Label]) -> dict[str, Label]:
    """What holds for a block: its own labels, and else those of the block before."""
    own = {
        label.meaning: label for label in block.labels if label.meaning in (*FACTS, *limits.KINDS)
    }
    lot = _lot(sheet, block, before.get("Lot"))
    is_same = not own.keys() & {"Test", *limits.KINDS}
    is_other_lot = lot is not None and "Lot" in before and lot.cell != before["Lot"].cell
    kept = ["Product", "Required", "Confidence"]
    kept += ["Test", *limits.KINDS] if is_same and (is_other_lot or not block.above) else []
    kept += [] if is_other_lot else ["Size", "Made", "Date"]
    return (
        {name: before[name] for name in kept if name in before}
        | own
        | ({"Lot": lot} if lot else {})
    )


def _lot(sheet: Sheet, block: _Block, before: Label | None) -> Label | None:
    """Its `meaning` tells where the lot was found."""
    named = [label for label in block.labels if label.meaning == "Lot"]
    mentioned = [label for label in block.labels if label.meaning == MENTION]
    if before is None and (answered := sheet.answers.lot(sheet.name)):
        return Label(_ANSWERED, answered, MADE_UP)
    # A title stays for the review: it says more than the lot.
    lots = named or [label._replace(spot=MADE_UP) for label in mentioned]
    tab = lot_of_tab(sheet.grid.sheet or "") if before is None else None
    if not lots and tab:
        sheet.named_by_tab = not tab[1]
        return Label(_IN_TAB, tab[0], MADE_UP)
    if not lots:
        return before
    sheet.understand([label.spot for label in named])
    name = text_of(lots[-1].cell)
    others = [text_of(label.cell) for label in lots if text_of(label.cell) != name]
    rivals = [text_of(label.cell) for label in mentioned] + list(tab[:1] if tab else ())
    others += [other for other in rivals if other != name and pattern(other) == pattern(name)]
    if others and before is None:
        text = f"names both lot {name} and lot {others[0]}. Correct the one that is wrong."
        sheet.ask(MADE_UP, text, *(Answer.for_lot(sheet.name, lot) for lot in (name, others[0])))
    return lots[-1]._replace(meaning=_IN_LABEL if named else _IN_TITLE)


def pattern(name: str) -> str:
    return re.sub(r"\d", "0", name)
