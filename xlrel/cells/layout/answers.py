"""The user's answers to questions about a file: flags of the command, or lines of a small table."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PurePath

from xlrel._schema import columns
from xlrel.cells import values, words
from xlrel.cells.grids import Grid
from xlrel.cells.values import BadValue, Cell
from xlrel.errors import Faults

IGNORE, COUNT, SKIP_ROW, PASS, FAIL = "Ignore", "Count", "Skip row", "Pass", "Fail"
SEEN, REPLACE = "Seen", "Replace"
SAMPLES_ACROSS, TESTS_ACROSS = "Samples across", "Tests across"  # said of the first such column
BOTH_COUNTS = ("Failures / Tested", "Passed / Tested", "Tested / Failures", "Passed / Failures")
STRUCK_ROWS = "struck rows"
CELL_COMMENTS = "cell comments"
HEADERS = ("Name", "Read as")
# The headers of the table that xlrel writes for the user to fill in.
_WRITTEN = (
    "Question",
    "Where",
    "Sample values",
    "Name",
    "Best guess",
    "Read as",
    "Seen by",
    "Item",
)
_TEST_COLUMNS = columns.names(columns.TESTS)
LOT_COLUMNS = tuple(name for name in columns.names(columns.LOTS) if name not in _TEST_COLUMNS)
COLUMNS = tuple(dict.fromkeys(("Lot", *LOT_COLUMNS, *_TEST_COLUMNS, "Passed", "Unit")))
_LOT = "Lot "  # "Lot A-101" says which lot a name stands for
_ENCODING = "Encoding"
_IGNORED = "(ignored)"
_OF_COLUMNS = (*COLUMNS, SAMPLES_ACROSS, TESTS_ACROSS, *BOTH_COUNTS)
_COLUMNS = {words.key(name): name for name in _OF_COLUMNS}
_OTHERS = {words.key(name): name for name in (IGNORE, COUNT, SKIP_ROW, PASS, FAIL, SEEN, REPLACE)}
_SETTINGS = ("Required", "Confidence")
_SOMEONE = "an answer"


@dataclass(frozen=True)
class Answer:
    """That a column, sheet, word or lot called `name` is to be read as `meaning`.

    Or that the item to review with this id was Seen, `by` someone. Or that Required or Confidence
    is a share, such as "95%", where the register does not say.
    """

    name: str
    meaning: str
    by: str = ""

    @classmethod
    def for_lot(cls, name: str, lot: str) -> "Answer":
        return cls(name, _LOT + lot)

    @classmethod
    def for_column(cls, name: str, meaning: str) -> "Answer":
        known = _COLUMNS.get(words.key(meaning)) or _COLUMNS.get(words.header_key(meaning))
        if known is None:
            raise BadValue(f"{values.show(meaning)} is no column. Use one of {', '.join(COLUMNS)}.")
        return cls(name, known)

    @classmethod
    def for_word(cls, name: str, meaning: str) -> "Answer":
        if meaning[: len(_LOT)].casefold() == _LOT.casefold():
            return cls.for_lot(name, meaning[len(_LOT) :])
        for kind, result in (("pass", PASS), ("fail", FAIL)):
            if words.is_word(meaning, kind):
                return cls(name, result)
        if (said := _OTHERS.get(words.key(meaning))) in (SKIP_ROW, IGNORE, REPLACE):
            return cls(name, REPLACE if said == REPLACE else SKIP_ROW)
        raise BadValue(f"{values.show(meaning)} is not Pass, Fail, Skip row, or Lot and a name.")

    @property
    def flag(self) -> str:
        """As it is typed after the command."""
        if self.meaning in (IGNORE, COUNT):
            return f'--{self.meaning.lower()} "{self.name}"'
        if self.meaning == SEEN:
            return f"--seen {self.name}"
        if self._share is not None:
            flag = "reliability" if self.name == "Required" else "confidence"
            return f"--{flag} {self._share:.15g}"
        flag = "column" if self.meaning in _OF_COLUMNS else "word"
        return f'--{flag} "{self.name}={self.meaning}"'

    @property
    def line(self) -> str:
        """As it stands in a CSV file."""
        cells = (self.name, self.meaning, self.by)[: 3 if self.by else 2]
        return ",".join('"' + c.replace('"', '""') + '"' if {*c} & {*',;"'} else c for c in cells)

    @property
    def _share(self) -> float | None:
        return _as_share(self.meaning) if self.name in _SETTINGS else None


def _as_share(text: str) -> float | None:
    try:
        return values.probability(values.with_percent(text.replace(",", ".")), ".")
    except BadValue:
        return None


def answers_file(register: str) -> str:
    """The name of the file that keeps the answers for a register of this name."""
    return f"{PurePath(register).stem}.columns.csv"


def _plain(name: Cell) -> str:
    return values.tidy(name if isinstance(name, str) else values.show(name)).casefold()


class Answers:
    """Where two answers disagree, the later one holds."""

    def __init__(self, given: Iterable[Answer] = ()) -> None:
        self.given = tuple(dict.fromkeys(given))
        self.used: set[Answer] = set()
        self._by_name: dict[str, list[Answer]] = {}
        for answer in self.given:
            self._by_name.setdefault(_plain(answer.name), []).insert(0, answer)

    def __bool__(self) -> bool:
        return bool(self.given)

    def meaning(self, name: Cell, among: Iterable[str]) -> str | None:
        for answer in self._by_name.get(_plain(name), ()) if self.given else ():
            if answer.meaning in among:
                self.used.add(answer)
                return answer.meaning
        return None

    def column(self, title: str) -> str | None:
        """A header may itself say to ignore it, which holds where no answer can be given."""
        said = self.meaning(title, (*COLUMNS, IGNORE))
        return said or (IGNORE if title.casefold().endswith(_IGNORED) else None)

    def _column_or_shape(self, title: str) -> str | None:
        return self.meaning(title, (*_OF_COLUMNS, IGNORE))

    def sheet(self, grid: Grid) -> str | None:
        """Ignore or Count, said of the sheet by its short or its full name, or of its file."""
        names = (grid.name, grid.sheet, grid.file)
        return next(filter(None, (self.meaning(n, (IGNORE, COUNT)) for n in names if n)), None)

    def lot(self, name: Cell) -> str | None:
        said = [answer.meaning for answer in self._by_name.get(_plain(name), ())]
        found = self.meaning(name, [meaning for meaning in said if meaning.startswith(_LOT)])
        return found and found.removeprefix(_LOT)

    def _seen_by(self, item: str) -> str:
        """Who cleared the item with this id: "an answer" if nobody is named, "" if it is open."""
        seen = [answer for answer in self._by_name.get(_plain(item), ()) if answer.meaning == SEEN]
        self.used.update(seen)
        return next((answer.by for answer in seen if answer.by), _SOMEONE if seen else "")

    def _setting(self, name: str) -> float | None:
        """The share that was answered for Required or Confidence."""
        for answer in self._by_name.get(_plain(name), ()):
            if answer._share is not None:
                self.used.add(answer)
                return answer._share
        return None

    @property
    def encoding(self) -> str | None:
        said = self._by_name.get(_ENCODING.casefold(), ())
        return self.meaning(_ENCODING, {a.meaning for a in said} - {*COLUMNS, *_OTHERS.values()})


def _answer(name: str, meaning: str = "", by: str = "") -> Answer:
    if known := _OTHERS.get(words.key(meaning)):
        return Answer(name, known, by if known == SEEN else "")
    if name.capitalize() in _SETTINGS and _as_share(meaning) is not None:
        return Answer(name.capitalize(), meaning)
    if name.casefold() == _ENCODING.casefold():
        return Answer(name, meaning)
    try:
        return Answer.for_column(name, meaning)
    except BadValue:
        return Answer.for_word(name, meaning)


def _filled(row: list[Cell]) -> list[str]:
    shown = (values.tidy(c) if isinstance(c, str) else values.show(c) for c in row if c is not None)
    return [text for text in shown if text]


def _written_rows(grid: Grid) -> list[tuple[int, dict[str, str]]] | None:
    """Each line under the header by its columns, if this is a table that xlrel wrote."""
    headers = (line for line, row in enumerate(grid.rows[:10]) if {*_WRITTEN} <= {*_filled(row)})
    if (top := next(headers, None)) is None:
        return None
    at = {header: [*map(_plain, grid.rows[top])].index(header.casefold()) for header in _WRITTEN}
    rows = (
        (line, {name: "".join(_filled(row[index : index + 1])) for name, index in at.items()})
        for line, row in enumerate(grid.rows[top + 1 :], top + 1)
    )
    return [(line, row) for line, row in rows if row["Where"] or row["Name"] or row["Item"]]


def _read_written(grid: Grid, rows: list[tuple[int, dict[str, str]]]) -> list[Answer]:
    """A line with no answer is still open. The newest answers stand at the top."""
    found, faults = [], []
    for line, row in reversed([(line, row) for line, row in rows if row["Read as"]]):
        name = row["Item"] if words.key(row["Read as"]) == words.key(SEEN) else row["Name"]
        try:
            found.append(_answer(values.usable(name), row["Read as"], row["Seen by"]))
        except BadValue:
            faults.append(
                f"{grid.place(line)}: {values.show(row['Read as'])} does not answer this question. "
                "Choose from the list under Read as, or clear the cell."
            )
    if faults:
        raise Faults(faults[::-1])
    return found


def is_table_of_answers(grid: Grid) -> bool:
    """It has the header Name, Read as; or it is a sheet named Columns that holds only answers."""
    if any(list(map(_plain, _filled(row)[:2])) == ["name", "read as"] for row in grid.rows[:10]):
        return True
    if _written_rows(grid) is not None:
        return True
    if _plain(grid.sheet or "") != "columns":
        return False
    try:
        return bool(read_answers(grid))
    except Faults:
        return False


def read_answers(grid: Grid) -> list[Answer]:
    """Lines above the first answer may be a title and a header.

    A third column is for remarks, or beside Seen for who saw it.
    """
    if (written := _written_rows(grid)) is not None:
        return _read_written(grid, written)
    found: list[Answer] = []
    faults = []
    started = False
    for line, row in enumerate(grid.rows):
        cells = _filled(row)
        if not cells:
            continue
        try:
            found.append(_answer(*cells[:3]))
        except BadValue:
            if started:
                faults.append(
                    f"{grid.place(line)}: beside {values.show(cells[0])}, type a column such as "
                    "Failures, or Ignore, Count, Pass, Fail, Skip row or Seen."
                )
        started = started or len(cells) > 1
    if faults:
        raise Faults(faults)
    return found
