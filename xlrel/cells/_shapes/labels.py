"""What the text round a table says of it: `Batch number | W9-2207`, or the lot in a title."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from xlrel.cells import words
from xlrel.cells._shapes import limits, ratios
from xlrel.cells._shapes.draft import COUNTED, ITEMS, title_of
from xlrel.cells._shapes.sheet import Sheet, is_a, says, text_of
from xlrel.cells.layout.answers import BOTH_COUNTS
from xlrel.cells.layout.columns import as_count, as_result, has_digit, is_date
from xlrel.cells.layout.remarks import is_signature
from xlrel.cells.layout.titles import joined, read_title
from xlrel.cells.layout.totals import is_summary
from xlrel.cells.values import Cell

MENTION = "a lot in a title"
FACTS = ("Product", "Size", "Made", "Date", "Required", "Confidence", "Test")
_USUALLY = {"Check": "Test", "Item": "Product", "Quantity": "Size", "Failed": "Failures"}
_PIECES = re.compile(r"[\u3400-\u9fff]+|[^\s,;:#№()\[\]\u3400-\u9fff]+")
_GLUED = re.compile(r"([^\W\d_]{3,})[-_. ]?(\d.*)")
_MORE_LOTS = re.compile(r"\s*(?:[,&+–-]|and|und|et|y|e|i|и|to|bis)\s*\S*\d{2}\S*\s*$")


class Label(NamedTuple):
    """`meaning` is a standard column, a kind of limit, or `MENTION`."""

    meaning: str
    cell: Cell
    spot: int


@lru_cache(maxsize=4096)
def lot_in(text: str) -> tuple[str, bool] | None:
    """The lot that a text such as "Fuse tests, batch no. 318" names, and whether that is all."""
    if len(text) > 160 or not has_digit(text):
        return None
    pieces = list(_PIECES.finditer(text))
    if len(pieces) == 1 and (glued := _GLUED.fullmatch(text)):
        return (glued[2], True) if read_title(glued[1]).meaning == "Lot" else None
    found = []
    for at, piece in enumerate(pieces):
        if not _is_lot_word(piece[0]):
            continue
        after = (p for p in pieces[at + 1 : at + 4] if not _is_small(p[0]))
        if (name := next(after, None)) and has_digit(name[0]):
            if _MORE_LOTS.match(text, name.end()) and not is_date(pieces[-1][0]):
                return None
            is_all = name is pieces[-1] and read_title(text[: name.start()].strip(" :#№")).meaning
            found.append((name[0].rstrip("."), is_all == "Lot"))
    return found[0] if len({name for name, _ in found}) == 1 else None


def _is_lot_word(word: str) -> bool:
    ends = [word[-size:] for size in (2, 3, 4)] if words.is_chinese(word) else []
    return not has_digit(word) and any(read_title(w).meaning == "Lot" for w in (word, *ends))


def _is_small(word: str) -> bool:
    return not has_digit(word) and joined("number").issuperset(words.tokens(word))


def lot_of_tab(name: str) -> tuple[str, bool] | None:
    """The lot in a tab's name, and whether it is called one. Sheet1 and Week 7 name none."""
    if words.is_copy(name):
        return None
    if found := lot_in(name):
        return found[0], True
    stem = re.sub(r"[\d\W_]+", " ", name).strip()
    is_other = is_a(stem, "tab") or words.is_period(name) or is_date(name)
    if len(stem) > 2 and (read_title(stem).meaning or words.cues(stem)):
        return None
    is_code = has_digit(name) and len(name.split()) < 3 and len(stem) < 8
    return (name.strip(), False) if is_code and not is_other else None


def meaning_of(cell: Cell) -> str | None:
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    title = read_title(cell.strip().rstrip(":："))
    if "/" in cell and (both := " / ".join(ratios.order_in(title.text) or ())) in BOTH_COUNTS:
        return both
    meaning = _USUALLY.get(title.meaning or "", title.meaning)
    return limits.kind_of(title) or ("Tested" if meaning == "Sample" else meaning)


def is_label(cell: Cell) -> bool:
    """Whether a row that starts with this cell is a total, a signature or a labelled value."""
    if not isinstance(cell, str) or (cell[-1:].isdigit() and ":" not in cell):
        return False
    if as_result(cell) is not None and len(cell) < 5:
        return False
    return words.is_total(cell) or is_summary(cell) or is_signature(cell) or is_a(cell, "statistic")


def is_heading(cell: Cell) -> bool:
    """Whether the cell is a label, or any header that is known."""
    return is_label(cell) or (not has_digit(cell) and title_of(cell).meaning is not None)


def is_statistic(text: str) -> bool:
    return says(text, "statistic") or words.is_word(text, "summary")


def _labels(sheet: Sheet, text: str) -> str | None:
    is_lot = sheet.answers and sheet.answers.column(text.strip().rstrip(":：")) == "Lot"
    return "Lot" if is_lot else meaning_of(text)


def labels_in(sheet: Sheet, line: int, span: range) -> Iterator[Label]:
    """A value stands in its label's cell after a colon, or in the next cell that is filled."""
    cells = sheet.filled(line, span)
    taken = False
    for (index, cell), (beside, value) in zip(cells, [*cells[1:], (0, None)]):
        spot, text = sheet.spot(line, index), text_of(cell).replace("：", ":")
        if taken or not isinstance(cell, str):
            taken = False
        elif (meaning := _labels(sheet, cell)) and _fits(meaning, value):
            sheet.labels[sheet.spot(line, beside)], taken = spot, True
            shown = sheet.grid.shown.get((line, beside), value) if meaning == "Lot" else value
            yield Label(meaning, shown, sheet.spot(line, beside))
        elif lot := lot_in(text):
            yield Label("Lot" if lot[1] else MENTION, lot[0], spot)
        elif ":" in text:
            name, value = map(str.strip, text.split(":", 1))
            if (meaning := _labels(sheet, name)) and value and _fits(meaning, value):
                yield Label(meaning, value, spot)


def labels_over(sheet: Sheet, line: int, span: range) -> Iterator[Label]:
    """The labels of a row that has its values in the row below."""
    for index, cell in sheet.filled(line, span):
        value, spot = sheet.cell(line + 1, index), sheet.spot(line + 1, index)
        if (meaning := meaning_of(cell)) and _fits(meaning, value):
            sheet.labels[spot] = sheet.spot(line, index)
            yield Label(meaning, value, spot)


def _fits(meaning: str, value: Cell) -> bool:
    text = text_of(value)
    if not text or text.endswith(":"):
        return False
    if meaning in (*COUNTED, *BOTH_COUNTS, "Size"):
        return as_count(value) is not None or (meaning != "Size" and "/" in text)
    if meaning in ("Date", "Made"):
        return bool(is_date(value))
    if meaning in ("Lot", "Product", "Test"):
        is_name = meaning != "Lot" or len(text.split()) < 4
        return is_name and title_of(value).meaning not in ("Lot", "Date", "Product", "Size", *ITEMS)
    if meaning == limits.UNIT:
        return words.is_word(value, "unit")
    return meaning in (*FACTS, *limits.KINDS) and bool(has_digit(text))
