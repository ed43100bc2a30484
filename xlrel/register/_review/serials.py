"""Items' numbers that break their pattern: one with a word beside it, or one left out."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from xlrel._remembering import in_batches
from xlrel._schema.findings import Offer
from xlrel.cells.layout.columns import Column, as_count
from xlrel.cells.values import Cell
from xlrel.register._review import harmless, numbers
from xlrel.register._review.context import Context, Rows, label
from xlrel.register._review.piles import Lots, Pile, Rank, Sight, written
from xlrel.register._review.texts import alarming

_DIGITS, _LETTERS = re.compile(r"\d+"), re.compile(r"[^\W\d_]+")
_NINES = str.maketrans("012345678", "9" * 9)
_FEWEST = 5  # different codes of one form, from which on they are shown by an example
_MOST_SHOWN = 6


def forms(texts: Sequence[str]) -> list[str]:
    """Each text without its numbers: SN0107 and SN0212 have one form."""
    each = "\n".join(texts).translate(_NINES).split("\n") if texts else []
    few = list(set(each))  # a search takes longer, so it is made in these alone
    return list(map(dict(zip(few, _DIGITS.sub("9", "\n".join(few)).split("\n"))).__getitem__, each))


def breaks(context: Context) -> Iterator[Pile]:
    for rows in context.tables:
        for column in rows.columns:
            if column.use == "Serial":
                yield from _odd_forms(rows, column)
                if not rows.layout.own:  # there a serial may be any item that was picked
                    yield from _gaps(rows, column)
            elif not column.use and harmless.kind_of(column.title.text) == "running":
                yield from _gaps(rows, column)


def _pile(rows: Rows, column: Column, how: str, sights: list[Sight], seen_by: str) -> Pile:
    subject, lot = f'"{column.name}" {how}', label(sights[0].lots)
    return Pile("serial", Rank.ODD, subject, sights, lot, column.title.text, seen_by=seen_by)


@in_batches
def _forms_of(cells: Sequence[Cell]) -> list[str]:
    return forms(list(map(written, cells)))


def _odd_forms(rows: Rows, column: Column) -> Iterator[Pile]:
    each = _forms_of(column.distinct)
    kinds = {its: _LETTERS.sub("a", its) for its in set(each) - {""}}
    loud = alarming([its for its in kinds if " " in its or "(" in its or len(its) > 5])
    if len(kinds) < 2 and not loud:
        return
    form = {cell: its for cell, its in zip(column.distinct, each) if its}
    plainest = min(kinds.values(), key=len)
    by_lot = rows.by_lot(rows.having(column, form))
    firsts = Counter(form[column.cells[own[0]]] for own in by_lot.values())
    # All lots but one number their items in one way.
    lone = {its for its, lots in firsts.items() if lots == 1 and len(firsts) == 2 < len(by_lot)}
    loud |= set() if rows.layout.own else lone
    for (lots, seen_by), own in by_lot.items():
        by_form: dict[str, list[int]] = {}
        for row in own:
            by_form.setdefault(form[column.cells[row]], []).append(row)
        usual = max(by_form, key=lambda its: (len(by_form[its]), -len(its)))
        is_patterned = len(by_form) <= max(3, len(own) // 4)  # not so with codes such as 7F3A9C
        sights = []
        for its, odd in by_form.items():
            has_words = bool(re.search(r"[(*?!]|9 ?-? [^\W\d_]", its)) and kinds[its] != plainest
            extends = any(its != other and other in its for other in by_form)
            differs = extends or (its != usual and usual.find(its) < 0 and 4 * len(odd) < len(own))
            if has_words or its in loud or (is_patterned and differs):
                sights += _examples(rows, column, odd, lots)
        if sights:
            yield _pile(rows, column, "breaks its pattern", sights, seen_by)


def _examples(rows: Rows, column: Column, own: list[int], lots: Lots) -> list[Sight]:
    """Values of one form: the first few, and a count of the others."""
    shown = [(written(column.cells[row]), [row], True) for row in own[:_MOST_SHOWN]]
    if rest := own[_MOST_SHOWN:]:
        shown.append((f"{len(rest):,} more like these", rest, False))
    return [
        Sight(text, rows.grid, rows.lines_of(its), column.index, lots, wrote)
        for text, its, wrote in shown
    ]


def _first_number(cell: Cell) -> int | None:
    found = _DIGITS.search(written(cell))
    return int(found[0][:15]) if found else None


def _gaps(rows: Rows, column: Column) -> Iterator[Pile]:
    """A few numbers left out of 1, 2, 3... may be failures whose rows were deleted."""
    if not column.filled or as_count(column.filled[0]) is None:
        return
    counts = column.each(_first_number)
    every, by_lot = set(counts), dict[tuple[str, ...] | None, list[int]]()
    for row, count in enumerate(counts):
        if count is not None:
            by_lot.setdefault(rows.lots[row], []).append(row)
    runs_on = len(every) >= 0.9 * len(counts)  # through all the lots
    for lots, own in by_lot.items():
        given = {count: row for row in own if (count := counts[row]) is not None}
        missing = max(given) - min(given) + 1 - len(given)
        if not 0 < missing <= len(given) // 4:
            continue
        for before, after in pairwise(sorted(given)):
            left_out = [n for n in range(before + 1, after) if not (runs_on and n in every)]
            if left_out:
                row, text = given[after], f"goes from {before} to {after}"
                sight = Sight(text, rows.grid, [rows.lines[row]], column.index, lots, False)
                yield _pile(rows, column, "leaves out a number", [sight], rows.seen_by[row])


def counts_up(rows: Rows, column: Column) -> bool:
    """Whether it is a running number, through the whole table or through each lot."""
    pairs = [pair for pair in zip(rows.lots, column.each(as_count)) if pair[1] is not None]
    if rows.grid.origin:
        pairs = list(dict.fromkeys(pairs))
    if len({count for _, count in pairs}) == len(pairs):
        return True
    return len(set(pairs)) == len(pairs) > 2 * len({lots for lots, _ in pairs})


def numbers_runs(rows: Rows, column: Column) -> bool:
    """Whether it holds Test 1, Test 2 and so on under Test, and no lot has one twice."""
    form = f"{column.title.text} 9".casefold()
    if column.title.meaning not in ("Check", "Piece") and column.title.text != "Test":
        return False
    if {its.casefold() for its in forms(list(map(written, column.distinct)))} - {form, ""}:
        return False
    return len(set(zip(rows.lots, column.cells))) == len(column.cells)


def codes(rows: Rows, column: Column, texts: Mapping[Cell, str]) -> dict[Cell, str]:
    """The cells that are one of many codes or dates of one form, each with its form."""
    short = [c for c, text in texts.items() if text.count(" ") < 2 and numbers.number(c) is None]
    form = dict(zip(short, forms([texts[cell] for cell in short])))
    counts = Counter(form.values())
    many = {its for its, count in counts.items() if count >= _FEWEST}
    many -= alarming(list(many))
    return {cell: its for cell, its in form.items() if its in many}


def of_codes(
    rows: Rows, column: Column, form: Mapping[Cell, str], subject: str, offers: tuple[Offer, ...]
) -> Iterator[Pile]:
    """Each form by its first and last example."""
    found: dict[str, dict[str, list[int]]] = {}
    for row in rows.having(column, form) if form else ():
        found.setdefault(rows.seen_by[row], {}).setdefault(form[column.cells[row]], []).append(row)
    for seen_by, by_form in found.items():
        sights = []
        for its, own in by_form.items():
            first, last = (written(column.cells[row]) for row in (own[0], own[-1]))
            text, lines = f'"{first}" to "{last}"', rows.lines_of(own)
            sight = Sight(text, rows.grid, lines, column.index, rows.lots_of(own), False, (its,))
            sights.append(sight)
        scope = column.title.text
        yield Pile("column", Rank.ROUTINE, subject, sights, "", scope, offers, True, seen_by)
