"""The lot register: type in lots and tests, and read a verdict for each lot."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from xlrel import limits
from xlrel.register.model import BAYES, CLASSICAL, FINITE, FORMAT_VERSION
from xlrel.register.tables import GROUP_HEADERS, LOT_HEADERS
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call
from xlrel.workbooks.kit.form import Form, shown
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.register_columns import columns
from xlrel.workbooks.templates.shared_parts import pooling_alpha

MOST_LOTS, MOST_TESTS = 500, 20_000
_OUTGROWN = (
    f"This workbook is outgrown: it holds {MOST_LOTS} lots and {MOST_TESTS:,} test rows, so no "
    "verdicts are shown. Run xlrel assess on it, or move finished lots to another register."
)
_METHOD = look.choice(CLASSICAL, BAYES, FINITE)
_LOT_COLUMNS = (
    *(Column("Lot", look.NAME), Column("Product", look.NAME), Column("Made", look.DATE)),
    *(Column("Size"), Column("Used")),
    *(Column("Required", look.PROBABILITY), Column("Confidence", look.PROBABILITY)),
    *(Column("Method", _METHOD), Column("Prior", look.WORDS)),
)
_LOT_HINTS = (
    "The lot's name or number.",
    "Only lots of one product can be pooled.",
    "When it was made. Needed for pooling.",
    "Items in the lot when it was made.",
    "Items issued or scrapped, not counting tests.",
    "The share that must work. Blank: see Settings.",
    "How sure you must be. Blank: see Settings.",
    "Blank: Bayes if there is a Prior, else see Settings.",
    "Optional earlier knowledge, such as Beta(20; 1) or =PRIOR_TESTS(40, 1, 0.5).",
)
_TEST_HINTS = (
    "A lot from the Lots sheet.",
    "When it was tested.",
    "For one item. For several, use Tested and Failures instead.",
    "Items tested, failed ones included.",
    "Type 0 if none failed.",
    "Optional: a measurement, used to compare lots.",
    "Optional: running hours, used to compare lots.",
    "Anything you like.",
)
_LOTS = (
    ("A-101", "Inflator", date(2025, 1, 14), 120, 10, 0.9, 0.9),
    ("A-102", "Inflator", date(2025, 3, 18), 80, 0, 0.9, 0.9),
    ("A-103", "Inflator", date(2025, 5, 20), 60, 5, 0.9, 0.9),
    ("B-007", "Extinguisher", date(2024, 11, 25), 400, 0, 0.95, 0.8),
    ("B-008", "Extinguisher", date(2025, 2, 17), 300, 20, 0.95, 0.8),
    ("C-031", "Door seal", date(2025, 6, 2), 60, 0, 0.9, 0.8, FINITE),
    ("D-550", "Burst disc", date(2025, 9, 8), 250, 0, 0.95, 0.9, None, "Beta(41; 1)"),
)
_TESTS = (
    ("A-101", date(2026, 2, 16), None, 8, 0),
    ("A-102", date(2026, 2, 17), None, 7, 0),
    ("A-103", date(2026, 2, 18), None, 8, 0),
    ("B-007", date(2026, 3, 23), None, 20, 0),
    ("B-007", date(2026, 3, 24), None, 12, 0),
    ("B-008", date(2026, 3, 25), None, 20, 6, None, None, "Valves stuck"),
    ("C-031", date(2026, 4, 7), None, 16, 0),
    *(("D-550", date(2026, 4, 21), "Pass", None, None, bar) for bar in (8.1, 7.9, 8.2, 8.0, 8.1)),
)


@dataclass(frozen=True)
class _Log:
    """Formulas for an open-ended table: its rows in use, its header's row, the cells below it."""

    in_use: str
    header_row: str
    beyond: str
    area: Area


def _log(
    page: Form,
    fields: Sequence[Column],
    hints: Sequence[str],
    most: int,
    example: Sequence[Sequence[Any]],
) -> _Log:
    page.row += 1  # kept for the line that reports a fault
    heads = page.header(fields)
    page.freeze_header()
    area = heads[0].to(heads[-1].cell(most))
    for index, (field, hint) in enumerate(zip(fields, hints)):
        style = page.book.format(look.INPUT | field.kind.style)
        page.worksheet.set_column(index, index, page.widths[index], style)
        rule = (field.kind.validation or {"validate": "any"}) | {"input_message": hint}
        page.worksheet.data_validation(*area.body.column(index).corners, rule)
    for row in example if page.template.example else ():
        page.cells(fields, [*row, *[None] * (len(fields) - len(row))], look.INPUT)
    # Sending only the rows in use keeps an edit quick.
    last = f"SUMPRODUCT(MAX((1-ISBLANK({area}))*ROW({area})))-ROW({area.cell(0)})+1"
    in_use = f"{area.cell(0)}:INDEX({area},{page.template.working(last)},{area.width})"
    below = area.cell(most + 1).to(Area(area.sheet, limits.FILE_ROWS - 1, area.width - 1))
    return _Log(in_use, f"ROW({area.cell(0)})", f"COUNTA({below})", area)


def _start(page: Form) -> None:
    page.heading("What to do")
    page.pair("1. Settings", "Type the reliability and confidence that most of your lots need.")
    page.pair("2. Lots", "List each lot, one to a row. Type only in the yellow cells.")
    page.pair(
        "3. Tests", "Log each test: one item a row with Pass or Fail, or a count with its failures."
    )
    page.pair("4. Results", "Read each lot's verdict and what to do next.")
    page.pair("5. Pooling", "See whether small lots of one product could be judged together.")
    page.pair("6. Report", "For a report to sign, save this workbook and run xlrel assess on it.")
    page.heading("What the verdicts mean")
    meanings = {
        "ACCEPT": "The tests prove the required reliability, at the chosen confidence.",
        "TEST MORE": "Not proven either way. Results says how many more passes in a row would do.",
        "REJECT": "The tests prove that the lot is worse than required.",
    }
    for verdict, meaning in meanings.items():
        page.pair(verdict, meaning)
        page.colour_verdicts(Area(page.name, page.row - 1, 0))
    page.heading("Which method")
    page.pair(CLASSICAL, "Uses this lot's tests alone. Choose it when in doubt.")
    page.pair(
        FINITE, "Speaks of this lot alone, and seldom saves tests that destroy. Give its Size."
    )
    page.pair(BAYES, "Adds what was known before, the Prior. It is only as sound as that prior.")
    page.text("Every method needs items that are picked from the lot at random.")


def _settings(page: Form) -> Area:
    heads = page.header([Column("Setting", look.WORDS), Column("Value"), Column("", look.WORDS)])
    unless = "For lots that leave it blank."
    page.field("Required", "Default_required", look.PROBABILITY, 0.9, unless)
    page.field("Confidence", "Default_confidence", look.PROBABILITY, 0.9, unless)
    page.field("Method", "Default_method", _METHOD, CLASSICAL, unless, CLASSICAL)
    page.field("Tests destroy the item", "Tests_destroy", look.YES_NO, "Yes", default="Yes")
    pooling_alpha(page)
    page.field("Most months between lots", "Pooling_months", look.COUNT, 24, "For pooling.", 24)
    page.field("Cost of one test", "Test_cost", look.MONEY, 180, "The item included. Optional.")
    page.put(page.row, 0, "Format version", look.TEXT)
    return heads[0].to(page.put(page.row, 1, FORMAT_VERSION, look.RESULT | look.COUNT.style))


def _listing(page: Form, headers: Sequence[str], array: Area, lines: int, printed: int) -> None:
    """The array, with its last two columns, meaning and warnings, shown as one."""
    body, height, warnings = array.body, array.height - 1, array.width - 1
    rows = shown(body, height)
    for index, row in enumerate(rows):
        words = f'{body.cell(index, warnings - 1)}&" "&{body.cell(index, warnings)}'
        row[-2:] = [Calculated(f'=IFERROR(IF({body.cell(index)}="","",{words}),"")')]
    small = look.CELL | {"font_size": 10, "border_color": "#E3E3E3"}
    notice = page.row
    page.row += 1
    bodies = page.table(columns(headers[:-1]), rows, lines, frozen=True, style=small)
    names, meaning = bodies[headers[0]], bodies["Meaning"]
    page.book.name(f"{page.name}_warnings", body.column(warnings))
    own = f"INDEX({page.name}_warnings,ROW()-ROW($A${names.top}))"
    page.colour_when(meaning, f'{own}<>""', look.CAUTION)
    page.worksheet.set_zoom(85)
    # Without a print area, hundreds of rows that only look empty would print as blank pages.
    page.worksheet.print_area(0, 0, names.top + printed - 1, meaning.left)
    advice = (
        f"Only the first {printed} rows print. To print more, select them and print the "
        "selection, or make the report with xlrel assess."
    )
    page.row = notice
    page.line(Calculated(f'=IF({names.cell(printed)}="","","{advice}")'), look.NOTE)


def build(example: bool) -> Template:
    book = Template("Lot register", example)
    _start(Form(book, "Start here", "Lot register", (16, 88)))
    lot_page = Form(book, "Lots", "Lots", (14, 20, 12, 10, 10, 11, 12, 12, 26), True, False)
    lots = _log(lot_page, _LOT_COLUMNS, _LOT_HINTS, MOST_LOTS, _LOTS)
    book.name("Lot_names", lots.area.body.column(0))
    known = {"validate": "list", "source": "=Lot_names", "error_type": "warning"}
    test_columns = (
        Column(
            "Lot", look.Kind("@", "left", known | {"error_message": "That lot is not in Lots."})
        ),
        *(Column("Date", look.DATE), Column("Result", look.PASS_FAIL)),
        *(Column("Tested"), Column("Failures"), Column("Value", look.CENTRED)),
        *(Column("Hours", look.AMOUNT), Column("Note", look.NAME)),
    )
    test_page = Form(book, "Tests", "Tests", (14, 12, 10, 10, 10, 10, 10, 40), False, False)
    tests = _log(test_page, test_columns, _TEST_HINTS, MOST_TESTS, _TESTS)
    results = Form(book, "Results", "Results", (13, 12, 7, 10, 9, 10, 7, 8, 10, 9, 10, 8, 66), True)
    pooling = Form(book, "Pooling", "Pooling", (24, 19, 12, 7, 10, 9, 7, 8, 10, 7, 11, 62), True)
    settings = _settings(Form(book, "Settings", "Settings", (28, 14, 72)))

    too_many = f"COUNTA({lots.area.body.column(0)})>{MOST_LOTS}"
    outgrown = book.working(f"OR({lots.beyond}+{tests.beyond}>0,{too_many})")
    given = [lots.in_use, tests.in_use, settings]
    given += [lots.header_row, tests.header_row, f"ROW({settings.cell(0)})"]

    def calculated(name: str, height: int, width: int) -> tuple[Area, Area]:
        call = Call(name, given)
        array = book.working_array(f"IF({outgrown},NA(),{call})", height + 1, width)
        return array, book.working(f'IF({outgrown},"{_OUTGROWN}",{call.reason(array.cell(0))})')

    lot_array, fault = calculated("REGISTER_LOTS", MOST_LOTS, len(LOT_HEADERS))
    group_array, group_fault = calculated("REGISTER_GROUPS", MOST_LOTS // 2, len(GROUP_HEADERS))
    book.name("Register_fault", fault)
    for page in (lot_page, test_page, results):
        page.row = 2
        page.message(str(fault))
    _listing(results, LOT_HEADERS, lot_array, lines=3, printed=26)
    pooling.message(str(group_fault))
    pooling.text(
        "A proposal beside the lots' own verdicts, which it never replaces. It covers tested lots "
        "with the same Product, Required and Confidence, made within the months in Settings. A "
        "pooled verdict speaks of the lots together: one of them may still be worse."
    )
    _listing(pooling, GROUP_HEADERS, group_array, lines=4, printed=8)
    return book
