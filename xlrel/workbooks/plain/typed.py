"""How formulas reach the rows of a sheet that people type in.

No formula points at such a row: each reads the nth cell of a column that starts at its header. So
sorting, cutting, inserting and deleting rows leave the formulas as they are.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calls import quoted
from xlrel.workbooks.plain import rules
from xlrel.workbooks.plain._own_columns import OwnColumns
from xlrel.workbooks.plain.book import PlainBook, Step
from xlrel.workbooks.plain.phrasing import (
    NOTHING,
    Case,
    first_of,
)
from xlrel.workbooks.plain.rules import Fault
from xlrel.workbooks.register.inputs import Field

SPARE_ROWS = 15_000  # that may be deleted before a column's range is too short
UPGRADE = "Run xlrel assess or xlrel upgrade on this file"
ERROR_CELL = "a cell holds an error value. Mend the cell, or clear it."


def searchable(text: str) -> str:
    """Text that MATCH takes neither for a number nor for a pattern, and that is not too long."""
    for wildcard, stand_in in (("*", "|s"), ("?", "|q"), ("~", "|t")):
        text = f'SUBSTITUTE({text},"{wildcard}","{stand_in}")'
    return f'LEFT("k"&{text},250)'


def tidy(cell: str) -> str:
    return f'TRIM(SUBSTITUTE({cell},"\u00a0"," "))'


@dataclass(frozen=True)
class _Several(Fault):
    """Faults that a step has looked for: `first` is a place among the `messages`, or 0."""

    first: Step
    messages: Sequence[str]


def _numbered(faults: Sequence[Fault]) -> tuple[list[Case], list[str]]:
    """Cases that give a fault's place among the messages."""
    cases: list[Case] = []
    messages: list[str] = []
    for fault in faults:
        if isinstance(fault, _Several):
            cases.append((fault.condition, f"{len(messages)}+{fault.first}"))
            messages += fault.messages
        else:
            messages.append(fault.message)
            cases.append((fault.condition, len(messages)))
    return cases, messages


class Typed:
    """A sheet that people type in, as Working sees it: one row for each of the first `most`."""

    def __init__(
        self, book: PlainBook, header: Area, fields: Sequence[Field], most: int, position: Step
    ) -> None:
        self.book, self.header, self.most, self.position = book, header, most, position
        self.sheet = header.sheet
        self.columns = {
            field.title: f"{self.sheet}_{field.title.lower().replace(' ', '_')}" for field in fields
        }
        self.cells = f"{self.sheet}_cells"
        whole = header.to(header.cell(most + SPARE_ROWS, header.width - 1))
        book.name(self.cells, whole)
        for index, name in enumerate(self.columns.values()):
            book.name(name, whole.column(index))
        self.own = OwnColumns(book, whole, self.columns, position)
        row = f"INDEX({self.cells},{position}+1,0)"
        self._filled = self.step("cells filled", f"COUNTA({row})")
        self.name = self.step("name", f"IFERROR({tidy(self['Lot'])},{NOTHING})")
        joined = "&".join(f"LEFT(TRIM({self[title]}))" for title in self.columns)
        # 0 for a blank row, and -1 for one that holds an error value. SUM passes on any error, so
        # only an odd row is read cell by cell.
        usual = [(f"{self._filled}=0", 0), (f'AND({self.name}<>"",ISNUMBER(SUM({row})))', 1)]
        self.state = self.step("state", first_of(usual, f'IFERROR(IF({joined}="",0,1),-1)'))
        self.key = self.if_named("key", searchable(f"LOWER({self.name})"))
        self._header_row = book.working(f"{self.sheet}: header row", f"ROW({header.cell(0)})")

    def __getitem__(self, title: str) -> str:
        return self.cell(title, self.position)

    def cell(self, title: str, position: object) -> str:
        return f"INDEX({self.columns[title]},{position}+1)"

    def step(self, title: str, formula: str) -> Step:
        return self.book.step(f"{self.sheet}: {title}", self.most, formula)

    def in_use(self, title: str, formula: str, blank: object = 0) -> Step:
        """A step that costs nothing in a blank row."""
        return self.step(title, f"IF({self.state}=0,{blank},{formula})")

    def if_named(self, title: str, formula: str) -> Step:
        """Likewise, but edits to the other columns do not make it calculate again."""
        return self.step(title, f'IF({self.name}="",0,{formula})')

    def place(self, position: object) -> str:
        return f'"{self.sheet}, row "&({self._header_row}+{position})'

    def number_faults(self) -> list[Fault]:
        numbers = (title for title in self.columns if title in rules.BY_LABEL)
        return list(chain(*(rules.BY_LABEL[title].faults(title, self[title]) for title in numbers)))

    def _apart(self, title: str, faults: Sequence[Fault]) -> Fault:
        """The same faults, found in a step that only edits to their own columns calculate again.

        An edit makes every row that reads its column calculate again, with all else that it reads.
        """
        cases, messages = _numbered(faults)
        first = self.step(title, f"IFERROR({first_of(cases, 0)},1)")
        return _Several(f"{first}>0", "", first, messages)

    def check(self, faults: Sequence[Fault]) -> "Checked":
        cases, messages = _numbered([Fault(f"{self.state}<0", ERROR_CELL), *faults])
        return Checked(
            self.in_use("fault", f"IFERROR({first_of(cases, 0)},1)"),
            self.book.step(f"{self.sheet}: messages", len(messages), messages),
            self,
        )

    def layout_faults(self) -> list[Case]:
        """Changes to the sheet after which some of it might go unread."""
        headers = (f'INDEX({name},1)="{title}"' for title, name in self.columns.items())
        _, *others = (f'COUNTIF({name},"<>")' for name in self.columns.values())
        changed = (
            f"{self.sheet}: a header is changed or missing. Undo that, or restore the headers: "
            f"{', '.join(self.columns)}."
        )
        outside = (
            f"{self.sheet}: something is typed outside the table or under no header, where it "
            "would be overlooked. Clear it, move it into the table, or give its column a header."
        )
        outgrown = (
            f"This workbook is outgrown: it reads {self.most:,} rows of {self.sheet}, and there "
            f"is something below them. {UPGRADE}, or move finished lots to another copy."
        )
        shrunk = f"{self.sheet}: too many rows were deleted. Copy your rows into a fresh workbook."
        read = f"SUM({self._filled.cells})+COUNTA(INDEX({self.cells},1,0))"
        # Column A is left out, since the line that shows this message stands in it.
        watched = f"{self.sheet}!$B:$CZ"
        under_headers = "+".join([*others, self.own.cells_filled(watched)])
        return [
            (f"NOT(IFERROR(AND({','.join(headers)},{self._header_row}>0),FALSE))", quoted(changed)),
            (f"ROWS({self.cells})<={self.most}", quoted(shrunk)),
            (f"COUNTA({self.cells})>{read}", quoted(outgrown)),
            (f'COUNTIF({watched},"<>")>{under_headers}', quoted(outside)),
            self.own.results(),
        ]


@dataclass(frozen=True)
class Checked:
    """Each row's first fault, as its place among the `messages`, or 0."""

    fault: Step
    messages: Step
    typed: Typed

    def message(self, position: object) -> str:
        return f'{self.typed.place(position)}&": "&{self.messages.at(self.fault.at(position))}'
