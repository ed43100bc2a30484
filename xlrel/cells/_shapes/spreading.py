"""One row of the user's becomes several. What else it held goes with them."""

from collections import Counter
from collections.abc import Sequence

from xlrel.cells import words
from xlrel.cells._shapes import limits
from xlrel.cells._shapes.draft import UNTESTED, Draft, Strip, is_filled
from xlrel.cells._shapes.sheet import MADE_UP, is_a, text_of
from xlrel.cells.layout.answers import COUNT, Answer
from xlrel.cells.layout.columns import as_result, has_digit
from xlrel.cells.layout.items import _MINUS as MINUS
from xlrel.cells.layout.remarks import Names
from xlrel.cells.layout.titles import Title
from xlrel.cells.values import Cell

_NONE = (None, MADE_UP)


def _is_dash(cell: Cell) -> bool:
    return not text_of(cell).strip("-–—_/ ")


def cells_of(draft: Draft, across: Sequence[Strip]) -> list[tuple[int, Strip]]:
    """Each filled cell as its row and column. A lot that has none keeps its first, untested."""
    if any("+" in strip.distinct for strip in across):  # beside a plus, a dash is a result
        for strip in across:
            strip.replace(strip.each(lambda c: MINUS if text_of(c) in ("-", "–", "—") else c))
    filled = [strip.each(lambda cell: not _is_dash(cell)) for strip in across]
    for strip in across:
        dashes = {cell for cell in strip.distinct if is_filled(cell) and _is_dash(cell)}
        held = zip(strip.cells, strip.spots) if dashes else ()
        draft.sheet.understand([spot for cell, spot in held if cell in dashes])
    names = Names([lot for lot, *row in zip(draft.lot.cells, *filled) if any(row)])
    found = []
    for row, marks in enumerate(zip(*filled)):
        lot = draft.lot.cells[row]
        if any(marks):
            found += [(row, strip) for strip, mark in zip(across, marks) if mark]
        elif is_filled(lot) and has_digit(lot) and not names.is_unlike(text_of(lot)):
            found.append((row, across[0]))
    return found


def results(title: str, cells: Sequence[tuple[int, Strip]]) -> Strip:
    held = (strip.held(row) for row, strip in cells)
    return Strip.of(title, [(UNTESTED if _is_dash(cell) else cell, at) for cell, at in held])


def about(cells: Sequence[tuple[int, Strip]], across: Sequence[Strip]) -> list[Strip]:
    """What was said of each column, such as its limits, as columns of their own."""
    kinds = dict.fromkeys(kind for strip in across for kind in strip.about)
    return [Strip.of(kind, [strip.about.get(kind, _NONE) for _, strip in cells]) for kind in kinds]


def is_of_the_row(strip: Strip) -> bool:
    """A remark, a verdict or an unknown figure speaks of the row, and not of each of its items."""
    if strip.meaning in ("Note", "Status", "Result", "Description", "Ignore"):
        return True
    is_known = strip.meaning or limits.kind_of(strip.title)
    return not is_known and ("label" not in strip.cues or "failure" in strip.cues)


def once(strip: Strip, rows: Sequence[int], results: Sequence[Cell]) -> Strip:
    """The column with each cell on one of its rows only: a failed one, or else the most unusual."""
    chosen: dict[int, int] = {}
    ranks: dict[Cell, int] = {
        cell: {False: 0, None: times, True: len(rows) + 1}[as_result(cell)]
        for cell, times in Counter(results).items()
    }
    ranks |= {
        cell: len(rows) + 1 for cell in ranks if not is_filled(cell) or is_a(cell, "untested")
    }
    for at in reversed(range(len(rows))):
        if ranks[results[at]] <= ranks[results[chosen.get(rows[at], at)]]:
            chosen[rows[at]] = at
    spread = strip.taken([row if chosen[row] == at else -1 for at, row in enumerate(rows)])
    if strip.meaning == "Result":  # it must not be taken for the result of that one item
        spread.title, spread.meaning = Title(f"{strip.title.text} of the row"), None
        spread.replace(spread.each(lambda cell: None if as_result(cell) else cell))
    return spread


def check_twice(draft: Draft, across: Sequence[Strip]) -> None:
    """A row that is the same as another in every cell may have been pasted twice."""
    sheet = draft.sheet
    first: dict[tuple[Cell, ...], int] = {}
    for row, cells in enumerate(zip(*(strip.cells for strip in draft.strips))):
        spots = [s.spots[row] for s in across[:3] if is_filled(s.cells[row])]
        is_again = spots and first.setdefault(cells, row) != row
        if is_again and sheet.answers.sheet(sheet.grid) != COUNT:
            other = sheet.grid.place(*divmod(across[0].spots[first[cells]], sheet.width))
            text = (
                f"these results are the same as those from {other}, so they may be pasted twice. "
                "If they are other items, tell them apart by a date or a note."
            )
            sheet.ask(spots[0], text, Answer(sheet.name, ""), Answer(sheet.name, COUNT))


def is_again(header: str) -> bool:
    """Whether a header tells of a second try, which must never count as more items."""
    return "retest" in words.cues(header)
