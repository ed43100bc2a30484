"""All that a new register will hold, gathered from the old files, and then written."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from xlrel._schema import columns as schema
from xlrel._schema.findings import Severity
from xlrel.cells.files import Source
from xlrel.cells.files.annotations import Annotations
from xlrel.cells.layout.answers import (
    CELL_COMMENTS,
    FAIL,
    IGNORE,
    PASS,
    SEEN,
    SKIP_ROW,
    Answer,
    Answers,
)
from xlrel.cells.tables import Grid, Table
from xlrel.cells.values import Cell, Rows
from xlrel.errors import InputError
from xlrel.register.loading import Loaded, load
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.help_sheet import add_help
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.register import entry, inputs
from xlrel.workbooks.register.inputs import Contents
from xlrel.workbooks.templates import lot_register
from xlrel.workbooks.upgrade import (
    _dress,
    _left_over,
    _lists,
    _planning,
    _waiting,
    checking,
    kept,
    rows,
)
from xlrel.workbooks.upgrade._authorship import HEADER_LINE, Authorship, OldSheet


class Dressed(NamedTuple):
    """A cell of a new row, or of the header where `row` is None."""

    sheet: str
    row: list[Cell] | None
    title: str
    dress: _dress.Dress


class Draft:
    """`lists` has the rows of each list sheet, by its name."""

    def __init__(
        self,
        loaded: Loaded,
        annotations: Mapping[str, Annotations],
        settings: dict[str, Cell],
        joining: rows.Moved | None = None,
    ) -> None:
        has_items = any(found.severity == Severity.REVIEW for found in loaded.register.findings)
        self.shown = _waiting.shown(loaded) if has_items else []
        self.settings = settings
        kept.make_storable(loaded, annotations)
        self.loaded, self.authorship = loaded, Authorship(loaded, annotations)
        self.moved = rows._Mover(loaded, self.authorship).moved
        self.made_plans = _planning.add_plans(self.moved, loaded, joining)
        self.dressed_lines: set[tuple[int, int]] = set()  # by the old grid's id
        self.dressed = [cell for table in self.moved.became for cell in self._dressed(table)]
        self.kept: list[kept.Kept] = []
        self.lists: dict[str, Rows] = {sheet.name: [] for sheet in _lists.ALL}
        self.ignored: list[str] = []

    def _dressed(self, table: Table) -> Iterator[Dressed]:
        old, sheets = self.authorship.sheets.get(id(table.grid)), self.moved._sheets
        dress = _dress.of_sheet(old) if old else {}
        homes = {id(row): name for name, new in sheets.items() for row in new.rows if dress}
        for (line, column), its in dress.items():
            if not kept._has_cell((line, column), table, self.moved):
                continue
            name, place = self.moved.columns[table][column]
            title, new = sheets[name]._header[place], self.moved.became[table].get(line, [])
            row = next((row for row in new if homes[id(row)] == name), None)
            if row is None and new:  # as a lot's row has, which has no test
                name, row, title = homes[id(new[0])], new[0], "Lot"
            if row is not None or its.comment or its.link:
                self.dressed_lines.add((id(table.grid), line))
                yield Dressed(name, row, title, its)

    def keep_the_rest(self) -> None:
        """Copy the sheets that hold anything else, and list what cannot be copied."""
        self.kept = kept._sheets(self.loaded, self.moved, self.authorship)
        for old in self.authorship.sheets.values():
            for sheet in _lists.ALL:
                if sheet.is_in(old.grid):
                    self.add(sheet, sheet.rows_in(old.grid))
        self._keep_answers()
        copied = {id(copy.old) for copy in self.kept}
        self.list_left_over(lambda old: id(old) in copied or old.page in kept._pages())

    def _keep_answers(self) -> None:
        """One about a column or a sheet is built into the new ones, where it could hit another."""
        given = (self.loaded.sheets.answers or Answers()).given
        is_ours = all(book.ours.format for book in self.authorship.books.values())
        lasting = [a for a in given if _holds_anywhere(a) or (is_ours and _is_about_a_word(a))]
        spent = {answer.name for answer in given if answer not in lasting}
        lines, name = self.lists[_lists.ANSWERS.name], _lists.ANSWERS.name
        for line in (line for line in lines if line[0] in spent and line[1:] != [IGNORE]):
            text = " | ".join(str(cell) for cell in line if cell is not None)
            self.add(_lists.LEFT_OVER, [[name, None, "An answer that is built in", text]])
        lines[:] = [line for line in lines if line[0] not in spent]
        self.add_answers(lasting)

    def list_left_over(self, has_page: Callable[[OldSheet], bool]) -> None:
        for name, book in self.authorship.books.items():
            self.add(_lists.LEFT_OVER, _left_over.of_book(name, book))
            for old in book.sheets:
                self.add(_lists.LEFT_OVER, _left_over.of_sheet(old, has_page(old)))

    def add(self, sheet: _lists.ListSheet, lines: Iterable[list[Cell]]) -> None:
        """No line twice."""
        listed = self.lists[sheet.name]
        known = {tuple(filter(None, line)) for line in listed}
        for line in lines:
            if (key := tuple(filter(None, line))) not in known:
                known.add(key)
                listed.append(line)

    def add_answers(
        self, answers: Iterable[Answer], sheet: _lists.ListSheet = _lists.ANSWERS
    ) -> None:
        self.add(sheet, ([a.name, a.meaning, a.by or None] for a in answers))

    def settle(self) -> None:
        """Once all the rows are there. A column that is set aside may get another title."""
        sheets = self.moved._sheets
        places = [sheets[cell.sheet]._header.index(cell.title) for cell in self.dressed]
        rows._set_aside(self.moved)
        self.dressed = [
            cell._replace(title=sheets[cell.sheet]._header[place])
            for cell, place in zip(self.dressed, places)
        ]

    def read(self) -> Loaded:
        """The sheets to type in, as a later reading will find them."""
        grids = [sheet._grid() for sheet in self.moved._sheets.values() if sheet.rows]
        settings = [["Setting", "Value"], *map(list, self.settings.items())]
        grids.append(Grid("Settings", settings, from_a1=True, sheet="Settings"))
        try:
            return load([Source("the new workbook", "", grids, [])])
        except InputError as error:
            raise checking._refusal("\n".join(map(str, error.findings)) or str(error)) from None

    def written(self, room: tuple[int, int]) -> bytes:
        sheets = self.moved._sheets
        entries = {name: [sheet._header, *sheet.rows] for name, sheet in sheets.items()}
        contents = Contents(settings=self.settings, entries=entries)
        book = lot_register.filled(contents, *room)
        self._put_dress(book)
        lists = [sheet for sheet in _lists.ALL[1:] if self.lists[sheet.name]]
        copies = [copy.name for copy in self.kept if copy.is_ignored]
        self.ignored, left_out = [*self.moved.ignored, *copies], [*copies, *(s.name for s in lists)]
        self.add_answers(Answer(name, IGNORE) for name in left_out)
        for sheet in _lists.ALL:
            if self.lists[sheet.name]:
                sheet.write(book, self.lists[sheet.name])
        kept.write(book, self.kept, ())
        add_help(book)
        for old in self.authorship.sheets.values():
            if old.page in book.sheets:
                _dress.put_page(book.sheets[old.page].worksheet, old)
        return book.to_bytes()

    def _put_dress(self, book: Template) -> None:
        sheets = self.moved._sheets
        lines = {
            id(row): line
            for name in {cell.sheet for cell in self.dressed}
            for line, row in enumerate(sheets[name].rows, HEADER_LINE + 1)
        }
        for name, row, title, dress in self.dressed:
            place = sheets[name]._header.index(title)
            if row is None:
                _dress.put(
                    book.sheets[name],
                    (HEADER_LINE, place),
                    sheets[name]._header[place],
                    dress,
                    look.HEADER,
                )
            elif id(row) in lines:
                style = _style_of(name, place)
                cell = row[place] if place < len(row) else None
                _dress.put(book.sheets[name], (lines[id(row)], place), cell, dress, style)


def _style_of(sheet: str, place: int) -> look.Style:
    ours = schema.of(sheet)
    if place < len(ours):
        return entry._style(inputs._field(ours[place]))
    return look.INPUT | look.WORDS.style


def _holds_anywhere(answer: Answer) -> bool:
    return answer.meaning == SEEN or answer.name.casefold() == CELL_COMMENTS


def _is_about_a_word(answer: Answer) -> bool:
    return answer.meaning in (PASS, FAIL, SKIP_ROW) or answer.meaning.startswith("Lot ")
