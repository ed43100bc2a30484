"""The planner: plain questions, the routes that their answers open, and the sizes side by side."""

from dataclasses import dataclass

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
_MOST_ROUTES, _MOST_FAILURES = 11, 4


@dataclass(frozen=True)
class _Question:
    """`header` is the column that PLAN_ROUTES reads."""

    header: str
    words: str
    kind: look.Kind = look.COUNT
    example: object = None
    note: str = ""


_QUESTIONS = {
    "What you have": (
        _Question("Spare", "How many items can you spare for tests?", example=12),
        _Question(
            "Lot size",
            "How many items are in the lot?",
            example=80,
            note="Blank for a very large lot.",
        ),
        _Question("Test cost", "What does one test cost?", look.MONEY, 180, "The item included."),
        _Question(
            "Destructive", "Does a test destroy the item?", look.YES_NO, "Yes", "Blank means Yes."
        ),
        _Question("Stage", "In development, production or storage?", _STAGE, PRODUCTION),
        _Question(
            "Regular", "Is it made regularly?", look.YES_NO, "Yes", "No, if it is made only once."
        ),
        _Question(
            "Usual", "If so, how reliable is it usually?", look.REQUIREMENT, 0.995, "If you know."
        ),
    ),
    "Other lots and earlier results": (
        _Question(
            "Other lots",
            "How many other small lots await testing?",
            example=3,
            note="Same product.",
        ),
        _Question("Earlier tested", "How many were tested from earlier lots?", example=80),
        _Question(
            "Earlier failures", "How many of those failed?", example=0, note="Type 0 if none did."
        ),
        _Question(
            "Earlier weight",
            "How much should an earlier test count?",
            look.SHARE,
            0.5,
            "100% if nothing has changed since. Blank means 50%.",
        ),
    ),
    "How it is built": (
        _Question(
            "Channels", "How many identical channels has it?", example=2, note="Such as two pumps."
        ),
        _Question("Needed", "How many of them must work?", example=1, note="Blank means 1."),
        _Question(
            "Blocks",
            "How many blocks can be tested alone?",
            example=2,
            note="Only if together they make up the whole product.",
        ),
        _Question("Block tests", "How many tests can each block have?", example=35),
    ),
    "How it can be tested": (
        _Question("Cycles", "How often can one item be operated?", note="Blank if only once."),
        _Question(
            "Duration",
            "How many lives can a longer or harsher test stand for?",
            look.AMOUNT,
            2,
            "Such as 2 for twice as long. Blank if that is not possible.",
        ),
        _Question(
            "Shape",
            "If so, what is the Weibull shape?",
            look.AMOUNT,
            note="Only if known. Blank means 1: failures by chance, not by wear.",
        ),
        _Question(
            "Measurable",
            "Can a test measure a value against a limit?",
            look.YES_NO,
            "Yes",
            "Such as a burst pressure or a pull strength.",
        ),
        _Question(
            "Margin",
            "If so, what is the usual margin?",
            look.AMOUNT,
            3.5,
            "From the average to the nearer limit, in sd: 3 x Cpk.",
        ),
        _Question(
            "Limits",
            "How many limits are there?",
            example=1,
            note="2 for a lower and an upper one. Blank means 1.",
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
        for asked in questions:
            names[asked.header] = _name(asked.header)
            page.field(asked.words, names[asked.header], asked.kind, asked.example, asked.note)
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
            Column("Route", look.WORDS),
            Column("Items needed"),
            Column("Instead of"),
            Column("Affordable", look.VERDICT),
            Column("Cost saved", look.ROUND_MONEY),
            Column("The assumption it rests on", look.WORDS),
            Column("Open next", look.CENTRED),
        ],
        _MOST_ROUTES,
        lines=2,
        note="Each route stands alone: the savings do not add up. Choose before you test.",
    )


def _sizes(page: Form) -> None:
    book, lot, earlier = page.template, _name("Lot size"), _name("Earlier tested")
    page.text("For the requirement and the lot on the Questions sheet.")
    note = "Optional, such as 40 tested, 1 failed. Blank: your earlier results, if any."
    page.field("Prior", "Typed_prior", look.WORDS, None, note)
    weight = f'IF({_name("Earlier weight")}="",0.5,{_name("Earlier weight")})'
    history = (
        f'IF({earlier}>0,PRIOR_TESTS({earlier},{_name("Earlier failures")},{weight}),"uniform")'
    )
    page.result(
        "Prior in use", "Prior_used", look.CENTRED, f'IF(Typed_prior="",{history},Typed_prior)'
    )
    counts, ready = range(_MOST_FAILURES + 1), filled(*REQUIREMENT)
    allowed = book.working_table([[failures] for failures in counts])
    classical = Call("NCRIT", [*REQUIREMENT, allowed], ready)
    bayesian = Call("BAYES_N", [*REQUIREMENT, allowed, "Prior_used"], ready)
    arrays = [book.working_array(call.guarded, len(counts), 1) for call in (classical, bayesian)]
    rows = []
    for failures in counts:
        # A lot that may hold no more defective items than this cannot be told from a bad one.
        possible = f"IFERROR({lot}*(1-{RELIABILITY})>{failures}+0.000001,TRUE)"
        finite = Call(
            "HYPERGEOM_N", [lot, *REQUIREMENT, failures], all_of(ready, filled(lot), possible)
        )
        believed = _believed(book, arrays[1].cell(failures), failures)
        open_ended = f'IFERROR({Call("ACCEPT_AT", [*REQUIREMENT, failures], ready).guarded},"")'
        cells = (arrays[0].cell(failures), finite.guarded, believed, open_ended)
        rows.append([failures, *(Calculated(f"={cell}") for cell in cells)])
    page.heading("Items to test")
    colours = {
        "Classical": look.BLUE,
        "Finite lot": look.ORANGE,
        "Bayesian": look.GREEN,
        "Sequential": look.GREY,
    }
    sizes = page.table(
        [Column("Failures allowed"), *(Column(title, span=2) for title in colours)], rows
    )
    first = Call("HYPERGEOM_N", [lot, *REQUIREMENT]).reason(
        sizes["Finite lot"].cell(0), bayesian.reason(arrays[1].cell(0))
    )
    page.message(classical.reason(arrays[0].cell(0), first))
    page.pair("Classical", "Speaks of the process as well as the lot. Fix the number beforehand.")
    page.pair(
        "Finite lot",
        "Speaks of this lot alone, tested items included; blank where the lot is too small. When "
        "tests destroy, the register judges the items that are left, which takes more tests.",
    )
    page.pair(
        "Bayesian",
        "Counts the prior as evidence, and is only as sound as that prior. Blank where so many "
        "failures would contradict it.",
    )
    page.pair("Sequential", "Lets you go on after a failure, as a new register does.")
    series = [
        Series(
            title,
            sizes["Failures allowed"],
            book.plotted(sizes[title]),
            colour,
            dashed=title == "Bayesian",
        )
        for title, colour in colours.items()
    ]
    page.chart(Chart("line", "Items to test", Axis("Failures allowed"), Axis(least=0), series))


def _believed(book: Template, size: Area, failures: int) -> str:
    """The Bayesian size as the register would honour it: a test at least, and a credible prior."""
    tested = book.working(f"IF(ISNUMBER({size}),MAX(1,{size}),{size})")
    aside = parts.contradicted(tested, failures, *REQUIREMENT, "Prior_used")
    return f'IF(ISNUMBER({tested}),IF({aside},"",{tested}),{tested})'


def _fixed_plan(page: Form) -> None:
    book = page.template
    page.text("A plan that protects both sides: bad lots rarely pass, and good lots rarely fail.")
    parts.two_risks(page, (0.99, 0.9, 0.05, 0.1))
    note = "Optional. The plan then speaks of this lot as made, tested items included."
    page.field("Lot size", "Fixed_lot_size", look.COUNT, None, note)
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
    _routes(Form(book, "Routes", "Your routes", (28, 9, 9, 11, 10, 76, 15), True), answers)
    _sizes(
        Form(book, "Sample sizes", "Sample sizes side by side", (18, 17, 3, 10, 10, 10, 10, 10, 10))
    )
    _fixed_plan(Form(book, "Fixed plan", "A fixed plan and its risks"))
    return book
