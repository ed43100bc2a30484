"""What is on a sheet beside its values: comments, colours, strikes and hidden rows.

They are read from the user's own sheet, whatever shape its table was given.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

from xlrel.cells._colours import NO_COLOUR, Colour, name
from xlrel.cells.grids import Grid
from xlrel.cells.layout.draft import CALCULATED
from xlrel.register._review.context import Context, Rows, label
from xlrel.register._review.piles import Lots, Pile, Rank, Sight, written

At = tuple[int, int]
Owner = tuple[Lots, str]  # the lots of a cell, and the initials on its row
_OUTSIDE: Owner = (None, "")
_CALM = ("", "grey", "green", "blue", "white")
_LOUD = ("red", "pink", "orange", "purple", "black")
_INPUT = ("pale yellow", "blue")  # the fill and the text of the cells that xlrel gives to type in


class Sheet:
    """One of the user's sheets, and the rows of the tables that were read from it."""

    def __init__(self, grid: Grid, tables: list[Rows]) -> None:
        self.grid, self.tables = grid, tables
        self.plain = tables[0] if tables[0].grid is grid else None

    @cached_property
    def cells(self) -> dict[At, list[tuple[Rows, int]]]:
        """The rows that each cell of a reshaped sheet went into."""
        found: dict[At, list[tuple[Rows, int]]] = {}
        for rows in self.tables:
            cell = rows.grid.origin.cell if rows.grid.origin else lambda *at: at
            for row, line in enumerate(rows.lines):
                for at in {cell(line, column.index) for column in rows.columns}:
                    if at is not None:
                        found.setdefault(at, []).append((rows, row))
        return found

    @cached_property
    def _along(self) -> tuple[dict[int, set[Lots]], dict[int, set[Lots]]]:
        """The lots in each row of a reshaped sheet, and in each column."""
        found: tuple[dict[int, set[Lots]], dict[int, set[Lots]]] = ({}, {})
        for at, users in self.cells.items():
            for along, index in zip(found, at):
                along.setdefault(index, set()).update(rows.lots[row] for rows, row in users)
        return found

    def owner(self, line: int | None, column: int | None) -> Owner:
        """Of a cell, or of a whole row or column."""
        if self.plain:
            row = None if line is None else self.plain.row(line)
            return _OUTSIDE if row is None else (self.plain.lots[row], self.plain.seen_by[row])
        if line is not None and column is not None and (line, column) in self.cells:
            every = {rows.lots[row] for rows, row in self.cells[line, column]}
        elif line is not None:
            every = self._along[0].get(line, {None})
        else:
            every = self._along[1].get(column or 0, {None})
        if None in every:
            return _OUTSIDE
        return tuple(sorted({lot for lots in every for lot in lots or ()})), ""

    def has_failed(self, line: int, column: int) -> bool:
        """Whether a failure that is counted explains a colour here."""
        if self.plain is None:
            users = self.cells.get((line, column), ())
            return bool(users) and all(rows.counts[1][row] for rows, row in users)
        row = self.plain.row(line)
        tested, failures = self.plain.counts
        if row is None or not failures[row]:
            return False
        return tested[row] == 1 or column == self.plain.table.columns.get("Failures")


def _sheets(context: Context) -> list[Sheet]:
    return [Sheet(grid, tables) for grid, tables in context.by_source]


def comments(context: Context) -> Iterator[Pile]:
    for sheet in _sheets(context):
        said = {
            at: text for at, raw in sorted(sheet.grid.comments.items()) if (text := written(raw))
        }
        texts = list(set(said.values()))
        named, alarms = context.names.search(texts)
        found: dict[Owner, dict[tuple[str, int], list[int]]] = {}
        for (line, column), text in said.items():
            found.setdefault(sheet.owner(line, column), {}).setdefault((text, column), []).append(
                line
            )
        for (lots, seen_by), own in found.items():
            sights = [
                Sight(
                    text,
                    sheet.grid,
                    lines,
                    column,
                    None if lots is None else (*lots, *named.get(text, ())),
                    keys=(f"{text}\0{len(lines)}",),
                )
                for (text, column), lines in own.items()
            ]
            rank = Rank.ALARMING if any(text in alarms for text, _ in own) else Rank.REMARK
            scope = "" if lots else sheet.tables[0].first_lot
            yield Pile("comment", rank, "Comment", sights, label(lots), scope, seen_by=seen_by)


def _piles(
    sheet: Sheet, code: str, subject: str, cells: Iterable[tuple[str, int, int | None]]
) -> Iterator[Pile]:
    """Marked cells, each with the words for its mark. One more row so marked comes up again."""
    found: dict[Owner, dict[str, dict[int, int | None]]] = {}
    for what, line, column in cells:
        owner = sheet.owner(line, column)
        found.setdefault(owner, {}).setdefault(what, {}).setdefault(line, column)
    for (lots, seen_by), marks in found.items():
        sights = []
        for what, lines in marks.items():
            by_column: dict[int | None, list[int]] = {}
            for line, column in lines.items():
                by_column.setdefault(column, []).append(line)
            for column, own in by_column.items():
                keys = (f"{what} {len(lines)} {lots}",)
                sights.append(Sight(what, sheet.grid, own, column, lots, False, keys))
        scope = "" if lots else sheet.tables[0].first_lot
        yield Pile(code, Rank.ODD, subject, sights, label(lots), scope, seen_by=seen_by)


def hidden_and_struck(context: Context) -> Iterator[Pile]:
    for sheet in _sheets(context):
        grid = sheet.grid
        hidden = (line for line in sorted(grid.hidden_rows) if sheet.owner(line, None)[0])
        rows = (("counted, but hidden", line, None) for line in hidden)
        yield from _piles(sheet, "hidden", "Rows that do not show", rows)
        for column in sorted(grid.hidden_columns) if sheet.plain is None else ():
            lines = [line for line, its in sheet.cells if its == column]
            cells = (("counted, but hidden", line, column) for line in lines)
            yield from _piles(sheet, "hidden", "A column that does not show", cells)
        struck = (at for at in sorted(grid.struck) if sheet.owner(*at)[0])
        cells = ((f'"{written(grid.rows[r][c])}"', r, c) for r, c in struck)
        yield from _piles(sheet, "struck", "Struck through", cells)
        if grid.hidden:
            lots = tuple(
                dict.fromkeys(n for t in sheet.tables for n in t.lots_of(range(len(t.lines))) or ())
            )
            sight = Sight("counted, but hidden", grid, [], None, lots, False)
            yield Pile(
                "hidden", Rank.ODD, "A sheet that does not show", [sight], "", grid.sheet or ""
            )


def colours(context: Context) -> Iterator[Pile]:
    for sheet in _sheets(context):
        if sheet.grid.colours:
            cells = sorted(_set_apart(sheet), key=lambda cell: cell[1:])
            yield from _piles(sheet, "colour", "A colour sets these cells apart", cells)


def _hues(colour: Colour) -> set[str]:
    return {name(rgb).removeprefix("pale ") for rgb in colour}


def _set_apart(sheet: Sheet) -> Iterator[tuple[str, int, int]]:
    """Each cell is compared with the others of its column."""
    colours, none = sheet.grid.colours, dict[int, Colour]()
    has_several = len({lots for rows in sheet.tables for lots in rows.lots}) > 1
    for cells in _neighbours(sheet):
        found = [
            (colours.get(line, none).get(column, NO_COLOUR), line, column) for line, column in cells
        ]
        if sheet.tables[0].layout.own:
            found = [cell for cell in found if not _is_input(cell[0])]
            odd = {colour for colour, _, _ in found}
        else:
            found = [cell for cell in found if not sheet.has_failed(*cell[1:])]
            odd = _unusual(found, has_several)
        yield from ((colour.words, line, column) for colour, line, column in found if colour in odd)


def _is_input(colour: Colour) -> bool:
    return name(colour.fill) in ("", _INPUT[0]) and name(colour.font) in ("", _INPUT[1])


def _unusual(cells: list[tuple[Colour, int, int]], has_several: bool) -> set[Colour]:
    """A lone colour is a column's style, and stripes are a table's, unless they are loud."""
    counts = Counter(colour for colour, _, _ in cells)
    loud = {colour for colour in counts if _hues(colour).intersection(_LOUD)}
    if len(counts) == 1:
        is_style = all(name(colour.fill).startswith("pale") for colour in loud) and has_several
        return set() if is_style else loud
    calm = {colour for colour in counts if _hues(colour).issubset(_CALM)}
    is_striped = len({(colour, line % 2) for colour, line, _ in cells}) == 2 and len(cells) > 3
    if is_striped and len(calm) == 2:
        return set()
    usual = max(calm, key=lambda colour: (counts[colour], colour == NO_COLOUR), default=None)
    odd = set(counts) - {usual}
    # Where only a few cells are coloured, or the colour warns, the plain ones are not the odd ones.
    if (
        usual is not None
        and usual != NO_COLOUR
        and NO_COLOUR in odd
        and "green" not in _hues(usual)
    ):
        return odd - {NO_COLOUR} | {usual}
    return odd


def _neighbours(sheet: Sheet) -> Iterator[list[At]]:
    """The cells of each column of the tables, for the columns that have any colour."""
    colours = sheet.grid.colours
    shared = {id(row): row for row in colours.values()}.values()
    painted = {column for row in shared for column in row}
    if sheet.plain:
        skipped = {column.index for column in sheet.plain.columns if column.why == CALCULATED}
        if sheet.plain.layout.own:
            painted = {c for row in shared for c, colour in row.items() if not _is_input(colour)}
        for column in sorted(painted - skipped):
            yield [(line, column) for line in sheet.plain.lines]
        return
    taken: set[At] = set()
    for rows in sheet.tables:
        for index in (column.index for column in rows.columns) if rows.grid.origin else ():
            assert rows.grid.origin is not None
            own = {at for line in rows.lines if (at := rows.grid.origin.cell(line, index))} - taken
            taken |= own
            if any(column in painted for _, column in own):
                yield sorted(own)
    lines = sorted({line for line, _ in taken})
    for column in sorted(painted):
        yield [(line, column) for line in lines if (line, column) not in taken]
