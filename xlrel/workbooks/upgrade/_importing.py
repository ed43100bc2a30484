"""A file in any shape that can be read, as a new register or added to a copy of one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlrel._schema.findings import Offer
from xlrel.cells._kept import answers_beside
from xlrel.cells.files import Source
from xlrel.cells.files.annotations import Annotations
from xlrel.cells.layout.answers import (
    REPLACE,
    SEEN,
    Answer,
    Answers,
    is_table_of_answers,
    read_answers,
)
from xlrel.cells.tables import Grid, Table
from xlrel.cells.values import Cell
from xlrel.errors import Faults, InputError
from xlrel.phrases import percent
from xlrel.register._review.piles import written
from xlrel.register.loading import Loaded, load
from xlrel.register.reading import read_listed
from xlrel.register.sheets import recognise
from xlrel.workbooks.upgrade import (
    Upgraded,
    _finished,
    _left_over,
    _merging,
    _settings,
    _unplaced,
    _waiting,
    checking,
)
from xlrel.workbooks.upgrade._authorship import OldSheet, filled
from xlrel.workbooks.upgrade._draft import Draft
from xlrel.workbooks.upgrade._dress import Dress
from xlrel.workbooks.upgrade._lists import IMPORT_ANSWERS, LEFT_OVER
from xlrel.workbooks.upgrade._stored.model import At

_DEFAULTS = ("Required", "Confidence")


@dataclass(frozen=True)
class Imported:
    """`added`, `repeated` and `replaced` count rows of tests."""

    book: Upgraded
    added: int
    new_lots: int
    repeated: int = 0
    replaced: int = 0


def _kept_answers(grids: Sequence[Grid]) -> list[Answer]:
    """How the earlier files of this register were read."""
    sheets = (grid for grid in grids if IMPORT_ANSWERS.is_in(grid))
    return [answer for grid in sheets for answer in read_answers(grid)]


def load_register(path: Path, source: Source) -> Loaded:
    """It may be an empty template, which `load` would refuse."""
    tables = [grid for grid in source.grids if is_table_of_answers(grid)]
    given = [*answers_beside(path), *(answer for grid in tables for answer in read_answers(grid))]
    sheets = recognise([source.grids], Answers(given))
    register, listed = read_listed(sheets, None, None)
    return Loaded([source], sheets, register, {lot.name: lot for lot in listed})


def load_next(paths: Sequence[Path], register: Loaded, **options: Any) -> Loaded:
    """With the register's answers and defaults, where the files and the `options` give none."""
    (source,), settings = register.sources, register.register.settings
    kept = _kept_answers(source.grids)
    shares = zip(_DEFAULTS, (settings.required, settings.confidence))
    kept += [Answer(name, percent(share)) for name, share in shares if share]
    later = {answer.name.casefold() for path in paths for answer in answers_beside(path)}
    kept = [answer for answer in kept if answer.name.casefold() not in later]
    options["encoding"] = options.get("encoding") or Answers(kept).encoding
    options["answers"] = [*kept, *options.get("answers", ())]
    try:
        loaded = load(paths, **options)
    except InputError as error:
        error._known = tuple(Offer(answer.name, answer.meaning) for answer in kept)
        raise
    unheeded = tuple(f"{answer.flag} " for answer in kept)
    loaded.register.notices[:] = [n for n in loaded.register.notices if not n.startswith(unheeded)]
    return loaded


def new_register(
    loaded: Loaded, annotations: Mapping[str, Annotations], later_answers: Sequence[Answer] = ()
) -> Imported:
    draft = _draft_of(loaded, annotations, None)
    draft.settle()
    _waiting.carry_over(draft, draft.shown, list(loaded.origins), is_copied=False)
    _keep_answers(draft, loaded, [])
    book = _finished(draft)
    checking._check(loaded.register, book.data, later_answers, is_exact=not draft.made_plans)
    return Imported(book, book.tests, book.lots)


def added_to(
    register: Loaded,
    loaded: Loaded,
    annotations: Mapping[str, Annotations],
    later_answers: Sequence[Answer] = (),
) -> Imported:
    draft = Draft(register, annotations, _settings(register.register.settings))
    draft.keep_the_rest()
    file, lots = _draft_of(loaded, annotations, draft), len(draft.moved.lots.rows)
    _state_defaults(file, draft)
    merger = _merging.Merger(draft, file, loaded.sheets.answers or Answers())
    if merger.questions:
        raise Faults([_with_flags(str(q), q.offers) for q in merger.questions], merger.questions)
    draft.add(LEFT_OVER, file.lists[LEFT_OVER.name])
    draft.settle()
    _waiting.carry_over(draft, draft.shown, list(register.origins), is_copied=True)
    _waiting.carry_over(draft, file.shown, list(loaded.origins), is_copied=False)
    _keep_answers(draft, loaded, merger.settled)
    expected = draft.read().register
    book = _finished(draft)
    checking._check(expected, book.data, later_answers)
    return Imported(book, merger.added, book.lots - lots, merger.repeated, merger.replaced)


def _with_flags(text: str, offers: Sequence[tuple[str, str]]) -> str:
    return f"{text} Use {' or '.join(Answer(*offer).flag for offer in offers[1:])}."


def _draft_of(loaded: Loaded, annotations: Mapping[str, Annotations], into: Draft | None) -> Draft:
    """Its rows say where they came from. No sheet is copied: next month's file has them again."""
    draft = Draft(
        loaded, annotations, _settings(loaded.register.settings), into.moved if into else None
    )
    sheet = draft.moved.tests
    at, batch = sheet._extra(_merging.IMPORTED_FROM), into and _merging.last_batch(into.moved.tests)
    tests = set(map(id, sheet.rows))
    for table, lines in draft.moved.became.items():
        for line, row in (
            (n, row) for n, rows in lines.items() for row in rows if id(row) in tests
        ):
            row.extend([None] * (len(sheet._header) - len(row)))
            row[at] = f"{row[at] or table.grid.place(line)} (import {(batch or 0) + 1})"
    # The live sheets see no colour or comment, so To review tells of them instead.
    draft.dressed = [
        cell._replace(dress=Dress(link=cell.dress.link))
        for cell in draft.dressed
        if cell.dress.link
    ]
    draft.list_left_over(has_page=lambda old: False)
    tables = {
        id(table.grid._source(table.header)[0]): table
        for table in draft.loaded.sheets._all_tables[::-1]
    }
    for old in draft.authorship.sheets.values():
        draft.add(LEFT_OVER, _rest(old, tables.get(id(old.grid)), draft))
    return draft


def _rest(old: OldSheet, table: Table | None, draft: Draft) -> Iterator[list[Cell]]:
    """What a sheet says outside the rows that were taken."""
    grid = old.grid
    if table and table.grid.origin:
        origin, aside = table.grid.origin, {*table.layout.title_lines, *dict(table.layout.left_out)}
        spots = (origin.cell(n, at) for n, at, _ in filled(table.grid) if n in aside)
        cells = sorted({*origin.outside, *filter(None, spots)})
    elif table:
        cells = [
            at for at in _unplaced.of_table(old, table, draft.moved) if _tells(at, table, draft)
        ]
    elif any(grid is its for its in draft.loaded.sheets.settings) or old.page:
        cells = list(_unplaced.of_page(old))
    else:
        cells = [(line, column) for line, column, _ in filled(grid)]
    for line, its in sorted((n, its.grid) for its, n in draft.moved.untested if its is table):
        text = " | ".join(written(cell) for cell in its.rows[line] if cell not in (None, ""))
        yield [grid.name, f"Row {its._place(line).row}", "Not tested yet", text]
    lines: dict[int, list[int]] = {}
    for line, column in cells:
        lines.setdefault(line, []).append(column)
    for line, columns in lines.items():
        text = " | ".join(written(grid.rows[line][column]) for column in columns)
        yield [grid.name, _left_over.address((line, columns[0])), "Text", text]
    for at, text in sorted(old.comments.items()):
        by = old.stored.authors.get(at)
        yield [grid.name, _left_over.address(at), f"Comment by {by}" if by else "Comment", text]
    linked = {cell.dress.link for cell in draft.dressed}
    for at, link in old.stored.links.items():
        if link not in linked:
            yield [grid.name, _left_over.address(at), "Link", " ".join(filter(None, link))]


def _tells(at: At, table: Table, draft: Draft) -> bool:
    """A header, or a cell that was read and only reworded, says nothing more."""
    if table.layout.header.first <= at[0] <= table.layout.header.last:
        return False
    use = next((column.use for column in table.layout.columns if column.index == at[1]), None)
    is_wordy = use == "Result" and " " in written(table.grid.rows[at[0]][at[1]])
    return is_wordy or not (use and at[0] in draft.moved.became[table])


def _state_defaults(file: Draft, register: Draft) -> None:
    """A new lot keeps the requirement that its file gave it, where the register has another."""
    known = {name.casefold() for name in register.loaded.origins}
    for name in _DEFAULTS:
        ours, theirs = register.settings[name], file.settings[name]
        if not known and ours is None:
            register.settings[name] = theirs
        elif theirs and _unplaced.plain(theirs) != _unplaced.plain(ours):
            at = file.moved.lots.titles.index(name)
            for row in file.moved.lots.rows:
                row[at] = row[at] or (None if str(row[0]).casefold() in known else theirs)


def _keep_answers(draft: Draft, loaded: Loaded, settled: Sequence[Answer]) -> None:
    """A later answer takes the place of an earlier one. Replace holds for one import only."""
    given = loaded.sheets.answers or Answers()
    answers = [
        answer
        for answer in given.given
        if answer.meaning == SEEN or answer in given.used or answer.name.casefold() == "encoding"
        if answer.meaning != REPLACE and answer._share is None
        if not _merging.is_question(answer.name) or answer in settled
    ]
    latest = {answer.name.casefold(): answer for answer in answers}
    lines = draft.lists[IMPORT_ANSWERS.name]
    lines[:] = [
        line
        for line in lines
        if (answer := latest.get(str(line[0]).casefold())) is None or line[1:2] == [answer.meaning]
    ]
    known = {str(line[0]).casefold() for line in lines}
    draft.add_answers((a for name, a in latest.items() if name not in known), IMPORT_ANSWERS)
