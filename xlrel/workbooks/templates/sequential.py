"""Test one item at a time, and stop as soon as the path crosses a line."""

from xlrel.cells.plans import HEADERS
from xlrel.workbooks.kit import charts, look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, all_of, filled, warns_of_prior
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.templates import shared_parts as parts
from xlrel.workbooks.templates.shared_parts import RISKS

_PLAN_ROWS, _LOG_ROWS, _PRINTED_ROWS = 45, 3000, 50
_SHORTEST, _BAYESIAN, _OWN = "Shortest", "Bayesian", "My own"
_SET_ASIDE = (
    "WARNING: these results contradict the prior, so the plan's ACCEPT does not stand. Clear the "
    "Prior on the Plan sheet to judge them without it."
)
_LOG = ["Pass"] * 11 + ["Fail"] + ["Pass"] * 37


def _settings(page: Form) -> None:
    page.text(
        "Choose the plan before the first test. Pick items at random, and log them on the Test "
        "sheet in the order tested. The risks hold only if a rejected lot gets no second try."
    )
    kinds = look.choice(_SHORTEST, _BAYESIAN, _OWN)
    note = (
        f"{_SHORTEST}: holds both risks exactly. {_BAYESIAN}: uses the prior, and not the good "
        f"reliability. {_OWN}: type it on the Lines sheet."
    )
    page.field("Kind of plan", "Plan_kind", kinds, _SHORTEST, note, _SHORTEST)
    parts.two_risks(page, (0.99, 0.9, 0.05, 0.1))
    page.field("Most items to test", "Most_items", look.COUNT, None, f"Optional, for {_SHORTEST}.")
    page.field("Most failures to allow", "Most_failures", look.COUNT, 3, f"For {_BAYESIAN} only.")
    page.field("Prior", "Plan_prior", look.WORDS, None, parts.PRIOR_NOTE)


def _lines(page: Form) -> Area:
    """The plan in use. The cell Plan_fault says why, if it cannot be used."""
    book = page.template
    shortest = Call(
        "SEQ_DESIGN", [*RISKS, "Most_items"], all_of(f'Plan_kind="{_SHORTEST}"', filled(*RISKS))
    )
    given = ["Bad_reliability", "Consumer_risk", "Most_failures"]
    bayesian = Call(
        "SEQ_PLAN",
        [*given, "Producer_risk", "Plan_prior"],
        all_of(f'Plan_kind="{_BAYESIAN}"', filled(*given)),
    )
    made = [book.working_array(call.guarded, _PLAN_ROWS + 2, 3) for call in (shortest, bayesian)]
    page.text(
        "With this many failures so far: reject if the items tested are at most Reject up to, and "
        "accept once they reach Accept at. More failures than the last row reject. The yellow "
        f"table is used only when the kind of plan is {_OWN}.",
        look.NOTE,
    )
    top = page.row + 1
    columns = [Column(title) for title in HEADERS]
    page.row = top
    own = page.inputs("Own_plan", columns, _PLAN_ROWS, [(0, 22), (1, 38, 5), (2, 52, 14)], left=4)

    def chosen(row: int, column: int) -> Calculated:
        typed = own.cell(row, column)
        either = (
            f'IF(Plan_kind="{_SHORTEST}",{made[0].cell(row, column)},{made[1].cell(row, column)})'
        )
        return Calculated(f'=IF(Plan_kind="{_OWN}",IF({typed}="","",{typed}),IFERROR({either},""))')

    page.row = top
    rows = [[chosen(row, column) for column in range(3)] for row in range(1, _PLAN_ROWS + 1)]
    page.table(columns, rows, frozen=True)
    plan = Area(page.name, top, 0, _PLAN_ROWS + 1, 3)
    book.name("Plan_lines", plan)
    spills = ",".join(f'IFERROR({array.cell(_PLAN_ROWS + 1)}<>"",FALSE)' for array in made)
    too_long = f"This plan has more than the {_PLAN_ROWS} rows that fit here. Choose a smaller one."
    any_row = f'SUMPRODUCT(({plan.body}<>"")*1)>0'
    check = Call("SEQ_OC", ["Plan_lines", 0.5], at=(2, 2))
    typed = f'IF(Plan_kind="{_OWN}",{check.reason(book.working(check.guarded))},"")'
    usable = f'IF(OR({spills}),"{too_long}",IF({any_row},{typed},"Fill in the Plan sheet."))'
    fault = book.working(shortest.reason(made[0].cell(0), bayesian.reason(made[1].cell(0), usable)))
    book.name("Plan_fault", fault)
    page.row = top - 1
    page.message("Plan_fault")
    return plan


def _behaviour(page: Form) -> None:
    book, usable = page.template, 'Plan_fault=""'
    page.message("Plan_fault")
    page.heading("What this plan really does")
    stated = all_of(usable, filled("Bad_reliability"))
    risk = Call("SEQ_RISK", ["Plan_lines", "Bad_reliability", "Plan_prior"], stated)
    risks = book.working_array(risk.guarded, 6, 2)
    at_good = Call("SEQ_OC", ["Plan_lines", RISKS[0]], all_of(usable, filled(RISKS[0])))
    good = book.working_array(at_good.guarded, 2, 3)
    rejected = f'IF({good.cell(0)}="","",1-{good.cell(1, 1)})'
    for label, name, kind, formula, note in (
        (
            "True consumer's risk",
            "True_consumer_risk",
            look.RISK,
            risks.cell(4, 1),
            "That a bad lot is accepted: the worst case.",
        ),
        (
            "True producer's risk",
            "True_producer_risk",
            look.RISK,
            rejected,
            "That a good lot is rejected.",
        ),
        (
            "Bayesian consumer's risk",
            "Bayes_consumer_risk",
            look.RISK,
            risks.cell(1, 1),
            "The share of accepted lots that are bad, if the prior is right.",
        ),
        ("Items for a good lot, on average", "Average_items", look.AVERAGE, good.cell(1, 2), ""),
        ("Items at the most", "Longest_run", look.COUNT, risks.cell(5, 1), ""),
    ):
        page.result(label, name, kind, str(formula), note, lines=1)
    fixed = Call("FIXED_PLAN", RISKS, filled(*RISKS), at=(2, 1))
    page.result(
        "A fixed plan would take", "Fixed_size", look.COUNT, fixed, "For the risks asked for."
    )
    excess = (
        '"This plan accepts "&INT(1000*True_consumer_risk+0.5)/10&"% of lots at the bad '
        "reliability, more than the consumer's risk that you typed.\""
    )
    figures = "ISNUMBER(True_consumer_risk),ISNUMBER(Consumer_risk)"
    over = f"IFERROR(AND({figures},True_consumer_risk>Consumer_risk*1.000001),FALSE)"
    book.name("Risk_excess", book.working(f'IF({over},{excess},"")'))
    page.message(risk.reason(risks.cell(0), at_good.reason(good.cell(0), "Risk_excess")), lines=1)
    axis = parts.reliabilities(book)
    curve = Call("SEQ_OC", ["Plan_lines", axis], usable)
    curves = book.working_array(curve.guarded, axis.height + 1, 3).body
    page.chart(parts.oc_chart(axis, book.plotted(curves.column(1))))
    series = [Series("Items", axis, book.plotted(curves.column(2)))]
    title = "How many items it takes, on average"
    page.chart(Chart("scatter", title, parts.TRUE_RELIABILITY, Axis("Items", least=0), series, 15))


def _test(page: Form, plan: Area) -> None:
    book, usable = page.template, 'Plan_fault=""'
    decide = Call("SEQ_DECIDE", ["Plan_lines", "Test_results"], usable)
    found = book.working_array(decide.guarded, 2, 4).body
    decision, tested, failures, note = (found.cell(0, column) for column in range(4))
    # Only a prior can make a plan accept against its own tests.
    question = (tested, failures, "Bad_reliability", "1-Consumer_risk")
    accepts = f'IFERROR(AND(Plan_kind="{_BAYESIAN}",{decision}="ACCEPT"),FALSE)'
    aside = book.working(f"IF({accepts},{parts.contradicted(*question, 'Plan_prior')},FALSE)")
    instead = f'IF({parts.refuted(*question)},"REJECT","WITHHELD")'
    page.colour_verdicts(page.verdict(f"IF({aside},{instead},{decision})", "Test_decision"))
    full = f'IF(AND({decision}="CONTINUE",{tested}={_LOG_ROWS})," This log is full.","")'
    words = f'{tested}&" tested, "&{failures}&" failed. "&IF({aside},"{_SET_ASIDE}",{note})&{full}'
    said = f"=IF({usable},{decide.reason(decision, words)},Plan_fault)"
    book.name("Test_note", page.line(Calculated(said), look.TEXT | {"bold": True}, 2))
    page.colour_when(book.names["Test_note"], 'ISNUMBER(FIND("WARNING",@))', look.BAD)
    book.name("Risk_note", page.line(Calculated("=Risk_excess"), look.NOTE))
    page.colour_when(book.names["Risk_note"], '@<>""', look.CAUTION)
    top = page.row
    log = page.inputs(
        "Test_log", [Column("Result", look.PASS_FAIL)], _LOG_ROWS, [[r] for r in _LOG], "Item"
    )
    book.name("Test_results", log.body)
    page.worksheet.freeze_panes(top + 1, 0)
    page.worksheet.print_area(0, 0, top + _PRINTED_ROWS, len(page.widths) - 1)
    page.worksheet.fit_to_pages(1, 1)

    trace = Call("SEQ_PATH", decide.arguments, usable)
    path = book.working_array(trace.guarded, 2 * _PLAN_ROWS + 3, 2).body
    path_x, path_y = (book.plotted(path.column(column)) for column in range(2))
    counts, accept, rejects = (book.plotted(plan.body.column(column)) for column in range(3))
    # Calc draws a series with no x at all at 1, 2..., so a plan that never rejects lacks only y.
    rows = range(_PLAN_ROWS)
    reject = book.working_column([f"IFERROR({rejects.cell(row)},0)" for row in rows])
    rejected = book.working_column([f"{counts.cell(row)}+0*{rejects.cell(row)}" for row in rows])
    series = [
        Series("Accept on or right of this", accept, counts, look.GREEN, dashed=True),
        Series("Reject on or left of this", reject, rejected, look.RED, dashed=True),
        Series("Your results", path_x, path_y, look.NAVY),
    ]
    axes = Axis("Items tested", least=0), Axis("Failures", "0", least=0)
    chart = Chart("scatter", "The path of the tests", *axes, series, 20)
    charts.draw(page, top + 1, chart, left=3)

    stopped = f'IFERROR(OR({decision}="ACCEPT",{decision}="REJECT"),FALSE)'
    estimate = Call("SEQ_ESTIMATE", ["Plan_lines", tested, failures, "Plan_prior"], stopped)
    final = book.working_array(estimate.guarded, 2, 4).body
    row = top + 18  # the log's rows are taller than a chart's own
    for label, name, cell in (
        ("Estimated reliability, once stopped", "Final_estimate", final.cell(0, 0)),
        ("Unbiased estimate, for long-run records", "Unbiased_estimate", final.cell(0, 1)),
    ):
        page.put(row, 3, label, look.TEXT)
        book.name(name, page.put(row, 4, Calculated(f"={cell}"), look.RESULT | look.BOUND.style))
        row += 1
    remarks = (
        estimate.reason(final.cell(0), str(final.cell(0, 3))),
        f'IF({usable},{warns_of_prior(tested, failures, "Plan_prior")},"")',
        f'IF(COUNTA(Test_results)>{_PRINTED_ROWS},"Only {_PRINTED_ROWS} results print.","")',
    )
    for down, remark in enumerate(remarks):
        page.put(
            row + down,
            3,
            Calculated(f"={remark}"),
            look.NOTE | {"text_wrap": False, "shrink": True},
            3,
        )
    page.colour_when(Area(page.name, row + 1, 3), '@<>""', look.BAD)


def build(example: bool) -> Template:
    book = Template("Sequential test", example)
    plan_page = Form(book, "Plan", "Stop testing sooner")
    test_page = Form(book, "Test", "Log each item or on/off cycle", (8, 10, 2, 40, 12, 44))
    _settings(plan_page)
    plan = _lines(Form(book, "Lines", "The plan's lines", (15, 15, 15, 6, 15, 15, 15)))
    _behaviour(plan_page)
    _test(test_page, plan)
    return book
