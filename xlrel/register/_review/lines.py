"""Cells that are in no table, as lines of text. They may speak of any lot, so they hold all."""

from collections.abc import Collection, Iterable, Iterator

from xlrel.cells import values, words
from xlrel.cells.grids import Grid
from xlrel.cells.values import Cell
from xlrel.register._review import harmless, numbers
from xlrel.register._review.context import Context
from xlrel.register._review.piles import PAGE, Pile, Rank, Sight, written

At = tuple[int, int]


def filled(grid: Grid, lines: Iterable[int]) -> Iterator[At]:
    for line in lines:
        row = grid.rows[line]
        if row.count("") + row.count(None) < len(row):
            yield from ((line, at) for at, cell in enumerate(row) if not values.is_blank(cell))


def by_line(cells: Iterable[At]) -> dict[int, list[int]]:
    found: dict[int, list[int]] = {}
    for line, column in sorted(cells):
        found.setdefault(line, []).append(column)
    return found


def is_figure(cell: Cell) -> bool:
    return numbers.number(cell) is not None or values.is_broken(cell) or harmless.is_time(cell)


def is_total(cells: list[Cell], names: Collection[str]) -> bool:
    """A total's label and its figures, and nothing else. With `names`, the label may have one."""
    texts = [text for cell in cells if not is_figure(cell) and (text := written(cell))]
    return bool(texts or names) and all(_is_label(text, names) for text in texts)


def row_texts(grid: Grid, cells: Iterable[At]) -> Iterator[Sight]:
    """Each row's cells as one text."""
    for line, columns in by_line(cells).items():
        own = [grid.rows[line][column] for column in columns]
        text = " | ".join(map(written, own))
        if not (harmless.is_filler(text) or is_total(own, ()) or harmless.is_labelled(own)):
            yield Sight(text, grid, [line], columns[0], None)


def merged(sights: Iterable[Sight]) -> list[Sight]:
    """Those with the same text as one."""
    found: dict[str, Sight] = {}
    lines: dict[str, list[int]] = {}
    for sight in sights:
        lines.setdefault(sight.text, []).extend(sight.lines)
        found.setdefault(sight.text, sight._replace(lines=lines[sight.text]))
    return list(found.values())


def floating(context: Context, grid: Grid) -> list[Sight]:
    """xlrel's own pages have headers, footers and coloured tabs, but no text boxes."""
    start = "Text box" if context.ours(grid).page(grid) else ""
    return [Sight(written(t), grid, [], None, None) for t in grid.floating if t.startswith(start)]


def comments(grid: Grid) -> list[Sight]:
    said = ((at, written(text)) for at, text in sorted(grid.comments.items()))
    return [Sight(text, grid, [line], column, None) for (line, column), text in said if text]


def piled(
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


def is_theirs(context: Context, grid: Grid, at: At) -> bool:
    ours, cell = context.ours(grid), grid.rows[at[0]][at[1]]
    if ours.page(grid) is None:
        return not (isinstance(cell, str) and cell.startswith(("Live: xlrel", "NOT LIVE: the")))
    if ours.wrote(grid, cell) or values.is_broken(cell):
        return False
    return grid.formulas is not None and at[1] not in grid.formulas.get(at[0], ())


def _is_label(text: str, names: Collection[str]) -> bool:
    """Total, or the total of something that the table names."""
    first, _, rest = text.partition(" ")
    start, _, last = text.rpartition(" ")
    labels = (text, *[first] * (rest in names), *[last] * (start in names))
    is_label = any(words.is_word(label, "total", "summary") for label in labels)
    return text in names or (is_label and not harmless.is_doubted(text))
