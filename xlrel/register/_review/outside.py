"""Text round a table: titles, footers, totals, text boxes and the sheet's name."""

import re
from collections import Counter
from collections.abc import Iterator

from xlrel._schema.columns import COLUMNS
from xlrel.cells import words
from xlrel.cells.grids import Grid
from xlrel.cells.layout.draft import CALCULATED
from xlrel.cells.layout.rows import HEADER, TOTAL
from xlrel.register._review import harmless
from xlrel.register._review.columns import is_aside
from xlrel.register._review.context import Context, Rows
from xlrel.register._review.lines import (
    At,
    filled,
    floating,
    is_theirs,
    is_total,
    merged,
    piled,
    row_texts,
)
from xlrel.register._review.piles import Pile, Rank, Sight, written
from xlrel.register._review.texts import alarming

_KINDS_OF_TEST = re.compile(r"(?i)\b(burst|leak|leakage|breakage|crack)\b")
_OUR_HEADERS = {column.name for column in COLUMNS}
_NAMING = ("Lot", "Product")
_WORDS_OF_LABEL = 1  # that are not known; a label with more is a remark as well
_FORM_SHEETS = 3  # that must all have a text, for it to be part of their form


def around_tables(context: Context) -> Iterator[Pile]:
    """Titles, and the wording that every sheet has, are shown once and stay cleared."""
    found = [(tables, _around(context, grid, tables)) for grid, tables in context.by_source]
    times = Counter(sight.text for _, sights in found for sight in sights)
    everywhere = [text for text, count in times.items() if count == len(found) >= _FORM_SHEETS]
    wording = set(everywhere) - alarming(everywhere) - context.names.within(everywhere).keys()
    shared: dict[str, Sight] = {}
    for tables, sights in found:
        lots = {lot for rows in tables for lots in set(rows.lots) for lot in lots or ()}
        only, own = next(iter(lots)) if len(lots) == 1 else "", []
        for at, sight in enumerate(sights):
            if sight.text in wording or (at == 0 and _is_title(context, sight, only)):
                key = sight.text.replace(only, "") if only else sight.text
                shared.setdefault(key, sight._replace(keys=(key,)))
            else:
                own.append(sight)
        kind = ("text", "Text outside the table")
        yield from piled(context, own, kind, tables[0].first_lot, bool(only))
    subject = "Titles and wording" if wording else "Title"
    yield Pile("title", Rank.TITLE, subject, list(shared.values()), apart=True)


def _around(context: Context, grid: Grid, tables: list[Rows]) -> list[Sight]:
    cells = _passed_over(grid, tables) if tables[0].grid.origin else set()
    for rows in tables:
        if (origin := rows.grid.origin) is None:
            cells.update(_outside(rows))
        else:
            cells.update(origin.outside, filter(None, (origin.cell(*at) for at in _outside(rows))))
    cells = {at for at in cells if is_theirs(context, grid, at)}
    return merged(row_texts(grid, cells)) + floating(context, grid) + _tab(context, grid)


def _outside(rows: Rows) -> Iterator[At]:
    """The filled cells of the table's own grid that are in none of its rows and no header."""
    layout = rows.layout
    calculated = {column.index for column in rows.columns if column.why == CALCULATED}
    yield from filled(rows.grid, layout.title_lines)
    left_out = (
        line for line, why in layout.left_out if why != HEADER and "you answered" not in why
    )
    totals = {line for line, why in layout.left_out if why == TOTAL}
    known = {
        written(name) for c in rows.columns if c.use in _NAMING and totals for name in c.filled
    }
    lines = (n for n in left_out if not (n in totals and is_total(rows.grid.rows[n], known)))
    for line, column in filled(rows.grid, (n for n in lines if rows.row(n) is None)):
        if column not in calculated:
            yield line, column
    for aside in (column for column in rows.columns if is_aside(rows, column)):
        yield from ((rows.lines[row], aside.index) for row in rows.having(aside, set(aside.filled)))
    header = layout.header
    titled = {column.index for column in rows.columns if column.title.text}
    for line, column in filled(rows.grid, range(header.first, header.last + 1)):
        text = written(rows.grid.rows[line][column])
        is_lost = line < header.line and text not in header.titles[column].text
        if is_lost or column not in titled or _is_remark_in_header(rows, column):
            yield line, column


def _is_remark_in_header(rows: Rows, index: int) -> bool:
    """Text over an empty column, or words in brackets after a header that was read."""
    column = next((column for column in rows.columns if column.index == index), None)
    if column is None or column.why == CALCULATED or column.answered:
        return False
    text, title = written(rows.grid.rows[rows.layout.header.line][index]), column.title
    if text in _OUR_HEADERS:
        return False
    if column.use:
        has_more = len(title.qualifier) > 5 or _says_more(text)
        return has_more and column.use != "Note"
    is_apart = not any(other.index == index - 1 for other in rows.columns) and index > 0
    is_unknown = not (title.meaning or harmless.kind_of(text))
    is_wordy = len(text.split()) > 2 and is_unknown
    is_shouted = "!" in text or (text.isupper() and " " in text and is_unknown)
    is_remark = is_shouted or bool(rows.names.within([text]))
    # A live sheet cannot clear a header, and there it is most likely a column that was just added.
    if rows.layout.can_answer:
        is_remark |= is_wordy or (is_apart and not rows.layout.own)
    return is_remark and not column.filled


def _says_more(text: str) -> bool:
    """Whether a label has several words that no header or total has."""
    said = [word for word in text.replace("(", " ").replace(")", " ").split() if len(word) > 2]
    unknown = (w for w in said if w.isalpha() and not (words.is_header(w) or words.cues(w)))
    return sum(1 for _ in unknown) > _WORDS_OF_LABEL


def _passed_over(grid: Grid, tables: list[Rows]) -> set[At]:
    """The labels that a shape has understood and dropped, if they say more than a label does."""
    texts = {cell for row in grid.rows for cell in row if isinstance(cell, str) and " " in cell}
    if not (wordy := set(filter(_says_more, texts))):
        return set()
    rows = enumerate(grid.rows)
    cells = {(line, at) for line, row in rows for at, cell in enumerate(row) if cell in wordy}
    for table in tables:
        if origin := table.grid.origin:
            cells -= {origin.cell(line, c.index) for line in table.lines for c in table.columns}
            unread = (column.index for column in table.columns if not column.use)
            cells -= {origin.cell(table.layout.header.line, index) for index in unread}
    return cells


def _tab(context: Context, grid: Grid) -> list[Sight]:
    """A sheet's name, if it says more than what the sheet holds."""
    text = grid.sheet or ""
    rest = _KINDS_OF_TEST.sub("", text)
    for lot in (named := context.names.within([text]).get(text, ())):
        rest = rest.replace(lot, "")
    said = [word for word in words.tokens(rest) if word.isalpha() and not words.is_header(word)]
    if alarming([rest]) or len(said) > (0 if named else 2):
        return [Sight(f"Sheet name: {text}", grid, [], None, None)]
    return []


def _is_title(context: Context, sight: Sight, only: str) -> bool:
    """The first text on a sheet, which next month's file will have too."""
    if not sight.lines:
        return False
    above = filled(sight.grid, range(sight.lines[0]))
    named = context.names.within([sight.text]).get(sight.text, ())
    is_calm = (
        not alarming([_KINDS_OF_TEST.sub("", sight.text)])
        and set(named) <= {only}
        and " | " not in sight.text
    )
    return is_calm and sight.lines[0] < 6 and next(above, None) is None
