"""The plain register: Classical verdicts from built-in functions, for any spreadsheet."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from xlrel.cells.values import Cell
from xlrel.register import _ours
from xlrel.register.lots import NO_VERDICT, WITHHELD
from xlrel.register.model import CLASSICAL, FORMAT_VERSION
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import quoted
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.plain._fields import ADD_IN, LOT_FIELDS, ONLY_CLASSICAL, TEST_FIELDS
from xlrel.workbooks.plain.book import PlainBook, PlainForm, Step
from xlrel.workbooks.plain.calculator import add_calculator
from xlrel.workbooks.plain.phrasing import NOTHING, counted, first_of, sentence
from xlrel.workbooks.plain.reading import MOST_LOTS, MOST_TESTS, Reading, read
from xlrel.workbooks.plain.verdicts import Verdicts, judge
from xlrel.workbooks.register.inputs import NEW_SETTINGS, SETTINGS, SETTINGS_WIDTHS, Field

_STATUS_ROW, _HEADER_ROW = 2, 3
_ARROW = 3.5  # the width that a header needs for its sorting arrow
_SPARE_COLUMNS, _SPARE_WIDTH = 2, 11
_OWN_HINT = (
    "Type a header here to add a column of your own, such as Operator. The name of the test "
    "belongs under Test."
)
_SETTINGS_IN_USE = ("Required", "Confidence", "Tests destroy the item")
_RESULT_COLUMNS = (
    (Column("Lot", look.WORDS), 14),
    (Column("Verdict", look.VERDICT), 12),
    (Column("More tests"), 7),
    (Column("Lower bound", look.SHARE), 8),
    (Column("Upper bound", look.SHARE), 8),
    (Column("Required", look.SHARE), 9),
    (Column("Confidence", look.SHARE), 11),
    (Column("Tested"), 7),
    (Column("Failures"), 8),
    (Column("Remaining"), 10.5),
    (Column("Meaning", look.WORDS), 82),
)
_LOTS = (
    ("A-101", "Inflator", date(2025, 1, 14), 600, 10),
    ("A-102", "Inflator", date(2025, 3, 18), 80, 0),
    ("A-103", "Inflator", date(2025, 5, 20), 300, 5),
    ("B-007", "Extinguisher", date(2024, 11, 25), 400, 0, 0.95, 0.8),
    ("B-008", "Extinguisher", date(2025, 2, 17), 300, 20, 0.95, 0.8),
    ("D-550", "Burst disc", date(2025, 9, 8), 250, 0, 0.8, 0.8, None, None, None, 7.5, 8.5),
)
_TESTS = (
    ("A-101", date(2026, 2, 16), "Firing", None, 12, 0),
    ("A-101", date(2026, 2, 17), "Firing", None, 10, 0),
    ("A-102", date(2026, 2, 17), "Firing", None, 7, 0),
    ("A-103", date(2026, 2, 18), "Firing", None, 22, 1, None, None, "One slow to fill"),
    ("B-007", date(2026, 3, 23), "Discharge", None, 32, 0),
    ("B-008", date(2026, 3, 25), "Discharge", None, 20, 6, None, None, "Valves stuck"),
    *(
        ("D-550", date(2026, 4, 21), "Burst", "Pass", None, None, bar, None, None, f"{serial:04}")
        for serial, bar in ((17, 8.1), (63, 7.9), (112, 8.2), (180, 8.0), (241, 8.1))
    ),
)


def build(example: bool) -> PlainBook:
    book = PlainBook("Plain register", example)
    _start(PlainForm(book, "Start here", "Plain register", (16, 92)))
    lots, lots_header = _typed_sheet(book, "Lots", LOT_FIELDS, MOST_LOTS, _LOTS)
    tests, tests_header = _typed_sheet(book, "Tests", TEST_FIELDS, MOST_TESTS, _TESTS)
    results = PlainForm(book, "Results", "Results", [width for _, width in _RESULT_COLUMNS], True)
    given = {"Required": 0.9, "Confidence": 0.9} if example else {}
    settings = _settings(book, NEW_SETTINGS | {"Method": CLASSICAL} | given)
    reading = read(book, lots_header, tests_header, settings)
    verdicts = judge(book, reading)
    add_calculator(book)

    book.name("Lot_names", reading.lots.name.cells)
    _name_status(book, reading, verdicts)
    for page in (lots, tests, results):
        _show_status(page)
    _mark_faults(lots, lots_header, reading.lot_faults)
    _mark_faults(tests, tests_header, reading.test_faults)
    _results(book, results, verdicts)
    _mark_as_ours(book, typed_in=(lots.name, tests.name))
    return book


def _mark_as_ours(book: PlainBook, typed_in: Sequence[str]) -> None:
    texts = defaultdict(list)
    for (sheet, row, _), cell in book.cells.items():
        if isinstance(cell, str) and not (sheet in typed_in and row > _HEADER_ROW):
            texts[sheet].append(cell)
    for title, _, content in [*book._steps, ("Marks", None, ())]:
        constants = () if isinstance(content, str) else content
        texts["Working"] += [title, *(cell for cell in constants if isinstance(cell, str))]
    book.step("Marks", len(texts), _ours.marks(texts))


def _start(page: PlainForm) -> None:
    page.text("It needs nothing installed and no macros. Keep calculation on Automatic.", look.NOTE)
    page.heading("What to do")
    page.pair("1. Settings", "Type the reliability and confidence that most of your lots need.")
    page.pair("2. Lots", "List each lot, one to a row.")
    page.pair(
        "3. Tests",
        "Log each test: one item a row with Pass or Fail, or a count with its failures. Only "
        "this sheet is counted, and a struck-through or hidden row counts like any other. To "
        "leave a row out, say why under Void because. A lot can have only one kind of test.",
    )
    page.pair(
        "4. Results",
        "Read each lot's verdict and what to do next. If it would print empty pages, "
        "first filter the empty rows out with the arrow on Verdict, and clear the "
        "filter afterwards.",
    )
    page.pair("Calculator", "How many to test, what earlier results add, and whether lots differ.")
    page.heading("What the verdicts mean")
    meanings = {
        ACCEPT: "The tests prove the required reliability, at the chosen confidence.",
        TEST_MORE: "Not proven either way. Results says how many more passes in a row would do.",
        REJECT: "The tests prove that the lot is worse than required.",
        NO_VERDICT: "A row has a fault, or the lot needs the add-in. Results names the row.",
        WITHHELD: "The lot would pass, but a fault elsewhere may hide one of its failures.",
    }
    for verdict, meaning in meanings.items():
        page.pair(verdict, meaning)
        page.colour_verdicts(Area(page.name, page.row - 1, 0))
    page.text("A verdict says what the tests prove. Only a person can release a lot.", look.NOTE)
    page.heading("What they rest on")
    page.pair("Random items", "Pick the items to test from the whole lot, at random.")
    page.pair(
        "A fixed number",
        "Decide how many to test before you start. After a failure, testing on until the lot "
        "passes lets more bad lots through. Results then gives a second, larger number of tests "
        "that is safe.",
    )
    page.heading("When you need more")
    page.text(
        f"This workbook holds {MOST_LOTS} lots and {MOST_TESTS:,} test rows, and knows only the "
        f"method {CLASSICAL}. The xlrel add-in can judge several tests a lot, record decisions "
        "and print certificates. It can pool lots, and use earlier results, measured "
        "values or running hours, to destroy fewer items. On a computer that has it, xlrel assess "
        "makes a report from this file, and xlrel upgrade copies it into the full register."
    )


def _typed_sheet(
    book: PlainBook, name: str, fields: Sequence[Field], most: int, rows: Sequence[Sequence[Cell]]
) -> tuple[PlainForm, Area]:
    """A sheet to type in, and its header. Its rows hold no formula, so none can be spoilt."""
    widths = [max(f.width, *(len(word) + _ARROW for word in f.title.split())) for f in fields]
    page = PlainForm(book, name, name, widths, landscape=True, protected=False)
    page.text(
        f"Room for {most:,} rows. You may sort, filter, paste, insert and delete rows. For a "
        "column of your own, type its header in a yellow cell at the right, or insert one.",
        look.NOTE,
    )
    page.row = _HEADER_ROW
    columns = [Column(field.title, field.kind) for field in fields]
    # The arrows, under the titles, sort the table without the merged lines above it.
    page.make_room(page.row, 46 if any(" " in field.title for field in fields) else 33)
    heads = page.cells(columns, [field.title for field in fields], look.HEADER | {"valign": "top"})
    # The filter takes in the spare columns, so that sorting keeps their cells with their rows.
    spare = heads[-1].cell(0, 1).to(heads[-1].cell(0, _SPARE_COLUMNS))
    page.worksheet.autofilter(*heads[0].to(spare.cell(most, _SPARE_COLUMNS - 1)).corners)
    wrapped = book.format(look.INPUT | {"text_wrap": True})
    page.worksheet.set_column(*spare.corners[1::2], _SPARE_WIDTH, wrapped)
    for above in range(_HEADER_ROW):
        page.worksheet.write_row(above, spare.left, [None] * spare.width, book.format({}))
    page.worksheet.data_validation(*spare.corners, {"validate": "any", "input_message": _OWN_HINT})
    page.freeze_header()
    for index, (head, field) in enumerate(zip(heads, fields)):
        style = book.format(look.INPUT | field.kind.style)
        page.worksheet.set_column(index, index, widths[index], style)
        rule = (field.kind.validation or {"validate": "any"}) | {"input_message": field.hint}
        page.worksheet.data_validation(*head.cell(1).to(head.cell(most)).corners, rule)
    for row in rows if book.example else ():
        page.cells(columns, [*row, *[None] * (len(fields) - len(row))], look.INPUT)
    return page, heads[0].to(heads[-1])


def _settings(book: PlainBook, values: Mapping[str, Cell]) -> Area:
    """The column of values, from its header down."""
    page = PlainForm(book, "Settings", "Settings", SETTINGS_WIDTHS)
    heads = page.header([Column("Setting", look.WORDS), Column("Value"), Column("", look.WORDS)])
    notes = {"Method": ONLY_CLASSICAL}
    notes |= {each.label: each.note for each in SETTINGS if each.label in _SETTINGS_IN_USE}
    for each in SETTINGS:
        value = values[each.label]
        page.field(each.label, each.name, each.kind, value, notes.get(each.label, ADD_IN), value)
    page.put(page.row, 0, "Format version", look.TEXT)
    return heads[1].to(page.put(page.row, 1, FORMAT_VERSION, look.RESULT | look.COUNT.style))


def _name_status(book: PlainBook, reading: Reading, verdicts: Verdicts) -> None:
    counts = {
        f"count_{index}": f"COUNTIF({verdicts.verdict.cells},{quoted(word)})"
        for index, word in enumerate((ACCEPT, TEST_MORE, REJECT))
    }
    summary = f"{{count_0}} {ACCEPT}, {{count_1}} {TEST_MORE}, {{count_2}} {REJECT}."
    lots = book.working("Lots in all", f'COUNTIF({reading.lots.state.cells},"<>0")')
    own = book.working("Own columns", f"{reading.lots.own.titles()}&{reading.tests.own.titles()}")
    unread = sentence(
        " No verdict counts your own columns: {titles}. Check that they show no failure and no "
        "other test.",
        titles=f"MID({own},3,999)",
    )
    counts |= {"lots": counted(lots, "lot"), "unread": f'IF({own}="",{NOTHING},{unread})'}
    cases = [
        (f'{reading.first_fault}<>""', reading.first_fault),
        (f"{lots}=0", quoted("No lots yet. Start with Settings and Lots.")),
    ]
    status = first_of(cases, sentence(f"{{lots}} in all: {summary}{{unread}}", **counts))
    book.name("Lots_in_all", lots)
    book.name("Register_status", book.working("Status", status))
    book.name("Register_fault", reading.first_fault)


def _show_status(page: PlainForm) -> None:
    page.row = _STATUS_ROW
    cell = page.line(Calculated("=Register_status"), look.TEXT | {"bold": True}, lines=2)
    page.colour_when(cell, 'Register_fault<>""', look.BAD)


def _mark_faults(page: PlainForm, header: Area, faults: Step) -> None:
    name = f"{page.name}_faults"
    page.book.name(name, faults.cells)
    rows = replace(header, top=header.top + 1, height=faults.cells.height)
    page.colour_when(rows, f"INDEX({name},ROW()-ROW($A${header.top + 1}))>0", look.BAD)


def _results(book: PlainBook, page: PlainForm, verdicts: Verdicts) -> None:
    page.row = 1
    note = sentence(
        "The register lists {lots}. These are verdicts, and no lot is released by them. Method "
        f"{CLASSICAL} assumes that the items were picked at random, and that the number of tests "
        "was fixed before testing. Bounds are one-sided, and rounded outwards.",
        lots=counted("Lots_in_all", "lot"),
    )
    page.line(Calculated(f"={note}"), look.NOTE, lines=2)
    page.row = _HEADER_ROW
    columns = [column for column, _ in _RESULT_COLUMNS]
    heads = page.header(columns)
    page.freeze_header()
    steps = [verdicts.shown[column.title] for column in columns]
    for row in range(MOST_LOTS):
        cells = [Calculated(f"={step.cells.cell(row)}") for step in steps]
        page.cells(columns, cells, look.TEXT | {"font_size": 10}, lines=3)
    table = heads[0].to(heads[-1].cell(MOST_LOTS))
    page.worksheet.autofilter(*replace(table, width=2).corners)
    page.worksheet.set_zoom(85)
    page.book.name("Results_warnings", verdicts.warnings.cells)
    warned = f'INDEX(Results_warnings,ROW()-ROW($A${table.top + 1}))<>""'
    page.colour_verdicts(table.body.column(1), look.RULED)
    page.colour_when(table.body.column(table.width - 1), warned, look.CAUTION | look.RULED)
    page.rule_when(table.body, f'$B{table.top + 2}<>""')
    used = f'SUMPRODUCT(MAX(({table.column(1)}<>"")*ROW({table.column(1)})))'
    # Excel follows a print area that is a formula. Calc knows only fixed ones, which lose lots.
    whole = Area(page.name, 0, 0).to(table)
    last = f"INDEX({whole},{book.working('Last row of Results', used)},{whole.width})"
    book.workbook.define_name(f"{page.name}!_xlnm.Print_Area", f"={whole.cell(0)}:{last}")
