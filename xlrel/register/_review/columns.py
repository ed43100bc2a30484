"""Notes, and the columns that were not read.

A column's usual values are shown once for all its lots, and stay cleared for later ones. Any other
value is a remark on its own lot.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from xlrel._remembering import in_batches
from xlrel._schema.findings import Offer
from xlrel.cells import words
from xlrel.cells.layout.answers import COUNT, IGNORE
from xlrel.cells.layout.columns import Column, as_count, as_flag, as_result, is_mark
from xlrel.cells.layout.draft import CALCULATED
from xlrel.cells.values import Cell
from xlrel.register._review import harmless, numbers, rejects, serials
from xlrel.register._review.context import SEEN_BY, Context, Rows, gathered, label
from xlrel.register._review.piles import Pile, Rank, Sight, written
from xlrel.register._review.texts import alarming
from xlrel.register.intake._summary import IN_THE_LOG

_OUR_OWN = ("Imported from",)
_NOTES = ("To review",)
_MOST_WORDS = 3  # a longer value is a sentence
_MOST_VALUES = 40  # a column with more different words holds free text
_LOG_ROWS = 10
_PHRASE = re.compile(r"(?:^| )[a-zà-ÿа-я]{3}|\S+ \S+ \S+|[\u3400-\u9fff]{4}")
_ROUTINE_LOTS = 3  # a note on most rows of as many lots is part of the form

Texts = dict[Cell, str]


def unread(context: Context) -> Iterator[Pile]:
    usual: dict[tuple[str, str], Pile] = {}
    for rows in context.tables:
        for pile in (pile for column in rows.columns for pile in _piles(rows, column)):
            if not pile.apart:
                yield pile
            elif (first := usual.setdefault((pile.subject, pile.seen_by), pile)) is not pile:
                first.sights = [*first.sights, *pile.sights]
    for pile in usual.values():
        pile.sights = _joined(pile.sights)
        yield pile


def _piles(rows: Rows, column: Column) -> Iterator[Pile]:
    if column.use == "Note" or (is_unread(rows, column) and _is_note(column)):
        yield from _notes(rows, column)
    elif is_unread(rows, column) and not is_aside(rows, column):
        yield from _column(rows, column)


def _joined(sights: Iterable[Sight]) -> list[Sight]:
    """What a column usually holds is said once, on however many sheets it stands."""
    alike: dict[str, list[Sight]] = {}
    for sight in sights:
        alike.setdefault(next((k for k in sight.keys if k in alike), sight.keys[0]), []).append(
            sight
        )
    joined = []
    for first, *others in alike.values():
        every = (first, *others)
        lots = tuple(dict.fromkeys(lot for sight in every for lot in sight.lots or ()))
        ends = tuple(number for sight in every for number in sight.numbers)
        joined.append(
            first._replace(
                text=numbers.span(ends) if ends else first.text,
                lots=None if any(sight.lots is None for sight in every) else lots,
                elsewhere=sum(len(sight.lines) for sight in others),
            )
        )
    return joined


def is_unread(rows: Rows, column: Column) -> bool:
    if column.use or column.why == CALCULATED or column.title.text in (*_OUR_OWN, SEEN_BY):
        return False
    is_checked = column.why == IN_THE_LOG and column.all(as_count)
    return not is_checked and not _is_ignored(rows, column)


def _is_ignored(rows: Rows, column: Column) -> bool:
    answers = rows.layout.answers
    names = (column.address, column.title.text)
    return any(answers.column(n) == IGNORE or answers.meaning(n, [COUNT]) for n in names)


def _is_note(column: Column) -> bool:
    return column.title.meaning == "Note" or column.title.text in _NOTES


def is_aside(rows: Rows, column: Column) -> bool:
    """Whether an empty column parts it from the table, so that its rows may mean nothing."""
    if column.use or column.title.text or rows.layout.own or _is_ignored(rows, column):
        return False
    return not any(
        abs(other.index - column.index) == 1 and other.title.text for other in rows.columns
    )


@in_batches
def _unless_calm(cells: Sequence[Cell]) -> list[str]:
    return ["" if harmless.is_calm_note(text) else text for text in map(written, cells)]


def _notes(rows: Rows, column: Column) -> Iterator[Pile]:
    texts = {c: text for c, text in zip(column.distinct, _unless_calm(column.distinct)) if text}
    if not texts:
        return
    subject = "Note" if column.title.text == "Note" else f'Note under "{column.name}"'
    offers = (Offer(column.name, IGNORE),) * (not rows.layout.own)
    is_repetitive = len(texts) < len(column.cells) / 2
    if is_repetitive and (usual := _commonest(rows.as_typed(column), texts)) is not None:
        lots = set(map(rows.lots.__getitem__, rows.having(column, {usual})))
        if len(lots) >= _ROUTINE_LOTS and not alarming([texts[usual]]):
            yield from _usual(rows, column, {usual: texts.pop(usual)}, subject, offers)
    yield from rows.remarks(column, texts, ("note", Rank.REMARK, subject), offers)


def _commonest(cells: list[Cell], texts: Texts) -> Cell:
    """The value on most rows, if there is one."""
    cell, count = Counter(cells or [None]).most_common(1)[0]
    return cell if cell in texts and count > 2 and 2 * count > len(cells) else None


def _column(rows: Rows, column: Column) -> Iterator[Pile]:
    fits = harmless.test_for(column) or rejects.test_for(column)
    is_running = harmless.kind_of(column.title.text) == "running"
    if is_running and not serials.counts_up(rows, column):
        fits = None
    elif serials.numbers_runs(rows, column):
        return
    unfit = (cell for cell in column.distinct if fits is None or not fits(cell))
    texts = {cell: text for cell in unfit if not harmless.is_empty(text := written(cell))}
    if column.title.text and not (rows.layout.own or harmless.kind_of(column.title.text)):
        yield from _not_signed(rows, column)
    if not texts:
        return
    offers, subject = _offers(column, texts), _subject(rows, column)
    if column.title.meaning in ("Status", "Result"):
        yield from rows.remarks(column, texts, ("own-verdict", Rank.OVERRULED, subject), offers)
        return
    cells = rows.as_typed(column)
    if 2 * sum(map(texts.__contains__, cells)) > len(cells):
        codes = serials.codes(rows, column, texts)
        yield from serials.of_codes(rows, column, codes, subject, offers)
        measured = numbers.measurements(column, {c: t for c, t in texts.items() if c not in codes})
        yield from numbers.ranges(rows, column, measured, subject, offers)
        texts = {c: text for c, text in texts.items() if c not in codes and c not in measured}
        usual = {} if codes or measured else _usual_words(cells, texts)
        yield from _usual(rows, column, usual, subject, offers)
        texts = {cell: text for cell, text in texts.items() if cell not in usual}
    rank = Rank.ODD if column.title.text else Rank.REMARK
    yield from rows.remarks(column, texts, ("column-value", rank, subject), offers)


def _not_signed(rows: Rows, column: Column) -> Iterator[Pile]:
    """Most lots have initials or a Pass in this column, and a few have nothing."""
    if not 0 < len(column.filled) < _MOST_VALUES or not all(map(harmless.signs, column.filled)):
        return
    filled = set(column.filled)
    blank = [own for own in rows.of_each_lot if filled.isdisjoint(column.cells[r] for r in own)]
    for own in blank if 2 * len(blank) <= len(rows.of_each_lot) else ():
        lots, seen_by = rows.lots[own[0]], rows.seen_by[own[0]]
        text = "blank, although other lots have it filled in"
        sights = [Sight(text, rows.grid, rows.lines_of(own[:1]), column.index, lots, False)]
        subject, scope = _subject(rows, column), column.title.text
        yield Pile("blank", Rank.ODD, subject, sights, label(lots), scope, seen_by=seen_by)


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


def _usual_words(cells: list[Cell], texts: Texts) -> Texts:
    """The values that describe rows of a kind, such as Hot and Cold, or the "no" on most rows."""
    if not texts or len(texts) > _MOST_VALUES:
        return {}
    alarms, counts = alarming(list(texts.values())), Counter(cells)
    commonest, is_log = _commonest(cells, texts), len(cells) >= _LOG_ROWS

    def is_usual(cell: Cell, text: str) -> bool:
        if as_count(cell) == 0 or (cell == commonest and is_log):
            return True
        if text in alarms or _judges(cell) or re.search(r"[?!*]", text):
            return cell == commonest and text not in alarms and not as_count(cell)
        if counts[cell] < 2:  # a name or a code may stand once in a short list, but not a phrase
            return not is_log and _PHRASE.search(text) is None
        return cell == commonest or len(text.split()) <= _MOST_WORDS

    return {cell: text for cell, text in texts.items() if is_usual(cell, text)}


def _usual(
    rows: Rows, column: Column, texts: Mapping[Cell, str], subject: str, offers: tuple[Offer, ...]
) -> Iterator[Pile]:
    having, initials = list(rows.having(column, texts) if texts else ()), rows.seen_by
    named = rows.names.within(list(texts.values()))
    for seen_by, seen in gathered([initials[row] for row in having], having).items():
        sights, cells = [], column.cells
        for text, own in gathered([texts[cells[row]] for row in seen], seen).items():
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
