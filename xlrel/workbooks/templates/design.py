"""Decisions to take before testing: the sample that pays, redundancy, targets, designs, growth."""

from xlrel.phrases import counted
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, all_of, filled
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.templates import shared_parts as parts
from xlrel.workbooks.templates.shared_parts import CONFIDENCE, RELIABILITY, REQUIREMENT

_STAKES = ("Lot_size", "Test_cost", "Item_value", "Failure_cost")
_STEPS, _STAGES, _OPTIONS = 30, 10, 8


def _sample_size(page: Form) -> None:
    book, ready = page.template, filled(*_STAKES)
    page.text(
        "Tests pay by stopping a bad lot from being shipped, or a good one from being scrapped. "
        "This weighs money alone, and does not replace a required reliability."
    )
    page.field("Items in the lot", _STAKES[0], look.COUNT, 500)
    page.field("Cost of running one test", _STAKES[1], look.MONEY, 40, "Without the item.")
    page.field("What a shipped item earns", _STAKES[2], look.MONEY, 100)
    page.field("Loss when a shipped item fails", _STAKES[3], look.MONEY, 1000)
    page.field("Prior", "Lot_prior", look.WORDS, "8 tested, 0 failed", parts.PRIOR_NOTE)
    page.gap()
    given, found = [*_STAKES, "Lot_prior"], "ISNUMBER(Best_size)"
    page.result(
        "The sample that pays best", "Best_size", look.COUNT, Call("OPTIMAL_N", given, ready)
    )
    gain = Call("TEST_VALUE", ["Best_size", *given], found)
    page.result("Its net gain", "Best_gain", look.ROUND_MONEY, gain, "Against not testing at all.")
    told = Call("TEST_INFO", ["Best_size", "Lot_prior"], found)
    page.result("What it tells", "Best_information", look.AVERAGE, told, "In bits.")
    widest = book.working(f"IF({found},MIN(Lot_size,MAX({_STEPS},3*Best_size)),{_STEPS})")
    sizes = book.working_column([f"INT({widest}*{step}/{_STEPS})" for step in range(_STEPS + 1)])
    net = book.working_array(Call("TEST_VALUE", [sizes, *given], found).guarded, _STEPS + 1, 1)
    rows = range(_STEPS + 1)
    # A tested item cannot be shipped, but what that forgoes is already inside the net gain.
    cost = book.working_column([f"IF({found},Test_cost*{sizes.cell(row)},NA())" for row in rows])
    value = book.working_column([f"IF({found},{net.cell(r)}+{cost.cell(r)},NA())" for r in rows])
    series = [
        Series("Value of the tests", sizes, value, look.BLUE),
        Series("Cost of running them", sizes, cost, look.RED),
        Series("Net gain", sizes, book.plotted(net), look.GREEN),
    ]
    axes = Axis("Items tested", least=0), Axis("Money", "#,##0")
    page.chart(Chart("scatter", "What testing is worth", *axes, series, 20))


def _redundancy(page: Form) -> None:
    book = page.template
    page.text(
        "Parallel channels cost more to build and less to prove. This assumes identical, "
        "independent channels, each observed in every test, with none failing."
    )
    parts.requirement(page, 0.99, 0.9)
    costs = ("Items_delivered", "Item_cost", "System_test_cost")
    page.field("Items to deliver", costs[0], look.COUNT, 200)
    page.field("Cost of an item with one channel", costs[1], look.MONEY, 100)
    page.field("Cost of testing a whole item", costs[2], look.MONEY, 200, "Without the item.")
    page.field("Channels tested on their own", "Channel_tests", look.COUNT, None, "Optional.")
    page.field("Cost of one such test", "Channel_test_cost", look.MONEY, None, "Optional.")
    page.gap()
    top = page.row
    example = [[1.0], [1.3], [1.6], [1.9]]
    factors = page.inputs(
        "Cost_factors", [Column("Cost factor", look.AMOUNT)], 4, example, "Channels"
    ).body
    channels, ready = (
        factors.column(-1),
        all_of(filled(*REQUIREMENT, *costs), f"COUNTA({factors})>0"),
    )
    # A design whose factor is blank is left out: it is priced at 1, and not shown.
    typed = [filled(factors.cell(row)) for row in range(4)]
    priced_at = book.working_column([f"IF({typed[row]},{factors.cell(row)},1)" for row in range(4)])
    given = [costs[0], *REQUIREMENT, channels, costs[1], priced_at, costs[2]]
    total = Call("REDUNDANCY_COST", [*given, "Channel_test_cost", "Channel_tests"], ready)
    prices = page.hidden(total, 4, 1)
    totals = book.working_column([f'IF({typed[row]},{prices.cell(row)},"")' for row in range(4)])
    each = book.working_column([f"1-(1-{RELIABILITY})^(1/{count})" for count in range(1, 5)])
    trials = book.working_array(Call("NCRIT", [each, CONFIDENCE], ready).guarded, 4, 1)
    end, page.row = page.row, top
    columns = [Column("Items to test", span=2), Column("Total cost", look.ROUND_MONEY, 2)]
    columns.append(Column("Cheapest", look.VERDICT, 2))
    heads = page.header(columns, left=2)
    for row in range(4):
        cost, priced = totals.cell(row), f"ISNUMBER({totals.cell(row)})"
        items = f"MAX(1,-INT((Channel_tests-{trials.cell(row)})/{row + 1}))"
        cheapest = f'IF({cost}=MIN({totals}),"Yes","")'
        cells = (f'IF({priced},{items},"")', cost, f'IF({priced},{cheapest},"")')
        page.cells(columns, [Calculated(f"={cell}") for cell in cells], look.CELL, left=2)
    page.colour_verdicts(heads[2].cell(1).to(heads[2].cell(4)))
    page.row = end
    page.text(
        "The cost factor is the cost of that design over the cost with one channel. Leave it blank "
        "for a design that you would not build.",
        look.NOTE,
    )
    series, plotted = [], book.plotted(totals)
    for row in range(4):
        place = book.working(f"IF(ISNUMBER({totals.cell(row)}),{row + 1},1)")
        name = counted(row + 1, "channel")
        series.append(Series(name, place, plotted.cell(row), marker="circle", labelled=True))
    axes = Axis(least=0.5, shown=False), Axis(None, "#,##0", 0)
    page.chart(Chart("scatter", "Total cost", *axes, series))


def _target(page: Form) -> None:
    page.text("What would one item cost at each reliability that you could build?")
    columns = [Column("Reliability", look.PROBABILITY), Column("Cost", look.MONEY)]
    example = [(0.85, 60), (0.95, 100), (0.99, 125), (0.999, 260)]
    top = page.row
    table = page.inputs("Target_options", columns, _OPTIONS, example).body
    page.row, each = top, [Column("Cost for each item that works", look.MONEY, 3)]
    page.header(each, left=2)
    for row in range(_OPTIONS):
        works, cost = table.cell(row), table.cell(row, 1)
        per_success = f'IFERROR(({cost}+Target_failure_cost*(1-{works}))/{works},"")'
        known = filled(works, cost, "Target_failure_cost")
        page.cells(each, [Calculated(f'=IF({known},{per_success},"")')], look.CELL, left=2)
    page.gap()
    page.field("Loss when an item fails", "Target_failure_cost", look.MONEY, 1000)
    ready = all_of(f"COUNTA({table})>0", filled("Target_failure_cost"))
    best = Call("OPTIMAL_P", ["Target_options", "Target_failure_cost"], ready)
    page.result("The cheapest target", "Best_target", look.PROBABILITY, best)


def _designs(page: Form) -> None:
    page.text(
        "Name each criterion in the top row, and give it a weight below: positive where more is "
        "better, negative where less is better."
    )
    columns = [Column("Option", look.NAME), *[Column("", look.CENTRED)] * 7]
    example = [
        ("One igniter", 0.99, 230, 410, 100),
        ("Two igniters", 0.9995, 11, 440, 130),
        ("Two of three sensors", 0.997, 13, 470, 155),
    ]
    top = page.row
    table = page.inputs("Design_options", columns, _OPTIONS, example)
    titles = ["Reliability", "Tests needed", "Mass", "Cost"] + [None] * 3
    weights = [5, -2, -1, -3] if page.template.example else [None] * 4
    page.put(page.row, 0, "Weight", look.RESULT | look.WORDS.style)
    cells = page.cells(columns[1:], [*weights, None, None, None], look.INPUT, left=1)
    page.book.name("Design_weights", cells[0].to(cells[-1]))
    end, page.row = page.row, top
    named = titles if page.template.example else [None] * 7
    page.cells(columns[1:], named, look.INPUT | {"bold": True, "shrink": True}, left=1)
    page.row = end
    page.outputs(
        Call("DESIGN_RANK", ["Design_options", "Design_weights"], f"COUNTA({table.body})>0"),
        [Column("Option", look.WORDS), Column("Score", look.MEASURE), Column("Rank")],
        _OPTIONS,
        note="A score of 1 is best on every criterion, and 0 is worst on every one.",
    )


def _growth(page: Form) -> None:
    book = page.template
    page.text("Enter each development stage in order. The curve is a forecast, not a proof.")
    page.field("Target reliability", "Growth_target", look.REQUIREMENT, 0.95)
    example = [(10, 5), (12, 3), (15, 2), (20, 2)]
    table = page.inputs(
        "Growth_stages_table", [Column("Tested"), Column("Failures")], _STAGES, example, "Stage"
    ).body
    given, ready = [table.column(0), table.column(1)], f"COUNTA({table})>2"
    page.gap()
    page.result(
        "Expected at the next stage", "Next_reliability", look.BOUND, Call("GROWTH_P", given, ready)
    )
    reach = Call("GROWTH_STAGES", [*given, "Growth_target"], all_of(ready, filled("Growth_target")))
    page.result("Target reached at stage", "Target_stage", look.COUNT, reach)
    stages = book.working_table([[stage] for stage in range(1, _STAGES + 3)])
    curve = book.working_array(Call("GROWTH_P", [*given, stages], ready).guarded, stages.height, 1)
    seen = [f"IFERROR(1-{table.cell(row, 1)}/{table.cell(row)},NA())" for row in range(_STAGES)]
    target = ["IF(ISNUMBER(Growth_target),Growth_target,NA())"] * stages.height
    series = [
        Series("Passed in tests", table.column(-1), book.working_column(seen), look.NAVY, "circle"),
        Series("Growth curve", stages, book.plotted(curve)),
        Series("Target", stages, book.working_column(target), look.RED, dashed=True),
    ]
    axes = Axis("Stage", least=0), Axis("Reliability", "0%", most=1)
    page.chart(Chart("scatter", "Growth over the stages", *axes, series))


def build(example: bool) -> Template:
    book = Template("Design decisions", example)
    _sample_size(Form(book, "Sample size", "The sample that pays best"))
    _redundancy(Form(book, "Redundancy", "One to four channels"))
    _target(Form(book, "Target", "The cheapest reliability target"))
    _designs(Form(book, "Designs", "Designs ranked"))
    _growth(Form(book, "Growth", "Growth in development"))
    return book
