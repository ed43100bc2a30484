"""Notes, and the columns that were not read.

A column's usual values are shown once for all its lots, and stay cleared for later ones. Any other
value is a remark on its own lot.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from xlrel._schema.findings import Offer
from xlrel.cells import words
from xlrel.cells.layout.answers import IGNORE
from xlrel.cells.layout.columns import Column, as_count, as_flag, as_result, is_mark
from xlrel.cells.layout.draft import CALCULATED
from xlrel.cells.values import Cell
from xlrel.register._review import harmless, numbers, rejects, serials
from xlrel.register._review.context import SEEN_BY, Context, Rows
from xlrel.register._review.piles import Pile, Rank, Sight, written
from xlrel.register._review.texts import alarming

_OUR_OWN = ("Imported from",)
_NOTES = ("To review",)
_MOST_WORDS = 3  # a longer value is a sentence
_MOST_VALUES = 40  # a column with more different words holds free text
_ROUTINE_LOTS = 3  # a note on most rows of as many lots is part of the form

Texts = dict[Cell, str]


def unread(context: Context) -> Iterator[Pile]:
    for rows in context.tables:
        for column in rows.columns:
            if column.use == "Note" or (_is_unread(rows, column) and _is_note(column)):
                yield from _notes(rows, column)
            elif _is_unread(rows, column) and (column.title.text or not is_aside(rows, column)):
                yield from _column(rows, column)


def _is_unread(rows: Rows, column: Column) -> bool:
    if column.use or column.why == CALCULATED or column.title.text in (*_OUR_OWN, SEEN_BY):
        return False
    return not _is_ignored(rows, column)


def _is_ignored(rows: Rows, column: Column) -> bool:
    answers = rows.layout.answers
    return IGNORE in (answers.column(column.address), answers.column(column.title.text))


def _is_note(column: Column) -> bool:
    return column.title.meaning == "Note" or column.title.text in _NOTES


def is_aside(rows: Rows, column: Column) -> bool:
    """Whether an empty column parts it from the table, so that its rows may mean nothing."""
    if column.use or column.title.text or rows.layout.own or _is_ignored(rows, column):
        return False
    return not any(
        abs(other.index - column.index) == 1 and other.title.text for other in rows.columns
    )


def _notes(rows: Rows, column: Column) -> Iterator[Pile]:
    texts = {c: text for c in column.distinct if not harmless.is_calm_note(text := written(c))}
    if not texts:
        return
    subject = "Note" if column.title.text == "Note" else f'Note under "{column.name}"'
    offers = (Offer(column.name, IGNORE),) * (not rows.layout.own)
    if len(texts) < len(column.cells) / 2 and (usual := _commonest(column, texts)) is not None:
        lots = {rows.lots[row] for row in rows.having(column, {usual})}
        if len(lots) >= _ROUTINE_LOTS and not alarming([texts[usual]]):
            yield from _usual(rows, column, {usual: texts.pop(usual)}, subject, offers)
    yield from rows.remarks(column, texts, ("note", Rank.REMARK, subject), offers)


def _commonest(column: Column, texts: Texts) -> Cell:
    """The value on most rows, if there is one."""
    cell, count = Counter(column.cells).most_common(1)[0]
    return cell if cell in texts and count > 2 and 2 * count > len(column.cells) else None


def _column(rows: Rows, column: Column) -> Iterator[Pile]:
    fits = harmless.test_for(column) or rejects.test_for(column)
    is_running = harmless.kind_of(column.title.text) == "running"
    if is_running and not serials.counts_up(rows, column):
        fits = None
    unfit = (cell for cell in column.distinct if fits is None or not fits(cell))
    texts = {cell: text for cell in unfit if not harmless.is_empty(text := written(cell))}
    if not texts:
        return
    offers, subject = _offers(column, texts), _subject(rows, column)
    if column.title.meaning in ("Status", "Result"):
        yield from rows.remarks(column, texts, ("own-verdict", Rank.OVERRULED, subject), offers)
        return
    if 2 * sum(map(texts.__contains__, column.cells)) > len(column.cells):
        codes = serials.codes(rows, column, texts)
        yield from serials.of_codes(rows, column, codes, subject, offers)
        measured = numbers.measurements(column, {c: t for c, t in texts.items() if c not in codes})
        yield from numbers.ranges(rows, column, measured, subject, offers)
        texts = {c: text for c, text in texts.items() if c not in codes and c not in measured}
        usual = _usual_words(column, texts, is_rest=bool(codes or measured))
        yield from _usual(rows, column, usual, subject, offers)
        texts = {cell: text for cell, text in texts.items() if cell not in usual}
    rank = Rank.ODD if column.title.text else Rank.REMARK
    yield from rows.remarks(column, texts, ("column-value", rank, subject), offers)


def _subject(rows: Rows, column: Column) -> str:
    source, _, index = rows.grid._source(rows.layout.header.line, column.index)
    name = f'column "{column.title.text}"' if column.title.text else "column with no header"
    return f"{'Hidden' if index in source.hidden_columns else 'Unread'} {name}"


def _judges(cell: Cell) -> bool:
    """Whether the value may be a count of failures or a finding, which is never just a label."""
    if isinstance(cell, str) and len(cell) == 1 and cell.isalpha() and cell not in "XxFfYyNn":
        return False
    if any(read(cell) is not None for read in (as_count, as_flag, is_mark, as_result)):
        return True
    return words.is_word(cell, "undecided", "void", "unreal", "retest", "nothing", "unknown")


def _usual_words(column: Column, texts: Texts, is_rest: bool) -> Texts:
    """The values that describe rows of a kind, such as Hot and Cold, or the "no" on most rows."""
    if is_rest or not texts or len(texts) > _MOST_VALUES:
        return {}
    alarms, counts = alarming(list(texts.values())), Counter(column.cells)
    commonest = _commonest(column, texts)
    is_log = len(column.cells) >= 10
    return {
        cell: text
        for cell, text in texts.items()
        if as_count(cell) == 0
        or (cell == commonest and (is_log or not (text in alarms or as_count(cell))))
        or not (
            len(text.split()) > _MOST_WORDS
            or (is_log and counts[cell] < 2)
            or text in alarms
            or _judges(cell)
            or re.search(r"[?!*]", text)
        )
    }


def _usual(
    rows: Rows, column: Column, texts: Mapping[Cell, str], subject: str, offers: tuple[Offer, ...]
) -> Iterator[Pile]:
    found: dict[str, dict[str, list[int]]] = {}
    for row in rows.having(column, texts) if texts else ():
        found.setdefault(rows.seen_by[row], {}).setdefault(texts[column.cells[row]], []).append(row)
    named = rows.names.within(list(texts.values()))
    for seen_by, by_text in found.items():
        sights = []
        for text, own in by_text.items():
            lots = rows.lots_of(own)
            keys = (text.casefold(),)
            if text in named and lots is not None:
                lots = tuple(dict.fromkeys((*lots, *named[text])))
            sights.append(
                Sight(text, rows.grid, rows.lines_of(own), column.index, lots, True, keys)
            )
        rank = Rank.ASIDE if len(sights) > 1 else Rank.ROUTINE
        yield Pile("column", rank, subject, sights, "", column.title.text, offers, True, seen_by)


def _offers(column: Column, texts: Texts) -> tuple[Offer, ...]:
    """The other answers, the likeliest first."""
    sample = [cell for cell, _ in zip(texts, range(50))]
    if all(as_flag(c) is not None or is_mark(c) or as_count(c) is not None for c in sample):
        meanings = ("Failures", "Value") if any(map(as_count, sample)) else ("Failures",)
    elif all(numbers.number(cell) is not None for cell in sample):
        meanings = ("Value",)
    else:
        meanings = (
            ("Result", "Test") if any(as_result(c) is not None for c in sample) else ("Test",)
        )
    return tuple(Offer(column.name, meaning) for meaning in (*meanings, IGNORE))
