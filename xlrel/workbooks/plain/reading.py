"""Formulas that read and check Lots, Tests and Settings, a row at a time.

They refuse whatever `xlrel assess` refuses, and also whatever it would have to interpret. No
formula points at a row that people type in: each reads the nth cell of a column that starts at its
header, so sorting, cutting, inserting and deleting rows leave the formulas as they are.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from xlrel.register.model import CLASSICAL, FORMAT_VERSION, METHODS
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calls import quoted
from xlrel.workbooks.plain import rules
from xlrel.workbooks.plain.book import PlainBook, Step
from xlrel.workbooks.plain.phrasing import (
    NOTHING,
    Case,
    first_of,
    is_blank,
    is_given,
    is_word,
    number_or,
)
from xlrel.workbooks.plain.rules import Fault
from xlrel.workbooks.register.inputs import LOT_FIELDS, SETTINGS, TEST_FIELDS, Field

MOST_LOTS, MOST_TESTS = 200, 5_000
SPARE_ROWS = 15_000  # that may be deleted before a column's range is too short
UPGRADE = "Run xlrel assess or xlrel upgrade on this file"

_NUMBERS = {
    "Made": rules.DATE,
    "Size": rules.SIZE,
    "Used": rules.COUNT,
    "Required": rules.PROBABILITY,
    "Confidence": rules.PROBABILITY,
    "Good reliability": rules.PROBABILITY,
    "Lower limit": rules.NUMBER,
    "Upper limit": rules.NUMBER,
    "Mission hours": rules.POSITIVE,
    "Date": rules.DATE,
    "Tested": rules.COUNT,
    "Failures": rules.COUNT,
    "Value": rules.NUMBER,
    "Hours": rules.AMOUNT,
    "Pooling alpha": rules.PROBABILITY,
    "Most months between lots": rules.COUNT,
    "Cost of one test": rules.AMOUNT,
    "Producer risk": rules.PROBABILITY,
    "Pooling floor": rules.FLOOR,
}
_ERROR_CELL = "a cell holds an error value. Mend the cell, or clear it."


def _searchable(text: str) -> str:
    """Text that MATCH takes neither for a number nor for a pattern, and that is not too long."""
    for wildcard, stand_in in (("*", "|s"), ("?", "|q"), ("~", "|t")):
        text = f'SUBSTITUTE({text},"{wildcard}","{stand_in}")'
    return f'LEFT("k"&{text},250)'


def _tidy(cell: str) -> str:
    return f'TRIM(SUBSTITUTE({cell},"\u00a0"," "))'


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
        self._filled = self.step("cells filled", f"COUNTA(INDEX({self.cells},{position}+1,0))")
        joined = "&".join(f"LEFT(TRIM({self[title]}))" for title in self.columns)
        # 0 for a blank row, and -1 for one that holds an error value.
        self.state = self.step("state", f'IF({self._filled}=0,0,IFERROR(IF({joined}="",0,1),-1))')
        self.name = self.step("name", f"IFERROR({_tidy(self['Lot'])},{NOTHING})")
        self.key = self.if_named("key", _searchable(f"LOWER({self.name})"))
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
        numbers = (title for title in self.columns if title in _NUMBERS)
        return list(chain(*(_NUMBERS[title].faults(title, self[title]) for title in numbers)))

    def check(self, faults: Sequence[Fault]) -> "Checked":
        faults = [Fault(f"{self.state}<0", _ERROR_CELL), *faults]
        cases = [(fault.condition, number) for number, fault in enumerate(faults, 1)]
        messages = [fault.message for fault in faults]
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
            f"{self.sheet}: something is typed outside the table or in an added column, where it "
            f"would be overlooked. Clear it or move it into the table. Or: {UPGRADE}."
        )
        outgrown = (
            f"This workbook is outgrown: it reads {self.most:,} rows of {self.sheet}, and there "
            f"is something below them. {UPGRADE}, or move finished lots to another copy."
        )
        shrunk = f"{self.sheet}: too many rows were deleted. Copy your rows into a fresh workbook."
        read = f"SUM({self._filled.cells})+{len(self.columns)}"
        return [
            (f"NOT(IFERROR(AND({','.join(headers)},{self._header_row}>0),FALSE))", quoted(changed)),
            (f"ROWS({self.cells})<={self.most}", quoted(shrunk)),
            (f"COUNTA({self.cells})>{read}", quoted(outgrown)),
            # Column A is left out, since the line that shows this message stands in it.
            (f'COUNTIF({self.sheet}!$B:$CZ,"<>")>{"+".join(others)}', quoted(outside)),
        ]


@dataclass(frozen=True)
class Checked:
    """Each row's first fault, as its place among the `messages`, or 0."""

    fault: Step
    messages: Step
    typed: Typed

    def message(self, position: object) -> str:
        return f'{self.typed.place(position)}&": "&{self.messages.at(self.fault.at(position))}'


@dataclass(frozen=True)
class Reading:
    """The steps have a row for each row of Lots. Their figures hold only where `fault` is empty.

    `owner` and `test_faults` have a row for each row of Tests instead. `copied` is the position of
    a row of counts that repeats another. `blocker` leaves every lot without a verdict, and `stray`
    is a fault that may be any lot's.
    """

    lots: Typed
    tests: Typed
    lot_faults: Step
    test_faults: Step
    owner: Step
    copied: Step
    required: Step
    confidence: Step
    tested: Step
    failures: Step
    destructive: Area
    fault: Step
    blocker: Area
    stray: Area
    first_fault: Area


def read(book: PlainBook, lots_header: Area, tests_header: Area, settings: Area) -> Reading:
    """`settings` is the column of their values, from its header to the format version."""
    position = book.step("Position", MOST_TESTS, range(1, MOST_TESTS + 1))
    lots = Typed(book, lots_header, LOT_FIELDS, MOST_LOTS, position)
    tests = Typed(book, tests_header, TEST_FIELDS, MOST_TESTS, position)
    default = {each.label: f"INDEX({settings},{row})" for row, each in enumerate(SETTINGS, 2)}
    destructive = book.working(
        "Tests destroy", f"IFERROR(NOT({is_word(default['Tests destroy the item'], 'No')}),TRUE)"
    )

    owner = _owners(lots, tests)
    failed = f"IF({is_word(tests['Result'], 'Fail')},1,0)"
    row_tested = tests.if_named("items", number_or(tests["Tested"], 1))
    row_failures = tests.if_named("failed", number_or(tests["Failures"], f"IFERROR({failed},0)"))
    same_serial, same_row = _repeats(lots, tests, owner)
    test_checks = tests.check(_test_faults(lots, tests, owner, row_failures, same_serial))
    spoils = tests.step("spoils lot", f"IF({test_checks.fault}>0,{owner},-1)")

    tested = lots.if_named("items", f"SUMIF({owner.cells},{position},{row_tested.cells})")
    failures = lots.if_named("failed", f"SUMIF({owner.cells},{position},{row_failures.cells})")
    required, confidence = (
        lots.in_use(f"{title} in force", number_or(lots[title], number_or(default[title], 0)))
        for title in ("Required", "Confidence")
    )
    spoilt_by = _first_marked(lots, "faulty test row", spoils)
    copied = _first_marked(
        lots, "copied test row", tests.step("copy in lot", f"{same_row}*{owner}")
    )
    twin = _twins(lots)
    lot_checks = lots.check(
        [
            Fault(f'{lots.name}=""', "the lot has no name. Type one, or clear the row."),
            Fault(f"{twin}>0", "this lot is listed twice. Rename or delete one."),
            *(Fault(rules.spells_error(lots[title]), _ERROR_CELL) for title in ("Lot", "Product")),
            *lots.number_faults(),
            *_method_faults(lots, default["Method"]),
            *_requirement_faults(lots, required, confidence),
            *_size_faults(lots, f"IF({spoilt_by}=0,{tested},0)", destructive),
        ]
    )

    blockers = [
        *lots.layout_faults(),
        *tests.layout_faults(),
        *_settings_faults(default, f"INDEX({settings},{settings.height})"),
    ]
    damaged = quoted("Settings holds an error value, or cells were deleted. Undo that, or mend it.")
    blocker = book.working("Blocker", f"IFERROR({first_of(blockers)},{damaged})")
    fault = lots.in_use(
        "reason",
        first_of(
            [
                (f'{blocker}<>""', quoted("See the line above the table.")),
                (f"{lot_checks.fault}>0", lot_checks.message(position)),
                (f"{spoilt_by}>0", test_checks.message(spoilt_by)),
            ]
        ),
        NOTHING,
    )

    def first(title: str, checks: Checked, wanted: object, among: Step, otherwise: object) -> Area:
        found = book.working(f"{title}: row", f"IFERROR(MATCH({wanted},{among.cells},0),0)")
        return book.working(title, f"IF({found}>0,{checks.message(found)},{otherwise})")

    nobodys = lots.in_use("belongs to no lot", f'IF(OR({lots.name}="",{twin}>0),1,0)')
    stray = first("Stray lot", lot_checks, 1, nobodys, NOTHING)
    stray = first("Stray", test_checks, 0, spoils, stray)
    has_fault = lots.in_use("has a fault", f'IF({fault}="",0,1)')
    any_fault = f"IFERROR({fault.at(f'MATCH(1,{has_fault.cells},0)')},{NOTHING})"
    first_fault = book.working(
        "First fault", first_of([(f'{each}<>""', each) for each in (blocker, stray)], any_fault)
    )
    return Reading(
        lots=lots,
        tests=tests,
        lot_faults=lot_checks.fault,
        test_faults=test_checks.fault,
        owner=owner,
        copied=copied,
        required=required,
        confidence=confidence,
        tested=tested,
        failures=failures,
        destructive=destructive,
        fault=fault,
        blocker=blocker,
        stray=stray,
        first_fault=first_fault,
    )


def _owners(lots: Typed, tests: Typed) -> Step:
    """The position in Lots of each test row's lot, or 0.

    MATCH proposes and EXACT decides, since MATCH may take different letters to be the same.
    """
    found = tests.if_named("likely lot", f"IFERROR(MATCH({tests.key},{lots.key.cells},0),0)")
    same = f"EXACT(LOWER({tests.name}),LOWER({lots.name.at(found)}))"
    return tests.step("its lot", first_of([(f"{found}=0", 0), (same, found)], 0))


def _first_marked(lots: Typed, title: str, marks: Step) -> Step:
    """The position of the first test row that is marked with this lot's position, or 0."""
    marked = lots.book.working(f"Any {title}", f"MAX({marks.cells})>0")
    found = f"IFERROR(MATCH({lots.position},{marks.cells},0),0)"
    return lots.if_named(title, f"IF({marked},{found},0)")


def _twins(lots: Typed) -> Step:
    """1 for each of the lots that share a name."""
    first = lots.if_named("first of its name", f"MATCH({lots.key},{lots.key.cells},0)")
    return lots.if_named("listed twice", f"IF(COUNTIF({first.cells},{first})>1,1,0)")


def _test_faults(
    lots: Typed, tests: Typed, owner: Step, failed: Step, same_serial: Step
) -> list[Fault]:
    result, tested, failures, value = (
        tests[title] for title in ("Result", "Tested", "Failures", "Value")
    )
    lower, upper = (lots.cell(f"{side} limit", owner) for side in ("Lower", "Upper"))
    outside = f"OR({value}<{number_or(lower, value)},{value}>{number_or(upper, value)})"
    contradicts = first_of(
        [
            (is_word(result, "Pass"), f"{failed}>=MAX(1,N({tested}))"),  # a plan may allow some
            (is_word(result, "Fail"), f"OR({failed}=0,AND({is_blank(tested)},{failed}>1))"),
        ],
        "FALSE",
    )
    return [
        Fault(f'{tests.name}=""', "the row has no Lot. Type one, or clear the row."),
        Fault(f"{owner}=0", "this lot is not in Lots. Add it there, or correct the name."),
        rules.unknown_word("Result", result, "Pass", "Fail"),
        *tests.number_faults(),
        Fault(
            f"AND({is_given(tested)},{is_blank(failures)})",
            "Failures is blank beside Tested. Type 0 if none failed.",
        ),
        Fault(
            f"AND({is_blank(result)},{is_blank(tested)})",
            "the row has no result. Type Pass or Fail, or Tested and Failures. To judge by Value "
            "or Hours alone, the add-in is needed.",
        ),
        Fault(contradicts, "Result contradicts Failures. Correct one, or clear Result."),
        Fault(
            f"IF(ISNUMBER({tested}),{failed}>{tested},FALSE)",
            "Failures is more than Tested. Correct one of the two.",
        ),
        Fault(
            f"IF(AND(ISNUMBER({value}),{failed}=0),{outside},FALSE)",
            "Value is outside the lot's limits, but the row shows no failure. Correct one.",
        ),
        Fault(
            f"{same_serial}>0",
            "this Serial is on an earlier row of the lot. Keep one row for each item.",
        ),
    ]


def _repeats(lots: Typed, tests: Typed, owner: Step) -> tuple[Step, Step]:
    """1 for a row with the Serial of an earlier one, and 1 for a copy of a row of counts."""
    first_row = _first_marked(lots, "first test row", owner)

    def repeated(title: str, applies: str, text: str) -> Step:
        identity = _searchable(f'{owner}&"/"&{text}')
        key = tests.step(title, f"IF({owner}=0,0,IFERROR(IF({applies},{identity},0),0))")
        # Starting at the lot's first row keeps a full log quick. IronCalc knows no such range.
        start = first_row.at(owner)
        quick = f"MATCH({key},{key.at(start)}:{key},0)+{start}-1"
        found = f"IFERROR({quick},MATCH({key},{key.cells},0))"
        return tests.step(f"{title} again", f"IF(ISTEXT({key}),SIGN({tests.position}-{found}),0)")

    serial = tests["Serial"]
    compared = ("Date", "Tested", "Failures", "Value", "Hours", "Serial", "Note")
    whole_row = '&"/"&'.join(f"TRIM({tests[title]})" for title in compared)
    return (
        repeated("serial", is_given(serial), _tidy(serial)),
        repeated("counts", f"N({tests['Tested']})>1", whole_row),
    )


def _method_faults(lots: Typed, default: str) -> list[Fault]:
    method = f"IF({is_blank(lots['Method'])},{default},{lots['Method']})"
    return [
        rules.unknown_word("Method", lots["Method"], *METHODS),
        Fault(
            is_given(lots["Prior"]),
            f"the add-in is needed for a Prior. {UPGRADE}, or clear the Prior.",
        ),
        Fault(
            f"NOT(OR({is_blank(method)},{is_word(method, CLASSICAL)}))",
            f"the add-in is needed for this lot's Method: only {CLASSICAL} works here. {UPGRADE}.",
        ),
    ]


def _requirement_faults(lots: Typed, required: Step, confidence: Step) -> list[Fault]:
    good, lower, upper = (lots[t] for t in ("Good reliability", "Lower limit", "Upper limit"))
    return [
        Fault(f"{required}=0", "Required is blank. Fill it in here, or in Settings."),
        Fault(f"{confidence}=0", "Confidence is blank. Fill it in here, or in Settings."),
        Fault(
            f"{number_or(good, 1)}<={required}",
            "Good reliability is not above Required. Raise it, or clear it.",
        ),
        Fault(
            f"AND(ISNUMBER({lower}),ISNUMBER({upper}),N({lower})>=N({upper}))",
            "Lower limit is not below Upper limit. Correct one of the two.",
        ),
    ]


def _size_faults(lots: Typed, tested: str, destructive: Area) -> list[Fault]:
    size, used = lots["Size"], f"N({lots['Used']})"
    return [
        Fault(
            f"AND(ISNUMBER({size}),{used}>N({size}))",
            "Used is more than Size. Correct one of the two.",
        ),
        Fault(
            f"AND(ISNUMBER({size}),{tested}>N({size})-IF({destructive},{used},0))",
            "more items were tested than the lot holds. Correct Size, Used or its tests.",
        ),
    ]


def _settings_faults(default: dict[str, str], version: str) -> list[Case]:
    numbers = (label for label in default if label in _NUMBERS)
    destroy = "Tests destroy the item"
    faults = [
        *chain(*(_NUMBERS[label].faults(label, default[label]) for label in numbers)),
        rules.unknown_word("Method", default["Method"], *METHODS),
        rules.unknown_word(destroy, default[destroy], "Yes", "No"),
        Fault(f"{version}<>{FORMAT_VERSION}", "its rows were moved or changed. Undo that."),
    ]
    return [(fault.condition, quoted(f"Settings: {fault.message}")) for fault in faults]
