"""One characteristic a row: 24 such rows are 24 tests of one item, and never 24 items."""

from collections import Counter

from xlrel.cells import words
from xlrel.cells._shapes import limits
from xlrel.cells._shapes.draft import COUNTED, ITEMS, NUMBERING, Draft, Strip, is_filled
from xlrel.cells._shapes.headers import numbered
from xlrel.cells._shapes.sheet import MADE_UP, says, text_of
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import IGNORE
from xlrel.cells.layout.columns import as_result, is_date
from xlrel.cells.layout.titles import Title
from xlrel.cells.values import Cell

SHAPE = "one characteristic a row"
_SHORTEST_LIST = 5


def names_tests(strip: Strip) -> bool:
    """Final, Cold and Test 2 name an occasion, and no kind of test."""
    if strip.answered or strip.meaning == "Test":
        return strip.meaning == "Test"
    is_named = strip.meaning in (None, "Setting") and says(strip.title.text, "characteristic")
    if not (strip.meaning == "Check" or is_named) or limits.kind_of(strip.title):
        return False
    if not strip.filled or strip.mostly(as_result) or strip.mostly(is_date):
        return False
    texts = [text_of(cell) for cell in strip.filled[:200]]
    stems = {(numbered(text) or (text,))[0] for text in texts}
    if len(stems) == 1 and numbered(texts[0]):
        return says(f"{strip.title.text} {stems.pop()}", "characteristic") and strip.numbers_rows
    is_worded = all(any(map(str.isalpha, text)) for text in texts)
    return is_worded and not all(free_text.says(text, "stage") for text in texts)


def reshape(draft: Draft, across: bool = False) -> None:
    """`across` tells that each row holds several samples."""
    if any(strip.head == MADE_UP for strip in draft.meaning("Test")):
        return
    named = [strip for strip in draft.strips if names_tests(strip)]
    strip = max(named, key=lambda s: (len(s.filled), not s.numbers_rows), default=None)
    strip = strip or _beside_limits(draft)
    if strip is None:
        return _ask_of_checklist(draft)
    pairs = {pair for pair in zip(draft.lot.cells, strip.cells) if is_filled(pair[1])}
    is_several = len(pairs) > len({lot for lot, _ in pairs})
    is_one_item = is_several and len(pairs) == sum(strip.each(is_filled))
    is_one_item = is_one_item and not draft.first(*ITEMS, *COUNTED) and not across
    is_known = strip.meaning == "Check" and not strip.numbers_rows
    if (is_several and not is_known) or (is_one_item and strip.title.text.casefold() != "test"):
        draft.shapes.append(SHAPE)
    if strip.numbers_rows:
        strip.replace(strip.each(lambda cell: cell and f"{strip.title.text} {text_of(cell)}"))
    draft.sheet.understand([strip.head])
    strip.title, strip.meaning, strip.head = Title("Test", "Test"), "Test", MADE_UP
    if SHAPE in draft.shapes and is_one_item:
        draft.strips.append(Strip(NUMBERING, strip.each(_first_item), [MADE_UP] * len(draft)))


def _ask_of_checklist(draft: Draft) -> None:
    """Rows that each have a wording of their own, and no item's number, may be a list of checks."""
    if len(draft) < _SHORTEST_LIST or draft.first(*ITEMS, *COUNTED, "Check"):
        return
    results = draft.first("Result", "Status")
    rows = (
        [row for row, cell in enumerate(results.each(as_result)) if cell is not None]
        if results
        else []
    )
    for strip in draft.strips:
        if (
            strip.meaning in (None, "Item", "Description")
            and "label" not in strip.cues
            and strip.mostly(_is_wording)
        ):
            names = Counter((draft.lot.cells[row], strip.cells[row]) for row in rows)
            sizes = Counter(lot for lot, name in names if _is_wording(name))
            if len(names) == len(rows) and max(sizes.values(), default=0) >= _SHORTEST_LIST:
                text = "differs in every row, so the rows may be different checks of one item."
                return draft.ask(
                    strip, f"{strip.shown} {text} If so, head it Test.", "Test", IGNORE
                )


def _is_wording(cell: Cell) -> bool | None:
    is_text = isinstance(cell, str) and as_result(cell) is None and not is_date(cell)
    return (
        is_text and 2 * sum(map(str.isalpha, cell)) > len(cell) + 1 and not cell[-1].isdigit()
    ) or None


def _first_item(test: Cell) -> Cell:
    return 1 if is_filled(test) else None


def _beside_limits(draft: Draft) -> Strip | None:
    """Where the limits change within a lot, the column that tells which limits a row has."""
    bounds = [s for s in draft.strips if limits.kind_of(s.title) in limits.KINDS[:-1]]
    bounds = [s for s in bounds if not words.is_word(s.title.text, "summary")]
    if not bounds or draft.first(*COUNTED):
        return None
    rows = list(zip(draft.lot.cells, zip(*(strip.cells for strip in bounds))))
    stated = {row for row in rows if any(map(is_filled, row[1]))}
    if len(stated) == len({lot for lot, _ in stated}):
        return None
    fitting = []
    for strip in draft.strips:
        if strip.meaning in (None, "Item", "Description", "Check") and strip not in bounds:
            named = {(*row, cell) for row, cell in zip(rows, strip.cells) if row in stated}
            is_name = not any(isinstance(cell, float) and cell % 1 for cell in strip.filled)
            if is_name and len(named) == len({(lot, cell) for lot, _, cell in named}):
                is_text = all(any(map(str.isalpha, str(cell))) for cell in strip.filled)
                fitting += [(not is_text, strip.index, strip)] * (is_text or strip.numbers_rows)
    return min(fitting, key=lambda found: found[:2])[2] if fitting else None
