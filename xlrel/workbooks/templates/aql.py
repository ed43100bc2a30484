"""The plan for a contract's AQL, what it really proves, and the plans that protect as well."""

from dataclasses import dataclass

from xlrel.cells.plans import HEADERS
from xlrel.stats.plans import aql
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, all_of, filled
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.form import Form, shown
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template

_CONFIDENCE, _CONSUMER_RISK = 0.9, 0.1
_PLAN_ROWS, _LOG_ROWS, _CURVE_POINTS = 45, 300, 33
_CONTRACT = ("Lot_size", "Contract_aql", "Inspection_level")
_EXAMPLE_LOG = ("Accept", "Accept", "Reject", "Accept", "Accept", "Accept", "Accept", "Accept")
_TIE = "0.000000001"  # lets the standard plan itself count as holding its own two risks
_BOLD = look.TEXT | {"bold": True}
_LARGE = look.RESULT | {"font_size": 15, "align": "center"}


@dataclass(frozen=True)
class _Standard:
    """Cells that describe the standard's plan.

    `allowed` is the most failures that still pass. `sampled` says that there is a plan, and that it
    leaves some of the lot untested. `good` and `bad` are the reliabilities at the AQL and at what a
    pass proves.
    """

    tested: Area
    allowed: Area
    sampled: str
    good: Area
    bad: Area


def _percent(fraction: str) -> str:
    """Formula text for a share in words, rounded down. TEXT() would depend on the language."""
    return f'INT(({fraction})*10000)/100&"%"'


def _instruction(plan: Area) -> str:
    """Formula text that puts a row of AQL_PLAN into words."""
    tested, accept, reject = (plan.cell(0, column) for column in (2, 3, 4))
    return (
        f'"Test "&IF({tested}=Lot_size,"all ","")&{tested}&". Accept if "&'
        f'IF({accept}=0,"none fails","at most "&{accept}&IF({accept}=1," fails"," fail"))&'
        f'"; reject at "&{reject}&"."'
    )


def _contract(page: Form) -> None:
    page.text("Type what the contract says. The plans are the single plans of MIL-STD-105E.")
    page.field("Lot size", "Lot_size", look.COUNT, 1000)
    # As text, since a typed 2.5% would become 0.025, another AQL. AQL_PLAN checks what is typed.
    offered = {"validate": "list", "source": [*aql.quality_levels().values()], "show_error": False}
    note = "In percent, as the contract gives it."
    page.field("AQL", "Contract_aql", look.Kind("@", validation=offered), "1.0", note)
    page.worksheet.ignore_errors({"number_stored_as_text": f"B{page.row}"})
    note = "II unless the contract names another. S-1 to S-4 take the fewest items."
    page.field("Inspection level", "Inspection_level", look.choice(*aql.levels()), "II", note, "II")
    kinds = look.choice(aql.NORMAL, aql.TIGHTENED, aql.REDUCED)
    note = "Start with normal. The Lots sheet says when to change."
    page.field("Inspection", "Inspection_kind", kinds, aql.NORMAL, note, aql.NORMAL)


def _standard(page: Form, due: Area) -> _Standard:
    book = page.template
    call = Call("AQL_PLAN", [*_CONTRACT, "Inspection_kind"], filled(*_CONTRACT[:2]))
    plan = book.working_array(call.guarded, 2, 6).body
    letter, percent, tested, accept, reject = (plan.cell(0, column) for column in range(5))
    found = f"ISNUMBER({tested})"
    allowed = book.working(f'IF({found},{reject}-1,"")')

    page.gap()
    words = f'IF({found},{_instruction(plan)},IF(ISERROR({tested}),{tested},""))'
    book.name("Plan_in_words", page.line(Calculated(f"={words}"), _LARGE))
    gap = '"A lot between the two numbers is accepted, but the next one gets normal inspection."'
    about = f'"Code letter "&{letter}&", AQL "&{percent}&"%. "&IF({allowed}>{accept},{gap},"")'
    waiting = f'IF({found},{about},"Give the lot size and the AQL.")'
    remark = page.line(Calculated(f"={call.reason(tested, waiting)}"), look.TEXT, 2)
    book.name("Plan_note", remark)
    page.colour_when(remark, "ISERROR(Plan_in_words)", look.BAD)
    overdue = (
        f'IF({due}="{aql.STOP}","The Lots sheet says to stop accepting lots.",'
        f'IF(AND({due}="{aql.TIGHTENED}",Inspection_kind<>"{aql.TIGHTENED}"),'
        '"The Lots sheet says that tightened inspection is due.",""))'
    )
    book.name("Plan_warning", page.message(f'IFERROR({overdue},"")', lines=1))

    page.heading("What passing really proves")
    sampled = f"IF({found},{tested}<Lot_size,FALSE)"
    proof = Call("CP_PH", [tested, allowed, _CONFIDENCE], sampled)
    note = f"With {_CONFIDENCE:.0%} confidence, for a lot that only just passes."
    page.result("Reliability proven", "Proven_reliability", look.BOUND, proof.guarded, note, 1)
    meaning = (
        f'"AQL "&{percent}&" does not mean that an accepted lot has at most "&{percent}&"% '
        f'defective. A large lot with "&{_percent("1-Proven_reliability")}&" defective still '
        'passes one time in ten."'
    )
    whole = '"Every item is tested. If tests destroy the item, none is left: agree another plan."'
    said = f'=IF({sampled},{meaning},IF({found},{whole},""))'
    book.name("Plan_meaning", page.line(Calculated(said), _BOLD, 2))
    good = book.working(f'IF({sampled},1-{percent}/100,"")')
    bad = book.working(f'IF({sampled},Proven_reliability-{_TIE},"")')
    return _Standard(tested, allowed, sampled, good, bad)


def _sequential(page: Form, standard: _Standard, rejected: Area) -> Area:
    """The sequential plan with the standard plan's two risks; the result has its header row."""
    most = f"MIN(Lot_size,INT(1.5*{standard.tested}))"
    risks = [standard.good, standard.bad, f"{rejected}*(1+{_TIE})", _CONSUMER_RISK, most]
    page.text(
        "It protects both sides as well as the standard plan, and stops as soon as the answer is "
        "clear. Test one item at a time. With this many failures so far: reject if the items "
        "tested are at most Reject up to, and accept once they reach Accept at. More failures "
        "than the last row reject. The sequential workbook can keep the log: paste these values "
        "into its Lines sheet as My own plan."
    )
    array = page.hidden(Call("SEQ_DESIGN", risks, standard.sampled), _PLAN_ROWS + 1, 3)
    rows = shown(array.body, _PLAN_ROWS)
    table = page.table([Column(title) for title in HEADERS], rows, style=look.TEXT)
    body = table[HEADERS[0]].to(table[HEADERS[-1]])
    page.rule_when(body, f'$A{body.top + 1}<>""')
    page.book.name("Sequential_plan", body.cell(-1).to(body))
    return page.book.names["Sequential_plan"]


def _alternatives(page: Form, lines_page: Form, standard: _Standard) -> None:
    book, sampled = page.template, standard.sampled

    def passes(tested: object, allowed: object, reliability: object) -> str:
        return Call("ACCEPT_PROB", [tested, allowed, reliability], sampled).guarded

    def curve(tested: object, allowed: object) -> Area:
        return book.plotted(book.working_array(passes(tested, allowed, axis), axis.height, 1))

    at_aql = book.working(passes(standard.tested, standard.allowed, standard.good))
    lines = _sequential(lines_page, standard, book.working(f'IF({sampled},1-{at_aql},"")'))
    designed = f"ISNUMBER({lines.cell(1)})"
    outlook = book.working_array(Call("SEQ_OC", [lines, standard.good], designed).guarded, 2, 3)
    zero = book.working(Call("NCRIT", [standard.bad, _CONFIDENCE], sampled).guarded)
    longest = f'IF({designed},MAX({lines.body.column(1)}),"")'
    own = f'IF({sampled},{standard.tested},"")'

    page.heading("Plans that protect the customer as well")
    page.text(
        "Each passes a lot at the proven reliability at most one time in ten. Using one in place "
        "of the standard plan needs the customer's agreement.",
        look.NOTE,
    )
    columns = [
        Column("Plan", look.WORDS),
        Column("Items for a lot at the AQL", look.COUNT, 2),
        Column("Items at the most", look.COUNT, 2),
        Column("A lot at the AQL is accepted", look.Kind("0.0%"), 3),
    ]
    plans = {
        "Standard": (own, own, at_aql),
        "Zero failures allowed": (zero, zero, passes(zero, 0, standard.good)),
        "Sequential, on average": (outlook.cell(1, 2), longest, outlook.cell(1, 1)),
    }
    rows = [[name, *(Calculated(f"={cell}") for cell in row)] for name, row in plans.items()]
    page.table(columns, rows)
    page.gap()

    reach = book.working(f"IF({sampled},MIN(1,1.6*(1-{standard.bad})),NA())")
    steps = [f"{reach}*{step}/{_CURVE_POINTS - 1}" for step in range(_CURVE_POINTS)]
    axis = book.working_column([f"1-{step}" for step in steps])
    defective = book.working_column([f"100*{step}" for step in steps])
    stepwise = book.working_array(
        Call("SEQ_OC", [lines, axis], designed).guarded, axis.height + 1, 3
    )
    series = [
        Series("Standard", defective, curve(standard.tested, standard.allowed), look.NAVY),
        Series("Zero failures allowed", defective, curve(zero, 0), look.ORANGE),
        Series(
            "Sequential", defective, book.plotted(stepwise.body.column(1)), look.GREEN, dashed=True
        ),
    ]
    axes = Axis("Defective items in the lot, %", least=0), Axis("Chance of acceptance", "0%", 0, 1)
    page.chart(Chart("scatter", "How often a lot is accepted (OC curve)", *axes, series, 20))


def _log(page: Form) -> Area:
    """The log of lots. The result is the inspection due for the next lot."""
    book = page.template
    results = Area(page.name, page.row + 4, 1, _LOG_ROWS)
    book.name("Lot_results", results)
    call = Call("AQL_SWITCH", ["Lot_results"], filled("Lot_results"))
    steps = book.working_array(call.guarded, _LOG_ROWS + 1, 4).body
    due = book.working(f'IF({call.when},INDEX({steps},COUNTA(Lot_results),3),"{aql.NORMAL}")')
    book.name("Next_inspection", due)
    page.text("Log one supplier's lots of one product, in order. Leave out resubmitted lots.")
    _next_lot(page, due)
    page.message(call.reason(steps.cell(0)), lines=1)
    _log_rows(page, results, steps)
    return due


def _next_lot(page: Form, due: Area) -> None:
    inspected = f'IFERROR({due}<>"{aql.STOP}",FALSE)'
    call = Call("AQL_PLAN", [*_CONTRACT, due], all_of(filled(*_CONTRACT[:2]), inspected))
    plan = page.template.working_array(call.guarded, 2, 6).body
    how = f'IF(ISNUMBER({plan.cell(0, 2)}),{_instruction(plan)},"")'
    stop = "STOP accepting lots until the supplier has corrected the fault."
    words = f'IF({due}="{aql.STOP}","{stop}","Next lot: "&{due}&" inspection. "&{how})'
    state = page.line(Calculated(f"={words}"), _LARGE)
    page.book.name("Next_in_words", state)
    page.colour_when(state, f'Next_inspection="{aql.TIGHTENED}"', look.CAUTION)
    page.colour_when(state, f'Next_inspection="{aql.STOP}"', look.BAD)


def _log_rows(page: Form, results: Area, steps: Area) -> None:
    book, top = page.template, page.row
    typed = [Column("Lot", look.NAME), Column("Result", look.choice("Accept", "Reject"))]
    example = [[f"B-{101 + row}", result] for row, result in enumerate(_EXAMPLE_LOG)]
    log = page.inputs("Lot_log", typed, _LOG_ROWS, example).body
    assert log.column(1) == results
    # AQL_SWITCH skips blank rows, so each row finds its answer by counting the results so far.
    counts = book.working_column(
        [f"COUNTA({results.cell(0).to(results.cell(row))})" for row in range(_LOG_ROWS)]
    )
    answers = [Column("Inspection", look.CENTRED), Column("Next", look.CENTRED)]
    answers.append(Column("Note", look.WORDS))
    page.row = top
    page.header(answers, left=len(typed))
    page.freeze_header()
    style = look.CELL | {"font_size": 10, "text_wrap": False, "shrink": True}
    for row in range(_LOG_ROWS):
        found = (f'IFERROR(INDEX({steps},{counts.cell(row)},{index}),"")' for index in (2, 3, 4))
        cells = [Calculated(f'=IF(ISBLANK({results.cell(row)}),"",{cell})') for cell in found]
        page.cells(answers, cells, style, left=len(typed))
    outputs = Area(page.name, log.top, len(typed), _LOG_ROWS, len(answers))
    page.colour_when(outputs, f'@="{aql.TIGHTENED}"', look.CAUTION)
    page.colour_when(outputs, f'OR(@="{aql.STOP}",LEFT(@,7)="WARNING")', look.BAD)
    page.print_down_to(book.working(f'MAX({log.top},SUMPRODUCT(MAX(({log}<>"")*ROW({log}))))'))


def build(example: bool) -> Template:
    book = Template("AQL plan", example)
    page = Form(book, "Plan", "The plan for a contract's AQL")
    lines = Form(book, "Sequential", "The sequential plan that protects as well", (40, 40, 40))
    widths = (16, 11, 12, 12, 100)
    due = _log(Form(book, "Lots", "Lots, and which inspection is due", widths, landscape=True))
    _contract(page)
    _alternatives(page, lines, _standard(page, due))
    return book
