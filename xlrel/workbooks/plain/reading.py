"""Formulas that read Lots, Tests and Settings: each lot's counts, and what stands in their way."""

from dataclasses import dataclass

from xlrel.cells.layout.answers import _IGNORED
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calls import quoted
from xlrel.workbooks.plain import rules
from xlrel.workbooks.plain._fields import LOT_FIELDS, TEST_FIELDS
from xlrel.workbooks.plain.book import PlainBook, Step
from xlrel.workbooks.plain.faults import (
    method_faults,
    requirement_faults,
    settings_faults,
    size_faults,
    test_faults,
)
from xlrel.workbooks.plain.phrasing import (
    NOTHING,
    first_of,
    is_given,
    is_word,
    number_or,
)
from xlrel.workbooks.plain.rules import Fault
from xlrel.workbooks.plain.typed import ERROR_CELL, UPGRADE, Checked, Typed, searchable, tidy
from xlrel.workbooks.register.inputs import SETTINGS

MOST_LOTS, MOST_TESTS = 200, 5_000
_HEADER = "<header>"  # in a message, stands for that of the own column in which the row differs


@dataclass(frozen=True)
class Reading:
    """The steps have a row for each row of Lots. Their figures hold only where `fault` is empty.

    `owner` and `test_faults` have a row for each row of Tests instead. `copied` is the position of
    a row of counts that repeats another. `blocker` leaves every lot without a verdict, and `stray`
    is a fault that may be any lot's. `voided` items are gone, but count as no test.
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
    voided: Step | None = None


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
    # What does not read Lot is not calculated again when a Lot is typed.
    row_tested = tests.step("items", number_or(tests["Tested"], 1))
    row_failures = tests.step("failed", number_or(tests["Failures"], f"IFERROR({failed},0)"))
    void = tests.step("void", f"IFERROR(IF({is_given(tests['Void because'])},1,0),0)")
    counts_for = tests.step("counts for lot", f"{owner}*(1-{void})")
    first_row = _first_marked(lots, "first test row", counts_for).at(counts_for)
    same_serial, same_row = _repeats(tests, counts_for, first_row)
    row_faults = test_faults(lots, tests, owner, row_failures, same_serial)
    differing, uncompared = tests.own.compare(first_row)
    differs = tests.step("own column that differs", f"IF({counts_for}=0,0,{differing})")
    test_checks = tests.check([*row_faults, *_other_tests(tests, counts_for, first_row, differs)])
    spoils = tests.step("spoils lot", f"IF({test_checks.fault}>0,{owner},-1)")

    def total(rows: Step, counts: Step) -> str:
        return f"SUMIF({rows.cells},{position},{counts.cells})"

    tested = lots.if_named("items", total(counts_for, row_tested))
    failures = lots.if_named("failed", total(counts_for, row_failures))
    any_void = book.working("Any void row", f"MAX({void.cells})>0")
    voided = lots.if_named("voided", f"IF({any_void},{total(owner, row_tested)}-{tested},0)")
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
            *(Fault(rules.spells_error(lots[title]), ERROR_CELL) for title in ("Lot", "Product")),
            *lots.number_faults(),
            *method_faults(lots, default["Method"]),
            *requirement_faults(lots, required, confidence),
            *size_faults(lots, f"IF({spoilt_by}=0,{tested}+{voided},0)", destructive),
        ]
    )

    # Each has a cell of its own, since Excel takes no formula of over 8,192 characters.
    layouts = [
        book.working(f"{t.sheet}: layout", first_of(t.layout_faults())) for t in (lots, tests)
    ]
    blockers = [
        *((f'{layout}<>""', layout) for layout in layouts),
        *uncompared,
        *settings_faults(default, f"INDEX({settings},{settings.height})"),
    ]
    damaged = quoted("Settings holds an error value, or cells were deleted. Undo that, or mend it.")
    blocker = book.working("Blocker", f"IFERROR({first_of(blockers)},{damaged})")
    header = tests.own.title(differs.at(spoilt_by))
    of_its_tests = f"SUBSTITUTE({test_checks.message(spoilt_by)},{quoted(_HEADER)},{header})"
    fault = lots.in_use(
        "reason",
        first_of(
            [
                (f'{blocker}<>""', quoted("See the line above the table.")),
                (f"{lot_checks.fault}>0", lot_checks.message(position)),
                (f"{spoilt_by}>0", of_its_tests),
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
        voided=voided,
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


def _other_tests(tests: Typed, owner: Step, first: str, differs: Step) -> list[Fault]:
    """For a row that names another test than its lot's first row does, or that may."""
    test = tests.step("test", f"IFERROR(LOWER({tidy(tests['Test'])}),0)")
    return [
        Fault(
            f"IF({owner}=0,FALSE,NOT(EXACT({test},{test.at(first)})))",
            "its test is not that of the lot's first row, and different tests never add up. If it "
            f"is the same test, name it the same. Several tests a lot need the add-in. {UPGRADE}.",
        ),
        Fault(
            f"{differs}>0",
            f'under "{_HEADER}" it differs from the lot\'s first row, so it may be another test. '
            "Different tests never add up. If that column names the test, move its entries under "
            f"Test. If it does not, type {_IGNORED} after its header.",
        ),
    ]


def _repeats(tests: Typed, owner: Step, start: str) -> tuple[Step, Step]:
    """1 for a row with the Serial of an earlier one, and 1 for a copy of a row of counts."""

    def repeated(title: str, applies: str, text: str) -> Step:
        own = tests.step(f"{title} as text", f"IFERROR(IF({applies},{searchable(text)},0),0)")
        key = tests.step(title, f'IF(AND({owner}>0,ISTEXT({own})),"k"&{owner}&{own},0)')
        # Starting at the lot's first row keeps a full log quick. IronCalc knows no such range.
        quick = f"MATCH({key},{key.at(start)}:{key},0)+{start}-1"
        found = f"IFERROR({quick},MATCH({key},{key.cells},0))"
        return tests.step(f"{title} again", f"IF(ISTEXT({key}),SIGN({tests.position}-{found}),0)")

    serial = tests["Serial"]
    compared = ("Date", "Tested", "Failures", "Value", "Hours", "Serial", "Note")
    whole_row = '&"/"&'.join(f"TRIM({tests[title]})" for title in compared)
    return (
        repeated("serial", is_given(serial), tidy(serial)),
        repeated("counts", f"N({tests['Tested']})>1", whole_row),
    )
