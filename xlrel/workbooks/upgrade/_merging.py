"""A file's rows, added to those of a register. What has changed is asked about."""

import datetime
import re
from collections.abc import Iterator, Sequence

from xlrel._schema.findings import Finding, Offer, Severity, review_id
from xlrel.cells.dates import read_date
from xlrel.cells.layout.answers import _IGNORED, COUNT, IGNORE, REPLACE, Answer, Answers
from xlrel.cells.values import BadValue, Cell
from xlrel.phrases import counted, listed
from xlrel.register._review.context import SEEN_BY
from xlrel.register._review.piles import written
from xlrel.workbooks.upgrade import _waiting
from xlrel.workbooks.upgrade._draft import Draft
from xlrel.workbooks.upgrade._lists import LEFT_OVER
from xlrel.workbooks.upgrade._matching import Doubt, Outcome, Row, Which, match
from xlrel.workbooks.upgrade._unplaced import plain
from xlrel.workbooks.upgrade.rows import NewSheet

IMPORTED_FROM = "Imported from"
_BATCH = re.compile(r"\(import (\d+)\)$")
_TOLD = ("Lot", "Test", "Date", "Serial", "Result", "Tested", "Failures", "Value", "Hours")
_UNCOMPARED = (IMPORTED_FROM, SEEN_BY, _waiting.TO_REVIEW)
_KEYS = {"Lots": ("Lot",), "Plans": ("Product", "Test", "From")}
_QUESTION = re.compile(r" change r[0-9a-f]{5}\b")
_ROOM = 160  # characters for the rows that a question shows


def is_question(text: str) -> bool:
    """Whether it has the name under which a change is answered."""
    return bool(_QUESTION.search(text))


def last_batch(tests: NewSheet) -> int:
    return max((_batch(_cells(tests, row).get(IMPORTED_FROM)) for row in tests.rows), default=0)


def _batch(source: Cell) -> int:
    found = _BATCH.search(source) if isinstance(source, str) else None
    return int(found[1]) if found else 0


def _cells(sheet: NewSheet, row: list[Cell]) -> dict[str, Cell]:
    return {title: cell for title, cell in zip(sheet._header, row) if cell is not None}


def _name(cell: Cell) -> str:
    return "" if cell is None else plain(cell).casefold()


def _days(cell: Cell) -> set[datetime.date | None]:
    try:
        days = read_date(cell)
    except BadValue:
        return set()
    return {days.day_first, days.month_first} - {None}


def _agree(one: Cell, other: Cell) -> bool:
    """A date such as 01/02/2025 agrees with either of its days."""
    has_date = isinstance(one, datetime.date) != isinstance(other, datetime.date)
    return _name(one) == _name(other) or (has_date and bool(_days(one) & _days(other)))


def _rows(sheet: NewSheet, other: NewSheet, unseen: Sequence[str] = ()) -> list[Row]:
    """A date that reads two ways stays text, but the other sheet may know its day."""
    at = sheet.titles.index("Date")
    known = {d for c in {row[at] for row in other.rows} if not isinstance(c, str) for d in _days(c)}
    days: dict[Cell, Cell] = {}
    for cell in {row[at] for row in sheet.rows} - {None}:
        possible = _days(cell) & known if isinstance(cell, str) else _days(cell)
        days[cell] = possible.pop() if len(possible) == 1 else cell
    declined = [sheet.extra_titles[at] for at in sheet.declined]
    ignored = {*_TOLD, *_UNCOMPARED, *unseen, *declined}
    found = []
    for row in sheet.rows:
        cells = _cells(sheet, row)
        lot, test, day, serial, result, tested, failures, value, hours = map(cells.get, _TOLD)
        which = Which(_name(lot), _name(test), days.get(day), _name(serial))
        counts = (
            (tested or 0, failures or 0) if tested or not result else (1, int(result == "Fail"))
        )
        outcome = Outcome(*counts, value and float(plain(value)), hours and float(plain(hours)))
        words = frozenset(plain(cell) for title, cell in cells.items() if title not in ignored)
        if isinstance(day, datetime.datetime) and day.time() != datetime.time():
            words |= {day.strftime("%H:%M:%S")}
        asides = frozenset(plain(cells.get(title)) for title in declined)
        found.append(Row(row, which, outcome, words, _batch(cells.get(IMPORTED_FROM)), asides))
    return found


def _told(cells: dict[str, Cell]) -> str:
    bare = ("Date", "Test", "Result", "Note")
    return ", ".join(
        written(cell) if title in bare else f"{title.removesuffix(f' {_IGNORED}')} {written(cell)}"
        for title, cell in cells.items()
        if title not in ("Lot", *_UNCOMPARED)
    )


class Merger:
    """`questions` are those with no answer yet, and `settled` the answers worth remembering."""

    def __init__(self, register: Draft, file: Draft, answers: Answers) -> None:
        self._register, self._file, self._answers = register, file, answers
        self.questions: list[Finding] = []
        self.settled: list[Answer] = []
        self.added = self.repeated = self.replaced = 0
        known = len(register.moved.tests._header)
        for name, sheet in file.moved._sheets.items():
            self._line_up(register.moved._sheets[name], sheet)
        for name, key in _KEYS.items():
            self._by_key(register.moved._sheets[name], file.moved._sheets[name], key)
        self._tests(register.moved.tests, file.moved.tests, known)
        decisions = register.moved.decisions
        made = [_cells(decisions, row) for row in decisions.rows]
        for row in file.moved.decisions.rows:
            if not any(not _differing(cells, _cells(decisions, row), True) for cells in made):
                decisions.rows.append(row)

    def _line_up(self, ours: NewSheet, theirs: NewSheet) -> None:
        """Give both sheets the same columns. The rows stay the same objects."""
        titles = [
            aside if (aside := f"{title} {_IGNORED}") in ours.extra_titles else title
            for title in theirs.extra_titles
        ]
        first = len(ours.titles)
        places = [*range(first), *map(ours._extra, titles)]
        ours.declined |= {places[first + at] - first for at in theirs.declined}
        renamed = dict(zip(theirs.extra_titles, titles))
        self._register.dressed += [
            cell._replace(title=renamed.get(cell.title, cell.title))
            for cell in self._file.dressed
            if cell.sheet == ours.name and cell.row is not None
        ]
        width = len(ours._header)
        for row in theirs.rows:
            row[:] = map(dict(zip(places, row)).get, range(width))
        for row in ours.rows:
            row.extend([None] * (width - len(row)))
        theirs.extra_titles, theirs.declined = ours.extra_titles, ours.declined

    def _ask(self, about: str, shown: Sequence[str], text: str, *choices: str) -> str | None:
        """The answer is for just what is `shown`, so that it settles no later change."""
        name = f"{about} change {review_id('import', shown)[:6]}"
        answer = self._answers.meaning(name, choices)
        if answer is None:
            offers = tuple(Offer(name, choice) for choice in ("", *choices))  # with no best guess
            self.questions.append(Finding("row-changed", Severity.FAULT, text, offers=offers))
        elif answer == IGNORE:
            self.settled.append(Answer(name, IGNORE))
        return answer

    def _by_key(self, ours: NewSheet, theirs: NewSheet, key: Sequence[str]) -> None:
        places = list(map(ours.titles.index, key))
        known = {tuple(_name(row[at]) for at in places): row for row in ours.rows}
        ignored = {ours.extra_titles[at] for at in ours.declined}
        for row in theirs.rows:
            old = known.get(tuple(_name(row[at]) for at in places))
            if old is None:
                ours.rows.append(row)
                continue
            was, now = _cells(ours, old), _cells(ours, row)
            changes = [title for title in _differing(was, now, False) if title not in ignored]
            about = " ".join([key[0], *(written(row[at]) for at in places if row[at])])
            told = [
                f"{t} is {written(now[t])} in the file, and {written(was[t])} in the register"
                for t in changes
            ]
            text = (
                f"{about} has changed: {'; '.join(told)}. Answer {REPLACE} if the file is right, "
                f"or {IGNORE} if the register is."
            )
            if changes and self._ask(about, told, text, REPLACE, IGNORE) == REPLACE:
                earlier = "; ".join(f"{title} {written(was.pop(title))}" for title in changes)
                self._register.add(LEFT_OVER, [[ours.name, None, f"{about}, replaced", earlier]])
            for at, title in enumerate(ours._header):
                if title not in was and title != SEEN_BY:
                    old[at] = row[at]

    def _tests(self, ours: NewSheet, theirs: NewSheet, known: int) -> None:
        """The register had the first `known` columns. A further one is no change, but news."""
        further = ours._header[known:]
        repeated, new, doubts = match(_rows(ours, theirs), _rows(theirs, ours, further))
        for old, again in repeated if further else ():
            for at, title in enumerate(further, known):
                old.cells[at] = None if title == IMPORTED_FROM else again.cells[at]
        taken, dropped = {id(row.cells) for row in new}, set[int]()
        self.repeated = len(repeated)
        for doubt in doubts.values():
            answer = self._settle(ours, doubt)
            if answer in (REPLACE, COUNT):
                taken.update(id(row.cells) for row in doubt.in_file)
            if answer == REPLACE:
                dropped.update(id(row.cells) for row in doubt.in_register)
                self._set_aside(ours, doubt.in_register, "replaced")
            elif answer == IGNORE and doubt.alike:
                self.repeated += len(doubt.in_file)
            elif answer == IGNORE:
                self._set_aside(ours, doubt.in_file, "not imported")
        self.added, self.replaced = len(taken), len(dropped)
        ours.rows[:] = [row for row in ours.rows if id(row) not in dropped]
        ours.rows += [row for row in theirs.rows if id(row) in taken]

    def _settle(self, sheet: NewSheet, doubt: Doubt) -> str | None:
        lot = doubt.in_register[0].cells[0]
        was, now = (
            [_told(_cells(sheet, row.cells)) for row in rows]
            for rows in (doubt.in_register, doubt.in_file)
        )
        source = _cells(sheet, (doubt.in_file or doubt.in_register)[0].cells).get(IMPORTED_FROM, "")
        where = f" See {_BATCH.sub('', source).strip()}." if source else ""
        if doubt.alike:
            choices: tuple[str, ...] = (IGNORE, COUNT)
            text = (
                f"the file has {_some(now)}, and so has the register.{where} Answer {IGNORE} if "
                f"they are the same tests, or {COUNT} if they are further ones."
            )
        elif now:
            choices = (REPLACE, IGNORE, COUNT)
            text = (
                f"the register has {_some(was)}, but the file has {_some(now)}.{where} Answer "
                f"{REPLACE} if the file is right, {IGNORE} if the register is, or {COUNT} if these "
                "are different tests."
            )
        else:
            choices = (IGNORE, REPLACE)
            text = (
                f"the register has {_some(was)}, which this file has not, or has under another "
                f"date or lot. Answer {REPLACE} if the file is right, or {IGNORE} to keep what the "
                "register has."
            )
        # Next month's rows may look the same again, and still be other tests.
        files = [source.sha256 for source in self._file.loaded.sources]
        occasion = [*files, str(len(sheet.rows))] if doubt.alike else []
        return self._ask(
            f"Tests of {lot}", [*was, "", *now, *occasion], f"Lot {lot}: {text}", *choices
        )

    def _set_aside(self, sheet: NewSheet, rows: list[Row], what: str) -> None:
        """A failure or a value that no longer counts must be seen before its lot is READY."""
        cells = [_cells(sheet, row.cells) for row in rows]
        self._register.add(LEFT_OVER, _lines(cells, what))
        told = [_told(c) for c, row in zip(cells, rows) if any(row.outcome[1:3]) or row.words]
        if told:
            lots = self._register.moved.lots.rows
            lot = next(row for row in lots if _name(row[0]) == rows[0].which.lot)
            _waiting.note(self._register, lot, f"Import {what}: {_some(told)}")


def _lines(rows: list[dict[str, Cell]], what: str) -> Iterator[list[Cell]]:
    for cells in rows:
        source = _BATCH.sub("", cells.get(IMPORTED_FROM, "Tests")).strip()
        yield [source, None, f"A test of lot {cells['Lot']}, {what}", _told(cells)]


def _some(rows: list[str]) -> str:
    different = [f'"{row}"' for row in dict.fromkeys(rows)]
    return f"{counted(len(rows), 'row')} ({listed(different, _ROOM)})"


def _differing(was: dict[str, Cell], now: dict[str, Cell], blanks_too: bool) -> list[str]:
    titles = (t for t in now if t not in _UNCOMPARED and (blanks_too or t in was))
    return [title for title in titles if not _agree(was.get(title), now[title])]
