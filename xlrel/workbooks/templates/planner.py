"""The planner: plain questions, the routes that their answers open, and the sizes side by side."""

from xlrel.stats.routes import DEVELOPMENT, PRODUCTION, STORAGE
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, all_of, filled
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.templates import shared_parts as parts
from xlrel.workbooks.templates.shared_parts import CONFIDENCE, RELIABILITY, REQUIREMENT, RISKS

_STAGE = look.choice(DEVELOPMENT, PRODUCTION, STORAGE)
# Under each heading: the header that PLAN_ROUTES reads, the question, its kind, example and note.
_QUESTIONS = {
    "What you have": (
        ("Spare", "How many items can you spare for tests?", look.COUNT, 12, ""),
        (
            "Lot size",
            "How many items are in the lot?",
            look.COUNT,
            80,
            "Blank for a very large lot.",
        ),
        ("Test cost", "What does one test cost?", look.MONEY, 180, "The item included."),
        ("Stage", "In development, production or storage?", _STAGE, PRODUCTION, ""),
        ("Regular", "Is it made regularly?", look.YES_NO, "Yes", "No, if it is made only once."),
        ("Usual", "If so, how reliable is it usually?", look.PROBABILITY, 0.995, "If you know."),
    ),
    "Other lots and earlier results": (
        ("Other lots", "How many other small lots await testing?", look.COUNT, 3, "Same product."),
        ("Earlier tested", "How many were tested from earlier lots?", look.COUNT, 80, ""),
        ("Earlier failures", "How many of those failed?", look.COUNT, 0, "Type 0 if none did."),
        (
            *("Earlier weight", "How much should an earlier test count?", look.SHARE, 0.5),
            "100% if nothing has changed since. Blank means 50%.",
        ),
    ),
    "How it is built": (
        ("Channels", "How many identical channels has it?", look.COUNT, 2, "Such as two igniters."),
        ("Needed", "How many of them must work?", look.COUNT, 1, "Blank means 1."),
        (
            *("Blocks", "How many blocks can be tested alone?", look.COUNT, 2),
            "Only if together they make up the whole product.",
        ),
        ("Block tests", "How many tests can each block have?", look.COUNT, 70, ""),
    ),
    "How it can be tested": (
        ("Cycles", "How often can one item be operated?", look.COUNT, None, "Blank if only once."),
        (
            *("Duration", "How many lives can a longer or harsher test stand for?", look.AMOUNT, 2),
            "Such as 2 for twice as long. Blank if that is not possible.",
        ),
        (
            *("Shape", "If so, what is the Weibull shape?", look.AMOUNT, None),
            "Only if known. Blank means 1: failures by chance, not by wear.",
        ),
    ),
}


def _name(header: str) -> str:
    return f"Answer_{header.lower().replace(' ', '_')}"


def _questions(page: Form) -> Area:
    page.text("Answer the first three, and any others that apply. Then read the Routes sheet.")
    page.heading("What you must prove")
    parts.requirement(page, 0.95, 0.9)
    names = {"Reliability": RELIABILITY, "Confidence": CONFIDENCE}
    for heading, questions in _QUESTIONS.items():
        page.heading(heading)
        for header, question, kind, example, note in questions:
            names[header] = _name(header)
            page.field(question, names[header], kind, example, note)
    answers = [Calculated(f'=IF({name}="","",{name})') for name in names.values()]
    return page.template.working_table([list(names), answers])


def _routes(page: Form, answers: Area) -> None:
    spare = _name("Spare")
    page.result(
        "The standard plan needs",
        "Standard_size",
        look.COUNT,
        Call("NCRIT", REQUIREMENT, filled(*REQUIREMENT)),
        "items, all of which must pass.",
    )
    small = (
        f'"Your sample of "&{spare}&" is small. Choose a route whose assumption is true for you."'
    )
    enough = f'"You can spare "&{spare}&", so the standard plan will do."'
    known = all_of("ISNUMBER(Standard_size)", f"ISNUMBER({spare})")
    finding = Calculated(f'=IF({known},IF({spare}<Standard_size,{small},{enough}),"")')
    page.book.name(
        "Sample_finding", page.line(finding, look.TEXT | {"bold": True, "font_size": 14})
    )
    page.outputs(
        Call("PLAN_ROUTES", [answers], filled(*REQUIREMENT, spare)),
        [
            *(Column("Route", look.WORDS), Column("Items needed"), Column("Instead of")),
            *(Column("Affordable", look.VERDICT), Column("Cost saved", look.ROUND_MONEY)),
            *(Column("The assumption it rests on", look.WORDS), Column("Open next", look.CENTRED)),
        ],
        10,
        lines=2,
        note="Each route stands alone: the savings do not add up. Choose before you test.",
    )


def _sizes(page: Form) -> None:
    book, lot, earlier = page.template, _name("Lot size"), _name("Earlier tested")
    page.text("For the requirement and the lot on the Questions sheet.")
    note = "Optional, such as Beta(20; 1). Blank: your earlier results, if any."
    page.field("Prior", "Typed_prior", look.WORDS, None, note)
    weight = f'IF({_name("Earlier weight")}="",0.5,{_name("Earlier weight")})'
    history = (
        f'IF({earlier}>0,PRIOR_TESTS({earlier},{_name("Earlier failures")},{weight}),"uniform")'
    )
    page.result(
        "Prior in use", "Prior_used", look.CENTRED, f'IF(Typed_prior="",{history},Typed_prior)'
    )
    allowed, ready = book.working_table([[failures] for failures in range(5)]), filled(*REQUIREMENT)
    classical = Call("NCRIT", [*REQUIREMENT, allowed], ready)
    bayesian = Call("BAYES_N", [*REQUIREMENT, allowed, "Prior_used"], ready)
    arrays = [book.working_array(call.guarded, 5, 1) for call in (classical, bayesian)]
    rows = []
    for failures in range(5):
        # A lot that may hold no more defective items than this cannot be told from a bad one.
        possible = f"IFERROR({lot}*(1-{RELIABILITY})>{failures}+0.000001,TRUE)"
        finite = Call(
            "HYPERGEOM_N", [lot, *REQUIREMENT, failures], all_of(ready, filled(lot), possible)
        )
        cells = (arrays[0].cell(failures), finite.guarded, arrays[1].cell(failures))
        rows.append([failures, *(Calculated(f"={cell}") for cell in cells)])
    page.heading("Items to test")
    titles = {"Classical": look.BLUE, "Finite lot": look.ORANGE, "Bayesian": look.GREEN}
    sizes = page.table(
        [Column("Failures allowed"), *(Column(title, span=2) for title in titles)], rows
    )
    first = Call("HYPERGEOM_N", [lot, *REQUIREMENT]).reason(
        sizes["Finite lot"].cell(0), bayesian.reason(arrays[1].cell(0))
    )
    page.message(classical.reason(arrays[0].cell(0), first))
    page.pair("Classical", "Speaks of the process as well as the lot, and assumes the least.")
    page.pair(
        "Finite lot",
        "Speaks of this lot alone, tested items included; blank where the lot is too small. The "
        "register judges only the items that are left, which takes more tests.",
    )
    page.pair("Bayesian", "Counts the prior as evidence, and is only as sound as that prior.")
    series = [
        Series(t, sizes["Failures allowed"], sizes[t], colour) for t, colour in titles.items()
    ]
    page.chart(Chart("column", "Items to test", Axis("Failures allowed"), Axis(least=0), series))


def _fixed_plan(page: Form) -> None:
    book = page.template
    page.text("A plan that protects both sides: bad lots rarely pass, and good lots rarely fail.")
    parts.two_risks(page, (0.99, 0.9, 0.05, 0.1))
    page.field("Lot size", "Fixed_lot_size", look.COUNT, None, "Optional. Blank for a large lot.")
    plan = page.hidden(Call("FIXED_PLAN", [*RISKS, "Fixed_lot_size"], filled(*RISKS)), 2, 4)
    for column, (label, name, kind) in enumerate(
        (
            ("Items to test", "Fixed_tested", look.COUNT),
            ("Accept with failures up to", "Fixed_allowed", look.COUNT),
            ("True producer's risk", "Fixed_producer_risk", look.RISK),
            ("True consumer's risk", "Fixed_consumer_risk", look.RISK),
        )
    ):
        page.result(label, name, kind, str(plan.cell(1, column)), lines=1)
    page.text("The sequential template holds the same risks with about half the items.", look.NOTE)
    axis = parts.reliabilities(book)
    given = ["Fixed_tested", "Fixed_allowed", axis, "Fixed_lot_size"]
    curve = book.working_array(
        Call("ACCEPT_PROB", given, "ISNUMBER(Fixed_tested)").guarded, axis.height, 1
    )
    page.chart(parts.oc_chart(axis, book.plotted(curve)))


def build(example: bool) -> Template:
    book = Template("Test planner", example)
    answers = _questions(Form(book, "Questions", "Plan your tests", (50, 14, 52)))
    _routes(Form(book, "Routes", "Your routes", (28, 9, 9, 11, 10, 74, 13), True), answers)
    _sizes(Form(book, "Sample sizes", "Sample sizes side by side", (20, 18, 10, 14, 14, 14, 14)))
    _fixed_plan(Form(book, "Fixed plan", "A fixed plan and its risks"))
    return book
