"""Text outside the tables: titles, footers, totals, unread sheets, and additions to our own pages.

It may speak of any lot, so it holds them all.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from xlrel._schema.findings import Offer
from xlrel.cells import values, words
from xlrel.cells._colours import name
from xlrel.cells.files.survey._marks import CONDITIONAL
from xlrel.cells.grids import Grid
from xlrel.cells.layout.answers import IGNORE, is_table_of_answers
from xlrel.cells.layout.columns import is_date
from xlrel.cells.layout.draft import CALCULATED
from xlrel.cells.layout.rows import HEADER, TOTAL
from xlrel.cells.tables import title_key
from xlrel.cells.values import Cell
from xlrel.register._ours import WORKING
from xlrel.register._review import harmless, numbers, serials
from xlrel.register._review.columns import is_aside
from xlrel.register._review.context import Context, Rows
from xlrel.register._review.piles import PAGE, Pile, Rank, Sight, written
from xlrel.register._review.texts import alarming
from xlrel.register.settings import _READERS, _entries

At = tuple[int, int]
_KINDS_OF_TEST = re.compile(r"(?i)\b(burst|leak|leakage|breakage|crack)\b")
_NAMING = ("Lot", "Product")
_FORM_SHEETS = 3  # that must all have a text, for it to be part of their form
_FEW_ROWS = 12  # of an unread sheet, which are shown as they stand


def _filled(grid: Grid, lines: Iterable[int]) -> Iterator[At]:
    for line in lines:
        row = grid.rows[line]
        if row.count("") + row.count(None) < len(row):
            yield from ((line, at) for at, cell in enumerate(row) if not values.is_blank(cell))


def _by_line(cells: Iterable[At]) -> dict[int, list[int]]:
    found: dict[int, list[int]] = {}
    for line, column in sorted(cells):
        found.setdefault(line, []).append(column)
    return found


def _is_figure(cell: Cell) -> bool:
    return numbers.number(cell) is not None or values.is_broken(cell) or bool(is_date(cell))


def _is_total(cells: list[Cell], names: Collection[str]) -> bool:
    """A total's label and its figures, and nothing else. With `names`, the label may have one."""
    texts = [text for cell in cells if not _is_figure(cell) and (text := written(cell))]
    return bool(texts or names) and all(_is_label(text, names) for text in texts)


def _is_label(text: str, names: Collection[str]) -> bool:
    """Total, or the total of something that the table names."""
    first, _, rest = text.partition(" ")
    start, _, last = text.rpartition(" ")
    labels = (text, *[first] * (rest in names), *[last] * (start in names))
    is_label = any(words.is_word(label, "total", "summary") for label in labels)
    return text in names or (is_label and not harmless.is_doubted(text))


def _lines(grid: Grid, cells: Iterable[At]) -> Iterator[Sight]:
    """Each row's cells as one text."""
    for line, columns in _by_line(cells).items():
        own = [grid.rows[line][column] for column in columns]
        text = " | ".join(map(written, own))
        if not (harmless.is_empty(text) or _is_total(own, ()) or harmless.is_labelled(own)):
            yield Sight(text, grid, [line], columns[0], None)


def _merged(sights: Iterable[Sight]) -> list[Sight]:
    """Those with the same text as one."""
    found: dict[str, Sight] = {}
    lines: dict[str, list[int]] = {}
    for sight in sights:
        lines.setdefault(sight.text, []).extend(sight.lines)
        found.setdefault(sight.text, sight._replace(lines=lines[sight.text]))
    return list(found.values())


def _floating(grid: Grid) -> list[Sight]:
    return [Sight(text, grid, [], None, None) for raw in grid.floating if (text := written(raw))]


def _comments(grid: Grid) -> list[Sight]:
    said = ((at, written(text)) for at, text in sorted(grid.comments.items()))
    return [Sight(text, grid, [line], column, None) for (line, column), text in said if text]


def _sorted(
    context: Context,
    sights: list[Sight],
    kind: tuple[str, str],
    first_lot: str,
    always: bool = False,
) -> Iterator[Pile]:
    """Those that name a lot or sound like trouble come first.

    Once seen, such a text is cleared only in the file that starts with `first_lot`: in another
    file the same words would speak of other lots. With `always`, that holds for every text.
    """
    texts = [sight.text for sight in sights]
    named, alarms = context.names.search(texts)
    pressing = alarms.union(named)
    sights = [
        sight._replace(keys=(f"{sight.text}\0{first_lot}",))
        if always or sight.text in pressing
        else sight
        for sight in sights
    ]
    if sum(map(len, texts)) > PAGE:
        sights.sort(key=lambda sight: sight.text not in pressing)
    if sights:
        rank = Rank.ALARMING if pressing else Rank.ASIDE
        yield Pile(kind[0], rank, kind[1], sights, apart=not always and len(sights) < 4)


def _outside(rows: Rows) -> Iterator[At]:
    """The filled cells of the table's own grid that are in none of its rows and no header."""
    layout = rows.layout
    calculated = {column.index for column in rows.columns if column.why == CALCULATED}
    yield from _filled(rows.grid, layout.title_lines)
    left_out = (
        line for line, why in layout.left_out if why != HEADER and "you answered" not in why
    )
    totals = {line for line, why in layout.left_out if why == TOTAL}
    known = {
        written(name) for c in rows.columns if c.use in _NAMING and totals for name in c.filled
    }
    lines = (n for n in left_out if not (n in totals and _is_total(rows.grid.rows[n], known)))
    for line, column in _filled(rows.grid, (n for n in lines if rows.row(n) is None)):
        if column not in calculated:
            yield line, column
    for aside in (column for column in rows.columns if is_aside(rows, column)):
        yield from ((rows.lines[row], aside.index) for row in rows.having(aside, set(aside.filled)))
    header = layout.header
    titled = {column.index for column in rows.columns if column.title.text}
    for line, column in _filled(rows.grid, range(header.first, header.last + 1)):
        text = written(rows.grid.rows[line][column])
        is_lost = line < header.line and text not in header.titles[column].text
        if is_lost or column not in titled or _is_remark_in_header(rows, column):
            yield line, column


def _is_remark_in_header(rows: Rows, index: int) -> bool:
    """Text over an empty column, or words in brackets after a header that was read."""
    column = next((column for column in rows.columns if column.index == index), None)
    if column is None or column.why == CALCULATED or column.answered:
        return False
    if column.use:
        return len(column.title.qualifier) > 5 and column.use != "Note"
    text = column.title.text
    is_wordy = len(text.split()) > 3 or bool(rows.names.within([text]))
    return not column.filled and is_wordy


def _around(context: Context, grid: Grid, tables: list[Rows]) -> list[Sight]:
    cells: set[At] = set()
    for rows in tables:
        if (origin := rows.grid.origin) is None:
            cells.update(_outside(rows))
        else:
            cells.update(origin.outside, filter(None, (origin.cell(*at) for at in _outside(rows))))
    cells = {at for at in cells if _is_theirs(context, grid, at)}
    floating = [s for s in _floating(grid) if not context.ours(grid).page(grid) or _is_added(s)]
    return _merged(_lines(grid, cells)) + floating + _tab(context, grid)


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
        yield from _sorted(context, own, kind, tables[0].first_lot, bool(only))
    subject = "Titles and wording" if wording else "Title"
    yield Pile("title", Rank.TITLE, subject, list(shared.values()), apart=True)


def _is_title(context: Context, sight: Sight, only: str) -> bool:
    """The first text on a sheet, which next month's file will have too."""
    if not sight.lines:
        return False
    above = _filled(sight.grid, range(sight.lines[0]))
    named = context.names.within([sight.text]).get(sight.text, ())
    is_calm = (
        not alarming([_KINDS_OF_TEST.sub("", sight.text)])
        and set(named) <= {only}
        and " | " not in sight.text
    )
    return is_calm and sight.lines[0] < 6 and next(above, None) is None


def _is_added(sight: Sight) -> bool:
    """xlrel's own pages have headers, footers and coloured tabs, but no text boxes."""
    return sight.text.startswith("Text box")


def _is_theirs(context: Context, grid: Grid, at: At) -> bool:
    ours, cell = context.ours(grid), grid.rows[at[0]][at[1]]
    if ours.page(grid) is None:
        return not (isinstance(cell, str) and cell.startswith(("Live: xlrel", "NOT LIVE: the")))
    if ours.wrote(grid, cell) or values.is_broken(cell):
        return False
    return grid.formulas is not None and at[1] not in grid.formulas.get(at[0], ())


def unread_sheets(context: Context) -> Iterator[Pile]:
    answers = context.sheets.answers
    first_lot = next(iter(context.names.order), "")
    for grid, _ in context.sheets.left_out:
        if (answers and answers.sheet(grid) == IGNORE) or is_table_of_answers(grid):
            continue
        if context.ours(grid).page(grid):
            continue
        sights = _merged([*_contents(context, grid), *_comments(grid), *_floating(grid)])
        sights += [
            Sight(f"{what}, not read", grid, [], None, None, False)
            for what in grid.unseen
            if what != CONDITIONAL
        ]
        title = grid.sheet or grid.name
        subject = (
            f'{"Hidden" if grid.hidden else "Unread"} {"sheet" if grid.sheet else "file"} "{title}"'
        )
        for pile in _sorted(context, sights, ("sheet", subject), first_lot):
            pile.offers = (Offer(title, IGNORE),)
            yield pile


def _contents(context: Context, grid: Grid) -> Iterator[Sight]:
    """A long sheet gives in full the rows that name a lot, and of the others each text once."""
    lines = _by_line(_filled(grid, range(len(grid.rows))))
    if len(lines) <= _FEW_ROWS:
        yield from _lines(grid, ((line, c) for line, columns in lines.items() for c in columns))
        return
    texts = {
        cell: written(cell)
        for line, cs in lines.items()
        for c in cs
        for cell in [grid.rows[line][c]]
    }
    named = context.names.within(
        [t for c, t in texts.items() if isinstance(c, str) or context.names.exactly(t)]
    )
    said = {cell: text for cell, text in texts.items() if not _is_figure(cell)}
    short = [text for text in said.values() if text.count(" ") < 2]
    form, shown = dict(zip(short, serials.forms(short))), set[str]()
    for line, columns in lines.items():
        row = grid.rows[line]
        if any(texts[row[column]] in named for column in columns):
            yield from _lines(grid, ((line, column) for column in columns))
            continue
        for column in columns:
            if (text := said.get(row[column])) and (key := form.get(text, text)) not in shown:
                shown.add(key)
                yield Sight(text, grid, [line], column, None, keys=(key,))


def own_pages(context: Context) -> Iterator[Pile]:
    """What people have typed on the settings, and on the pages that xlrel fills in."""
    first_lot = next(iter(context.names.order), "")
    pages = [grid for grid, _ in context.sheets.left_out if context.ours(grid).page(grid)]
    for grid in (*context.sheets.settings, *pages):
        page = context.ours(grid).page(grid)
        if page == WORKING:
            continue
        cells = {at for at in _filled(grid, range(len(grid.rows))) if _is_theirs(context, grid, at)}
        if any(grid is settings for settings in context.sheets.settings):
            cells -= _settings(grid)
        if page:
            cells = {at for at in cells if not _is_choice(grid, at)}
        floating = [sight for sight in _floating(grid) if not page or _is_added(sight)]
        sights = _merged([*_lines(grid, cells), *_comments(grid), *floating])
        yield from _sorted(context, sights, ("text", "Text that was added"), first_lot, True)


def _settings(grid: Grid) -> set[At]:
    """The labels and the values that were read."""
    known = {*_READERS, "setting"}
    read = [(label, line, at) for label, line, at in _entries(grid) if title_key(label) in known]
    labels = {label for label, _, _ in read}
    filled = _filled(grid, range(len(grid.rows)))
    cells = {(line, at) for line, at in filled if str(grid.rows[line][at]) in labels}
    return cells | {(line, column) for _, line, column in read}


def _is_choice(grid: Grid, at: At) -> bool:
    """Whether it is a figure or a choice in one of the page's yellow cells."""
    cell, colour = grid.rows[at[0]][at[1]], grid.colours.get(at[0], {}).get(at[1])
    is_input = colour is not None and name(colour.fill) == "pale yellow"
    return not isinstance(cell, str) or (is_input and not alarming([cell.replace("REJECT", "")]))
