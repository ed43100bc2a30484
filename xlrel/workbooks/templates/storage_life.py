"""How long stored lots stay reliable, from tests at different ages."""

from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, all_of, filled
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.templates import shared_parts as parts
from xlrel.workbooks.templates.shared_parts import CONFIDENCE, RELIABILITY, REQUIREMENT

_ROWS, _POINTS = 40, 40
_EXAMPLE = ((2, 40, 0), (5, 40, 0), (8, 40, 1), (11, 40, 2), (14, 40, 7))
_NONE = "No storage age is proven: the tests are too few, or too many failed."
_FLAT = (
    "No ageing could be fitted, so nothing is extrapolated: this is the oldest age that the tests "
    "themselves prove. Test older items to go further."
)
_FITTED = (
    "This lies within the ages tested. It assumes that the lots were made and stored alike, and "
    "that they age along a Weibull curve."
)
_PLAIN = (
    "What the tests at that age and older prove alone; 0 if nothing. It assumes only that age "
    "never helps. Choose which of the two you will use before you test."
)
_PLAIN_ONLY = "No storage age is proven with a curve: the tests are too few to fix its shape."


def build(example: bool) -> Template:
    book = Template("Storage life", example)
    page = Form(book, "Storage life", "How long may it be stored?")
    log = Form(book, "Tests", "Tests of stored lots", (18, 18, 18, 50))
    log.text("One row for each lot or age. Each item is tested once. Use one unit, such as years.")
    columns = [Column("Age", look.AMOUNT), Column("Tested"), Column("Failures")]
    table = log.inputs("Storage_tests", columns, _ROWS, _EXAMPLE).body
    log.worksheet.freeze_panes(table.top, 0)
    ages, tested, failures = (table.column(index) for index in range(3))

    page.text("Type the requirement here, and the results on the Tests sheet.")
    parts.requirement(page, 0.9, 0.9)
    page.gap()
    ready = all_of(filled(*REQUIREMENT), f"COUNTA({table})>0")
    limit = Call("LIFE_LIMIT", [ages, tested, failures, *REQUIREMENT], ready)
    page.result(
        "Reliability is proven up to age",
        "Storage_limit",
        look.AGE,
        limit,
        "In the unit of your ages.",
    )
    found = "ISNUMBER(Storage_limit)"
    plain = Call("LIFE_LIMIT", [*limit.arguments, '"tests"'], found)
    page.result("Proven without a curve to age", "Plain_limit", look.AGE, plain, _PLAIN)
    tried = book.working_column(
        [f"IF({tested.cell(row)}>0,{ages.cell(row)},0)" for row in range(_ROWS)]
    )
    page.result(
        "Oldest item tested", "Oldest_age", look.AGE, f'IF({found},MAX({tried}),"")', lines=1
    )
    reach = book.working(f'IF({found},1.15*MAX(Storage_limit,Oldest_age),"")')
    given = [ages, tested, failures, CONFIDENCE, reach, RELIABILITY]
    curve = book.working_array(Call("LIFE_CURVE", given, found).guarded, _POINTS + 1, 3).body
    beyond = (
        '"BEYOND THE TESTS: no item older than "&Oldest_age&" was tested. The rest is extrapolated '
        'along a Weibull curve, and a new kind of failure could set in. Test older items first."'
    )
    within = f'IF(ISNUMBER({curve.cell(0, 1)}),"{_FITTED}","{_FLAT}")'
    none = f'IF(Plain_limit>0,"{_PLAIN_ONLY}","{_NONE}")'
    meaning = f"IF(Storage_limit=0,{none},IF(Storage_limit>Oldest_age,{beyond},{within}))"
    said = page.line(Calculated(f'=IF({found},{meaning},"")'), look.TEXT | {"bold": True}, 2)
    book.name("Storage_note", said)
    page.colour_when(said, 'LEFT(@,6)="BEYOND"', look.BAD)
    page.colour_when(said, 'LEFT(@,3)="No "', look.CAUTION)

    seen = [f"IFERROR(1-{failures.cell(row)}/{tested.cell(row)},NA())" for row in range(_ROWS)]
    axis, fitted, bound = (book.plotted(curve.column(index)) for index in range(3))
    required = book.working_column([f"IF({found},{RELIABILITY},NA())"] * _POINTS)
    series = [
        Series(
            "Passed in tests", book.plotted(ages), book.working_column(seen), look.NAVY, "circle"
        ),
        Series("Fitted curve", axis, fitted),
        Series("Lower bound", axis, bound, look.ORANGE),
        Series("Required", axis, required, look.RED, dashed=True),
    ]
    axes = Axis("Age", least=0), Axis("Reliability", "0%", most=1)
    page.chart(Chart("scatter", "Reliability against age", *axes, series, 24))
    page.text("The limit is the age at which the lower bound falls to the requirement.", look.NOTE)
    return book
