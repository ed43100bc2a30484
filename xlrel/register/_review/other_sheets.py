"""Sheets that hold no table: those that were not read, and xlrel's own pages."""

from collections.abc import Iterator

from xlrel._schema.findings import Offer
from xlrel.cells._colours import name
from xlrel.cells.files.survey._marks import CONDITIONAL
from xlrel.cells.grids import Grid
from xlrel.cells.layout.answers import IGNORE, is_table_of_answers
from xlrel.cells.tables import title_key
from xlrel.register._ours import WORKING
from xlrel.register._review import serials
from xlrel.register._review.context import Context
from xlrel.register._review.lines import (
    At,
    by_line,
    comments,
    filled,
    floating,
    is_figure,
    is_theirs,
    merged,
    piled,
    row_texts,
)
from xlrel.register._review.piles import Pile, Sight, written
from xlrel.register._review.texts import alarming
from xlrel.register.settings import _READERS, _entries

_FEW_ROWS = 12  # of an unread sheet, which are shown as they stand


def unread_sheets(context: Context) -> Iterator[Pile]:
    answers = context.sheets.answers
    first_lot = next(iter(context.names.order), "")
    for grid, _ in context.sheets.left_out:
        if (answers and answers.sheet(grid) == IGNORE) or is_table_of_answers(grid):
            continue
        if context.ours(grid).page(grid):
            continue
        sights = merged([*_contents(context, grid), *comments(grid), *floating(context, grid)])
        sights += [
            Sight(f"{what}, not read", grid, [], None, None, False)
            for what in grid.unseen
            if what != CONDITIONAL
        ]
        title = grid.sheet or grid.name
        subject = (
            f'{"Hidden" if grid.hidden else "Unread"} {"sheet" if grid.sheet else "file"} "{title}"'
        )
        for pile in piled(context, sights, ("sheet", subject), first_lot):
            pile.offers = (Offer(title, IGNORE),)
            yield pile


def _contents(context: Context, grid: Grid) -> Iterator[Sight]:
    """A long sheet gives in full the rows that name a lot, and of the others each text once."""
    lines = by_line(filled(grid, range(len(grid.rows))))
    if len(lines) <= _FEW_ROWS:
        yield from row_texts(grid, ((line, c) for line, columns in lines.items() for c in columns))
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
    said = {cell: text for cell, text in texts.items() if not is_figure(cell)}
    short = [text for text in said.values() if text.count(" ") < 2]
    form, shown = dict(zip(short, serials.forms(short))), set[str]()
    for line, columns in lines.items():
        row = grid.rows[line]
        if any(texts[row[column]] in named for column in columns):
            yield from row_texts(grid, ((line, column) for column in columns))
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
        cells = {at for at in filled(grid, range(len(grid.rows))) if is_theirs(context, grid, at)}
        if any(grid is settings for settings in context.sheets.settings):
            cells -= _settings(grid)
        if page:
            cells = {at for at in cells if not _is_choice(grid, at)}
        sights = merged([*row_texts(grid, cells), *comments(grid), *floating(context, grid)])
        yield from piled(context, sights, ("text", "Text that was added"), first_lot, True)


def _settings(grid: Grid) -> set[At]:
    """The labels and the values that were read."""
    known = {*_READERS, "setting"}
    read = [(label, line, at) for label, line, at in _entries(grid) if title_key(label) in known]
    labels = {label for label, _, _ in read}
    every = filled(grid, range(len(grid.rows)))
    cells = {(line, at) for line, at in every if str(grid.rows[line][at]) in labels}
    return cells | {(line, column) for _, line, column in read}


def _is_choice(grid: Grid, at: At) -> bool:
    """Whether it is a figure or a choice in one of the page's yellow cells."""
    cell, colour = grid.rows[at[0]][at[1]], grid.colours.get(at[0], {}).get(at[1])
    is_input = colour is not None and name(colour.fill) == "pale yellow"
    return not isinstance(cell, str) or (is_input and not alarming([cell.replace("REJECT", "")]))
